//! Cuts a large problem into small ones that fit in memory.
//!
//! A region is some whole components of a valid set's remainder, with the removed nodes between
//! them. The other removed nodes are held out. No edge joins two regions, so any valid sets for the
//! regions make a valid set for the graph together with the held nodes.

mod packed;
mod seams;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use packed::{Packer, unpack};
use rayon::prelude::*;

use crate::base::error::Result;
use crate::graph::{Components, Graph, GraphWriter, Node, NodeSet, Rows};
use crate::problem::{Costs, Problem};
use crate::storage::spill::{Spill, Spilled, push_record, records};
use crate::storage::{Array, Context};

/// The region and the index of a node that is in no region.
const OUTSIDE: u32 = u32::MAX;

/// A piece goes into the first of the latest so many regions that has room.
const OPEN_REGIONS: usize = 16;

/// The regions of one pass, on disk.
pub(crate) struct Regions {
    /// Records of packed rows: a node's index in the graph, and its neighbours' in the region.
    rows: Spilled,
    /// The number of nodes in each region.
    counts: Vec<u32>,
    /// The regions, the heaviest first, so that threads end at about the same time.
    order: Vec<usize>,
    /// The weight of them all.
    pub weight: u64,
}

/// One region as a problem of its own.
pub(crate) struct Region {
    pub graph: Graph,
    pub costs: Costs,
    /// Each node's index in the whole graph.
    pub originals: Array<Node>,
}

/// The plan of one pass, before anything is written.
pub(crate) struct Cut {
    components: Components,
    /// The removed nodes that are in no region.
    held: NodeSet,
    limit: u32,
}

impl Cut {
    /// Regions that weigh at most `limit` around the valid set `removed`.
    pub fn new(problem: &Problem, removed: &NodeSet, limit: u32, seed: u64) -> Result<Self> {
        let (components, held) = seams::choose(problem, removed, limit, seed)?;
        Ok(Self { components, held, limit })
    }

    /// Writes the regions in one pass.
    pub fn write(self, problem: &Problem, removed: &NodeSet) -> Result<Regions> {
        let Problem { cx, graph, .. } = *problem;
        let (region_of, weights) = self.pack(problem, removed)?;
        drop(self.components);
        let mut indices = Array::filled(&cx.memory, graph.nodes(), OUTSIDE)?;
        let mut counts = vec![0; weights.len()];
        let members =
            NodeSet::from_fn(cx, graph.nodes(), |node| region_of[node as usize] != OUTSIDE)?;
        for node in members.iter() {
            let count = &mut counts[region_of[node as usize] as usize];
            indices[node as usize] = std::mem::replace(count, *count + 1);
        }
        let mut spill = Spill::new(cx, weights.len())?;
        let renumbered = |packer: &mut Packer, rows: &Rows, block: Range<Node>| {
            let (mut words, mut row) = (Vec::new(), Vec::new());
            let nodes = members.within(block.clone());
            let mut nodes: Vec<_> = nodes.map(|node| (region_of[node as usize], node)).collect();
            nodes.sort_unstable();
            for run in nodes.chunk_by(|a, b| a.0 == b.0) {
                for &(_, node) in run {
                    row.clear();
                    row.extend(rows.neighbours(node).iter().map(|&other| indices[other as usize]));
                    row.retain(|&index| index != OUTSIDE);
                    packer.push(node, &row);
                }
                push_record(&mut words, run[0].0, |words| packer.drain_into(words));
            }
            (block.end, words)
        };
        graph.map_blocks(cx, Some(&members), renumbered, |(end, words)| {
            records(&words).try_for_each(|(_, record)| spill.push(record[0] as usize, record))?;
            cx.advance("write regions", end.into(), graph.nodes() as u64)
        })?;
        let mut order: Vec<usize> = (0..weights.len()).collect();
        order.sort_by_key(|&region| Reverse(weights[region]));
        let weight = weights.into_iter().map(u64::from).sum();
        Ok(Regions { rows: spill.finish()?, counts, order, weight })
    }

