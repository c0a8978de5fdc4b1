//! Small graphs and plain checks for the unit tests.

use crate::base::clock::Clock;
use crate::base::progress::Interrupt;
use crate::base::random::{Rng, derive};
use crate::graph::{Graph, GraphWriter, Node, NodeSet};
use crate::presets::{Effort, Search};
use crate::problem::{Costs, Problem, Restriction, Scale, Sizes};
use crate::storage::{Array, Context, Lease, Memory, Scratch, WINDOW_BYTES};

pub fn context() -> Context {
    context_with_windows(WINDOW_BYTES)
}

pub fn context_with_windows(window_bytes: usize) -> Context {
    Context {
        memory: Memory::new(1 << 30),
        scratch: Scratch::new(&std::env::temp_dir()).unwrap(),
        progress: None,
        interrupt: Interrupt::default(),
        clock: Clock::WALL,
        cutoff: None,
        window_bytes,
        magnification: 1,
    }
}

/// A graph as plain adjacency lists.
pub struct Sample {
    pub adjacency: Vec<Vec<Node>>,
}

impl Sample {
    pub fn from_edges(nodes: usize, edges: impl IntoIterator<Item = (Node, Node)>) -> Self {
        let mut adjacency = vec![Vec::new(); nodes];
        for (a, b) in edges.into_iter().filter(|(a, b)| a != b) {
            adjacency[a as usize].push(b);
            adjacency[b as usize].push(a);
        }
        for row in &mut adjacency {
            row.sort_unstable();
            row.dedup();
        }
        Self { adjacency }
    }

    pub fn erdos_renyi(seed: u64, nodes: usize, mean_degree: f64) -> Self {
        let mut rng = Rng::new(seed);
        let edges = (nodes as f64 * mean_degree / 2.0) as usize;
        Self::from_edges(
            nodes,
            (0..edges).map(|_| (rng.below(nodes) as Node, rng.below(nodes) as Node)),
        )
    }

    /// From 1 to `max_nodes` nodes, and from a few edges to dense.
    pub fn random(seed: u64, max_nodes: usize) -> Self {
        let mut rng = Rng::new(derive(seed, 1));
        Self::erdos_renyi(seed, 1 + rng.below(max_nodes), 1.0 + 9.0 * rng.unit().powi(2))
    }

    pub fn random_tree(seed: u64, nodes: usize) -> Self {
        let mut rng = Rng::new(seed);
        let mut names: Vec<Node> = (0..nodes as Node).collect();
        rng.shuffle(&mut names);
        Self::from_edges(nodes, (1..nodes).map(|node| (names[node], names[rng.below(node)])))
    }

    pub fn nodes(&self) -> usize {
        self.adjacency.len()
    }

    pub fn graph(&self, cx: &Context) -> Graph {
        let mut writer = GraphWriter::new(cx.scratch.file().unwrap(), self.nodes()).unwrap();
        self.adjacency.iter().for_each(|row| writer.push_row(row).unwrap());
        writer.finish().unwrap()
    }

    pub fn random_set(&self, cx: &Context, seed: u64, share: f64) -> NodeSet {
        NodeSet::from_fn(cx, self.nodes(), |node| {
            Rng::new(derive(seed, node.into())).unit() < share
        })
        .unwrap()
    }

    /// Whole costs from 1 to 9, with a share of the nodes protected.
    pub fn random_costs(&self, cx: &Context, seed: u64, protected_share: f64) -> Costs {
        let mut rng = Rng::new(derive(seed, 2));
        let mut values = Array::zeroed(&cx.memory, self.nodes()).unwrap();
        values.fill_with(|| {
            if rng.unit() < protected_share { Costs::PROTECTED } else { 1.0 + rng.below(9) as f32 }
        });
        Costs::new(values)
    }

    pub fn degree_costs(&self, cx: &Context) -> Costs {
        let degree = |node: usize| self.adjacency[node].len() as f32;
        Costs::new(Array::from_fn(&cx.memory, self.nodes(), degree).unwrap())
    }

    /// In the order of each component's lowest node.
    pub fn component_sizes(&self, is_removed: impl Fn(Node) -> bool) -> Vec<usize> {
        self.component_totals(&Sizes::default(), is_removed)
    }

    pub fn largest_total(&self, sizes: &Sizes, is_removed: impl Fn(Node) -> bool) -> u32 {
        self.component_totals(sizes, is_removed).into_iter().max().unwrap_or(0) as u32
    }

    fn component_totals(&self, of_nodes: &Sizes, is_removed: impl Fn(Node) -> bool) -> Vec<usize> {
        let mut seen: Vec<bool> = (0..self.nodes() as Node).map(is_removed).collect();
        let mut sizes = Vec::new();
        for start in 0..self.nodes() {
            let (mut stack, mut size) = (vec![start as Node], 0);
            while let Some(node) = stack.pop() {
                if !std::mem::replace(&mut seen[node as usize], true) {
                    size += of_nodes.of(node) as usize;
                    stack.extend(&self.adjacency[node as usize]);
                }
            }
            sizes.extend((size > 0).then_some(size));
        }
        sizes
    }

    pub fn largest_component(&self, is_removed: impl Fn(Node) -> bool) -> usize {
        self.component_sizes(is_removed).into_iter().max().unwrap_or(0)
    }

    pub fn size_on_return(&self, node: Node, absent: &[Node]) -> usize {
        self.component_of(node, absent).len()
    }

