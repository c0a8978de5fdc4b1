//! Betweenness: over all pairs of other nodes, the share of their shortest paths through a node or an edge.
//!
//! Trees are folded into the nodes from which they hang, which leaves Brandes's algorithm (2001) a
//! smaller graph whose nodes stand for several. Threads share its sources, and add in whole
//! numbers, so that the scores do not depend on who took which.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Attack;
use super::part::Part;
use super::scorer::{Scorer, Work, rounded};
use crate::base::error::Result;
use crate::base::parallel::map_jobs;
use crate::base::random::Rng;
use crate::graph::Graph;
use crate::presets::baselines::{LEAST_SHARED_WORK, LEAST_SOURCES};
use crate::storage::{Array, Context};

/// A large grid has more shortest paths than a float can count. A node passes on no more than this.
const MOST_PATHS: f64 = 1e280;

pub(super) struct Betweenness {
    /// Whether it scores the arcs of a part. The score of an edge is then the sum of its two.
    is_by_arc: bool,
    /// The neighbours that each node has left while trees are folded.
    degrees: Array<u32>,
    /// The nodes that each stands for, itself included.
    counts: Array<u32>,
    /// The nodes that are not folded, and their copy.
    kept: Array<u32>,
    core: Part,
    rng: Rng,
    searchers: Vec<Searcher>,
}

impl Betweenness {
    /// With one thread. Others join if there is room.
    pub fn memory_needed(graph: &Graph) -> u64 {
        (3 * 4 + Searcher::BYTES_PER_NODE) * (graph.nodes() as u64 + 2) + Part::memory_needed(graph)
    }

    pub fn new(attack: Attack, is_by_arc: bool) -> Result<Self> {
        let list = || Array::zeroed(&attack.cx.memory, attack.graph.nodes());
        let (degrees, counts, kept) = (list()?, list()?, list()?);
        let core = Part::new(attack.cx, attack.graph)?;
        let mut searchers = vec![Searcher::new(attack, is_by_arc)?];
        searchers.extend(
            (1..rayon::current_num_threads()).map_while(|_| Searcher::new(attack, is_by_arc).ok()),
        );
        let rng = Rng::new(attack.search.seed);
        Ok(Self { is_by_arc, degrees, counts, kept, core, rng, searchers })
    }

    /// Fills `core`, and `scores` with the pairs that have an end in a node's own trees.
    fn fold_trees(&mut self, part: &Part, scores: &mut [f64]) {
        let (degrees, counts, nodes) = (&mut *self.degrees, &mut *self.counts, part.nodes());
        for place in 0..nodes {
            (degrees[place], counts[place]) = (part.row(place).len() as u32, 1);
        }
        scores.fill(0.0);
        for mut leaf in 0..nodes {
            while degrees[leaf] == 1
                && let Some(at) = part.row(leaf).iter().position(|&it| degrees[it as usize] > 0)
            {
                let (parent, folded) = (part.row(leaf)[at] as usize, counts[leaf]);
                let (slot, ends) = if self.is_by_arc {
                    (part.span(leaf).start + at, 0)
                } else {
                    (parent, counts[parent])
                };
                scores[slot] += f64::from(folded) * f64::from(nodes as u32 - folded - ends);
                (degrees[leaf], degrees[parent]) = (0, degrees[parent] - 1);
                (counts[parent], leaf) = (counts[parent] + folded, parent);
            }
        }
        let is_kept = |&place: &u32| degrees[place as usize] > 0;
        let slots = self.kept.iter_mut().zip((0..nodes as u32).filter(is_kept));
        let count = slots.map(|(slot, place)| *slot = place).count();
        let kept = &self.kept[..count];
        self.core.load(kept, |place| part.row(place as usize).iter().copied().filter(is_kept));
        kept.iter().enumerate().for_each(|(at, &place)| counts[at] = counts[place as usize]);
    }
}

