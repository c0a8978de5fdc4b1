//! What a job will need, known before it starts.

use std::fmt;
use std::path::PathBuf;

use super::Engine;
use crate::base::error::{Error, Result};
use crate::base::units::format_bytes;
use crate::graph::Graph;
use crate::presets::baselines::EDGE_METHODS;
use crate::presets::refining::hierarchy_bytes;
use crate::presets::{Method, NodeCosts, NodeSizes, Settings};
use crate::problem::{ExactSizes, Sizes};
use crate::solve::baseline::{self, Baseline};
use crate::solve::{decycle, hubs};
use crate::storage::{Context, Memory, limits};

/// What the stages may hold for each node, and what costs add: a copy for the graph and one for
/// its core.
const BYTES_PER_NODE: u64 = 16;
const COST_BYTES_PER_NODE: u64 = 8;

/// Ordering a cut holds six numbers for each component, and each node may be one.
const CUT_BYTES_PER_NODE: u64 = 25;

/// The disk for sorting edges with their costs in both directions, and for the graph that holds both.
const SORTING_BYTES_PER_EDGE: u64 = 80;

/// The memory and disk for one job, in bytes.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The bound on resident memory.
    pub memory_budget: u64,
    /// The least budget that works.
    pub memory_floor: u64,
    /// The most scratch disk that the job takes, checkpoints included.
    pub scratch_needed: u64,
    /// The free space in the scratch folder.
    pub scratch_free: u64,
    /// Where scratch files go.
    #[serde(skip)]
    pub scratch_folder: PathBuf,
    /// The part of the disk that checkpoints take, which may be on another.
    #[serde(skip)]
    pub(super) checkpoint_bytes: u64,
    /// Whether the search may read a compressed copy of the graph.
    #[serde(skip)]
    compresses: bool,
}

impl Engine {
    /// The plan for [`run`](Self::run), or the error with which it would refuse to start.
    pub fn plan(&self, graph: &Graph, settings: &Settings) -> Result<Plan> {
        self.execute(|cx| {
            let plan = Plan::new(cx, graph, settings, settings.method)?;
            graph.check(cx).map(|()| plan)
        })
    }
}

impl Plan {
    pub(super) fn new(
        cx: &Context,
        graph: &Graph,
        settings: &Settings,
        method: Method,
    ) -> Result<Self> {
        if settings.edges.is_some() && !EDGE_METHODS.contains(&method) {
            let known = EDGE_METHODS.map(|it| it.to_string()).join(", ");
            return Err(Error::input(format!(
                "the method {method} removes only nodes; for edges, choose one of {known}"
            )));
        }
        let baseline = Baseline::of(settings).filter(|_| method == settings.method);
        let node_bytes = node_bytes(graph, settings, baseline.as_ref());
        cx.memory.require(node_bytes)?;
        graph.check_all_but_rows(cx)?;

        let (scratch_needed, checkpoint_bytes) = match settings.edges {
            Some(_) => disk_for_edges(graph, settings),
            None => disk_for_nodes(cx, graph, settings, method, baseline.is_some(), node_bytes)?,
        };
        cx.scratch.require(scratch_needed)?;
        let (memory_floor, scratch_free) = (Memory::floor(node_bytes), cx.scratch.free_bytes()?);
        let with_copy = scratch_needed + graph.compressed_bytes();
        // The regions of a pass need the cache too, and take about a third of the file.
        let is_uncached = graph.adjacency_bytes() / 3 * 4 + memory_floor > limits::cache_room();
        let compresses = is_uncached && baseline.is_none() && with_copy <= scratch_free;
        Ok(Self {
            memory_budget: cx.memory.budget(),
            memory_floor,
            scratch_needed: if compresses { with_copy } else { scratch_needed },
            checkpoint_bytes,
            compresses,
            scratch_free,
            scratch_folder: cx.scratch.folder().to_owned(),
        })
    }

