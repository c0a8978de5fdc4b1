//! One round of refinement: independent chains side by side, then a tree of fusions of their sets.

use super::anneal::anneal;
use super::cooling::ChainPlan;
use super::fuse::fuse;
use super::resident;
use crate::base::error::{Result, unless_short_of_memory};
use crate::base::parallel::map_jobs;
use crate::base::random::Rng;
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
        let Problem { cx, graph, costs, bound, .. } = *self.problem;
        let needs_rows = self.attempts.iter().any(|it| it.temper(bound).is_some());
        let repays = needs_rows || self.work >= RESIDENT_PASSES * pass_work(graph);
        let is_resident = repays && fits_in_memory(cx, graph)?;
        let pinned = if is_resident { graph.pin(cx, 0)? } else { None };
        let rows = pinned.as_deref();

        let first_start = self.attempts.iter().position(|it| it.is_start());
        let chosen: Vec<usize> = (0..self.attempts.len())
            .filter(|&index| is_resident || index == 0 || Some(index) == first_start)
            .collect();
        let fitting = cx.memory.available()
            / (resident::bytes(graph) + cx.worker_bytes() + graph.nodes() as u64);
        let workers = if is_resident { (fitting as usize).clamp(1, chosen.len()) } else { 1 };
        let mut sets = Vec::new();
        for batch in chosen.chunks(workers) {
            sets.extend(side_by_side(self.problem, batch.len(), &|problem, at| {
                let (index, name) = (batch[at], format!("chain-{}", batch[at]));
                checkpoints.stage(problem.cx, &name, graph.nodes(), |checkpoints| {
                    self.attempt(problem, index, rows, best, checkpoints)
                })
            })?);
        }
        let reached: Vec<f64> = sets.iter().map(|set| costs.total(set)).collect();
        if sets.iter().all(|set| set == best) {
            return Ok(reached);
        }
        // A streamed chain from the best set strays too little to repay the passes of a fusion.
        if !is_resident && !self.attempts[0].is_start() {
            *best = self.problem.cheaper(best.try_clone()?, sets.remove(0));
        }
        sets.insert(0, best.try_clone()?);
        *best = fuse_all(self.problem, sets, workers)?;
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
        let search = self.search.fork(index as u64);
        let (attempt, deadline) = (self.attempts[index], search.deadline);
        let length = preset::chain_length(attempt, search);
        let plan = |heat, sweeps: f64| ChainPlan {
            work: work.saturating_mul(length),
            sweeps: sweeps * length as f64,
            heat,
            deadline,
        };
        let (best, care) = (best.copy_to(cx)?, preset::care(graph, work));
        let (early, level_work) =
            (search.with_time_share(0.7), (care * pass_work(graph) as f64) as u64);
        let stage = |find: &dyn Fn() -> Result<Option<NodeSet>>| {
            checkpoints.stage(cx, "multilevel", graph.nodes(), |_| {
                find()?.map_or_else(|| best.try_clone(), Ok)
            })
        };
        let cool =
            |start: &NodeSet, plan| anneal(problem, rows, start, plan, search.seed, checkpoints);
        let start = match (attempt, rows.zip(attempt.temper(problem.bound))) {
            (Attempt::Reheat(heat), _) => return cool(&best, plan(heat, f64::INFINITY)),
            (_, Some((rows, temper))) => {
                let set = (!attempt.is_start()).then_some(&best);
                stage(&|| nets::search(problem, rows, set, temper, early, level_work))?
            }
            (Attempt::Cycle, None) => best.try_clone()?,
            _ => stage(&|| partition::start(problem, early, level_work, costs.total(&best)))?,
        };
        if start == best && attempt.is_start() {
            return Ok(start);
        }
        drop(best);
        // On a small graph, no one heat suits every start.
        let heat = if preset::is_tiny(graph) { Rng::new(search.seed).unit() as f32 } else { 1.0 };
        cool(&start, plan(heat, care * preset::CHAIN_SWEEPS))
    }
}

/// Fuses valid `sets` in pairs, up to so many at once as there are `workers`, and their fusions in turn.
fn fuse_all(problem: &Problem, mut sets: Vec<NodeSet>, workers: usize) -> Result<NodeSet> {
    while sets.len() > 1 {
        let odd = (sets.len() % 2 == 1).then(|| sets.pop()).flatten();
        let (pairs, mut fused) = (sets.as_chunks::<2>().0, Vec::new());
        for batch in pairs.chunks(workers) {
            fused.extend(side_by_side(problem, batch.len(), &|problem, at| {
                combine(problem, &batch[at])
            })?);
        }
        sets = fused.into_iter().chain(odd).collect();
    }
    Ok(sets.remove(0))
}

/// The sets of so many jobs. Each has memory of its own, so that none depends on another.
fn side_by_side(
    problem: &Problem,
    jobs: usize,
    job: &(dyn Fn(&Problem, usize) -> Result<NodeSet> + Sync),
) -> Result<Vec<NodeSet>> {
    let Problem { cx, graph, .. } = *problem;
    if jobs == 1 {
        return Ok(vec![job(problem, 0)?]);
    }
    let share = cx.memory.available() / jobs as u64 - graph.nodes() as u64 / 4 - 64;
    let run_aside = |index: usize| {
        let (own, _leases) = cx.for_worker(share)?;
        job(&Problem { cx: &own, ..*problem }, index)?.copy_to(cx)
    };
    map_jobs(0..jobs, run_aside).into_iter().collect()
}

/// The fusion of two valid sets, or the cheaper one where there is no room for that.
fn combine(problem: &Problem, [a, b]: &[NodeSet; 2]) -> Result<NodeSet> {
    // What is derived from a set is leased where that is, and other jobs must not take from this one's room.
    let (a, b) = (a.copy_to(problem.cx)?, b.copy_to(problem.cx)?);
    let fused = if a == b { None } else { unless_short_of_memory(fuse(problem, &a, &b))? };
    // Costs that differ by many orders of magnitude can round a cut the wrong way.
    Ok(fused.into_iter().chain([b]).fold(a, |best, rival| problem.cheaper(best, rival)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presets::multilevel::Temper;
    use crate::testing::{self, for_each_problem};

    #[test]
    fn a_fusion_aside_needs_none_of_the_shared_memory() {
        let (cx, mut gains) = (&testing::context(), 0);
        for_each_problem(cx, 100, 150, |problem, _, mut first, seed| {
            fragment::reinsert(problem, &mut first).unwrap();
            let (rows, temper) =
                (problem.graph.pin(cx, 0).unwrap().unwrap(), Temper::for_nodes(problem.bound));
            let second = nets::search(problem, &rows, None, temper, testing::search(seed), 100);
            let sets = [first, second.unwrap().unwrap()];
            let expected = combine(problem, &sets).unwrap();
            gains += usize::from(!sets.contains(&expected));
            let (own, _leases) = cx.for_worker(1 << 26).unwrap();
            let _rest = cx.memory.lease(cx.memory.available()).unwrap();
            assert!(combine(&Problem { cx: &own, ..*problem }, &sets).unwrap() == expected);
        });
        assert!(gains > 0);
    }
}
