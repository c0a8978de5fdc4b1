//! Orders a set so that the largest component shrinks early: the reverse of putting all of it back
//! greedily, the node that ends up in the smallest component first.
//!
//! Once there is a giant component, every return changes nearly every score. So nodes return in
//! batches, ranked by how far they would outgrow the largest component, which stays true while the
//! giant grows. A small set returns one node at a time, which is exact.

use rayon::prelude::*;

use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet};
use crate::presets::Search;
use crate::presets::fragmenting::order_batches;
use crate::problem::Problem;
use crate::storage::Array;

/// A rank above a node, so that sorting ranks nodes.
type Ranked = u64;

/// Short rows are prefetched many at a time, and longer ones in pieces of their own.
const PREFETCHED: usize = 16;
const PIECE: usize = 512;

#[derive(Default)]
struct Buffers {
    present: Vec<Node>,
    roots: Vec<Node>,
}

pub(crate) fn removal_order(
    problem: &Problem,
    removed: &NodeSet,
    search: Search,
) -> Result<Array<Node>> {
    let Problem { cx, graph, .. } = *problem;
    cx.advance("order", 0, 0)?;
    let (mut arcs, mut nodes) = (1, 0..);
    graph.scan_degrees(cx, |degree| {
        arcs += nodes.next().filter(|&node| removed.contains(node)).map_or(0, |_| 4 + degree);
    })?;
    let count = removed.count();
    let batches = order_batches(search, arcs).min(count);

    let components = Components::without(cx, graph, removed)?;
    let largest = components.roots(removed).map(|(_, size)| size).max().unwrap_or(0);
    let mut state = Returns { problem, components, largest, absent: removed.try_clone()? };
    let mut returned = Array::<Ranked>::zeroed(&cx.memory, count)?;
    let mut done = 0;
    for batch in 0..batches {
        // Batches take about equal times, though an early one may return few nodes.
        cx.advance("order", batch as u64, batches as u64)?;
        let rest = &mut returned[done..];
        state.rank_all(rest)?;
        done += state.return_batch(rest, rest.len().div_ceil(batches - batch))?;
    }
    drop(state);
    let mut order = Array::zeroed(&cx.memory, returned.len())?;
    order.iter_mut().zip(returned.iter().rev()).for_each(|(node, &ranked)| *node = ranked as Node);
    Ok(order)
}

struct Returns<'a> {
    problem: &'a Problem<'a>,
    components: Components,
    largest: u32,
    absent: NodeSet,
}

