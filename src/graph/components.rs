//! Connected components as a union-find, in four bytes a node.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Graph, Node, NodeSet, Ranks};
use crate::base::adder::Adder;
use crate::base::error::Result;
use crate::base::parallel::{for_each_job, for_each_piece};
use crate::storage::{Array, Context, platform};

/// Set on a root, whose other bits hold its size. Any other entry is a parent.
const ROOT: u32 = 1 << 31;

/// The nodes in one unit of parallel work, and those that all cores flatten before any goes on.
const FLATTENED_AT_ONCE: usize = 1 << 14;
const SLAB_NODES: usize = 1 << 21;

/// Components that can be joined, whatever their sizes count.
pub(crate) trait UnionFind {
    type Size;

    fn find(&mut self, node: Node) -> Node;
    fn size(&self, root: Node) -> Self::Size;
    fn join(&mut self, a: Node, b: Node) -> Node;
    fn prefetch(&self, node: Node);
}

impl UnionFind for Components {
    type Size = u32;

    #[inline]
    fn find(&mut self, node: Node) -> Node {
        self.find(node)
    }

    #[inline]
    fn size(&self, root: Node) -> u32 {
        self.size(root)
    }

    #[inline]
    fn join(&mut self, a: Node, b: Node) -> Node {
        self.join(a, b)
    }

    #[inline]
    fn prefetch(&self, node: Node) {
        self.prefetch(node)
    }
}

pub(crate) struct Components {
    entries: Array<u32>,
}

impl Components {
    /// Every node on its own, with one of these `sizes`, or else 1. They must total under 2³¹.
    pub fn singletons(cx: &Context, nodes: usize, sizes: Option<&[u32]>) -> Result<Self> {
        let entries = match sizes {
            None => Array::filled(&cx.memory, nodes, ROOT | 1)?,
            Some(sizes) => Array::from_fn(&cx.memory, nodes, |node| ROOT | sizes[node])?,
        };
        Ok(Self { entries })
    }

    /// The components left without `removed`, each rooted at its lowest node, in one parallel
    /// pass. A removed node is a component of its own.
    pub fn without(cx: &Context, graph: &Graph, removed: &NodeSet) -> Result<Self> {
        Self::with_edges(cx, graph, None, removed).map(|(components, _)| components)
    }

    /// The same for nodes of these `sizes`, and the number of edges in the components.
    pub fn with_edges(
        cx: &Context,
        graph: &Graph,
        sizes: Option<&[u32]>,
        removed: &NodeSet,
    ) -> Result<(Self, u64)> {
        let mut components = Self::singletons(cx, graph.nodes(), sizes)?;
        let (kept, total) = (removed.complement()?, AtomicU64::new(0));
        let entries = components.entries.atomic();
        graph.par_scan(cx, Some(&kept), |edges: &mut Vec<_>, rows, block| {
            let mut count = 0;
            rows.for_each_kept(&kept, block, |node, row| {
                for &other in row.iter().take_while(|&&other| other < node) {
                    if kept.contains(other) {
                        platform::prefetch(entries, other as usize);
                        edges.push((node, other));
                        count += 1;
                        if edges.len() == 64 {
                            join_all(entries, edges);
                        }
                    }
                }
            });
            join_all(entries, edges);
            total.fetch_add(count, Relaxed);
        })?;
        // Parents are lower than their children, so most are flat once the earlier slabs are.
        for slab in (0..entries.len()).step_by(SLAB_NODES) {
            let end = entries.len().min(slab + SLAB_NODES);
            for_each_job((end - slab).div_ceil(FLATTENED_AT_ONCE), &|job| {
                let start = slab + job * FLATTENED_AT_ONCE;
                let nodes = start..end.min(start + FLATTENED_AT_ONCE);
                match sizes {
                    None => flatten(entries, nodes, |_| 1),
                    Some(sizes) => flatten(entries, nodes, |node| sizes[node as usize]),
                }
            });
        }
        Ok((components, total.into_inner()))
    }

