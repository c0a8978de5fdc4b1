//! One pass of refinement by regions: threads take the regions in turn and solve each in memory.

use parking_lot::Mutex;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::task::Task;
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::refining::{Attempt, chain_work, seam_chain};
use crate::presets::regions as preset;
use crate::problem::{Problem, Restriction};
use crate::solve::fragment;
use crate::solve::refine::{Round, renumbered};
use crate::solve::regions::{Regions, Seams};

const STAGE: &str = "regions";

/// Hears of each valid set, and whether to save it even if another has just been saved.
pub(super) type Report<'a> = &'a (dyn Fn(&NodeSet, bool) -> Result<()> + Sync);

/// Replaces the valid `set` with a minimal one that costs no more. Each region gets an `attempt` with `care`
/// times the usual work.
pub(super) fn improve(
    task: &Task,
    attempt: Attempt,
    care: u64,
    set: &mut NodeSet,
    report: Report,
) -> Result<()> {
    let Task { problem: ref problem @ Problem { cx, graph, .. }, search, checkpoints, .. } = *task;
    let limit = preset::limit(problem);
    let seams = Seams::choose(problem, set, limit, search)?;
    if search.is_overdue() {
        return Ok(());
    }
    let regions = Regions::write(problem, seams, set)?;
    // Another set or other memory gives other regions, whose results must not pass for these.
    let key = xxh3_64_with_seed(set.words().bytes(), limit.into());
    let checkpoints = &checkpoints.within(&format!("{key:016x}"));
    let outcome = solve_all(
        &Task { checkpoints, ..*task },
        &regions,
        (attempt, care),
        preset::worker_bytes(cx, limit),
        set,
        report,
    );
    report(set, true)?;
    outcome?;
    drop(regions);
    // No region could move the nodes between regions, or tell what those gain from its changes.
    let ((work, chain), before) = (seam_chain(graph), set.try_clone()?);
    Round { problem, search, work, attempts: &[chain] }
        .improve(set, &checkpoints.within("seams"))?;
    if *set == before { fragment::reinsert(problem, set) } else { Ok(()) }
}

/// A chain on a region takes so many `bytes`.
fn solve_all(
    task: &Task,
    regions: &Regions,
    (attempt, care): (Attempt, u64),
    bytes: u64,
    set: &mut NodeSet,
    report: Report,
) -> Result<()> {
    let (Task { problem: Problem { cx, bound, .. }, search, .. }, count) = (*task, regions.count());
    let fitting = ((cx.memory.available() / bytes) as usize).clamp(1, rayon::current_num_threads());
    // Once the clock decides the result, cores without a region may run more chains.
    let chains = if search.deadline.is_some() { fitting / count.clamp(1, fitting) } else { 1 };
    let (attempts, progress) = (&vec![attempt; chains], Mutex::new((set, 0)));
    cx.advance(STAGE, 0, count as u64)?;
    cx.share_out(count, fitting, chains as u64 * bytes, &|own, index| {
        if search.is_overdue() {
            return Ok(());
        }
        let whole = &task.within(own).problem;
        let region = regions.load(whole, index)?;
        let start = region.lower(own, progress.lock().0)?;
        let (region, mut start) = localised(whole, region, start)?;
        // The stages within a region would only flicker.
        let (quiet, name) = (own.quiet(), format!("region-{index}"));
        let (problem, search) = (&region.problem(&quiet, bound), search.fork(index as u64));
        let work = care.saturating_mul(chain_work(problem.graph));
        let solved = task.checkpoints.stage(own, &name, region.nodes(), |inner| {
            Round { problem, search, work, attempts }.improve(&mut start, inner).map(|_| start)
        })?;
        let (set, done) = &mut *progress.lock();
        region.lift(&solved, set);
        *done += 1;
        report(set, false)?;
        cx.advance(STAGE, *done, count as u64)
    })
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
