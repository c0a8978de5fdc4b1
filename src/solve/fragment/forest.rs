//! The cheapest set for a graph without cycles.
//!
//! With equal costs, tree breaking finds it. With uneven ones the problem holds the knapsack problem,
//! and a dynamic programme solves it if its tables are small. For each node and some of its children,
//! a table lists the options that no other beats in both the size of the node's component and the
//! cost of the removals below, by rising size and so by falling cost.

use bytemuck::{Pod, Zeroable};

use super::reinsert::reinsert;
use super::trees::break_trees;
use crate::base::error::{ErrorKind, Result};
use crate::graph::{Link, Node, NodeSet, peel_leaves};
use crate::presets::fragmenting::forest_tables;
use crate::problem::Problem;
use crate::storage::Array;

/// The longest table. It bounds the buffer in which two are merged.
const MOST_CHOICES: usize = 1 << 16;

/// One way to treat a node and the subtrees of the children that it has taken in so far.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Choice {
    cost: f64,
    /// The size of the node's component, or 0 if it is removed.
    size: u32,
    node: Node,
    /// The choices that this one combines: the node's before its latest child, and that child's.
    parts: [u32; 2],
}

const NO_PARTS: [u32; 2] = [u32::MAX; 2];

/// A cheapest valid set for the forest `problem.graph`, unless that needs too much memory or time.
pub(crate) fn solve_forest(problem: &Problem) -> Result<Option<NodeSet>> {
    let mut removed = problem.no_nodes()?;
    if problem.costs.is_unit() {
        return break_trees(problem, &mut removed).map(|()| Some(removed));
    }
    match programme(problem, &mut removed) {
        Err(error) if error.kind() == ErrorKind::Memory => Ok(None),
        Ok(false) => Ok(None),
        // Nodes that cost nothing have been removed whether or not that helps.
        outcome => outcome.and_then(|_| reinsert(problem, &mut removed)).map(|()| Some(removed)),
    }
}

/// Fills the empty set `removed`, and says whether the tables were small enough.
fn programme(problem: &Problem, removed: &mut NodeSet) -> Result<bool> {
    let Problem { cx, graph, .. } = *problem;
    let mut links = Link::all(cx, graph, removed)?;
    let (mut roots, spans) = (removed.complement()?, Array::zeroed(&cx.memory, graph.nodes())?);
    let (most_choices, work_left) = forest_tables(graph);
    // A byte for each choice leaves room to mark those that are taken.
    let room = cx.memory.available() as usize / (size_of::<Choice>() + 1);
    let choices = Array::zeroed(&cx.memory, most_choices.min(room).min(u32::MAX as usize))?;
    let mut tables = Tables { problem, choices, used: 0, spans, work_left, merged: Vec::new() };
    let mut fits = (0..graph.nodes() as Node).all(|node| tables.open(node));
    peel_leaves(cx, &mut links, |child, parent| {
        roots.remove(child);
        fits = fits && tables.take_in(parent, child);
    })?;
    if !fits {
        return Ok(false);
    }
    // A choice comes after its parts, so one backward pass follows them all.
    let mut chosen = NodeSet::new(cx, tables.used)?;
    roots.iter().for_each(|root| chosen.insert(tables.spans[root as usize][1] - 1));
    for (index, choice) in tables.choices[..tables.used].iter().enumerate().rev() {
        match choice.parts {
            _ if !chosen.contains(index as u32) => {}
            NO_PARTS => removed.assign(choice.node, choice.size == 0),
            parts => parts.into_iter().for_each(|part| chosen.insert(part)),
        }
    }
    Ok(true)
}

struct Tables<'a> {
    problem: &'a Problem<'a>,
    choices: Array<Choice>,
    used: usize,
    /// Where each node's latest table starts and ends.
    spans: Array<[u32; 2]>,
    work_left: u64,
    merged: Vec<Choice>,
}

impl Tables<'_> {
    fn open(&mut self, node: Node) -> bool {
        let choice = |cost, size| Choice { cost, size, node, parts: NO_PARTS };
        let cost = f64::from(self.problem.costs.of(node));
        self.merged.extend(cost.is_finite().then(|| choice(cost, 0)));
        let size = self.problem.sizes.of(node);
        self.merged.extend((size <= self.problem.bound).then(|| choice(0.0, size)));
        self.store(node)
    }

    /// Merges the finished table of `child` into that of `parent`.
    fn take_in(&mut self, parent: Node, child: Node) -> bool {
        let [own, below] = [parent, child].map(|node| self.spans[node as usize]).map(|[a, b]| a..b);
        let pairs = own.len() * below.len();
        if pairs > MOST_CHOICES || pairs as u64 > self.work_left {
            return false;
        }
        self.work_left -= pairs as u64;
        for parts in own.flat_map(|a| below.clone().map(move |b| [a, b])) {
            let [a, b] = parts.map(|part| self.choices[part as usize]);
            let size = if a.size == 0 { 0 } else { a.size + b.size };
            if size <= self.problem.bound {
                self.merged.push(Choice { cost: a.cost + b.cost, size, node: parent, parts });
            }
        }
        self.store(parent)
    }

    fn store(&mut self, node: Node) -> bool {
        self.merged.sort_unstable_by(|a, b| a.size.cmp(&b.size).then(a.cost.total_cmp(&b.cost)));
        self.merged.dedup_by(|later, earlier| later.cost >= earlier.cost);
        let place = self.choices.get_mut(self.used..self.used + self.merged.len());
        let Some(place) = place.filter(|place| !place.is_empty()) else { return false };
        place.copy_from_slice(&self.merged);
        self.spans[node as usize] =
            [self.used, self.used + self.merged.len()].map(|end| end as u32);
        self.used += self.merged.len();
        self.merged.clear();
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Sample, assert_valid};

    #[test]
    fn equals_brute_force_with_costs_and_protected_nodes() {
        let (cx, mut feasible) = (testing::context_with_windows(128), 0);
        for seed in 0..300 {
            let tree = Sample::random_tree(seed, 1 + seed as usize % 12);
            let edges =
                (0..).zip(&tree.adjacency).flat_map(|(a, row)| row.iter().map(move |&b| (a, b)));
            let forest = Sample::from_edges(tree.nodes(), edges.filter(|(a, b)| (a + b) % 7 > 0));
            let (costs, bound) = (forest.random_costs(&cx, seed, 0.2), 1 + seed as u32 % 5);
            let optimum =
                forest.brute_force(&costs, |set| forest.largest_component(set) <= bound as usize);
            if optimum.is_finite() {
                let (graph, costs) = (&forest.graph(&cx), &costs);
                let problem = Problem::by_count(&cx, graph, costs, bound);
                let set = solve_forest(&problem).unwrap().unwrap();
                assert_eq!(assert_valid(&problem, &forest, &set), optimum, "seed {seed}");
                feasible += 1;
            }
        }
        assert!(feasible > 250);
    }
}
