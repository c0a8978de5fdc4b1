//! Improves a piece: tries some moves on it, cuts its order at a random point, and goes on with
//! the part above and with each component below.

use super::entry::{Return, entry};
use super::moves::Moves;
use super::piece::Piece;
use super::tree::{NONE, Tree};
use crate::base::error::Result;
use crate::base::parallel::map_jobs;
use crate::base::random::{Rng, derive};
use crate::graph::{Node, NodeSet, Rewind};
use crate::presets::Search;
use crate::presets::ordering as preset;
use crate::problem::Restrictor;
use crate::storage::{Array, Context};

/// A chain takes at most this share of its piece's work, which leaves room for a few moves.
const CHAIN_SHARE: f64 = 0.4;

/// A piece with less pass work than this tries one move at a time.
const LEAST_PARALLEL_WORK: u64 = 20_000;

/// This share of the cuts fall near the middle of the order, and the others where the area is.
const MIDDLE_SHARE: f64 = 0.3;

pub(super) struct Descent<'a> {
    pub cx: &'a Context,
    pub search: Search,
    /// The work that a piece gets for each unit of its [`preset::claim`].
    pub rate: f64,
    /// The moves that a large piece tries side by side.
    pub chains: u64,
}

/// A part of a piece, and where its entries go.
type Subpiece<'e> = (Piece, &'e mut [Return]);