    /// Runs the `search` of a job on `graph`. Whatever checks the result afterwards reads the file itself.
    pub(super) fn searching<T>(&self, graph: &Graph, search: impl FnOnce() -> T) -> T {
        let _compression = self.compresses.then(|| graph.allow_compression());
        search()
    }
}

/// The scratch disk of a job, and the part of it for checkpoints.
fn disk_for_nodes(
    cx: &Context,
    graph: &Graph,
    settings: &Settings,
    method: Method,
    is_baseline: bool,
    node_bytes: u64,
) -> Result<(u64, u64)> {
    let (mut scratch_needed, mut checkpoint_bytes) = (0, 0);
    if matches!(method, Method::Auto | Method::MinSum | Method::Order) && !settings.finish {
        let (cores, messages) =
            decycle::footprint(cx, graph, settings.has_costs(), &settings.minsum, settings.effort)?;
        // A compressed checkpoint and its successor together are smaller than the messages.
        let copies = if messages + node_bytes < cx.memory.available() { 1 } else { 2 };
        (scratch_needed, checkpoint_bytes) = (cores + copies * messages, messages);
    }
    if !is_baseline {
        scratch_needed += hubs::split_bytes(cx, graph)?;
    }
    if matches!(method, Method::Auto | Method::Order) && !settings.finish {
        // The regions of a pass take less than the levels of a multilevel start.
        scratch_needed = scratch_needed.max(hierarchy_bytes(graph));
    }
    // An order waits on disk, beside its checkpoint and that one's successor.
    let set_bytes = if method == Method::Order { 25 } else { 1 } * graph.nodes() as u64;
    Ok((scratch_needed + set_bytes, checkpoint_bytes + set_bytes))
}

/// The same for a cut. What its order needs is checked once its length is known.
fn disk_for_edges(graph: &Graph, settings: &Settings) -> (u64, u64) {
    let checkpoint_bytes = 16 * graph.nodes() as u64;
    let sorts = settings.has_costs() || settings.method != Method::Auto;
    let sorting = u64::from(sorts) * SORTING_BYTES_PER_EDGE * graph.edges();
    (hierarchy_bytes(graph) + sorting + checkpoint_bytes, checkpoint_bytes)
}

/// The memory for the nodes of a job, which runs `baseline` or else the solver.
pub(super) fn node_bytes(graph: &Graph, settings: &Settings, baseline: Option<&Baseline>) -> u64 {
    let (nodes, has_sizes) = (graph.nodes() as u64, settings.has_sizes());
    let plain = if settings.edges.is_some() { CUT_BYTES_PER_NODE } else { BYTES_PER_NODE };
    let per_node = plain + if settings.has_costs() { COST_BYTES_PER_NODE } else { 0 };
    let own = baseline.map_or(0, |baseline| match settings.edges {
        Some(_) => baseline::edges::memory_needed(baseline, graph),
        None => {
            baseline.memory_needed(graph, has_sizes) + 4 * u64::from(settings.has_costs()) * nodes
        }
    });
    // The ticks of the nodes, their totals in a check, and the scaled sizes.
    let for_sizes = if has_sizes {
        (2 * ExactSizes::BYTES_PER_NODE + Sizes::BYTES_PER_NODE) * nodes
    } else {
        0
    };
    Memory::leasable(per_node * nodes).max(own) + for_sizes + held_bytes(settings)
}

/// The memory that the caller's own lists take.
pub(super) fn held_bytes(settings: &Settings) -> u64 {
    let costs = if let NodeCosts::Given(costs) = &settings.costs { costs.len() } else { 0 };
    let sizes = if let NodeSizes::Given(sizes) = &settings.sizes { sizes.len() } else { 0 };
    4 * (costs + 2 * sizes + settings.protect.len() + settings.start.as_ref().map_or(0, Vec::len))
        as u64
}

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "plan: memory at most {} (needs {}); scratch disk at most {} in {} ({} free)",
            format_bytes(self.memory_budget),
            format_bytes(self.memory_floor),
            format_bytes(self.scratch_needed),
            self.scratch_folder.display(),
            format_bytes(self.scratch_free),
        )
    }
}
