//! Orders a set so that the largest component shrinks early: the reverse of putting all of it back
//! greedily, the node that ends up in the smallest component first.
//!
//! Once there is a giant component, every return changes nearly every score. So nodes return in
//! batches, ranked by how far they would outgrow the largest component, which stays true while the
//! giant grows. A small set returns one node at a time, which is exact.

use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::parallel::{map_jobs, map_with_buffers};
use crate::graph::{Contacts, Giant, Graph, Node, NodeSet, Remains, Rewind, offer_returns};
use crate::presets::Search;
use crate::presets::fragmenting::order_batches;
use crate::problem::Problem;
use crate::solve::hubs::Split;
use crate::storage::Array;

/// A rank above a node, so that sorting ranks nodes.
type RankedNode = u64;

/// Marking the giant reads every node, which pays only before a batch that reads as many arcs.
const FEW_BATCHES: usize = 32;

pub(crate) fn removal_order(
    problem: &Problem,
    removed: &NodeSet,
    search: Search,
) -> Result<Array<Node>> {
    in_tiers(problem, removed, &[(problem.graph, removed)], search)
}

/// The same with the hubs first, which spares reading the edges between them.
pub(crate) fn removal_order_from_hubs(
    problem: &Problem,
    split: &Split,
    removed: &NodeSet,
    search: Search,
) -> Result<Array<Node>> {
    let is_hub = |node| split.hubs.contains(node);
    let (others, hubs) = (removed.filter(|node| !is_hub(node))?, removed.filter(is_hub)?);
    let problem = &Problem { graph: &split.rest, ..*problem };
    in_tiers(problem, removed, &[(&split.rest, &others), (&split.spokes, &hubs)], search)
}

/// The `tiers` of `removed` return one after the other. Each comes with a graph that has its rows.
fn in_tiers(
    problem: &Problem,
    removed: &NodeSet,
    tiers: &[(&Graph, &NodeSet)],
    search: Search,
) -> Result<Array<Node>> {
    let (cx, count) = (problem.cx, removed.count());
    cx.advance("order", 0, 0)?;
    let mut arcs = 1 + 4 * count;
    for &(graph, members) in tiers {
        arcs += graph.arcs_of(cx, members)? as usize;
    }
    let batches = order_batches(search, arcs).min(count);

    let rewind = problem.rewind(removed.try_clone()?)?;
    let largest = rewind.components.census(removed).0;
    let waiting = NodeSet::new(cx, problem.graph.nodes())?;
    let problem = Problem { cx: &cx.for_watched_steps(arcs as u64), ..*problem };
    let mut state = Orderer { problem, rewind, largest, in_largest: None, giant: None, waiting };
    let mut returned = Array::<RankedNode>::zeroed(&cx.memory, count)?;
    let (mut done, mut work) = (0, 0);
    for &(graph, members) in tiers {
        // Keeping it mapped saves faulting it in again for every batch.
        let _pinned = graph.pin(cx, graph.adjacency_bytes() + graph.nodes() as u64)?;
        state.problem.graph = graph;
        state.waiting.add_all(members);
        let end = done + members.count();
        for left in (1..=(batches * (end - done)).div_ceil(count.max(1))).rev() {
            // Batches take about equal times, though an early one may return few nodes.
            if cx.watch(&mut work, arcs as u64)? {
                cx.advance("order", (work / arcs as u64 - 1).min(batches as u64), batches as u64)?;
            }
            let rest = &mut returned[done..end];
            if arcs >= graph.nodes() && batches <= FEW_BATCHES {
                state.mark_giant()?;
            }
            state.rank_all(rest)?;
            done += state.return_batch(rest, rest.len().div_ceil(left))?;
        }
    }
    drop(state);
    Array::collect(&cx.memory, count, returned.iter().rev().map(|&ranked| ranked as Node))
}

struct Orderer<'a> {
    problem: Problem<'a>,
    rewind: Rewind,
    /// The size of the largest component, and a node of it once a return has made it.
    largest: u32,
    in_largest: Option<Node>,
    giant: Option<Giant>,
    /// The absent nodes of the tier at hand.
    waiting: NodeSet,
}

