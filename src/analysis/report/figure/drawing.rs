//! The drawing of a small graph with the removed nodes or edges marked.

use std::collections::HashSet;

use super::layout::{self, Edge};
use super::legend::Legend;
use super::marks::{BLACK, Colour, Dot, Mark, Pen, Point, Shape, WHITE};
use super::{Figure, MARGIN, WIDTH, captions, short_ids};
use crate::base::error::{Error, Result};
use crate::base::units::counted;
use crate::base::units::grouped;
use crate::graph::{Components, Graph, Node, NodeSet, Removed};
use crate::storage::Context;

/// With more, the dots are too small to print and the edges cover the page.
const MOST_NODES: usize = 10_000;
const MOST_EDGES: u64 = 50_000;

/// With more nodes, their ids would cover each other, so only so many of the removed ones are named.
const MOST_NAMED_NODES: usize = 100;

/// For the levels of the layout, which halve, and then the marks.
const BYTES_PER_NODE: u64 = 256;
const BYTES_PER_EDGE: u64 = 96;

/// Okabe and Ito's colours, without black, which marks the removed nodes, and yellow, which is faint.
const COLOURS: [Colour; 6] = [0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00];
const SINGLE_NODE: Colour = 0x999999;
const CUT_EDGE: Colour = 0xcccccc;

/// Refuses a graph that is too large to draw.
pub(crate) fn check_size(graph: &Graph) -> Result<()> {
    if graph.nodes() <= MOST_NODES && graph.edges() <= MOST_EDGES {
        return Ok(());
    }
    Err(Error::input(format!(
        "a graph of {} nodes and {} edges is too large to draw: the limits are {} nodes and {} \
         edges; leave --draw out, or use --plot-sizes to see what the set leaves",
        grouped(graph.nodes()),
        grouped(graph.edges()),
        grouped(MOST_NODES),
        grouped(MOST_EDGES),
    )))
}

/// `ids` has one for each node. The first removals of `order` are the first to be named.
pub(crate) fn draw(cx: &Context, graph: &Graph, order: Removed, ids: &[String]) -> Result<Figure> {
    let (nodes, (components, removed)) = (graph.nodes(), order.components(cx, graph)?);
    let lease = cx.memory.lease(BYTES_PER_NODE * nodes as u64 + BYTES_PER_EDGE * graph.edges())?;
    let mut edges: Vec<Edge> = Vec::with_capacity(graph.edges() as usize);
    graph.for_each_row(cx, &NodeSet::from_fn(cx, nodes, |_| true)?, |node, row| {
        edges.extend(row.iter().filter(|&&other| other < node).map(|&other| [other, node]));
    })?;
    // The dots cover the same share of the page at any size, until they are as large as a letter.
    let radius = (70.0 / (nodes as f32).sqrt()).min(4.0);
    let inset = MARGIN + 2.5 * radius;
    let (places, height) = fitted(layout::place(cx, nodes, &edges)?, inset);
    let colours = colours(&components, &removed, &places);
    let (cut, mut named): (Vec<Edge>, Vec<Node>) = match order {
        Removed::Nodes(nodes) => (Vec::new(), nodes.to_vec()),
        Removed::Edges(edges) => {
            edges.iter().collect::<Result<Vec<_>>>().map(|it| (it.clone(), it.concat()))?
        }
    };
    let cut_edges = HashSet::<Edge>::from_iter(cut.iter().map(|&[a, b]| [a.min(b), a.max(b)]));
    edges.retain(|edge| !cut_edges.contains(edge));

    let edges_of = |colour: Option<Colour>| {
        let shared = |[a, b]: Edge| colours[a as usize].and(colours[b as usize]);
        let edges = edges.iter().filter(|&&edge| shared(edge) == colour);
        edges.map(|edge| edge.map(|node| places[node as usize])).collect()
    };
    let nodes_of = |colour: Option<Colour>| -> Vec<Point> {
        (0..nodes).filter(|&node| colours[node] == colour).map(|node| places[node]).collect()
    };
    // Thinner lines would vanish in print.
    let width = (radius / 4.0).max(0.3);
    let diamond = |radius| Dot { shape: Shape::Diamond, colour: BLACK, radius };
    let mut marks = vec![Mark::Segments(edges_of(None), Pen::solid(CUT_EDGE, width))];
    marks.extend(COLOURS.map(|it| Mark::Segments(edges_of(Some(it)), Pen::solid(it, width))));
    let cut_pen = |width: f32| Pen::solid(BLACK, 2.0 * width + 0.4);
    if !cut.is_empty() {
        let lines = cut.iter().map(|edge| edge.map(|node| places[node as usize]));
        marks.push(Mark::Segments(lines.collect(), cut_pen(width)));
    }
    for colour in [SINGLE_NODE].into_iter().chain(COLOURS) {
        marks.push(Mark::Dots(nodes_of(Some(colour)), Dot::circle(colour, radius)));
    }
    // The removed nodes must stand out, and a diamond looks smaller than a circle of its radius.
    let removed_radius = (2.0 * radius).min(radius + 1.6);
    let halo = Dot { colour: WHITE, ..diamond(removed_radius + 2.0 * width.min(0.4)) };
    marks.extend([halo, diamond(removed_radius)].map(|dot| Mark::Dots(nodes_of(None), dot)));
    let mut seen = HashSet::new();
    named.retain(|&node| seen.insert(node));
    named.truncate(MOST_NAMED_NODES);
    if nodes <= MOST_NAMED_NODES {
        named = (0..nodes as Node).collect();
    }
    edges.extend(cut);
    let names =
        short_ids::shortened(&Vec::from_iter(named.iter().map(|&node| &*ids[node as usize])));
    let names: Vec<_> = named.into_iter().zip(names).collect();
    let shown = captions::draw(&names, &places, &edges, removed_radius, &mut marks);

    let mut legend = Legend::default();
    let (count, noun, alt) = match order {
        Removed::Nodes(_) => (removed.count(), "node", "The graph with the removed nodes marked"),
        Removed::Edges(edges) => (edges.len(), "edge", "The graph with the removed edges marked"),
    };
    let label = format!("Removed: {}", counted(count, noun));
    match order {
        Removed::Edges(_) => legend.line(label, cut_pen(0.6)),
        _ if shown < removed.count() => {
            legend.dots(format!("{label}, {shown} of them named"), vec![diamond(4.0)])
        }
        _ => legend.dots(label, vec![diamond(4.0)]),
    }
    let samples = COLOURS[..3].iter().map(|&colour| Dot::circle(colour, 2.8));
    legend.dots("Left, coloured by component".into(), samples.collect());
    let height = legend.draw(height, &mut marks);
    let figure = Figure::new(alt, marks, height);
    Ok(Figure { _lease: Some(lease), ..figure })
}

