//! Removal by a centrality: static from the scores of the whole graph, or adaptive, which takes the
//! highest score in any large component and then rescores what that component has become.
//!
//! Rescoring after every removal is at least quadratic. So a method has an allowance of work, and a
//! component that would use too much of it loses several nodes at once, by estimated scores if need be.

use std::collections::BinaryHeap;

use super::betweenness::Betweenness;
use super::cores::Cores;
use super::pagerank::PageRank;
use super::part::Part;
use super::pieces::{Piece, Pieces};
use super::scorer::{Scorer, Work};
use super::{Attack, Removals};
use crate::base::error::Result;
use crate::graph::{Graph, Node, NodeSet, Rows};
use crate::presets::baselines::{self as preset, Allowance};
use crate::problem::ExactSizes;
use crate::storage::Array;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Centrality {
    Betweenness,
    PageRank,
    Core,
}

/// A piece under the bits of its highest score, with the number of nodes that it loses at once.
type Scored = (u64, Piece, usize);

impl Centrality {
    pub(super) fn memory_needed(self, graph: &Graph) -> u64 {
        let own = match self {
            Self::Betweenness => Betweenness::memory_needed(graph),
            Self::PageRank => 0,
            Self::Core => Cores::memory_needed(graph),
        };
        let scores = (8 + 8 + size_of::<Scored>() as u64) * graph.nodes() as u64;
        let copies = graph.adjacency_bytes() + Part::memory_needed(graph);
        own + scores + copies + Pieces::memory_needed(graph)
    }

    /// Says whether it met the goal or used up the budget before the deadline.
    pub(super) fn remove(self, attack: Attack, removals: &mut Removals) -> Result<bool> {
        let rows = attack.pin()?;
        let mut pieces = Pieces::new(attack, &rows, &removals.set)?;
        let _scored =
            attack.cx.memory.lease((Pieces::most(attack) * size_of::<Scored>()) as u64)?;
        let mut scored = BinaryHeap::<Scored>::with_capacity(Pieces::most(attack));
        let mut scoring = Scoring::new(self, attack, &rows)?;
        while !removals.are_over_budget() {
            attack.cx.advance("rescoring", removals.count as u64, 0)?;
            while let Some(piece) = pieces.pending.pop() {
                let (members, most) = (pieces.members(piece), scoring.allowance.for_one_of_many());
                let Some(work) = scoring.score(&removals.set, members, most)? else {
                    return Ok(false);
                };
                removals.is_approximate |= work.done < work.exact;
                let batch = if work.exact > most {
                    preset::batch(attack.search.effort, members.len())
                } else {
                    1
                };
                let removable = members.iter().filter(|&&node| !attack.costs.is_protected(node));
                let highest = removable.map(|&node| scoring.scores[node as usize].to_bits()).max();
                scored.extend(highest.map(|highest| (highest, piece, batch)));
            }
            let Some((_, piece, batch)) = scored.pop() else { break };
            pieces.remove_peaks(piece, batch, |node| scoring.scores[node as usize], removals);
        }
        Ok(true)
    }

    /// The score of each node in the whole graph, and 0 for one without neighbours. `None` if the time
    /// ran out.
    pub(super) fn scores(
        self,
        attack: Attack,
        removals: &mut Removals,
    ) -> Result<Option<Array<f64>>> {
        let (rows, sizes) = (attack.pin()?, &ExactSizes::unit(attack.graph.nodes()));
        let mut pieces = Pieces::new(Attack { sizes, bound: 1, ..attack }, &rows, &removals.set)?;
        let mut scoring = Scoring::new(self, attack, &rows)?;
        while let Some(piece) = pieces.pending.pop() {
            let most = scoring.allowance.for_one_of_few();
            let Some(work) = scoring.score(&removals.set, pieces.members(piece), most)? else {
                return Ok(None);
            };
            removals.is_approximate |= work.done < work.exact;
        }
        Ok(Some(scoring.scores))
    }
}

struct Scoring<'a> {
    kind: Centrality,
    rows: &'a Rows<'a>,
    part: Part,
    by_place: Array<f64>,
    /// The latest score of each node.
    scores: Array<f64>,
    allowance: Allowance,
    scorer: Box<dyn Scorer + 'a>,
}

impl<'a> Scoring<'a> {
    fn new(kind: Centrality, attack: Attack<'a>, rows: &'a Rows<'a>) -> Result<Self> {
        let Attack { cx, graph, search, .. } = attack;
        Ok(Self {
            kind,
            rows,
            part: Part::new(cx, graph)?,
            by_place: Array::zeroed(&cx.memory, graph.nodes())?,
            scores: Array::zeroed(&cx.memory, graph.nodes())?,
            allowance: Allowance::new(search.effort, kind == Centrality::Betweenness),
            // This comes last, since betweenness gives what memory is left to more threads.
            scorer: match kind {
                Centrality::Betweenness => Box::new(Betweenness::new(attack, false)?),
                Centrality::PageRank => Box::new(PageRank::new(attack)),
                Centrality::Core => Box::new(Cores::new(attack)?),
            },
        })
    }

    fn score(
        &mut self,
        removed: &NodeSet,
        members: &mut [Node],
        most: u64,
    ) -> Result<Option<Work>> {
        if self.kind == Centrality::PageRank {
            self.part.load_sorted(self.rows, removed, members);
        } else {
            let is_kept = |&other: &Node| !removed.contains(other);
            self.part
                .load(members, |node| self.rows.neighbours(node).iter().copied().filter(is_kept));
        }
        let by_place = &mut self.by_place[..members.len()];
        let work = self.scorer.score(&self.part, most, by_place)?;
        members.iter().zip(by_place).for_each(|(&node, score)| self.scores[node as usize] = *score);
        Ok(work.inspect(|work| self.allowance.spend(work.done)))
    }
}
