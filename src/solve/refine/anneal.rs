//! Annealing under the hard bound: one chain, in epochs that each start from the set alone.

use super::schedule::{Cooling, Schedule};
use super::{resident, streamed};
use crate::base::error::Result;
use crate::base::random::{Rng, derive};
use crate::graph::{NodeSet, Rows};
use crate::problem::Problem;
use crate::storage::Checkpoints;

pub(super) const STAGE: &str = "anneal";
const SNAPSHOT: &str = "chain";

/// All that one epoch hands to the next, so a chain resumes exactly.
pub(super) struct Chain {
    pub removed: NodeSet,
    /// The removed nodes that have no hope of returning for now.
    pub frozen: NodeSet,
    pub best: NodeSet,
}

/// The cheapest set that a chain from `start` meets. With `rows` the chain works on a compact copy
/// of the graph; without, by sequential passes.
pub(super) fn anneal(
    problem: &Problem,
    rows: Option<&Rows>,
    start: &NodeSet,
    schedule: Schedule,
    checkpoints: &Checkpoints,
) -> Result<NodeSet> {
    let cx = problem.cx;
    let frozen = NodeSet::new(cx, problem.graph.nodes())?;
    let is_out = |node| start.contains(node) || problem.costs.of(node) == 0.0;
    let removed = NodeSet::from_fn(cx, problem.graph.nodes(), is_out)?;
    let mut chain = Chain { removed, frozen, best: start.try_clone()? };
    let (mut epoch, work) = chain.load(problem, checkpoints)?;
    let mut cooling = Cooling::new(problem, start, schedule, work)?;
    let span = resident::epoch_span(problem.graph, schedule.work);
    while cooling.progress() < 1.0 {
        let (work, mut next) = (cooling.work, chain.try_clone()?);
        let rng = &mut Rng::new(derive(schedule.seed, epoch));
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

impl Chain {
    fn try_clone(&self) -> Result<Self> {
        let (removed, frozen) = (self.removed.try_clone()?, self.frozen.try_clone()?);
        Ok(Self { removed, frozen, best: self.best.try_clone()? })
    }

    fn save(&self, checkpoints: &Checkpoints, epoch: u64, work: u64) -> Result<()> {
        let [a, b, c] = [&self.removed, &self.frozen, &self.best].map(|set| set.words().bytes());
        checkpoints.save(SNAPSHOT, &[bytemuck::bytes_of(&[epoch, work]), a, b, c])
    }

    /// Returns the epoch to go on with and the work done, both 0 if there is no snapshot.
    fn load(&mut self, problem: &Problem, checkpoints: &Checkpoints) -> Result<(u64, u64)> {
        let mut counters = [0u64; 2];
        let sets = [&mut self.removed, &mut self.frozen, &mut self.best];
        let [a, b, c] = sets.map(|set| set.words_mut().bytes_mut());
        let parts = &mut [bytemuck::bytes_of_mut(&mut counters), a, b, c];
        checkpoints.load(problem.cx, SNAPSHOT, parts)?;
        Ok(counters.into())
    }
}
