//! The last step: the best order within each short window, by trying all its subsets.
//!
//! The search prices a removal by the component before it, and robustness by the largest one after
//! it. With uneven costs those differ a little, and this step minimises the second.

use super::piece::Piece;
use crate::base::error::Result;
use crate::graph::{Node, NodeSet, Rewind};
use crate::presets::ordering::WHOLE_WINDOW;
use crate::presets::pieces::capacity;
use crate::problem::Problem;
use crate::storage::{Array, Context};

/// The nodes in a window.
const WIDTH: usize = 8;

/// A node moves by up to a window in each sweep. Few move further than this allows.
const MOST_SWEEPS: usize = 8;

/// Rearranges up to `count` of the first nodes of the removal order `order`.
pub(crate) fn polish(problem: &Problem, order: &mut [Node], count: usize) -> Result<()> {
    let Problem { cx, graph, .. } = *problem;
    let (mut count, most) = (count.min(order.len()), capacity(cx, graph));
    while count > 1 {
        let top = &mut order[..count];
        let members = NodeSet::of(cx, graph.nodes(), top)?;
        let mut components = problem.components(&members)?;
        let floor = components.census(&members).0;
        let mut restrictor = problem.restrictor(&mut components, &members, &members)?;
        let piece = Piece::cut(cx, &mut restrictor, top.iter().rev().copied(), most)?;
        let Some(mut piece) = piece else {
            count /= 8;
            continue;
        };
        let mut sweeps = 0;
        while sweeps < MOST_SWEEPS && sweep(cx, &mut piece, floor)? {
            sweeps += 1;
        }
        let removals = piece.order.iter().rev().map(|&node| piece.graph.originals[node as usize]);
        top.iter_mut().zip(removals).for_each(|(place, node)| *place = node);
        break;
    }
    Ok(())
}

/// Slides a window along the order of return, from a graph whose largest component is `largest`.
/// Returns whether anything has moved.
fn sweep(cx: &Context, piece: &mut Piece, mut largest: u32) -> Result<bool> {
    let mut rewind = piece.rewind(cx)?;
    let mut masks = Array::<u16>::zeroed(&cx.memory, piece.graph.nodes())?;
    let width = if piece.len() <= WHOLE_WINDOW { piece.len() } else { WIDTH };
    let (mut start, mut has_moved, mut work) = (0, false, 0);
    loop {
        let end = piece.len().min(start + width);
        let nodes = piece.order[start..end].to_vec();
        let arcs: usize = nodes.iter().map(|&node| piece.graph.neighbours(node).len()).sum();
        cx.watch(&mut work, arcs as u64 + (1 << width))?;
        let window = Handful::new(piece, &nodes, &mut rewind, &mut masks);
        let best: Vec<Node> = window.best_order(largest).into_iter().map(|at| nodes[at]).collect();
        has_moved |= best != nodes;
        piece.order[start..end].copy_from_slice(&best);
        if end == piece.len() {
            return Ok(has_moved);
        }
        for &node in &best[..width / 2] {
            largest = largest.max(rewind.restore(node, piece.graph.neighbours(node), |_| {}));
        }
        start += width / 2;
    }
}

/// A few absent nodes. A set of them is a mask of bits.
struct Handful {
    costs: Vec<f64>,
    /// The nodes that each one touches, directly or through a component.
    touched: Vec<usize>,
    /// For each set, the size of its nodes and of the components that touch no other node.
    enclosed: Vec<u32>,
}

impl Handful {
    /// `masks` is zero before and after.
    fn new(piece: &Piece, nodes: &[Node], rewind: &mut Rewind, masks: &mut [u16]) -> Self {
        let Rewind { components, removed: absent } = rewind;
        let rows =
            || nodes.iter().enumerate().map(|(at, &node)| (at, piece.graph.neighbours(node)));
        let (mut touched, mut enclosed) = (vec![0; nodes.len()], vec![0; 1 << nodes.len()]);
        for (at, row) in rows() {
            enclosed[1 << at] += components.size(nodes[at]);
            for &other in row {
                if !absent.contains(other) {
                    masks[components.find(other) as usize] |= 1 << at;
                } else if let Some(place) = nodes.iter().position(|&node| node == other) {
                    touched[at] |= 1 << place;
                }
            }
        }
        for &other in rows().flat_map(|(_, row)| row) {
            let root = components.find(other);
            let mask = usize::from(std::mem::take(&mut masks[root as usize]));
            if mask > 0 {
                enclosed[mask] += components.size(root);
                members(mask).for_each(|at| touched[at] |= mask);
            }
        }
        for bit in (0..nodes.len()).map(|at| 1 << at) {
            (0..enclosed.len())
                .filter(|set| set & bit > 0)
                .for_each(|set| enclosed[set] += enclosed[set ^ bit]);
        }
        let costs = nodes.iter().map(|&node| piece.graph.costs.of(node).into()).collect();
        Self { costs, touched, enclosed }
    }

    /// The size of the component of the first node of `set` if that set returns, and its members.
    fn component(&self, set: usize) -> (u32, usize) {
        let (mut found, mut before) = (1 << set.trailing_zeros(), 0);
        while found != before {
            let reached = members(found & !before).fold(0, |mask, at| mask | self.touched[at]);
            (found, before) = (found | reached & set, found);
        }
        let all = self.enclosed.len() - 1;
        (self.enclosed[all] - self.enclosed[all ^ found], found)
    }

    /// The best order of return, where the largest component is `floor` before it. Of equal orders,
    /// the present one wins.
    fn best_order(&self, floor: u32) -> Vec<usize> {
        let sets = self.enclosed.len();
        let (mut largest, mut best) = (vec![floor; sets], vec![(0.0, 0); sets]);
        for set in 1..sets {
            let (size, found) = self.component(set);
            largest[set] = size.max(largest[set ^ found]);
            let ending_with = |at: usize| {
                let before = set ^ 1 << at;
                (best[before].0 + self.costs[at] * f64::from(largest[before]), at)
            };
            let better = |a: (f64, usize), b: (f64, usize)| if b.0 <= a.0 { b } else { a };
            best[set] = members(set).map(ending_with).fold((f64::INFINITY, 0), better);
        }
        let (mut order, mut set) = (vec![0; self.costs.len()], sets - 1);
        for place in order.iter_mut().rev() {
            *place = best[set].1;
            set ^= 1 << *place;
        }
        order
    }
}

fn members(set: usize) -> impl Iterator<Item = usize> {
    crate::graph::set_bits(set as u64).map(|bit| bit as usize)
}
