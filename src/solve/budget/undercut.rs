//! A bound by way of budgets: a set within a smaller budget that happens to meet the bound is better.

use super::rounds::Spender;
use super::zone::Zone;
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::spending::loose_chain;
use crate::problem::{Objective, Problem};
use crate::solve::fragment;

/// A budget this far under the cost is under it whatever the rounding.
const MARGIN: f64 = 1e-9;

/// Replaces the valid `set` with a minimal one that costs no more.
pub(crate) fn undercut(
    problem: &Problem,
    set: &mut NodeSet,
    search: Search,
    work: u64,
) -> Result<()> {
    let Problem { cx, costs, bound, .. } = *problem;
    let Some(zone) = Zone::around(problem, set, search)? else { return Ok(()) };
    let mut spent = 0;
    while costs.total(set) > 0.0 {
        let budget = costs.total(set) * (1.0 - MARGIN);
        let budget = if costs.is_unit() { budget.floor() } else { budget };
        let mut spender = Spender::new(problem, &zone, budget, Objective::Largest, set)?;
        while spender.largest() > bound.into() {
            if spent >= work || search.is_overdue() {
                return Ok(());
            }
            cx.advance("anneal at a budget", spent, work)?;
            spent += spender.round(search.fork(spent), loose_chain(work))?.0;
        }
        let Some(mut cheaper) = spender.best()? else { break };
        fragment::reinsert(problem, &mut cheaper)?;
        *set = cheaper;
    }
    Ok(())
}
