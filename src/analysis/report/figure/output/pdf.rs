//! PDF: one page of the figure's size. It has no date, so the same figure gives the same bytes.

use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str, TextStr};

use super::super::WIDTH;
use super::super::marks::{BLACK, Colour, Dot, Mark, Pen, Point, Shape, channels};
use super::pdf_font::{Subset, deflated};
use super::{Sheet, rounded};
use crate::base::error::Result;

const FONT: Name = Name(b"F");

pub(super) fn write(sheet: &Sheet) -> Result<Vec<u8>> {
    let subset = Subset::of(sheet.marks().filter_map(Mark::text));
    let mut content = Content::new();
    // In a PDF, y points up.
    content.transform([1.0, 0.0, 0.0, -1.0, 0.0, sheet.top + sheet.height]);
    content.set_line_join(LineJoinStyle::RoundJoin);
    sheet.marks().for_each(|mark| draw(&mut content, mark, &subset));

    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    // The oldest that has all this, so that no LaTeX warns of a newer one.
    pdf.set_version(1, 4);
    let [catalog, pages, page, stream, info] = [(); 5].map(|()| next.bump());
    let font = subset.embed(&mut pdf, &mut next)?;
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    pdf.page(page)
        .parent(pages)
        .media_box(Rect::new(0.0, 0.0, WIDTH, sheet.height))
        .contents(stream)
        .resources()
        .fonts()
        .pair(FONT, font);
    pdf.stream(stream, &deflated(&content.finish())?).filter(Filter::FlateDecode);
    pdf.document_info(info).title(TextStr(sheet.name())).creator(TextStr("dismantle"));
    Ok(pdf.finish())
}

fn draw(content: &mut Content, mark: &Mark, subset: &Subset) {
    match mark {
        Mark::Line(points, pen) => {
            take_pen(content, pen);
            trace(content, points).stroke();
        }
        Mark::Segments(segments, pen) => {
            take_pen(content, pen);
            for ends in segments {
                trace(content, ends).stroke();
            }
        }
        Mark::Area(outline, colour) => {
            take_brush(content, *colour);
            trace(content, outline).fill_nonzero();
        }
        Mark::Dots(centres, dot) => {
            take_brush(content, dot.colour);
            for &centre in centres {
                match dot.shape {
                    Shape::Circle => trace_circle(content, centre, dot).fill_nonzero(),
                    Shape::Diamond => trace(content, &dot.corners(centre)).fill_nonzero(),
                };
            }
        }
        Mark::Text(text) => {
            take_brush(content, BLACK);
            content
                .begin_text()
                .set_font(FONT, text.size)
                .set_text_matrix(text.frame().map(rounded));
            content.show(Str(&subset.encode(&text.content))).end_text();
        }
    }
}

fn take_pen(content: &mut Content, pen: &Pen) {
    let [red, green, blue] = shares(pen.colour);
    content.set_stroke_rgb(red, green, blue).set_line_width(pen.width);
    content.set_dash_pattern(pen.dashes(), 0.0);
}

fn take_brush(content: &mut Content, colour: Colour) {
    let [red, green, blue] = shares(colour);
    content.set_fill_rgb(red, green, blue);
}

fn shares(colour: Colour) -> [f32; 3] {
    channels(colour).map(|channel| f32::from(channel) / 255.0)
}

fn trace<'a>(content: &'a mut Content, points: &[Point]) -> &'a mut Content {
    for (index, [x, y]) in points.iter().map(|point| point.map(rounded)).enumerate() {
        if index == 0 {
            content.move_to(x, y)
        } else {
            content.line_to(x, y)
        };
    }
    content
}

fn trace_circle<'a>(content: &'a mut Content, centre: Point, dot: &Dot) -> &'a mut Content {
    /// The length of the handles with which a cubic curve is closest to a quarter of the unit circle.
    const HANDLE: f32 = 0.5523;
    let corners = dot.corners(centre);
    trace(content, &corners[..1]);
    for index in 0..4 {
        let (from, to) = (corners[index], corners[(index + 1) % 4]);
        let handle = |at: Point, towards: Point| {
            [0, 1].map(|axis| rounded(at[axis] + HANDLE * (towards[axis] - centre[axis])))
        };
        let ([x1, y1], [x2, y2], [x, y]) = (handle(from, to), handle(to, from), to.map(rounded));
        content.cubic_to(x1, y1, x2, y2, x, y);
    }
    content
}
