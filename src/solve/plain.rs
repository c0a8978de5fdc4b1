//! The orders that anyone would try first. No answer may be worse than they are.

use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::order::Ranking;
use crate::base::error::Result;
use crate::graph::{Node, Rows};
use crate::presets::plain::Rule;
use crate::problem::Problem;
use crate::storage::Array;

/// All the removable nodes in the order of `rule`. An adaptive rule needs the graph in memory, and
/// goes by the first degrees without that.
pub(crate) fn ranking(problem: &Problem, rule: Rule) -> Result<Ranking> {
    let Problem { cx, graph, costs, sizes, .. } = *problem;
    // The highest goes first, and of equal ones the lowest node.
    let key = |node: Node, degree: usize| {
        let worth = match rule {
            Rule::Cheapest => 1.0,
            Rule::Size => sizes.of(node) as f32,
            Rule::Degree | Rule::AdaptiveDegree => degree as f32,
        };
        let merit = if worth == 0.0 { 0.0 } else { worth / costs.of(node) };
        u64::from(merit.to_bits()) << 32 | u64::from(!node)
    };
    let mut keys = graph.map_degrees_of(cx, &problem.removable()?, key)?;
    let spare = 24 * graph.nodes() as u64;
    match if rule == Rule::AdaptiveDegree { graph.pin(cx, spare)? } else { None } {
        Some(rows) => sort_adaptively(problem, &rows, &mut keys, key)?,
        None => keys.par_sort_unstable(),
    }
    keys.iter_mut().for_each(|key| *key = (!(*key as Node)).into());
    Ranking::returning(problem, keys)
}

/// Sorts `keys` so that each has the highest `key` for its degree once those after it are gone.
fn sort_adaptively(
    problem: &Problem,
    rows: &Rows,
    keys: &mut [u64],
    key: impl Fn(Node, usize) -> u64,
) -> Result<()> {
    let (memory, nodes) = (&problem.cx.memory, problem.graph.nodes());
    let mut degrees = Array::from_fn(memory, nodes, |node| rows.degree(node as Node) as u32)?;
    let _heap = memory.lease(size_of_val(keys) as u64)?;
    let (mut heap, mut end) = (BinaryHeap::from(keys.to_vec()), keys.len());
    while let Some(stale) = heap.pop() {
        let node = !(stale as Node);
        let fresh = key(node, degrees[node as usize] as usize);
        if fresh < stale {
            heap.push(fresh);
        } else {
            rows.neighbours(node).iter().for_each(|&other| degrees[other as usize] -= 1);
            (keys[end - 1], end) = (fresh, end - 1);
        }
    }
    problem.cx.check_interrupt()
}
