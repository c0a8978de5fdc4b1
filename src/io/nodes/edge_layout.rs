//! Where the two ends and the value stand on the lines of a file about edges.

use super::columns::{choose_for_edges, is_member, truth};
use super::numbers::Spelling;
use super::request::{RecordKind, Request};
use crate::base::error::Result;
use crate::io::input::table::{Table, describe_columns, named_ends};
use crate::io::input::text::{IdReader, Line, Row, Sample, is_numeric, most};
use crate::io::input::{Columns, Delimiter, ReadOptions};

pub(super) struct EdgeLayout {
    kind: RecordKind,
    delimiter: Delimiter,
    /// The number of the last title or header line, and the names of the columns if there are any.
    top_lines: u64,
    names: Vec<String>,
    /// The fields of a row. A wider one holds more than the columns account for.
    width: usize,
    ends: [usize; 2],
    /// That of the costs, or of the flags in a set.
    value_column: Option<usize>,
    ids: IdReader,
    pub spelling: Spelling,
    spells_false: bool,
}

/// One line, with each end as it is typed and then without quotes or the point of a whole number.
pub(super) struct EdgeRow {
    pub ends: [[String; 2]; 2],
    pub value: String,
    /// The line looks like a comment, a title or a header.
    pub may_be_skipped: bool,
}

impl EdgeLayout {
    pub fn new(sample: &Sample, request: Request) -> Result<Self> {
        let (kind, given) = (request.kind, &request.columns.0);
        let lines =
            Vec::from_iter(sample.lines().filter(|line| !line.text.trim_ascii().is_empty()));
        let has_tabs = most(&lines, |line| {
            Row::new(*line, Delimiter::TAB).filled().count() >= 2 + usize::from(kind.has_values())
        });
        let options = ReadOptions {
            // Our own sets have tabs, between ids that may look like anything.
            delimiter: has_tabs.then_some(Delimiter::TAB),
            columns: given.first_chunk().cloned().map(Columns).filter(Columns::has_names),
            ..ReadOptions::default()
        };
        let table = Table::new(sample, &options);
        let (delimiter, body) = (table.delimiter, &table.body);
        let width = body.iter().map(|row| row.fields.len()).min().unwrap_or(0);
        let is_header = |names: &[String]| names.len() == width && named_ends(names).is_some();
        let names = Some(table.names()).filter(|names| !names.is_empty());
        let names =
            names.or_else(|| sample.commented_names(delimiter, is_header)).unwrap_or_default();
        let (ends, value_column) = choose_for_edges(&names, body, request)?;
        let values = body.iter().filter_map(|row| Some(row.field(value_column?)));
        Ok(Self {
            kind,
            delimiter,
            top_lines: table.top_lines(),
            width: if given.is_empty() {
                width.max(names.len()).max(2 + usize::from(kind.has_values()))
            } else {
                usize::MAX
            },
            names,
            ends,
            value_column,
            ids: IdReader::new(body.iter().flat_map(|row| ends.map(|column| row.field(column)))),
            spelling: Spelling::of(values.clone(), delimiter == Delimiter::SEMICOLON),
            spells_false: values.map(truth).any(|it| it == Some(false)),
        })
    }

    /// Which columns are read, if there is any choice.
    pub fn describe(&self) -> Option<String> {
        let ends = format!(
            "the ends are read from the columns {}",
            describe_columns(self.ends, &self.names)
        );
        (self.width > 2).then(|| {
            match self.value_column.map(|it| describe_columns([it], &self.names)) {
                Some(column) if self.kind.has_values() => {
                    format!("{ends}, and the costs from column {column}")
                }
                Some(column) => format!("{ends}, in the rows where {column} is true"),
                None => ends,
            }
        })
    }

    /// `None` if the line has nothing in it, or its flag is false.
    pub fn read(&self, line: Line, text: &str) -> Result<Option<EdgeRow>> {
        let mut row = Row::new(line, self.delimiter);
        let comment =
            row.fields.iter().skip(2).position(|field| field.starts_with("# ") || field == "#");
        row.fields.truncate(comment.map_or(usize::MAX, |at| at + 2));
        let may_be_skipped = line.is_comment() || line.number <= self.top_lines;
        let value = self.value_column.map_or("", |column| row.field(column));
        let has_flag = self.value_column.is_some() && !self.kind.has_values() && !may_be_skipped;
        // The numbers with which pandas heads its columns, beside an index, are no edge.
        let is_empty = row.fields.is_empty() || (may_be_skipped && row.field(0).is_empty());
        if is_empty || (has_flag && !is_member(value, self.spells_false, line, self.kind)?) {
            return Ok(None);
        }
        // NetworkX ends each line with a dictionary of any length.
        let is_wide = row.fields.len() > self.width && !text.ends_with('}');
        if !may_be_skipped && (is_wide || self.ends.iter().any(|&it| row.field(it).is_empty())) {
            let cost = if self.kind.has_values() { " and its cost" } else { "" };
            return Err(line.expected(format_args!(
                "the two ends of an edge{cost}; put quotes round an id that holds the separator, or give {}",
                self.kind.flag()
            )));
        }
        let typed = |column: usize| match self.delimiter {
            Delimiter::TAB if !is_numeric(row.field(column)) => {
                text.split('\t').nth(column).unwrap_or_default()
            }
            _ => row.field(column),
        };
        let spelled =
            |id: &str| self.ids.float(id).map_or_else(|| id.to_owned(), |it| it.to_string());
        let ends = self.ends.map(|column| [typed(column).to_owned(), spelled(row.field(column))]);
        Ok(Some(EdgeRow { ends, value: value.to_owned(), may_be_skipped }))
    }
}
