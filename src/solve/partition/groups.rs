//! The nodes of one level in groups of bounded size, moved so as to cut little edge weight.
//!
//! All threads propose moves against one state, a batch at a time. The moves are then made in order,
//! against the sizes as they are by then, so the result does not depend on the threads.

use std::ops::Range;

use super::level::Level;
use crate::base::adder::Adder;
use crate::base::error::Result;
use crate::base::parallel::{for_each_piece, join, map_jobs, map_with_buffers};
use crate::base::random::{Rng, derive, gumbel};
use crate::graph::{Node, NodeSet, Rows};
use crate::presets::multilevel::strain;
use crate::solve::tally::Tally;
use crate::storage::{Array, Context, platform};

/// A window's nodes take this many random turns, so that neighbours seldom share a batch.
const TURNS: usize = 8;

/// A sweep has at least this many batches, so that the sizes that a batch sees are nearly true.
const LEAST_BATCHES: usize = 32;

/// The most nodes in one unit of parallel work, and how far ahead their neighbours are prefetched.
const BLOCK_NODES: usize = 256;
const LOOKAHEAD: usize = 6;

pub(super) struct Groups<'a> {
    pub level: Level<'a>,
    /// Each node's group, below the number of nodes.
    labels: Array<u32>,
    sizes: Array<u32>,
    /// The nodes that may have a neighbour in another group. `None` stands for all.
    border: Option<NodeSet>,
    /// With these, a node is tied only to the neighbours in its own part.
    pub within: Option<&'a [u32]>,
    /// A group that was last seen empty.
    vacant: usize,
    pub work: u64,
    /// A unit of parallel work has about this many arcs, unless that is too many nodes.
    block_arcs: usize,
}

/// The rules of one sweep.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub bound: u32,
    /// At 0 a node takes the group that it is tied to most: label propagation.
    pub temperature: f32,
    /// The price of each unit of size by which a group exceeds the bound.
    pub penalty: f32,
}

impl Rules {
    /// Label propagation that never fills a group beyond `bound`.
    pub fn strict(bound: u32) -> Self {
        Self { bound, temperature: 0.0, penalty: f32::INFINITY }
    }

    /// What a node of `size` pays to be in a group that holds `others` beside it.
    #[inline(always)]
    fn price(self, others: u32, size: u32) -> f32 {
        let excess = (others + size).saturating_sub(self.bound);
        if excess > 0 { self.penalty * strain(excess, size, self.bound) } else { 0.0 }
    }
}

enum Proposal {
    /// The node has no neighbour in another group.
    Settle(Node),
    /// The pulls are the weights, with their noise, that tie the node to its own group and the target.
    Move { node: Node, size: u32, own: u32, target: u32, own_pull: f32, target_pull: f32 },
}

impl<'a> Groups<'a> {
    pub fn new(
        cx: &Context,
        level: Level<'a>,
        labels: Array<u32>,
        block_arcs: usize,
    ) -> Result<Self> {
        let mut sizes = Array::filled(&cx.memory, labels.len(), 0u32)?;
        let totals = sizes.atomic();
        match level {
            Level::Input { sizes, .. } | Level::Plain { sizes, .. } => {
                map_jobs(labels.chunks(1 << 16).enumerate(), |(at, labels)| {
                    let mut sums = Adder::new(totals, u32::MAX);
                    let nodes = labels.iter().zip((at << 16) as Node..);
                    nodes.for_each(|(&label, node)| sums.add(label, sizes.of(node).into()));
                });
            }
            Level::Coarse(graph) => graph.par_scan(cx, None, |(): &mut (), rows, block| {
                let mut sizes = Adder::new(totals, u32::MAX);
                for node in block {
                    sizes.add(labels[node as usize], level.size(rows, node).into());
                }
            })?,
        }
        Ok(Self {
            level,
            labels,
            sizes,
            border: None,
            within: None,
            vacant: 0,
            work: 0,
            block_arcs,
        })
    }

    pub fn singletons(cx: &Context, level: Level<'a>, block_arcs: usize) -> Result<Self> {
        let labels = Array::from_fn(&cx.memory, level.graph().nodes(), |node| node as u32)?;
        Self::new(cx, level, labels, block_arcs)
    }

    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    pub fn into_labels(self) -> Array<u32> {
        self.labels
    }

    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// The groups that are not empty.
    pub fn count(&self) -> usize {
        let count = |sizes: &[u32]| sizes.iter().filter(|&&size| size > 0).count();
        map_jobs(self.sizes.chunks(1 << 18), count).into_iter().sum()
    }

