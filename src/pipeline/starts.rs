//! The methods that decycle, break the trees and reinsert. Each returns a valid set.

use super::kind;
use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::presets::fragmenting::small_tree;
use crate::presets::{Search, Settings, TreeBreaker};
use crate::problem::{Log, Problem};
use crate::solve::{decycle, fragment};
use crate::storage::Checkpoints;

/// The paper's three stages.
pub(super) fn minsum(
    problem: &Problem,
    settings: &Settings,
    search: Search,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<NodeSet> {
    let Problem { cx, graph, costs, .. } = *problem;
    checkpoints.stage(cx, "minsum", graph.nodes(), |checkpoints| {
        let decycled = checkpoints.stage(cx, "decycle", graph.nodes(), |checkpoints| {
            decycle::decycle(
                cx,
                graph,
                costs,
                &settings.minsum,
                search.with_time_share(0.75),
                checkpoints,
                log,
            )
        })?;
        fragment_forest(problem, settings, search, decycled, checkpoints, log)
    })
}

/// CoreHD: the same, but decycled by highest degree in the 2-core.
pub(super) fn corehd(
    problem: &Problem,
    settings: &Settings,
    search: Search,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<NodeSet> {
    let Problem { cx, graph, costs, .. } = *problem;
    checkpoints.stage(cx, "corehd", graph.nodes(), |checkpoints| {
        let decycled = checkpoints.stage(cx, "decycle", graph.nodes(), |_| {
            let mut removed = NodeSet::new(cx, graph.nodes())?;
            decycle::cut_cycles(cx, graph, costs, search.seed, &mut removed)?;
            log.record("CoreHD", &removed, costs);
            Ok(removed)
        })?;
        fragment_forest(problem, settings, search, decycled, checkpoints, log)
    })
}

/// The user's `start`, made valid where it is not, and minimal.
pub(super) fn completed(
    problem: &Problem,
    start: &[Node],
    search: Search,
    log: &mut Log,
) -> Result<NodeSet> {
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
        decycle::cut_cycles(cx, graph, costs, search.seed, &mut outside)?;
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

fn fragment_forest(
    problem: &Problem,
    settings: &Settings,
    search: Search,
    decycled: NodeSet,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<NodeSet> {
    let Problem { cx, graph, costs, sizes, bound } = *problem;
    let mut finish = |tree_size: u32| {
        checkpoints.stage(cx, &format!("trees-{tree_size}"), graph.nodes(), |_| {
            let (mut removed, cut) =
                (decycled.try_clone()?, Problem { bound: tree_size, ..*problem });
            match settings.tree_breaker {
                TreeBreaker::Optimal => fragment::break_trees(&cut, &mut removed)?,
                TreeBreaker::Greedy => fragment::break_trees_greedily(&cut, &mut removed)?,
            }
            fragment::isolate_protected(problem, &mut removed)?;
            log.record(
                &format!("break trees to {}", sizes.scale.shown(tree_size.into())),
                &removed,
                costs,
            );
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
    let gradual = finish(size)?;
    Ok(if costs.total(&gradual) < costs.total(&direct) { gradual } else { direct })
}
