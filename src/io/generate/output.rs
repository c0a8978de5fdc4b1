//! Draws a model's edges on all cores, into a graph file or into text.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use super::{Model, Source};
use crate::base::error::Result;
use crate::graph::{Graph, Node, NodeSet};
use crate::io::convert::{Builder, Conversion, EdgeText, require_room};
use crate::io::input::EdgeSink;
use crate::storage::sort::in_order;
use crate::storage::{Context, DataFile, Lease};

const STAGE: &str = "draw the edges";

/// The edges that a thread draws at a time. Fixed, as compressed output is cut at these points.
const PART_EDGES: u64 = 32 << 10;

/// An edge as a pair, as a line, compressed, and its share of the compressor.
const WORKER_BYTES_PER_EDGE: u64 = 96;

pub(crate) fn into_graph(cx: &Context, model: &Model, seed: u64, file: DataFile) -> Result<Graph> {
    let source = &*model.source(cx, seed)?;
    cx.memory.require(0)?;
    // A unit that is a node yields half its edges, and R-MAT repeats some.
    require_room(&file, (4 * source.units()).saturating_mul(source.edges_per_unit()))?;
    let (workers, _buffers) = lease_workers(cx, source)?;
    let mut builder = Builder::new(cx, file, None);
    builder.numbered_nodes(0, model.nodes().unwrap_or(0))?;
    let mut parts = parts(source);
    let mut batch = vec![(0..0, Vec::new()); 4 * workers];
    while parts.len() > 0 {
        batch.iter_mut().for_each(|(units, _)| *units = parts.next().unwrap_or(0..0));
        cx.advance(STAGE, batch[0].0.start, source.units())?;
        batch.par_iter_mut().for_each(|(units, edges)| {
            edges.clear();
            source.draw(units.clone(), edges);
        });
        batch.iter().try_for_each(|(_, edges)| builder.extend(edges))?;
    }
    builder.finish(Conversion { model: Some(describe(model, seed)), ..Conversion::default() })
}

/// Returns the number of edges drawn.
pub(crate) fn into_text(
    cx: &Context,
    model: &Model,
    seed: u64,
    out: &mut (dyn Write + Send),
    name: &Path,
) -> Result<u64> {
    let source = &*model.source(cx, seed)?;
    cx.memory.require(model.nodes().unwrap_or(0) / 8)?;
    let mut linked = model.nodes().map(|nodes| NodeSet::new(cx, nodes as usize)).transpose()?;
    let mut text = EdgeText::new(name);
    if linked.is_some() {
        let model = describe(model, seed);
        text.push_opening(&format!("{model}; a node without an edge is listed as a self-loop"));
        text.write(out)?;
    }
    let (workers, _buffers) = lease_workers(cx, source)?;
    let mut workers: Vec<_> = (0..workers).map(|_| (Vec::new(), EdgeText::new(name))).collect();
    let mut drawn = 0;
    in_order(
        &mut workers,
        parts(source),
        |(edges, text), units| {
            edges.clear();
            source.draw(units.clone(), edges);
            edges.iter().for_each(|&[from, to]| text.push_numbers([from.into(), to.into()]));
            text.pack().map(|()| units.end)
        },
        |(edges, text), done| {
            if let Some(linked) = &mut linked {
                edges.as_flattened().iter().for_each(|&node| linked.insert(node));
            }
            drawn += edges.len() as u64;
            cx.advance(STAGE, done, source.units())?;
            text.write(out)
        },
    )?;
    if let (Some(linked), Some(nodes)) = (&linked, model.nodes()) {
        for node in (0..nodes).filter(|&node| !linked.contains(node as Node)) {
            text.push_numbers([node; 2]);
            text.write_if_full(out)?;
        }
    }
    text.write(out).map(|()| drawn)
}

fn describe(model: &Model, seed: u64) -> String {
    format!("{model} --seed {seed}")
}

fn parts(source: &dyn Source) -> impl ExactSizeIterator<Item = Range<u64>> + use<> {
    let (units, step) = (source.units(), PART_EDGES.div_ceil(source.edges_per_unit().max(1)));
    let part = move |index: usize| index as u64 * step..units.min((index as u64 + 1) * step);
    (0..units.div_ceil(step) as usize).map(part)
}

/// As many workers as there are threads, or as a quarter of the budget pays for.
fn lease_workers(cx: &Context, source: &dyn Source) -> Result<(usize, Lease)> {
    let bytes = WORKER_BYTES_PER_EDGE * PART_EDGES.max(source.edges_per_unit());
    let affordable = (cx.memory.available() / 4 / bytes) as usize;
    let workers = affordable.clamp(1, rayon::current_num_threads());
    Ok((workers, cx.memory.lease(workers as u64 * bytes)?))
}
