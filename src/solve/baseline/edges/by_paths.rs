//! Girvan and Newman's method: cut the edge of highest betweenness, and rescore what its component has become.
//! It has the same allowance of work as betweenness of nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::intact::Intact;
use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::{Edge, Graph, Node, NodeSet};
use crate::presets::baselines::{self as preset, Allowance};
use crate::problem::ExactSizes;
use crate::solve::baseline::Attack;
use crate::solve::baseline::betweenness::Betweenness;
use crate::solve::baseline::part::Part;
use crate::solve::baseline::pieces::{Oversized, Pieces};
use crate::solve::baseline::scorer::{Scorer, Work};
use crate::storage::sort::arc;
use crate::storage::{Array, Context};

/// A piece under the bits of its highest score, and whether it loses several edges at once.
type ByEdgeScore = (u32, Oversized, bool);

pub(super) fn memory_needed(graph: &Graph) -> u64 {
    // Each arc has a total in the search, a score in its part and one in the graph, and an edge is a candidate.
    let own =
        (2 * (8 + 8 + 4) + 8) * graph.edges() + (size_of::<ByEdgeScore>() * graph.nodes()) as u64;
    own + Betweenness::memory_needed(graph)
        + Part::memory_needed(graph)
        + Pieces::memory_needed(graph)
}

/// Goes on until it has met the goal or used up the budget.
pub(super) fn cut(attack: Attack, intact: &mut Intact) -> Result<()> {
    let (Attack { cx, graph, search, .. }, rows) = (attack, intact.rows);
    let none = &NodeSet::new(cx, graph.nodes())?;
    let mut pieces = Pieces::new(attack, rows, none)?;
    let _scored = cx.memory.lease((Pieces::most(attack) * size_of::<ByEdgeScore>()) as u64)?;
    let mut scored = BinaryHeap::<ByEdgeScore>::with_capacity(Pieces::most(attack));
    let mut candidates = Array::<Edge>::zeroed(&cx.memory, graph.edges() as usize)?;
    let mut scoring = EdgeScoring::new(attack)?;
    while !intact.is_over_budget() {
        cx.advance("rescoring", intact.count, 0)?;
        while let Some(piece) = pieces.pending.pop() {
            let (members, most) = (pieces.members(piece), scoring.allowance.for_one_of_many());
            let work = scoring.score(cx, intact, members, most)?;
            let highest =
                removable(intact, members).map(|(arc, _)| scoring.scores[arc].to_bits()).max();
            scored.extend(highest.map(|highest| (highest, piece, work.exact > most)));
        }
        let Some((highest, piece, is_dear)) = scored.pop() else { break };
        let edges = removable(intact, pieces.members(piece));
        let edges = edges.filter(|&(arc, _)| is_dear || scoring.scores[arc].to_bits() == highest);
        let count = candidates.iter_mut().zip(edges).map(|(slot, (_, edge))| *slot = edge).count();
        let batch =
            if is_dear { preset::edge_batch(search.effort, count, intact.count) } else { 1 };
        let rank = |&[a, b]: &Edge| {
            (Reverse(scoring.scores[intact.arc([a, b])].to_bits()), derive(search.seed, arc(a, b)))
        };
        candidates[..count].select_nth_unstable_by_key(batch - 1, rank);
        candidates[..batch].sort_unstable_by_key(rank);
        candidates[..batch].iter().try_for_each(|&edge| intact.cut(edge))?;
        intact.is_approximate |= batch > 1;
        pieces.split(none, |arc| intact.has(arc), piece);
    }
    Ok(())
}

/// The score of each edge in the whole graph, at its arc from the lower end.
pub(super) fn scores(attack: Attack, intact: &mut Intact) -> Result<Array<f32>> {
    let Attack { cx, graph, .. } = attack;
    let (sizes, none) = (&ExactSizes::unit(graph.nodes()), &NodeSet::new(cx, graph.nodes())?);
    let mut pieces = Pieces::new(Attack { sizes, bound: 1, ..attack }, intact.rows, none)?;
    let mut scoring = EdgeScoring::new(attack)?;
    while let Some(piece) = pieces.pending.pop() {
        let most = scoring.allowance.for_one_of_few();
        scoring.score(cx, intact, pieces.members(piece), most)?;
    }
    Ok(scoring.scores)
}

/// The edges among `members` that may be cut, each with its arc from the lower end.
fn removable<'a>(
    intact: &'a Intact,
    members: &'a [Node],
) -> impl Iterator<Item = (usize, Edge)> + 'a {
    let arcs = |&node: &Node| {
        intact
            .rows
            .arcs(node)
            .zip(intact.rows.neighbours(node).iter().map(move |&other| [node, other]))
    };
    members.iter().flat_map(arcs).filter(|&(arc, [a, b])| a < b && intact.is_removable(arc))
}

struct EdgeScoring {
    part: Part,
    by_arc_of_part: Array<f64>,
    /// The latest score of each edge, at its arc from the lower end. Equal ones tie in these few digits.
    scores: Array<f32>,
    allowance: Allowance,
    scorer: Betweenness,
}

impl EdgeScoring {
    fn new(attack: Attack) -> Result<Self> {
        let (Attack { cx, graph, search, .. }, arcs) = (attack, 2 * attack.graph.edges() as usize);
        Ok(Self {
            part: Part::new(cx, graph)?,
            by_arc_of_part: Array::zeroed(&cx.memory, arcs)?,
            scores: Array::zeroed(&cx.memory, arcs)?,
            allowance: Allowance::new(search.effort, true),
            scorer: Betweenness::new(attack, true)?,
        })
    }

    fn score(
        &mut self,
        cx: &Context,
        intact: &mut Intact,
        members: &mut [Node],
        most: u64,
    ) -> Result<Work> {
        cx.check_interrupt()?;
        let (Self { part, by_arc_of_part, scores, allowance, scorer }, rows) = (self, intact.rows);
        let arcs =
            |node| rows.arcs(node).zip(rows.neighbours(node)).filter(|&(arc, _)| intact.has(arc));
        // The rows of the part then ascend, so that an arc's mirror image can be found.
        members.sort_unstable();
        part.load(members, |node| arcs(node).map(|(_, &other)| other));
        let own = &mut by_arc_of_part[..part.arcs()];
        let work = scorer.score(cx, part, most, own)?;
        for (place, &node) in members.iter().enumerate() {
            for (at, (arc, &other)) in
                part.span(place).zip(arcs(node)).filter(|&(_, (_, &it))| it > node)
            {
                let other = part.place(other);
                let back = part.span(other).start
                    + part.row(other).partition_point(|&it| it < place as u32);
                scores[arc] = (own[at] + own[back]) as f32;
            }
        }
        allowance.spend(work.done);
        intact.is_approximate |= work.done < work.exact;
        Ok(work)
    }
}
