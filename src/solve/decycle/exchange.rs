//! One annealing chain over decycling sets.
//!
//! A move puts a removed node back, and evicts the cheapest nodes that part all its neighbours from
//! each other. In a forest that is a dynamic programme over their paths to the roots.

use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Node, Rows};
use crate::problem::Costs;
use crate::storage::Context;

/// What one chain holds for each node.
pub(super) const BYTES_PER_NODE: u64 = 56;

/// In place of a parent.
const REMOVED: Node = Node::MAX;
const ROOT: Node = Node::MAX - 1;

const TEMPERATURES: u64 = 200;

/// In units of the typical cost.
const HOTTEST: f64 = 0.5;
const COLDEST: f64 = 0.08;

/// The noise on costs, which chooses among equally cheap evictions.
const JITTER: f32 = 1e-3;

/// A node on the way from a neighbour to its root. A subtree is closed if no neighbour in it
/// reaches its top, and open if at most one does.
#[derive(Clone, Copy, Default)]
struct Waypoint {
    node: Node,
    /// The index of the parent's step, or [`ROOT`].
    above: u32,
    /// The edges from the returning node.
    edges: u32,
    /// The cost of the children's subtrees if all are closed, all are open, and one may be open.
    all_closed: f32,
    all_open: f32,
    one_open: f32,
    /// The index of that one.
    favourite: u32,
    evicted_if_closed: bool,
    evicted_if_open: bool,
    is_open: bool,
    is_evicted: bool,
}

pub(super) struct Exchanges<'a> {
    rows: &'a Rows<'a>,
    costs: &'a Costs,
    parents: Vec<Node>,
    removed: Vec<Node>,
    cost: f64,
    /// Children come after their parents.
    steps: Vec<Waypoint>,
    /// Each node's index in `steps`, where that holds it.
    step_of: Vec<u32>,
    rng: Rng,
}

impl<'a> Exchanges<'a> {
    /// `is_removed` must be a decycling set.
    pub fn new(
        rows: &'a Rows<'a>,
        costs: &'a Costs,
        is_removed: impl Fn(Node) -> bool,
        seed: u64,
    ) -> Self {
        let mut parents = vec![REMOVED; rows.nodes().len()];
        let mut stack: Vec<_> = Vec::new();
        for root in rows.nodes() {
            stack.push((root, ROOT));
            while let Some((node, parent)) = stack.pop() {
                if !is_removed(node) && parents[node as usize] == REMOVED {
                    parents[node as usize] = parent;
                    stack.extend(rows.neighbours(node).iter().map(|&other| (other, node)));
                }
            }
        }
        let removed: Vec<Node> = rows.nodes().filter(|&node| is_removed(node)).collect();
        let cost = removed.iter().map(|&node| f64::from(costs.of(node))).sum();
        let (steps, step_of) = (Vec::with_capacity(parents.len()), vec![0; parents.len()]);
        Self { rows, costs, parents, removed, cost, steps, step_of, rng: Rng::new(seed) }
    }

    /// Cools while it reads about `work` nodes, or until `should_stop`. Returns the cheapest set.
    pub fn anneal(
        mut self,
        cx: &Context,
        work: u64,
        typical_cost: f64,
        should_stop: impl Fn() -> bool,
    ) -> Result<Vec<Node>> {
        let (mut best, mut done) = ((self.removed.clone(), self.cost), 0);
        for level in (1..=TEMPERATURES).take_while(|_| !should_stop()) {
            cx.check_interrupt()?;
            let share = level as f64 / TEMPERATURES as f64;
            let temperature = typical_cost * HOTTEST * (COLDEST / HOTTEST).powf(share);
            while done < work / TEMPERATURES * level && !self.removed.is_empty() {
                done += self.attempt(temperature);
                if self.cost < best.1 - 1e-9 * typical_cost {
                    best.0.clone_from(&self.removed);
                    best.1 = self.cost;
                }
            }
        }
        Ok(best.0)
    }

    /// Returns the work done.
    fn attempt(&mut self, temperature: f64) -> u64 {
        let index = self.rng.below(self.removed.len());
        let node = self.removed[index];
        self.trace_paths(node);
        let allowed = f64::from(self.costs.of(node)) - temperature * (1.0 - self.rng.unit()).ln();
        if f64::from(self.price_evictions()) <= allowed {
            self.removed.swap_remove(index);
            self.evict();
            self.put_back(node);
        }
        (4 + self.steps.len() + self.rows.degree(node) / 4) as u64
    }

