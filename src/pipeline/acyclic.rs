//! The goal of a forest.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::kind;
use super::task::Task;
use crate::base::error::Result;
use crate::graph::Node;
use crate::presets::decycling::may_anneal;
use crate::problem::{Log, Problem};
use crate::solve::decycle;
use crate::storage::Array;

/// A decycling set, highest degree first.
pub(super) fn solve(task: &Task, log: &mut Log) -> Result<Array<Node>> {
    let Task { problem: Problem { cx, graph, costs, .. }, settings, search, .. } = *task;
    let removed = task.stage("decycle", |task| {
        let mut found = task.with_time_share(0.85).stage("messages", |it| {
            decycle::decycle(&it.problem, &settings.minsum, it.search, it.checkpoints, log)
        })?;
        task.until_cutoff(|Task { problem, .. }| {
            if !settings.protect.is_empty()
                && let Some(grown) = decycle::grow_forest(problem)?
                && costs.total(&grown) < costs.total(&found)
            {
                found = grown;
                log.record("grow a forest", &found, costs);
            }
            if may_anneal(search, graph) && kind::has_short_cycles(problem.cx, graph)? {
                found = decycle::polish(problem, search, found.try_clone()?, log)?;
            }
            Ok(())
        })?;
        Ok(found)
    })?;
    let mut pairs = graph.map_degrees_of(cx, &removed, |node, degree| [degree as u32, node])?;
    pairs.par_sort_unstable_by_key(|&[degree, node]| (Reverse(degree), node));
    Array::collect(&cx.memory, pairs.len(), pairs.iter().map(|&[_, node]| node))
}
