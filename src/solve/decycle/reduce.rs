//! Shrinks a graph to a core with the same cheapest decycling sets.
//!
//! Leaves are on no cycle. A cycle through a chain of degree-2 nodes passes all of the chain and
//! both of its ends, so only the cheapest of them matters. Bypassing chains makes parallel edges,
//! of which two are as good as more, and loops, which force their node into the set.

use super::two_core::TwoCore;
use crate::base::error::Result;
use crate::base::parallel::{for_each_piece, map_jobs};
use crate::graph::{Graph, GraphWriter, Node, NodeSet, Ranks, Rows, set_bits};
use crate::problem::{Costs, Problem};
use crate::storage::Context;

/// Where an arc into a peeled tree leads. It sorts after every node.
const DEAD_END: Node = Node::MAX;

const WALKS_AT_ONCE: usize = 64;

/// What is left to decycle.
pub(super) struct Core {
    /// A multigraph without loops.
    pub graph: Graph,
    pub costs: Costs,
    /// Core nodes that are in the set already.
    pub decided: NodeSet,
    /// The nodes of the original graph that the core's nodes stand for, in the same order.
    pub origins: NodeSet,
}

impl Core {
    /// Reduces the graph to `two_core` with its chains bypassed, and adds forced nodes to `removed`.
    pub fn new(problem: &Problem, two_core: TwoCore, removed: &mut NodeSet) -> Result<Self> {
        bypass(problem, two_core)?.settled(problem.cx, removed)
    }

    /// Takes the decided nodes out, which leaves `two_core`, and reduces that.
    pub fn shrink(self, cx: &Context, two_core: TwoCore, removed: &mut NodeSet) -> Result<Self> {
        self.reduced_once(cx, two_core, removed)?.settled(cx, removed)
    }

    /// Decycling asks for no bound.
    pub fn problem<'a>(&'a self, cx: &'a Context) -> Problem<'a> {
        Problem::by_count(cx, &self.graph, &self.costs, u32::MAX)
    }

    /// Adds the core nodes `chosen` to `removed`, a set in the original graph.
    pub fn lift(&self, chosen: &NodeSet, removed: &mut NodeSet) {
        const PIECE_WORDS: usize = 1 << 12;
        let origins = self.origins.words();
        let counts = map_jobs(origins.chunks(PIECE_WORDS), |it| {
            it.iter().map(|word| word.count_ones()).sum::<u32>()
        });
        for_each_piece(removed.words_mut(), PIECE_WORDS, &|first, words| {
            let mut node = counts[..first / PIECE_WORDS].iter().sum();
            for (word, &members) in words.iter_mut().zip(&origins[first..]) {
                for bit in set_bits(members) {
                    *word |= u64::from(chosen.contains(node)) << bit;
                    node += 1;
                }
            }
        });
    }

    /// Reduces again for as long as that is worth a pass.
    fn settled(mut self, cx: &Context, removed: &mut NodeSet) -> Result<Self> {
        const WORTHWHILE_SHARE: usize = 200;
        while self.decided.count() * WORTHWHILE_SHARE > self.graph.nodes() {
            let two_core = TwoCore::without(cx, &self.graph, &self.decided)?;
            self = self.reduced_once(cx, two_core, removed)?;
        }
        self.lift(&self.decided, removed);
        Ok(self)
    }

    fn reduced_once(self, cx: &Context, two_core: TwoCore, removed: &mut NodeSet) -> Result<Self> {
        self.lift(&self.decided, removed);
        let smaller = bypass(&self.problem(cx), two_core)?;
        let mut origins = self.origins.filter(|_| false)?;
        self.lift(&smaller.origins, &mut origins);
        Ok(Self { origins, ..smaller })
    }
}

fn bypass(problem: &Problem, two_core: TwoCore) -> Result<Core> {
    let Problem { cx, graph, costs, .. } = *problem;
    let origins = survivors(problem, &two_core)?;
    let (ranks, count) = (Ranks::of_set(&cx.memory, &origins)?, origins.count());
    let mut decided = NodeSet::new(cx, count)?;
    let mut writer = GraphWriter::new(cx.scratch.file()?, count)?;
    let mut next_node = 0;
    let map =
        |(): &mut (), rows: &Rows, block| core_rows(rows, &origins.list(block), &two_core, &ranks);
    graph.map_blocks(cx, Some(&origins), map, |(neighbours, lengths)| {
        for &(_, has_loop) in &lengths {
            if has_loop {
                decided.insert(next_node);
            }
            next_node += 1;
        }
        writer.push_rows(&neighbours, lengths.iter().map(|&(length, _)| length))?;
        cx.advance("reduce", next_node.into(), count as u64)
    })?;
    drop(two_core);
    let costs = costs.of_each(cx, origins.iter(), count)?;
    Ok(Core { graph: writer.finish()?, costs, decided, origins })
}