impl Orderer<'_> {
    /// Ranks `node` by its growth past the largest component, for each unit of cost.
    fn rank(
        &self,
        remains: Remains,
        node: Node,
        neighbours: &[Node],
        contacts: &mut Contacts,
    ) -> RankedNode {
        let size = self.problem.sizes.of(node) + contacts.size(remains, neighbours, u32::MAX);
        let growth = (i64::from(size) - i64::from(self.largest)) as f32;
        let score = if growth > 0.0 { growth / self.problem.costs.of(node) } else { growth };
        // Maps floats to integers in the same order.
        let bits = score.to_bits();
        u64::from(if score < 0.0 { !bits } else { bits | 1 << 31 }) << 32 | u64::from(node)
    }

    fn remains(&self) -> Remains<'_> {
        let Rewind { components, removed } = &self.rewind;
        Remains { components, removed, giant: self.giant.as_ref() }
    }

    fn mark_giant(&mut self) -> Result<()> {
        let earlier = self.giant.take();
        let giant = |member| Giant::of(self.problem.cx, self.remains(), member, earlier);
        self.giant = self.in_largest.map(giant).transpose()?;
        Ok(())
    }

    /// Fills `ranked` with all waiting nodes.
    fn rank_all(&self, mut ranked: &mut [RankedNode]) -> Result<()> {
        self.problem.graph.scan_widely(self.problem.cx, Some(&self.waiting), |rows| {
            let places = |block| (ranked.split_off_mut(..self.waiting.count_within(&block)), block);
            map_with_buffers(
                rows.blocks().map(places),
                4,
                |contacts: &mut Contacts, (places, block)| {
                    let mut places = places.into_iter().flatten();
                    rows.for_each_batch(&self.waiting, block, |batch| {
                        contacts.prefetch(self.remains(), batch.iter().map(|&(_, row)| row));
                        for (&(node, row), place) in batch.iter().zip(&mut places) {
                            *place = self.rank(self.remains(), node, row, contacts);
                        }
                    });
                },
            );
            Ok(())
        })
    }

    /// Returns up to `quota` of the best nodes, and at least one. They end up at the front of
    /// `ranked`, in order.
    fn return_batch(&mut self, ranked: &mut [RankedNode], quota: usize) -> Result<usize> {
        let Problem { cx, graph, .. } = self.problem;
        let pinned = graph.pin(cx, 0)?.filter(|_| graph.edges() < 1 << 25);
        // Taken in rank order, spare candidates can stand in for those whose rank has worsened.
        let count = if pinned.is_some() { (2 * quota).min(ranked.len()) } else { quota };
        let worst = *ranked.select_nth_unstable(count - 1).1;
        let limit =
            if quota == ranked.len() { RankedNode::MAX } else { worst | u64::from(Node::MAX) };
        let (mut done, mut contacts) = (0, Contacts::default());
        if let Some(rows) = pinned {
            ranked[..count].par_sort_unstable();
            for index in 0..count {
                let node = ranked[index] as Node;
                if done < quota
                    && self.try_return(node, rows.neighbours(node), limit, &mut contacts).is_some()
                {
                    ranked[done] = node.into();
                    done += 1;
                }
            }
            return Ok(done);
        }
        if quota == self.rewind.removed.count() {
            // Nothing is ranked after these, so they need not really return.
            ranked.par_sort_unstable();
            return Ok(quota);
        }
        let mut candidates = NodeSet::new(cx, graph.nodes())?;
        let shared = candidates.shared();
        map_jobs(ranked[..count].chunks(1 << 13), |all| {
            all.iter().for_each(|&it| shared.insert(it as Node))
        });
        offer_returns(cx, graph, &candidates, self, Self::remains, |state, node, _, row| {
            if let Some(rank) = state.try_return(node, row, limit, &mut contacts) {
                ranked[done] = rank;
                done += 1;
            }
        })?;
        ranked[..done].par_sort_unstable();
        Ok(done)
    }

    fn try_return(
        &mut self,
        node: Node,
        neighbours: &[Node],
        limit: RankedNode,
        contacts: &mut Contacts,
    ) -> Option<RankedNode> {
        // The giant's bits would only add cache misses to a row that is short already.
        let remains = Remains { giant: None, ..self.remains() };
        let rank =
            Some(self.rank(remains, node, neighbours, contacts)).filter(|&rank| rank <= limit)?;
        let size = self.rewind.restore(node, neighbours, |_| {});
        if size > self.largest {
            (self.largest, self.in_largest) = (size, Some(node));
        }
        self.giant.iter_mut().for_each(|giant| giant.restore(node));
        self.waiting.remove(node);
        Some(rank)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presets::Effort;
    use crate::problem::Costs;
    use crate::testing::{self, Sample};

    #[test]
    fn a_small_set_comes_out_in_the_reverse_of_plain_greedy_reinsertion() {
        let cx = testing::context_with_windows(200);
        for seed in 0..100 {
            let sample = Sample::random(seed, 60);
            let removed = sample.random_set(&cx, seed, 0.4);
            let (mut absent, mut expected): (Vec<Node>, Vec<Node>) =
                (removed.iter().collect(), Vec::new());
            while let Some(&node) =
                absent.iter().min_by_key(|&&node| sample.size_on_return(node, &absent))
            {
                absent.retain(|&other| other != node);
                expected.insert(0, node);
            }
            let (graph, costs) = (&sample.graph(&cx), &Costs::default());
            let problem = Problem::by_count(&cx, graph, costs, 1);
            assert_eq!(
                *removal_order(
                    &problem,
                    &removed,
                    Search { effort: Effort::Default, seed: 0, deadline: None }
                )
                .unwrap(),
                expected,
                "seed {seed}"
            );
        }
    }
}