impl Scorer for Betweenness {
    fn score(
        &mut self,
        cx: &Context,
        part: &Part,
        most_work: u64,
        scores: &mut [f64],
    ) -> Result<Work> {
        let folding = part.nodes() + part.arcs();
        self.fold_trees(part, scores);
        let (core, counts) = (&self.core, &self.counts[..]);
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
        let (sources, next) = (&sources[..count], AtomicUsize::new(0));
        let threads =
            if count as u64 * each < LEAST_SHARED_WORK { 1 } else { self.searchers.len() };
        let (searchers, is_by_arc) = (&mut self.searchers[..threads], self.is_by_arc);
        let search_all = |searcher: &mut Searcher| {
            searcher.totals[..if is_by_arc { core.arcs() } else { nodes }].fill(0);
            let mut work = 0;
            loop {
                let taken = next.fetch_add(1, Relaxed);
                let Some(&source) = sources.get(taken) else { return Ok(()) };
                if cx.watch(&mut work, each)? {
                    cx.advance("betweenness", taken as u64, count as u64)?;
                }
                match is_by_arc {
                    true => searcher.add_paths_from::<true>(source, core, counts, scale),
                    false => searcher.add_paths_from::<false>(source, core, counts, scale),
                }
            }
        };
        map_jobs(&mut *searchers, search_all).into_iter().collect::<Result<()>>()?;
        // Each pair was seen from both its ends.
        let unit = nodes as f64 / count.max(1) as f64 / scale / 2.0;
        let (kept, mut next) = (&self.kept[..nodes], 0);
        let mut add = |slot: usize| {
            scores[slot] += unit * searchers.iter().map(|it| it.totals[next]).sum::<i64>() as f64;
            next += 1;
        };
        for place in kept.iter().map(|&place| place as usize) {
            if is_by_arc {
                let arcs = part.span(place).zip(part.row(place));
                arcs.filter(|&(_, &other)| kept.get(core.place(other)) == Some(&other))
                    .for_each(|(arc, _)| add(arc));
            } else {
                add(place);
            }
        }
        scores.iter_mut().filter(|_| !is_by_arc).for_each(|score| *score = rounded(*score));
        let [done, exact] = [count, nodes].map(|sources| folding as u64 + sources as u64 * each);
        Ok(Work { done, exact })
    }
}

/// One thread's searches. A level's values are shown only once it is complete, so a node can add up
/// all its neighbours without asking how far away they are.
struct Searcher {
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

impl Searcher {
    const BYTES_PER_NODE: u64 = 4 + 4 + 1 + 3 * 8;

    fn new(attack: Attack, is_by_arc: bool) -> Result<Self> {
        let (memory, nodes, arcs) =
            (&attack.cx.memory, attack.graph.nodes(), 2 * attack.graph.edges() as usize);
        Ok(Self {
            queue: Array::zeroed(memory, nodes + 1)?,
            ends: Array::zeroed(memory, nodes + 1)?,
            seen: Array::zeroed(memory, nodes)?,
            queued: Array::zeroed(memory, nodes)?,
            shown: Array::zeroed(memory, nodes)?,
            totals: Array::zeroed(memory, if is_by_arc { arcs } else { nodes })?,
        })
    }

    fn add_paths_from<const BY_ARC: bool>(
        &mut self,
        source: u32,
        core: &Part,
        counts: &[u32],
        scale: f64,
    ) {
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
        let (scale, totals) = (scale * f64::from(counts[source as usize]), &mut *self.totals);
        let levels = ends[..depth].windows(2).rev().map(|ends| ends[0] as usize..ends[1] as usize);
        // No path passes through its source, but each begins with an arc from there.
        for level in levels.chain(BY_ARC.then_some(0..1)) {
            for at in level.clone() {
                let node = queue[at] as usize;
                let asked: f64 = core.row(node).iter().map(|&other| shown[other as usize]).sum();
                let through = asked * queued[at].min(MOST_PATHS);
                if BY_ARC {
                    let each = queued[at].min(MOST_PATHS);
                    let arcs = totals[core.span(node)].iter_mut().zip(core.row(node));
                    arcs.for_each(|(total, &other)| {
                        *total += (shown[other as usize] * each * scale) as i64
                    });
                } else {
                    totals[node] += (through * scale) as i64;
                }
                queued[at] = (f64::from(counts[node]) + through) / queued[at];
            }
            level.for_each(|at| shown[queue[at] as usize] = queued[at]);
        }
    }
}
