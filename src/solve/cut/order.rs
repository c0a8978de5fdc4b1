//! The order of a cut. The components that it leaves are the nodes of a smaller network, which is cut under
//! ever smaller bounds. So the cheap cuts through large pieces come first.

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};

use super::division::{Division, Network};
use super::weighted::{LevelWriter, in_units, unit};
use crate::base::error::Result;
use crate::graph::{Components, Edge, EdgeList, Node, PricedEdge};
use crate::presets::Search;
use crate::presets::cutting as preset;
use crate::problem::{Cap, Problem, Sizes};
use crate::solve::partition::Level;
use crate::storage::sort::arc;
use crate::storage::{Array, Tape, TapeWriter};

/// A cut edge, and the same between its components.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Crossing {
    edge: Edge,
    link: PricedEdge,
}

/// The edges of `cut`, each of which joins two of the `components`.
pub(crate) fn removal_order(
    problem: &Problem,
    components: Components,
    cut: Tape<PricedEdge>,
    search: Search,
) -> Result<EdgeList> {
    let Problem { cx, graph, .. } = *problem;
    cx.scratch.require(preset::ORDER_BYTES_PER_EDGE * cut.len())?;
    let (numbers, count) = components.into_ranks(cx)?;
    let mut sizes = Array::<u32>::zeroed(&cx.memory, count)?;
    (0..).zip(numbers.iter()).for_each(|(node, &it)| sizes[it as usize] += problem.sizes.of(node));
    let total: Result<f64> = cut.iter().map(|priced| Ok(f64::from(priced?.cost))).sum();
    let (unit, whole) = (unit(total?, cut.len()), cut.len());
    let crossing = |PricedEdge { edge, cost }| {
        let link =
            PricedEdge { edge: edge.map(|end| numbers[end as usize]), cost: in_units(cost, unit) };
        Crossing { edge, link }
    };
    let mut crossings = Tape::of(cx, cut.iter().map(|priced| priced.map(crossing)))?;
    drop((cut, numbers));
    let (sizes, mut keyed) = (&Sizes::new(sizes, problem.sizes.scale), TapeWriter::new(cx)?);
    let quiet = &cx.quiet();
    while crossings.len() > 0 {
        cx.advance("order", whole - crossings.len(), whole)?;
        let mut writer = LevelWriter::new(cx)?;
        crossings.iter().try_for_each(|crossing| writer.push(crossing?.link))?;
        let links = writer.finish(cx, count, sizes)?;
        let network = Network { cx: quiet, level: Level::Coarse(&links), sizes };
        let (pieces, standing) = split(network, graph.edges(), search.fork(crossings.len()))?;
        let mut rest = TapeWriter::new(cx)?;
        for crossing in crossings.iter() {
            let crossing @ Crossing { edge: [a, b], link } = crossing?;
            let ends = link.edge.map(|end| pieces[end as usize]);
            let [own, other] = ends.map(|piece| arc(!standing[piece as usize], piece));
            match link.cost {
                0.0 => keyed.push([0, arc(a, b)])?,
                _ if own == other => rest.push(crossing)?,
                _ => keyed.push([own.min(other), arc(a, b)])?,
            }
        }
        crossings = rest.finish()?;
    }
    EdgeList::sorted(cx, graph, keyed.finish()?)
}

/// Cuts the largest components into pieces, which leave them one by one, the cheapest for its size first.
/// Returns the piece of each node, and for each piece the size of what it leaves, or 0 for the one that stays.
fn split(network: Network, edges: u64, search: Search) -> Result<(Array<u32>, Array<u32>)> {
    let (cx, nodes, wholes) = (network.cx, network.nodes(), Division::uncut(network)?);
    let (share, step) = preset::order_step(network.footprint(), edges, search);
    let bound = (share * f64::from(wholes.census.largest)) as u32;
    let pieces = if bound > network.least_census().largest && !search.is_overdue() {
        super::improve(network, &wholes, Cap::Size(bound), step, search)?.parts
    } else {
        Array::from_fn(&cx.memory, nodes, |node| node as Node)?
    };
    let (mut sizes, mut borders) =
        (Array::<u32>::zeroed(&cx.memory, nodes)?, Array::<f32>::zeroed(&cx.memory, nodes)?);
    (0..).zip(pieces.iter()).for_each(|(node, &it)| sizes[it as usize] += network.sizes.of(node));
    network.for_each_edge(|PricedEdge { edge, cost }| {
        let ends = edge.map(|end| pieces[end as usize] as usize);
        ends.iter().filter(|_| ends[0] != ends[1]).for_each(|&piece| borders[piece] += cost);
        Ok(())
    })?;
    let mut names = Array::from_fn(&cx.memory, nodes, |node| node as Node)?;
    let price = |piece: usize| (borders[piece] / sizes[piece].max(1) as f32).to_bits();
    names.sort_unstable_by_key(|&it| (wholes.parts[it as usize], price(it as usize), it));
    for kin in names.chunk_by(|&a, &b| wholes.parts[a as usize] == wholes.parts[b as usize]) {
        let mut left: u32 = kin.iter().map(|&piece| sizes[piece as usize]).sum();
        let largest = kin.iter().copied().min_by_key(|&piece| Reverse(sizes[piece as usize]));
        for &piece in kin {
            let (stays, size) = (Some(piece) == largest, &mut sizes[piece as usize]);
            (*size, left) = if stays { (0, left) } else { (left, left - *size) };
        }
    }
    Ok((pieces, sizes))
}
