//! A compact copy of one component of what is left, with its members numbered from 0.

use crate::base::error::Result;
use crate::graph::{Graph, Node, NodeSet, Rows};
use crate::storage::{Array, Context};

pub(super) struct Part {
    /// The number of each member. Other nodes keep stale ones.
    places: Array<u32>,
    starts: Array<u64>,
    neighbours: Array<u32>,
    nodes: usize,
}

impl Part {
    pub fn memory_needed(graph: &Graph) -> u64 {
        (4 + 8) * (graph.nodes() as u64 + 1) + 2 * 4 * graph.edges()
    }

    /// Room for any component of `graph`.
    pub fn new(cx: &Context, graph: &Graph) -> Result<Self> {
        Ok(Self {
            places: Array::zeroed(&cx.memory, graph.nodes())?,
            starts: Array::zeroed(&cx.memory, graph.nodes() + 1)?,
            neighbours: Array::zeroed(&cx.memory, 2 * graph.edges() as usize)?,
            nodes: 0,
        })
    }

    /// Copies the `members`, whose `neighbours` are all members.
    pub fn load<I: Iterator<Item = Node>>(
        &mut self,
        members: &[Node],
        neighbours: impl Fn(Node) -> I,
    ) {
        members.iter().zip(0..).for_each(|(&node, place)| self.places[node as usize] = place);
        let (places, arcs, mut end) = (&*self.places, &mut *self.neighbours, 0);
        for (&node, start) in members.iter().zip(&mut self.starts[1..]) {
            for other in neighbours(node) {
                arcs[end] = places[other as usize];
                end += 1;
            }
            *start = end as u64;
        }
        self.nodes = members.len();
    }

    /// Copies a component after sorting its `members` by degree: rows of equal length in a run keep
    /// a sweep free of mispredicted branches.
    pub fn load_sorted(&mut self, rows: &Rows, removed: &NodeSet, members: &mut [Node]) {
        let kept = |node| rows.neighbours(node).iter().copied().filter(|&it| !removed.contains(it));
        members.iter().for_each(|&node| self.places[node as usize] = kept(node).count() as u32);
        members.sort_unstable_by_key(|&node| self.places[node as usize]);
        self.load(members, kept);
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    pub fn arcs(&self) -> usize {
        self.starts[self.nodes] as usize
    }

    pub fn place(&self, member: Node) -> usize {
        self.places[member as usize] as usize
    }

    /// Where the row at `place` lies among all arcs.
    #[inline(always)]
    pub fn span(&self, place: usize) -> std::ops::Range<usize> {
        self.starts[place] as usize..self.starts[place + 1] as usize
    }

    #[inline(always)]
    pub fn row(&self, place: usize) -> &[u32] {
        &self.neighbours[self.span(place)]
    }
}
