//! The layout of delimited text: its delimiter, titles, header and the columns of an edge's ends.

mod column_names;
mod delimiter;
mod ends;
mod evidence;
mod grid;
mod header;
mod lists;

pub(super) use column_names::{describe_columns, is_label, is_node_word, named_ends, squeeze};
pub(super) use delimiter::{PUNCTUATION, declared_delimiter, delimiter_of};
pub(super) use ends::choose_ends;
pub(super) use grid::{Grid, cell_value, is_same_label};
pub(super) use lists::{Ragged, has_two_word_names, judge_lists, judge_ragged};

use super::output::Output;
use super::text::{IdReader, Row, Sample, excerpt, is_numeric, most};
use super::{Delimiter, ReadOptions};
use crate::base::error::Result;

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub delimiter: Delimiter,
    pub columns: [usize; 2],
    pub header: Option<Row>,
    /// The number of fields that most rows have.
    pub width: usize,
    pub ids: IdReader,
    /// Whether a dictionary follows the two ids, as NetworkX writes.
    pub has_dictionary: bool,
}

/// A sample split into fields.
pub(super) struct Table {
    pub delimiter: Delimiter,
    titles: Vec<Row>,
    header: Option<Row>,
    pub body: Vec<Row>,
    has_quoted_row_names: bool,
}

impl Table {
    pub fn new(sample: &Sample, options: &ReadOptions) -> Self {
        let declared = declared_delimiter(sample);
        let delimiter = delimiter_of(sample, options);
        let mut titles = sample.rows(delimiter);
        let skipped = usize::from(declared.is_some()).min(titles.len());
        let top = header::find_top(&titles[skipped..], options);
        let body = titles.split_off(skipped + top.titles + usize::from(top.has_header));
        let has_quoted_row_names =
            sample.data().last().is_some_and(|line| line.text.starts_with(b"\""));
        Self {
            delimiter,
            header: titles.pop_if(|_| top.has_header),
            titles,
            body,
            has_quoted_row_names,
        }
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

    /// `previous` is the layout of the shard before, whose header may be the only one.
    pub fn layout(
        &self,
        sample: &Sample,
        options: &ReadOptions,
        previous: Option<&Layout>,
        out: &mut Output,
    ) -> Result<Layout> {
        let (delimiter, width, mut names) = (self.delimiter, self.width(), self.names());
        let is_alike = |layout: &&Layout| (layout.delimiter, layout.width) == (delimiter, width);
        let continued =
            previous.filter(|layout| self.header.is_none() && (width == 0 || is_alike(layout)));
        let columns = match (&options.columns, continued) {
            (_, Some(layout)) => layout.columns,
            (Some(columns), _) if columns.has_names() && names.is_empty() => {
                let commented = sample.commented_names(delimiter, |it| columns.resolve(it).is_ok());
                names = commented
                    .or(self.body.first().map(|row| row.fields.clone()))
                    .unwrap_or_default();
                columns.resolve(&names)?
            }
            (Some(columns), _) => columns.resolve(&names)?,
            (None, _) => {
                if self.header.is_none() {
                    let fit = |names: &[String]| {
                        names.len() == width && !column_names::paired_names(names).is_empty()
                    };
                    names = sample.commented_names(delimiter, fit).unwrap_or_default();
                }
                choose_ends(&names, &self.long_body(sample), out)
            }
        };
        if options.header.is_none() && previous.is_none() {
            self.doubt_first_row(out);
        }
        let ids =
            IdReader::new(self.body.iter().flat_map(|row| columns.map(|column| row.field(column))));
        out.file.separator = Some(delimiter.to_string());
        out.file.header = self.header.as_ref().map(|row| excerpt(row.fields.join(",").as_bytes()));
        out.file.titles = self.titles.len() as u64;
        out.file.columns =
            (width > 2 && continued.is_none()).then(|| describe_columns(columns, &names));
        let has_dictionary =
            delimiter == Delimiter::BLANKS && most(&self.body, |row| row.field(2).starts_with('{'));
        Ok(Layout { delimiter, columns, header: self.header.clone(), width, ids, has_dictionary })
    }

    fn width(&self) -> usize {
        let mut widths: Vec<usize> = self.body.iter().map(|row| row.fields.len()).collect();
        widths.sort_unstable();
        let named = self.header.as_ref().map_or(0, |row| row.fields.len());
        widths.get(widths.len() / 2).copied().unwrap_or(named)
    }

    /// The header's names, where they line up with the columns.
    fn names(&self) -> Vec<String> {
        let names = self.header.as_ref().map_or(&[][..], |row| &row.fields);
        // R leaves the quoted row numbers out of the header.
        let is_one_longer =
            |row: &Row| row.fields.len() == names.len() + 1 && is_numeric(row.field(0));
        if names.len() >= 2 && self.has_quoted_row_names && self.body.iter().all(is_one_longer) {
            return [&[String::new()], names].concat();
        }
        // Between blanks, `Source node  Target node` is four words over two columns.
        let is_aligned = self.delimiter != Delimiter::BLANKS || names.len() <= self.width();
        if is_aligned { names.to_vec() } else { Vec::new() }
    }

    /// Above names, a header of unknown words cannot be told from an edge.
    fn doubt_first_row(&self, out: &mut Output) {
        if let Some(title) = self.titles.first().filter(|_| self.header.is_none()) {
            let text = excerpt(title.fields.join(" ").as_bytes());
            out.warn("title", format_args!("line {}: {text} is skipped as a title", title.number));
        }
        let Some((first, rest)) = self.body.split_first().filter(|_| self.header.is_none()) else {
            return;
        };
        let is_alone =
            rest.len() >= 2 && !first.filled().any(is_numeric) && !header::recurs(first, rest);
        if is_alone
            || (self.delimiter != Delimiter::BLANKS && header::may_be_pandas_default(&self.body))
        {
            let advice = "if it names the columns, use --header";
            let text = excerpt(first.fields.join(" ").as_bytes());
            out.warn(
                "header",
                format_args!("line {}: {text} is read as an edge; {advice}", first.number),
            );
        }
    }
}
