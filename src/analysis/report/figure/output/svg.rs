//! SVG. Text stays text, so that it can be edited, and nothing has an id, so that several figures can
//! share a page.

use super::super::WIDTH;
use super::super::legend::KEY_WIDTH;
use super::super::marks::{Anchor, Dot, Mark, Pen, Point, Shape, Text};
use super::{Sheet, rounded};
use crate::analysis::report::text::escaped;

pub(super) fn write(sheet: &Sheet) -> String {
    let Sheet { top, height, .. } = sheet;
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}pt" height="{height}pt" viewBox="0 {top} {WIDTH} {height}" role="img" font-family="Arial, Helvetica, 'Liberation Sans', sans-serif" stroke-linejoin="round">
<title>{}</title>
<rect y="{top}" width="{WIDTH}" height="{height}" fill="#fff"/>
"##,
        escaped(sheet.name())
    );
    svg.extend(sheet.marks().map(element));
    svg + "</svg>\n"
}

/// A short line as a picture of its own.
pub(in super::super) fn key(pen: Pen) -> String {
    let line = element(&Mark::Line(vec![[0.0, 2.0], [KEY_WIDTH, 2.0]], pen));
    format!(r#"<svg class="key" viewBox="0 0 {KEY_WIDTH} 4" aria-hidden="true">{line}</svg>"#)
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Line(points, pen) => {
            format!("<polyline points=\"{}\" {}/>\n", list(points), stroke(pen))
        }
        Mark::Segments(segments, _) if segments.is_empty() => String::new(),
        Mark::Segments(segments, pen) => {
            let path: String = segments.iter().map(|ends| format!("M{}", list(ends))).collect();
            format!("<path d=\"{path}\" {}/>\n", stroke(pen))
        }
        Mark::Area(outline, colour) => {
            format!("<path d=\"M{}Z\" fill=\"#{colour:06x}\"/>\n", list(outline))
        }
        Mark::Dots(centres, _) if centres.is_empty() => String::new(),
        Mark::Dots(centres, dot) => {
            let shapes: String = centres.iter().map(|&centre| shape(centre, dot)).collect();
            format!("<g fill=\"#{:06x}\">{shapes}</g>\n", dot.colour)
        }
        Mark::Text(Text { content, at, anchor, size, is_turned }) => {
            let [x, y] = at.map(rounded);
            let anchor = match anchor {
                Anchor::Start => "start",
                Anchor::Middle => "middle",
                Anchor::End => "end",
            };
            let turn = if *is_turned {
                format!(r#" transform="rotate(-90 {x} {y})""#)
            } else {
                String::new()
            };
            let content = escaped(content);
            format!(
                "<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" text-anchor=\"{anchor}\"{turn}>{content}</text>\n"
            )
        }
    }
}

fn shape(centre: Point, dot: &Dot) -> String {
    let ([x, y], radius) = (centre.map(rounded), rounded(dot.radius));
    match dot.shape {
        Shape::Circle => format!(r#"<circle cx="{x}" cy="{y}" r="{radius}"/>"#),
        Shape::Diamond => format!(r#"<polygon points="{}"/>"#, list(&dot.corners(centre))),
    }
}

fn stroke(pen @ &Pen { colour, width, dash, .. }: &Pen) -> String {
    let solid =
        format!(r##"fill="none" stroke="#{colour:06x}" stroke-width="{}""##, rounded(width));
    let lengths: Vec<String> = pen.dashes().map(|length| length.to_string()).collect();
    if dash.is_empty() {
        solid
    } else {
        format!(r#"{solid} stroke-dasharray="{}""#, lengths.join(" "))
    }
}

fn list(points: &[Point]) -> String {
    let pairs = points.iter().map(|&[x, y]| format!("{},{}", rounded(x), rounded(y)));
    pairs.collect::<Vec<_>>().join(" ")
}
