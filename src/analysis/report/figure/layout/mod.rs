//! Where the nodes of a drawing go. It depends on the graph alone, so that the drawings of two sets
//! can be compared node by node.
//!
//! `springs` lays out each component, and the components are then packed in rows.

mod repulsion;
mod springs;

use super::marks::Point;
use crate::base::error::Result;
use crate::graph::{Components, Node};
use crate::storage::Context;

pub(super) type Edge = [Node; 2];

/// Between two components. A component of n nodes is √(n − 1) wide, so all are about equally dense.
const GAP: f32 = 1.0;

#[derive(Clone, Default)]
struct Part {
    nodes: Vec<Node>,
    /// Between indices into `nodes`.
    edges: Vec<Edge>,
}

pub(super) fn place(cx: &Context, nodes: usize, edges: &[Edge]) -> Result<Vec<Point>> {
    let parts = parts(cx, nodes, edges)?;
    let mut shapes = Vec::new();
    for part in &parts {
        let mut places = springs::place(cx, part.nodes.len(), &part.edges)?;
        turn_level(&mut places);
        let extent = move_to_corner(&mut places);
        let scale =
            (part.nodes.len() as f32 - 1.0).sqrt() / extent[0].max(extent[1]).max(f32::EPSILON);
        places.iter_mut().for_each(|place| *place = place.map(|length| scale * length));
        shapes.push((places, extent.map(|length| scale * length + GAP)));
    }

    let area: f32 = shapes.iter().map(|(_, [width, height])| width * height).sum();
    let row_width = shapes.iter().map(|(_, [width, _])| *width).fold(area.sqrt(), f32::max);
    let mut places = vec![[0.0; 2]; nodes];
    let (mut left, mut top, mut bottom) = (0.0, 0.0, 0.0_f32);
    for (part, (shape, [width, height])) in parts.iter().zip(shapes) {
        if left + width > row_width {
            (left, top) = (0.0, bottom);
        }
        for (&node, [x, y]) in part.nodes.iter().zip(shape) {
            places[node as usize] = [left + x, top + y];
        }
        (left, bottom) = (left + width, bottom.max(top + height));
    }
    Ok(places)
}

/// The components, the largest first.
fn parts(cx: &Context, nodes: usize, edges: &[Edge]) -> Result<Vec<Part>> {
    let mut components = Components::singletons(cx, nodes, None)?;
    for &[a, b] in edges {
        components.join(a, b);
    }
    let (mut parts, mut indices) = (vec![Part::default(); nodes], Vec::with_capacity(nodes));
    for node in 0..nodes as Node {
        let members = &mut parts[components.root(node) as usize].nodes;
        indices.push(members.len() as Node);
        members.push(node);
    }
    for edge in edges {
        parts[components.root(edge[0]) as usize]
            .edges
            .push(edge.map(|node| indices[node as usize]));
    }
    parts.retain(|part| !part.nodes.is_empty());
    parts.sort_by_key(|part| std::cmp::Reverse(part.nodes.len()));
    Ok(parts)
}

/// Turns `places` so that they spread most from left to right.
fn turn_level(places: &mut [Point]) {
    let middle = centre(places);
    let moment = |a: usize, b: usize| -> f32 {
        places.iter().map(|place| (place[a] - middle[a]) * (place[b] - middle[b])).sum()
    };
    let (sin, cos) = (f32::atan2(2.0 * moment(0, 1), moment(0, 0) - moment(1, 1)) / 2.0).sin_cos();
    places.iter_mut().for_each(|[x, y]| (*x, *y) = (cos * *x + sin * *y, cos * *y - sin * *x));
}

/// Moves `places` so that their least coordinates are 0, and returns their greatest.
pub(super) fn move_to_corner(places: &mut [Point]) -> Point {
    [0, 1].map(|axis| {
        let [least, most] = range(places, axis);
        places.iter_mut().for_each(|place| place[axis] -= least);
        (most - least).max(0.0)
    })
}

fn range(places: &[Point], axis: usize) -> [f32; 2] {
    let widen =
        |[least, most]: [f32; 2], place: &Point| [least.min(place[axis]), most.max(place[axis])];
    places.iter().fold([f32::INFINITY, f32::NEG_INFINITY], widen)
}

fn centre(places: &[Point]) -> Point {
    [0, 1].map(|axis| places.iter().map(|place| place[axis]).sum::<f32>() / places.len() as f32)
}

#[inline]
pub(super) fn squared_distance(a: Point, b: Point) -> f32 {
    let (x, y) = (a[0] - b[0], a[1] - b[1]);
    x * x + y * y
}
