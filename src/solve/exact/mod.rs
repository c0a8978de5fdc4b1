//! An exact search for a bound or a budget, in the user's exact sizes.
//!
//! It removes a node or else keeps it for good, depth first. One walk of the graph judges all the sets
//! that have one more node, so a budget of k nodes takes about n^(k−1) steps. A better set must hit each
//! connected subgraph that is too large. So only the nodes of one such *witness* are tried, and disjoint
//! witnesses bound the cost from below.

mod survey;
#[cfg(test)]
mod tests;
mod twins;

use std::cmp::Reverse;

use survey::{Left, Survey};
use twins::Twins;

use crate::base::error::Result;
use crate::graph::{Node, NodeSet, Rows};
use crate::presets::Search;
use crate::presets::proving::{DEEPEST, hopeful_work, step_work, sure_work};
use crate::problem::{ExactSizes, Goal, Objective, Problem};
use crate::storage::Stack;

/// What the survey, the twins and the lists take for each node.
const BYTES_PER_NODE: u64 = 120;

/// Sums of costs in another order may differ by this share.
const ROUNDING: f64 = 1e-12;

/// Replaces `best`, which meets `goal`, with any better set that it finds. Returns whether there is proof
/// that none is better than that. Unless `best` is `promising`, it begins only if it is sure to end.
pub(crate) fn prove(
    problem: &Problem,
    sizes: &ExactSizes,
    goal: Goal,
    search: Search,
    best: &mut NodeSet,
    is_promising: bool,
) -> Result<bool> {
    let Problem { cx, graph, costs, .. } = *problem;
    let prices = (0..graph.nodes() as Node).map(|node| costs.of(node)).filter(|&cost| cost > 0.0);
    let cheapest = f64::from(prices.fold(f32::INFINITY, f32::min));
    let allowed = match goal {
        Goal::Budget(budget, _) => budget,
        _ if costs.total(best) == 0.0 => return Ok(true),
        _ => costs.total(best) * (1.0 - ROUNDING),
    };
    let (depth, sure) = ((allowed / cheapest) as u64, sure_work(graph, search));
    let steps_within = |work: u64| (work / step_work(graph)) as f64;
    let may_be_sure = depth <= DEEPEST as u64 && depth as f64 <= steps_within(sure);
    let hopeful = if is_promising { hopeful_work(graph, search) } else { 0 };
    if !may_be_sure && hopeful == 0 {
        return Ok(false);
    }
    let Some(rows) = graph.pin(cx, 0)? else { return Ok(false) };
    if cx.memory.available() < BYTES_PER_NODE * graph.nodes() as u64 + (1 << 18) {
        return Ok(false);
    }
    let twins = Twins::find(problem, sizes, &rows)?;
    // The ways to choose up to one node less than the depth, where twins are alike.
    let steps = (1..depth.min(DEEPEST as u64))
        .fold(1.0, |steps, chosen| steps * (twins.classes as u64 + chosen) as f64 / chosen as f64);
    let work = if may_be_sure && steps <= steps_within(sure) { sure } else { hopeful };
    if work == 0 {
        return Ok(false);
    }
    let mut survey = Survey::new(cx, &rows, sizes)?;
    let left = survey.walk(best);
    let mut prover = Prover {
        problem,
        rows: &rows,
        goal,
        search,
        survey,
        twins,
        cheapest,
        allowed,
        left,
        best,
        removed: problem.free()?,
        open: problem.priced()?,
        lists: Stack::new(cx, 6 * graph.nodes() + (1 << 15))?,
        steps_left: steps_within(work) as u64,
    };
    prover.explore(0.0, 0)
}

struct Prover<'a> {
    problem: &'a Problem<'a>,
    rows: &'a Rows<'a>,
    goal: Goal,
    search: Search,
    survey: Survey<'a>,
    twins: Twins,
    cheapest: f64,
    /// The most that a better set may cost.
    allowed: f64,
    best: &'a mut NodeSet,
    /// What that leaves.
    left: Left,
    removed: NodeSet,
    /// The nodes that are neither removed nor kept for good.
    open: NodeSet,
    /// For each level of the search, the nodes to try and then those that it has kept.
    lists: Stack,
    steps_left: u64,
}

