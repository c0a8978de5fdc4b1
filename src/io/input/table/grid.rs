//! Tells a dense matrix from a table of edges, and finds its labels.

use std::collections::HashSet;

use super::column_names::{named_ends, squeeze};
use super::delimiter::delimiter_of;
use crate::io::input::text::{Fields, Row, Sample, is_numeric, most, whole_number};
use crate::io::input::{Delimiter, ReadOptions};

/// A table of edges with more columns than this is rare, and its first two are plainly ids.
const WIDE: usize = 8;

/// The value of a cell, which is 0 where it is empty or missing. `None` if it is no cell.
pub(in crate::io) fn cell_value(field: &str) -> Option<f64> {
    match field {
        "0" | "" | "-" | "." | "NA" | "NaN" | "nan" | "FALSE" | "False" | "false" => Some(0.0),
        "1" | "x" | "X" | "TRUE" | "True" | "true" => Some(1.0),
        "inf" | "Inf" => Some(0.0),
        _ => field.replacen(',', ".", 1).parse().ok().filter(|_| is_numeric(field)),
    }
}

/// Whether two labels name one node. R writes `Ann Lee` and `7` as `Ann.Lee` and `X7` above columns.
pub(in crate::io) fn is_same_label(top: &str, left: &str) -> bool {
    let (top, left) = (squeeze(top), squeeze(left));
    top == left || top.strip_prefix('x') == Some(&left)
}

/// How a matrix would stand in a sample.
pub(in crate::io) struct Grid {
    pub delimiter: Delimiter,
    /// The number of the last title line.
    pub titles: u64,
    /// Whether labels stand above the columns, and before the rows.
    pub has_top: bool,
    pub has_left: bool,
    /// Whether the top labels start without a field above the left ones, as R writes them.
    pub is_top_short: bool,
    /// The columns of cells.
    columns: usize,
    top: Vec<String>,
    body: Vec<Row>,
    /// The rows of cells in the long sample, and whether those are all.
    rows: usize,
    is_whole: bool,
}

impl Grid {
    pub fn new(sample: &Sample, options: &ReadOptions) -> Self {
        let (delimiter, long) = (delimiter_of(sample, options), sample.long());
        let mut body = sample.rows(delimiter);
        let is_title = |row: &&Row| row.fields.len() < 2 && cell_value(row.field(0)).is_none();
        let titles: Vec<Row> = body.drain(..body.iter().take_while(is_title).count()).collect();
        let titles = titles.last().map_or(0, |row| row.number);
        let lines = || long.data().filter(|line| line.number > titles);
        let filled_width = |text| {
            let fields = (1..).zip(Fields::new(text, delimiter));
            fields.filter(|(_, field)| !field.is_empty()).last().map_or(0, |(width, _)| width)
        };
        let widths: Vec<usize> = lines().take(3).map(|line| filled_width(line.text)).collect();
        let rows = lines().filter(|line| line.text.iter().any(u8::is_ascii_alphanumeric)).count();
        let (first, below) = body
            .split_first()
            .map_or((Row::default(), &[][..]), |(first, below)| (first.clone(), below));
        let width = widths.iter().copied().max().unwrap_or(0);
        let is_one_short = widths.len() == 3 && widths[1..].iter().all(|&it| it == widths[0] + 1);
        let is_word = |field: &str| cell_value(field).is_none();
        let has_corner =
            first.field(0).is_empty() && below.iter().all(|it| !it.field(0).is_empty());
        let repeats_top = below.len() >= 3
            && below
                .iter()
                .zip(first.fields.iter().skip(1))
                .all(|(row, label)| row.field(0) == label)
            && are_distinct(first.fields.iter().skip(1));
        let is_one_wider = if long.is_whole { rows + 1 == width } else { width > WIDE };
        let has_index = is_one_wider
            && below.len() >= 3
            && has_many_zeros(&body)
            && are_distinct(body.iter().map(|row| &row.fields[0]));
        let has_left = has_corner
            || has_index
            || is_one_short
            || (repeats_top && is_word(first.field(0)))
            || most(below, |row| is_word(row.field(0)));
        let columns = width.saturating_sub(usize::from(has_left));
        let labels =
            &first.fields[usize::from(has_left && !is_one_short).min(first.fields.len())..];
        let are_numbers = labels.iter().all(|label| whole_number(label.as_bytes()).is_some());
        let is_one_more = if long.is_whole { rows == columns + 1 } else { has_many_zeros(below) };
        let has_top = options.header.unwrap_or(
            has_corner
                || is_one_short
                || most(labels, |label| is_word(label))
                || (are_numbers
                    && are_distinct(labels.iter())
                    && (is_one_more || has_many_zeros(below) && labels.len() > WIDE)),
        );
        let top = if has_top { labels.to_vec() } else { Vec::new() };
        body.drain(..usize::from(has_top).min(body.len()));
        let rows = rows.saturating_sub(usize::from(has_top));
        Self {
            delimiter,
            titles,
            has_top,
            has_left,
            is_top_short: is_one_short,
            columns,
            top,
            body,
            rows,
            is_whole: long.is_whole,
        }
    }

