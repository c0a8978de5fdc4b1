//! The hubs of a large graph, and the far smaller graph that is left without them.
//!
//! Where degrees are skewed, most edges have a hub at one end or both. As long as all hubs are
//! removed, those between two hubs never matter, and the others only when a hub is to return.

use std::ops::Range;

use crate::base::error::Result;
use crate::graph::{Graph, GraphWriter, LOOKAHEAD_ROWS, Node, NodeSet, Rows};
use crate::presets::hubs::{self as preset, MOST_COUNTED_DEGREE};
use crate::problem::{Costs, Digest, Excerpt};
use crate::storage::Context;

pub(crate) const STAGE: &str = "set hubs aside";

/// How a graph is to be split.
pub(crate) struct Hubs {
    pub hubs: NodeSet,
    /// The nodes above the spoke degree.
    well_joined: NodeSet,
}

/// A graph in two parts, which both number the nodes as it does.
pub(crate) struct Split {
    pub hubs: NodeSet,
    /// The edges without a hub.
    pub rest: Graph,
    /// The row of each hub, cut down to its neighbours of at most the spoke degree.
    /// All other rows are empty.
    pub spokes: Graph,
    /// What the edges of `rest` must add up to.
    digest: Digest,
}

impl Split {
    pub fn into_excerpt(self) -> Excerpt {
        Excerpt { edges: self.rest, omitted: self.hubs, digest: self.digest }
    }
}

/// Whether `removed` has as good as all of the `hubs`.
pub(crate) fn are_in(hubs: &NodeSet, removed: &NodeSet) -> bool {
    preset::are_few(hubs.iter().filter(|&hub| !removed.contains(hub)).count(), hubs.count())
}

impl Hubs {
    /// The hubs of `graph`, if setting them aside would pay.
    pub fn find(cx: &Context, graph: &Graph, costs: &Costs) -> Result<Option<Self>> {
        let degrees = preset::may_have_hubs(cx, graph).then(|| hub_and_spoke_degrees(cx, graph));
        let Some((hub, spoke)) = degrees.transpose()?.flatten() else { return Ok(None) };
        let mut found = Self::above(cx, graph, hub, spoke)?;
        if costs.is_unit() {
            return Ok(Some(found));
        }
        // A node that is dearer than most needs as many times the neighbours to be sure to go.
        let typical = costs.typical(&found.hubs.complement()?);
        graph.scan_degrees(cx, |node, degree| {
            if costs.of(node) * hub as f32 >= typical * degree as f32 {
                found.hubs.remove(node);
            }
        })?;
        let arcs = graph.arcs_of(cx, &found.hubs)?;
        Ok(preset::hold_enough(arcs, 2 * graph.edges()).then_some(found))
    }

    pub fn above(cx: &Context, graph: &Graph, degree: usize, spoke_degree: usize) -> Result<Self> {
        let [hubs, well_joined] = graph.nodes_above(cx, [degree, spoke_degree.min(degree)])?;
        Ok(Self { hubs, well_joined })
    }

    /// Writes both parts in one pass.
    pub fn split(self, cx: &Context, graph: &Graph) -> Result<Split> {
        let writer = || GraphWriter::new(cx.scratch.file()?, graph.nodes());
        let (mut writers, hubs) = ([writer()?, writer()?], &self.hubs);
        let dropped = |node| if hubs.contains(node) { &self.well_joined } else { hubs };
        let divide = |others: &mut Vec<Node>, rows: &Rows, block: Range<Node>| {
            let mut parts = [(); 2].map(|()| (Vec::new(), vec![0; block.len()]));
            let (mut digest, mut ahead) = (Digest::default(), block.clone().skip(LOOKAHEAD_ROWS));
            for (index, node) in block.clone().enumerate() {
                ahead.next().inspect(|&later| dropped(later).prefetch(rows.neighbours(later)));
                dropped(node).keep_others(rows.neighbours(node), others);
                let (neighbours, lengths) = &mut parts[usize::from(hubs.contains(node))];
                neighbours.extend_from_slice(others);
                lengths[index] = others.len() as u32;
                digest += Digest::of(rows, node..node + 1, |node| hubs.contains(node));
            }
            (block.end, rows.arcs(block.end - 1).end, parts, digest)
        };
        let (mut evict_before, mut digest) = (graph.evictor(), Digest::default());
        graph.map_blocks(cx, None, divide, |(end, arc, parts, of_block)| {
            digest += of_block;
            evict_before(arc);
            for (writer, (neighbours, lengths)) in writers.iter_mut().zip(parts) {
                writer.push_rows(&neighbours, lengths.into_iter())?;
            }
            cx.advance(STAGE, end.into(), graph.nodes() as u64)
        })?;
        let [rest, spokes] = writers;
        Ok(Split { hubs: self.hubs, rest: rest.finish()?, spokes: spokes.finish()?, digest })
    }
}

/// Whether a few hubs hold most of the edges.
pub(crate) fn rule(cx: &Context, graph: &Graph) -> Result<bool> {
    Ok(hub_and_spoke_degrees(cx, graph)?.is_some())
}

/// The most disk that splitting `graph` takes.
pub(crate) fn split_bytes(cx: &Context, graph: &Graph) -> Result<u64> {
    let bytes = graph.adjacency_bytes() + 8 * graph.nodes() as u64;
    Ok(if preset::may_have_hubs(cx, graph) && rule(cx, graph)? { bytes } else { 0 })
}

fn hub_and_spoke_degrees(cx: &Context, graph: &Graph) -> Result<Option<(usize, usize)>> {
    let one = |_, degree: usize| (degree.min(MOST_COUNTED_DEGREE), 1);
    let counts = graph.tally_degrees(cx, MOST_COUNTED_DEGREE + 1, one)?;
    let exact = &counts[..MOST_COUNTED_DEGREE];
    let hub_degree = preset::hub_degree(graph.nodes() as u64, 2 * graph.edges(), exact);
    Ok(hub_degree.map(|degree| (degree, preset::spoke_degree(&counts))))
}
