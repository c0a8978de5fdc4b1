//! The 2-core of a graph, kept up to date while nodes are removed by their degree in it.

use std::ops::Range;

use super::unravel::Unraveller;
use crate::base::error::Result;
use crate::base::parallel::map_jobs;
use crate::base::random::derive;
use crate::graph::{BATCH_ROWS, Graph, Link, Node, NodeSet, Rows};
use crate::presets::decycling::{self as preset, ARCS_FOR_A_NEAR_ONE, LEAST_SIDE_BY_SIDE};
use crate::problem::Problem;
use crate::storage::{Array, Context, platform};

/// The arcs of a row that are prefetched for with its batch. The rest follow as it is removed.
const PREFETCHED_ARCS: usize = 32;

/// The steps along each chain that are prefetched for.
const PREFETCHED_STEPS: usize = 4;

/// The nodes in one unit of parallel peeling.
const PEELED_AT_ONCE: usize = 1 << 17;

/// A node outside the core has degree 0.
pub(super) struct TwoCore {
    links: Array<Link>,
    /// Whether each removal sees the effect of all earlier ones, however far apart they are.
    is_in_turn: bool,
}

/// Which nodes a greedy removal may take.
pub(super) struct Greed {
    /// Only nodes with more neighbours in the core than this.
    pub above_degree: u32,
    /// Only nodes that cut at least this many edges for each unit of cost.
    pub least_gain: f32,
    /// A pass takes every node whose gain is within this factor of the best.
    pub band: f32,
    /// Breaks ties.
    pub seed: u64,
}

impl TwoCore {
    pub fn without(cx: &Context, graph: &Graph, removed: &NodeSet) -> Result<Self> {
        let mut links = Link::all(cx, graph, removed)?;
        let (nodes, shared) = (graph.nodes(), links.atomic_words());
        let peeled = map_jobs((0..nodes).step_by(PEELED_AT_ONCE), |start| {
            let mut unraveller = Unraveller::new(shared);
            cx.check_interrupt()?;
            unraveller.peel_leaves(start as Node..nodes.min(start + PEELED_AT_ONCE) as Node);
            unraveller.finish();
            Ok(())
        });
        peeled.into_iter().collect::<Result<()>>()?;
        Ok(Self { links, is_in_turn: !preset::has_many_windows(cx, graph) })
    }

    pub fn is_in_turn(&self) -> bool {
        self.is_in_turn
    }

    #[inline]
    pub fn degree(&self, node: Node) -> u32 {
        self.links[node as usize].degree
    }

    #[inline]
    pub fn prefetch(&self, node: Node) {
        platform::prefetch(&self.links, node as usize);
    }

    /// The neighbour of a node of degree 2 that is not `from`.
    #[inline]
    pub fn beyond(&self, node: Node, from: Node) -> Node {
        self.links[node as usize].xor ^ from
    }

    pub fn nodes_above(&self, cx: &Context, degree: u32) -> Result<NodeSet> {
        NodeSet::from_fn(cx, self.links.len(), |node| self.degree(node) > degree)
    }

    /// Adds to `removed` the nodes of highest gain in the shrinking core, one pass for each band,
    /// and tells of each in turn.
    pub fn remove_greedily(
        &mut self,
        problem: &Problem,
        greed: &Greed,
        removed: &mut NodeSet,
        mut tell: impl FnMut(Node),
    ) -> Result<()> {
        let Problem { cx, graph, costs, .. } = *problem;
        let gain = |core: &Self, node: Node| {
            let degree = core.degree(node);
            if degree <= greed.above_degree || costs.is_protected(node) {
                return -1.0;
            }
            let tie_break = (derive(greed.seed, node.into()) >> 40) as f32 / (1 << 24) as f32;
            ((degree - 1) as f32 + tie_break) / costs.of(node)
        };
        let mut eligible = self.nodes_above(cx, greed.above_degree)?;
        loop {
            let best = eligible.highest(|node| gain(self, node)).unwrap_or(-1.0);
            if best < greed.least_gain {
                return Ok(());
            }
            let threshold = (best * greed.band).max(greed.least_gain);
            let band = eligible.filter(|node| gain(self, node) >= threshold)?;
            let is_due = |core: &Self, node, _: &[Node]| gain(core, node) >= threshold;
            self.remove_those(cx, graph, &band, is_due, removed)?;
            band.iter().filter(|&node| removed.contains(node)).for_each(&mut tell);
            drop(band);
            eligible = eligible.filter(|node| self.degree(node) > greed.above_degree)?;
        }
    }

