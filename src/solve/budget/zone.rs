//! The nodes that annealing at a budget may move: all that matter, or as many as fit in memory.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::pieces::{capacity, pass_work};
use crate::problem::{Problem, Restriction};
use crate::solve::fragment;
use crate::solve::order::Ranking;

pub(crate) struct Zone {
    pub(super) part: Restriction,
    /// The nodes that stay removed.
    pub(super) held: NodeSet,
    /// The pass work of the largest restriction that there was room for.
    pub(super) capacity: u64,
}

impl Zone {
    /// Where the graph is too large, the members are the nodes of `set` that are readiest to return,
    /// and those outside it that greed would remove next.
    pub fn around(problem: &Problem, set: &NodeSet, search: Search) -> Result<Option<Self>> {
        let Problem { cx, graph, .. } = *problem;
        let most = capacity(cx, graph);
        if pass_work(graph) <= most
            && let Some(zone) = Self::cut(problem, worth_removing(problem)?, problem.no_nodes()?)?
        {
            return Ok(Some(zone));
        }
        let top = fragment::removal_order(problem, set, search.fast())?;
        let order = Ranking::greedy(problem, set)?.after(cx, top.iter().copied())?;
        let border = top.len();
        drop(top);
        let mut reach =
            (most as f64 / pass_work(graph) as f64 * graph.nodes() as f64 / 2.0) as usize;
        while reach > 0 {
            let (held, rest) = order.split_at(border.saturating_sub(reach));
            let members = &rest[..rest.len().min(2 * reach)];
            let [members, held] =
                [members, held].map(|nodes| NodeSet::of(cx, graph.nodes(), nodes));
            if let Some(zone) = Self::cut(problem, members?, held?)? {
                return Ok(Some(zone));
            }
            reach /= 2;
        }
        Ok(None)
    }

    fn cut(problem: &Problem, members: NodeSet, mut held: NodeSet) -> Result<Option<Self>> {
        let Problem { cx, graph, costs, sizes, .. } = *problem;
        let is_free = |node| costs.of(node) == 0.0 && !members.contains(node);
        held.add_all(&NodeSet::from_fn(cx, graph.nodes(), is_free)?);
        let absent = held.union(&members)?;
        let (capacity, mut components) = (capacity(cx, graph), problem.components(&absent)?);
        let mut restrictor = problem.restrictor(&mut components, &members, &absent)?;
        // A larger block still counts once its neighbour is removed.
        restrictor.most_folded = sizes.scale.single as u32;
        let part = restrictor.restrict(members.to_array(cx)?, capacity)?;
        Ok(part.map(|part| Self { part, held, capacity }))
    }

    /// A hash that tells this zone from that of a run with other memory.
    pub fn key(&self) -> u64 {
        xxh3_64_with_seed(self.part.originals.bytes(), xxh3_64(self.held.words().bytes()))
    }
}

/// The nodes that have a price, without the small leaves that cost no less than their branching neighbour.
fn worth_removing(problem: &Problem) -> Result<NodeSet> {
    let Problem { cx, graph, costs, sizes, .. } = *problem;
    let (priced, mut branching) = (problem.priced()?, problem.no_nodes()?);
    graph.scan_degrees(cx, |node, degree| branching.assign(node, degree > 1))?;
    let mut worthy = priced.try_clone()?;
    graph.for_each_row(cx, &priced, |node, row| match *row {
        _ if f64::from(sizes.of(node)) > sizes.scale.single => {}
        [] => worthy.remove(node),
        [stem] if branching.contains(stem) && costs.of(stem) <= costs.of(node) => {
            worthy.remove(node)
        }
        _ => {}
    })?;
    Ok(worthy)
}