impl Prover<'_> {
    /// Tries all that can follow the present removals, which cost `cost`. Returns false if it gave up.
    fn explore(&mut self, cost: f64, depth: usize) -> Result<bool> {
        self.problem.cx.check_interrupt()?;
        let has_room = self.lists.room() >= 3 * self.removed.nodes() && depth <= DEEPEST;
        if self.steps_left == 0 || !has_room || (depth > 0 && self.search.is_overdue()) {
            return Ok(false);
        }
        self.steps_left -= 1;
        let left = self.survey.walk(&self.removed);
        self.offer(cost, left, None);
        let mut next = 0;
        while let Some(node) = { self.open.within(next..self.open.nodes() as Node).next() } {
            self.offer(cost + self.price(node), self.survey.without(node), Some(node));
            next = node + 1;
        }
        let first = self.lists.len();
        let least = self.list_candidates().max(2.0 * self.cheapest);
        let (last, mut is_complete) = (self.lists.len(), true);
        self.lists[first..].sort_unstable_by_key(|&node| (Reverse(self.rows.degree(node)), node));
        for index in first..last {
            let node = self.lists[index];
            if !is_complete || (cost + least) * (1.0 - ROUNDING / 2.0) > self.allowed {
                break;
            } else if !self.open.contains(node) {
                continue;
            }
            let (dearer, kept) = (cost + self.price(node), self.lists.len());
            self.open.remove(node);
            if dearer + self.cheapest <= self.allowed {
                self.removed.insert(node);
                is_complete = self.explore(dearer, depth + 1)?;
                self.removed.remove(node);
            }
            // To remove a twin in its place would only repeat that.
            self.lists.push(node);
            self.twins
                .of(node)
                .filter(|&it| self.open.contains(it))
                .for_each(|it| self.lists.push(it));
            self.lists[kept..].iter().for_each(|&it| self.open.remove(it));
        }
        self.lists[last..].iter().for_each(|&node| self.open.insert(node));
        self.lists.truncate(first);
        Ok(is_complete)
    }

    fn price(&self, node: Node) -> f64 {
        self.problem.costs.of(node).into()
    }

    /// Takes the present removals and `one_more` if they are the best so far.
    fn offer(&mut self, cost: f64, left: Left, one_more: Option<Node>) {
        let (new, old) = (left, self.left);
        let is_better = match self.goal {
            Goal::Bound(bound) => new.largest <= bound,
            Goal::Budget(_, Objective::Pairs) => {
                (new.pairs, new.largest) < (old.pairs, old.largest)
            }
            _ => (new.largest, new.pairs) < (old.largest, old.pairs),
        };
        if is_better && cost <= self.allowed {
            self.left = left;
            self.best.copy_from(&self.removed);
            one_more.into_iter().for_each(|node| self.best.insert(node));
            if let Goal::Bound(_) = self.goal {
                self.allowed = cost * (1.0 - ROUNDING) - f64::MIN_POSITIVE;
            }
        }
    }

    /// Lists nodes of which a better set must remove one, and returns the least that it must still spend.
    fn list_candidates(&mut self) -> f64 {
        let most = match self.goal {
            Goal::Bound(bound) => bound,
            Goal::Budget(_, Objective::Pairs) if self.left.pairs > 0.0 => {
                self.open.iter().for_each(|node| self.lists.push(node));
                return 0.0;
            }
            Goal::Budget(_, Objective::Largest) if self.left.largest > 0 => self.left.largest - 1,
            _ => return f64::INFINITY,
        };
        let Self { problem, survey, open, lists, .. } = self;
        let (first, mut least, mut listed) = (lists.len(), 0.0, None::<usize>);
        survey.for_each_witness(most, open, |witness| {
            let candidates = || witness.iter().copied().filter(|&node| open.contains(node));
            least += f64::from(
                candidates().map(|it| problem.costs.of(it)).fold(f32::INFINITY, f32::min),
            );
            if listed.is_none_or(|count| candidates().count() < count) {
                lists.truncate(first);
                candidates().for_each(|node| lists.push(node));
                listed = Some(lists.len() - first);
            }
        });
        least
    }
}