    /// The component that `node` would be in if it alone returned from `absent`.
    pub fn component_of(&self, node: Node, absent: &[Node]) -> Vec<Node> {
        let (mut found, mut next) = (vec![node], 0);
        while let Some(&current) = found.get(next) {
            for other in &self.adjacency[current as usize] {
                if !absent.contains(other) && !found.contains(other) {
                    found.push(*other);
                }
            }
            next += 1;
        }
        found
    }

    pub fn is_acyclic(&self, is_removed: impl Fn(Node) -> bool) -> bool {
        let kept = (0..self.nodes() as Node).filter(|&node| !is_removed(node));
        let arcs = kept
            .flat_map(|node| &self.adjacency[node as usize])
            .filter(|&&other| !is_removed(other))
            .count();
        arcs / 2 == self.component_sizes(&is_removed).iter().map(|size| size - 1).sum::<usize>()
    }

    /// The least cost of any set that `is_valid` accepts, by trying them all; infinite if none.
    pub fn brute_force(
        &self,
        costs: &Costs,
        is_valid: impl Fn(&dyn Fn(Node) -> bool) -> bool,
    ) -> f64 {
        (0..1u32 << self.nodes()).fold(f64::INFINITY, |best, mask| {
            let is_removed = |node: Node| mask >> node & 1 == 1;
            let removed = (0..self.nodes() as Node).filter(|&node| is_removed(node));
            let cost: f64 = removed.map(|node| f64::from(costs.of(node))).sum();
            if cost < best && is_valid(&is_removed) { cost } else { best }
        })
    }
}

pub fn search(seed: u64) -> Search {
    Search { effort: Effort::Default, seed, deadline: None }
}

/// Unit costs, or costs from 0 to 8 with some nodes protected.
pub fn some_costs(cx: &Context, sample: &Sample, seed: u64) -> Costs {
    if seed.is_multiple_of(3) {
        return Costs::default();
    }
    let mut values = sample.random_costs(cx, seed, 0.15).values().unwrap().try_clone().unwrap();
    values.iter_mut().for_each(|cost| *cost -= 1.0);
    Costs::new(values)
}

/// Runs `test` on seeded problems that have a solution, from the set of all removable nodes.
/// One in four has sizes.
pub fn for_each_problem(
    cx: &Context,
    seeds: u64,
    max_nodes: usize,
    mut test: impl FnMut(&Problem, &Sample, NodeSet, u64),
) {
    for seed in 0..seeds {
        let sample = Sample::random(seed, max_nodes);
        let (graph, costs) = (sample.graph(cx), some_costs(cx, &sample, seed));
        let bound = 1 + Rng::new(seed).below(sample.nodes().div_ceil(2)) as u32;
        let all = NodeSet::from_fn(cx, sample.nodes(), |node| !costs.is_protected(node)).unwrap();
        let size = |node: usize| 1 + (derive(seed, node as u64) % 4).pow(2) as u32 / 2;
        let values = Array::from_fn(&cx.memory, sample.nodes(), size).unwrap();
        let sizes =
            &if seed % 4 == 1 { Sizes::new(values, Scale::default()) } else { Sizes::default() };
        if sample.largest_total(sizes, |node| all.contains(node)) <= bound {
            test(&Problem { cx, graph: &graph, costs: &costs, sizes, bound }, &sample, all, seed);
        }
    }
}

/// Returns the cost of `set`.
pub fn assert_valid(problem: &Problem, sample: &Sample, set: &NodeSet) -> f64 {
    assert!(sample.largest_total(problem.sizes, |node| set.contains(node)) <= problem.bound);
    assert!(set.iter().all(|node| !problem.costs.is_protected(node)));
    problem.costs.total(set)
}

pub fn leave_only(cx: &Context, bytes: usize) -> Lease {
    cx.memory.lease(cx.memory.available() - bytes as u64).unwrap()
}

/// A star, a wheel, two hubs that share all their neighbours, and a clique.
pub fn hub_graphs() -> [Sample; 4] {
    let spokes = |hub| (2..20_000).map(move |node| (hub, node));
    [
        Sample::from_edges(20_000, spokes(0)),
        Sample::from_edges(20_000, spokes(0).chain((2..20_000).map(|node| (node, node - 1)))),
        Sample::from_edges(20_000, spokes(0).chain(spokes(1))),
        Sample::from_edges(200, (0..200).flat_map(|a| (0..a).map(move |b| (a, b)))),
    ]
}

/// A square grid whose nodes are numbered at random.
pub fn grid(side: usize) -> Sample {
    let mut names: Vec<Node> = (0..(side * side) as Node).collect();
    Rng::new(1).shuffle(&mut names);
    let across = (0..side * side).filter(|cell| cell % side > 0).map(|cell| (cell, cell - 1));
    let down = (side..side * side).map(|cell| (cell, cell - side));
    Sample::from_edges(side * side, across.chain(down).map(|(a, b)| (names[a], names[b])))
}

/// The restriction to all the removable nodes, in which blocks of up to `most_folded` nodes are folded.
pub fn restriction(cx: &Context, sample: &Sample, costs: &Costs, most_folded: u32) -> Restriction {
    let graph = &sample.graph(cx);
    let problem = Problem::by_count(cx, graph, costs, 1);
    let members = problem.removable().unwrap();
    let mut components = problem.components(&members).unwrap();
    let mut restrictor = problem.restrictor(&mut components, &members, &members).unwrap();
    restrictor.most_folded = most_folded;
    restrictor.restrict(members.to_array(cx).unwrap(), u64::MAX).unwrap().unwrap()
}
