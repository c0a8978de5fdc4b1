//! The nodes of one level in groups of bounded size, moved so as to cut little edge weight.

use std::sync::LazyLock;

use super::level::Level;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Node, NodeSet, Rows};
use crate::solve::refine::tally::Tally;
use crate::storage::{Array, Context};

/// Adding this noise to each score and taking the best draws from the Boltzmann distribution.
static GUMBEL: LazyLock<[f32; 1024]> =
    LazyLock::new(|| std::array::from_fn(|index| -(-((index as f32 + 0.5) / 1024.0).ln()).ln()));

pub(super) struct Groups<'a> {
    level: Level<'a>,
    /// Each node's group, below the number of nodes.
    labels: Array<u32>,
    sizes: Array<u32>,
    /// The nodes that may have a neighbour in another group.
    border: NodeSet,
    tally: Tally,
    /// A group that was last seen empty.
    vacant: usize,
    pub work: u64,
}

/// The rules of one sweep.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub bound: u32,
    /// At 0 a node takes the group that it is tied to most: label propagation.
    pub temperature: f32,
    /// The price of each node by which a group exceeds the bound.
    pub penalty: f32,
}

impl Rules {
    /// Label propagation that never fills a group beyond `bound`.
    pub fn strict(bound: u32) -> Self {
        Self { bound, temperature: 0.0, penalty: f32::INFINITY }
    }
}

impl<'a> Groups<'a> {
    pub fn new(cx: &Context, level: Level<'a>, labels: Array<u32>) -> Result<Self> {
        let mut sizes = Array::<u32>::zeroed(&cx.memory, labels.len())?;
        for (node, &label) in labels.iter().enumerate() {
            sizes[label as usize] += level.size(node as Node);
        }
        let border = NodeSet::new(cx, labels.len())?.complement()?;
        Ok(Self { level, labels, sizes, border, tally: Tally::default(), vacant: 0, work: 0 })
    }

    pub fn singletons(cx: &Context, level: Level<'a>) -> Result<Self> {
        let mut labels = Array::zeroed(&cx.memory, level.graph().nodes())?;
        labels.iter_mut().zip(0..).for_each(|(label, node)| *label = node);
        Self::new(cx, level, labels)
    }

    /// Numbers the groups from 0, and returns the labels and the number of groups.
    pub fn finish(mut self) -> (Array<u32>, usize) {
        let mut count = 0;
        for size in self.sizes.iter_mut().filter(|size| **size > 0) {
            *size = count;
            count += 1;
        }
        self.labels.iter_mut().for_each(|label| *label = self.sizes[*label as usize]);
        (self.labels, count as usize)
    }

    /// Offers each node on a border a move.
    pub fn sweep(&mut self, cx: &Context, rules: Rules, rng: &mut Rng) -> Result<()> {
        let (level, wanted) = (self.level, self.border.try_clone()?);
        let mut order = Vec::new();
        self.work += 64 + wanted.words().len() as u64;
        level.graph().scan_only(cx, &wanted, |rows| {
            order.clear();
            order.extend(wanted.within(rows.nodes()));
            // Short runs are as good as a full shuffle, and stay in the cache.
            for run in order.chunks_mut(1024) {
                rng.shuffle(run);
                run.iter().for_each(|&node| self.visit(rows, node, rules, rng));
            }
            Ok(())
        })
    }

    #[inline]
    fn visit(&mut self, rows: &Rows, node: Node, rules: Rules, rng: &mut Rng) {
        let (own, size) = (self.labels[node as usize], self.level.size(node));
        self.work += 8 + rows.degree(node) as u64;
        self.tally.reset(rows.degree(node) + 1);
        self.tally.add(own, 0.0);
        let (labels, tally, noise) = (&*self.labels, &mut self.tally, &*GUMBEL);
        self.level
            .for_each_edge(rows, node, |other, weight| tally.add(labels[other as usize], weight));
        if self.tally.entries().len() == 1 && self.sizes[own as usize] <= rules.bound {
            return self.border.remove(node);
        }
        self.sizes[own as usize] -= size;
        let (mut best_score, mut target) = (f32::NEG_INFINITY, own);
        for entry in self.tally.entries() {
            let excess = (self.sizes[entry.part as usize] + size).saturating_sub(rules.bound);
            let penalty = if excess > 0 { rules.penalty * excess.min(size) as f32 } else { 0.0 };
            // The second term breaks ties at temperature 0.
            let spread = rules.temperature + 1e-5 * entry.weight;
            let score = entry.weight - penalty + spread * noise[rng.below(noise.len())];
            if score > best_score {
                (best_score, target) = (score, entry.part);
            }
        }
        if best_score < 0.0 && self.sizes[target as usize] + size > rules.bound {
            target = self.vacant_group();
        }
        self.sizes[target as usize] += size;
        if target != own {
            self.labels[node as usize] = target;
            rows.neighbours(node).iter().for_each(|&other| self.border.insert(other));
        }
    }

    /// There is one while a node is between groups, as there are as many names as nodes.
    fn vacant_group(&mut self) -> u32 {
        while self.sizes[self.vacant] > 0 {
            self.vacant = (self.vacant + 1) % self.sizes.len();
        }
        self.vacant as u32
    }

    /// The weight of the edges between groups. Finding it leaves only their ends on the border.
    pub fn cut(&mut self, cx: &Context) -> Result<f64> {
        let (mut cut, wanted) = (0.0, self.border.try_clone()?);
        self.border.words_mut().fill(0);
        self.level.for_each_crossing(cx, &self.labels, &wanted, |node, _, weight| {
            cut += f64::from(weight);
            self.border.insert(node);
        })?;
        Ok(cut / 2.0)
    }

    pub fn border_nodes(&self) -> usize {
        self.border.count()
    }

    /// Brings every group of input nodes within `bound`.
    pub fn enforce(&mut self, cx: &Context, bound: u32, rng: &mut Rng) -> Result<()> {
        self.sweep(cx, Rules::strict(bound), rng)?;
        for (node, &label) in self.labels.iter().enumerate() {
            if self.sizes[label as usize] > bound {
                self.border.insert(node as Node);
            }
        }
        self.sweep(cx, Rules::strict(bound), rng)
    }
}
