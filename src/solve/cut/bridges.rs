//! Spends what is left of a budget on *bridges*, the edges that each split a part alone. Annealing finds the
//! best of them only by luck.
//!
//! Each edge outside a spanning tree gives a random word to both its ends. Below a bridge, all words cancel.

use bytemuck::{Pod, Zeroable};

use super::division::{Division, Network};
use crate::base::error::Result;
use crate::base::random::mix;
use crate::graph::{Node, Rows};
use crate::problem::Objective;
use crate::storage::sort::arc;
use crate::storage::{Array, Stack};

/// A node of the tree, which stands for all below it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Branch {
    words: u64,
    /// 0 until it is reached.
    size: u32,
    parent: Node,
    /// The weight of the edge to its parent.
    weight: f64,
}

/// Cuts up to `most` bridges, each the best for its weight, while that gains and the cost stays within `budget`.
/// It needs the network in memory, and cuts none without that.
pub(crate) fn cut_bridges(
    network: Network,
    division: &mut Division,
    (budget, objective): (f64, Objective),
    most: u64,
) -> Result<()> {
    let spare = (size_of::<Branch>() + 12) * network.nodes() + (1 << 20);
    let Some(rows) = network.level.graph().pin(network.cx, spare as u64)? else { return Ok(()) };
    for _ in 0..most {
        let Some(labels) = split(network, &rows, division, budget - division.cost, objective)?
        else {
            break;
        };
        let found = Division::new(network, labels)?;
        if found.census.measure(objective) >= division.census.measure(objective)
            || found.cost > budget
        {
            break;
        }
        *division = found;
    }
    Ok(())
}

/// The parts without the best bridge that weighs at most `left`, if there is one.
fn split(
    network: Network,
    rows: &Rows,
    division: &Division,
    left: f64,
    objective: Objective,
) -> Result<Option<Array<u32>>> {
    let (Network { cx, level, sizes }, parts) = (network, &division.parts);
    let (mut tree, mut order) =
        (Array::<Branch>::zeroed(&cx.memory, parts.len())?, Stack::new(cx, parts.len())?);
    let (mut next, mut work) = (0, 0);
    for root in rows.nodes().filter(|&node| parts[node as usize] == node) {
        tree[root as usize] = Branch { size: sizes.of(root), parent: root, ..Branch::zeroed() };
        order.push(root);
        while let Some(&node) = order.get(next) {
            cx.watch(&mut work, 1 + rows.degree(node) as u64)?;
            level.for_each_edge(rows, node, |other, weight| match tree[other as usize] {
                _ if parts[other as usize] != root || other == tree[node as usize].parent => {}
                Branch { size: 0, .. } => {
                    tree[other as usize] = Branch {
                        words: 0,
                        size: sizes.of(other),
                        parent: node,
                        weight: weight.into(),
                    };
                    order.push(other);
                }
                _ => tree[node as usize].words ^= mix(arc(node.min(other), node.max(other))),
            });
            next += 1;
        }
    }
    let below_roots = || order.iter().copied().filter(|&node| parts[node as usize] != node);
    for node in below_roots().rev() {
        let Branch { words, size, parent, .. } = tree[node as usize];
        let above = &mut tree[parent as usize];
        (above.words, above.size) = (above.words ^ words, above.size + size);
    }
    let merit = |node: Node| {
        let (Branch { words, size, weight, .. }, whole) =
            (tree[node as usize], tree[parts[node as usize] as usize].size);
        let gain = match objective {
            Objective::Largest if whole < division.census.largest => return None,
            Objective::Largest => f64::from(size.min(whole - size)),
            Objective::Pairs => f64::from(size) * f64::from(whole - size),
        };
        (words == 0 && weight <= left).then_some((gain / weight, node))
    };
    let Some((_, best)) = below_roots().filter_map(merit).max_by(|a, b| a.0.total_cmp(&b.0)) else {
        return Ok(None);
    };
    let mut labels = parts.try_clone()?;
    for node in below_roots() {
        labels[node as usize] =
            if node == best { best } else { labels[tree[node as usize].parent as usize] };
    }
    Ok(Some(labels))
}
