//! Annealing without a hard bound. The *clumping* of a set is the sum of a power of the sizes of the
//! components that it leaves, and a chain lowers its cost plus its clumping times a price.
//!
//! The price rises and falls to hold the clumping at a target, or the cost at a budget. Unlike a
//! bound, it rewards each node that leaves a large component, which is all that there is to gain where
//! that component is most of the graph.

mod measure;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use measure::Measure;
use state::{Spring, State};

use super::stack::Stack;
use crate::base::clock::Deadline;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Node, NodeSet};
use crate::solve::weighted::WeightedGraph;
use crate::storage::Context;

/// The first temperature, as a share of what evicting a typical node's neighbours costs. It counts
/// only so many of them, each at no more than so many times that node's cost.
const HOT: f64 = 0.25;
const MOST_NEIGHBOURS: usize = 6;
const DEAREST: f32 = 2.0;
/// The temperature in units of one removal when the quench begins, and when it ends. One node more
/// in a giant is worth only a fraction of a removal, so the end is colder than under a bound.
const COLD: f64 = 0.08;
const FROZEN: f64 = 0.024;
const QUENCH: f64 = 0.9;
/// The sweeps that a chain needs to gain from starting at the full temperature.
const SWEEPS_TO_COOL: f64 = 300.0;

/// Heat raises the cost, and a price that fought that would melt the components into one. So the
/// budget is held only after this share of the chain.
const BUDGET_FROM: f64 = 0.6;
/// What the square of the distance to the budget adds to the energy, in temperatures and removals.
const STIFFNESS: f64 = 0.1;

/// The first price, in units of the cost over the clumping.
const FIRST_PRICE: f64 = 0.35;
/// The logarithm of the price can move this far in a chain, by steps within these limits.
const PRICE_TRAVEL: f64 = 8.0;
const PRICE_STEPS: [f64; 2] = [0.01, 0.2];
/// What it moves at once for each unit of overshoot, which damps its swings.
const DAMPING: f64 = 0.04;

/// The evictions that are tried for each return. A giant gains from many and small components from
/// few, so each chain draws its own number from this range.
const EVICTIONS: [f64; 2] = [0.8, 30.0];

/// The trees are planted anew after so much work, so that their ranks fit 32 bits.
const EPOCH_WORK: u64 = 1 << 27;

/// The plan of one chain.
pub(crate) struct SoftChain<'a> {
    pub cx: &'a Context,
    pub graph: &'a WeightedGraph,
    pub measure: Measure,
    /// The clumping to hold.
    pub clumping: f64,
    /// The cost to hold instead once the chain is cold.
    pub budget: Option<f64>,
    /// Whether it anneals by [`Measure::Gentle`] until then, which scatters what it cuts off.
    pub is_gentle: bool,
    /// No move makes a component larger than this, as two large ones that merge seldom part again.
    pub widest: u32,
    /// From 0, which only polishes, to 1, which melts the set as far as there is time to cool it.
    pub heat: f64,
    pub work: u64,
    pub deadline: Option<Deadline>,
}

/// The work of trying each node of `removed` once. Hubs sit most sweeps out.
pub(crate) fn sweep_work(graph: &WeightedGraph, removed: &NodeSet) -> u64 {
    40 + removed.iter().map(|node| 20 + graph.neighbours(node).len().min(200) as u64).sum::<u64>()
}

