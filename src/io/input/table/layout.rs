//! How the rows of a table of edges are read, and what above them must not be lost.

use std::collections::HashSet;

use super::column_names::{describe_columns, named_ends, paired_names};
use super::{Table, choose_ends, header};
use crate::base::error::{Error, Result};
use crate::io::input::output::Output;
use crate::io::input::text::{
    Fields, IdReader, Line, Row, Sample, decode, excerpt, is_numeric, most,
};
use crate::io::input::{Delimiter, Format};

#[derive(Clone, Debug)]
pub(in crate::io) struct Layout {
    pub delimiter: Delimiter,
    pub columns: [usize; 2],
    pub header: Option<Row>,
    /// The number of fields that most rows have.
    width: usize,
    pub ids: IdReader,
    /// Whether a dictionary follows the two ids, as NetworkX writes.
    pub has_dictionary: bool,
    /// The fields that a row may have, unless the user or a sheet has said where the ends are.
    pub most_fields: Option<usize>,
    /// The first row, if it may be a header of unknown words.
    pub doubted: Option<Row>,
    /// The most words in an id of the sampled edges.
    most_words: usize,
}

impl Layout {
    /// `previous` is the layout of the shard before, whose header may be the only one.
    pub fn new(
        table: &Table,
        sample: &Sample,
        previous: Option<&Self>,
        out: &mut Output,
    ) -> Result<Self> {
        let (Table { delimiter, header, body, .. }, options) = (table, out.options);
        let (delimiter, width) = (*delimiter, table.width());
        let is_alike = |it: &&Self| width == 0 || (it.delimiter, it.width) == (delimiter, width);
        let columns = match previous.filter(|it| header.is_none() && is_alike(it)) {
            Some(previous) => previous.columns,
            None => find_ends(table, sample, out)?,
        };
        out.file.separator = Some(delimiter.to_string());
        out.file.header = header.as_ref().map(|row| excerpt(row.fields.join(",").as_bytes()));
        out.file.titles = table.titles.len() as u64;

        let ends = || body.iter().map(|row| columns.map(|column| row.field(column)));
        let words = ends().filter(|it| !it.contains(&"")).flatten().map(|id| id.split(' ').count());
        // A header may end in columns without a name.
        let named = |row: &Row| Fields::new(sample.line(row).text, delimiter).count();
        let most_fields = header.as_ref().map_or(width, named).max(table.names().len()).max(2);
        let is_told = options.columns.is_some() || options.format == Some(Format::EdgeList);
        let may_have_top = options.header.is_none() && previous.is_none() && header.is_none();
        let layout = Self {
            delimiter,
            columns,
            header: header.clone(),
            width,
            ids: IdReader::new(ends().flatten()),
            has_dictionary: delimiter == Delimiter::BLANKS
                && most(body, |row| row.field(2).starts_with('{')),
            most_fields: (!is_told && sample.delimiter.is_none()).then_some(most_fields),
            doubted: (may_have_top && header::may_be_header(body)).then(|| body[0].clone()),
            most_words: words.max().unwrap_or(1),
        };
        if options.comments.is_none() {
            layout.check_comments(body, sample)?;
        }
        if may_have_top {
            layout.check_top(table, sample, out)?;
        }
        Ok(layout)
    }

    /// The fields of a comment that has just the form of an edge, as `#rust,ann` has. Among numbers,
    /// the mark only switches an edge off.
    pub fn hidden_row(&self, line: Line) -> Option<Row> {
        let row = Row::new(line, self.delimiter);
        let fits = row.fields.len() == self.width.max(2) && !self.ids.expects_numbers;
        (fits && is_marked(&line)).then_some(row)
    }

    /// Whether text that stands alone in a row is rather a remark than a node.
    pub fn is_remark(&self, text: &str) -> bool {
        match self.ids.expects_numbers {
            true => !text.is_empty() && !is_numeric(text),
            false => text.contains(": ") || text.split(' ').count() > 2 * self.most_words,
        }
    }

    /// Above the table, a comment with the form of an edge is a header unless its words come again.
    fn check_comments(&self, body: &[Row], sample: &Sample) -> Result<()> {
        let hidden = Vec::from_iter(sample.comments().filter_map(|line| self.hidden_row(line)));
        let mut ids: HashSet<&str> = body.iter().flat_map(Row::filled).collect();
        let row = hidden.iter().find(|it| !it.filled().take(2).all(|id| ids.insert(id)));
        // Without any other row, not even the separator is known.
        let second = || sample.comments().filter(is_marked).nth(1).filter(|_| body.is_empty());
        row.map(|row| sample.line(row)).or_else(second).map_or(Ok(()), |it| Err(it.maybe_comment()))
    }

    /// For a table in which no header was found.
    fn check_top(&self, table: &Table, sample: &Sample, out: &mut Output) -> Result<()> {
        let is_csv = self.delimiter == Delimiter::COMMA;
        if is_csv && header::may_be_pandas_default(&table.long_body(sample)) {
            return Err(table.body[0].maybe_header());
        }
        let Some(title) = table.titles.last() else { return Ok(()) };
        let (line, rows) = (sample.line(title), [&[title.clone()][..], &table.body].concat());
        let has_gap = sample.delimiter.is_some() || line.text.contains(&self.delimiter.0);
        if has_gap && !self.is_remark(title.field(0)) && header::is_lone(&rows) {
            return Err(
                line.expected("an edge; put # before a title, or give --no-header for a node")
            );
        }
        out.warn_at("title", line, format_args!("{} is skipped as a title", excerpt(line.text)));
        Ok(())
    }
}

/// Whether a word follows the mark of a comment at once, as in a hashtag.
fn is_marked(line: &Line) -> bool {
    decode(line.text.trim_ascii()).chars().nth(1).is_some_and(char::is_alphanumeric)
}

fn find_ends(table: &Table, sample: &Sample, out: &mut Output) -> Result<[usize; 2]> {
    let (given, width, mut names) = (out.options.columns.as_ref(), table.width(), table.names());
    let fit = |names: &[String]| match given {
        Some(columns) => columns.has_names() && columns.resolve(names).is_ok(),
        None => names.len() == width && !paired_names(names).is_empty(),
    };
    if names.is_empty() {
        let first = table.body.first().filter(|_| given.is_some_and(|it| it.has_names()));
        let first = first.map(|row| row.fields.clone());
        names = sample.commented_names(table.delimiter, fit).or(first).unwrap_or_default();
    }
    let columns = match given {
        Some(columns) => columns.resolve(&names)?,
        None if table.may_have_row_names()
            && names.len() < width
            && named_ends(&names).is_some() =>
        {
            return Err(Error::input(
                "the rows have one field more than the header; give --columns 2,3 if the first names the rows, and otherwise --columns 1,2",
            ));
        }
        None => choose_ends(&names, &table.long_body(sample), out)?,
    };
    out.file.columns = (width > 2).then(|| describe_columns(columns, &names));
    Ok(columns)
}
