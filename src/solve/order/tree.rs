//! An order as a tree, in which a node lies above the other nodes of the component that it makes.
//!
//! If the nodes return by the size of that component, each removal hits a largest component. The
//! area under the curve is then the sum of those sizes, and separate components are separate problems.

use super::entry::entry;
use super::piece::Piece;
use crate::base::error::Result;
use crate::base::random::mix;
use crate::graph::{Node, Rewind};
use crate::storage::{Array, Context};

pub(super) const NONE: Node = Node::MAX;

pub(super) struct Tree {
    /// An order of return that gives this tree.
    pub order: Array<Node>,
    /// The size of the component that each node makes.
    pub sizes: Array<u32>,
    /// The next node that joins that component.
    pub parents: Array<Node>,
    /// A hash of that component's nodes.
    keys: Array<u64>,
}

impl Tree {
    pub fn grow(cx: &Context, piece: &Piece, order: Array<Node>) -> Result<Self> {
        let (memory, graph) = (&cx.memory, &piece.graph);
        let mut sizes = Array::zeroed(memory, piece.len())?;
        let mut parents = Array::filled(memory, piece.len(), NONE)?;
        let mut keys = Array::<u64>::zeroed(memory, piece.len())?;
        let mut tops = Array::filled(memory, graph.nodes(), NONE)?;
        let Rewind { mut components, removed: mut absent } = piece.rewind(cx)?;
        for (index, &node) in order.iter().enumerate() {
            graph.graph.own_rows().prefetch(&order[index..]);
            let (mut root, mut key) = (node, mix(u64::from(node) + 1));
            for &other in graph.neighbours(node).iter().filter(|&&other| !absent.contains(other)) {
                let other = components.find(other);
                if other != root {
                    if let Some(parent) = parents.get_mut(tops[other as usize] as usize) {
                        *parent = node;
                        key = key.wrapping_add(keys[tops[other as usize] as usize]);
                    }
                    root = components.join(root, other);
                }
            }
            absent.remove(node);
            (tops[root as usize], keys[node as usize]) = (node, key);
            sizes[node as usize] = components.size(root);
        }
        Ok(Self { order, sizes, parents, keys })
    }

    /// Puts the order into that of the sizes.
    pub fn sort(&mut self, cx: &Context) -> Result<()> {
        let entries = self.order.iter().map(|&node| entry(self.sizes[node as usize], node));
        let mut ranked = Array::collect(&cx.memory, self.order.len(), entries)?;
        ranked.sort_unstable();
        self.order.iter_mut().zip(ranked.iter()).for_each(|(node, &rank)| *node = rank as Node);
        Ok(())
    }

    /// Takes from `other` whatever it does no worse. The components that both trees have cut them
    /// into *cells* with the same nodes, and each cell can come from either tree.
    pub fn fuse(&mut self, cx: &Context, piece: &Piece, other: &Self) -> Result<()> {
        let (memory, count) = (&cx.memory, piece.len());
        let mask = (2 * count).next_power_of_two() - 1;
        let mut table = Array::filled(memory, mask + 1, NONE)?;
        let slot_of = |table: &[Node], key: u64| {
            let mut slots = (key as usize & mask..).map(|slot| slot & mask);
            slots.find(|&slot| other.keys.get(table[slot] as usize).is_none_or(|&it| it == key))
        };
        for node in 0..count {
            slot_of(&table, other.keys[node]).into_iter().for_each(|at| table[at] = node as Node);
        }
        let mut cells = Array::<Node>::zeroed(memory, count)?;
        let mut gains = Array::<f64>::zeroed(memory, count)?;
        for node in self.order.iter().rev().map(|&node| node as usize) {
            let is_shared = slot_of(&table, self.keys[node]).is_some_and(|at| table[at] != NONE);
            let above = cells.get(self.parents[node] as usize).filter(|_| !is_shared);
            cells[node] = above.copied().unwrap_or(node as Node);
            let fall = f64::from(self.sizes[node]) - f64::from(other.sizes[node]);
            gains[cells[node] as usize] += f64::from(piece.graph.costs.of(node as Node)) * fall;
        }
        let mut is_changed = false;
        for node in (0..count).filter(|&node| gains[cells[node] as usize] >= 0.0) {
            is_changed |= self.sizes[node] != other.sizes[node];
            self.sizes[node] = other.sizes[node];
        }
        drop((table, cells, gains));
        if is_changed {
            self.sort(cx)?;
            *self = Self::grow(cx, piece, self.order.try_clone()?)?;
        }
        Ok(())
    }
}