    /// For components [`without`](Self::without) `removed`: the number of each kept node's component,
    /// by the order of their lowest nodes, and their count. `sizes` gets their sizes, and a removed
    /// node gets [`u32::MAX`].
    pub fn into_numbers(
        mut self,
        cx: &Context,
        removed: &NodeSet,
        sizes: &mut [u32],
    ) -> Result<(Array<u32>, usize)> {
        let is_kept_root =
            |node| self.entries[node as usize] & ROOT != 0 && !removed.contains(node);
        let roots = NodeSet::from_fn(cx, self.entries.len(), is_kept_root)?;
        sizes.iter_mut().zip(roots.iter()).for_each(|(size, root)| *size = self.size(root));
        let numbers = Ranks::of_set(&cx.memory, &roots)?;
        for_each_piece(&mut self.entries, FLATTENED_AT_ONCE, &|first, entries| {
            for index in 0..entries.len() {
                numbers.prefetch(entries.get(index + 32).map_or(0, |entry| entry & !ROOT));
                let node = (first + index) as Node;
                let root = if entries[index] & ROOT == 0 { entries[index] } else { node };
                let (number, is_kept) = numbers.of(root);
                entries[index] = if is_kept { number } else { u32::MAX };
            }
        });
        Ok((self.entries, roots.count()))
    }

    /// The number of each node's component, from 0, and their count.
    pub fn into_ranks(mut self, cx: &Context) -> Result<(Array<u32>, usize)> {
        for node in 0..self.entries.len() as Node {
            let root = self.find(node);
            if root != node {
                self.entries[node as usize] = root;
            }
        }
        let none = NodeSet::new(cx, self.entries.len())?;
        self.into_numbers(cx, &none, &mut [])
    }

    /// Those of `nodes` that are in the component of `root`.
    pub fn members(&self, root: Node, nodes: &NodeSet) -> Result<NodeSet> {
        nodes.filter(|node| {
            if let Some(&upcoming) = self.entries.get(node as usize + 48) {
                prefetch_parent(&self.entries, node + 48, upcoming);
            }
            self.root(node) == root
        })
    }

    /// The size of the largest component outside `removed`, and the number of them all.
    pub fn census(&self, removed: &NodeSet) -> (u32, usize) {
        let entries = self.entries.par_iter().enumerate().with_min_len(1 << 16);
        let of_node = |(node, &entry): (usize, &u32)| {
            let is_root = (entry & ROOT != 0) & !removed.contains(node as Node);
            (if is_root { entry & !ROOT } else { 0 }, usize::from(is_root))
        };
        entries.map(of_node).reduce(|| (0, 0), |a, b| (a.0.max(b.0), a.1 + b.1))
    }

    /// Turns each size into the total `footprint` of the members' degrees, or `most` if that is less.
    pub fn measure(
        &mut self,
        cx: &Context,
        graph: &Graph,
        footprint: fn(usize) -> u64,
        most: u32,
    ) -> Result<()> {
        for_each_piece(&mut self.entries, 1 << 16, &|_, entries| {
            entries.iter_mut().filter(|entry| **entry & ROOT != 0).for_each(|root| *root = ROOT);
        });
        let entries = self.entries.atomic();
        graph.par_scan_degrees(cx, |rows, block| {
            let mut totals = Adder::new(entries, ROOT | most);
            for node in block {
                let mut root = node;
                while let parent @ ..ROOT = entries[root as usize].load(Relaxed) {
                    root = parent;
                }
                totals.add(root, footprint(rows.degree(node)));
            }
        })
    }

    /// The root of `node`, for readers that share the structure.
    #[inline]
    pub fn root(&self, mut node: Node) -> Node {
        while self.entries[node as usize] & ROOT == 0 {
            node = self.entries[node as usize];
        }
        node
    }

    /// The root of `node`, halving the path to it.
    #[inline]
    pub fn find(&mut self, mut node: Node) -> Node {
        loop {
            let parent = self.entries[node as usize];
            if parent & ROOT != 0 {
                return node;
            }
            let above = self.entries[parent as usize];
            if above & ROOT != 0 {
                return parent;
            }
            self.entries[node as usize] = above;
            node = above;
        }
    }

    /// The size of the component of `root`.
    #[inline]
    pub fn size(&self, root: Node) -> u32 {
        self.entries[root as usize] & !ROOT
    }

