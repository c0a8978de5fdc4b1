//! CSV in which ids stay text.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use serde::Serialize;

use crate::base::error::{AtPath, Error, Result};

pub(crate) struct Table<'a> {
    writer: csv::Writer<&'a mut (dyn Write + Send)>,
    name: &'a Path,
}

impl<'a> Table<'a> {
    /// `name` stands for `out` in errors.
    pub fn new(out: &'a mut (dyn Write + Send), name: &'a Path, header: &[&str]) -> Result<Self> {
        let writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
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
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_formula = id.trim_start().starts_with(['=', '+', '-', '@'])
        && !id.strip_prefix('-').is_some_and(is_digits);
    if is_formula || id.starts_with(['\'', '\t', '\r']) {
        format!("'{id}").into()
    } else {
        id.into()
    }
}