    /// Packs the pieces that have a removed node to win back. Returns each node's region, and each
    /// region's weight.
    fn pack(&self, problem: &Problem, removed: &NodeSet) -> Result<(Array<u32>, Vec<u32>)> {
        let Problem { cx, graph, costs, .. } = *problem;
        let mut region_of = Array::filled(&cx.memory, graph.nodes(), OUTSIDE)?;
        let mut weights = Vec::<u32>::new();
        for node in removed.iter().filter(|&node| !self.held.contains(node) && costs.of(node) > 0.0)
        {
            let root = self.components.root(node);
            if region_of[root as usize] == OUTSIDE {
                let weight = self.components.size(root);
                let mut open = weights.len().saturating_sub(OPEN_REGIONS)..weights.len();
                let region = open.find(|&region| weights[region] + weight <= self.limit);
                let region = region.unwrap_or(weights.len());
                weights.resize(weights.len().max(region + 1), 0);
                weights[region] += weight;
                region_of[root as usize] = region as u32;
            }
        }
        let shared = region_of.atomic();
        shared.par_iter().enumerate().with_min_len(1 << 14).for_each(|(node, region)| {
            let root = self.components.root(node as Node);
            region.store(shared[root as usize].load(Relaxed), Relaxed);
        });
        Ok((region_of, weights))
    }
}

impl Regions {
    pub fn count(&self) -> usize {
        self.order.len()
    }

    /// Loads region `index` of a graph with these `costs`.
    pub fn load(&self, cx: &Context, index: usize, costs: &Costs) -> Result<Region> {
        let region = self.order[index];
        let words = self.rows.read(cx, region, usize::MAX)?;
        let mut originals = Array::zeroed(&cx.memory, self.counts[region] as usize)?;
        let mut writer = GraphWriter::new(cx.scratch.file()?, originals.len())?;
        let (mut done, mut buffer) = (0, Vec::new());
        for (_, record) in records(&words) {
            unpack(&record[2..], &mut buffer, |node, row| {
                (originals[done], done) = (node, done + 1);
                writer.push_row(row)
            })?;
        }
        let costs = costs.of_each(cx, originals.iter().copied(), originals.len())?;
        Ok(Region { graph: writer.finish()?, costs, originals })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presets::regions::node_weight;
    use crate::solve::fragment;
    use crate::testing::{self, for_each_problem};

    #[test]
    fn regions_are_light_disjoint_subgraphs_that_touch_only_held_nodes() {
        let (cx, mut cut_up) = (testing::context_with_windows(300), 0);
        for_each_problem(&cx, 200, 150, |problem, sample, mut set, seed| {
            let problem = &Problem { bound: 1 + problem.bound / 8, ..*problem };
            fragment::reinsert(problem, &mut set).unwrap();
            let limit = 50 + 3 * seed as u32;
            let cut = Cut::new(problem, &set, limit, seed).unwrap();
            let held = cut.held.try_clone().unwrap();
            let regions = cut.write(problem, &set).unwrap();
            let mut seen = held.try_clone().unwrap();
            for index in 0..regions.count() {
                let Region { graph, costs, originals } =
                    regions.load(&cx, index, problem.costs).unwrap();
                let (rows, mut weight) = (graph.pin(&cx, 0).unwrap().unwrap(), 0);
                for (node, &original) in (0..).zip(originals.iter()) {
                    let row = &sample.adjacency[original as usize];
                    let found =
                        rows.neighbours(node).iter().map(|&other| &originals[other as usize]);
                    assert!(found.eq(row.iter().filter(|&&other| !held.contains(other))));
                    assert!(
                        !seen.contains(original) && costs.of(node) == problem.costs.of(original)
                    );
                    seen.insert(original);
                    weight += node_weight(row.len());
                }
                assert!(weight <= limit.into());
            }
            assert!(held.iter().all(|node| set.contains(node)));
            assert!(set.iter().all(|node| seen.contains(node) || problem.costs.of(node) == 0.0));
            cut_up += usize::from(regions.count() > 1);
        });
        assert!(cut_up > 50);
    }
}