/// Scales `places` to fill the width, or a square if they are taller than wide. Returns their height too.
fn fitted(mut places: Vec<Point>, inset: f32) -> (Vec<Point>, f32) {
    let extent = layout::move_to_corner(&mut places);
    let scale = (WIDTH - 2.0 * inset) / extent[0].max(extent[1]).max(1.0);
    let left = (WIDTH - scale * extent[0]) / 2.0;
    places.iter_mut().for_each(|[x, y]| (*x, *y) = (left + scale * *x, inset + scale * *y));
    (places, scale * extent[1] + 2.0 * inset)
}

/// The colour of each node that is left. From the largest down, each component takes the colour
/// whose nearest use is farthest away, so that neighbours differ.
fn colours(components: &Components, removed: &NodeSet, places: &[Point]) -> Vec<Option<Colour>> {
    let mut members = vec![Vec::new(); places.len()];
    for node in (0..places.len() as Node).filter(|&node| !removed.contains(node)) {
        members[components.root(node) as usize].push(node as usize);
    }
    members.retain(|nodes| !nodes.is_empty());
    members.sort_by_key(|nodes| std::cmp::Reverse(nodes.len()));
    let mut colours = vec![None; places.len()];
    let mut uses: [Vec<Point>; COLOURS.len()] = Default::default();
    for nodes in members {
        if let [node] = nodes[..] {
            colours[node] = Some(SINGLE_NODE);
            continue;
        }
        let nearest = |used: &[Point]| {
            let pairs = nodes.iter().flat_map(|&node| used.iter().map(move |&other| (node, other)));
            pairs
                .map(|(node, other)| layout::squared_distance(places[node], other))
                .fold(f32::MAX, f32::min)
        };
        let distances = uses.each_ref().map(|used| nearest(used));
        let best =
            (0..COLOURS.len()).min_by(|&a, &b| distances[b].total_cmp(&distances[a])).unwrap_or(0);
        uses[best].extend(nodes.iter().map(|&node| places[node]));
        nodes.iter().for_each(|&node| colours[node] = Some(COLOURS[best]));
    }
    colours
}