    /// Moves each of the `candidates` in turn to `removed`, if it `is_due` by then. Where those of a
    /// window lie far apart, they hardly affect each other, and most of them go at once.
    pub fn remove_those(
        &mut self,
        cx: &Context,
        graph: &Graph,
        candidates: &NodeSet,
        is_due: impl Fn(&Self, Node, &[Node]) -> bool + Sync,
        removed: &mut NodeSet,
    ) -> Result<()> {
        let mut steps = Vec::new();
        graph.scan_only(cx, candidates, |rows| {
            let mut in_turn =
                |core: &mut Self, batch: &[(Node, &[Node])], removed: &mut NodeSet| {
                    core.remove_in_turn(batch, &is_due, &mut steps, removed)
                };
            if self.is_in_turn || !are_far_apart(rows, candidates) {
                rows.for_each_batch(candidates, rows.nodes(), |batch| {
                    in_turn(self, batch, removed)
                });
                return Ok(());
            }
            let left = self.remove_side_by_side(rows, candidates, &is_due, removed);
            let left: Vec<_> = left.into_iter().map(|node| (node, rows.neighbours(node))).collect();
            left.chunks(BATCH_ROWS).for_each(|batch| in_turn(self, batch, removed));
            Ok(())
        })
    }

    /// Returns the due nodes that must wait for their turn: those next to an earlier candidate, and
    /// those on a chain, of which one is enough.
    fn remove_side_by_side(
        &mut self,
        rows: &Rows,
        candidates: &NodeSet,
        is_due: impl Fn(&Self, Node, &[Node]) -> bool + Sync,
        removed: &mut NodeSet,
    ) -> Vec<Node> {
        let first = rows.nodes().start;
        let is_free = |&node: &Node| {
            let is_rival =
                |&other: &Node| (first..node).contains(&other) && candidates.contains(other);
            self.degree(node) > 2 && !rows.neighbours(node).iter().any(is_rival)
        };
        let divide = |(): &mut (), block: Range<Node>| -> (Vec<Node>, Vec<Node>) {
            let is_due = |&node: &Node| is_due(self, node, rows.neighbours(node));
            candidates.within(block).filter(is_due).partition(is_free)
        };
        let (free, waiting): (Vec<_>, Vec<_>) = rows.map_blocks(divide).into_iter().unzip();
        let (links, removed) = (self.links.atomic_words(), removed.shared());
        map_jobs(free.chunks(4), |blocks| {
            let mut unraveller = Unraveller::new(links);
            for &node in blocks.iter().flatten() {
                removed.insert(node);
                unraveller.remove(node, rows.neighbours(node));
            }
            unraveller.finish();
        });
        waiting.concat()
    }

    fn remove_in_turn(
        &mut self,
        batch: &[(Node, &[Node])],
        is_due: impl Fn(&Self, Node, &[Node]) -> bool,
        steps: &mut Vec<(Node, Node)>,
        removed: &mut NodeSet,
    ) {
        batch.iter().for_each(|&(node, _)| self.prefetch(node));
        for &(node, row) in batch.iter().filter(|&&(node, row)| is_due(self, node, row)) {
            let near = row.iter().take(PREFETCHED_ARCS).inspect(|&&other| self.prefetch(other));
            steps.extend(near.map(|&other| (node, other)));
        }
        self.prefetch_chains(steps);
        for &(node, row) in batch {
            if is_due(self, node, row) {
                removed.insert(node);
                self.remove(node, row);
            }
        }
    }

    /// Starts loading the chains that will be peeled if each of these edges goes.
    fn prefetch_chains(&self, steps: &mut Vec<(Node, Node)>) {
        for _ in 0..PREFETCHED_STEPS {
            let mut kept = 0;
            for index in 0..steps.len() {
                let (from, node) = steps[index];
                let Link { degree, xor } = self.links[node as usize];
                steps[kept] = (node, xor ^ from);
                kept += usize::from(degree == 2);
            }
            steps.truncate(kept);
            steps.iter().for_each(|&(_, next)| self.prefetch(next));
        }
        steps.clear();
    }

    /// Takes a node of the core out, and peels what that loosens.
    fn remove(&mut self, node: Node, neighbours: &[Node]) {
        let links = &mut *self.links;
        links[node as usize].degree = 0;
        for (index, &other) in neighbours.iter().enumerate() {
            if let Some(&upcoming) = neighbours.get(index + PREFETCHED_ARCS) {
                platform::prefetch(links, upcoming as usize);
            }
            if links[other as usize].degree == 0 {
                continue;
            }
            links[other as usize].detach(node);
            let mut leaf = other;
            while let Link { degree: 1, xor: parent } = links[leaf as usize] {
                links[leaf as usize].degree = 0;
                if parent == node {
                    break;
                }
                links[parent as usize].detach(leaf);
                leaf = parent;
            }
        }
    }
}

