//! One round of refinement: independent chains side by side, then the fusion of their sets.

use rayon::prelude::*;

use super::anneal::anneal;
use super::fuse::fuse;
use super::schedule::Schedule;
use super::{multilevel, pass_work, resident};
use crate::base::error::{ErrorKind, Result};
use crate::base::random::derive;
use crate::graph::{NodeSet, Rows};
use crate::presets::Search;
use crate::problem::{Log, Problem};
use crate::solve::fragment;
use crate::storage::Checkpoints;

/// A round must have the work of this many passes to repay a compact copy of a large graph.
const RESIDENT_PASSES: u64 = 3;

/// The share of a chain's work that each level of its multilevel start gets.
const LEVEL_WORK_SHARE: u64 = 32;

/// Where a chain starts.
#[derive(Clone, Copy)]
pub(crate) enum Attempt {
    /// From the best set so far. A heat of 0 only polishes it, and 1 melts it.
    Reheat(f32),
    /// From a new multilevel start.
    Partition,
}

pub(crate) struct Round<'a> {
    pub problem: &'a Problem<'a>,
    pub search: Search,
    /// The work of each chain.
    pub work: u64,
    /// Where the graph is streamed, one chain takes all cores, and only the first reheats.
    pub attempts: &'a [Attempt],
}

impl Round<'_> {
    /// Replaces the valid set `best` with a minimal one that costs no more. Returns the cost that
    /// each attempt reached alone.
    pub fn improve(
        &self,
        best: &mut NodeSet,
        checkpoints: &Checkpoints,
        log: &mut Log,
    ) -> Result<Vec<f64>> {
        let Problem { cx, graph, costs, .. } = *self.problem;
        let chain_bytes = resident::bytes(graph);
        let is_worth_copying =
            self.work >= RESIDENT_PASSES * pass_work(graph) && graph.edges() < 1 << 31;
        let pinned = is_worth_copying.then(|| graph.pin(cx, chain_bytes)).flatten();
        let pinned = pinned.filter(|_| cx.memory.available() >= chain_bytes);
        let rows = pinned.as_deref();

        // Chains run together only if each has all it could ask for, so none depends on another.
        let partitions = self.attempts.iter().any(|attempt| matches!(attempt, Attempt::Partition));
        let lane_bytes = chain_bytes + if partitions { multilevel::bytes(graph) } else { 0 };
        let lanes = rows.map_or(1, |_| (cx.memory.available() / lane_bytes).max(1) as usize);
        let chosen: Vec<_> = (self.attempts.iter().copied().enumerate())
            .filter(|&(index, attempt)| {
                rows.is_some() || index == 0 || matches!(attempt, Attempt::Partition)
            })
            .collect();
        let mut sets = Vec::new();
        for batch in chosen.chunks(lanes) {
            let run = |&(index, attempt)| {
                checkpoints.stage(cx, &format!("chain-{index}"), graph.nodes(), |checkpoints| {
                    self.attempt(attempt, index, rows, best, checkpoints)
                })
            };
            sets.extend(batch.par_iter().map(run).collect::<Result<Vec<_>>>()?);
        }
        let reached = sets.iter().map(|set| costs.total(set)).collect();
        for set in sets {
            *best = self.combine(rows, best, set)?;
        }
        fragment::reinsert(self.problem, best)?;
        log.record(if partitions { "multilevel and anneal" } else { "anneal" }, best, costs);
        Ok(reached)
    }

    fn attempt(
        &self,
        attempt: Attempt,
        index: usize,
        rows: Option<&Rows>,
        best: &NodeSet,
        checkpoints: &Checkpoints,
    ) -> Result<NodeSet> {
        let Self { problem, work, .. } = *self;
        let search = Search { seed: derive(self.search.seed, index as u64), ..self.search };
        let schedule = |heat| Schedule { seed: search.seed, work, heat, deadline: search.deadline };
        if let Attempt::Reheat(heat) = attempt {
            return anneal(problem, rows, best, schedule(heat), checkpoints);
        }
        let start = checkpoints.stage(problem.cx, "multilevel", problem.graph.nodes(), |_| {
            let rival = problem.costs.total(best);
            let start = multilevel::start(
                problem,
                search.with_time_share(0.7),
                work / LEVEL_WORK_SHARE,
                rival,
            )?;
            start.map_or_else(|| best.try_clone(), Ok)
        })?;
        if start.words()[..] == best.words()[..] {
            return Ok(start);
        }
        anneal(problem, rows, &start, schedule(1.0), checkpoints)
    }

    /// The fusion of two sets, or the cheaper one where there is no room for that.
    fn combine(&self, rows: Option<&Rows>, best: &NodeSet, set: NodeSet) -> Result<NodeSet> {
        let costs = self.problem.costs;
        let fused = match rows.map(|rows| fuse(self.problem, rows, best, &set)) {
            Some(Err(error)) if error.kind() == ErrorKind::Memory => None,
            outcome => outcome.transpose()?,
        };
        // Costs that differ by many orders of magnitude can round a cut the wrong way.
        let sets = fused.into_iter().chain([set]);
        let cheaper =
            |a: NodeSet, b: NodeSet| if costs.total(&b) < costs.total(&a) { b } else { a };
        Ok(sets.fold(best.try_clone()?, cheaper))
    }
}
