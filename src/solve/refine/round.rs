//! One round of refinement: independent chains side by side, then the fusion of their sets.

use rayon::prelude::*;

use super::anneal::anneal;
use super::cooling::ChainPlan;
use super::fuse::fuse;
use super::resident;
use crate::base::error::{Result, unless_short_of_memory};
use crate::base::random::{Rng, derive};
use crate::graph::{Graph, NodeSet, Rows};
use crate::presets::Search;
use crate::presets::refining::{self as preset, Attempt, pass_work};
use crate::problem::Problem;
use crate::solve::{fragment, nets, partition};
use crate::storage::{Checkpoints, Context};

/// A round must have the work of this many passes to repay a copy of a large graph.
const RESIDENT_PASSES: u64 = 3;

pub(crate) struct Round<'a> {
    pub problem: &'a Problem<'a>,
    pub search: Search,
    /// The work of each chain.
    pub work: u64,
    /// Where the graph is streamed, one chain takes all cores, and only the first of each kind runs.
    pub attempts: &'a [Attempt],
}

/// Whether `graph` and one chain on it fit the memory that is left.
pub(crate) fn fits_in_memory(cx: &Context, graph: &Graph) -> Result<bool> {
    let has_room = |_pinned| cx.memory.available() >= resident::bytes(graph);
    Ok(graph.edges() < 1 << 31 && graph.pin(cx, 0)?.is_some_and(has_room))
}

impl Round<'_> {
    /// Replaces the minimal valid set `best` with one that costs no more. Returns the cost that
    /// each attempt reached alone.
    pub fn improve(&self, best: &mut NodeSet, checkpoints: &Checkpoints) -> Result<Vec<f64>> {
        let Problem { cx, graph, costs, .. } = *self.problem;
        let needs_rows =
            self.attempts.iter().any(|it| matches!(it, Attempt::Start | Attempt::Cycle));
        let repays = needs_rows || self.work >= RESIDENT_PASSES * pass_work(graph);
        let is_resident = repays && fits_in_memory(cx, graph)?;
        let pinned = if is_resident { graph.pin(cx, 0)? } else { None };
        let rows = pinned.as_deref();

        let is_partition =
            |attempt: &Attempt| matches!(attempt, Attempt::Partition | Attempt::Start);
        let first_partition = self.attempts.iter().position(is_partition);
        let chosen: Vec<usize> = (0..self.attempts.len())
            .filter(|&index| is_resident || index == 0 || Some(index) == first_partition)
            .collect();
        // Each worker has memory of its own, so that no chain depends on another.
        let fitting = cx.memory.available()
            / (resident::bytes(graph) + cx.worker_bytes() + graph.nodes() as u64);
        let workers = if is_resident { (fitting as usize).clamp(1, chosen.len()) } else { 1 };
        let mut sets = Vec::new();
        for batch in chosen.chunks(workers) {
            let run = |cx: &Context, index: usize| {
                checkpoints.stage(cx, &format!("chain-{index}"), graph.nodes(), |checkpoints| {
                    self.attempt(&Problem { cx, ..*self.problem }, index, rows, best, checkpoints)
                })
            };
            if let [index] = *batch {
                sets.push(run(cx, index)?);
                continue;
            }
            let share = cx.memory.available() / workers as u64 - graph.nodes() as u64 / 4 - 64;
            let run_aside = |&index: &usize| {
                let (own, _leases) = cx.for_worker(share)?;
                run(&own, index)?.copy_to(cx)
            };
            sets.extend(batch.par_iter().map(run_aside).collect::<Result<Vec<_>>>()?);
        }
        let reached: Vec<f64> = sets.iter().map(|set| costs.total(set)).collect();
        if sets.iter().all(|set| set == best) {
            return Ok(reached);
        }
        for (index, set) in chosen.into_iter().zip(sets) {
            // A streamed chain from the best set strays too little to repay the passes of a fusion.
            if is_resident || is_partition(&self.attempts[index]) {
                *best = combine(self.problem, best, set)?;
            } else if costs.total(&set) < costs.total(best) {
                *best = set;
            }
        }
        fragment::reinsert(self.problem, best)?;
        Ok(reached)
    }

    fn attempt(
        &self,
        problem: &Problem,
        index: usize,
        rows: Option<&Rows>,
        best: &NodeSet,
        checkpoints: &Checkpoints,
    ) -> Result<NodeSet> {
        let (Problem { cx, graph, costs, .. }, work) = (*problem, self.work);
        let search = Search { seed: derive(self.search.seed, index as u64), ..self.search };
        let plan = |heat, sweeps| ChainPlan { work, sweeps, heat, deadline: search.deadline };
        let (best, care) = (best.copy_to(cx)?, preset::care(graph, work));
        let (early, level_work) =
            (search.with_time_share(0.7), (care * pass_work(graph) as f64) as u64);
        let stage = |find: &dyn Fn() -> Result<Option<NodeSet>>| {
            checkpoints.stage(cx, "multilevel", graph.nodes(), |_| {
                find()?.map_or_else(|| best.try_clone(), Ok)
            })
        };
        let start = match (self.attempts[index], rows) {
            (Attempt::Reheat(heat), _) => {
                return anneal(
                    problem,
                    rows,
                    &best,
                    plan(heat, f64::INFINITY),
                    search.seed,
                    checkpoints,
                );
            }
            (Attempt::Cycle, None) => best.try_clone()?,
            (Attempt::Cycle, Some(rows)) => {
                stage(&|| nets::search(problem, rows, Some(&best), early, level_work))?
            }
            (Attempt::Start, Some(rows)) => {
                stage(&|| nets::search(problem, rows, None, early, level_work))?
            }
            _ => stage(&|| partition::start(problem, early, level_work, costs.total(&best)))?,
        };
        if start == best && self.attempts[index] != Attempt::Cycle {
            return Ok(start);
        }
        drop(best);
        // On a small graph, no one heat suits every start.
        let heat = if preset::is_tiny(graph) { Rng::new(search.seed).unit() as f32 } else { 1.0 };
        anneal(
            problem,
            rows,
            &start,
            plan(heat, care * preset::CHAIN_SWEEPS),
            search.seed,
            checkpoints,
        )
    }
}

/// The fusion of two valid sets, or the cheaper one where there is no room for that.
fn combine(problem: &Problem, best: &NodeSet, set: NodeSet) -> Result<NodeSet> {
    let costs = problem.costs;
    if set == *best {
        return Ok(set);
    }
    let fused = unless_short_of_memory(fuse(problem, best, &set))?;
    // Costs that differ by many orders of magnitude can round a cut the wrong way.
    let sets = fused.into_iter().chain([set]);
    let cheaper = |a: NodeSet, b: NodeSet| if costs.total(&b) < costs.total(&a) { b } else { a };
    Ok(sets.fold(best.try_clone()?, cheaper))
}