    /// Numbers the groups from 0. No sweep may follow, as no group is left vacant.
    pub fn renumber(&mut self, cx: &Context) -> Result<()> {
        let mut sizes = Array::zeroed(&cx.memory, self.count())?;
        for (size, number) in self.sizes.iter_mut().filter(|size| **size > 0).zip(0..) {
            sizes[number as usize] = std::mem::replace(size, number);
        }
        relabel(&mut self.labels, &std::mem::replace(&mut self.sizes, sizes));
        Ok(())
    }

    /// Offers each node on a border a move.
    pub fn sweep(&mut self, cx: &Context, rules: Rules, key: u64) -> Result<()> {
        let wanted = match &self.border {
            Some(border) => border.try_clone()?,
            None => NodeSet::new(cx, self.labels.len())?.complement()?,
        };
        let batch_nodes = wanted.count() / LEAST_BATCHES + 1;
        let (level, mut rng) = (self.level, Rng::new(key));
        self.work += 64 + wanted.words().len() as u64;
        let (mut border, mut made) = (self.border.take(), Vec::new());
        let has_border = border.is_some();
        level.graph().scan_only(cx, &wanted, |rows| {
            let mut mend_border = |made: &mut Vec<Vec<Proposal>>| {
                let Some(border) = &mut border else { return made.clear() };
                for proposal in made.drain(..).flatten() {
                    match proposal {
                        Proposal::Settle(node) => border.remove(node),
                        Proposal::Move { node, .. } => {
                            level.for_each_edge(rows, node, |other, _| border.insert(other))
                        }
                    }
                }
            };
            let (turns, work) = take_turns(level, rows, &wanted, &mut rng);
            self.work += work;
            let row_length = work as usize / turns.iter().map(Vec::len).sum::<usize>().max(1);
            let block_nodes = (self.block_arcs / row_length.max(1)).clamp(1, BLOCK_NODES);
            for batch in turns.iter().flat_map(|turn| turn.chunks(batch_nodes)) {
                let propose = |tally: &mut Tally, nodes: &[Node]| {
                    let rng = Rng::new(derive(key, nodes[0].into()));
                    self.propose_all(rows, nodes, rules, has_border, tally, rng)
                };

                // Only the next sweep reads the border, so it is mended beside the next batch.
                let ((), blocks) = join(
                    || mend_border(&mut made),
                    || map_with_buffers(batch.chunks(block_nodes), 2, propose),
                );
                made = blocks;
                made.iter_mut().for_each(|proposals| self.commit_all(proposals, rules));
            }
            mend_border(&mut made);
            Ok(())
        })?;
        self.border = border;
        Ok(())
    }

    fn propose_all(
        &self,
        rows: &Rows,
        nodes: &[Node],
        rules: Rules,
        has_border: bool,
        tally: &mut Tally,
        mut rng: Rng,
    ) -> Vec<Proposal> {
        let (labels, sizes, noise) = (&*self.labels, &*self.sizes, gumbel());
        let mut proposals = Vec::with_capacity(nodes.len());
        for (index, &node) in nodes.iter().enumerate() {
            if let Some(&[near, .., far]) = nodes.get(index + LOOKAHEAD..index + 2 * LOOKAHEAD) {
                self.level.prefetch(rows, near, labels);
                platform::prefetch(rows.neighbours(far), 0);
            }
            let (own, size) = (labels[node as usize], self.level.size(rows, node));
            tally.reset(self.level.degree(rows, node) + 1);
            tally.add(own, 0.0);
            self.level.for_each_edge(rows, node, |other, weight| {
                if self.within.is_none_or(|parts| parts[other as usize] == parts[node as usize]) {
                    tally.add(labels[other as usize], weight)
                }
            });
            let own_price = rules.price(sizes[own as usize] - size, size);
            if tally.entries().len() == 1 && own_price == 0.0 {
                proposals.extend(has_border.then_some(Proposal::Settle(node)));
                continue;
            }
            // The second term breaks ties at temperature 0.
            let mut pull = |weight: f32| {
                weight + (rules.temperature + 1e-5 * weight) * noise[rng.below(noise.len())]
            };
            let own_pull = pull(tally.entries()[0].amount);
            let (mut best, mut target, mut target_pull) = (own_pull - own_price, own, own_pull);
            for entry in &tally.entries()[1..] {
                let pull = pull(entry.amount);
                // Most groups lose whatever their size, which spares a cache miss.
                if pull > best {
                    let score = pull - rules.price(sizes[entry.part as usize], size);
                    if score > best {
                        (best, target, target_pull) = (score, entry.part, pull);
                    }
                }
            }
            if target != own || (best < 0.0 && own_price > 0.0) {
                proposals.push(Proposal::Move { node, size, own, target, own_pull, target_pull });
            }
        }
        proposals
    }

