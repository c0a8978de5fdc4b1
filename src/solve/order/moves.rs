//! The ways to propose another order for a connected piece.

use super::greedy::Greedy;
use super::piece::Piece;
use super::tree::Tree;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Node, NodeSet};
use crate::presets::Search;
use crate::presets::ordering::GREEDY_PASSES;
use crate::presets::pieces::START_PASSES;
use crate::solve::nets;
use crate::solve::refine::{ChainPlan, Penalty, SoftChain, sweep_work};
use crate::storage::{Array, Context};

/// This share of the proposals are only greedy.
const GREEDY_SHARE: f64 = 0.2;

/// Of the others on a piece of at least so many nodes, this share begin from a multilevel start whose
/// parts hold between these shares of the piece.
const LEAST_PARTITIONED: usize = 300;
const FRESH_SHARE: f64 = 0.3;
const FRESH_PARTS: [f64; 2] = [0.1, 0.7];

/// A chain holds up to this share more or less clumping than there is at its pivot, and lets a
/// component grow by this factor beyond that.
const LOOSER: f64 = 0.5;
const TIGHTER: f64 = 0.1;
const WIDENING: f64 = 1.15;

/// Beyond this, another pivot gains more than a longer chain.
const MOST_SWEEPS: u64 = 1000;

/// Proposals for a piece whose `tree` is sorted.
pub(super) struct Moves<'a> {
    pub cx: &'a Context,
    pub piece: &'a Piece,
    pub tree: &'a Tree,
    pub search: Search,
}

impl Moves<'_> {
    /// A random proposal that anneals for at most `work`, and the work that it took.
    pub fn propose(&self, work: u64) -> Result<(Tree, u64)> {
        let (rng, graph) = (&mut Rng::new(self.search.seed), &self.piece.graph);
        let greedy_work = GREEDY_PASSES * self.piece.pass_work();
        if work < self.piece.pass_work() || rng.unit() < GREEDY_SHARE {
            let first = if rng.word() & 1 == 0 { 0 } else { self.pivot(rng) };
            return Ok((self.greedy(self.tree.order.try_clone()?, first, rng)?, greedy_work));
        }
        let mut fresh = None;
        if self.piece.len() >= LEAST_PARTITIONED && rng.unit() < FRESH_SHARE {
            let search = Search { seed: rng.word(), ..self.search };
            let bound = rng.log_uniform(FRESH_PARTS) * f64::from(graph.sizes.total(graph.nodes()));
            fresh = nets::start_aside(&graph.problem(self.cx, bound as u32), search, work)?;
        }
        let (top, slack, start_work) = match fresh {
            Some(top) => (top, 1.0, START_PASSES * self.piece.pass_work()),
            None => {
                let top = &self.tree.order[self.pivot(rng)..];
                let slack = 1.0 + LOOSER * rng.unit().powi(2) - TIGHTER * rng.unit().powi(2);
                (NodeSet::of(self.cx, graph.nodes(), top)?, slack, 0)
            }
        };
        let work = work.min(MOST_SWEEPS * sweep_work(graph, &top));
        Ok((self.anneal(top, slack, work, rng)?, start_work + work + 2 * greedy_work))
    }

    /// Anneals the set `top` at `slack` times its clumping, and puts it above the other nodes.
    fn anneal(&self, top: NodeSet, slack: f64, work: u64, rng: &mut Rng) -> Result<Tree> {
        let (cx, graph) = (self.cx, &self.piece.graph);
        let square = Penalty::Square(graph.sizes.scale.single as u32);
        let penalty = if rng.word() & 1 == 0 { Penalty::Cube } else { square };
        let add = |(sum, largest): (f64, u32), (_, size)| {
            (sum + penalty.clumping(size), largest.max(size))
        };
        let (clumping, largest) = graph.components(cx, &top)?.roots(&top).fold((0.0, 1), add);
        let chain = SoftChain {
            cx,
            graph,
            penalty,
            clumping: slack * clumping,
            budget: None,
            is_gentle: false,
            widest: (WIDENING * slack * f64::from(largest)) as u32,
            plan: ChainPlan {
                work,
                sweeps: f64::INFINITY,
                heat: rng.unit().sqrt() as f32,
                deadline: self.search.deadline,
            },
        };
        let mut places = Array::zeroed(&self.cx.memory, self.piece.len())?;
        (0..).zip(self.tree.order.iter()).for_each(|(place, &node)| places[node as usize] = place);
        let top = chain.run(top, &mut places, rng)?;
        let mut order = self.tree.order.try_clone()?;
        (0..).zip(places.iter()).for_each(|(node, &place)| order[place as usize] = node);
        drop(places);
        self.below(&top, &order, rng)
    }

    /// The number of nodes that return before a random point, at least one short of all. It is drawn
    /// by area or by height, which favours the steps of the curve.
    pub fn pivot(&self, rng: &mut Rng) -> usize {
        let Tree { order, sizes, .. } = self.tree;
        let size = |node: Node| f64::from(sizes[node as usize]);
        let (lowest, highest) = (size(order[0]), size(order[order.len() - 1]));
        if rng.word() & 1 == 0 {
            let height = lowest + (highest - lowest) * rng.unit().powf(1.5);
            return order.partition_point(|&node| size(node) <= height).min(order.len() - 1);
        }
        let mut area = rng.unit() * order.iter().map(|&node| size(node)).sum::<f64>();
        let is_reached = |&node: &Node| {
            area -= size(node);
            area < 0.0
        };
        order.iter().position(is_reached).unwrap_or(order.len() - 1)
    }

    /// The tree in which the `first` nodes of `order` return greedily, and then the others.
    pub fn greedy(&self, mut order: Array<Node>, first: usize, rng: &mut Rng) -> Result<Tree> {
        let mut greedy = Greedy::new(self.cx, self.piece, rng)?;
        greedy.reorder(self.cx, &mut order[..first])?;
        greedy.reorder(self.cx, &mut order[first..])?;
        drop(greedy);
        Tree::grow(self.cx, self.piece, order)
    }

    /// A tree with `top` above the other nodes. Each side keeps `order` or is redone greedily.
    fn below(&self, top: &NodeSet, order: &Array<Node>, rng: &mut Rng) -> Result<Tree> {
        let side = |is_top| order.iter().filter(move |&&node| top.contains(node) == is_top);
        let parted =
            Array::collect(&self.cx.memory, order.len(), side(false).chain(side(true)).copied())?;
        let redone = self.greedy(parted.try_clone()?, order.len() - top.count(), rng)?;
        let mut tree = Tree::grow(self.cx, self.piece, parted)?;
        tree.fuse(self.cx, self.piece, &redone)?;
        Ok(tree)
    }
}
