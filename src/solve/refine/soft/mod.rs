//! Annealing without a hard bound. The *clumping* of a set is the sum of a power of the sizes of the
//! components that it leaves, and a chain lowers its cost plus its clumping times a price.
//!
//! The price rises and falls to hold the clumping at a target, or the cost at a budget. Unlike a
//! bound, it rewards each node that leaves a large component, which is all that there is to gain where
//! that component is most of the graph.

mod penalty;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use penalty::Penalty;
use state::{SoftMover, Spring};

use super::cooling::{ChainPlan, Cooling};
use super::sweeper::Sweeper;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::NodeSet;
use crate::presets::annealing::{HUB_WORK, SOFT};
use crate::problem::Restriction;
use crate::storage::Context;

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
    pub graph: &'a Restriction,
    pub penalty: Penalty,
    /// The clumping to hold.
    pub clumping: f64,
    /// The cost to hold instead once the chain is cold.
    pub budget: Option<f64>,
    /// Whether it anneals by [`Penalty::Gentle`] until then, which scatters what it cuts off.
    pub is_gentle: bool,
    /// No move makes a component larger than this, as two large ones that merge seldom part again.
    pub widest: u32,
    pub plan: ChainPlan,
}

/// The work of trying each node of `removed` once. Hubs sit most sweeps out.
pub(crate) fn sweep_work(graph: &Restriction, removed: &NodeSet) -> u64 {
    40 + removed
        .iter()
        .map(|node| 20 + graph.neighbours(node).len().min(HUB_WORK) as u64)
        .sum::<u64>()
}

impl SoftChain<'_> {
    /// Anneals `removed`, and returns the best set that it meets within the budget, or without one its last.
    /// A node that takes the place of another in the set trades its entry of `places` with it, unless
    /// that is empty.
    pub fn run(&self, removed: NodeSet, places: &mut [u32], rng: &mut Rng) -> Result<NodeSet> {
        let problem = &self.graph.problem(self.cx, u32::MAX);
        let mut cooling = Cooling::new(problem, &removed, &SOFT, self.plan, 0)?;
        self.cool(removed, places, &mut cooling, rng)
    }

    fn cool(
        &self,
        removed: NodeSet,
        places: &mut [u32],
        cooling: &mut Cooling,
        rng: &mut Rng,
    ) -> Result<NodeSet> {
        let (cx, unit) = (self.cx, f64::from(cooling.unit));
        let evictions = rng.log_uniform(EVICTIONS);
        let mut state = SoftMover::new(self, removed, places)?;
        let mut target = self.clumping;
        if self.is_gentle {
            target *= state.remeasure(Penalty::Gentle);
        }
        let first_price =
            FIRST_PRICE * self.budget.unwrap_or(state.cost).max(unit) / target.max(1.0);
        let (mut price, mut progress, mut planted) = (first_price, 0.0, 0);
        let mut sweeper = Sweeper::new(cx, self.graph.nodes())?;
        state.price = price;
        while progress < 1.0 {
            cx.check_interrupt()?;
            state.temperature = cooling.temperature().into();
            let budget = self.budget.filter(|_| progress >= BUDGET_FROM);
            if budget.is_some() && state.penalty != self.penalty {
                // The gentle penalty rises less steeply for its height.
                price *= 0.75 / state.remeasure(self.penalty);
                state.price = price;
            }
            let stiffness = STIFFNESS * state.temperature / (unit * unit);
            state.spring = budget.map(|rest| Spring { rest, stiffness, reach: 10.0 * unit });
            state.sweep(&mut sweeper, cooling, evictions, rng)?;

            let now = cooling.progress();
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
            if cooling.work - planted > EPOCH_WORK {
                planted = cooling.work;
                state.replant()?;
            }
        }
        if state.penalty != self.penalty {
            state.remeasure(self.penalty);
        }
        state.into_set()
    }
}