    /// Joins the components of two nodes and returns the root of the whole.
    #[inline]
    pub fn join(&mut self, a: Node, b: Node) -> Node {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return a;
        }
        let (large, small) = if self.size(a) >= self.size(b) { (a, b) } else { (b, a) };
        self.entries[large as usize] += self.size(small);
        self.entries[small as usize] = large;
        large
    }

    /// The root and size of each component outside `removed`.
    pub fn roots<'a>(&'a self, removed: &'a NodeSet) -> impl Iterator<Item = (Node, u32)> + 'a {
        let is_kept_root =
            |&node: &Node| self.entries[node as usize] & ROOT != 0 && !removed.contains(node);
        (0..self.entries.len() as Node).filter(is_kept_root).map(|root| (root, self.size(root)))
    }

    #[inline]
    pub fn prefetch(&self, node: Node) {
        platform::prefetch(&self.entries, node as usize);
    }

    /// Starts loading the entries of `nodes`, and then those of their parents.
    #[inline]
    pub fn prefetch_with_parents(&self, nodes: impl Iterator<Item = Node> + Clone) {
        let entries = &*self.entries;
        nodes.clone().for_each(|node| self.prefetch(node));
        nodes.for_each(|node| prefetch_parent(entries, node, entries[node as usize]));
    }

    /// Starts loading what finding the kept neighbours in `rows` will read, but for long rows.
    #[inline]
    pub fn prefetch_rows(&self, rows: &[(Node, &[Node])], removed: &NodeSet) {
        rows.iter().for_each(|(_, row)| removed.prefetch(row));
        self.prefetch_with_parents(rows.iter().flat_map(|(_, row)| row.iter().take(32).copied()));
    }
}

/// Starts loading the parent that the `entry` of `node` names. A root stands for itself.
#[inline(always)]
fn prefetch_parent<T>(entries: &[T], node: Node, entry: u32) {
    platform::prefetch(entries, if entry & ROOT == 0 { entry } else { node } as usize);
}

/// Hangs each of `nodes` from its root, and adds its `size` there.
fn flatten(entries: &[AtomicU32], nodes: Range<usize>, size: impl Fn(Node) -> u32) {
    let mut sizes = Adder::new(entries, u32::MAX);
    let above = |node: Node| {
        let entry = entries[node as usize].load(Relaxed);
        if entry & ROOT == 0 { entry } else { node }
    };
    for node in nodes.start as Node..nodes.end as Node {
        if node as usize + 64 < entries.len() {
            platform::prefetch(entries, above(node + 64) as usize);
            platform::prefetch(entries, above(above(node + 32)) as usize);
        }
        let (mut below, mut root) = (node, above(node));
        if root == node {
            continue;
        }
        while root != below {
            (below, root) = (root, above(root));
        }
        entries[node as usize].store(root, Relaxed);
        sizes.add(root, size(node).into());
    }
}

/// Joining in batches lets the cache misses overlap.
fn join_all(entries: &[AtomicU32], edges: &mut Vec<(Node, Node)>) {
    for &(_, other) in edges.iter() {
        prefetch_parent(entries, other, entries[other as usize].load(Relaxed));
    }
    // Most of a row leads to one component, whose nodes then hang from the same one.
    let (mut last, mut top) = (Node::MAX, 0);
    for (node, other) in edges.drain(..) {
        if node != last {
            (last, top) = (node, node);
        }
        let parent = entries[other as usize].load(Relaxed);
        if parent != top && other != top {
            top = join_shared(entries, top, if parent & ROOT == 0 { parent } else { other });
            if parent & ROOT == 0 && top < parent {
                entries[other as usize].store(top, Relaxed);
            }
        }
    }
}

/// Hangs the higher root under the lower, so the roots do not depend on the order of the joins.
/// Returns a node of the whole that is no higher than either.
#[inline]
fn join_shared(entries: &[AtomicU32], mut a: Node, mut b: Node) -> Node {
    while a != b {
        let (low, high) = (a.min(b), a.max(b));
        let parent = entries[high as usize].load(Relaxed);
        if parent & ROOT != 0 {
            if entries[high as usize].compare_exchange(parent, low, Relaxed, Relaxed).is_ok() {
                return low;
            }
            continue;
        }
        let above = entries[parent as usize].load(Relaxed);
        if above & ROOT == 0 {
            entries[high as usize].store(above, Relaxed);
        }
        (a, b) = (low, above.min(parent));
    }
    a
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Sample};

    #[test]
    fn sizes_equal_those_of_a_plain_search() {
        let cx = testing::context_with_windows(256);
        for seed in 0..100 {
            let sample = Sample::random(seed, 200);
            let removed = sample.random_set(&cx, seed, 0.3);
            let components = Components::without(&cx, &sample.graph(&cx), &removed).unwrap();
            let sizes: Vec<_> = components.roots(&removed).map(|(_, size)| size as usize).collect();
            assert_eq!(sizes, sample.component_sizes(|node| removed.contains(node)));
        }
    }
}
