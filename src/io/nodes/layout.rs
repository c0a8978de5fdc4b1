//! Where the id and the value stand on the lines of a file about nodes.

use super::columns::{self, is_known_name, is_member, truth};
use super::numbers::Spelling;
use super::request::{RecordKind, Request};
use crate::base::error::{Error, Result};
use crate::io::input::Delimiter;
use crate::io::input::table::{PUNCTUATION, declared_delimiter, describe_columns};
use crate::io::input::text::{IdReader, Line, Row, Sample, is_numeric, trim};

const MAX_TOP_ROWS: usize = 10;

pub(super) struct Layout {
    kind: RecordKind,
    delimiter: Delimiter,
    /// The number of the last title or header line.
    top_lines: u64,
    /// Whether those are surely no nodes, as they have a usual word or several columns.
    pub has_sure_top: bool,
    /// The names of the columns, if there are any.
    names: Vec<String>,
    /// Whether a header or the user says what the columns are, and the fewest fields in a sampled row.
    is_table: bool,
    width: usize,
    id_column: usize,
    /// That of the numbers, or of the flags in a set.
    value_column: Option<usize>,
    ids: IdReader,
    pub spelling: Spelling,
    /// Whether the flags say false in so many words, so that an empty cell says nothing.
    spells_false: bool,
}

impl Layout {
    pub fn new(sample: &Sample, request: Request) -> Result<Self> {
        let (kind, given) = (request.kind, request.columns);
        let declared = declared_delimiter(sample);
        let delimiter =
            sample.delimiter.or(declared).unwrap_or_else(|| detect_delimiter(sample, kind));
        let rows = sample.long().rows(delimiter);
        let skipped = usize::from(declared.is_some()).min(rows.len());
        let resolves = |names: &[String]| given.0.iter().all(|it| it.resolve(names, "").is_ok());
        let has_names = !resolves(&[]);
        let asked =
            rows.iter().take(MAX_TOP_ROWS).position(|row| has_names && resolves(&row.fields));
        let (top, body) = rows.split_at(asked.map_or_else(
            || skipped + count_top_rows(&rows[skipped..], kind, delimiter),
            |at| at + 1,
        ));
        let width = body.iter().map(|row| row.fields.len()).min().unwrap_or(0);
        // Between blanks, `node id` is two words over one column.
        let fits = |row: &&Row| delimiter != Delimiter::BLANKS || row.fields.len() == width;
        let is_header = |names: &[String]| {
            names.len() == width
                && width > 1
                && if has_names {
                    resolves(names)
                } else {
                    names.iter().any(|it| is_known_name(it, kind))
                }
        };
        let header = top[skipped..].last().filter(fits).map(|row| row.fields.clone());
        let names =
            header.or_else(|| sample.commented_names(delimiter, is_header)).unwrap_or_default();
        let (id_column, value_column) = columns::choose(&names, body, request)?;
        if !kind.has_values()
            && body.len() > 3
            && body.iter().all(|row| matches!(row.field(id_column), "0" | "1"))
        {
            return Err(Error::input(
                "every id is 0 or 1, so this looks like a flag for each node; list the ids themselves",
            ));
        }
        let values = body.iter().filter_map(|row| Some(row.field(value_column?)));
        let last_words = body.iter().filter_map(|row| row.filled().last());
        let has_words = delimiter == Delimiter::BLANKS && names.len() <= 2 && given.0.is_empty();
        let spelled = Vec::from_iter(last_words.filter(|_| has_words).chain(values.clone()));
        Ok(Self {
            kind,
            delimiter,
            top_lines: top.last().map_or(0, |row| row.number),
            has_sure_top: top.last().is_some_and(|row| {
                row.fields.len() > 1 || has_names || is_known_name(row.field(0), kind)
            }),
            is_table: !names.is_empty() || !given.0.is_empty(),
            names,
            width,
            id_column,
            value_column,
            ids: IdReader::new(body.iter().map(|row| row.field(id_column))),
            spelling: Spelling::of(spelled.into_iter(), delimiter == Delimiter::SEMICOLON),
            spells_false: values.map(truth).any(|it| it == Some(false)),
        })
    }

