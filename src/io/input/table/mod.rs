//! The layout of delimited text: its delimiter, titles, header and the columns of an edge's ends.

mod column_names;
mod delimiter;
mod ends;
mod evidence;
mod grid;
mod header;
mod layout;
mod lists;

use std::collections::HashSet;

pub(in crate::io) use column_names::{
    describe_columns, first_columns, is_label, is_node_word, named_ends, squeeze,
};
pub(in crate::io) use delimiter::{PUNCTUATION, declared_delimiter, delimiter_of};
pub(in crate::io) use ends::choose_ends;
pub(in crate::io) use grid::{Grid, cell_value, is_same_label};
pub(in crate::io) use layout::Layout;
pub(in crate::io) use lists::{Ragged, has_two_word_names, judge_lists, judge_ragged};

use super::text::{Row, Sample, is_among, is_numeric, most};
use super::{Delimiter, ReadOptions};

/// Whether a row or a column of this name sums the others up.
pub(in crate::io) fn is_total(name: &str) -> bool {
    let words =
        "total totals subtotal grandtotal totaledges totallinks sum count summe gesamt totale";
    // Every id of a file comes by here, so nearly all must leave quickly.
    let start = name.as_bytes().first_chunk().map(|it: &[u8; 3]| it.map(|byte| byte | 0x20));
    let may_be =
        matches!(start.as_ref(), Some(b"tot" | b"sub" | b"gra" | b"sum" | b"cou" | b"ges"));
    name == "All" || (may_be && name.len() < 16 && is_among(words, &squeeze(name)))
}

/// A sample split into fields.
pub(in crate::io) struct Table {
    pub delimiter: Delimiter,
    titles: Vec<Row>,
    header: Option<Row>,
    pub body: Vec<Row>,
    is_quoted: bool,
}

impl Table {
    pub fn new(sample: &Sample, options: &ReadOptions) -> Self {
        let declared = declared_delimiter(sample);
        let delimiter = delimiter_of(sample, options);
        let mut titles = sample.rows(delimiter);
        let skipped = usize::from(declared.is_some()).min(titles.len());
        let top = header::find_top(&titles[skipped..], options);
        let body = titles.split_off(skipped + top.titles + usize::from(top.has_header));
        let is_quoted = sample.data().last().is_some_and(|line| line.text.starts_with(b"\""));
        Self { delimiter, header: titles.pop_if(|_| top.has_header), titles, body, is_quoted }
    }

    pub fn has_header(&self) -> bool {
        self.header.is_some()
    }

    /// Whether the header calls two columns the ends of an edge.
    pub fn names_its_ends(&self) -> bool {
        named_ends(&self.names()).is_some()
    }

    /// The body as far as the long sample goes.
    pub fn long_body(&self, sample: &Sample) -> Vec<Row> {
        let mut rows = sample.long().rows(self.delimiter);
        let is_header = |row: &Row| self.header.as_ref().is_some_and(|it| it.fields == row.fields);
        rows.retain(|row| row.number > self.top_lines() && !is_header(row));
        rows
    }

    /// The number of the last line above the edges.
    pub fn top_lines(&self) -> u64 {
        self.header.as_ref().or(self.titles.last()).map_or(0, |row| row.number)
    }

    fn width(&self) -> usize {
        let mut widths: Vec<usize> = self.body.iter().map(|row| row.fields.len()).collect();
        widths.sort_unstable();
        let named = self.header.as_ref().map_or(0, |row| row.fields.len());
        widths.get(widths.len() / 2).copied().unwrap_or(named)
    }

    /// Whether each row starts with a value of its own that the header leaves out, as R writes them.
    fn may_have_row_names(&self) -> bool {
        let (named, mut seen) = (self.header.as_ref().map(|it| it.fields.len()), HashSet::new());
        let has_weight = |row: &Row| row.field(2).parse().is_ok_and(|it: f64| it.fract() > 0.0);
        named.is_some_and(|named| named >= 2 && self.width() == named + 1)
            && self.body.iter().all(|row| is_numeric(row.field(0)) && seen.insert(row.field(0)))
            && !self.body.iter().any(has_weight)
    }

    /// The header's names, where they line up with the columns.
    pub fn names(&self) -> Vec<String> {
        let names = self.header.as_ref().map_or(&[][..], |row| &row.fields);
        let counts_rows = (1u64..).zip(&self.body).all(|(at, row)| row.field(0).parse() == Ok(at));
        let thirds: HashSet<&str> = self.body.iter().map(|row| row.field(2)).collect();
        let stand_apart = self.is_quoted
            || most(&self.body, |row| !is_numeric(row.field(1)))
            || (counts_rows && 3 * thirds.len() > self.body.len().clamp(6, 30));
        if stand_apart && self.may_have_row_names() {
            return [&[String::new()], names].concat();
        }
        // Between blanks, `Source node  Target node` is four words over two columns.
        let is_aligned = self.delimiter != Delimiter::BLANKS || names.len() <= self.width();
        if is_aligned { names.to_vec() } else { Vec::new() }
    }
}
