//! Connected components as a union-find, in four bytes a node.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Graph, Node, NodeSet};
use crate::base::error::Result;
use crate::storage::{Array, Context, platform};

/// Set on a root, whose other bits hold its size. Any other entry is a parent.
const ROOT: u32 = 1 << 31;

pub(crate) struct Components {
    entries: Array<u32>,
}

impl Components {
    /// Every node on its own.
    pub fn singletons(cx: &Context, nodes: usize) -> Result<Self> {
        Ok(Self { entries: Array::filled(&cx.memory, nodes, ROOT | 1)? })
    }

    /// Every node on its own, with one of these `sizes`.
    pub fn of_sizes(sizes: &Array<u32>) -> Result<Self> {
        let mut entries = sizes.try_clone()?;
        entries.iter_mut().for_each(|entry| *entry |= ROOT);
        Ok(Self { entries })
    }

    /// The components left without `removed`, each rooted at its lowest node, in one parallel
    /// pass. A removed node is a component of its own.
    pub fn without(cx: &Context, graph: &Graph, removed: &NodeSet) -> Result<Self> {
        let mut components = Self::singletons(cx, graph.nodes())?;
        let kept = removed.complement()?;
        let entries = components.entries.atomic();
        graph.scan_only(cx, &kept, |rows| {
            rows.blocks().for_each_init(Vec::new, |edges, block| {
                rows.for_each_kept(&kept, block, |node, row| {
                    for &other in row.iter().take_while(|&&other| other < node) {
                        if kept.contains(other) {
                            platform::prefetch(entries, other as usize);
                            edges.push((node, other));
                            if edges.len() == 64 {
                                join_all(entries, edges);
                            }
                        }
                    }
                });
                join_all(entries, edges);
            });
            Ok(())
        })?;
        // Parents are lower than their children, so one ascending pass flattens and counts.
        let entries = &mut *components.entries;
        for node in 0..entries.len() {
            if let Some(&upcoming) = entries.get(node + 32) {
                prefetch_parent(entries, node as Node + 32, upcoming);
            }
            let parent = entries[node];
            if parent & ROOT == 0 {
                let above = entries[parent as usize];
                let root = if above & ROOT == 0 { above } else { parent };
                entries[node] = root;
                entries[root as usize] += 1;
            }
        }
        Ok(components)
    }

    /// Turns each size into the total `weight` of the members' degrees, or `most` if that is less.
    pub fn weigh(
        &mut self,
        cx: &Context,
        graph: &Graph,
        weight: fn(usize) -> u64,
        most: u32,
    ) -> Result<()> {
        self.entries.iter_mut().filter(|entry| **entry & ROOT != 0).for_each(|root| *root = ROOT);
        let mut node = 0;
        graph.scan_degrees(cx, |degree| {
            let root = self.root(node);
            let total = (u64::from(self.size(root)) + weight(degree)).min(most.into());
            self.entries[root as usize] = ROOT | total as u32;
            node += 1;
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

/// Joining in batches lets the cache misses overlap.
fn join_all(entries: &[AtomicU32], edges: &mut Vec<(Node, Node)>) {
    for &(_, other) in edges.iter() {
        prefetch_parent(entries, other, entries[other as usize].load(Relaxed));
    }
    edges.drain(..).for_each(|(a, b)| join_shared(entries, a, b));
}

/// Hangs the higher root under the lower, so the roots do not depend on the order of the joins.
fn join_shared(entries: &[AtomicU32], mut a: Node, mut b: Node) {
    while a != b {
        let (low, high) = (a.min(b), a.max(b));
        let parent = entries[high as usize].load(Relaxed);
        if parent & ROOT != 0 {
            if entries[high as usize].compare_exchange(parent, low, Relaxed, Relaxed).is_ok() {
                return;
            }
            continue;
        }
        let above = entries[parent as usize].load(Relaxed);
        if above & ROOT == 0 {
            entries[high as usize].store(above, Relaxed);
        }
        (a, b) = (low, above.min(parent));
    }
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
