//! Optimal tree breaking: carry subtree sizes up from the leaves, and remove a node as soon as its
//! subtree is too large. Some node of that subtree has to go, and its top helps the rest most.
//!
//! With uneven costs this is a heuristic: much cheaper neighbours go in place of a node if that is
//! enough, and reinsertion then finds how few of them are needed.

use std::sync::atomic::Ordering::Relaxed;

use crate::base::error::Result;
use crate::graph::{Components, Link, Node, NodeSet, peel_side_by_side};
use crate::problem::Problem;
use crate::storage::{Array, platform};

/// Adds nodes to the decycling set `removed` until no tree is above the bound. Where it has to,
/// it takes protected nodes, and leaves them to [`isolate_protected`].
pub(crate) fn break_trees(problem: &Problem, removed: &mut NodeSet) -> Result<()> {
    let Problem { cx, graph, costs, sizes, bound } = *problem;
    cx.advance("break trees", 0, 0)?;
    let mut links = Link::all(cx, graph, removed)?;
    // What a node's children pass up, in whatever order, and the part of that from the cheap ones.
    let mut below = Array::<u32>::zeroed(&cx.memory, graph.nodes())?;
    let mut cheap = Array::<u32>::zeroed(&cx.memory, costs.values().map_or(0, |all| all.len()))?;
    let (below, cheap) = (below.atomic(), cheap.atomic());
    let is_cheap = |child: Node, parent: Node| 2.0 * costs.of(child) < costs.of(parent);
    let whole = |node: Node| sizes.of(node) + below[node as usize].load(Relaxed);
    let shed = |node: Node| whole(node) - cheap.get(node as usize).map_or(0, |it| it.load(Relaxed));
    let prefetch = |node| platform::prefetch(below, node as usize);
    peel_side_by_side(cx, &mut links, prefetch, |child, parent| {
        let subtree = if whole(child) <= bound { whole(child) } else { shed(child) };
        if subtree <= bound {
            below[parent as usize].fetch_add(subtree, Relaxed);
            if is_cheap(child, parent) {
                cheap[parent as usize].fetch_add(subtree, Relaxed);
            }
        }
    })?;
    removed.add_all(&NodeSet::from_fn(cx, graph.nodes(), |node| shed(node) > bound)?);
    if costs.is_unit() {
        return Ok(());
    }
    let sheds = |node| whole(node) > bound && !removed.contains(node);
    graph.for_each_row(cx, &NodeSet::from_fn(cx, graph.nodes(), sheds)?, |node, row| {
        // Its own parent may go with the children, which does no harm.
        row.iter().filter(|&&other| is_cheap(other, node)).for_each(|&other| removed.insert(other));
    })
}

/// Puts back the protected nodes in `removed`, and removes the neighbours of their protected
/// clusters instead. No component grows past the largest such cluster or its earlier size.
pub(crate) fn isolate_protected(problem: &Problem, removed: &mut NodeSet) -> Result<()> {
    let Problem { cx, graph, costs, .. } = *problem;
    if costs.is_unit() || !removed.iter().any(|node| costs.is_protected(node)) {
        return Ok(());
    }
    let removable = problem.removable()?;
    let clusters = Components::without(cx, graph, &removable)?;
    let mut struck = NodeSet::new(cx, graph.nodes())?;
    removed
        .iter()
        .filter(|&node| costs.is_protected(node))
        .for_each(|node| struck.insert(clusters.root(node)));
    let members = NodeSet::from_fn(cx, graph.nodes(), |node| struck.contains(clusters.root(node)))?;
    graph.for_each_row(cx, &members, |node, neighbours| {
        removed.remove(node);
        neighbours
            .iter()
            .filter(|&&other| removable.contains(other))
            .for_each(|&other| removed.insert(other));
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Node;
    use crate::problem::Costs;
    use crate::testing::{self, Sample};

    fn broken(tree: &Sample, bound: usize) -> usize {
        let cx = testing::context_with_windows(128);
        let mut removed = NodeSet::new(&cx, tree.nodes()).unwrap();
        let (graph, costs) = (&tree.graph(&cx), &Costs::default());
        let problem = Problem::by_count(&cx, graph, costs, bound as u32);
        break_trees(&problem, &mut removed).unwrap();
        assert!(tree.largest_component(|node| removed.contains(node)) <= bound);
        removed.count()
    }

    /// The paper's S(c): the fewest removals under `node` that leave its component at most c nodes.
    fn programme(tree: &Sample, node: Node, parent: Node, bound: usize) -> Vec<usize> {
        let (mut kept, mut without) = (vec![0; bound], 1);
        for &child in tree.adjacency[node as usize].iter().filter(|&&other| other != parent) {
            let below = programme(tree, child, node, bound);
            without += below[bound];
            kept = (0..bound)
                .map(|room| {
                    (0..=room).map(|share| kept[room - share] + below[share]).min().unwrap()
                })
                .collect();
        }
        std::iter::once(without).chain(kept.into_iter().map(|count| count.min(without))).collect()
    }

    #[test]
    fn equals_the_papers_dynamic_programme() {
        for seed in 0..150 {
            let (tree, bound) =
                (Sample::random_tree(seed, 5 + 2 * seed as usize), 1 + seed as usize % 23);
            assert_eq!(
                broken(&tree, bound),
                programme(&tree, 0, Node::MAX, bound)[bound],
                "seed {seed}"
            );
        }
    }

    #[test]
    fn a_large_tree_loses_the_same_nodes_on_any_threads_and_as_few_as_on_one_core() {
        let tree = Sample::random_tree(1, 300_000);
        let set = |threads, window_bytes| {
            let cx = &testing::context_with_windows(window_bytes);
            let (graph, costs) = (&tree.graph(cx), &Costs::default());
            let mut removed = NodeSet::new(cx, tree.nodes()).unwrap();
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| break_trees(&Problem::by_count(cx, graph, costs, 9), &mut removed))
                .unwrap();
            assert!(tree.largest_component(|node| removed.contains(node)) <= 9);
            Vec::from_iter(removed.iter())
        };
        let in_waves = set(1, 1 << 16);
        assert!(in_waves == set(5, 1 << 16));
        assert_eq!(in_waves.len(), set(1, 1 << 22).len());
    }

    #[test]
    fn equals_brute_force() {
        for seed in 0..100 {
            let (tree, bound) =
                (Sample::random_tree(seed, 1 + seed as usize % 12), 1 + seed as usize % 5);
            let best = tree
                .brute_force(&Costs::default(), |removed| tree.largest_component(removed) <= bound);
            assert_eq!(broken(&tree, bound) as f64, best, "seed {seed}");
        }
    }
}
