//! One pass of refinement by regions: threads take the regions in turn and solve each in memory.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::refining::{Attempt, chain_work, seam_chain};
use crate::presets::regions as preset;
use crate::problem::{Problem, Restriction};
use crate::solve::fragment;
use crate::solve::refine::{Round, renumbered};
use crate::solve::regions::{Cut, Regions};
use crate::storage::Checkpoints;

const STAGE: &str = "regions";

/// Hears of each valid set, and whether to save it even if another has just been saved.
pub(super) type Report<'a> = &'a (dyn Fn(&NodeSet, bool) -> Result<()> + Sync);

pub(super) struct RegionPass<'a> {
    pub problem: &'a Problem<'a>,
    pub search: Search,
    /// The largest footprint of a region.
    pub limit: u32,
    pub attempt: Attempt,
    /// How many times the usual work a region gets.
    pub care: u64,
}

impl RegionPass<'_> {
    /// Replaces the valid `set` with a minimal one that costs no more.
    pub fn improve(
        &self,
        set: &mut NodeSet,
        report: Report,
        checkpoints: &Checkpoints,
    ) -> Result<()> {
        let cut = Cut::new(self.problem, set, self.limit, self.search)?;
        if self.search.is_overdue() {
            return Ok(());
        }
        let regions = cut.write(self.problem, set)?;
        // Another set or other memory gives other regions, whose results must not pass for these.
        let key = xxh3_64_with_seed(set.words().bytes(), self.limit.into());
        let checkpoints = checkpoints.within(&format!("{key:016x}"));
        let outcome = self.solve_all(&regions, set, report, &checkpoints);
        report(set, true)?;
        outcome?;
        drop(regions);
        // No region could move the nodes between regions, or tell what those gain from its changes.
        let ((work, attempt), before) = (seam_chain(self.problem.graph), set.try_clone()?);
        Round { problem: self.problem, search: self.search, work, attempts: &[attempt] }
            .improve(set, &checkpoints.within("seams"))?;
        if *set == before { fragment::reinsert(self.problem, set) } else { Ok(()) }
    }

    fn solve_all(
        &self,
        regions: &Regions,
        set: &mut NodeSet,
        report: Report,
        checkpoints: &Checkpoints,
    ) -> Result<()> {
        let cx = self.problem.cx;
        let bytes = preset::worker_bytes(cx, self.limit);
        let fitting = (cx.memory.available() / bytes) as usize;
        let fitting = fitting.min(rayon::current_num_threads()).max(1);
        let workers = fitting.min(regions.count()).max(1);
        // Once the clock decides the result, cores without a region may run more chains.
        let chains = if self.search.deadline.is_some() { fitting / workers } else { 1 };
        let (next, progress) = (AtomicUsize::new(0), Mutex::new((set, 0)));
        let work = |_| {
            let (own, _leases) = cx.for_worker(chains as u64 * bytes)?;
            // The stages within a region would only flicker.
            let quiet = own.quiet();
            loop {
                let index = next.fetch_add(1, Relaxed);
                if index >= regions.count() || self.search.is_overdue() {
                    return Ok(());
                }
                let region = regions.load(&Problem { cx: &own, ..*self.problem }, index)?;
                let shared = progress.lock();
                let start = region.lower(&own, shared.0)?;
                drop(shared);
                let (region, start) =
                    localised(&Problem { cx: &own, ..*self.problem }, region, start)?;
                let (name, problem) =
                    (format!("region-{index}"), region.problem(&quiet, self.problem.bound));
                let solved = checkpoints.stage(&own, &name, region.nodes(), |checkpoints| {
                    self.solve(&problem, index, chains, start, checkpoints)
                })?;
                let (set, done) = &mut *progress.lock();
                region.lift(&solved, set);
                *done += 1;
                report(set, false)?;
                cx.advance(STAGE, *done, regions.count() as u64)?;
            }
        };
        cx.advance(STAGE, 0, regions.count() as u64)?;
        let stop_all = |_: &_| next.store(regions.count(), Relaxed);
        let outcomes = (0..workers).into_par_iter().with_max_len(1);
        outcomes.try_for_each(|worker| work(worker).inspect_err(stop_all))
    }

    fn solve(
        &self,
        problem: &Problem,
        index: usize,
        chains: usize,
        mut set: NodeSet,
        checkpoints: &Checkpoints,
    ) -> Result<NodeSet> {
        let search = Search { seed: derive(self.search.seed, index as u64), ..self.search };
        let work = self.care.saturating_mul(chain_work(problem.graph));
        Round { problem, search, work, attempts: &vec![self.attempt; chains] }
            .improve(&mut set, checkpoints)?;
        Ok(set)
    }
}

/// `region`, numbered anew if its neighbours lie far apart, with its part of `set`.
fn localised(
    problem: &Problem,
    region: Restriction,
    set: NodeSet,
) -> Result<(Restriction, NodeSet)> {
    let (cx, rows) = (problem.cx, region.graph.own_rows());
    if !preset::is_scattered(&rows) {
        return Ok((region, set));
    }
    let mut local = renumbered(&region.problem(cx, problem.bound), &rows, &set)?;
    let set = local.lower(cx, &set)?;
    local.originals.iter_mut().for_each(|node| *node = region.originals[*node as usize]);
    Ok((local, set))
}
