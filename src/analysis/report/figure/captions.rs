//! The ids beside the nodes of a drawing.

use super::layout::Edge;
use super::marks::{Anchor, Mark, Point, Text, WHITE};
use super::{WIDTH, font};
use crate::graph::Node;

const SIZE: f32 = 7.0;

/// A set of this size is read node by node, so its names may even touch.
const ALWAYS_NAMED: usize = 20;

/// The sides of a node, the most readable first. A corner is 0.7 of the way along each axis.
const SIDES: [Point; 8] = [
    [1.0, 0.0],
    [-1.0, 0.0],
    [0.0, -1.0],
    [0.0, 1.0],
    [0.7, -0.7],
    [-0.7, -0.7],
    [0.7, 0.7],
    [-0.7, 0.7],
];

#[derive(Clone, Copy)]
struct Area {
    centre: Point,
    /// From the centre to the sides.
    reach: Point,
}

/// Each name goes to the side of its node where it covers the fewest dots and earlier names, and then
/// the fewest edges. If only some nodes have `names`, those stand on white among the others, and beyond
/// the first few, one that has no free side is left out. Returns how many are shown.
pub(super) fn draw(
    names: &[(Node, String)],
    places: &[Point],
    edges: &[Edge],
    radius: f32,
    marks: &mut Vec<Mark>,
) -> usize {
    let dot = |&(node, _): &(Node, String)| Area {
        centre: places[node as usize],
        reach: [0.6 * radius; 2],
    };
    let (mut taken, are_all): (Vec<Area>, _) =
        (names.iter().map(dot).collect(), names.len() == places.len());
    for (index, (node, name)) in names.iter().enumerate() {
        let place = places[*node as usize];
        let reach = [font::width(name, SIZE) / 2.0 + 0.5, SIZE / 2.0];
        let sides = SIDES.map(|side| {
            let [x, y] = [0, 1]
                .map(|axis| place[axis] + side[axis] * radius + side[axis].round() * reach[axis]);
            Area { centre: [x.min(WIDTH - reach[0]).max(reach[0]), y], reach }
        });
        let harm = |area: &Area| {
            let lines = edges.iter().map(|edge| edge.map(|node| places[node as usize]));
            let covered = taken.iter().filter(|other| area.overlaps(other)).count();
            (covered, lines.filter(|&line| area.is_crossed_by(line)).count())
        };
        let best = sides.into_iter().min_by_key(harm).unwrap_or(sides[0]);
        if !are_all && index >= ALWAYS_NAMED && taken.iter().any(|other| best.overlaps(other)) {
            continue;
        }
        taken.push(best);
        let [x, y] = best.centre;
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        let outline =
            corners.map(|[right, down]: Point| [x + right * reach[0], y + down * reach[1]]);
        marks.extend((!are_all).then(|| Mark::Area(outline.into(), WHITE)));
        let baseline = [x, y + font::DIGIT_HEIGHT * SIZE / 2.0];
        marks.push(Mark::Text(Text { size: SIZE, ..Text::new(name, baseline, Anchor::Middle) }));
    }
    taken.len() - names.len()
}

impl Area {
    fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| {
            (self.centre[axis] - other.centre[axis]).abs() < self.reach[axis] + other.reach[axis]
        })
    }

    /// A line misses it if they are apart along an axis, or across the line.
    fn is_crossed_by(&self, [from, to]: [Point; 2]) -> bool {
        let centre = [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0);
        let [x, y] = [0, 1].map(|axis| (to[axis] - from[axis]) / 2.0);
        let across = x * (self.centre[1] - centre[1]) - y * (self.centre[0] - centre[0]);
        self.overlaps(&Self { centre, reach: [x.abs(), y.abs()] })
            && across.abs() < x.abs() * self.reach[1] + y.abs() * self.reach[0]
    }
}
