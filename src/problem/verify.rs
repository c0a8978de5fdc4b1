//! Measures what a set leaves. It shares no algorithm with the solver: only the graph's rows.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Digest, ExactSizes, Excerpt};
use crate::base::error::{Error, Result};
use crate::graph::{EdgeList, Graph, Node, Rows};
use crate::storage::{Array, Context, platform};

/// What is left of a graph without a set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Remainder {
    /// The most nodes in any component.
    pub largest_component: usize,
    /// The largest total of the nodes' [sizes](crate::Settings::sizes) in any component.
    pub largest_size: f64,
    /// The same, exactly.
    pub(crate) largest_ticks: u64,
    /// The number of components.
    pub components: usize,
    /// The pairs of nodes that a path still joins.
    pub connected_pairs: u64,
    /// The same in the units of size: a component of size S has S(S − 1)/2 pairs, or S²/2 if some
    /// size has a fraction.
    pub pairs_by_size: f64,
    /// The number of independent cycles: 0 for a forest.
    pub cycles: u64,
    /// A node of the component of the largest size, if any node is left.
    pub in_largest_component: Option<Node>,
    /// A node on a cycle, if there is one.
    pub on_cycle: Option<Node>,
}

// No size is NaN.
impl Eq for Remainder {}

/// In place of a parent. Any other negative entry is a root, and holds minus its size.
const REMOVED: i32 = i32::MIN;

/// The edges, or the nodes, whose cache misses overlap.
const BATCH: usize = 64;

/// All but [`on_cycle`](Remainder::on_cycle). With an `excerpt`, the only rows that are read of
/// `graph` are those of the omitted nodes that are not removed.
pub(crate) fn remainder(
    cx: &Context,
    graph: &Graph,
    excerpt: Option<&Excerpt>,
    sizes: &ExactSizes,
    removed: &[Node],
) -> Result<Remainder> {
    let mut entries = Array::filled(&cx.memory, graph.nodes(), -1)?;
    let (shared, cycles) = (SharedRoots::new(&mut entries, removed), AtomicU64::new(0));
    let mut digest = Digest::default();
    excerpt.map_or(graph, |excerpt| &excerpt.edges).scan_widely(cx, None, |rows| {
        let unite = |block: Range<Node>| {
            let mut count = 0;
            shared.unite_rows(rows, block.clone(), |_| count += 1);
            cycles.fetch_add(count, Relaxed);
            excerpt.map_or_else(Digest::default, |_| Digest::of(rows, block, |_| false))
        };
        digest += rows.map_blocks(|(): &mut (), block| unite(block)).into_iter().sum();
        cx.advance("verify", rows.nodes().start.into(), graph.nodes() as u64)
    })?;
    if let Some(Excerpt { omitted, digest: expected, .. }) = excerpt {
        if digest != *expected {
            return Err(Error::internal("the copy of the graph without its hubs is wrong"));
        }
        let present = |node| shared.entry(node) != REMOVED;
        graph.for_each_row(cx, &omitted.filter(present)?, |node, row| {
            // An edge between two omitted nodes counts at its higher end.
            let counts = |&&other: &&Node| other < node || !omitted.contains(other);
            let ends = row.iter().filter(counts).filter(|&&other| present(other));
            let loops = ends.filter(|&&other| !shared.unite(node, other));
            cycles.fetch_add(loops.count() as u64, Relaxed);
        })?;
    }
    measure(cx, &shared, sizes, cycles.into_inner())
}

/// What is left without the edges of `cut`.
pub(crate) fn remainder_of_cut(
    cx: &Context,
    graph: &Graph,
    sizes: &ExactSizes,
    cut: &EdgeList,
) -> Result<Remainder> {
    let mut entries = Array::filled(&cx.memory, graph.nodes(), -1)?;
    let (shared, mut cycles, mut on_cycle) = (SharedRoots::new(&mut entries, &[]), 0, None);
    cut.place_edges(cx, graph, &mut |[a, b], place| {
        if place.is_none() && !shared.unite(a, b) {
            (cycles, on_cycle) = (cycles + 1, on_cycle.or(Some(a)));
        }
        Ok(())
    })?;
    Ok(Remainder { on_cycle, ..measure(cx, &shared, sizes, cycles)? })
}

/// Counts the components of `shared`, which has had all its edges.
fn measure(
    cx: &Context,
    shared: &SharedRoots,
    sizes: &ExactSizes,
    cycles: u64,
) -> Result<Remainder> {
    let nodes = || (0..shared.0.len() as Node).into_par_iter().with_max_len(1 << 16);
    nodes().fold(|| (0, 0), |run, node| shared.count(run, node)).for_each(|run| shared.add(run));
    let of_root = |root: Node| {
        let size = u64::from(shared.entry(root).unsigned_abs());
        ((size, Reverse(root)), 1, size * (size - 1) / 2)
    };
    let roots = nodes().filter(|&node| (REMOVED + 1..0).contains(&shared.entry(node)));
    let ((size, Reverse(root)), components, connected_pairs) = roots
        .map(of_root)
        .reduce(|| ((0, Reverse(0)), 0, 0), |a, b| (a.0.max(b.0), a.1 + b.1, a.2 + b.2));
    let mut left = Remainder {
        largest_component: size as usize,
        largest_size: size as f64,
        largest_ticks: size,
        components,
        connected_pairs,
        pairs_by_size: connected_pairs as f64,
        cycles,
        in_largest_component: (size > 0).then_some(root),
        on_cycle: None,
    };
    if sizes.ticks().is_some() {
        add_up_sizes(cx, shared, sizes, &mut left)?;
    }
    Ok(left)
}