    /// Which columns are read, if there is any choice.
    pub fn describe(&self) -> Option<String> {
        let name = |column| describe_columns([column], &self.names);
        let ids = format!("the ids are read from column {}", name(self.id_column));
        let has_choice = self.is_table && self.width.max(self.names.len()) > 1;
        has_choice.then(|| match self.value_column.map(name) {
            Some(column) if self.kind.has_values() => {
                format!("{ids}, and the {}s from column {column}", self.kind.noun())
            }
            Some(column) => format!("{ids}, in the rows where {column} is true"),
            None => ids,
        })
    }

    /// Whether a line of a set holds more than an id.
    pub fn has_columns(&self) -> bool {
        self.is_table && (self.id_column > 0 || self.value_column.is_some())
    }

    pub fn is_no_data(&self, line: Line) -> bool {
        line.is_comment() || line.number <= self.top_lines
    }

    /// `None` if the row's flag is false.
    pub fn id(&self, line: Line, text: &str) -> Result<Option<String>> {
        let row = self.row(line);
        if let Some(column) = self.value_column.filter(|_| !self.is_no_data(line))
            && !is_member(
                row.field(column),
                self.spells_false && !row.fields.is_empty(),
                line,
                self.kind,
            )?
        {
            return Ok(None);
        }
        // Where no header names them, more fields are more ids or parts of one. Neither may be lost.
        let is_wide = row.fields.len() > self.named().max(self.id_column + 1);
        Ok(Some(if is_wide { text.to_owned() } else { self.spell(row.field(self.id_column)) }))
    }

    /// How many columns are accounted for.
    fn named(&self) -> usize {
        if self.names.is_empty() && self.is_table { usize::MAX } else { self.names.len() }
    }

    pub fn id_and_value(&self, line: Line, text: &str) -> Result<(String, String)> {
        let (row, value_column) = (self.row(line), self.value_column.unwrap_or(1));
        let (mut id, mut value) = (row.field(self.id_column), row.field(value_column));
        let is_wide =
            row.fields.len() > self.named().max(value_column + 1) && !self.is_no_data(line);
        let is_between_blanks = self.delimiter == Delimiter::BLANKS;
        let has_words = is_between_blanks && !text.starts_with('"') && value_column == 1;
        if is_wide && has_words && !row.filled().all(is_numeric) {
            (id, value) = text.rsplit_once(char::is_whitespace).unwrap_or_default();
        } else if is_wide && (self.is_table || is_between_blanks || row.fields.len() > self.width) {
            return Err(line.error(format_args!(
                "more fields than expected; put quotes round a name or a number that holds the separator, or give {}",
                self.kind.flag()
            )));
        }
        Ok((self.spell(trim(id)), value.to_owned()))
    }

    /// Without a comment at its end.
    fn row(&self, line: Line) -> Row {
        let mut row = Row::new(line, self.delimiter);
        if let Some(comment) = row.fields.iter().skip(1).position(|field| field == "#") {
            row.fields.truncate(comment + 1);
        }
        row
    }

    fn spell(&self, id: &str) -> String {
        self.ids.float(id).map_or_else(|| id.to_owned(), |number| number.to_string())
    }
}

fn has_value(row: &Row) -> bool {
    row.filled().skip(1).any(is_numeric)
}

