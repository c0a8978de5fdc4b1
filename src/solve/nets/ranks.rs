//! From nodes to nets and back. The *net* of a node is the node and its neighbours of lower rank, and the
//! node is removed exactly if its net spans two parts. No edge then joins two parts.

use super::cluster::Ties;
use super::level::{NetBuilder, NetLevel, Stake};
use crate::base::error::Result;
use crate::graph::{Node, NodeSet, Rows};
use crate::problem::Problem;
use crate::storage::Array;

/// The rank of a node that is sure to go. It is in no net.
const GIVEN_UP: u16 = u16::MAX;
const REMOVED: u16 = 1 << 15;

/// A net of protected nodes costs as much as so many others.
const PROTECTED_COST: f32 = 1e4;

pub(super) struct Ranked<'a> {
    problem: &'a Problem<'a>,
    rows: &'a Rows<'a>,
    /// Equal ranks go by the nodes' numbers.
    ranks: Array<u16>,
    /// The cost of each node's net, for each of its other pins.
    strengths: Array<f32>,
    unit: f32,
}

impl<'a> Ranked<'a> {
    /// The nodes of `set` rank highest, so that the nets price it exactly. Then the degree for the cost
    /// decides, and of equal nodes an independent set ranks lowest, so that few nodes own all the nets.
    pub fn new(problem: &'a Problem, rows: &'a Rows, set: Option<&NodeSet>) -> Result<Self> {
        let Problem { cx, graph, costs, sizes, bound } = *problem;
        let unit = costs.typical(&problem.removable()?);
        let most_neighbours = f64::from(bound) / problem.mean_size().min(sizes.scale.mean.into());
        let rank = |node: Node| match costs.of(node) {
            _ if costs.is_protected(node) => 0,
            0.0 => GIVEN_UP,
            _ if sizes.of(node) > bound => GIVEN_UP,
            _ if rows.degree(node) as f64 >= most_neighbours
                && set.is_none_or(|set| set.contains(node)) =>
            {
                GIVEN_UP
            }
            cost => {
                // The exponent and the first bits of a float rise with it.
                let merit = ((rows.degree(node) as f32 * (unit / cost)).to_bits() >> 19) as u16;
                2 + 2 * merit + REMOVED * u16::from(set.is_some_and(|set| set.contains(node)))
            }
        };
        let ranks = Array::from_fn(&cx.memory, graph.nodes(), |node| rank(node as Node))?;
        let mut ranked =
            Self { problem, rows, ranks, strengths: Array::zeroed(&cx.memory, 0)?, unit };
        for node in rows.nodes().filter(|&node| !costs.is_protected(node)) {
            let own = ranked.ranks[node as usize];
            let mut earlier = rows.neighbours(node).iter().take_while(|&&other| other < node);
            let is_second =
                own != GIVEN_UP && earlier.any(|&other| ranked.ranks[other as usize] == own);
            ranked.ranks[node as usize] += u16::from(is_second);
        }
        let strength = |node: Node| match ranked.ranks[node as usize] {
            GIVEN_UP => 0.0,
            _ => ranked.cost(node) / ranked.below(node).count().max(1) as f32,
        };
        ranked.strengths =
            Array::from_fn(&cx.memory, graph.nodes(), |node| strength(node as Node))?;
        Ok(ranked)
    }

    fn cost(&self, node: Node) -> f32 {
        (self.problem.costs.of(node) / self.unit).min(PROTECTED_COST)
    }

    #[inline(always)]
    fn key(&self, node: Node) -> u64 {
        u64::from(self.ranks[node as usize]) << 32 | u64::from(node)
    }

    /// The other pins of the net of `node`.
    #[inline(always)]
    fn below(&self, node: Node) -> impl Iterator<Item = Node> {
        let own = self.key(node);
        self.rows.neighbours(node).iter().copied().filter(move |&other| self.key(other) < own)
    }

    fn owners(&self) -> impl Iterator<Item = Node> {
        self.rows.nodes().filter(|&node| self.ranks[node as usize] != GIVEN_UP)
    }