impl SoftChain<'_> {
    /// Anneals `removed`, and returns the best set that it meets within the budget, or without one its last.
    /// A node that takes the place of another in the set trades its entry of `places` with it, unless
    /// that is empty.
    pub fn run(&self, removed: NodeSet, places: &mut [u32], rng: &mut Rng) -> Result<NodeSet> {
        let (cx, graph) = (self.cx, self.graph);
        let [unit, stake] = typical_costs(graph, &removed);
        let sweeps = self.work as f64 / sweep_work(graph, &removed) as f64;
        let patience = sweeps.max(1.0).log(SWEEPS_TO_COOL).min(1.0);
        let melt = (HOT * stake / (COLD * unit)).max(1.0).powf(self.heat * patience);
        let evictions = rng.log_uniform(EVICTIONS);
        let mut state = State::new(self, removed, places)?;
        let mut target = self.clumping;
        if self.is_gentle {
            target *= state.remeasure(Measure::Gentle);
        }
        let first_price =
            FIRST_PRICE * self.budget.unwrap_or(state.cost).max(unit) / target.max(1.0);
        let (mut price, mut progress, mut planted) = (first_price, 0.0, 0);
        let deadline = self.deadline.map(|deadline| deadline.share(1.0));
        let mut awake = Stack::new(cx, graph.nodes())?;
        state.price = price;
        while progress < 1.0 {
            cx.check_interrupt()?;
            let quench = ((progress - QUENCH) / (1.0 - QUENCH)).max(0.0);
            let cooling = melt.powf((1.0 - progress / QUENCH).max(0.0));
            state.temperature = unit * COLD * cooling * (FROZEN / COLD).powf(quench);
            let budget = self.budget.filter(|_| progress >= BUDGET_FROM);
            if budget.is_some() && state.measure != self.measure {
                // The gentle measure rises less steeply for its height.
                price *= 0.75 / state.remeasure(self.measure);
                state.price = price;
            }
            let stiffness = STIFFNESS * state.temperature / (unit * unit);
            state.spring = budget.map(|rest| Spring { rest, stiffness, reach: 10.0 * unit });
            state.sweep(&mut awake, evictions, rng);

            let by_time = deadline.map_or(0.0, Deadline::used);
            let now = by_time.max(state.work as f64 / self.work as f64);
            // In units of what heat alone would move either by.
            let overshoot = match budget {
                Some(budget) => {
                    (budget - state.cost) / unit / (1.0 + 0.2 * (budget / unit).abs().sqrt())
                }
                None => 30.0 * ((state.clumping.max(0.0) + 1.0) / (target + 1.0)).ln(),
            };
            let step = (PRICE_TRAVEL * (now - progress)).clamp(PRICE_STEPS[0], PRICE_STEPS[1]);
            price *= (step * overshoot.clamp(-1.0, 1.0)).exp();
            price = price.clamp(first_price / 1e6, first_price * 1e6);
            state.price = price * (DAMPING * overshoot.clamp(-10.0, 10.0)).exp();
            progress = now;
            if state.work - planted > EPOCH_WORK {
                planted = state.work;
                state.replant()?;
            }
        }
        if state.measure != self.measure {
            state.remeasure(self.measure);
        }
        state.into_set()
    }
}

/// For a sample of the removed nodes, the median cost of one and of its first neighbours.
fn typical_costs(graph: &WeightedGraph, removed: &NodeSet) -> [f64; 2] {
    const SAMPLE: usize = 256;
    let has_price = |&node: &Node| graph.costs.of(node).is_normal();
    let step = removed.count() / SAMPLE + 1;
    let sample: Vec<Node> = removed.iter().filter(has_price).step_by(step).collect();
    let median = |value: &dyn Fn(Node) -> f32| {
        let mut values: Vec<f32> = sample.iter().map(|&node| value(node)).collect();
        values.sort_by(f32::total_cmp);
        values.get(values.len() / 2).copied()
    };
    let stake = |node: Node| {
        let neighbours = graph.neighbours(node).iter().take(MOST_NEIGHBOURS);
        neighbours.map(|&other| graph.costs.of(other).min(DEAREST * graph.costs.of(node))).sum()
    };
    let cheapest = || {
        let priced = (0..graph.nodes() as Node).filter(has_price);
        priced.map(|node| graph.costs.of(node)).reduce(f32::min)
    };
    let cost = median(&|node| graph.costs.of(node)).or_else(cheapest).unwrap_or(1.0);
    [cost, median(&stake).unwrap_or(cost).min(f32::MAX)].map(f64::from)
}