/// Fills in what `left` says in the units of size. One core adds, so that the pairs never vary.
fn add_up_sizes(
    cx: &Context,
    shared: &SharedRoots,
    sizes: &ExactSizes,
    left: &mut Remainder,
) -> Result<()> {
    let mut totals = Array::<u64>::zeroed(&cx.memory, shared.0.len())?;
    let kept = || (0..shared.0.len() as Node).filter(|&node| shared.entry(node) != REMOVED);
    kept().for_each(|node| totals[shared.root(node) as usize] += sizes.of(node));
    let roots = || kept().filter(|&node| shared.entry(node) < 0);
    let total = |root: Node| totals[root as usize];
    left.in_largest_component = roots().min_by_key(|&root| Reverse(total(root)));
    left.largest_ticks = left.in_largest_component.map_or(0, total);
    left.largest_size = sizes.value(left.largest_ticks);
    left.pairs_by_size = roots().fold(0.0, |pairs, root| pairs + sizes.pairs(total(root)));
    Ok(())
}

/// The lowest node that closes a cycle with the nodes before it. One core seeks it, so that the
/// answer never varies.
pub(crate) fn first_on_cycle(
    cx: &Context,
    graph: &Graph,
    removed: &[Node],
) -> Result<Option<Node>> {
    let mut entries = Array::filled(&cx.memory, graph.nodes(), -1)?;
    let (shared, mut first) = (SharedRoots::new(&mut entries, removed), None);
    graph.scan(cx, |rows| {
        if first.is_none() {
            shared.unite_rows(rows, rows.nodes(), |node| _ = first.get_or_insert(node));
        }
        Ok(())
    })?;
    Ok(first)
}

/// A union-find that all cores share. Each root is the lowest node of its component.
struct SharedRoots<'a>(&'a [AtomicI32]);

impl<'a> SharedRoots<'a> {
    fn new(entries: &'a mut Array<i32>, removed: &[Node]) -> Self {
        let (entries, removed) = (entries.atomic(), removed.par_iter().with_min_len(1 << 14));
        removed.for_each(|&node| entries[node as usize].store(REMOVED, Relaxed));
        Self(entries)
    }

    #[inline]
    fn entry(&self, node: Node) -> i32 {
        self.0[node as usize].load(Relaxed)
    }

    #[inline]
    fn prefetch_parent(&self, node: Node) {
        platform::prefetch(self.0, usize::try_from(self.entry(node)).unwrap_or(node as usize));
    }

    #[inline]
    fn root(&self, mut node: Node) -> Node {
        while let Ok(parent) = Node::try_from(self.entry(node)) {
            if let above @ 0.. = self.entry(parent) {
                self.0[node as usize].store(above, Relaxed);
            }
            node = parent;
        }
        node
    }

    /// Unites each of `nodes` with its lower neighbours, and tells of each edge that closes a cycle.
    fn unite_rows(&self, rows: &Rows, nodes: Range<Node>, mut closes_cycle: impl FnMut(Node)) {
        let mut batch = Vec::with_capacity(BATCH);
        let mut unite_all = |batch: &mut Vec<(Node, Node)>| {
            batch.retain(|&(_, other)| self.entry(other) != REMOVED);
            batch.iter().for_each(|&(_, other)| self.prefetch_parent(other));
            let loops = batch.drain(..).filter(|&(node, other)| !self.unite(node, other));
            loops.for_each(|(node, _)| closes_cycle(node));
        };
        for node in nodes.filter(|&node| self.entry(node) != REMOVED) {
            for &other in rows.neighbours(node).iter().take_while(|&&other| other < node) {
                platform::prefetch(self.0, other as usize);
                batch.push((node, other));
                if batch.len() == BATCH {
                    unite_all(&mut batch);
                }
            }
        }
        unite_all(&mut batch);
    }

    /// Returns false if the two were connected already.
    #[inline]
    fn unite(&self, a: Node, b: Node) -> bool {
        loop {
            let (a, b) = (self.root(a), self.root(b));
            let hang = || {
                self.0[a.max(b) as usize].compare_exchange(-1, a.min(b) as i32, Relaxed, Relaxed)
            };
            if a == b || hang().is_ok() {
                return a != b;
            }
        }
    }