/// The rows of `nodes` in the core, end to end, with the length of each and whether it had a loop.
fn core_rows(
    rows: &Rows,
    nodes: &[Node],
    two_core: &TwoCore,
    ranks: &Ranks,
) -> (Vec<Node>, Vec<(u32, bool)>) {
    // Each step is a loop over all arcs, so that their cache misses overlap.
    let mut ends = rows.joined(nodes);
    let mut lengths = Vec::from_iter(nodes.iter().map(|&node| (rows.degree(node) as u32, false)));
    let mut walks = Vec::with_capacity(WALKS_AT_ONCE);
    let mut arcs = 0..0;
    for (&node, &(length, _)) in nodes.iter().zip(&lengths) {
        arcs = arcs.end..arcs.end + length as usize;
        for arc in arcs.clone() {
            ranks.prefetch(ends.get(arc + 24).copied().unwrap_or(0));
            let (rank, is_survivor) = ranks.of(ends[arc]);
            if is_survivor {
                ends[arc] = rank;
                continue;
            }
            two_core.prefetch(ends[arc]);
            walks.push((arc, node));
            if walks.len() == WALKS_AT_ONCE {
                finish_walks(&mut walks, &mut ends, two_core, ranks);
            }
        }
    }
    finish_walks(&mut walks, &mut ends, two_core, ranks);

    let (mut arcs, mut kept) = (0..0, 0);
    for (&node, (length, has_loop)) in nodes.iter().zip(&mut lengths) {
        arcs = arcs.end..arcs.end + *length as usize;
        let (own, start) = (ranks.of(node).0, kept);
        ends[arcs.clone()].sort_unstable();
        for arc in arcs.clone() {
            let end = ends[arc];
            let is_third = kept >= start + 2 && ends[kept - 2] == end;
            ends[kept] = end;
            kept += usize::from((end != DEAD_END) & (end != own) & !is_third);
            *has_loop |= end == own;
        }
        *length = (kept - start) as u32;
    }
    ends.truncate(kept);
    (ends, lengths)
}

/// Follows each arc, given with the node that it leaves, to the survivor at the end of its chain.
fn finish_walks(
    walks: &mut Vec<(usize, Node)>,
    ends: &mut [Node],
    two_core: &TwoCore,
    ranks: &Ranks,
) {
    while !walks.is_empty() {
        walks.retain_mut(|(arc, previous)| {
            let current = ends[*arc];
            let (rank, is_survivor) = ranks.of(current);
            if is_survivor || two_core.degree(current) == 0 {
                ends[*arc] = if is_survivor { rank } else { DEAD_END };
                return false;
            }
            (*previous, ends[*arc]) = (current, two_core.beyond(current, *previous));
            ranks.prefetch(ends[*arc]);
            two_core.prefetch(ends[*arc]);
            true
        });
    }
}