impl Returns<'_> {
    /// Ranks `node` by its growth past the largest component, for each unit of cost.
    fn rank(&self, node: Node, neighbours: &[Node], buffers: &mut Buffers) -> Ranked {
        let Buffers { present, roots } = buffers;
        let (mut size, mut last) = (1, Node::MAX);
        roots.clear();
        for piece in neighbours.chunks(PIECE) {
            self.absent.keep_others(piece, present);
            if neighbours.len() > PREFETCHED {
                self.components.prefetch_with_parents(present.iter().copied());
            }
            for &other in present.iter() {
                let root = self.components.root(other);
                // Lone nodes cannot repeat, and the giant repeats all the time: neither is listed.
                match self.components.size(root) {
                    1 => size += 1,
                    _ if root == last => {}
                    _ => {
                        roots.push(root);
                        last = root;
                    }
                }
            }
        }
        roots.sort_unstable();
        roots.dedup();
        size += roots.iter().map(|&root| i64::from(self.components.size(root))).sum::<i64>();
        let growth = (size - i64::from(self.largest)) as f32;
        let score = if growth > 0.0 { growth / self.problem.costs.of(node) } else { growth };
        // Maps floats to integers in the same order.
        let bits = score.to_bits();
        u64::from(if score < 0.0 { !bits } else { bits | 1 << 31 }) << 32 | u64::from(node)
    }

    /// Starts loading what ranking the short ones of `rows` will read.
    fn prefetch<'r>(&self, rows: impl Iterator<Item = &'r [Node]>, buffers: &mut Buffers) {
        let Buffers { present, roots: near } = buffers;
        near.clear();
        rows.filter(|row| row.len() <= PREFETCHED).for_each(|row| near.extend_from_slice(row));
        near.chunks(PREFETCHED).for_each(|nodes| self.absent.prefetch(nodes));
        self.absent.keep_others(near, present);
        self.components.prefetch_with_parents(present.iter().copied());
    }

    /// Fills `ranked` with all absent nodes.
    fn rank_all(&self, mut ranked: &mut [Ranked]) -> Result<()> {
        self.problem.graph.scan_only(self.problem.cx, &self.absent, |rows| {
            let mut count = 0;
            for (place, node) in ranked.iter_mut().zip(self.absent.within(rows.nodes())) {
                (*place, count) = (node.into(), count + 1);
            }
            let window = ranked.split_off_mut(..count).unwrap_or_default();
            window.par_chunks_mut(32).for_each_init(Buffers::default, |buffers, places| {
                self.prefetch(places.iter().map(|&node| rows.neighbours(node as Node)), buffers);
                for place in places {
                    *place = self.rank(*place as Node, rows.neighbours(*place as Node), buffers);
                }
            });
            Ok(())
        })
    }

    /// Returns up to `quota` of the best nodes, and at least one. They end up at the front of
    /// `ranked`, in order.
    fn return_batch(&mut self, ranked: &mut [Ranked], quota: usize) -> Result<usize> {
        let Problem { cx, graph, .. } = *self.problem;
        let pinned = graph.pin(cx, 0).filter(|_| graph.edges() < 1 << 25);
        // Taken in rank order, spare candidates can stand in for those whose rank has worsened.
        let count = if pinned.is_some() { (2 * quota).min(ranked.len()) } else { quota };
        let worst = *ranked.select_nth_unstable(count - 1).1;
        let limit = if quota == ranked.len() { Ranked::MAX } else { worst | u64::from(Node::MAX) };
        let (mut done, mut buffers) = (0, Buffers::default());
        if let Some(rows) = pinned {
            ranked[..count].par_sort_unstable();
            for index in 0..count {
                let node = ranked[index] as Node;
                if done < quota
                    && self.try_return(node, rows.neighbours(node), limit, &mut buffers).is_some()
                {
                    ranked[done] = node.into();
                    done += 1;
                }
            }
            return Ok(done);
        }
        if quota == ranked.len() {
            ranked.par_sort_unstable();
            return Ok(quota);
        }
        let mut candidates = NodeSet::new(cx, graph.nodes())?;
        ranked[..count].iter().for_each(|&node| candidates.insert(node as Node));
        graph.for_each_batch(cx, &candidates, |batch| {
            self.prefetch(batch.iter().map(|&(_, row)| row), &mut buffers);
            for &(node, neighbours) in batch {
                if let Some(rank) = self.try_return(node, neighbours, limit, &mut buffers) {
                    ranked[done] = rank;
                    done += 1;
                }
            }
        })?;
        ranked[..done].par_sort_unstable();
        Ok(done)
    }

    fn try_return(
        &mut self,
        node: Node,
        neighbours: &[Node],
        limit: Ranked,
        buffers: &mut Buffers,
    ) -> Option<Ranked> {
        let rank = Some(self.rank(node, neighbours, buffers)).filter(|&rank| rank <= limit)?;
        let kept = neighbours.iter().filter(|&&other| !self.absent.contains(other));
        let root = kept.fold(node, |root, &other| self.components.join(root, other));
        self.largest = self.largest.max(self.components.size(root));
        self.absent.remove(node);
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
            let problem =
                Problem { cx: &cx, graph: &sample.graph(&cx), costs: &Costs::default(), bound: 1 };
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
