//! Solves groups of neighbouring parts in memory, each by itself. An edge between two groups stays cut.

use std::ops::Range;

use parking_lot::Mutex;

use super::division::{Division, Network};
use super::weighted::LevelWriter;
use crate::base::error::{Result, unless_short_of_memory};
use crate::graph::{Node, NodeSet, PricedEdge, Ranks, Rows};
use crate::presets::Search;
use crate::presets::cutting::{self as preset, CutStep};
use crate::problem::{Cap, Census, Sizes};
use crate::solve::nets::EdgeNets;
use crate::solve::partition::Level;
use crate::storage::spill::{Spill, Spilled, push_record, records};
use crate::storage::{Array, Context};

/// The words of a record before its neighbours and their weights: the region, the length, the node, and
/// the index of its part's name and its size.
const HEAD: usize = 5;

pub(super) struct CutRegions<'a> {
    network: Network<'a>,
    /// A record for each node, with its neighbours of a lower index in the region.
    rows: Spilled,
    count: usize,
    /// The largest footprint of a region.
    footprint: u64,
}

impl<'a> CutRegions<'a> {
    /// The regions that `step` asks for, unless memory cannot hold enough parts.
    pub fn plan(
        network: Network<'a>,
        division: &Division,
        cap: Cap,
        step: CutStep,
        search: Search,
    ) -> Result<Option<Self>> {
        let (cx, whole) = (network.cx, network.footprint());
        let part_share = f64::from(cap.even_size(network.total())) / f64::from(network.total());
        match preset::region_share(cx, whole, network.nodes(), part_share, step) {
            None => Ok(None),
            Some(1.0..) => Self::write(network, &division.parts, 1, &|_| 0).map(Some),
            Some(share) => Self::around(network, &division.parts, share, search).map(Some),
        }
    }

    /// Grouping the parts so that few cut edges lie between groups is the same task once more.
    fn around(network: Network<'a>, parts: &[u32], share: f64, search: Search) -> Result<Self> {
        let Network { cx, sizes, .. } = network;
        let names = NodeSet::from_fn(cx, parts.len(), |node| parts[node as usize] == node)?;
        let (numbers, count) = (Ranks::of_set(&cx.memory, &names)?, names.count());
        let number = |node: Node| numbers.of(parts[node as usize]).0;
        let mut totals = Array::<[u32; 2]>::zeroed(&cx.memory, count)?;
        for node in 0..parts.len() as Node {
            let [size, footprint] = &mut totals[number(node) as usize];
            (*size, *footprint) =
                (*size + sizes.of(node), footprint.saturating_add(preset::footprint(1, 0) as u32));
        }
        let mut links = LevelWriter::new(cx)?;
        network.for_each_edge(|PricedEdge { edge, cost }| {
            let edge = edge.map(number);
            let footprint = &mut totals[edge[0] as usize][1];
            *footprint = footprint.saturating_add(preset::footprint(0, 2) as u32);
            links.push(PricedEdge { edge, cost })
        })?;
        // A part counts by its size or by its footprint, whichever fills more of a region.
        let room = [share * f64::from(network.total()), preset::capacity(cx, parts.len()) as f64];
        let load = |part: usize| {
            let [size, footprint] = totals[part].map(f64::from);
            (size / room[0]).max(footprint / room[1]).min(1.0)
        };
        let limit = (f64::from(1 << 29) / (0..count).map(load).sum::<f64>().max(1.0)).floor();
        let loads = Array::from_fn(&cx.memory, count, |part| (load(part) * limit).max(1.0) as u32)?;
        drop(totals);
        let (limit, loads) = (limit as u32, Sizes::new(loads, sizes.scale));
        let links = links.finish(cx, count, &loads)?;
        let quotient = Network { cx: &cx.quiet(), level: Level::Coarse(&links), sizes: &loads };
        let (uncut, step) = (Division::uncut(quotient)?, preset::GROUPING);
        let groups = super::improve(quotient, &uncut, Cap::Size(limit), step, search)?.parts;
        drop(uncut);
        let (region_of, regions) = pack(cx, &groups, &loads, limit)?;
        Self::write(network, parts, regions, &|node| {
            region_of[groups[number(node) as usize] as usize]
        })
    }

    fn write(
        network: Network<'a>,
        parts: &[u32],
        count: usize,
        region_of: &(dyn Fn(Node) -> u32 + Sync),
    ) -> Result<Self> {
        let (Network { cx, level, .. }, nodes) = (network, parts.len());
        // The nodes of a region get consecutive places, so one look tells whether a neighbour is in it.
        let mut places = Array::from_fn(&cx.memory, nodes, |node| region_of(node as Node))?;
        let mut firsts = vec![0u32; count + 2];
        places.iter().for_each(|&region| firsts[region as usize + 2] += 1);
        (1..firsts.len()).for_each(|region| firsts[region] += firsts[region - 1]);
        for place in places.iter_mut() {
            let next = &mut firsts[*place as usize + 1];
            (*place, *next) = (*next, *next + 1);
        }
        let (mut spill, mut footprints) = (Spill::new(cx, count)?, vec![0; count]);
        let copy = |(): &mut (), rows: &Rows, block: Range<Node>| {
            let mut words = Vec::new();
            for node in block {
                let (region, place) = (region_of(node), places[node as usize]);
                let first = firsts[region as usize];
                push_record(&mut words, region, |words| {
                    words.extend([
                        node,
                        places[parts[node as usize] as usize] - first,
                        level.size(rows, node),
                    ]);
                    level.for_each_edge(rows, node, |other, weight| {
                        if (first..place).contains(&places[other as usize]) {
                            words.extend([places[other as usize] - first, weight.to_bits()]);
                        }
                    });
                });
            }
            words
        };
        level.graph().map_blocks(cx, None, copy, |words| {
            records(&words).try_for_each(|(_, record)| {
                footprints[record[0] as usize] += preset::footprint(1, record.len() - HEAD);
                spill.push(record[0] as usize, record)
            })
        })?;
        let footprint = footprints.into_iter().max().unwrap_or(0);
        Ok(Self { network, rows: spill.finish()?, count, footprint })
    }