    /// The level of the `count` clusters in `map`, unless it needs too much of the memory that is left.
    pub fn contract(&self, map: &[u32], count: usize) -> Result<Option<NetLevel>> {
        let Problem { cx, graph, sizes, bound, .. } = *self.problem;
        let room = cx.memory.available() as usize / 64;
        let room =
            [graph.nodes().min(room), (graph.nodes() + graph.edges() as usize).min(4 * room)];
        let mut builder = NetBuilder::new(
            cx,
            map,
            self.rows.nodes().map(|node| sizes.of(node)),
            count,
            room,
            bound,
        )?;
        for node in self.owners() {
            let stake = Stake { cost: self.cost(node), refund: sizes.of(node) };
            builder.add([node].into_iter().chain(self.below(node)), stake);
        }
        (!builder.is_full).then(|| builder.finish(cx)).transpose()
    }

    /// A part for each node: its component without `set`, and for a removed node that of a neighbour.
    pub fn parts_without(&self, set: &NodeSet) -> Result<Array<u32>> {
        let components = self.problem.components(set)?;
        let part = |node: Node| {
            let kept =
                || self.rows.neighbours(node).iter().copied().filter(|&other| !set.contains(other));
            // The middle one is likely to be in the component that has most of them.
            let beside = set.contains(node).then(|| kept().nth(kept().count() / 2)).flatten();
            components.root(beside.unwrap_or(node))
        };
        Array::from_fn(&self.problem.cx.memory, set.nodes(), |node| part(node as Node))
    }

    /// The set of these `parts`. Where a part is still overfull, more of its nodes go.
    pub fn cover(&self, parts: &[u32]) -> Result<NodeSet> {
        let Problem { cx, graph, costs, sizes, bound } = *self.problem;
        let is_cut = |node: Node| {
            self.ranks[node as usize] == GIVEN_UP
                || self.below(node).any(|other| parts[other as usize] != parts[node as usize])
        };
        let cut = NodeSet::from_fn(cx, graph.nodes(), is_cut)?;
        let mut set = cut.filter(|node| !costs.is_protected(node))?;
        if set == cut && self.are_within_bound(parts, &set)? {
            return Ok(set);
        }
        drop(cut);
        let components = self.problem.components(&set)?;
        if components.census(&set).0 > bound {
            let mut excess = Array::<u32>::zeroed(&cx.memory, graph.nodes())?;
            components
                .roots(&set)
                .for_each(|(root, size)| excess[root as usize] = size.saturating_sub(bound));
            let kept = self.problem.removable()?.filter(|node| !set.contains(node))?;
            for node in kept.iter() {
                let excess = &mut excess[components.root(node) as usize];
                set.assign(node, *excess > 0);
                *excess = excess.saturating_sub(sizes.of(node));
            }
        }
        Ok(set)
    }

    /// Whether no part is too large without `set`. That is far quicker to tell than the components.
    fn are_within_bound(&self, parts: &[u32], set: &NodeSet) -> Result<bool> {
        let Problem { cx, sizes, bound, .. } = *self.problem;
        // The last place is for the nodes in no cluster.
        let mut filled = Array::<u32>::zeroed(&cx.memory, parts.len() + 1)?;
        for node in self.rows.nodes().filter(|&node| !set.contains(node)) {
            let part = &mut filled[parts.len().min(parts[node as usize] as usize)];
            *part = part.saturating_add(sizes.of(node));
        }
        Ok(filled.iter().all(|&size| size <= bound))
    }
}

impl Ties for Ranked<'_> {
    fn nodes(&self) -> usize {
        self.ranks.len()
    }

    #[inline(always)]
    fn size(&self, node: Node) -> u32 {
        if self.ranks[node as usize] == GIVEN_UP { 0 } else { self.problem.sizes.of(node) }
    }

    /// An edge ties its ends as the net of the higher one does.
    #[inline(always)]
    fn for_each_tie(&self, node: Node, mut visit: impl FnMut(Node, f32)) {
        let own = self.key(node);
        for &other in self.rows.neighbours(node) {
            let strength =
                self.strengths[if self.key(other) < own { node } else { other } as usize];
            if strength > 0.0 {
                visit(other, strength);
            }
        }
    }
}