/// The branching nodes, and the cheapest node of each chain that is cheaper than its ends.
/// A ring without a branching node keeps its cheapest node, which then has a loop.
fn survivors(problem: &Problem, two_core: &TwoCore) -> Result<NodeSet> {
    let Problem { cx, graph, costs, .. } = *problem;
    let mut survivors = two_core.nodes_above(cx, 2)?;
    let chained = NodeSet::from_fn(cx, graph.nodes(), |node| two_core.degree(node) == 2)?;
    if costs.is_unit() {
        // With equal costs only rings matter, and each keeps its lowest node.
        let found = survivors.shared();
        graph.par_scan(cx, Some(&chained), |(): &mut (), rows, block| {
            rows.for_each_kept(&chained, block, |node, row| {
                let mut inner = row.iter().copied().filter(|&other| chained.contains(other));
                if let [Some(left), Some(right)] = [inner.next(), inner.next()]
                    && is_lowest_of_ring(node, [left, right], &chained, two_core)
                {
                    found.insert(node);
                }
            });
        })?;
        return Ok(survivors);
    }
    let mut unseen = chained.try_clone()?;
    graph.for_each_row(cx, &chained, |node, neighbours| {
        if !unseen.contains(node) {
            return;
        }
        let (mut cheapest, mut cheapest_end, mut is_ring) = (node, f32::INFINITY, false);
        for &first in neighbours.iter().filter(|&&other| two_core.degree(other) > 0) {
            let (mut previous, mut current) = (node, first);
            while current != node && chained.contains(current) {
                unseen.remove(current);
                if costs.of(current) < costs.of(cheapest) {
                    cheapest = current;
                }
                (previous, current) = (current, two_core.beyond(current, previous));
            }
            is_ring = current == node;
            if is_ring {
                break;
            }
            cheapest_end = cheapest_end.min(costs.of(current));
        }
        if is_ring || costs.of(cheapest) < cheapest_end {
            survivors.insert(cheapest);
        }
    })?;
    Ok(survivors)
}

/// It walks both ways in step, so that all the nodes of a chain of n take about n log n steps.
#[inline]
fn is_lowest_of_ring(node: Node, next: [Node; 2], chained: &NodeSet, two_core: &TwoCore) -> bool {
    let mut steps = next.map(|other| (node, other));
    while steps.iter().all(|&(_, current)| current > node && chained.contains(current)) {
        steps = steps.map(|(previous, current)| (current, two_core.beyond(current, previous)));
    }
    steps[0].1 == node
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::derive;
    use crate::testing::{self, Sample};

    #[test]
    fn a_ring_gives_up_its_lowest_node_and_a_chain_none() {
        let cx = &testing::context_with_windows(64);
        for length in 3..40 {
            // A ring, and three chains between two nodes, all numbered at random.
            let (nodes, [a, b]) = (4 * length + 2, [4 * length, 4 * length + 1]);
            let mut ids = Vec::from_iter(0..nodes as Node);
            ids.sort_by_key(|&id| derive(length as u64, id.into()));
            let mut edges = Vec::from_iter((0..length).map(|at| (at, (at + 1) % length)));
            for start in [length, 2 * length, 3 * length] {
                let path = Vec::from_iter([a].into_iter().chain(start..start + length).chain([b]));
                edges.extend(path.windows(2).map(|pair| (pair[0], pair[1])));
            }
            let sample = Sample::from_edges(nodes, edges.iter().map(|&(a, b)| (ids[a], ids[b])));
            let graph = &sample.graph(cx);
            let two_core = TwoCore::without(cx, graph, &NodeSet::new(cx, nodes).unwrap()).unwrap();
            let mut expected = [ids[a], ids[b], *ids[..length].iter().min().unwrap()];
            expected.sort_unstable();
            let costs = &Costs::default();
            let found = survivors(&Problem::by_count(cx, graph, costs, 1), &two_core).unwrap();
            assert!(found.iter().eq(expected));
        }
    }

    #[test]
    fn reduction_keeps_the_cheapest_cost() {
        let cx = testing::context_with_windows(64);
        for seed in 0..300 {
            let sample = Sample::erdos_renyi(seed, 11, 2.2 + (seed % 4) as f64 * 0.5);
            let costs =
                if seed % 2 == 0 { Costs::default() } else { sample.random_costs(&cx, seed, 0.15) };
            let (graph, mut forced) = (sample.graph(&cx), NodeSet::new(&cx, 11).unwrap());
            let two_core = TwoCore::without(&cx, &graph, &forced).unwrap();
            let problem = &Problem::by_count(&cx, &graph, &costs, 1);
            let core = Core::new(problem, two_core, &mut forced).unwrap();

            let rows = core.graph.pin(&cx, 0).unwrap().unwrap();
            let left = Sample {
                adjacency: rows.nodes().map(|node| rows.neighbours(node).to_vec()).collect(),
            };
            assert_eq!(core.decided.count(), 0);
            assert_eq!(
                costs.total(&forced)
                    + left.brute_force(&core.costs, |removed| left.is_acyclic(removed)),
                sample.brute_force(&costs, |removed| sample.is_acyclic(removed)),
                "seed {seed}"
            );
        }
    }
}