    /// Adds `node` to the `run` of a root and a count, or else ends that run and starts another.
    #[inline]
    fn count(&self, run: (Node, i32), node: Node) -> (Node, i32) {
        if node as usize + BATCH < self.0.len() {
            self.prefetch_parent(node + BATCH as Node);
            let nearer = Node::try_from(self.entry(node + BATCH as Node / 2));
            self.prefetch_parent(nearer.unwrap_or(node));
        }
        match self.root(node) {
            root if root == node => run,
            root if root == run.0 => (root, run.1 + 1),
            root => {
                self.add(run);
                (root, 1)
            }
        }
    }

    #[inline]
    fn add(&self, (root, count): (Node, i32)) {
        if count > 0 {
            self.0[root as usize].fetch_sub(count, Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Sample};

    #[test]
    fn agrees_with_a_plain_search() {
        let cx = testing::context_with_windows(100);
        for seed in 0..200 {
            let sample = Sample::random(seed, 80);
            let removed = sample.random_set(&cx, seed, 0.4);
            let (graph, listed) = (sample.graph(&cx), Vec::from_iter(removed.iter()));
            let found =
                remainder(&cx, &graph, None, &ExactSizes::unit(graph.nodes()), &listed).unwrap();
            assert_eq!(
                found.largest_component,
                sample.largest_component(|node| removed.contains(node))
            );
            assert_eq!(
                found.components,
                sample.component_sizes(|node| removed.contains(node)).len()
            );
            assert_eq!(found.cycles == 0, sample.is_acyclic(|node| removed.contains(node)));
            let closes =
                |&last: &Node| !sample.is_acyclic(|node| node > last || removed.contains(node));
            let first = (0..sample.nodes() as Node).find(closes);
            assert_eq!(first_on_cycle(&cx, &graph, &listed).unwrap(), first);
        }
    }

    /// A node of size k weighs as much as a node with k − 1 leaves.
    #[test]
    fn sizes_add_up_as_leaves_would() {
        let cx = &testing::context_with_windows(100);
        for seed in 0..100 {
            let sample = Sample::random(seed, 40);
            let (nodes, removed) = (sample.nodes() as Node, sample.random_set(cx, seed, 0.4));
            let size = |node: Node| 1 + (node * 7 + seed as Node) % 4;
            let leaves = (0..nodes).flat_map(|a| (1..size(a)).map(move |k| (a, a + k * nodes)));
            let arcs =
                (0..).zip(&sample.adjacency).flat_map(|(a, row)| row.iter().map(move |&b| (a, b)));
            let leafy = Sample::from_edges(4 * sample.nodes(), arcs.chain(leaves));
            let parts = leafy.component_sizes(|it| {
                removed.contains(it % nodes) || it / nodes >= size(it % nodes)
            });
            let given: Vec<f64> = (0..nodes).map(|node| size(node).into()).collect();
            let (sizes, listed) =
                (ExactSizes::new(cx, &given).unwrap(), Vec::from_iter(removed.iter()));
            let found = remainder(cx, &sample.graph(cx), None, &sizes, &listed).unwrap();
            let pairs: usize = parts.iter().map(|size| size * (size - 1) / 2).sum();
            let largest = parts.into_iter().max().unwrap_or(0);
            assert_eq!((found.largest_size, found.pairs_by_size), (largest as f64, pairs as f64));
        }
    }

    #[test]
    fn an_excerpt_gives_the_same_figures_and_is_refused_if_an_edge_is_missing_or_foreign() {
        let cx = &testing::context_with_windows(100);
        for seed in 0..200 {
            let sample = Sample::random(seed, 80);
            let (graph, omitted) = (&sample.graph(cx), sample.random_set(cx, seed + 1000, 0.3));
            let removed = Vec::from_iter(sample.random_set(cx, seed, 0.4).iter());
            let (rows, unit) =
                (graph.pin(cx, 0).unwrap().unwrap(), &ExactSizes::unit(graph.nodes()));
            let digest = Digest::of(&rows, rows.nodes(), |node| omitted.contains(node));
            let with = |edges: &[(Node, Node)]| {
                let edges = Sample::from_edges(sample.nodes(), edges.iter().copied()).graph(cx);
                let excerpt = Excerpt { edges, omitted: omitted.try_clone().unwrap(), digest };
                remainder(cx, graph, Some(&excerpt), unit, &removed).ok()
            };
            let arcs = rows.nodes().flat_map(|a| rows.neighbours(a).iter().map(move |&b| (a, b)));
            let (foreign, own): (Vec<_>, Vec<_>) = arcs
                .filter(|(a, b)| a < b)
                .partition(|&(a, b)| omitted.contains(a) || omitted.contains(b));
            assert_eq!(with(&own), Some(remainder(cx, graph, None, unit, &removed).unwrap()));
            assert!(own.is_empty() || with(&own[1..]).is_none());
            assert!(foreign.is_empty() || with(&[&own, &foreign[..1]].concat()).is_none());
        }
    }
}
