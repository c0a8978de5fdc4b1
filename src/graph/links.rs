//! Enough of each node's adjacency to peel leaves and walk chains without reading a row.

use rayon::prelude::*;

use super::rows::BLOCK_NODES;
use super::{Graph, Node, NodeSet};
use crate::base::error::Result;
use crate::storage::{Array, Context, platform};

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
        graph.scan_only(cx, &kept, |rows| {
            let nodes = rows.nodes();
            let window = &mut links[nodes.start as usize..nodes.end as usize];
            window.par_chunks_mut(BLOCK_NODES).zip(rows.blocks()).for_each(|(links, block)| {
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