    fn trace_paths(&mut self, node: Node) {
        self.steps.clear();
        for &neighbour in self.rows.neighbours(node) {
            if self.parents[neighbour as usize] == REMOVED {
                continue;
            }
            let (start, mut current) = (self.steps.len(), neighbour);
            let is_traced = |steps: &[Waypoint], index: u32, node| {
                steps.get(index as usize).is_some_and(|step| step.node == node)
            };
            while current != ROOT
                && !is_traced(&self.steps, self.step_of[current as usize], current)
            {
                self.steps.push(Waypoint { node: current, ..Waypoint::default() });
                current = self.parents[current as usize];
            }
            self.steps[start..].reverse();
            let mut above = if current == ROOT { ROOT } else { self.step_of[current as usize] };
            for (step, index) in self.steps[start..].iter_mut().zip(start as u32..) {
                step.above = std::mem::replace(&mut above, index);
                self.step_of[step.node as usize] = index;
            }
            self.steps[self.step_of[neighbour as usize] as usize].edges += 1;
        }
    }

    /// The least cost that leaves no two neighbours in one tree.
    fn price_evictions(&mut self) -> f32 {
        let (mut price, mut noise) = (0.0, self.rng.word());
        for index in (0..self.steps.len()).rev() {
            let step = &mut self.steps[index];
            noise = noise.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
            let discount = 1.0 - (noise >> 48) as f32 * (JITTER / 65536.0);
            let evicted = step.all_open + self.costs.of(step.node) * discount;
            let (kept_closed, kept_open) = match step.edges {
                0 => (step.all_closed, step.one_open),
                1 => (f32::INFINITY, step.all_closed),
                _ => (f32::INFINITY, f32::INFINITY),
            };
            (step.evicted_if_closed, step.evicted_if_open) =
                (evicted < kept_closed, evicted < kept_open);
            let (closed, open) = (evicted.min(kept_closed), evicted.min(kept_open));
            let above = step.above as usize;
            let Some(parent) = self.steps.get_mut(above) else {
                price += open;
                continue;
            };
            parent.one_open += closed;
            if parent.all_closed + open < parent.one_open {
                (parent.one_open, parent.favourite) = (parent.all_closed + open, index as u32);
            }
            parent.all_closed += closed;
            parent.all_open += open;
        }
        price
    }

    /// Reads the programme's choices from the roots down.
    fn evict(&mut self) {
        for index in 0..self.steps.len() {
            let is_open = self.steps.get(self.steps[index].above as usize).is_none_or(|parent| {
                let passes_up = parent.is_open && parent.edges == 0;
                parent.is_evicted || (passes_up && parent.favourite == index as u32)
            });
            let step = &mut self.steps[index];
            step.is_open = is_open;
            step.is_evicted = if is_open { step.evicted_if_open } else { step.evicted_if_closed };
            if step.is_evicted {
                self.parents[step.node as usize] = REMOVED;
                self.removed.push(step.node);
                self.cost += f64::from(self.costs.of(step.node));
                for &child in self.rows.neighbours(step.node) {
                    if self.parents[child as usize] == step.node {
                        self.parents[child as usize] = ROOT;
                    }
                }
            }
        }
    }

    /// Makes `node` the root of its neighbours' trees.
    fn put_back(&mut self, node: Node) {
        for &neighbour in self.rows.neighbours(node) {
            let (mut parent, mut current) = (node, neighbour);
            while current != ROOT && self.parents[current as usize] != REMOVED {
                let next = std::mem::replace(&mut self.parents[current as usize], parent);
                (parent, current) = (current, next);
            }
        }
        self.parents[node as usize] = ROOT;
        self.cost -= f64::from(self.costs.of(node));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::NodeSet;
    use crate::problem::Problem;
    use crate::solve::decycle::cut_cycles;
    use crate::testing::{self, Sample};

    #[test]
    fn reaches_the_optimum_of_brute_force() {
        let cx = testing::context();
        for seed in 0..200 {
            let sample = Sample::erdos_renyi(seed, 12, 3.0 + (seed % 4) as f64);
            let costs =
                if seed % 2 == 0 { Costs::default() } else { sample.random_costs(&cx, seed, 0.15) };
            let optimum = sample.brute_force(&costs, |removed| sample.is_acyclic(removed));
            if optimum.is_infinite() {
                continue;
            }
            let (graph, mut start) = (sample.graph(&cx), NodeSet::new(&cx, 12).unwrap());
            cut_cycles(&Problem::by_count(&cx, &graph, &costs, 1), seed, &mut start, |_| {})
                .unwrap();
            let rows = graph.pin(&cx, 0).unwrap().unwrap();
            let chain = Exchanges::new(&rows, &costs, |node| start.contains(node), seed);
            let found = chain.anneal(&cx, 40_000, costs.typical(&start).into(), || false).unwrap();
            assert!(sample.is_acyclic(|node| found.contains(&node)), "seed {seed}");
            assert_eq!(costs.total(&NodeSet::of(&cx, 12, &found).unwrap()), optimum, "seed {seed}");
        }
    }
}