    /// The labels of `division`, with the best attempt for each region in place.
    pub fn solve(
        self,
        division: &Division,
        cap: Cap,
        step: CutStep,
        search: Search,
    ) -> Result<Array<u32>> {
        let (cx, attempts) = (self.network.cx, step.attempts(self.count, search));
        let best = Mutex::new((division.parts.try_clone()?, vec![(f32::INFINITY, 0); self.count]));
        let bytes = preset::worker_bytes(cx, self.footprint).min(cx.memory.available());
        let (tasks, is_needed) = (self.count * attempts, cap.excess(division.census) > 0);
        let workers = ((cx.memory.available() / bytes) as usize).min(rayon::current_num_threads());
        cx.share_out(tasks, workers, bytes, &|own, task| {
            if search.is_overdue() && !is_needed {
                return Ok(());
            }
            let (region, attempt) = (task / attempts, step.attempt(task % attempts));
            let found = self.attempt(
                own,
                region,
                (cap, division.census),
                attempt,
                search.fork(task as u64),
            );
            if let Some((cost, renamed)) = unless_short_of_memory(found)?.flatten() {
                let (labels, least) = &mut *best.lock();
                if (cost, task) < least[region] {
                    least[region] = (cost, task);
                    renamed.iter().for_each(|&[node, part]| labels[node as usize] = part);
                }
            }
            cx.advance(step.name(), task as u64, tasks as u64)
        })?;
        Ok(best.into_inner().0)
    }

    /// The cost of a partition of `region` that is no worse, and its nodes with their parts.
    fn attempt(
        &self,
        cx: &Context,
        region: usize,
        (cap, whole): (Cap, Census),
        step: CutStep,
        search: Search,
    ) -> Result<Option<(f32, Array<[u32; 2]>)>> {
        let words = self.rows.read(cx, region, usize::MAX)?;
        let (rows, nodes) = (|| records(&words).map(|(_, record)| record), records(&words).count());
        let [mut parts, mut sizes] =
            [Array::zeroed(&cx.memory, nodes)?, Array::zeroed(&cx.memory, nodes)?];
        let mut renamed = Array::zeroed(&cx.memory, nodes)?;
        for (index, row) in rows().enumerate() {
            (renamed[index], parts[index], sizes[index]) = ([row[2], 0], row[3], row[4]);
        }
        let cap = match cap {
            // A region gets the share of the squares that it has now.
            Cap::Squares(most) if self.count > 1 => {
                let mut filled = Array::<u32>::zeroed(&cx.memory, nodes)?;
                parts.iter().zip(&*sizes).for_each(|(&part, size)| filled[part as usize] += size);
                let [own, least] =
                    [&filled, &sizes].map(|it| Census::of(it.iter().copied()).squares);
                Cap::Squares(
                    least.max(
                        (u128::from(own) * u128::from(most) / u128::from(whole.squares)) as u64,
                    ),
                )
            }
            cap => cap,
        };
        let edges = rows().zip(0..).flat_map(|(row, index)| {
            let priced = move |&[other, bits]: &[u32; 2]| PricedEdge {
                edge: [other, index],
                cost: f32::from_bits(bits),
            };
            row[HEAD..].as_chunks().0.iter().map(priced)
        });
        let nets = EdgeNets::new(cx, &sizes, edges, (words.len() - HEAD * nodes) / 2, cap)?;
        drop((words, sizes));
        let Some((cost, parts)) = nets.improve(cx, parts, step, search)? else { return Ok(None) };
        (0..nodes).for_each(|index| renamed[index][1] = renamed[parts[index] as usize][0]);
        Ok(Some((cost, renamed)))
    }
}

/// Fills regions of at most `limit` with the `groups` in turn. Returns the region of each group, and their count.
fn pack(cx: &Context, groups: &[u32], loads: &Sizes, limit: u32) -> Result<(Array<u32>, usize)> {
    let mut regions = Array::<u32>::zeroed(&cx.memory, groups.len())?;
    (0..).zip(groups).for_each(|(part, &group)| regions[group as usize] += loads.of(part));
    let (mut last, mut filled) = (0, 0);
    for load in regions.iter_mut() {
        if filled > 0 && filled + *load > limit {
            (last, filled) = (last + 1, 0);
        }
        filled += std::mem::replace(load, last);
    }
    Ok((regions, last as usize + 1))
}
