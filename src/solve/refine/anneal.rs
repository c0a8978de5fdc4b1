//! Annealing under the hard bound: one chain, in epochs that each start from the set alone.

use super::chain::Chain;
use super::cooling::{ChainPlan, Cooling};
use super::{resident, streamed};
use crate::base::error::Result;
use crate::base::random::{Rng, derive};
use crate::graph::{NodeSet, Rows};
use crate::presets::annealing::HARD;
use crate::problem::Problem;
use crate::storage::Checkpoints;

/// The cheapest set that a chain from `start` meets. With `rows` the chain works on a copy of what
/// it can move; without, by sequential passes.
pub(super) fn anneal(
    problem: &Problem,
    rows: Option<&Rows>,
    start: &NodeSet,
    plan: ChainPlan,
    seed: u64,
    checkpoints: &Checkpoints,
) -> Result<NodeSet> {
    let cx = problem.cx;
    let frozen = NodeSet::new(cx, problem.graph.nodes())?;
    let is_out = |node| start.contains(node) || problem.costs.of(node) == 0.0;
    let removed = NodeSet::from_fn(cx, problem.graph.nodes(), is_out)?;
    let mut chain = Chain { removed, frozen, best: start.try_clone()? };
    let (mut epoch, work) = chain.load(cx, checkpoints)?;
    let mut cooling = Cooling::new(problem, start, &HARD, plan, work)?;
    let span = resident::epoch_span(problem.graph, cooling.planned_work());
    while cooling.progress() < 1.0 {
        let (work, mut next) = (cooling.work, chain.try_clone()?);
        let rng = &mut Rng::new(derive(seed, epoch));
        let outcome = match rows {
            Some(rows) => resident::epoch(problem, rows, &mut next, &mut cooling, span, rng),
            None => streamed::epoch(problem, &mut next, &mut cooling, epoch, rng),
        };
        // A broken epoch is done again after a restart, so the state before it is what is saved.
        if let Err(error) = outcome {
            if checkpoints.is_due(cx) {
                chain.save(checkpoints, epoch, work)?;
            }
            return Err(error);
        }
        (chain, epoch) = (next, epoch + 1);
        if checkpoints.is_due(cx) {
            chain.save(checkpoints, epoch, cooling.work)?;
        }
    }
    Ok(chain.best)
}
