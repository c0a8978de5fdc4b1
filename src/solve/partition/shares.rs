//! From nodes to edges and back: what a cut edge costs, and the nodes that cover the cut ones.

use std::sync::LazyLock;
use std::sync::atomic::Ordering::Relaxed;

use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet};
use crate::problem::Problem;
use crate::storage::Array;

/// A node of low degree seldom covers two cut edges, so its cost is split as if it had this many:
/// on a road map, the cheaper end then decides what an edge weighs.
const LEAST_SHARES: usize = 4;

/// A share is kept in one byte, as its logarithm, so that the shares of a large graph stay in the
/// cache. 0 is nothing, and the codes up to `DEAREST` rise by equal factors to the unit.
const CODES_A_DOUBLING: f32 = 8.0;
const DEAREST: u8 = u8::MAX - 1;
const PROTECTED: u8 = u8::MAX;

/// What each code weighs. An edge between two protected nodes is cut only if nothing else will do.
pub(super) static WEIGHTS: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|code| match code as u8 {
        0 => 0.0,
        PROTECTED => 1e3,
        code => (-f32::from(DEAREST - code) / CODES_A_DOUBLING).exp2(),
    })
});

/// Each node's cost over its degree. Cutting an edge costs the smaller share of its ends, so the
/// edges of a hub are cheap, and the weight of a cut bounds the cost of its cover from below.
/// Shares are in units of the dearest node, which is returned too.
pub(super) fn shares(problem: &Problem) -> Result<(Array<u8>, f32)> {
    let Problem { cx, graph, costs, sizes, bound } = *problem;
    let finite = costs.values().into_iter().flat_map(|values| values.iter().copied());
    let unit =
        finite.filter(|&cost| cost.is_finite() && cost > 0.0).reduce(f32::max).unwrap_or(1.0);
    let most_neighbours = f64::from(bound) / problem.mean_size().min(sizes.scale.mean.into());
    let share = |node: Node, degree: usize| match costs.of(node) {
        _ if costs.is_protected(node) => PROTECTED,
        // No part holds such a node with its neighbours, so it is given up from the start.
        cost if degree as f64 >= most_neighbours || sizes.of(node) > bound || cost == 0.0 => 0,
        cost => {
            let doublings = (cost / unit / degree.max(LEAST_SHARES) as f32).log2();
            (f32::from(DEAREST) + CODES_A_DOUBLING * doublings + 0.5).max(1.0) as u8
        }
    };
    let mut shares = Array::<u8>::zeroed(&cx.memory, graph.nodes())?;
    let shared = shares.atomic();
    graph.par_scan_degrees(cx, |rows, block| {
        block.for_each(|node| shared[node as usize].store(share(node, rows.degree(node)), Relaxed));
    })?;
    Ok((shares, unit))
}

/// Takes the end with the smaller share from each edge between two parts.
pub(super) fn cover(problem: &Problem, shares: &[u8], parts: &mut [u32]) -> Result<NodeSet> {
    if shares.contains(&PROTECTED) {
        keep_protected_together(problem, parts)?;
    }
    let mut set = NodeSet::new(problem.cx, parts.len())?;
    // Ties go by part, so that a border loses one side and not some of each.
    let rank = |node: Node| (shares[node as usize], parts[node as usize]);
    let shared = set.shared();
    problem.graph.par_scan(problem.cx, None, |(): &mut (), rows, block| {
        let is_outranked = |&node: &Node| {
            (shares[node as usize] == 0 && problem.sizes.of(node) > problem.bound)
                || rows.neighbours(node).iter().any(|&other| {
                    parts[other as usize] != parts[node as usize] && rank(other) > rank(node)
                })
        };
        block.filter(is_outranked).for_each(|node| shared.insert(node));
    })?;
    Ok(set)
}

/// A component of protected nodes that spans two parts becomes a part of its own.
fn keep_protected_together(problem: &Problem, parts: &mut [u32]) -> Result<()> {
    let (cx, nodes) = (problem.cx, parts.len());
    let removable = problem.removable()?;
    let components = Components::without(cx, problem.graph, &removable)?;
    let mut torn = NodeSet::new(cx, nodes)?;
    let roots = || (0..nodes).map(|node| (node, components.root(node as Node)));
    for (_, root) in roots().filter(|&(node, root)| parts[node] != parts[root as usize]) {
        torn.insert(root);
    }
    for (node, root) in roots().filter(|&(_, root)| torn.contains(root)) {
        parts[node] = nodes as u32 + root;
    }
    Ok(())
}
