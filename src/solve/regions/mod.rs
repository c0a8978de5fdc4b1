//! Cuts a large problem into small ones that fit in memory.
//!
//! A region is some whole components of a valid set's remainder, with the removed nodes between
//! them. The other removed nodes are held out. No edge joins two regions, so any valid sets for the
//! regions make a valid set for the graph together with the held nodes.

mod packed;
mod seams;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use packed::{Packer, unpack};
pub(crate) use seams::Seams;

use crate::base::error::Result;
use crate::base::parallel::map_jobs;
use crate::graph::{Graph, Node, NodeSet, Rows};
use crate::problem::{Problem, Restriction};
use crate::storage::Array;
use crate::storage::spill::{Spill, Spilled, push_record, records};

/// The region and the index of a node that is in no region.
const OUTSIDE: u32 = u32::MAX;

/// A piece goes into the first of the latest so many regions that has room.
const OPEN_REGIONS: usize = 16;

/// The regions of one pass, on disk.
pub(crate) struct Regions {
    /// Records of packed rows: a node's index in the graph, and its neighbours' in the region.
    rows: Spilled,
    /// The number of nodes in each region, and of arcs.
    counts: Vec<u32>,
    arcs: Vec<AtomicUsize>,
    /// The regions, the largest first, so that threads end at about the same time.
    order: Vec<usize>,
}

impl Regions {
    /// Writes the regions between the `seams` of the valid set `removed`, in one pass.
    pub fn write(problem: &Problem, seams: Seams, removed: &NodeSet) -> Result<Self> {
        let Problem { cx, graph, .. } = *problem;
        let (region_of, footprints) = pack(problem, seams, removed)?;
        let mut indices = Array::filled(&cx.memory, graph.nodes(), OUTSIDE)?;
        let mut counts = vec![0; footprints.len()];
        let members =
            NodeSet::from_fn(cx, graph.nodes(), |node| region_of[node as usize] != OUTSIDE)?;
        for node in members.iter() {
            let count = &mut counts[region_of[node as usize] as usize];
            indices[node as usize] = std::mem::replace(count, *count + 1);
        }
        let mut spill = Spill::new(cx, footprints.len())?;
        let arcs = Vec::from_iter(footprints.iter().map(|_| AtomicUsize::new(0)));
        let renumbered = |packer: &mut Packer, rows: &Rows, block: Range<Node>| {
            let (mut words, mut row) = (Vec::new(), Vec::new());
            let nodes = members.within(block.clone());
            let mut nodes: Vec<_> = nodes.map(|node| (region_of[node as usize], node)).collect();
            nodes.sort_unstable();
            for run in nodes.chunk_by(|a, b| a.0 == b.0) {
                let mut count = 0;
                for &(_, node) in run {
                    row.clear();
                    row.extend(rows.neighbours(node).iter().map(|&other| indices[other as usize]));
                    row.retain(|&index| index != OUTSIDE);
                    packer.push(node, &row);
                    count += row.len();
                }
                arcs[run[0].0 as usize].fetch_add(count, Relaxed);
                push_record(&mut words, run[0].0, |words| packer.drain_into(words));
            }
            (block.end, words)
        };
        graph.map_blocks(cx, Some(&members), renumbered, |(end, words)| {
            records(&words).try_for_each(|(_, record)| spill.push(record[0] as usize, record))?;
            cx.advance("write regions", end.into(), graph.nodes() as u64)
        })?;
        let mut order: Vec<usize> = (0..footprints.len()).collect();
        order.sort_by_key(|&region| Reverse(footprints[region]));
        Ok(Self { rows: spill.finish()?, counts, arcs, order })
    }

    pub fn count(&self) -> usize {
        self.order.len()
    }

