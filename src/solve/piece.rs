//! A few nodes of a graph, its *members*, as a problem that fits in memory.
//!
//! Every other node is either absent or kept for good. Each component of the kept ones is contracted
//! to one protected node with a size, a *block*.

use crate::base::error::Result;
use crate::graph::{Components, Graph, Node, NodeSet};
use crate::problem::Costs;
use crate::solve::weighted::WeightedGraph;
use crate::storage::{Array, Context};

/// The slot of a block that no row has met.
const UNSEEN: u32 = u32::MAX;
/// Set on the slot of a block that is not folded, and then on one that has its index.
const SHARED: u32 = 1 << 31;
const NUMBERED: u32 = 1 << 30;

pub(crate) struct Piece {
    /// The members come first, and then the blocks.
    pub graph: WeightedGraph,
    /// Each member as a node of the input.
    pub originals: Array<Node>,
    /// The members, in the order in which they were given.
    pub order: Array<Node>,
}

/// A graph that pieces are cut from.
pub(crate) trait Source {
    /// `nodes` ascends, and the rows of `members` may be read along with theirs.
    fn for_each_row(
        &self,
        nodes: &[Node],
        members: &NodeSet,
        visit: impl FnMut(Node, &[Node]),
    ) -> Result<()>;
    fn cost(&self, node: Node) -> f32;
    fn original(&self, node: Node) -> Node;
}

impl Source for Piece {
    fn for_each_row(
        &self,
        nodes: &[Node],
        _members: &NodeSet,
        mut visit: impl FnMut(Node, &[Node]),
    ) -> Result<()> {
        nodes.iter().for_each(|&node| visit(node, self.graph.neighbours(node)));
        Ok(())
    }

    fn cost(&self, node: Node) -> f32 {
        self.graph.costs.of(node)
    }

    fn original(&self, node: Node) -> Node {
        self.originals[node as usize]
    }
}

/// The whole graph. One piece must take all the members.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub cx: &'a Context,
    pub graph: &'a Graph,
    pub costs: &'a Costs,
}

impl Source for Input<'_> {
    fn for_each_row(
        &self,
        _nodes: &[Node],
        members: &NodeSet,
        visit: impl FnMut(Node, &[Node]),
    ) -> Result<()> {
        self.graph.for_each_row(self.cx, members, visit)
    }

    fn cost(&self, node: Node) -> f32 {
        self.costs.of(node)
    }

    fn original(&self, node: Node) -> Node {
        node
    }
}

/// Cuts pieces that share no block and no edge from one state of a graph.
pub(crate) struct Cutter<'a, S> {
    cx: &'a Context,
    source: &'a S,
    /// The blocks, among single nodes.
    components: &'a mut Components,
    /// The nodes of all the pieces.
    members: &'a NodeSet,
    /// Those and the absent nodes.
    absent: &'a NodeSet,
    /// A member's index in its piece. For the root of a block, its only neighbour so far.
    slots: Array<u32>,
    /// A block with one neighbour and no more nodes than this becomes part of that neighbour's size.
    pub most_folded: u32,
}

impl<'a, S: Source> Cutter<'a, S> {
    pub fn new(
        cx: &'a Context,
        source: &'a S,
        components: &'a mut Components,
        members: &'a NodeSet,
        absent: &'a NodeSet,
    ) -> Result<Self> {
        let slots = Array::filled(&cx.memory, 64 * members.words().len(), UNSEEN)?;
        Ok(Self { cx, source, components, members, absent, slots, most_folded: u32::MAX })
    }

    /// The piece of the members in `order`, unless the work of a pass over it is above `most`.
    pub fn cut(
        &mut self,
        order: impl ExactSizeIterator<Item = Node> + Clone,
        most: u64,
    ) -> Result<Option<Piece>> {
        let (memory, count) = (&self.cx.memory, order.len());
        let mut nodes = Array::<Node>::zeroed(memory, count)?;
        nodes.iter_mut().zip(order.clone()).for_each(|(place, node)| *place = node);
        nodes.sort_unstable();
        (0..).zip(nodes.iter()).for_each(|(index, &node)| self.slots[node as usize] = index);
        let (blocks, arcs) = self.count(&nodes)?;
        if (4 * (count + blocks) + arcs) as u64 > most {
            return Ok(None);
        }
        let mut costs = Array::filled(memory, count + blocks, Costs::PROTECTED)?;
        costs.iter_mut().zip(nodes.iter()).for_each(|(cost, &node)| *cost = self.source.cost(node));
        let mut graph = WeightedGraph {
            sizes: Array::zeroed(memory, count + blocks)?,
            costs: Costs::new(costs),
            offsets: Array::zeroed(memory, count + blocks + 1)?,
            neighbours: Array::zeroed(memory, arcs)?,
        };
        self.fill(&nodes, &mut graph)?;
        let mut indices = Array::zeroed(memory, count)?;
        indices.iter_mut().zip(order).for_each(|(index, node)| *index = self.slots[node as usize]);
        nodes.iter_mut().for_each(|node| *node = self.source.original(*node));
        Ok(Some(Piece { graph, originals: nodes, order: indices }))
    }

