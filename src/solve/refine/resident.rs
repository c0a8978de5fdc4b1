//! An epoch in RAM: many sweeps over a compact graph whose components are exact wherever that pays.

use super::anneal::{Chain, STAGE};
use super::compact::Compact;
use super::forest::Forest;
use super::labels::Labels;
use super::moves::{LONGEST_NAP, Move, TRY_WORK, Verdict};
use super::pass_work;
use super::schedule::Cooling;
use super::stack::Stack;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Graph, Node, NodeSet, Rows};
use crate::problem::Problem;
use crate::solve::weighted::WeightedGraph;
use crate::storage::Array;

/// An epoch does the work of this many passes, which repays its compact graph.
const EPOCH_PASSES: u64 = 20;

/// An epoch does no more work than this, so that checkpoints come often and ranks fit 32 bits.
const MAX_EPOCH_WORK: u64 = 1 << 27;

/// The trees are given up for the rest of an epoch once their upkeep exceeds this for each split that
/// they have found, and for a few on credit. Roads, crawls and social graphs split at a third of that
/// price or less, and meshes at three times as much.
const DEAREST_SPLIT: u64 = 1 << 16;
const SPLITS_ON_CREDIT: u64 = 32;

/// A kick is accepted as if it were this many times hotter: there is only one a sweep.
const KICK_HEAT: f32 = 4.0;

/// The most that one chain holds beside the pinned graph.
pub(super) fn bytes(graph: &Graph) -> u64 {
    56 * graph.nodes() as u64 + 8 * graph.edges() + (1 << 16)
}

/// The share of a chain of `work` that one epoch takes.
pub(super) fn epoch_span(graph: &Graph, work: u64) -> f64 {
    let epochs = (work / (EPOCH_PASSES * pass_work(graph) + 1)).clamp(1, 32);
    1.0 / epochs.max(work.div_ceil(MAX_EPOCH_WORK)) as f64
}

pub(super) fn epoch(
    problem: &Problem,
    rows: &Rows,
    chain: &mut Chain,
    cooling: &mut Cooling,
    span: f64,
    rng: &mut Rng,
) -> Result<()> {
    let cx = problem.cx;
    let end = ((cooling.progress() / span + 1.5).floor() * span).min(1.0);
    chain.frozen = hopeless(problem, rows, &chain.removed, cooling.temperature(), rng)?;
    let compact = Compact::new(problem, rows, &chain.removed, &chain.frozen)?;
    let graph = &compact.graph;
    let is_removed = |node: Node| chain.removed.contains(compact.originals[node as usize]);
    let removed = NodeSet::from_fn(cx, graph.nodes(), is_removed)?;
    let (mut best, mut is_better) = (removed.try_clone()?, false);
    let mut best_cost = problem.costs.total(&chain.best) - problem.costs.total(&chain.frozen);
    let mut forest = Forest::new(cx, graph, problem.bound, removed)?;
    cooling.work += std::mem::take(&mut forest.work);
    let mut sweeper = Sweeper {
        graph,
        forest,
        naps: Array::zeroed(&cx.memory, graph.nodes())?,
        awake: Stack::new(cx, graph.nodes())?,
        planned: Move::default(),
        upkeep: 0,
    };
    loop {
        cx.advance(STAGE, (cooling.progress() * 1e3) as u64, 1000)?;
        cooling.work += sweeper.sweep(cooling.temperature(), rng);
        let removed = &sweeper.forest.removed;
        let cost = graph.costs.total(removed);
        if cost < best_cost {
            (best_cost, is_better) = (cost, true);
            best.words_mut().copy_from_slice(removed.words());
        }
        if cooling.progress() >= end {
            break;
        }
    }
    chain.removed = compact.expand(&sweeper.forest.removed, &chain.frozen)?;
    if is_better {
        chain.best = compact.expand(&best, &chain.frozen)?;
    }
    Ok(())
}

/// The removed nodes that will stay so throughout an epoch at `temperature`.
fn hopeless(
    problem: &Problem,
    rows: &Rows,
    removed: &NodeSet,
    temperature: f32,
    rng: &mut Rng,
) -> Result<NodeSet> {
    let labels = Labels::new(problem, removed)?;
    let mut frozen = NodeSet::new(problem.cx, problem.graph.nodes())?;
    let mut planned = Move::default();
    for node in removed.iter() {
        if planned.judge(&labels, node, rows.neighbours(node), temperature, rng)
            == Verdict::Hopeless
        {
            frozen.insert(node);
        }
    }
    Ok(frozen)
}

struct Sweeper<'a> {
    graph: &'a WeightedGraph,
    forest: Forest<'a>,
    /// The sweeps that each removed node still sits out.
    naps: Array<u8>,
    awake: Stack,
    planned: Move,
    /// The work of making moves so far.
    upkeep: u64,
}

impl Sweeper<'_> {
    /// Now and then removes a node for nothing, so that every set can be reached.
    fn kick(&mut self, temperature: f32, rng: &mut Rng) {
        let node = rng.below(self.graph.nodes()) as Node;
        if self.graph.nodes() > 0
            && !self.forest.removed.contains(node)
            && (rng.unit() as f32) < (-self.graph.costs.of(node) / (KICK_HEAT * temperature)).exp()
        {
            self.forest.evict(node);
        }
    }

    /// Tries each removed node that is awake once, in random order. Returns the work done.
    fn sweep(&mut self, temperature: f32, rng: &mut Rng) -> u64 {
        self.kick(temperature, rng);
        self.awake.clear();
        let mut work = 32 + self.graph.nodes() as u64 / 128;
        for node in self.forest.removed.iter() {
            match &mut self.naps[node as usize] {
                0 => self.awake.push(node),
                nap => *nap -= 1,
            }
            work += 1;
        }
        rng.shuffle(&mut self.awake);
        for (index, &node) in self.awake.iter().enumerate() {
            self.graph.prefetch(&self.awake[index..]);
            let row = self.graph.neighbours(node);
            work += TRY_WORK + row.len() as u64;
            match self.planned.judge(&self.forest, node, row, temperature, rng) {
                Verdict::Accepted => self.forest.commit(&self.planned, node),
                Verdict::Refused { nap } => self.naps[node as usize] = nap,
                Verdict::Hopeless => self.naps[node as usize] = LONGEST_NAP,
            }
        }
        let upkeep = std::mem::take(&mut self.forest.work);
        self.upkeep += upkeep;
        self.forest.keeps_trees &=
            self.upkeep < DEAREST_SPLIT * (self.forest.splits + SPLITS_ON_CREDIT);
        work + upkeep
    }
}
