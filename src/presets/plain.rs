//! Which plain orders an answer is held against.

use super::refining::pass_work;
use crate::problem::Problem;

/// What goes first, for each unit of its cost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    Cheapest,
    Size,
    Degree,
    /// The degree among the nodes that are left.
    AdaptiveDegree,
}

/// Up to this work of a pass, all the rules take a few hundredths of a second. On a larger graph with
/// even costs, the first set alone is far ahead of them.
const SMALL: u64 = 1 << 18;

/// An adaptive order of a larger graph would take as long as the search, and starts it no better.
const MOST_ADAPTED: u64 = 1 << 22;

/// The rules that could do well on `problem`. Where a set need not meet a bound, the highest degrees
/// are always tried, as they are an answer at once.
pub(crate) fn rules(problem: &Problem, is_bounded: bool) -> impl Iterator<Item = Rule> + use<> {
    let (work, has_costs) = (pass_work(problem.graph), !problem.costs.are_even());
    let has_hope = work <= SMALL || has_costs;
    [
        (Rule::Cheapest, has_costs),
        (Rule::Size, !problem.sizes.is_unit() && (has_hope || !is_bounded)),
        (Rule::Degree, has_hope || !is_bounded),
        (Rule::AdaptiveDegree, has_hope && work <= MOST_ADAPTED),
    ]
    .into_iter()
    .filter_map(|(rule, is_tried)| is_tried.then_some(rule))
}
