//! The nodes that annealing at a budget may move: all that matter, or as many as fit in memory.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet};
use crate::presets::pieces::{capacity, pass_work};
use crate::presets::{Effort, Search};
use crate::problem::Problem;
use crate::solve::fragment;
use crate::solve::order::Ranking;
use crate::solve::piece::{Cutter, Input, Piece};
use crate::storage::{Array, Context};

pub(crate) struct Zone {
    pub(super) piece: Piece,
    /// The nodes that stay removed, and their cost.
    held: NodeSet,
    pub(super) held_cost: f64,
    /// The pass work of the largest piece that there was room for.
    pub(super) capacity: u64,
}

impl Zone {
    /// Where the graph is too large, the members are the nodes of `set` that are readiest to return,
    /// and those outside it that greed would remove next.
    pub fn around(input: Input, set: &NodeSet, search: Search) -> Result<Option<Self>> {
        let Input { cx, graph, costs } = input;
        let most = capacity(cx, graph);
        if pass_work(graph) <= most {
            let members = worth_removing(input)?;
            let mut nodes = Array::zeroed(&cx.memory, members.count())?;
            nodes.iter_mut().zip(members.iter()).for_each(|(place, node)| *place = node);
            drop(members);
            if let Some(zone) = Self::cut(input, &nodes, &[])? {
                return Ok(Some(zone));
            }
        }
        let search = Search { effort: Effort::Fast, ..search };
        let top = fragment::removal_order(&Problem { cx, graph, costs, bound: 1 }, set, search)?;
        let order = Ranking::greedy(input, set)?.after(cx, top.iter().copied())?;
        let border = top.len();
        drop(top);
        let mut reach =
            (most as f64 / pass_work(graph) as f64 * graph.nodes() as f64 / 2.0) as usize;
        while reach > 0 {
            let (held, rest) = order.split_at(border.saturating_sub(reach));
            let members = &rest[..rest.len().min(2 * reach)];
            if let Some(zone) = Self::cut(input, members, held)? {
                return Ok(Some(zone));
            }
            reach /= 2;
        }
        Ok(None)
    }

    fn cut(input: Input, nodes: &[Node], held: &[Node]) -> Result<Option<Self>> {
        let Input { cx, graph, costs } = input;
        let members = NodeSet::of(cx, graph.nodes(), nodes)?;
        let mut held = NodeSet::of(cx, graph.nodes(), held)?;
        (0..graph.nodes() as Node)
            .filter(|&node| costs.of(node) == 0.0 && !members.contains(node))
            .for_each(|node| held.insert(node));
        let absent = NodeSet::from_fn(cx, graph.nodes(), |node| {
            members.contains(node) || held.contains(node)
        })?;
        let capacity = capacity(cx, graph);
        let mut components = Components::without(cx, graph, &absent)?;
        let mut cutter = Cutter::new(cx, &input, &mut components, &members, &absent)?;
        // A larger block still has pairs once its neighbour is removed.
        cutter.most_folded = 1;
        let piece = cutter.cut(nodes.iter().copied(), capacity)?;
        Ok(piece.map(|piece| Self { piece, held_cost: costs.total(&held), held, capacity }))
    }

    /// A hash that tells this zone from that of a run with other memory.
    pub fn key(&self) -> u64 {
        xxh3_64_with_seed(self.piece.originals.bytes(), xxh3_64(self.held.words().bytes()))
    }

    /// The members that are in `set`, which is a set of the whole graph.
    pub(super) fn within(&self, cx: &Context, set: &NodeSet) -> Result<NodeSet> {
        let is_in = |node: Node| {
            self.piece.originals.get(node as usize).is_some_and(|&it| set.contains(it))
        };
        NodeSet::from_fn(cx, self.piece.graph.nodes(), is_in)
    }

    /// The set of the whole graph with these `members`.
    pub(super) fn expand(&self, members: &NodeSet) -> Result<NodeSet> {
        let mut set = self.held.try_clone()?;
        members.iter().for_each(|node| set.insert(self.piece.originals[node as usize]));
        Ok(set)
    }
}

/// The nodes that have a price, without the leaves that cost no less than their branching neighbour.
fn worth_removing(input: Input) -> Result<NodeSet> {
    let Input { cx, graph, costs } = input;
    let priced = NodeSet::from_fn(cx, graph.nodes(), |node| {
        costs.of(node) > 0.0 && !costs.is_protected(node)
    })?;
    let (mut branching, mut nodes) = (NodeSet::new(cx, graph.nodes())?, 0..);
    graph.scan_degrees(cx, |degree| {
        nodes.next().into_iter().for_each(|node| branching.assign(node, degree > 1))
    })?;
    let mut worthy = priced.try_clone()?;
    graph.for_each_row(cx, &priced, |node, row| match *row {
        [] => worthy.remove(node),
        [stem] if branching.contains(stem) && costs.of(stem) <= costs.of(node) => {
            worthy.remove(node)
        }
        _ => {}
    })?;
    Ok(worthy)
}
