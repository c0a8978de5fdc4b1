//! An epoch in RAM: many sweeps over a restriction whose components are exact wherever that pays.

use super::chain::{Chain, STAGE};
use super::cooling::Cooling;
use super::forest::Forest;
use super::labels::Labels;
use super::movable;
use super::moves::{LONGEST_NAP, Move, Parts, TRY_WORK, Verdict};
use super::sweeper::{Mover, Sweeper};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Graph, Node, NodeSet, Rows};
use crate::presets::annealing::FRINGE_STAKE;
use crate::presets::refining::pass_work;
use crate::problem::Problem;

/// An epoch does the work of this many passes, which repays its restriction.
const EPOCH_PASSES: u64 = 20;

/// An epoch does no more work than this, so that checkpoints come often and ranks fit 32 bits.
const MAX_EPOCH_WORK: u64 = 1 << 29;

/// The trees are given up for the rest of an epoch once their upkeep exceeds this for each split that
/// they have found, and for a few on credit. Roads, crawls and social graphs split at a third of that
/// price or less, and meshes at three times as much.
const DEAREST_SPLIT: u64 = 1 << 16;
const SPLITS_ON_CREDIT: u64 = 32;

/// So many random nodes join the fringe of each epoch, so that a kick can reach any node.
const STRAYS: usize = 32;

/// A kick is accepted as if it were this many times hotter: there is only one a sweep.
const KICK_HEAT: f32 = 4.0;

/// The most that one chain holds beside the pinned graph.
pub(super) fn bytes(graph: &Graph) -> u64 {
    60 * graph.nodes() as u64 + 8 * graph.edges() + (1 << 16)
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
    let fringe;
    (chain.frozen, fringe) = survey(problem, rows, &chain.removed, cooling.temperature(), rng)?;
    let part = &movable::restrict(problem, rows, &chain.removed, &chain.frozen, fringe)?;
    let removed = part.lower(cx, &chain.removed)?;
    let (mut best, mut is_better) = (removed.try_clone()?, false);
    let mut best_cost = problem.costs.total(&chain.best) - problem.costs.total(&chain.frozen);
    let forest = Forest::new(part.problem(cx, problem.bound), removed)?;
    let mut mover = HardMover { forest, planned: Move::default(), temperature: 0.0, upkeep: 0 };
    let mut sweeper = Sweeper::new(cx, part.nodes())?;
    loop {
        cx.advance(STAGE, (cooling.progress() * 1e3) as u64, 1000)?;
        mover.temperature = cooling.temperature();
        mover.kick(rng);
        cooling.work += std::mem::take(&mut mover.forest.work);
        sweeper.sweep(&mut mover, cooling, rng)?;
        let forest = &mut mover.forest;
        forest.keeps_trees &= mover.upkeep < DEAREST_SPLIT * (forest.splits + SPLITS_ON_CREDIT);
        let cost = part.costs.total(&forest.removed);
        if cost < best_cost {
            (best_cost, is_better) = (cost, true);
            best.copy_from(&forest.removed);
        }
        if cooling.progress() >= end {
            break;
        }
    }
    part.lift(&mover.forest.removed, &mut chain.removed);
    if is_better {
        chain.best = chain.removed.try_clone()?;
        part.lift(&best, &mut chain.best);
    }
    Ok(())
}

/// The removed nodes that will stay so throughout an epoch at `temperature`, and the *fringe*: the
/// neighbours that the others could evict.
fn survey(
    problem: &Problem,
    rows: &Rows,
    removed: &NodeSet,
    temperature: f32,
    rng: &mut Rng,
) -> Result<(NodeSet, NodeSet)> {
    let mut fringe = problem.no_nodes()?;
    let labels = Labels::new(problem, removed)?;
    let mut frozen = problem.no_nodes()?;
    let mut planned = Move::default();
    for node in removed.iter() {
        if planned.judge(&labels, node, rows.neighbours(node), temperature, rng)
            == Verdict::Hopeless
        {
            frozen.insert(node);
            continue;
        }
        let most = FRINGE_STAKE * (problem.costs.of(node) + temperature);
        let is_near = |&&other: &&Node| {
            labels.part(other).is_some_and(|part| planned.beside.tally.amount(part) <= most)
        };
        rows.neighbours(node).iter().filter(is_near).for_each(|&other| fringe.insert(other));
    }
    let nodes = problem.graph.nodes();
    (0..STRAYS.min(4 * nodes)).for_each(|_| fringe.insert(rng.below(nodes) as Node));
    Ok((frozen, fringe))
}

struct HardMover<'a> {
    forest: Forest<'a>,
    planned: Move,
    temperature: f32,
    /// The work of making moves so far.
    upkeep: u64,
}

impl HardMover<'_> {
    /// Now and then removes a node for nothing, so that every set can be reached.
    fn kick(&mut self, rng: &mut Rng) {
        let nodes = self.forest.removed.nodes();
        let node = rng.below(nodes) as Node;
        if nodes > 0
            && !self.forest.removed.contains(node)
            && (rng.unit() as f32)
                < (-self.forest.problem.costs.of(node) / (KICK_HEAT * self.temperature)).exp()
        {
            self.forest.evict(node);
        }
    }
}

impl<'a> Mover<'a> for HardMover<'a> {
    fn forest(&mut self) -> &mut Forest<'a> {
        &mut self.forest
    }

    #[inline]
    fn try_return(&mut self, node: Node, rng: &mut Rng) -> u8 {
        let row = self.forest.rows.neighbours(node);
        let nap = match self.planned.judge(&self.forest, node, row, self.temperature, rng) {
            Verdict::Accepted => {
                self.forest.commit(&self.planned, node);
                self.upkeep += self.forest.work;
                0
            }
            Verdict::Refused { nap } => nap,
            Verdict::Hopeless => LONGEST_NAP,
        };
        self.forest.work += TRY_WORK + row.len() as u64 + self.planned.work;
        nap
    }
}
