//! Enough of each node's adjacency to peel leaves and walk chains without reading a row.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::node_set::SharedSet;
use super::rows::{BLOCK_NODES, BLOCKS_A_JOB};
use super::{Graph, Node, NodeSet};
use crate::base::error::Result;
use crate::base::parallel::{for_each_job, map_with_buffers};
use crate::storage::{Array, Context, platform};

/// A wave of peeling reads a bit for every node, and its cache misses must outweigh waking the
/// cores. So it needs one leaf for this many nodes, in a graph of this many windows' bytes.
const NODES_FOR_A_LEAF: usize = 2048;
const LEAST_WINDOWS: usize = 2;

/// The nodes in one unit of a wave, and the leaves whose cache misses overlap.
const WAVE_SPAN: usize = 1 << 16;
const WAVE_BATCH: usize = 64;

/// A leaf's `xor` is its neighbour. At degree 2, `xor` turns one neighbour into the other.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Link {
    pub degree: u32,
    /// The XOR of the remaining neighbours.
    pub xor: Node,
}

impl Link {
    #[inline]
    pub fn detach(&mut self, neighbour: Node) {
        self.degree -= 1;
        self.xor ^= neighbour;
    }

    /// The links of the graph without `removed`, whose own are empty.
    pub fn all(cx: &Context, graph: &Graph, removed: &NodeSet) -> Result<Array<Self>> {
        let mut links = Array::<Self>::zeroed(&cx.memory, graph.nodes())?;
        let kept = removed.complement()?;
        graph.scan_widely(cx, Some(&kept), |rows| {
            let nodes = rows.nodes();
            let window = &mut links[nodes.start as usize..nodes.end as usize];
            let blocks = window.chunks_mut(BLOCK_NODES).zip(rows.blocks());
            map_with_buffers(blocks, BLOCKS_A_JOB, |(): &mut (), (links, block)| {
                rows.for_each_kept(&kept, block.clone(), |node, row| {
                    let mut link = Self::default();
                    for &other in row {
                        let present = u32::from(kept.contains(other));
                        link.degree += present;
                        link.xor ^= other * present;
                    }
                    links[(node - block.start) as usize] = link;
                });
            });
            Ok(())
        })?;
        Ok(links)
    }
}

/// Detaches leaves until none is left, calling `visit(leaf, parent)` for each, children first.
/// A peeled leaf ends with degree 0 and its parent in `xor`; a root ends with degree 0 and is
/// never visited as a leaf.
pub(crate) fn peel_leaves(
    cx: &Context,
    links: &mut [Link],
    mut visit: impl FnMut(Node, Node),
) -> Result<()> {
    // Leaves go in batches so that the cache misses on their parents overlap.
    const BATCH: usize = 256;
    let mut batch: Vec<Node> = Vec::with_capacity(BATCH);
    let mut cursor = 0;
    while cursor < links.len() || !batch.is_empty() {
        cx.check_interrupt()?;
        while cursor < links.len() && batch.len() < BATCH {
            if links[cursor].degree == 1 {
                platform::prefetch(links, links[cursor].xor as usize);
                batch.push(cursor as Node);
            }
            cursor += 1;
        }
        batch.retain_mut(|leaf| {
            let Link { degree: 1, xor: parent } = links[*leaf as usize] else { return false };
            links[*leaf as usize].degree = 0;
            links[parent as usize].detach(*leaf);
            visit(*leaf, parent);
            *leaf = parent;
            platform::prefetch(links, links[parent as usize].xor as usize);
            links[parent as usize].degree == 1 && (parent as usize) < cursor
        });
    }
    Ok(())
}

/// Like [`peel_leaves`] on all cores. All the leaves of a wave go at once, so the roots do not depend
/// on the threads, though the order of siblings does. `prefetch` sees each parent a little early.
pub(crate) fn peel_side_by_side(
    cx: &Context,
    links: &mut Array<Link>,
    prefetch: impl Fn(Node) + Sync,
    visit: impl Fn(Node, Node) + Sync,
) -> Result<()> {
    let nodes = links.len();
    if size_of_val(&links[..]) >= LEAST_WINDOWS * cx.window_bytes {
        let mut leaves = NodeSet::from_fn(cx, nodes, |node| links[node as usize].degree == 1)?;
        let mut next = NodeSet::new(cx, nodes)?;
        while leaves.count() > nodes / NODES_FOR_A_LEAF {
            cx.check_interrupt()?;
            let wave = Wave { links: links.atomic_words(), leaves: &leaves, next: next.shared() };
            for_each_job(nodes.div_ceil(WAVE_SPAN), &|job| {
                let start = job * WAVE_SPAN;
                wave.peel(start as Node..nodes.min(start + WAVE_SPAN) as Node, &prefetch, &visit);
            });
            std::mem::swap(&mut leaves, &mut next);
            next.words_mut().fill(0);
        }
    }
    peel_leaves(cx, links, visit)
}

struct Wave<'a> {
    links: &'a [AtomicU64],
    /// The nodes of degree 1 when the wave began, and some that had lost their last edge.
    leaves: &'a NodeSet,
    next: SharedSet<'a>,
}

impl Wave<'_> {
    fn peel(&self, span: Range<Node>, prefetch: impl Fn(Node), visit: impl Fn(Node, Node)) {
        let (mut leaves, mut batch) = (self.leaves.within(span), Vec::with_capacity(WAVE_BATCH));
        loop {
            batch.extend(leaves.by_ref().take(WAVE_BATCH).map(|leaf| (leaf, Link::default())));
            if batch.is_empty() {
                return;
            }
            for &(leaf, _) in &batch {
                platform::prefetch(self.links, leaf as usize);
                prefetch(leaf);
            }
            for (leaf, link) in &mut batch {
                *link = self.link(*leaf);
                platform::prefetch(self.links, link.xor as usize);
                self.leaves.prefetch(&[link.xor]);
                self.next.prefetch(link.xor);
                prefetch(link.xor);
            }
            for (leaf, link) in batch.drain(..) {
                // Two leaves that face each other wait for the end, where one becomes the root.
                if link.degree == 1 && !self.leaves.contains(link.xor) {
                    self.detach(leaf, link.xor);
                    visit(leaf, link.xor);
                }
            }
        }
    }

    #[inline]
    fn link(&self, node: Node) -> Link {
        bytemuck::cast(self.links[node as usize].load(Relaxed))
    }

    #[inline]
    fn detach(&self, leaf: Node, parent: Node) {
        self.links[leaf as usize].store(bytemuck::cast(Link { degree: 0, xor: parent }), Relaxed);
        let mut link = Link::default();
        let _ = self.links[parent as usize].fetch_update(Relaxed, Relaxed, |word| {
            link = bytemuck::cast(word);
            link.detach(leaf);
            Some(bytemuck::cast(link))
        });
        if link.degree == 1 {
            self.next.insert(parent);
        }
    }
}
