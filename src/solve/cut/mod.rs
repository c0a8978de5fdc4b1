//! Cuts edges. The answer is a partition, and the edges between its parts are the cut.
//!
//! Both multilevel searches serve: `nets` on whatever fits in memory, and `partition` on the rest.

mod bridges;
mod division;
mod order;
mod prepared;
mod regions;
mod returns;
#[cfg(test)]
mod tests;
mod weighted;

pub(crate) use bridges::cut_bridges;
pub(crate) use division::{Division, Network};
pub(crate) use order::removal_order;
pub(crate) use prepared::Prepared;
use regions::CutRegions;
pub(crate) use returns::{doublings, put_back};

use crate::base::error::{Result, unless_short_of_memory};
use crate::presets::Search;
use crate::presets::cutting::{self as preset, CutStep};
use crate::presets::refining::pass_work;
use crate::problem::{Cap, Costs, Problem, Sizes};
use crate::solve::partition::{self, Level};
use crate::storage::Array;

/// A division that keeps to `cap` at a lower cost than `division` does, or else one as good.
pub(crate) fn improve(
    network: Network,
    division: &Division,
    cap: Cap,
    step: CutStep,
    search: Search,
) -> Result<Division> {
    let in_memory = || {
        let Some(regions) = CutRegions::plan(network, division, cap, step, search)? else {
            return Ok(None);
        };
        Division::new(network, regions.solve(division, cap, step, search)?).map(Some)
    };
    let found = match unless_short_of_memory(in_memory())?.flatten() {
        // Regions share a cap on the squares only roughly.
        Some(found) if cap.excess(found.census) <= cap.excess(division.census) / 2 => found,
        _ => Division::new(network, on_disk(network, division, cap, step, search)?)?,
    };
    let merit = |it: &Division| (cap.excess(it.census), it.cost);
    if merit(&found) <= merit(division) { Ok(found) } else { division.try_clone() }
}

fn on_disk(
    network: Network,
    division: &Division,
    cap: Cap,
    step: CutStep,
    search: Search,
) -> Result<Array<u32>> {
    let (Network { cx, level, sizes }, costs) = (network, &Costs::default());
    let in_memory = |coarse: Level, parts: Option<&[u32]>| {
        let graph = coarse.graph();
        if !preset::fits(cx, network.with(coarse, sizes).footprint(), graph.nodes()) {
            return Ok(None);
        }
        let (mut values, mut labels) =
            (Array::zeroed(&cx.memory, graph.nodes())?, Array::zeroed(&cx.memory, graph.nodes())?);
        graph.scan(cx, |rows| {
            rows.nodes().for_each(|node| values[node as usize] = coarse.size(rows, node));
            Ok(())
        })?;
        parts.inspect(|parts| labels.copy_from_slice(parts));
        let (sizes, step) = (&Sizes::new(values, sizes.scale), step.on_the_whole());
        let network = network.with(coarse, sizes);
        let division = &Division::new(network, labels)?;
        let Some(whole) = CutRegions::plan(network, division, cap, step, search)? else {
            return Ok(None);
        };
        let found = Division::new(network, whole.solve(division, cap, step, search)?)?;
        Ok(Some(found.parts).filter(|_| cap.excess(found.census) == 0))
    };
    let bound = cap.even_size(network.total());
    let problem = Problem { cx, graph: level.graph(), costs, sizes, bound };
    let parts = (!step.is_start()).then(|| division.parts.try_clone()).transpose()?;
    let in_memory = &|coarse: Level, parts: Option<&[u32]>| {
        unless_short_of_memory(in_memory(coarse, parts)).map(Option::flatten)
    };
    partition::divide(&problem, level, parts, in_memory, search, pass_work(level.graph()))
}
