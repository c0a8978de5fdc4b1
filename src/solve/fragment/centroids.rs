//! The paper's greedy tree breaking: remove the centroid of every tree that is too large.
//!
//! The paper takes the largest tree first. The order does not change the set, so here all trees
//! are halved in the same round.

use crate::base::error::Result;
use crate::graph::{Link, Node, NodeSet, peel_leaves};
use crate::problem::Problem;
use crate::storage::Array;

/// Adds nodes to the decycling set `removed` until no tree is above the bound. It ignores costs.
pub(crate) fn break_trees_greedily(problem: &Problem, removed: &mut NodeSet) -> Result<()> {
    let Problem { cx, graph, sizes, bound, .. } = *problem;
    let mut links = Link::all(cx, graph, removed)?;
    let mut children_first = Array::<Node>::zeroed(&cx.memory, graph.nodes())?;
    let mut edges = 0;
    peel_leaves(cx, &mut links, |child, _| {
        children_first[edges] = child;
        edges += 1;
    })?;
    // Peeling has left each child's parent in `xor`, and `degree` free to hold sizes.
    let links: &mut [[u32; 2]] = bytemuck::cast_slice_mut(&mut links);
    const SIZE: usize = 0;
    const PARENT: usize = 1;
    loop {
        cx.advance("break trees", 0, 0)?;
        let mut live = 0;
        for index in 0..edges {
            let child = children_first[index];
            children_first[live] = child;
            live += usize::from(
                !removed.contains(child) && !removed.contains(links[child as usize][PARENT]),
            );
        }
        edges = live;
        links.iter_mut().zip(0..).for_each(|(link, node)| link[SIZE] = sizes.of(node));
        for &child in &children_first[..edges] {
            let [size, parent] = links[child as usize];
            links[parent as usize][SIZE] += size;
        }
        // The nodes with over half of a tree below them form a path down to its centroid.
        let mut centroids = NodeSet::from_fn(cx, graph.nodes(), |node| {
            links[node as usize][SIZE] > bound && !removed.contains(node)
        })?;
        for &child in children_first[..edges].iter().rev() {
            let [size, parent] = links[child as usize];
            let tree_size = links[parent as usize][SIZE];
            links[child as usize][SIZE] = tree_size;
            centroids.remove(child);
            if tree_size > bound && size > tree_size / 2 {
                centroids.remove(parent);
                centroids.insert(child);
            }
        }
        if centroids.count() == 0 {
            return Ok(());
        }
        centroids.iter().for_each(|node| removed.insert(node));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Costs;
    use crate::testing::{self, Sample};

    #[test]
    fn one_cut_leaves_the_smallest_largest_piece_and_many_reach_the_bound() {
        let cx = testing::context();
        for seed in 0..100 {
            let tree = Sample::random_tree(seed, 3 + seed as usize);
            let broken = |bound: usize| {
                let mut removed = NodeSet::new(&cx, tree.nodes()).unwrap();
                let (graph, costs) = (&tree.graph(&cx), &Costs::default());
                let problem = Problem::by_count(&cx, graph, costs, bound as u32);
                break_trees_greedily(&problem, &mut removed).unwrap();
                (removed.count(), tree.largest_component(|node| removed.contains(node)))
            };
            let best = (0..tree.nodes() as Node)
                .map(|cut| tree.largest_component(|node| node == cut))
                .min();
            assert_eq!(broken(tree.nodes() - 1), (1, best.unwrap()));
            let bound = 1 + seed as usize % 7;
            assert!(broken(bound).1 <= bound);
        }
    }
}
