//! A problem restricted to some of its nodes, the *members*, and small enough for memory.
//!
//! Every other node is either absent or kept for good. Each component of the kept ones is contracted
//! to one protected node with a size, a *block*.

use super::{Costs, Problem, Sizes};
use crate::base::error::Result;
use crate::graph::{Components, Graph, Node, NodeSet};
use crate::storage::{Array, Context};

/// The slot of a block that no row has met.
const UNSEEN: u32 = u32::MAX;
/// Set on the slot of a block that is not folded, and then on one that has its index.
const SHARED: u32 = 1 << 31;
const NUMBERED: u32 = 1 << 30;

/// The members come first, and then the blocks.
pub(crate) struct Restriction {
    /// It is in memory.
    pub graph: Graph,
    pub costs: Costs,
    pub sizes: Sizes,
    /// Each member as a node of the problem that it came from.
    pub originals: Array<Node>,
}

impl Restriction {
    pub fn problem<'a>(&'a self, cx: &'a Context, bound: u32) -> Problem<'a> {
        Problem { cx, graph: &self.graph, costs: &self.costs, sizes: &self.sizes, bound }
    }

    pub fn nodes(&self) -> usize {
        self.graph.nodes()
    }

    #[inline(always)]
    pub fn neighbours(&self, node: Node) -> &[Node] {
        self.graph.own_rows().neighbours(node)
    }

    /// The components left without `removed`, for a caller that has no core to spare.
    pub fn components(&self, cx: &Context, removed: &NodeSet) -> Result<Components> {
        let mut components = Components::singletons(cx, self.nodes(), self.sizes.values())?;
        for node in (0..self.nodes() as Node).filter(|&node| !removed.contains(node)) {
            let lower = self.neighbours(node).iter().take_while(|&&other| other < node);
            let kept = lower.filter(|&&other| !removed.contains(other));
            kept.fold(node, |root, &other| components.join(root, other));
        }
        Ok(components)
    }

    /// The members that are in `set`, which is a set of the original problem.
    pub fn lower(&self, cx: &Context, set: &NodeSet) -> Result<NodeSet> {
        let mut members = NodeSet::new(cx, self.nodes())?;
        (0..)
            .zip(self.originals.iter())
            .for_each(|(at, &node)| members.assign(at, set.contains(node)));
        Ok(members)
    }

    /// Makes `set`, of the original problem, hold just these of the members.
    pub fn lift(&self, members: &NodeSet, set: &mut NodeSet) {
        (0..)
            .zip(self.originals.iter())
            .for_each(|(at, &node)| set.assign(node, members.contains(at)));
    }
}

/// Cuts restrictions that share no block and no edge from one state of a problem.
pub(crate) struct Restrictor<'a> {
    problem: Problem<'a>,
    /// The blocks, among single nodes.
    components: &'a mut Components,
    /// The members of all the restrictions. One must take them all unless the graph is pinned.
    members: &'a NodeSet,
    /// Those and the absent nodes.
    absent: &'a NodeSet,
    /// A member's index in its restriction. For the root of a block, its only neighbour so far.
    slots: Array<u32>,
    /// A block with one neighbour and no larger size than this becomes part of that neighbour's size.
    pub most_folded: u32,
}

impl<'a> Problem<'a> {
    /// `components` are those left without `absent`, which includes the `members`.
    pub fn restrictor(
        &self,
        components: &'a mut Components,
        members: &'a NodeSet,
        absent: &'a NodeSet,
    ) -> Result<Restrictor<'a>> {
        let slots = Array::filled(&self.cx.memory, self.graph.nodes(), UNSEEN)?;
        Ok(Restrictor { problem: *self, components, members, absent, slots, most_folded: u32::MAX })
    }
}

