//! Cuts edges with the search for nodes: an edge is a net with two pins, and cutting it removes nothing.

use super::climber::Climber;
use super::level::{NetBuilder, NetLevel, Stake};
use super::trade::Market;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Components, NodeSet, PricedEdge};
use crate::presets::Search;
use crate::presets::cutting::CutStep;
use crate::problem::Cap;
use crate::storage::{Array, Context};

/// A graph in memory, with sizes on its nodes and costs on its edges.
pub(crate) struct EdgeNets {
    level: NetLevel,
    cap: Cap,
    /// How much its components must shed to meet the cap, in the units of that.
    excess: u64,
}

impl EdgeNets {
    /// There are `count` `edges`.
    pub fn new(
        cx: &Context,
        sizes: &[u32],
        edges: impl Iterator<Item = PricedEdge>,
        count: usize,
        cap: Cap,
    ) -> Result<Self> {
        let own = Array::from_fn(&cx.memory, sizes.len(), |node| node as u32)?;
        let room = [count + 1, 2 * count + 2];
        let mut builder =
            NetBuilder::new(cx, &own, sizes.iter().copied(), own.len(), room, u32::MAX)?;
        let mut components = Components::singletons(cx, sizes.len(), Some(sizes))?;
        for PricedEdge { edge, cost } in edges {
            builder.add(edge.into_iter(), Stake { cost, refund: 0 });
            components.join(edge[0], edge[1]);
        }
        let none = NodeSet::new(cx, sizes.len())?;
        let sizes = components.roots(&none).map(|(_, size)| u64::from(size));
        let excess = match cap {
            Cap::Size(bound) => sizes.map(|size| size.saturating_sub(bound.into())).sum(),
            Cap::Squares(most) => sizes.map(|size| size * size).sum::<u64>().saturating_sub(most),
        };
        Ok(Self { level: builder.finish(cx)?, cap, excess })
    }

    /// The cost of a new partition and its parts, unless `parts` keep to the cap at a lower cost.
    pub fn improve(
        &self,
        cx: &Context,
        parts: Array<u32>,
        step: CutStep,
        search: Search,
    ) -> Result<Option<(f32, Array<u32>)>> {
        let (&Self { ref level, cap, excess }, mut rng) = (self, Rng::new(search.seed));
        if excess == 0 {
            return Ok(Some((0.0, Array::zeroed(&cx.memory, parts.len())?)));
        }
        let total = level.sizes.iter().sum();
        let (temper, limit) = step.temper(cap, total, level.clusters(), excess, &mut rng);
        let work = (step.care * level.pass_work() as f64) as u64;
        let mut climber = Climber { cx, cap, temper, search, work, rng };
        let judge = |market: &Market| (cap.excess(market.census()), market.cut());
        let given = climber.market(level, parts)?;
        let (before, parts) = (judge(&given), Some(given.labels).filter(|_| !step.is_start()));
        climber.temper = if step.is_start() { temper } else { temper.tightening(before.0) };
        let found = if step.is_repeated() {
            climber.repeat(level, parts, limit)?
        } else {
            climber.once(level, parts, limit)?.labels
        };
        let found = climber.market(level, found)?;
        let after = judge(&found);
        Ok((after.0 == 0 && after <= before).then_some((after.1, found.labels)))
    }
}
