//! CSV in which ids stay text.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use serde::Serialize;

use crate::base::error::{AtPath, Error, Result};
use crate::graph::labels::is_formula;

pub(crate) struct Table<'a> {
    writer: csv::Writer<&'a mut (dyn Write + Send)>,
    name: &'a Path,
}

impl<'a> Table<'a> {
    /// `name` stands for `out` in errors. If it ends in `.tsv`, tabs part the fields.
    pub fn new(out: &'a mut (dyn Write + Send), name: &'a Path, header: &[&str]) -> Result<Self> {
        let ending = name.to_string_lossy().to_ascii_lowercase();
        let has_tabs = [".tsv", ".tsv.gz", ".tsv.zst"].iter().any(|end| ending.ends_with(end));
        let writer = csv::WriterBuilder::new()
            .delimiter(if has_tabs { b'\t' } else { b',' })
            .has_headers(false)
            .from_writer(out);
        let mut table = Self { writer, name };
        table.row(header).map(|()| table)
    }

    pub fn row(&mut self, fields: impl Serialize) -> Result<()> {
        self.writer.serialize(fields).map_err(|failure| match failure.into_kind() {
            csv::ErrorKind::Io(cause) => Error::io(self.name, cause),
            other => Error::internal(format!("{other:?}")),
        })
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.flush().at(self.name)
    }
}

/// Puts an apostrophe before an id that a spreadsheet would run as a formula. One that starts with
/// an apostrophe gets another, so that dropping the first always gives the id back.
pub(crate) fn as_text(id: &str) -> Cow<'_, str> {
    if is_formula(id.as_bytes()) || id.starts_with(['\'', '\t', '\r']) {
        format!("'{id}").into()
    } else {
        id.into()
    }
}