    /// Whether it is wide and mostly zeros, also where a second id would stand, though it is no matrix.
    pub fn is_nearly_matrix(&self) -> bool {
        let has_zero = |column| most(&self.body, |row| cell_value(row.field(column)) == Some(0.0));
        self.columns > 4
            && self.body.len() > 4
            && has_many_zeros(&self.body)
            && has_zero(1)
            && has_zero(2)
            && named_ends(&self.top).is_none()
            && most(&self.body, |row| row.filled().count() > 4)
    }

    /// Whether the sample is a matrix, whose first two columns would give a nonsense graph.
    pub fn is_matrix(&self) -> bool {
        let left = usize::from(self.has_left);
        let parse = |row: &Row| row.fields.iter().skip(left).map(|it| cell_value(it)).collect();
        let Some(cells) = self.body.iter().map(parse).collect::<Option<Vec<Vec<f64>>>>() else {
            return false;
        };
        let is_even =
            (self.has_top && self.has_left) || cells.iter().all(|row| row.len() == cells[0].len());
        if self.columns < 3
            || cells.len() < 2
            || cells.iter().all(|row| row.len() < 2)
            || !is_even
            || named_ends(&self.top).is_some()
        {
            return false;
        }
        let cell = |row: usize, column: usize| cells[row].get(column).copied().unwrap_or(0.0);
        let side = cells.len().min(self.columns).min(cells.iter().map(Vec::len).max().unwrap_or(0));
        let could_be_square =
            if self.is_whole { self.rows == self.columns } else { self.rows <= self.columns };
        let is_bits = cells.iter().flatten().all(|&value| value == 0.0 || value == 1.0);
        let has_diagonal =
            side >= 3 && [0.0, 1.0].iter().any(|&value| (0..side).all(|at| cell(at, at) == value));
        let is_symmetric = (0..side).all(|a| (0..a).all(|b| cell(a, b) == cell(b, a)));
        let leading = |test: fn(f64) -> bool, share: f64| {
            let count = |column| (0..cells.len()).filter(|&row| test(cell(row, column))).count();
            count(0).min(count(1)) as f64 >= share * cells.len() as f64
        };
        let is_sparse = leading(|value| value == 0.0, 0.5);
        let has_no_ids = leading(|value| value <= 1.0 || value.fract() != 0.0, 0.9);
        let heads = || self.body.iter().map(|row| &row.fields[0]);
        if self.has_left && !most(&self.body, |row| is_numeric(row.field(0))) {
            let is_above = |label: &String| self.top.iter().any(|top| is_same_label(top, label));
            let has_both = cells.len() >= 3 && heads().take(3).all(is_above);
            let has_cells = is_bits || is_sparse || has_many_zeros(&self.body);
            return has_both
                || (are_distinct(heads()) && (has_cells || could_be_square && has_diagonal));
        }
        let is_large = self.columns > 3;
        let fits_square =
            is_bits || (has_diagonal && (is_large || is_symmetric)) || (is_large && has_no_ids);
        let fits_any =
            cells.len() >= 3 && is_large && (is_bits || (self.columns > WIDE && is_sparse));
        (could_be_square && fits_square) || fits_any
    }
}

fn are_distinct<'a>(mut labels: impl Iterator<Item = &'a String>) -> bool {
    let mut seen = HashSet::new();
    labels.all(|label| seen.insert(label))
}

fn has_many_zeros(rows: &[Row]) -> bool {
    let cells = || rows.iter().flat_map(|row| row.fields.iter().skip(1));
    10 * cells().filter(|field| cell_value(field) == Some(0.0)).count() > 4 * cells().count()
}
