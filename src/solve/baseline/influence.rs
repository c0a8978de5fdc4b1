//! Adaptive Collective Influence: `(k − 1) · Σ (k_j − 1)` over the nodes at distance ℓ.
//!
//! The result is that of rescoring every node after every removal. Each node is ranked by an upper
//! bound on its score, and rescored only when it comes first. A removal can raise a score only by
//! pushing some node out to distance ℓ, so only within distance ℓ − 2; there the bound falls back
//! to the sum over the whole ball, which never grows.

use super::{Attack, Removals};
use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::{Graph, Node, NodeSet, Rows};
use crate::presets::baselines::{CI_RADIUS, quick_ci_radius};
use crate::storage::{Array, Context, Memory};

pub(super) fn memory_needed(graph: &Graph) -> u64 {
    // A key, a winner, a ball's sum, a degree and a place in the queue.
    graph.adjacency_bytes() + (16 + 4 + 8 + 4 + 4) * graph.nodes() as u64
}

/// The largest radius up to `most` that is quick on `graph`.
pub(crate) fn quick_radius(cx: &Context, graph: &Graph, most: u32) -> Result<u32> {
    let mut squares = 0.0;
    graph.scan_degrees(cx, |_, degree| squares += (degree as f64).powi(2))?;
    Ok(quick_ci_radius(graph, squares, most))
}

/// Goes on until every node that may be removed is gone or isolated. Ties, as among the scores of 0
/// in shallow trees, go by degree.
pub(super) fn remove(attack: Attack, given_radius: u32, removals: &mut Removals) -> Result<()> {
    let (cx, nodes) = (attack.cx, attack.graph.nodes());
    let radius =
        if given_radius > 0 { given_radius } else { quick_radius(cx, attack.graph, CI_RADIUS)? };
    if given_radius == 0 && radius < CI_RADIUS {
        cx.note(&format!("ci has the radius {radius}, as {CI_RADIUS} would be slow on this graph; --ci-radius sets it"));
    }
    let rows = attack.pin()?;
    let mut balls = Balls::new(attack, &rows)?;
    let mut ball_sums = Array::filled(&cx.memory, nodes, 2 * attack.graph.edges())?;
    let mut leaders = Tournament::new(&cx.memory, nodes)?;
    let key = |node: Node, degree: u32, sum: u64| {
        if degree == 0 || attack.costs.is_protected(node) {
            return 0;
        }
        let score = u64::from(degree - 1).saturating_mul(sum);
        let tie = derive(attack.search.seed, node.into()) as u32;
        u128::from(score) << 64 | u128::from(degree) << 32 | u128::from(tie)
    };
    leaders.fill(|node| key(node, balls.degrees[node as usize], ball_sums[node as usize]));

    let mut work = 0;
    while let Some(node) = leaders.first() {
        if cx.watch(&mut work, 1 + std::mem::take(&mut balls.work) as u64)? {
            cx.advance("collective influence", removals.count as u64, 0)?;
        }
        let sums = balls.explore(node, radius);
        ball_sums[node as usize] = sums.ball;
        leaders.set(node, key(node, balls.degrees[node as usize], sums.rim));
        if leaders.first() == Some(node) {
            balls.explore(node, radius.saturating_sub(2));
            for &near in &balls.queue[1..balls.reached] {
                leaders
                    .set(near, key(near, balls.degrees[near as usize], ball_sums[near as usize]));
            }
            leaders.set(node, 0);
            balls.remove(node);
            removals.push(node);
        }
    }
    Ok(())
}

/// Sums of `k − 1` around a node.
struct Sums {
    /// At exactly the radius.
    rim: u64,
    /// At every distance from 1 to the radius.
    ball: u64,
}

/// Breadth-first searches in what is left of the graph.
struct Balls<'a> {
    rows: &'a Rows<'a>,
    degrees: Array<u32>,
    /// The removed nodes, and during a search those that it has reached.
    blocked: NodeSet,
    queue: Array<Node>,
    /// How much of `queue` the last search filled.
    reached: usize,
    /// The arcs that the searches have read, until the caller takes the count.
    work: usize,
}

impl<'a> Balls<'a> {
    fn new(attack: Attack, rows: &'a Rows<'a>) -> Result<Self> {
        let (cx, nodes) = (attack.cx, attack.graph.nodes());
        let degrees = attack.graph.map_degrees(cx, |degree| degree as u32)?;
        let queue = Array::zeroed(&cx.memory, nodes + 1)?;
        Ok(Self { rows, degrees, blocked: NodeSet::new(cx, nodes)?, queue, reached: 0, work: 0 })
    }

    fn explore(&mut self, centre: Node, radius: u32) -> Sums {
        let queue = &mut *self.queue;
        let mut sums = Sums { rim: 0, ball: 0 };
        let mut shell = 0..1;
        queue[0] = centre;
        self.blocked.insert(centre);
        for _ in 0..radius {
            let mut end = shell.end;
            for place in shell.clone() {
                self.work += self.rows.degree(queue[place]);
                for &other in self.rows.neighbours(queue[place]) {
                    // No branch: whether a neighbour is new cannot be predicted.
                    queue[end] = other;
                    end += usize::from(!self.blocked.contains(other));
                    self.blocked.insert(other);
                }
            }
            shell = shell.end..end;
            let excess = |&node: &Node| u64::from(self.degrees[node as usize].saturating_sub(1));
            sums.rim = queue[shell.clone()].iter().map(excess).sum();
            sums.ball += sums.rim;
            if shell.is_empty() {
                break;
            }
        }
        self.reached = shell.end;
        queue[..shell.end].iter().for_each(|&node| self.blocked.remove(node));
        sums
    }

    fn remove(&mut self, node: Node) {
        self.blocked.insert(node);
        for &other in self.rows.neighbours(node) {
            self.degrees[other as usize] = self.degrees[other as usize].saturating_sub(1);
        }
    }
}

/// A tournament tree over the nodes. Match `m` is between `2m` and `2m + 1`, and the places from
/// the number of nodes on are the nodes themselves.
struct Tournament {
    keys: Array<u128>,
    winners: Array<Node>,
}

impl Tournament {
    fn new(memory: &Memory, nodes: usize) -> Result<Self> {
        Ok(Self { keys: Array::zeroed(memory, nodes)?, winners: Array::zeroed(memory, nodes)? })
    }

    fn fill(&mut self, key: impl Fn(Node) -> u128) {
        self.keys.iter_mut().zip(0..).for_each(|(slot, node)| *slot = key(node));
        (1..self.keys.len()).rev().for_each(|place| self.play(place));
    }

    /// The node with the highest key, unless that is 0.
    fn first(&self) -> Option<Node> {
        let node = (!self.keys.is_empty()).then(|| self.winner(1))?;
        (self.keys[node as usize] > 0).then_some(node)
    }

    fn set(&mut self, node: Node, key: u128) {
        self.keys[node as usize] = key;
        let mut place = (self.keys.len() + node as usize) / 2;
        while place > 0 {
            self.play(place);
            place /= 2;
        }
    }

    fn winner(&self, place: usize) -> Node {
        self.winners.get(place).copied().unwrap_or_else(|| (place - self.keys.len()) as Node)
    }

    fn play(&mut self, place: usize) {
        let (left, right) = (self.winner(2 * place), self.winner(2 * place + 1));
        let left_wins = self.keys[left as usize] >= self.keys[right as usize];
        self.winners[place] = if left_wins { left } else { right };
    }
}
