//! Betweenness: over all pairs of other nodes, the share of their shortest paths through a node.
//!
//! Trees are folded into the nodes from which they hang, which leaves Brandes's algorithm (2001) a
//! smaller graph with weights. Threads share its sources, and add in whole numbers, so that the
//! scores do not depend on who took which.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::Attack;
use super::pacer::Pacer;
use super::part::Part;
use super::scorer::{Scorer, Work, rounded};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::Graph;
use crate::presets::baselines::{LEAST_SHARED_WORK, LEAST_SOURCES};
use crate::storage::Array;

/// A large grid has more shortest paths than a float can count. A node passes on no more than this.
const MOST_PATHS: f64 = 1e280;

pub(super) struct Betweenness<'a> {
    attack: Attack<'a>,
    /// The neighbours that each node has left while trees are folded.
    degrees: Array<u32>,
    /// The nodes that each stands for, itself included.
    weights: Array<u32>,
    /// The nodes that are not folded, and their copy.
    kept: Array<u32>,
    core: Part,
    rng: Rng,
    searchers: Vec<Searcher<'a>>,
}

impl<'a> Betweenness<'a> {
    /// With one thread. Others join if there is room.
    pub fn memory_needed(graph: &Graph) -> u64 {
        (3 * 4 + Searcher::BYTES_PER_NODE) * (graph.nodes() as u64 + 2) + Part::memory_needed(graph)
    }

    pub fn new(attack: Attack<'a>) -> Result<Self> {
        let list = || Array::zeroed(&attack.cx.memory, attack.graph.nodes());
        let (degrees, weights, kept) = (list()?, list()?, list()?);
        let core = Part::new(attack.cx, attack.graph)?;
        let mut searchers = vec![Searcher::new(attack)?];
        searchers
            .extend((1..rayon::current_num_threads()).map_while(|_| Searcher::new(attack).ok()));
        Ok(Self {
            attack,
            degrees,
            weights,
            kept,
            core,
            rng: Rng::new(attack.search.seed),
            searchers,
        })
    }

    /// Fills `core`, and `scores` with the pairs that have an end in a node's own trees.
    fn fold_trees(&mut self, part: &Part, scores: &mut [f64]) {
        let (degrees, weights, nodes) = (&mut *self.degrees, &mut *self.weights, part.nodes());
        for place in 0..nodes {
            (degrees[place], weights[place], scores[place]) =
                (part.row(place).len() as u32, 1, 0.0);
        }
        for mut leaf in 0..nodes {
            while degrees[leaf] == 1
                && let Some(&parent) = part.row(leaf).iter().find(|&&it| degrees[it as usize] > 0)
            {
                let (parent, folded) = (parent as usize, weights[leaf]);
                scores[parent] +=
                    f64::from(folded) * f64::from(nodes as u32 - folded - weights[parent]);
                (degrees[leaf], degrees[parent]) = (0, degrees[parent] - 1);
                (weights[parent], leaf) = (weights[parent] + folded, parent);
            }
        }
        let is_kept = |&place: &u32| degrees[place as usize] > 0;
        let slots = self.kept.iter_mut().zip((0..nodes as u32).filter(is_kept));
        let count = slots.map(|(slot, place)| *slot = place).count();
        let kept = &self.kept[..count];
        self.core.load(kept, |place| part.row(place as usize).iter().copied().filter(is_kept));
        kept.iter().enumerate().for_each(|(at, &place)| weights[at] = weights[place as usize]);
    }
}

