//! The goal of a forest.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::kind;
use super::task::Task;
use crate::base::error::Result;
use crate::graph::{Graph, Node, NodeSet};
use crate::presets::decycling::may_anneal;
use crate::problem::{Log, Problem};
use crate::solve::decycle;
use crate::storage::{Array, Checkpoints, Context};

/// A decycling set, highest degree first.
pub(super) fn solve(task: &Task, checkpoints: &Checkpoints, log: &mut Log) -> Result<Array<Node>> {
    let Task { problem: Problem { cx, graph, costs, .. }, settings, search, .. } = *task;
    let removed = checkpoints.stage(cx, "decycle", graph.nodes(), |checkpoints| {
        let mut found = checkpoints.stage(cx, "messages", graph.nodes(), |checkpoints| {
            let search = search.with_time_share(0.85);
            decycle::decycle(cx, graph, costs, &settings.minsum, search, checkpoints, log)
        })?;
        cx.until(task.cutoff, |cx| {
            if !settings.protect.is_empty()
                && let Some(grown) = decycle::grow_forest(cx, graph, costs)?
                && costs.total(&grown) < costs.total(&found)
            {
                found = grown;
                log.record("grow a forest", &found, costs);
            }
            if may_anneal(search, graph) && kind::has_short_cycles(cx, graph)? {
                found = decycle::polish(cx, graph, costs, search, found.try_clone()?, log)?;
            }
            Ok(())
        })?;
        Ok(found)
    })?;
    by_falling_degree(cx, graph, &removed)
}

fn by_falling_degree(cx: &Context, graph: &Graph, removed: &NodeSet) -> Result<Array<Node>> {
    let mut pairs = Array::<[u32; 2]>::zeroed(&cx.memory, removed.count())?;
    let (mut node, mut found) = (0, 0);
    graph.scan_degrees(cx, |degree| {
        if removed.contains(node) {
            pairs[found] = [degree as u32, node];
            found += 1;
        }
        node += 1;
    })?;
    pairs.par_sort_unstable_by_key(|&[degree, node]| (Reverse(degree), node));
    let mut order = Array::zeroed(&cx.memory, pairs.len())?;
    order.iter_mut().zip(pairs.iter()).for_each(|(place, &[_, node])| *place = node);
    Ok(order)
}
