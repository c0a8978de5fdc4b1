//! Where the id and the value stand on the lines of a file about nodes.

use super::RecordKind;
use crate::base::error::Result;
use crate::io::input::Delimiter;
use crate::io::input::table::{PUNCTUATION, declared_delimiter, is_node_word, squeeze};
use crate::io::input::text::{IdReader, Line, Row, Sample, is_numeric, trim};

const MAX_TOP_ROWS: usize = 10;
const VALUE_WORDS: [&str; 6] = ["cost", "weight", "value", "price", "score", "degree"];

pub(super) struct Layout {
    delimiter: Delimiter,
    /// The number of the last title or header line.
    top_lines: u64,
    /// How many columns the header names, or 0.
    named: usize,
    /// The fewest fields in a sampled row.
    width: usize,
    id_column: usize,
    value_column: usize,
    ids: IdReader,
    /// Whether `1,234` is known to be a fraction and not a thousand.
    has_decimal_commas: bool,
}

impl Layout {
    pub fn new(sample: &Sample, kind: RecordKind) -> Self {
        let delimiter =
            declared_delimiter(sample).unwrap_or_else(|| detect_delimiter(sample, kind));
        let rows = sample.rows(delimiter);
        let (top, body) = rows.split_at(count_top_rows(&rows, kind));
        let width = body.iter().map(|row| row.fields.len()).min().unwrap_or(0);
        // Between blanks, `node id` is two words over one column.
        let header =
            top.last().filter(|row| delimiter != Delimiter::BLANKS || row.fields.len() == width);
        let names: Vec<String> =
            header.iter().flat_map(|row| &row.fields).map(|name| squeeze(name)).collect();
        // A row index has no name, and the paper's program prints its set as `S i`.
        let is_margin = |column: &usize| {
            names.get(*column).is_some_and(String::is_empty)
                || body.iter().all(|row| matches!(row.field(*column), "" | "S"))
        };
        let spare = width.saturating_sub(if kind == RecordKind::Ids { 1 } else { 2 });
        let named_id = names.iter().position(|name| is_node_word(name) && name != "index");
        let id_column = named_id.unwrap_or_else(|| (0..spare).take_while(is_margin).count());
        let named_value =
            VALUE_WORDS.iter().find_map(|word| names.iter().position(|name| name.contains(word)));
        let value_column =
            named_value.filter(|&column| column != id_column).unwrap_or(id_column + 1);
        let is_sure_fraction = |value: &str| value.contains(',') && !could_be_thousands(value);
        Self {
            delimiter,
            top_lines: top.last().map_or(0, |row| row.number),
            named: names.len(),
            width,
            id_column,
            value_column,
            ids: IdReader::new(body.iter().map(|row| row.field(id_column))),
            has_decimal_commas: delimiter == Delimiter::SEMICOLON
                || body.iter().any(|row| is_sure_fraction(row.field(value_column))),
        }
    }

    pub fn is_no_data(&self, line: Line) -> bool {
        line.is_comment() || line.number <= self.top_lines
    }

    pub fn id(&self, line: Line, text: &str) -> String {
        let row = self.row(line);
        // Where no header names them, more fields are more ids or parts of one. Neither may be lost.
        if row.fields.len() > self.named.max(self.id_column + 1) {
            return text.to_owned();
        }
        self.spell(row.field(self.id_column))
    }

    pub fn id_and_value(&self, line: Line, text: &str) -> Result<(String, String)> {
        let row = self.row(line);
        let (mut id, mut value) = (row.field(self.id_column), row.field(self.value_column));
        let is_wide =
            row.fields.len() > self.named.max(self.value_column + 1) && !self.is_no_data(line);
        if is_wide
            && self.delimiter == Delimiter::BLANKS
            && !is_numeric(id)
            && !text.starts_with('"')
        {
            (id, value) = text.rsplit_once(char::is_whitespace).unwrap_or_default();
        } else if is_wide
            && self.delimiter == Delimiter::COMMA
            && (self.named > 0 || row.fields.len() > self.width)
        {
            return Err(line.error(
                "more fields than expected; put quotes round a name or a number that holds a comma",
            ));
        }
        let is_decimal =
            is_numeric(value) && (self.has_decimal_commas || !could_be_thousands(value));
        Ok((
            self.spell(trim(id)),
            if is_decimal { value.replace(',', ".") } else { value.to_owned() },
        ))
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

fn could_be_thousands(value: &str) -> bool {
    let parts = value.split_once(',');
    parts.is_some_and(|(high, low)| high.len() <= 3 && !high.starts_with('0') && low.len() == 3)
}

fn has_value(row: &Row) -> bool {
    row.filled().skip(1).any(is_numeric)
}

fn detect_delimiter(sample: &Sample, kind: RecordKind) -> Delimiter {
    let fits = |line: Line, delimiter: Delimiter| {
        let row = Row::new(line, delimiter);
        // The comma of `7 0,5` is a decimal one.
        let words = row.field(0).split_once([' ', '\t']);
        let is_cut_number =
            words.is_some_and(|(id, rest)| is_numeric(id) && is_numeric(rest.trim()));
        match kind {
            RecordKind::Ids => line.text.trim_ascii().contains(&delimiter.0),
            RecordKind::IdAndValue => {
                row.filled().count() > 1 && row.filled().any(is_numeric) && !is_cut_number
            }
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
fn count_top_rows(rows: &[Row], kind: RecordKind) -> usize {
    let is_unnamed = |row: &Row| row.number == 1 && row.fields == ["", "0"];
    let is_numbered = |row: &Row| row.filled().next().is_some_and(is_numeric) && !is_unnamed(row);
    let top = &rows[..rows.len().min(MAX_TOP_ROWS)];
    let words = top.iter().take_while(|row| !is_numbered(row)).count();
    let is_data = |row: &Row| kind == RecordKind::IdAndValue && has_value(row) && !is_unnamed(row);
    let words = top[..words].iter().take_while(|row| !is_data(row)).count();
    if words < rows.len() && rows[words..].iter().all(is_numbered) {
        return words;
    }
    let is_known = |name: &str| {
        let name = squeeze(name);
        let is_value =
            kind == RecordKind::IdAndValue && VALUE_WORDS.iter().any(|word| name.contains(word));
        is_value || is_node_word(name.strip_suffix('s').unwrap_or(&name))
    };
    let is_header = |row: &Row| is_unnamed(row) || row.filled().any(is_known);
    match kind {
        RecordKind::IdAndValue => top[..words].iter().rposition(is_header).map_or(0, |row| row + 1),
        // `user 7` is a name; `user,rank` is a header if it fits the rows below.
        RecordKind::Ids => usize::from(top.first().is_some_and(|first| {
            let fits = rows.iter().all(|row| row.fields.len() == first.fields.len());
            is_header(first)
                && (is_unnamed(first) || !has_value(first))
                && (fits || first.fields.len() == 1)
        })),
    }
}
