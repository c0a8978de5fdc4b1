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
use super::pieces::{Oversized, Pieces};
use super::scorer::{Scorer, Work};
use super::{Attack, Removals};
use crate::base::error::Result;
use crate::graph::{Graph, Node, Rows};
use crate::presets::baselines::{self as preset, Allowance};
use crate::problem::ExactSizes;
use crate::storage::{Array, Context};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Centrality {
    Betweenness,
    PageRank,
    Core,
}

/// A piece under the bits of its highest score, with the number of nodes that it loses at once.
type ByNodeScore = (u64, Oversized, usize);

impl Centrality {
    pub(super) fn memory_needed(self, graph: &Graph) -> u64 {
        let own = match self {
            Self::Betweenness => Betweenness::memory_needed(graph),
            Self::PageRank => 0,
            Self::Core => Cores::memory_needed(graph),
        };
        let scores = (8 + 8 + size_of::<ByNodeScore>() as u64) * graph.nodes() as u64;
        let copies = graph.adjacency_bytes() + Part::memory_needed(graph);
        own + scores + copies + Pieces::memory_needed(graph)
    }

    /// Goes on until it has met the goal or used up the budget.
    pub(super) fn remove(self, attack: Attack, removals: &mut Removals) -> Result<()> {
        let rows = attack.pin()?;
        let mut pieces = Pieces::new(attack, &rows, &removals.set)?;
        let _scored =
            attack.cx.memory.lease((Pieces::most(attack) * size_of::<ByNodeScore>()) as u64)?;
        let mut scored = BinaryHeap::<ByNodeScore>::with_capacity(Pieces::most(attack));
        let mut scoring = Scoring::new(self, attack, &rows)?;
        while !removals.are_over_budget() {
            attack.cx.advance("rescoring", removals.count as u64, 0)?;
            while let Some(piece) = pieces.pending.pop() {
                let (members, most) = (pieces.members(piece), scoring.allowance.for_one_of_many());
                let work = scoring.score(removals, members, most)?;
                let dear = preset::batch(attack.search.effort, members.len());
                let batch = if work.exact > most { dear } else { 1 };
                let removable = members.iter().filter(|&&node| !attack.costs.is_protected(node));
                let highest = removable.map(|&node| scoring.scores[node as usize].to_bits()).max();
                scored.extend(highest.map(|highest| (highest, piece, batch)));
            }
            let Some((_, piece, batch)) = scored.pop() else { break };
            pieces.remove_peaks(piece, batch, |node| scoring.scores[node as usize], removals);
        }
        Ok(())
    }

    /// The score of each node in the whole graph, and 0 for one without neighbours.
    pub(super) fn scores(self, attack: Attack, removals: &mut Removals) -> Result<Array<f64>> {
        let (rows, sizes) = (attack.pin()?, &ExactSizes::unit(attack.graph.nodes()));
        let mut pieces = Pieces::new(Attack { sizes, bound: 1, ..attack }, &rows, &removals.set)?;
        let mut scoring = Scoring::new(self, attack, &rows)?;
        while let Some(piece) = pieces.pending.pop() {
            let most = scoring.allowance.for_one_of_few();
            scoring.score(removals, pieces.members(piece), most)?;
        }
        Ok(scoring.scores)
    }
}

struct Scoring<'a> {
    cx: &'a Context,
    kind: Centrality,
    rows: &'a Rows<'a>,
    part: Part,
    by_place: Array<f64>,
    /// The latest score of each node.
    scores: Array<f64>,
    allowance: Allowance,
    scorer: Box<dyn Scorer>,
}

impl<'a> Scoring<'a> {
    fn new(kind: Centrality, attack: Attack<'a>, rows: &'a Rows<'a>) -> Result<Self> {
        let Attack { cx, graph, search, .. } = attack;
        Ok(Self {
            cx,
            kind,
            rows,
            part: Part::new(cx, graph)?,
            by_place: Array::zeroed(&cx.memory, graph.nodes())?,
            scores: Array::zeroed(&cx.memory, graph.nodes())?,
            allowance: Allowance::new(search.effort, kind == Centrality::Betweenness),
            // This comes last, since betweenness gives what memory is left to more threads.
            scorer: match kind {
                Centrality::Betweenness => Box::new(Betweenness::new(attack, false)?),
                Centrality::PageRank => Box::new(PageRank),
                Centrality::Core => Box::new(Cores::new(attack)?),
            },
        })
    }

    fn score(&mut self, removals: &mut Removals, members: &mut [Node], most: u64) -> Result<Work> {
        self.cx.check_interrupt()?;
        let removed = &removals.set;
        if self.kind == Centrality::PageRank {
            self.part.load_sorted(self.rows, removed, members);
        } else {
            let is_kept = |&other: &Node| !removed.contains(other);
            self.part
                .load(members, |node| self.rows.neighbours(node).iter().copied().filter(is_kept));
        }
        let by_place = &mut self.by_place[..members.len()];
        let work = self.scorer.score(self.cx, &self.part, most, by_place)?;
        members.iter().zip(by_place).for_each(|(&node, score)| self.scores[node as usize] = *score);
        self.allowance.spend(work.done);
        removals.is_approximate |= work.done < work.exact;
        Ok(work)
    }
}