    /// Drops the moves that no longer pay, and makes the others.
    fn commit_all(&mut self, proposals: &mut Vec<Proposal>, rules: Rules) {
        for proposal in &*proposals {
            if let Proposal::Move { node, own, target, .. } = *proposal {
                platform::prefetch(&self.sizes, target as usize);
                platform::prefetch(&self.sizes, own as usize);
                platform::prefetch(&self.labels, node as usize);
            }
        }
        proposals.retain(|proposal| {
            let Proposal::Move { node, size, own, mut target, own_pull, target_pull } = *proposal
            else {
                return true;
            };
            self.sizes[own as usize] -= size;
            let price = |group: u32| rules.price(self.sizes[group as usize], size);
            let (staying, mut best) = (own_pull - price(own), target_pull - price(target));
            if staying >= best || self.sizes[target as usize] == 0 {
                (target, best) = (own, staying);
            }
            if best < 0.0 && price(target) > 0.0 {
                target = self.vacant_group();
            }
            self.sizes[target as usize] += size;
            if target != own {
                self.labels[node as usize] = target;
            }
            target != own
        });
    }

    /// There is one while a node is between groups, as there are as many names as nodes.
    fn vacant_group(&mut self) -> u32 {
        while self.sizes[self.vacant] > 0 {
            self.vacant = (self.vacant + 1) % self.sizes.len();
        }
        self.vacant as u32
    }

    /// The weight of the edges between groups, and the number of their ends. From now on, sweeps
    /// visit only the border.
    pub fn find_border(&mut self, cx: &Context) -> Result<(f64, usize)> {
        let (mut cut, mut border) = (0.0, NodeSet::new(cx, self.labels.len())?);
        let (level, labels) = (self.level, &*self.labels);
        let ends_in = |(): &mut (), rows: &Rows, block: Range<Node>| -> Vec<_> {
            let crossing = |node: Node| {
                let mut sum = 0.0;
                level.for_each_edge(rows, node, |other, weight| {
                    sum +=
                        if labels[other as usize] == labels[node as usize] { 0.0 } else { weight };
                });
                (sum > 0.0).then_some((node, sum))
            };
            block.filter_map(crossing).collect()
        };
        level.graph().map_blocks(cx, None, ends_in, |ends| {
            for (node, weight) in ends {
                cut += f64::from(weight);
                border.insert(node);
            }
            Ok(())
        })?;
        let count = border.count();
        self.border = Some(border);
        Ok((cut / 2.0, count))
    }

    /// Brings every group within `bound`, by a sweep at each of the rising `penalties` and then by force.
    pub fn enforce(&mut self, cx: &Context, bound: u32, penalties: &[f32], key: u64) -> Result<()> {
        for (&penalty, sweep) in penalties.iter().chain([&f32::INFINITY]).zip(0..) {
            self.sweep(cx, Rules { bound, temperature: 0.0, penalty }, derive(key, sweep))?;
            let is_overfull = |node: Node| self.sizes[self.labels[node as usize] as usize] > bound;
            self.border = Some(NodeSet::from_fn(cx, self.labels.len(), is_overfull)?);
        }
        self.sweep(cx, Rules::strict(bound), key)
    }
}

/// Replaces each of `labels` with its entry in `numbers`.
pub(super) fn relabel(labels: &mut [u32], numbers: &[u32]) {
    for_each_piece(labels, 1 << 14, &|_, labels| {
        labels.iter_mut().for_each(|it| *it = numbers[*it as usize])
    });
}

/// Deals the `wanted` nodes of a window into turns, with one draw for each. Also returns their work.
fn take_turns(level: Level, rows: &Rows, wanted: &NodeSet, rng: &mut Rng) -> (Vec<Vec<Node>>, u64) {
    const SPAN: usize = 1 << 12;
    let end = rows.nodes().end;
    let spans = rows.nodes().step_by(SPAN).map(|start| start..end.min(start + SPAN as Node));
    let spans = spans.map(|span| (rng.split_off(wanted.count_within(&span)), span));
    let deal = |(mut rng, span): (Rng, Range<Node>)| {
        let (mut turns, mut work) = ([const { Vec::new() }; TURNS], 0);
        for node in wanted.within(span) {
            work += 8 + level.degree(rows, node) as u64;
            turns[rng.below(TURNS)].push(node);
        }
        (turns, work)
    };
    let dealt = map_jobs(spans, deal);
    let turn =
        |turn: usize| dealt.iter().map(|(turns, _)| &turns[turn][..]).collect::<Vec<_>>().concat();
    ((0..TURNS).map(turn).collect(), dealt.iter().map(|&(_, work)| work).sum())
}