    /// The blocks that are not folded, and the arcs.
    fn count(&mut self, nodes: &[Node]) -> Result<(usize, usize)> {
        let (mut blocks, mut arcs) = (0, 0);
        self.source.for_each_row(nodes, self.members, |node, row| {
            let index = self.slots[node as usize];
            for &other in row {
                if self.absent.contains(other) {
                    arcs += usize::from(self.members.contains(other));
                    continue;
                }
                let root = self.components.find(other);
                let slot = &mut self.slots[root as usize];
                if *slot == UNSEEN && self.components.size(root) <= self.most_folded {
                    *slot = index;
                } else if *slot == UNSEEN {
                    (*slot, blocks, arcs) = (SHARED | index, blocks + 1, arcs + 2);
                } else if *slot & !SHARED != index {
                    blocks += usize::from(*slot & SHARED == 0);
                    arcs += if *slot & SHARED == 0 { 4 } else { 2 };
                    *slot = SHARED | index;
                }
            }
        })?;
        Ok((blocks, arcs))
    }

    fn fill(&mut self, nodes: &[Node], graph: &mut WeightedGraph) -> Result<()> {
        let count = nodes.len();
        let WeightedGraph { sizes, offsets, neighbours, .. } = graph;
        // For each block, one more than the last node that listed it.
        let mut listed = Array::<u32>::zeroed(&self.cx.memory, sizes.len() - count)?;
        let (mut end, mut next_block) = (0, count as u32);
        self.source.for_each_row(nodes, self.members, |node, row| {
            let index = self.slots[node as usize] as usize;
            sizes[index] = self.components.size(node);
            for &other in row {
                if self.absent.contains(other) {
                    if self.members.contains(other) {
                        (neighbours[end], end) = (self.slots[other as usize], end + 1);
                    }
                    continue;
                }
                let root = self.components.find(other);
                let slot = &mut self.slots[root as usize];
                if *slot == UNSEEN {
                    continue;
                } else if *slot & SHARED == 0 {
                    sizes[index] += self.components.size(root);
                    *slot = UNSEEN;
                    continue;
                } else if *slot & NUMBERED == 0 {
                    sizes[next_block as usize] = self.components.size(root);
                    (*slot, next_block) = (SHARED | NUMBERED | next_block, next_block + 1);
                }
                let block = *slot & !(SHARED | NUMBERED);
                let last = &mut listed[block as usize - count];
                if std::mem::replace(last, index as u32 + 1) != index as u32 + 1 {
                    (neighbours[end], end) = (block, end + 1);
                    offsets[block as usize + 1] += 1;
                }
            }
            offsets[index + 1] = end as u32;
        })?;
        (count..sizes.len()).for_each(|block| offsets[block + 1] += offsets[block]);
        listed.copy_from_slice(&offsets[count..sizes.len()]);
        for index in 0..count {
            for arc in offsets[index] as usize..offsets[index + 1] as usize {
                if let Some(block) = (neighbours[arc] as usize).checked_sub(count) {
                    neighbours[listed[block] as usize] = index as Node;
                    listed[block] += 1;
                }
            }
        }
        Ok(())
    }
}

impl Piece {
    /// The number of members.
    pub fn len(&self) -> usize {
        self.originals.len()
    }

    /// The set of the members.
    pub fn movable(&self, cx: &Context) -> Result<NodeSet> {
        NodeSet::of(cx, self.graph.nodes(), &self.order)
    }

    /// Puts the `absent` node `node` back, and returns the root of its component.
    #[inline]
    pub fn restore(&self, node: Node, components: &mut Components, absent: &mut NodeSet) -> Node {
        absent.remove(node);
        let present = self.graph.neighbours(node).iter().filter(|&&other| !absent.contains(other));
        present.fold(node, |root, &other| components.join(root, other))
    }
}