impl Restrictor<'_> {
    /// The restriction to `nodes`, unless the work of a pass over it is above `most`. They are numbered
    /// as they come, and must ascend unless the graph is pinned.
    pub fn restrict(&mut self, nodes: Array<Node>, most: u64) -> Result<Option<Restriction>> {
        let (Problem { cx, costs, sizes, .. }, count) = (self.problem, nodes.len());
        (0..).zip(nodes.iter()).for_each(|(index, &node)| self.slots[node as usize] = index);
        let (blocks, arcs) = self.count(&nodes)?;
        if (4 * (count + blocks) + arcs) as u64 > most {
            return Ok(None);
        }
        let cost = |index: usize| nodes.get(index).map_or(Costs::PROTECTED, |&node| costs.of(node));
        let costs = match blocks {
            0 => costs.of_each(cx, nodes.iter().copied(), count)?,
            _ => Costs::new(Array::from_fn(&cx.memory, count + blocks, cost)?),
        };
        let mut values = Array::zeroed(&cx.memory, count + blocks)?;
        let mut offsets = Array::zeroed(&cx.memory, count + blocks + 1)?;
        let mut neighbours = Array::zeroed(&cx.memory, arcs)?;
        self.fill(&nodes, &mut values, &mut offsets, &mut neighbours)?;
        let graph = Graph::in_memory(cx, offsets, neighbours)?;
        Ok(Some(Restriction {
            graph,
            costs,
            sizes: Sizes::new(values, sizes.scale),
            originals: nodes,
        }))
    }

    /// The index that the member `node` has in its restriction.
    pub fn index_of(&self, node: Node) -> Node {
        self.slots[node as usize]
    }

    /// The blocks that are not folded, and the arcs.
    fn count(&mut self, nodes: &[Node]) -> Result<(usize, usize)> {
        let (mut blocks, mut arcs) = (0, 0);
        for_each_row(self.problem, nodes, self.members, |node, row| {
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

    fn fill(
        &mut self,
        nodes: &[Node],
        sizes: &mut [u32],
        offsets: &mut [u64],
        neighbours: &mut [Node],
    ) -> Result<()> {
        let count = nodes.len();
        // For each block, one more than the last node that listed it.
        let mut listed = Array::<u64>::zeroed(&self.problem.cx.memory, sizes.len() - count)?;
        let (mut end, mut next_block) = (0, count as u32);
        for_each_row(self.problem, nodes, self.members, |node, row| {
            let (index, start) = (self.slots[node as usize] as usize, end);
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
                if std::mem::replace(last, index as u64 + 1) != index as u64 + 1 {
                    (neighbours[end], end) = (block, end + 1);
                    offsets[block as usize + 1] += 1;
                }
            }
            neighbours[start..end].sort_unstable();
            offsets[index + 1] = end as u64;
        })?;
        (count..sizes.len()).for_each(|block| offsets[block + 1] += offsets[block]);
        listed.copy_from_slice(&offsets[count..sizes.len()]);
        for index in 0..count {
            for arc in (offsets[index] as usize..offsets[index + 1] as usize).rev() {
                let Some(block) = (neighbours[arc] as usize).checked_sub(count) else { break };
                neighbours[listed[block] as usize] = index as Node;
                listed[block] += 1;
            }
        }
        Ok(())
    }
}

fn for_each_row(
    problem: Problem,
    nodes: &[Node],
    members: &NodeSet,
    mut visit: impl FnMut(Node, &[Node]),
) -> Result<()> {
    let Some(rows) = problem.graph.pinned_rows() else {
        return problem.graph.for_each_row(problem.cx, members, visit);
    };
    for (index, &node) in nodes.iter().enumerate() {
        rows.prefetch(&nodes[index..]);
        visit(node, rows.neighbours(node));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::testing::{self, for_each_problem};

    #[test]
    fn a_set_leaves_the_same_sizes_around_the_members_as_it_does_in_the_whole() {
        let cx = &testing::context_with_windows(200);
        for_each_problem(cx, 150, 60, |problem, sample, _, seed| {
            let members = sample.random_set(cx, seed, 0.5);
            let mut set = sample.random_set(cx, seed + 500, 0.1);
            let mut absent = set.try_clone().unwrap();
            absent.add_all(&members);
            let mut components = problem.components(&absent).unwrap();
            let mut restrictor = problem.restrictor(&mut components, &members, &absent).unwrap();
            restrictor.most_folded = 0;
            let part =
                restrictor.restrict(members.to_array(cx).unwrap(), u64::MAX).unwrap().unwrap();
            let chosen = part.lower(cx, &sample.random_set(cx, seed + 900, 0.3)).unwrap();
            part.lift(&chosen, &mut set);
            let inner = part.problem(cx, 1).components(&chosen).unwrap();
            let absent = Vec::from_iter(set.iter());
            for (index, &node) in
                (0..).zip(part.originals.iter()).filter(|it| !chosen.contains(it.0))
            {
                let whole = sample.component_of(node, &absent).into_iter();
                let size: u32 = whole.map(|node| problem.sizes.of(node)).sum();
                assert_eq!(inner.size(inner.root(index)), size, "seed {seed}");
            }
        });
    }
}
