//! Set, protect and cost files: one node on each line.

mod layout;

use std::path::Path;

use layout::Layout;

use super::container::{Content, Origin, Visitor, for_each_file, refuse_text};
use super::text::{Line, Lines, decode, trim, whole_number};
use crate::base::error::{Error, ErrorKind, Result};
use crate::storage::Context;

/// What each line of a file about nodes holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RecordKind {
    Ids,
    IdAndValue,
}

/// One line that is not blank. Only the graph can tell a comment or a header from an odd id, so
/// the caller tries `text` (for ids alone), then `id`, and skips a line that `may_be_skipped`
/// if neither names a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record<'a> {
    /// From 1.
    pub line: u64,
    /// The whole line, trimmed. No id starts or ends with a blank.
    pub text: &'a str,
    /// The id field, without quotes, and with `7.0` or `7e+00` spelled `7`.
    pub id: &'a str,
    /// The value field, with a decimal comma turned into a point. Empty if there is none.
    pub value: &'a str,
    /// The line looks like a comment, a title or a header.
    pub may_be_skipped: bool,
}

/// Reads a set, protect or cost file. The errors of `visit` come back unchanged.
pub(crate) fn read_records(
    cx: &Context,
    path: &Path,
    kind: RecordKind,
    visit: &mut dyn FnMut(Record) -> Result<()>,
) -> Result<()> {
    let mut reader = RecordReader { cx, kind, visit, refusal: None };
    let outcome = for_each_file(cx, &[path.to_owned()], None, &mut reader);
    reader.refusal.map_or(outcome, Err)
}

struct RecordReader<'a> {
    cx: &'a Context,
    kind: RecordKind,
    visit: &'a mut dyn FnMut(Record) -> Result<()>,
    refusal: Option<Error>,
}

impl RecordReader<'_> {
    /// The id unless it is the whole line, the value, and whether the line may be skipped.
    fn split(
        &self,
        layout: &Layout,
        line: Line,
        text: &str,
    ) -> Result<(Option<String>, String, bool)> {
        // Nearly every line of a set is a bare number.
        if self.kind == RecordKind::Ids && whole_number(text.as_bytes()).is_some() {
            return Ok((None, String::new(), false));
        }
        let (id, value) = match self.kind {
            RecordKind::Ids => (layout.id(line, text), String::new()),
            RecordKind::IdAndValue => layout.id_and_value(line, text)?,
        };
        let may_be_skipped = layout.is_no_data(line) || (id.is_empty() && value.is_empty());
        Ok((Some(id), value, may_be_skipped))
    }
}

impl Visitor for RecordReader<'_> {
    fn file(&mut self, _origin: &Origin, content: Content) -> Result<()> {
        let Content::Text(stream) = content else {
            return Err(Error::input("this is not text; write one node on each line"));
        };
        let mut lines = Lines::new(self.cx, stream)?;
        // Ids can look like anything, so a foreign format only explains a failure.
        let foreign = refuse_text(lines.head()?, "").err();
        let layout = Layout::new(&lines.sample()?, self.kind);
        while let Some(line) = lines.next()? {
            let text = decode(line.text);
            let text = trim(&text);
            if text.is_empty() {
                continue;
            }
            let (id, value, may_be_skipped) = self.split(&layout, line, text)?;
            let id = id.as_deref().unwrap_or(text);
            let record = Record { line: line.number, text, id, value: &value, may_be_skipped };
            if let Err(error) = (self.visit)(record) {
                let explanation = foreign.filter(|_| error.kind() == ErrorKind::Input);
                return Err(explanation.unwrap_or_else(|| self.refusal.insert(error).clone()));
            }
        }
        Ok(())
    }

    fn wants_node_data(&self) -> bool {
        true
    }
}