/// Whether a window has enough `candidates` to share out, and hardly any edge of a sample of them
/// stays within it.
fn are_far_apart(rows: &Rows, candidates: &NodeSet) -> bool {
    let (window, count) = (rows.nodes(), candidates.count_within(&rows.nodes()));
    let sample = candidates.within(rows.nodes()).step_by(count / LEAST_SIDE_BY_SIDE + 1);
    let ends = sample.flat_map(|node| rows.neighbours(node));
    let count_in = |(near, all), other| (near + usize::from(window.contains(other)), all + 1);
    count >= LEAST_SIDE_BY_SIDE && {
        let (near, all) = ends.fold((0, 0), count_in);
        near * ARCS_FOR_A_NEAR_ONE < all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Sample};

    /// The degrees that are left once nodes of fewer than two neighbours have gone, again and again.
    fn plain_core(sample: &Sample, removed: &NodeSet) -> Vec<u32> {
        let mut is_in: Vec<bool> =
            (0..sample.nodes()).map(|it| !removed.contains(it as Node)).collect();
        loop {
            let degree =
                |row: &Vec<Node>| row.iter().filter(|&&it| is_in[it as usize]).count() as u32;
            let degrees = sample
                .adjacency
                .iter()
                .zip(&is_in)
                .map(|(row, &is_in)| degree(row) * u32::from(is_in));
            let degrees: Vec<u32> = degrees.collect();
            let next: Vec<bool> = degrees.iter().map(|&degree| degree > 1).collect();
            if std::mem::replace(&mut is_in, next) == is_in {
                return degrees;
            }
        }
    }

    fn degrees(core: &TwoCore) -> Vec<u32> {
        core.links.iter().map(|link| link.degree).collect()
    }

    #[test]
    fn removing_node_by_node_leaves_the_core_of_what_remains() {
        let cx = testing::context_with_windows(256);
        for seed in 0..100 {
            let sample = Sample::random(seed, 80);
            let (graph, removed) = (sample.graph(&cx), sample.random_set(&cx, seed, 0.2));
            let none = NodeSet::new(&cx, sample.nodes()).unwrap();
            let mut core = TwoCore::without(&cx, &graph, &none).unwrap();
            for node in removed.iter() {
                if core.degree(node) > 0 {
                    core.remove(node, &sample.adjacency[node as usize]);
                }
            }
            let expected = plain_core(&sample, &removed);
            assert_eq!(degrees(&core), expected, "seed {seed}");
            assert_eq!(degrees(&TwoCore::without(&cx, &graph, &removed).unwrap()), expected);
        }
    }

    #[test]
    fn nodes_that_go_side_by_side_are_the_same_on_any_threads_and_leave_the_right_core() {
        let (cx, sample) =
            (&testing::context_with_windows(1 << 17), Sample::erdos_renyi(1, 500_000, 3.5));
        let (graph, candidates) = (&sample.graph(cx), &sample.random_set(cx, 1, 0.3));
        let remove = |threads, is_in_turn| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let mut removed = NodeSet::new(cx, sample.nodes()).unwrap();
            let core = pool.install(|| TwoCore::without(cx, graph, &removed)).unwrap();
            let mut core = TwoCore { is_in_turn, ..core };
            let is_due = |core: &TwoCore, node, _: &[Node]| core.degree(node) > 2;
            pool.install(|| core.remove_those(cx, graph, candidates, is_due, &mut removed))
                .unwrap();
            (Vec::from_iter(removed.iter()), core)
        };
        let ((alone, _), (shared, core), (in_turn, _)) =
            (remove(1, false), remove(5, false), remove(1, true));
        assert!(alone == shared && shared != in_turn);
        assert!(shared.len().abs_diff(in_turn.len()) < in_turn.len() / 200);
        assert!(
            degrees(&core)
                == plain_core(&sample, &NodeSet::of(cx, sample.nodes(), &shared).unwrap())
        );
        for node in (0..sample.nodes() as Node).filter(|&node| core.degree(node) == 2) {
            let ends =
                sample.adjacency[node as usize].iter().filter(|&&other| core.degree(other) > 0);
            assert_eq!(ends.fold(0, |xor, other| xor ^ other), core.beyond(node, 0));
        }
    }
}
