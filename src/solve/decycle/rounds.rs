//! Min-Sum in rounds. After each, the nodes that most want to go are removed and the core is
//! reduced again, so most sweeps run on a small part of it. Bypassing the new chains also shortens
//! the trees, which gives better sets than the same depth does on the whole core.

use std::num::NonZero;

use super::minsum::{self, Schedule};
use super::reduce::Core;
use super::repair::cut_cycles;
use super::two_core::{Greed, TwoCore};
use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::{Graph, Node, NodeSet};
use crate::presets::decycling::{
    self as preset, DEFAULT_MAX_SWEEPS, EARLY_HASTE, EARLY_STRENGTH, FIRST_STRENGTH,
    LARGE_CORE_EDGES, LAST_STRENGTH,
};
use crate::presets::{Effort, MinSumSettings, Search};
use crate::problem::{Log, Problem};
use crate::storage::{Checkpoints, Context};

/// The nodes that reduction and Min-Sum remove. They may leave cycles.
pub(super) fn choose(
    problem: &Problem,
    settings: &MinSumSettings,
    search: Search,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<NodeSet> {
    let Problem { cx, graph, costs, .. } = *problem;
    cx.advance("reduce", 0, 0)?;
    let mut removed = NodeSet::new(cx, graph.nodes())?;
    let mut two_core = TwoCore::without(cx, graph, &removed)?;
    // A snapshot fits only the core that it was made on, so its name says how nodes were removed.
    let name = if two_core.is_in_turn() { "round" } else { "wide-round" };
    remove_hubs(problem, settings, search.seed, &mut two_core, &mut removed)?;
    let mut core = Core::new(problem, two_core, &mut removed)?;
    log.record("reduce", &removed, costs);
    if core.graph.max_degree() > minsum::max_degree(graph.nodes()) {
        cx.note("warning: a protected node has too many neighbours for Min-Sum; cycles are cut by degree");
        return Ok(removed);
    }

    let (nodes, edges) = (core.graph.nodes() as u64, core.graph.edges());
    let depth = preset::planned_depth(search.effort, settings.depth);
    let state_bytes = minsum::state_bytes(nodes, edges, !costs.is_unit(), depth);
    graph.make_room_for(core.graph.adjacency_bytes() + state_bytes);

    let early_rounds = preset::early_rounds(search.effort);
    let is_large = core.graph.edges() > LARGE_CORE_EDGES && costs.is_unit();
    let mut progress = 0.0;
    let instructions = minsum::trusted_instructions(cx, settings.instructions);
    let ends_in_core = preset::cuts_last_cycles_in_core(cx, graph);
    for (round, (sweeps, last_strength)) in sweep_counts(settings, search).into_iter().enumerate() {
        if core.graph.edges() == 0 || search.is_overdue() {
            log.is_cut_short = core.graph.edges() > 0;
            break;
        }
        if sweeps == 0 {
            continue;
        }
        let early = early_rounds.get(round);
        let work_share = early.map_or(1.0, |(share, _)| 0.7 * share);
        let schedule = Schedule {
            strengths: (FIRST_STRENGTH, last_strength),
            sweeps,
            depth: early
                .filter(|_| is_large)
                .map_or(settings.depth, |&(_, depth)| depth.min(settings.depth)),
            instructions,
            seed: derive(search.seed, round as u64),
            deadline: search.with_time_share(0.8 * work_share).deadline,
            progress: (progress, progress + (1.0 - progress) * work_share),
        };
        progress = schedule.progress.1;
        let (name, nodes) = (format!("{name}-{round}"), core.graph.nodes());
        let chosen = checkpoints.stage(cx, &name, nodes, |checkpoints| {
            let margins = minsum::margins(cx, &core, &schedule, checkpoints, log)?;
            surest(cx, &core, &margins, early.map(|&(share, _)| share), schedule.seed)
        })?;
        // Neighbours can both want to go where one is enough. A node that has lost a quarter of its
        // edges waits for the next round, and in the last one a node left on a chain does.
        let mut two_core = TwoCore::without(cx, &core.graph, &core.decided)?;
        let is_due = |two_core: &TwoCore, node, neighbours: &[Node]| {
            let least_degree = if early.is_some() {
                3 * neighbours.len() / 4 + 1
            } else {
                2 + usize::from(costs.is_unit())
            };
            two_core.degree(node) as usize >= least_degree
        };
        two_core.remove_those(cx, &core.graph, &chosen, is_due, &mut core.decided)?;
        if early.is_some() || ends_in_core {
            core.lift(&core.decided, &mut removed);
            log.record("Min-Sum", &removed, costs);
            core = core.shrink(cx, two_core, &mut removed)?;
            log.record("reduce", &removed, costs);
        }
    }
    if ends_in_core {
        cut_cycles(
            &Problem::by_count(cx, &core.graph, &core.costs, 1),
            search.seed,
            &mut core.decided,
            |_| {},
        )?;
    }
    core.lift(&core.decided, &mut removed);
    Ok(removed)
}

/// Upper bounds on the bytes of the cores that exist at once, and of the messages.
pub(crate) fn footprint(
    cx: &Context,
    graph: &Graph,
    has_costs: bool,
    settings: &MinSumSettings,
    effort: Effort,
) -> Result<(u64, u64)> {
    let degree_cap = settings
        .hub_degree
        .filter(|_| !has_costs)
        .map_or(usize::MAX, |degree| degree.get() as usize);
    let least_degree = if has_costs { 2 } else { 3 };
    let [nodes, arcs] = graph.sum_over_degrees(cx, |_, degree| {
        [1, degree.min(degree_cap) as u64].map(|count| count * u64::from(degree >= least_degree))
    })?;
    let depth = preset::planned_depth(effort, settings.depth);
    Ok((2 * (8 * nodes + 4 * arcs), minsum::state_bytes(nodes, arcs / 2, has_costs, depth)))
}

/// Hubs are in almost every good set, and hold most of a social graph's edges.
fn remove_hubs(
    problem: &Problem,
    settings: &MinSumSettings,
    seed: u64,
    two_core: &mut TwoCore,
    removed: &mut NodeSet,
) -> Result<()> {
    let Problem { cx, graph, costs, .. } = *problem;
    let largest = minsum::max_degree(graph.nodes()) as u32;
    let above_degree = settings.hub_degree.map_or(largest, NonZero::get).min(largest);
    let mut greed = Greed { above_degree, least_gain: 0.0, band: preset::greedy_band(graph), seed };
    if !costs.is_unit() {
        // A hub goes only if it cuts edges at no more than the going price.
        let members = two_core.nodes_above(cx, 1)?;
        let edges_cut: u64 = members.iter().map(|node| u64::from(two_core.degree(node) - 1)).sum();
        let mean_cut = (edges_cut as f32 / members.count().max(1) as f32).min(above_degree as f32);
        let least_gain = mean_cut / costs.typical(&members);
        two_core.remove_greedily(problem, &Greed { least_gain, ..greed }, removed, |_| {})?;
        greed.above_degree = largest;
    }
    two_core.remove_greedily(problem, &greed, removed, |_| {})
}

/// The number of sweeps and the final strength of each round.
fn sweep_counts(settings: &MinSumSettings, search: Search) -> Vec<(u32, f64)> {
    let gamma = settings.gamma.unwrap_or(preset::gamma(search)).max(f64::MIN_POSITIVE);
    let mut ramps =
        vec![(EARLY_HASTE * gamma, EARLY_STRENGTH); preset::early_rounds(search.effort).len()];
    ramps.push((gamma, LAST_STRENGTH));
    let length =
        |&(rate, end): &(f64, f64)| ((end - FIRST_STRENGTH) / rate).round().clamp(1.0, 1e12);
    let limit = f64::from(settings.max_sweeps.unwrap_or(DEFAULT_MAX_SWEEPS));
    let scale = (limit / ramps.iter().map(length).sum::<f64>()).min(1.0);
    let (mut wanted, mut given) = (0.0, 0);
    let counts = ramps.iter().map(|ramp| {
        wanted += length(ramp) * scale;
        let sweeps = (wanted + 1e-6) as u32 - given;
        given += sweeps;
        // A limit cuts the ramp of a given γ short, and makes the default one steeper.
        let ramped = FIRST_STRENGTH + ramp.0 * f64::from(sweeps);
        (sweeps, if settings.gamma.is_some() { ramped } else { ramp.1 })
    });
    counts.collect()
}

/// The nodes of the highest margin: enough to cut `share` of the core's cycles, or else all
/// that prefer removal.
fn surest(
    cx: &Context,
    core: &Core,
    margins: &[u8],
    share: Option<f64>,
    seed: u64,
) -> Result<NodeSet> {
    let margin =
        |node: Node| if core.costs.is_protected(node) { 0 } else { margins[node as usize] };
    let (mut least, mut share_of_least) = (1, 1.0);
    if let Some(share) = share {
        let cut = |node, degree: usize| (margin(node).into(), degree.saturating_sub(1) as u64);
        let cuts = core.graph.tally_degrees(cx, 256, cut)?;
        let mut wanted =
            share * core.graph.edges().saturating_sub(core.graph.nodes() as u64) as f64;
        least = u8::MAX;
        while least > 1 && wanted > cuts[usize::from(least)] as f64 {
            wanted -= cuts[usize::from(least)] as f64;
            least -= 1;
        }
        share_of_least = wanted / cuts[usize::from(least)].max(1) as f64;
    }
    let lucky = (share_of_least * u64::MAX as f64) as u64;
    NodeSet::from_fn(cx, margins.len(), |node| {
        margin(node) > least || (margin(node) == least && derive(seed, node.into()) <= lucky)
    })
}
