//! One pass of the search over a whole ranking, in stretches that fit in memory.

use std::ops::Range;

use rayon::prelude::*;

use super::entry::{Return, members, size_of_entry};
use super::piece::Piece;
use super::ranking::Ranking;
use super::search::Descent;
use crate::base::error::Result;
use crate::base::random::{Rng, derive};
use crate::graph::{Graph, Node, Rewind};
use crate::presets::ordering as preset;
use crate::presets::{Search, pieces};
use crate::problem::Problem;

const STAGE: &str = "search by stretches";

pub(crate) struct OrderPass<'a> {
    pub problem: &'a Problem<'a>,
    pub search: Search,
    /// The work for each level of the descent.
    pub work: u64,
    /// If so many nodes have just been moved to the top, both sides are first redone greedily.
    pub new_top: Option<usize>,
}

/// The graph while the stretches return, from the lowest up.
struct Ascent {
    rewind: Rewind,
    /// The work of a pass over the largest piece that fits.
    capacity: u64,
    rate: f64,
    spent: u64,
}

impl OrderPass<'_> {
    /// Replaces `ranking` with one that is no worse, and returns the work done. After an error it
    /// is as good, but not the same.
    pub fn improve(&self, ranking: &mut Ranking) -> Result<u64> {
        let outcome = self.climb(&mut ranking.entries);
        ranking.entries.par_sort_unstable();
        outcome
    }

    fn climb(&self, entries: &mut [Return]) -> Result<u64> {
        let Problem { cx, graph, .. } = *self.problem;
        let rng = &mut Rng::new(self.search.seed);
        let (absent, capacity) = (members(self.problem, entries)?, pieces::capacity(cx, graph));
        if capacity == 0 {
            return Ok(self.work);
        }
        let rewind = self.problem.rewind(absent)?;
        let node_work = pieces::pass_work(graph).max(1) as f64 / graph.nodes().max(1) as f64;
        let stretches = self.stretches(entries.len(), capacity as f64 / node_work, rng);
        let claim = |range: &Range<usize>| self.claim(&entries[range.clone()], node_work);
        let claims: Vec<f64> = stretches.iter().map(claim).collect();
        let rate = self.work as f64 / claims.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut state = Ascent { rewind, capacity, rate, spent: 0 };
        // The entries before this one are back in the graph.
        let mut returned = 0;
        for (Range { start, end }, claim) in stretches.into_iter().zip(claims) {
            let care = rate * claim / (node_work * (end - start) as f64 + cut_work(graph) as f64);
            let is_due = care > rng.unit() || end == entries.len();
            if is_due && !self.search.is_overdue() {
                if end - start < entries.len() {
                    cx.advance(STAGE, start as u64, entries.len() as u64)?;
                }
                self.restore(&mut state, &entries[returned..start])?;
                let seed = derive(self.search.seed, end as u64);
                returned = start + self.stretch(&mut state, &mut entries[start..end], seed)?;
            }
        }
        Ok(state.spent)
    }

    /// Cuts `count` entries into ranges of at most `most`, at places that move from pass to pass.
    fn stretches(&self, count: usize, most: f64, rng: &mut Rng) -> Vec<Range<usize>> {
        let share = if most < count as f64 { 0.5 + 0.5 * rng.unit() } else { 1.0 };
        let (length, border) =
            ((share * most).ceil() as usize + 1, count - self.new_top.unwrap_or(0));
        let ranges = [0..border, border..count].into_iter().flat_map(|Range { start, end }| {
            let ends = (start + 1..end + 1).rev().step_by(length).rev();
            ends.map(move |end| end.saturating_sub(length).max(start)..end)
        });
        ranges.collect()
    }

    fn claim(&self, entries: &[Return], node_work: f64) -> f64 {
        let step = self.problem.sizes.scale.mean as u32;
        let lowest = entries.first().map_or(0, |&entry| size_of_entry(entry).saturating_sub(step));
        let stake = |&entry: &Return| {
            f64::from(self.problem.costs.of(entry as Node))
                * f64::from(size_of_entry(entry) - lowest)
        };
        preset::claim(entries.iter().map(stake).sum(), (node_work * entries.len() as f64) as u64)
    }

    /// Improves the next `entries`, in halves if need be. Returns how many of them are back.
    fn stretch(&self, state: &mut Ascent, entries: &mut [Return], seed: u64) -> Result<usize> {
        let cx = self.problem.cx;
        if entries.len() < 2 || self.search.is_overdue() {
            return Ok(0);
        }
        if let Some(mut piece) = self.cut(state, entries)? {
            // The stages within a move would only flicker.
            let cx = &cx.quiet();
            let chains = pieces::chains(self.search, piece.pass_work(), state.capacity);
            let descent = Descent { cx, search: self.search, rate: state.rate, chains };
            if self.new_top.is_some() {
                state.spent += descent.redo(&mut piece, seed)?;
            }
            state.spent += descent.improve(piece, entries, seed)?;
            return Ok(0);
        }
        let (lower, upper) = entries.split_at_mut(entries.len() / 2);
        let returned = self.stretch(state, lower, derive(seed, 0))?;
        self.restore(state, &lower[returned..])?;
        Ok(lower.len() + self.stretch(state, upper, derive(seed, 1))?)
    }

    fn cut(&self, state: &mut Ascent, entries: &[Return]) -> Result<Option<Piece>> {
        let members = members(self.problem, entries)?;
        state.spent += cut_work(self.problem.graph);
        let Rewind { components, removed } = &mut state.rewind;
        let restrictor = &mut self.problem.restrictor(components, &members, removed)?;
        let order = entries.iter().map(|&entry| entry as Node);
        Piece::cut(self.problem.cx, restrictor, order, state.capacity)
    }

    fn restore(&self, state: &mut Ascent, entries: &[Return]) -> Result<()> {
        let (Problem { cx, graph, .. }, members) = (*self.problem, members(self.problem, entries)?);
        graph.for_each_row(cx, &members, |node, row| _ = state.rewind.restore(node, row, |_| {}))
    }
}

/// What cutting a piece from `graph` costs however small it is.
fn cut_work(graph: &Graph) -> u64 {
    graph.nodes() as u64 / 4
}
