//! The methods that decycle, break the trees and reinsert. Each returns a valid set.

use super::kind;
use super::task::Task;
use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::presets::TreeBreaker;
use crate::presets::fragmenting::small_tree;
use crate::problem::{Log, Problem};
use crate::solve::{decycle, fragment};

/// The paper's three stages.
pub(super) fn minsum(task: &Task, log: &mut Log) -> Result<NodeSet> {
    task.stage("minsum", |task| {
        let decycled = task.with_time_share(0.75).stage("decycle", |it| {
            decycle::decycle(&it.problem, &it.settings.minsum, it.search, it.checkpoints, log)
        })?;
        fragment_forest(task, decycled, log)
    })
}

/// CoreHD: the same, but decycled by highest degree in the 2-core.
pub(super) fn corehd(task: &Task, log: &mut Log) -> Result<NodeSet> {
    task.stage("corehd", |task| {
        let decycled = task.stage("decycle", |Task { problem, search, .. }| {
            let mut removed = problem.no_nodes()?;
            decycle::cut_cycles(problem, search.seed, &mut removed, |_| {})?;
            log.record("CoreHD", &removed, problem.costs);
            Ok(removed)
        })?;
        fragment_forest(task, decycled, log)
    })
}

/// The user's `start`, made valid where it is not, and minimal.
pub(super) fn completed(task: &Task, start: &[Node], log: &mut Log) -> Result<NodeSet> {
    let Task { ref problem, search, .. } = *task;
    let Problem { cx, graph, costs, bound, .. } = *problem;
    let start = NodeSet::of(cx, graph.nodes(), start)?;
    log.record("start", &start, costs);
    let mut removed = start.filter(|node| !costs.is_protected(node))?;
    let components = problem.components(&removed)?;
    let settled = NodeSet::from_fn(cx, graph.nodes(), |node| {
        removed.contains(node) || components.size(components.root(node)) <= bound
    })?;
    drop(components);
    if settled.count() < graph.nodes() {
        cx.note("the set given with --start leaves a component above the bound, so more nodes are removed first");
        let mut outside = settled.try_clone()?;
        decycle::cut_cycles(problem, search.seed, &mut outside, |_| {})?;
        fragment::break_trees(problem, &mut outside)?;
        removed = NodeSet::from_fn(cx, graph.nodes(), |node| {
            if settled.contains(node) { removed.contains(node) } else { outside.contains(node) }
        })?;
        fragment::isolate_protected(problem, &mut removed)?;
    }
    fragment::reinsert(problem, &mut removed)?;
    log.record("reinsert", &removed, costs);
    Ok(removed)
}

fn fragment_forest(task: &Task, decycled: NodeSet, log: &mut Log) -> Result<NodeSet> {
    let Task {
        problem: ref problem @ Problem { costs, sizes, bound, .. }, settings, search, ..
    } = *task;
    let mut finish = |tree_size: u32| {
        task.stage(&format!("trees-{tree_size}"), |_| {
            let (mut removed, cut) =
                (decycled.try_clone()?, Problem { bound: tree_size, ..*problem });
            match settings.tree_breaker {
                TreeBreaker::Optimal => fragment::break_trees(&cut, &mut removed)?,
                TreeBreaker::Greedy => fragment::break_trees_greedily(&cut, &mut removed)?,
            }
            fragment::isolate_protected(problem, &mut removed)?;
            let title = format!("break trees to {}", sizes.scale.shown(tree_size.into()));
            log.record(&title, &removed, costs);
            if settings.reinserts() {
                fragment::reinsert(problem, &mut removed)?;
                log.record("reinsert", &removed, costs);
            }
            Ok(removed)
        })
    };
    let direct = finish(bound)?;
    let is_clustered = kind::reinsertion_undid_decycling(costs, &decycled, &direct);
    let Some(size) = small_tree(problem, search).filter(|_| is_clustered) else {
        return Ok(direct);
    };
    Ok(problem.cheaper(direct, finish(size)?))
}
