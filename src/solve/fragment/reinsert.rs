//! The paper's reverse greedy: put back the node that ends up in the smallest component.
//!
//! Scores only grow, so a stale score is a lower bound. Each round raises a threshold and scores
//! again only the nodes under it, in one sequential pass.

use std::sync::atomic::Ordering::Relaxed;

use crate::base::error::Result;
use crate::graph::{
    Components, Graph, Node, NodeSet, Remains, meet_components, offer_returns, screen_returns,
};
use crate::presets::fragmenting::{hastened, reinsertion_growth};
use crate::problem::Problem;
use crate::storage::{Array, Context};

/// Puts back nodes of the valid set `removed` until none fits under the bound. With costs, a
/// score is the component's size for each unit of cost saved.
pub(crate) fn reinsert(problem: &Problem, removed: &mut NodeSet) -> Result<()> {
    let mut components = problem.components(removed)?;
    let hopeful = removed.try_clone()?;
    Reinsertion::of(problem).reinsert(problem, &mut components, removed, hopeful)
}

/// The rules by which removed nodes return.
pub(crate) struct Reinsertion {
    pub stage: &'static str,
    /// No return makes a component larger than this.
    pub bound: u32,
    pub first_threshold: f32,
    /// The factor by which the threshold rises in each round.
    pub growth: f32,
}

impl Reinsertion {
    /// The rules of [`reinsert`].
    pub fn of(problem: &Problem) -> Self {
        let growth = reinsertion_growth(problem.graph);
        Self { stage: "reinsert", bound: problem.bound, first_threshold: 0.0, growth }
    }

    /// [`reinsert`] for a caller that has the `components`, and knows that only the `hopeful` can fit.
    pub fn reinsert(
        &self,
        problem: &Problem,
        components: &mut Components,
        removed: &mut NodeSet,
        hopeful: NodeSet,
    ) -> Result<()> {
        let score = |node, size, _| size as f32 / problem.costs.of(node);
        self.make(problem.cx, problem.graph, components, removed, hopeful, score).map(drop)
    }

    /// Those of `candidates` that could each return alone. All cores tell `found` of each such node,
    /// with the size that it would make and its degree.
    pub fn fitting(
        &self,
        cx: &Context,
        graph: &Graph,
        components: &Components,
        removed: &NodeSet,
        candidates: &NodeSet,
        found: impl Fn(Node, u32, usize) + Sync,
    ) -> Result<NodeSet> {
        let remains = Remains { components, removed, giant: None };
        screen_returns(cx, graph, candidates, remains, |contacts, node, row| {
            let size = components.size(node) + contacts.size(remains, row, self.bound);
            if size <= self.bound {
                found(node, size, row.len());
            }
            size <= self.bound
        })
    }

    /// Moves the `hopeful` nodes from `removed` into `components`, the lowest `score` first. A score
    /// is of a node, the size of the component that it would make and its degree, and must grow with
    /// that size. For each node that returns, the result holds the size that it made.
    pub fn make(
        &self,
        cx: &Context,
        graph: &Graph,
        components: &mut Components,
        removed: &mut NodeSet,
        mut hopeful: NodeSet,
        score: impl Fn(Node, u32, usize) -> f32 + Sync,
    ) -> Result<Array<u32>> {
        let mut counted = NodeSet::new(cx, graph.nodes())?;
        let mut sizes = Array::<u32>::zeroed(&cx.memory, graph.nodes())?;
        let (total, mut threshold) = (hopeful.count() as u64, self.first_threshold);
        if threshold == 0.0 {
            // Nothing returns yet, so all cores can score.
            let scores = sizes.atomic();
            hopeful =
                self.fitting(cx, graph, components, removed, &hopeful, |node, size, degree| {
                    scores[node as usize].store(score(node, size, degree).to_bits(), Relaxed);
                })?;
        }
        // A node needs its score only until it has a size.
        let scores: &mut [f32] = bytemuck::cast_slice_mut(&mut sizes);
        loop {
            let due = hopeful.filter(|node| scores[node as usize] <= threshold)?;
            let before = hopeful.count();
            offer_returns(
                cx,
                graph,
                &due,
                &mut (&mut *components, &mut *removed),
                |(components, removed)| Remains { components, removed, giant: None },
                |(components, removed), node, degree, row| {
                    let kept = || row.iter().copied().filter(|&other| !removed.contains(other));
                    let mut size = components.size(node);
                    meet_components(*components, &mut counted, kept(), |more, is_repeat| {
                        size += if is_repeat { 0 } else { more };
                        size <= self.bound
                    });
                    scores[node as usize] = score(node, size, degree);
                    if size > self.bound {
                        hopeful.remove(node);
                    } else if scores[node as usize] <= threshold {
                        kept().for_each(|other| _ = components.join(node, other));
                        removed.remove(node);
                        scores[node as usize] = f32::from_bits(size);
                        hopeful.remove(node);
                    }
                },
            )?;
            let Some(least) = hopeful.highest(|node| -scores[node as usize]).map(|it| -it) else {
                return Ok(sizes);
            };
            let left = hopeful.count();
            let growth = hastened(self.growth, due.count(), before - left);
            threshold = least.max(threshold * growth);
            cx.advance(self.stage, total - left as u64, total)?;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Costs;
    use crate::testing::{self, Sample};

    /// Under a bound of 25, each round takes one whole score, so the rounds are exact.
    #[test]
    fn equals_the_plain_reverse_greedy() {
        let cx = testing::context_with_windows(200);
        for seed in 0..100 {
            let (sample, bound) = (Sample::random(seed, 60), 1 + seed as usize % 24);
            let mut expected: Vec<Node> = (0..sample.nodes() as Node).collect();
            while let Some((size, node)) =
                expected.iter().map(|&node| (sample.size_on_return(node, &expected), node)).min()
                && size <= bound
            {
                expected.retain(|&other| other != node);
            }
            let mut removed = NodeSet::from_fn(&cx, sample.nodes(), |_| true).unwrap();
            let (graph, costs) = (&sample.graph(&cx), &Costs::default());
            let problem = Problem::by_count(&cx, graph, costs, bound as u32);
            reinsert(&problem, &mut removed).unwrap();
            assert_eq!(removed.iter().collect::<Vec<_>>(), expected, "seed {seed}");
        }
    }
}
