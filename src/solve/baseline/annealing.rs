//! The paper's simulated annealing: Metropolis on `ν·|S| + C`, one random node flipped at a time.
//!
//! The energy knows nothing of the bound, so the answer is the smallest set seen that meets it.
//! With sizes, C counts in nodes of the mean size.

use std::cmp::Reverse;

use super::dynamic_components::DynamicComponents;
use super::{Attack, Removals};
use crate::base::clock::Deadline;
use crate::base::error::Result;
use crate::base::random::{Rng, derive};
use crate::graph::{Graph, NodeSet};
use crate::presets::AnnealingSchedule;

/// The moves at one temperature.
const MOVES_PER_ROUND: u64 = 1024;

pub(super) fn memory_needed(graph: &Graph, has_sizes: bool) -> u64 {
    graph.adjacency_bytes()
        + DynamicComponents::memory_needed(graph, has_sizes)
        + 4 * graph.nodes() as u64
}

/// Lists the set by falling degree, and says whether it meets the goal. With a `start`, only its
/// nodes are flipped: the paper's reverse Monte Carlo.
pub(super) fn remove(
    attack: Attack,
    schedule: &AnnealingSchedule,
    start: Option<&NodeSet>,
    removals: &mut Removals,
) -> Result<bool> {
    schedule.check()?;
    let (cx, nodes) = (attack.cx, attack.graph.nodes());
    let rows = attack.pin()?;
    let is_candidate =
        |node| !attack.costs.is_protected(node) && start.is_none_or(|set| set.contains(node));
    let is_in_first_set = |node: u32| {
        is_candidate(node) && (start.is_some() || derive(attack.search.seed, node.into()) & 1 == 1)
    };
    let mut removed = NodeSet::from_fn(cx, nodes, is_in_first_set)?;
    let candidates = NodeSet::from_fn(cx, nodes, is_candidate)?.to_array(cx)?;
    let mut components = DynamicComponents::new(attack, &rows, &removed)?;
    let best = anneal(attack, schedule, &candidates, &mut components, &mut removed)?;
    best.as_ref().unwrap_or(&removed).iter().for_each(|node| removals.push(node));
    removals.order_mut().sort_unstable_by_key(|&node| (Reverse(rows.degree(node)), node));
    Ok(best.is_some())
}

/// Returns the smallest valid set among the first, the last, and one in every sweep.
fn anneal(
    attack: Attack,
    schedule: &AnnealingSchedule,
    candidates: &[u32],
    components: &mut DynamicComponents,
    removed: &mut NodeSet,
) -> Result<Option<NodeSet>> {
    const PER_MILLE: u64 = 1000;
    let moves = schedule.moves(attack.search, candidates.len());
    let deadline = attack.search.with_time_share(1.0).deadline;
    let round = MOVES_PER_ROUND.min(candidates.len() as u64);
    let mut rng = Rng::new(attack.search.seed);
    let mut best: Option<NodeSet> = None;
    let (mut done, mut work) = (0, 0);
    let per_tick = attack.graph.nodes() as f64 / attack.sizes.total().max(1) as f64;
    let in_nodes = |ticks: u64| ticks as f64 * per_tick;
    loop {
        let share = (done as f64 / moves).max(deadline.map_or(0.0, Deadline::used));
        let is_last = round == 0 || share >= 1.0;
        if is_last || done % (candidates.len() as u64) < round {
            let is_smaller = || best.as_ref().is_none_or(|best| removed.count() < best.count());
            if components.largest() <= attack.bound && is_smaller() {
                drop(best.take());
                best = Some(removed.try_clone()?);
            }
        }
        if is_last {
            return Ok(best);
        }
        attack.cx.advance("annealing", (share * PER_MILLE as f64) as u64, PER_MILLE)?;
        let beta = schedule.beta_min + share * (schedule.beta_max - schedule.beta_min);
        for _ in 0..round {
            let node = candidates[rng.below(candidates.len())];
            // Drawing the Metropolis threshold first lets most moves fail without a search.
            let allowance = in_nodes(components.largest()) - (1.0 - rng.unit()).ln() / beta;
            if components.is_removed(node) {
                if components.restore_if(node, |size| in_nodes(size) - schedule.nu <= allowance) {
                    removed.remove(node);
                }
            } else if components.remove_if(node, |size| in_nodes(size) + schedule.nu <= allowance) {
                removed.insert(node);
            }
            let arcs = std::mem::take(&mut components.work) as u64;
            if attack.cx.watch(&mut work, arcs)? && attack.search.is_overdue() {
                break;
            }
        }
        done += round;
    }
}