impl Scorer for Betweenness<'_> {
    fn score(&mut self, part: &Part, most_work: u64, scores: &mut [f64]) -> Result<Option<Work>> {
        let folding = part.nodes() + part.arcs();
        if self.searchers[0].pacer.is_overdue_after(folding)? {
            return Ok(None);
        }
        self.fold_trees(part, scores);
        let (core, weights) = (&self.core, &self.weights[..]);
        let (nodes, each) = (core.nodes(), core.arcs() as u64);
        let count = ((most_work / each.max(1)) as usize).max(LEAST_SOURCES).min(nodes);
        // The degrees have served, and give their room to the sources.
        let sources = &mut self.degrees[..nodes];
        sources.iter_mut().zip(0..).for_each(|(slot, source)| *slot = source);
        if count < nodes {
            self.rng.shuffle(sources);
        }
        // No total exceeds the square of the number of nodes.
        let scale = (1u64 << 62) as f64 / (part.nodes() as f64).powi(2);
        let (sources, next, cx) = (&sources[..count], AtomicUsize::new(0), self.attack.cx);
        let threads =
            if count as u64 * each < LEAST_SHARED_WORK { 1 } else { self.searchers.len() };
        let searchers = &mut self.searchers[..threads];
        let search_all = |searcher: &mut Searcher| {
            searcher.totals[..nodes].fill(0);
            loop {
                let taken = next.fetch_add(1, Relaxed);
                let Some(&source) = sources.get(taken) else { return Ok(true) };
                if searcher.pacer.is_overdue_after(core.arcs())? {
                    return Ok(false);
                }
                if taken % 256 == 255 {
                    cx.advance("betweenness", taken as u64, count as u64)?;
                }
                searcher.add_paths_from(source, core, weights, scale);
            }
        };
        let in_time: Vec<bool> = searchers.par_iter_mut().map(search_all).collect::<Result<_>>()?;
        // Each pair was seen from both its ends.
        let unit = nodes as f64 / count.max(1) as f64 / scale / 2.0;
        for (at, &place) in self.kept[..nodes].iter().enumerate() {
            scores[place as usize] +=
                unit * searchers.iter().map(|it| it.totals[at]).sum::<i64>() as f64;
        }
        scores.iter_mut().for_each(|score| *score = rounded(*score));
        let [done, exact] = [count, nodes].map(|sources| folding as u64 + sources as u64 * each);
        Ok(in_time.iter().all(|&it| it).then_some(Work { done, exact }))
    }
}

/// One thread's searches. A level's values are shown only once it is complete, so a node can add up
/// all its neighbours without asking how far away they are.
struct Searcher<'a> {
    pacer: Pacer<'a>,
    queue: Array<u32>,
    /// Where each level ends in the queue.
    ends: Array<u32>,
    seen: Array<u8>,
    /// By place in the queue: the shortest paths to a node, and then what it asks of each.
    queued: Array<f64>,
    /// The same by node, for the levels that are complete, and otherwise 0.
    shown: Array<f64>,
    totals: Array<i64>,
}

impl<'a> Searcher<'a> {
    const BYTES_PER_NODE: u64 = 4 + 4 + 1 + 3 * 8;

    fn new(attack: Attack<'a>) -> Result<Self> {
        let (memory, nodes) = (&attack.cx.memory, attack.graph.nodes());
        Ok(Self {
            pacer: Pacer::new(attack),
            queue: Array::zeroed(memory, nodes + 1)?,
            ends: Array::zeroed(memory, nodes + 1)?,
            seen: Array::zeroed(memory, nodes)?,
            queued: Array::zeroed(memory, nodes)?,
            shown: Array::zeroed(memory, nodes)?,
            totals: Array::zeroed(memory, nodes)?,
        })
    }

    fn add_paths_from(&mut self, source: u32, core: &Part, weights: &[u32], scale: f64) {
        let (queue, ends, queued) = (&mut *self.queue, &mut *self.ends, &mut *self.queued);
        let (seen, shown) = (&mut self.seen[..core.nodes()], &mut self.shown[..core.nodes()]);
        seen.fill(0);
        shown.fill(0.0);
        (queue[0], seen[source as usize]) = (source, 1);
        let (mut level, mut end, mut depth) = (0..1, 1, 0);
        while !level.is_empty() {
            for at in level.clone() {
                let mut paths = if at == 0 { 1.0 } else { 0.0 };
                for &other in core.row(queue[at] as usize) {
                    // No branch: whether a neighbour is new cannot be predicted.
                    queue[end] = other;
                    end += usize::from(std::mem::replace(&mut seen[other as usize], 1) == 0);
                    paths += shown[other as usize];
                }
                queued[at] = paths;
            }
            level.clone().for_each(|at| shown[queue[at] as usize] = queued[at].min(MOST_PATHS));
            ends[depth] = level.end as u32;
            (level, depth) = (level.end..end, depth + 1);
        }

        shown.fill(0.0);
        let (scale, totals) = (scale * f64::from(weights[source as usize]), &mut *self.totals);
        for level in ends[..depth].windows(2).rev().map(|ends| ends[0] as usize..ends[1] as usize) {
            for at in level.clone() {
                let node = queue[at] as usize;
                let asked: f64 = core.row(node).iter().map(|&other| shown[other as usize]).sum();
                let through = asked * queued[at].min(MOST_PATHS);
                totals[node] += (through * scale) as i64;
                queued[at] = (f64::from(weights[node]) + through) / queued[at];
            }
            level.for_each(|at| shown[queue[at] as usize] = queued[at]);
        }
    }
}
