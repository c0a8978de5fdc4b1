//! A graph in memory while its edges are cut one by one.

use crate::base::error::Result;
use crate::graph::{Edge, EdgeCosts, Graph, Rows};
use crate::solve::baseline::Attack;
use crate::storage::{Array, Tape, TapeWriter};

/// In place of the cost of an arc.
const CUT: f32 = -1.0;

pub(super) struct Intact<'a> {
    pub rows: &'a Rows<'a>,
    /// The cost of each arc, which is infinite if it is protected.
    costs: Array<f32>,
    /// The edges that each node has left.
    pub degrees: Array<u32>,
    order: TapeWriter<Edge>,
    pub count: u64,
    /// Whether scores were estimated, or served for several cuts.
    pub is_approximate: bool,
    budget: f64,
    spent: f64,
}

impl<'a> Intact<'a> {
    pub fn memory_needed(graph: &Graph) -> u64 {
        graph.adjacency_bytes() + 8 * graph.edges() + 4 * graph.nodes() as u64
    }

    pub fn new(attack: Attack, rows: &'a Rows<'a>, costs: &EdgeCosts) -> Result<Self> {
        let Attack { cx, graph, budget, .. } = attack;
        let mut intact = Self {
            rows,
            costs: Array::zeroed(&cx.memory, 2 * graph.edges() as usize)?,
            degrees: graph.map_degrees(cx, |degree| degree as u32)?,
            order: TapeWriter::new(cx)?,
            count: 0,
            is_approximate: false,
            budget,
            spent: 0.0,
        };
        let mut cost = costs.reader(graph)?;
        graph.for_each_edge(cx, |edge| cost().map(|cost| intact.set(edge, cost)))?;
        Ok(intact)
    }

    fn set(&mut self, [a, b]: Edge, cost: f32) {
        for arc in [[a, b], [b, a]].map(|edge| self.arc(edge)) {
            self.costs[arc] = cost;
        }
    }

    /// The index of the arc from the first end to the second.
    pub fn arc(&self, [from, to]: Edge) -> usize {
        self.rows.arcs(from).start + self.rows.neighbours(from).partition_point(|&other| other < to)
    }

    #[inline]
    pub fn has(&self, arc: usize) -> bool {
        self.costs[arc] != CUT
    }

    #[inline]
    pub fn is_removable(&self, arc: usize) -> bool {
        self.has(arc) && self.costs[arc].is_finite()
    }

    /// The product of the degrees that the ends have left.
    pub fn product(&self, edge: Edge) -> u64 {
        edge.iter().map(|&end| u64::from(self.degrees[end as usize])).product()
    }

    pub fn cut(&mut self, edge: Edge) -> Result<()> {
        (self.count, self.spent) =
            (self.count + 1, self.spent + f64::from(self.costs[self.arc(edge)]));
        self.set(edge, CUT);
        edge.iter().for_each(|&end| self.degrees[end as usize] -= 1);
        self.order.push([edge[0].min(edge[1]), edge[0].max(edge[1])])
    }

    pub fn is_over_budget(&self) -> bool {
        self.spent > self.budget
    }

    /// The cut edges in their order.
    pub fn finish(self) -> Result<Tape<Edge>> {
        self.order.finish()
    }
}
