//! Anneals the decycling set of a small graph with short cycles, which mislead the messages.

use super::exchange::{BYTES_PER_NODE, Exchanges};
use super::reduce::Core;
use super::repair::{cut_cycles, put_back};
use super::two_core::TwoCore;
use crate::base::error::Result;
use crate::base::parallel::map_jobs;
use crate::base::random::derive;
use crate::graph::{Components, NodeSet, Rows};
use crate::presets::Search;
use crate::presets::decycling::{MAX_ANNEALED_CORE_NODES, annealing};
use crate::problem::{Log, Problem};
use crate::storage::Context;

const CHAINS_AT_ONCE: u64 = 4;

/// Returns the cheaper of `found` and the best annealed set.
pub(crate) fn polish(
    problem: &Problem,
    search: Search,
    found: NodeSet,
    log: &mut Log,
) -> Result<NodeSet> {
    let Problem { cx, graph, costs, .. } = *problem;
    let mut removed = NodeSet::new(cx, graph.nodes())?;
    let core = Core::new(problem, TwoCore::without(cx, graph, &removed)?, &mut removed)?;
    let Some(rows) =
        core.graph.pin(cx, 0)?.filter(|_| core.graph.nodes() <= MAX_ANNEALED_CORE_NODES)
    else {
        return Ok(found);
    };
    core.lift(&anneal(cx, &core, &rows, search)?, &mut removed);
    put_back(problem, &mut removed)?;
    let best = problem.cheaper(found, removed);
    log.record("anneal", &best, costs);
    Ok(best)
}

/// Runs independent chains, and keeps the best set of any of them in each component.
fn anneal(cx: &Context, core: &Core, rows: &Rows, search: Search) -> Result<NodeSet> {
    let (graph, costs, nodes) = (&core.graph, &core.costs, core.graph.nodes());
    let _chains = cx.memory.lease((CHAINS_AT_ONCE + 1) * BYTES_PER_NODE * nodes as u64)?;
    let components = Components::without(cx, graph, &NodeSet::new(cx, nodes)?)?;
    let cost_by_component = |set: &NodeSet| {
        let mut totals = vec![0.0; nodes];
        set.iter()
            .for_each(|node| totals[components.root(node) as usize] += f64::from(costs.of(node)));
        totals
    };
    let mut best = core.decided.try_clone()?;
    cut_cycles(&core.problem(cx), search.seed, &mut best, |_| {})?;
    let typical_cost = f64::from(costs.typical(&best));

    let (batches, work) = annealing(search, best.count());
    for batch in 0..batches {
        cx.advance("anneal", batch, batches)?;
        let chains = map_jobs(0..CHAINS_AT_ONCE, |chain| {
            let seed = derive(search.seed, batch * CHAINS_AT_ONCE + chain);
            let chain = Exchanges::new(rows, costs, |node| best.contains(node), seed);
            chain.anneal(cx, work, typical_cost, || search.is_overdue())
        });
        for members in chains {
            let rival = NodeSet::of(cx, nodes, &members?)?;
            let (ours, theirs) = (cost_by_component(&best), cost_by_component(&rival));
            best = NodeSet::from_fn(cx, nodes, |node| {
                let root = components.root(node) as usize;
                if theirs[root] < ours[root] { rival.contains(node) } else { best.contains(node) }
            })?;
        }
    }
    Ok(best)
}