impl Descent<'_> {
    /// Fills `entries` with an order of `piece` that is no worse than its own. Returns the work done.
    pub fn improve(&self, piece: Piece, entries: &mut [Return], seed: u64) -> Result<u64> {
        let (cx, rng) = (self.cx, &mut Rng::new(seed));
        cx.check_interrupt()?;
        let mut tree = Tree::grow(cx, &piece, piece.order.try_clone()?)?;
        tree.sort(cx)?;
        let is_connected = tree.parents.iter().filter(|&&parent| parent == NONE).count() == 1;
        let mut spent = preset::CUT_PASSES * piece.pass_work();
        let mut below = piece.len();
        if is_connected {
            spent += self.try_moves(&piece, &mut tree, rng)?;
            below = self.cut_point(&piece, &tree, rng);
        }
        let parts = self.split(&piece, &tree, below, entries, rng)?;
        drop((piece, tree));
        let seed = rng.word();
        let improved = map_jobs(parts.into_iter().zip(0..), |((piece, entries), index)| {
            if self.search.is_overdue() {
                Ok(0)
            } else {
                self.improve(piece, entries, derive(seed, index))
            }
        });
        Ok(spent + improved.into_iter().sum::<Result<u64>>()?)
    }

    /// Redoes `piece` greedily wherever that is better. Returns the work done.
    pub fn redo(&self, piece: &mut Piece, seed: u64) -> Result<u64> {
        let mut tree = Tree::grow(self.cx, piece, piece.order.try_clone()?)?;
        let redo = |trial| {
            let moves = Moves { cx: self.cx, piece, tree: &tree, search: self.search };
            moves.greedy(tree.order.try_clone()?, 0, &mut Rng::new(derive(seed, trial)))
        };
        for other in map_jobs(0..2, redo) {
            tree.fuse(self.cx, piece, &other?)?;
        }
        piece.order = tree.order;
        Ok(2 * preset::GREEDY_PASSES * piece.pass_work())
    }

    /// The work that the `nodes` of a connected part of `piece` deserve. They are sorted.
    fn allowance(&self, piece: &Piece, tree: &Tree, nodes: &[Node]) -> (f64, u64) {
        let lowest = tree.sizes[nodes[0] as usize];
        let (mut stake, mut pass, step) = (0.0, 0, f64::from(piece.graph.sizes.scale.mean));
        for &node in nodes {
            let height = tree.sizes[node as usize] - lowest;
            stake += f64::from(piece.graph.costs.of(node)) * (f64::from(height) + step);
            pass += 4 + piece.graph.neighbours(node).len() as u64;
        }
        let work = self.rate * preset::claim(stake, pass);
        (work.min(preset::most_work(nodes.len(), pass)), pass)
    }

    fn try_moves(&self, piece: &Piece, tree: &mut Tree, rng: &mut Rng) -> Result<u64> {
        let (allowed, mut spent) = (self.allowance(piece, tree, &tree.order).0, 0);
        let pass = piece.pass_work();
        let least = (preset::GREEDY_PASSES * pass) as f64;
        let trials = if pass > LEAST_PARALLEL_WORK { self.chains } else { 1 };
        let chain = (allowed * CHAIN_SHARE) as u64;
        while spent as f64 + least * rng.unit() < allowed && !self.search.is_overdue() {
            let seed = rng.word();
            let propose = |trial| {
                let search = Search { seed: derive(seed, trial), ..self.search };
                Moves { cx: self.cx, piece, tree, search }.propose(chain)
            };
            for proposal in map_jobs(0..trials, propose) {
                let (other, work) = proposal?;
                tree.fuse(self.cx, piece, &other)?;
                spent += work;
            }
        }
        Ok(spent)
    }

    /// How many nodes go below the cut: at least one, and not all.
    fn cut_point(&self, piece: &Piece, tree: &Tree, rng: &mut Rng) -> usize {
        let point = if rng.unit() < MIDDLE_SHARE {
            ((0.2 + 0.6 * rng.unit()) * piece.len() as f64) as usize
        } else {
            Moves { cx: self.cx, piece, tree, search: self.search }.pivot(rng)
        };
        point.min(piece.len() - 1).max(1)
    }

    /// Writes the entries of `tree`, and returns the parts that are worth a search of their own.
    fn split<'e>(
        &self,
        piece: &Piece,
        tree: &Tree,
        below: usize,
        mut entries: &'e mut [Return],
        rng: &mut Rng,
    ) -> Result<Vec<Subpiece<'e>>> {
        let (cx, graph) = (self.cx, &piece.graph);
        let (lower, upper) = tree.order.split_at(below);
        let lower_set = NodeSet::of(cx, graph.nodes(), lower)?;
        let (grouped, roots) = by_component(cx, tree, &lower_set, lower)?;
        for (place, &node) in entries.iter_mut().zip(grouped.iter().chain(upper)) {
            *place = entry(tree.sizes[node as usize], piece.graph.originals[node as usize]);
        }
        if self.search.is_overdue() {
            return Ok(Vec::new());
        }
        let mut is_worthwhile = |nodes: &[Node]| {
            nodes.len() > 2 && {
                let (work, pass) = self.allowance(piece, tree, nodes);
                work > (preset::GREEDY_PASSES * pass) as f64 * (0.5 + rng.unit())
            }
        };
        let (problem, mut rewind, mut parts) =
            (graph.problem(cx, 1), piece.rewind(cx)?, Vec::new());
        let cut = |restrictor: &mut Restrictor, nodes: &[Node]| {
            let mut part = Piece::cut(cx, restrictor, nodes.iter().copied(), u64::MAX)?;
            let originals = part.iter_mut().flat_map(|part| part.graph.originals.iter_mut());
            originals.for_each(|node| *node = graph.originals[*node as usize]);
            Result::Ok(part)
        };
        let mut restrictor =
            problem.restrictor(&mut rewind.components, &lower_set, &rewind.removed)?;
        for nodes in grouped.chunk_by(|&a, &b| roots[a as usize] == roots[b as usize]) {
            let own = entries.split_off_mut(..nodes.len()).unwrap_or_default();
            if is_worthwhile(nodes) {
                parts.extend(cut(&mut restrictor, nodes)?.map(|part| (part, own)));
            }
        }
        drop(restrictor);
        if is_worthwhile(upper) {
            lower.iter().for_each(|&node| _ = rewind.restore(node, graph.neighbours(node), |_| {}));
            let Rewind { components, removed } = &mut rewind;
            let restrictor = &mut problem.restrictor(components, removed, removed)?;
            parts.extend(cut(restrictor, upper)?.map(|part| (part, entries)));
        }
        Ok(parts)
    }
}

/// The first nodes of the order, `lower`, component by component, and the top of each one's component.
fn by_component(
    cx: &Context,
    tree: &Tree,
    members: &NodeSet,
    lower: &[Node],
) -> Result<(Array<Node>, Array<Node>)> {
    let mut tops = Array::<Node>::zeroed(&cx.memory, tree.order.len())?;
    let mut ends = Array::<u32>::zeroed(&cx.memory, tree.order.len())?;
    for &node in lower.iter().rev() {
        let parent = tree.parents[node as usize];
        let is_top = parent == NONE || !members.contains(parent);
        tops[node as usize] = if is_top { node } else { tops[parent as usize] };
        ends[tops[node as usize] as usize] += 1;
    }
    ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mut grouped = Array::zeroed(&cx.memory, lower.len())?;
    for &node in lower {
        let end = &mut ends[tops[node as usize] as usize];
        (grouped[*end as usize], *end) = (node, *end + 1);
    }
    Ok((grouped, tops))
}