fn detect_delimiter(sample: &Sample, kind: RecordKind) -> Delimiter {
    let parts_header = |delimiter: &Delimiter| {
        let rows = sample.rows(*delimiter);
        let is_header =
            |row: &Row| row.fields.len() > 1 && row.filled().any(|it| is_known_name(it, kind));
        rows.iter().take(MAX_TOP_ROWS).take_while(|row| !has_value(row)).any(is_header)
    };
    if let Some(delimiter) = PUNCTUATION.into_iter().find(parts_header) {
        return delimiter;
    }
    let fits = |line: Line, delimiter: Delimiter| {
        let row = Row::new(line, delimiter);
        // The comma of `7 0,5` is a decimal one.
        let words = row.field(0).split_once([' ', '\t']);
        let is_cut_number =
            words.is_some_and(|(id, rest)| is_numeric(id) && is_numeric(rest.trim()));
        match kind.has_values() {
            false => line.text.trim_ascii().contains(&delimiter.0),
            true => row.filled().count() > 1 && row.filled().any(is_numeric) && !is_cut_number,
        }
    };
    let count =
        |delimiter| (delimiter, sample.data().filter(|&line| fits(line, delimiter)).count());
    let counts = PUNCTUATION.into_iter().chain([Delimiter::BLANKS]).map(count);
    let best = counts.rev().max_by_key(|&(_, count)| count).filter(|&(_, count)| count > 0);
    best.map_or(Delimiter::BLANKS, |(delimiter, _)| delimiter)
}

/// How many rows are titles or the header. A first row with a slip in it must not pass for one,
/// so above names only known column names count.
fn count_top_rows(rows: &[Row], kind: RecordKind, delimiter: Delimiter) -> usize {
    let is_unnamed = |row: &Row| row.number == 1 && row.fields == ["", "0"];
    let is_numbered = |row: &Row| row.filled().next().is_some_and(is_numeric) && !is_unnamed(row);
    let top = &rows[..rows.len().min(MAX_TOP_ROWS)];
    let words = top.iter().take_while(|row| !is_numbered(row)).count();
    // `3x` or `l4` is a number with a slip in it. R heads a vector with `x`, and a table with `V1`.
    let is_slip = |row: &Row| {
        let first = row.field(0);
        let is_short = first.chars().count() == 1 || first.contains(|c: char| c.is_ascii_digit());
        let is_one_word = !first.contains(' ')
            && (row.fields.len() == 1 || first.starts_with(|c: char| c.is_ascii_digit()));
        (is_short && is_one_word && !matches!(first, "x" | "V1"))
            || matches!(first, "NA" | "N/A" | "NaN" | "nan" | "None" | "NULL")
    };
    // `node 7` may be meant as that node.
    let ends_in_number =
        |row: &Row| row.filled().flat_map(str::split_whitespace).last().is_some_and(is_numeric);
    let is_header =
        |row: &Row| is_unnamed(row) || row.filled().any(|name| is_known_name(name, kind));
    let is_sure_header = |row: &Row| {
        is_header(row)
            && !has_value(row)
            && (row.fields.len() > 1) == (delimiter != Delimiter::BLANKS)
    };
    // Whatever stands above such a header is a title, unless it has the form of the rows below.
    let header = top[..words].iter().position(is_sure_header).filter(|&at| {
        top[..at].iter().all(|row| !has_value(row) || row.fields.len() != top[at].fields.len())
    });
    if let Some(header) = header.filter(|&at| at > 0) {
        return header + 1;
    }
    let is_data = |row: &Row| {
        let has_number = if kind.has_values() { has_value(row) } else { ends_in_number(row) };
        is_slip(row) || (has_number && !is_unnamed(row))
    };
    let words = top[..words].iter().take_while(|row| !is_data(row)).count();
    if words < rows.len()
        && rows[words..].iter().all(|row| is_numbered(row) || is_slip(row))
        && rows.iter().any(is_numbered)
    {
        return words;
    }
    match kind.has_values() {
        true => top[..words].iter().rposition(is_header).map_or(0, |row| row + 1),
        // `user 7` is a name; `user,rank` is a header if it fits the rows below.
        false => usize::from(top.first().is_some_and(|first| {
            let fits = rows.iter().all(|row| row.fields.len() <= first.fields.len());
            is_header(first)
                && (is_unnamed(first) || !has_value(first))
                && (fits || first.fields.len() == 1)
        })),
    }
}
