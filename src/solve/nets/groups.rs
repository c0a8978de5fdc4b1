//! Groups the components of a set so that few of its nodes lie between groups. That is the same task once
//! more: each removed node is a net, whose pins are the components that it touches.

use super::climber::Climber;
use super::level::{NetBuilder, Stake};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Components, Node, NodeSet, Ranks};
use crate::presets::Search;
use crate::presets::multilevel::Temper;
use crate::problem::{Cap, Problem};
use crate::storage::Array;

/// The nodes of `removed` that lie within groups of its `components`. Few of the others part the groups,
/// whose sizes are at most `limit`.
pub(crate) fn within_groups(
    problem: &Problem,
    components: &Components,
    removed: &NodeSet,
    limit: u32,
    search: Search,
) -> Result<NodeSet> {
    let (Problem { cx, graph, .. }, rng) = (*problem, Rng::new(search.seed));
    let roots = NodeSet::from_fn(cx, graph.nodes(), |node| {
        components.root(node) == node && !removed.contains(node)
    })?;
    let (numbers, count) = (Ranks::of_set(&cx.memory, &roots)?, roots.count());
    let number =
        |node: &Node| (!removed.contains(*node)).then(|| numbers.of(components.root(*node)).0);
    // The sizes of a huge graph need more than 32 bits, and here their last ones do not matter.
    let shift = (roots.iter().map(|root| u64::from(components.size(root))).sum::<u64>() >> 30)
        .checked_ilog2()
        .map_or(0, |bits| bits + 1);
    let (sizes, limit) = (roots.iter().map(|root| components.size(root) >> shift), limit >> shift);
    let own = Array::from_fn(&cx.memory, count, |group| group as u32)?;
    let pins = (graph.arcs_of(cx, removed)? as usize).min(cx.memory.available() as usize / 32);
    let mut builder =
        NetBuilder::new(cx, &own, sizes, count, [removed.count().min(pins), pins], limit)?;
    graph.for_each_row(cx, removed, |_, row| {
        builder.add(row.iter().filter_map(number), Stake { cost: 1.0, refund: 0 })
    })?;
    let level = builder.finish(cx)?;
    // As in a draft, no cycle follows that would mend what heat melts.
    let (cap, temper) = (Cap::Size(limit.max(1)), Temper::for_drafts(limit.max(1)));
    let groups = Climber { cx, cap, temper, search, work: level.pass_work(), rng }
        .solve(&level, None, (limit / 1000).max(1))?
        .labels;
    let mut within = removed.try_clone()?;
    graph.for_each_row(cx, removed, |node, row| {
        let mut met = row.iter().filter_map(number).map(|component| groups[component as usize]);
        within.assign(node, met.next().is_none_or(|first| met.all(|group| group == first)));
    })?;
    Ok(within)
}