    /// Loads region `index` of `problem`, in the context of that.
    pub fn load(&self, problem: &Problem, index: usize) -> Result<Restriction> {
        let (cx, region) = (problem.cx, self.order[index]);
        let words = self.rows.read(cx, region, usize::MAX)?;
        let mut originals = Array::zeroed(&cx.memory, self.counts[region] as usize)?;
        let mut offsets = Array::<u64>::zeroed(&cx.memory, originals.len() + 1)?;
        let mut neighbours = Array::zeroed(&cx.memory, self.arcs[region].load(Relaxed))?;
        let (mut done, mut buffer) = (0, Vec::new());
        for (_, record) in records(&words) {
            unpack(&record[2..], &mut buffer, |node, row| {
                neighbours[offsets[done] as usize..][..row.len()].copy_from_slice(row);
                (originals[done], offsets[done + 1]) = (node, offsets[done] + row.len() as u64);
                done += 1;
                Ok(())
            })?;
        }
        Ok(Restriction {
            graph: Graph::in_memory(cx, offsets, neighbours)?,
            costs: problem.costs.of_each(cx, originals.iter().copied(), originals.len())?,
            sizes: problem.sizes.of_each(cx, &originals)?,
            originals,
        })
    }
}

/// Packs the pieces that have a removed node to win back. Returns each node's region, and each
/// region's footprint.
fn pack(problem: &Problem, seams: Seams, removed: &NodeSet) -> Result<(Array<u32>, Vec<u32>)> {
    let Problem { cx, graph, costs, .. } = *problem;
    let Seams { components, held, limit } = seams;
    let mut region_of = Array::filled(&cx.memory, graph.nodes(), OUTSIDE)?;
    let mut footprints = Vec::<u32>::new();
    for node in removed.iter().filter(|&node| !held.contains(node) && costs.of(node) > 0.0) {
        let root = components.root(node);
        if region_of[root as usize] == OUTSIDE {
            let footprint = components.size(root);
            let mut open = footprints.len().saturating_sub(OPEN_REGIONS)..footprints.len();
            let region = open.find(|&region| footprints[region] + footprint <= limit);
            let region = region.unwrap_or(footprints.len());
            footprints.resize(footprints.len().max(region + 1), 0);
            footprints[region] += footprint;
            region_of[root as usize] = region as u32;
        }
    }
    let shared = region_of.atomic();
    map_jobs(shared.chunks(1 << 16).zip((0..).step_by(1 << 16)), |(regions, first)| {
        for (region, node) in regions.iter().zip(first..) {
            region.store(shared[components.root(node) as usize].load(Relaxed), Relaxed);
        }
    });
    Ok((region_of, footprints))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presets::regions::node_footprint;
    use crate::solve::fragment;
    use crate::testing::{self, for_each_problem};

    #[test]
    fn regions_are_light_disjoint_subgraphs_that_touch_only_held_nodes() {
        let (cx, mut cut_up) = (testing::context_with_windows(300), 0);
        for_each_problem(&cx, 200, 150, |problem, sample, mut set, seed| {
            let problem = &Problem { bound: 1 + problem.bound / 8, ..*problem };
            fragment::reinsert(problem, &mut set).unwrap();
            let limit = 50 + 3 * seed as u32;
            let seams = Seams::choose(problem, &set, limit, testing::search(seed)).unwrap();
            let held = seams.held.try_clone().unwrap();
            let regions = Regions::write(problem, seams, &set).unwrap();
            let mut seen = held.try_clone().unwrap();
            for index in 0..regions.count() {
                let Restriction { graph, costs, originals, .. } =
                    regions.load(problem, index).unwrap();
                let (rows, mut footprint) = (graph.pin(&cx, 0).unwrap().unwrap(), 0);
                for (node, &original) in (0..).zip(originals.iter()) {
                    let row = &sample.adjacency[original as usize];
                    let found =
                        rows.neighbours(node).iter().map(|&other| &originals[other as usize]);
                    assert!(found.eq(row.iter().filter(|&&other| !held.contains(other))));
                    assert!(
                        !seen.contains(original) && costs.of(node) == problem.costs.of(original)
                    );
                    seen.insert(original);
                    footprint += node_footprint(row.len());
                }
                assert!(footprint <= limit.into());
            }
            assert!(held.iter().all(|node| set.contains(node)));
            assert!(set.iter().all(|node| seen.contains(node) || problem.costs.of(node) == 0.0));
            cut_up += usize::from(regions.count() > 1);
        });
        assert!(cut_up > 50);
    }
}
