//! Set, protect, cost and size files: one node or edge on each line.

use std::borrow::Cow;
use std::cell::Cell;
use std::path::Path;

use super::edge_layout::{EdgeLayout, EdgeRow};
use super::layout::Layout;
use super::request::Request;
use crate::base::error::{Error, ErrorKind, Result};
use crate::io::input::Delimiter;
use crate::io::input::container::{Content, Origin, Visitor, for_each_file, sniff_text};
use crate::io::input::text::{Decoded, Line, Lines, decode, trim, whole_number};
use crate::storage::Context;

/// One line that is not blank. Only the graph can tell a comment or a header from an odd id, so
/// the caller tries `text` (for ids alone), then `id`, and skips a line that `may_be_skipped`
/// if neither names a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record<'a> {
    /// From 1.
    pub line: u64,
    /// The whole line, trimmed. No id starts or ends with a blank.
    pub text: &'a str,
    /// The id field, without quotes, and with `7.0` or `7e+00` spelled `7`.
    pub id: &'a str,
    /// The value field, which is empty if there is none, and the number that it spells.
    pub value: &'a str,
    pub number: Option<f64>,
    /// The line looks like a comment, a title or a header.
    pub may_be_skipped: bool,
    /// It is one word that stands above numbers, and may as well be a name with a slip in it.
    pub is_doubtful: bool,
    /// In a file about edges, the two ways to read each end.
    pub ends: Option<&'a [[String; 2]; 2]>,
}

/// Reads a file about nodes. The errors of `visit` come back unchanged.
pub(super) fn read_records(
    cx: &Context,
    path: &Path,
    request: Request,
    visit: &mut dyn FnMut(Record) -> Result<()>,
) -> Result<()> {
    let mut reader = RecordReader { cx, request, visit, refusal: None };
    let outcome = for_each_file(cx, &[path.to_owned()], None, &mut reader);
    reader.refusal.map_or(outcome, Err)
}

enum AnyLayout {
    Nodes(Layout),
    Edges(EdgeLayout),
}

struct RecordReader<'a> {
    cx: &'a Context,
    request: Request<'a>,
    visit: &'a mut dyn FnMut(Record) -> Result<()>,
    refusal: Option<Error>,
}

impl RecordReader<'_> {
    fn read_line(&mut self, layout: &Layout, line: Line) -> Result<()> {
        let text = decode(line.text);
        let text = trim(&text);
        // Nearly every line of a set is a bare number.
        let has_values = self.request.kind.has_values();
        let is_bare =
            !has_values && whole_number(text.as_bytes()).is_some() && !layout.has_columns();
        let (id, value) = match has_values {
            _ if text.is_empty() => return Ok(()),
            _ if is_bare => (Cow::Borrowed(text), String::new()),
            false => match layout.id(line, text)? {
                Some(id) => (id.into(), String::new()),
                None => return Ok(()),
            },
            true => layout.id_and_value(line, text).map(|(id, value)| (id.into(), value))?,
        };
        let is_empty = id.is_empty() && value.is_empty();
        let record = Record {
            line: line.number,
            text,
            id: &id,
            value: &value,
            number: has_values.then(|| layout.spelling.read(&value)).flatten(),
            may_be_skipped: !is_bare && (layout.is_no_data(line) || is_empty),
            is_doubtful: !layout.has_sure_top && !text.contains(' '),
            ends: None,
        };
        self.hand_over(record)
    }

    fn read_edge(&mut self, layout: &EdgeLayout, line: Line) -> Result<()> {
        let text = decode(line.text);
        let text = trim(&text);
        let Some(EdgeRow { ends, value, may_be_skipped }) = &layout.read(line, text)? else {
            return Ok(());
        };
        self.hand_over(Record {
            line: line.number,
            text,
            id: "",
            value,
            number: layout.spelling.read(value),
            may_be_skipped: *may_be_skipped,
            is_doubtful: false,
            ends: Some(ends),
        })
    }

    fn hand_over(&mut self, record: Record) -> Result<()> {
        (self.visit)(record).inspect_err(|error| self.refusal = Some(error.clone()))
    }
}

impl Visitor for RecordReader<'_> {
    fn file(&mut self, origin: &Origin, content: Content) -> Result<()> {
        let delimiter = matches!(content, Content::Sheet { .. }).then_some(Delimiter::COMMA);
        let encoding = Cell::new(None);
        let mut lines = Lines::new(self.cx, Decoded::stream(content.into_text()?, &encoding));
        // Ids can look like anything, so a foreign format only explains a failure.
        let foreign = sniff_text(lines.head()?, "").map_or_else(Some, |format| {
            format.map(|format| {
                Error::input(format!(
                    "this is {format}; write one {} on each line",
                    self.request.subject()
                ))
            })
        });
        let mut sample = lines.sample()?;
        sample.delimiter = delimiter;
        let layout = match self.request.is_of_edges {
            false => AnyLayout::Nodes(Layout::new(&sample, self.request)?),
            true => AnyLayout::Edges(EdgeLayout::new(&sample, self.request)?),
        };
        let choice = match &layout {
            AnyLayout::Nodes(layout) => layout.describe(),
            AnyLayout::Edges(layout) => layout.describe(),
        };
        choice.into_iter().for_each(|text| self.cx.note(&format!("{origin}: {text}")));
        while let Some(line) = lines.next()? {
            let outcome = match &layout {
                AnyLayout::Nodes(layout) => self.read_line(layout, line),
                AnyLayout::Edges(layout) => self.read_edge(layout, line),
            };
            match (outcome, &foreign) {
                (Err(error), Some(foreign)) if error.kind() == ErrorKind::Input => {
                    self.refusal = None;
                    return Err(foreign.clone());
                }
                (outcome, _) => outcome?,
            }
        }
        Ok(())
    }

    fn wants_node_data(&self) -> bool {
        !self.request.is_of_edges
    }

    #[cfg(feature = "xlsx")]
    fn sheet(&self) -> (Option<&str>, &'static str) {
        let words = [
            "set removed node vertices",
            "protect protected node vertices",
            "cost node vertices",
            "size load node vertices",
        ][self.request.kind as usize];
        (None, if self.request.is_of_edges { "cut cost protect edge link line" } else { words })
    }
}
