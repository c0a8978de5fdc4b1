//! Edge lists: a table with one edge in each row.

use crate::base::error::{Error, Result};
use crate::graph::labels::is_formula;
use crate::io::input::output::Output;
use crate::io::input::table::{Layout, Table};
use crate::io::input::text::{
    Fields, Line, LineReader, Lines, MAX_LINE_BYTES, Row, Sample, Shape, read_in_blocks,
    whole_number, words,
};
use crate::io::input::{Delimiter, ReadOptions};

/// `layout` is that of the shard before, and becomes this file's.
pub(super) fn read(
    lines: &mut Lines,
    sample: &Sample,
    options: &ReadOptions,
    layout: &mut Option<Layout>,
    out: &mut Output,
) -> Result<()> {
    let table = Table::new(sample, options);
    let (previous, mut unused) = (layout.clone(), None);
    // An empty shard says nothing about the next.
    let slot = if table.body.is_empty() && !table.has_header() { &mut unused } else { layout };
    let layout = slot.insert(table.layout(sample, options, previous.as_ref(), out)?);
    let says_directed =
        |line: Line| words(line.text).any(|word| word.eq_ignore_ascii_case(b"directed"));
    out.file.directed |= sample.comments().any(says_directed);
    let comments = sample.comments().last().map_or(0, |line| line.number);
    lines.skip_through(table.top_lines().max(comments))?;
    let shape = Shape { delimiter: layout.delimiter, columns: layout.columns, ..Shape::PAIR };
    let has_own_header =
        layout.header.as_ref().is_some_and(|row| row.fields == ["source", "target"]);
    let has_marks = has_own_header && options.columns.is_none();
    let mut rows = Rows {
        layout,
        has_marks,
        open: None,
        comment: (comments > 0).then_some(comments),
        marked_id: None,
    };
    read_in_blocks(lines, &shape, &mut rows, out)?;
    rows.finish(out)?;
    if out.tally.edges == 0 && out.total.files == 0 {
        out.warn("empty", "the file holds no edges");
    }
    Ok(())
}

struct Rows<'a> {
    layout: &'a Layout,
    /// Whether it is headed as our own exports are, which put an apostrophe before a formula.
    has_marks: bool,
    /// The first line and the text so far of a row that a quoted field carries over line ends.
    open: Option<(u64, Vec<u8>)>,
    /// The last comment, and the first id that starts as a comment does.
    comment: Option<u64>,
    marked_id: Option<String>,
}

impl LineReader for Rows<'_> {
    fn read(&mut self, line: Line, out: &mut Output) -> Result<()> {
        let Some((number, mut text)) = self.open.take() else {
            if line.is_comment() {
                self.comment = Some(line.number);
            } else if line.is_data() && !self.read_row(line, false, out)? {
                self.open = Some((line.number, line.text.to_vec()));
            }
            return Ok(());
        };
        if text.len() + line.text.len() > MAX_LINE_BYTES {
            return Err(unclosed_quote(number));
        }
        text.push(b'\n');
        text.extend(line.text);
        let may_close = memchr::memchr_iter(b'"', line.text).count() % 2 == 1;
        if !may_close || !self.read_row(Line::new(number, &text), true, out)? {
            self.open = Some((number, text));
        }
        Ok(())
    }

    fn is_mid_record(&self) -> bool {
        self.open.is_some()
    }
}

impl Rows<'_> {
    /// False if the row goes on in the next line.
    fn read_row(&mut self, line: Line, is_joined: bool, out: &mut Output) -> Result<bool> {
        let Layout { columns, ids, has_dictionary, .. } = *self.layout;
        let mut dictionary = None;
        let mut fields = Fields::new(line.text, self.delimiter_of(line));
        let (mut ends, mut width) = ([None, None], 0);
        for (column, field) in fields.by_ref().enumerate().filter(|(_, field)| !field.is_empty()) {
            width = column + 1;
            if has_dictionary && dictionary.is_none() && field.starts_with(b"{") {
                dictionary = Some(column);
            }
            if let Some(end) = columns.iter().position(|&wanted| wanted == column) {
                ends[end] = Some(field);
            }
        }
        if dictionary.is_some_and(|column| column > 2) {
            return Err(line.expected("two ids before the data; if names hold spaces, quote them or separate them by tabs"));
        }
        if is_joined && fields.has_stray_quote {
            return Err(unclosed_quote(line.number));
        }
        if fields.is_quote_open || width == 0 {
            return Ok(!fields.is_quote_open);
        }
        let [from, to] = ends.map(Option::unwrap_or_default);
        if self.repeats_header(line, &from) {
            return Ok(true);
        }
        let (from, to) = (ids.read(&from, line, out)?, ids.read(&to, line, out)?);
        if from.is_empty() || to.is_empty() {
            return Err(self.missing_id(line));
        }
        if self.marked_id.is_none() && to.len() > 1 && to.starts_with(['#', '%']) {
            self.marked_id = Some(to.to_string());
        }
        self.doubt_width(line, width, &to, out);
        let [from, to] = [&from, &to].map(|id| self.without_mark(id, line, out));
        out.named_edge(from, to).map(|()| true)
    }

    fn without_mark<'i>(&self, id: &'i str, line: Line, out: &mut Output) -> &'i str {
        let Some(bare) =
            id.strip_prefix('\'').filter(|it| self.has_marks && is_formula(it.as_bytes()))
        else {
            return id;
        };
        let reading =
            "as the apostrophe only keeps a spreadsheet from running it; --columns 1,2 keeps it";
        out.warn_at("formula", line, format_args!("{id:?} is read as {bare:?}, {reading}"));
        bare
    }

    /// Files of numbers often mix tabs and spaces.
    fn delimiter_of(&self, line: Line) -> Delimiter {
        let is_spaced = self.layout.delimiter == Delimiter::TAB
            && !line.text.trim_ascii().contains(&b'\t')
            && words(line.text).take(2).filter_map(whole_number).count() == 2;
        if is_spaced { Delimiter::BLANKS } else { self.layout.delimiter }
    }

    /// Shards that were joined by `cat` each bring their header.
    fn repeats_header(&self, line: Line, from: &[u8]) -> bool {
        let Layout { header: Some(header), columns, delimiter, .. } = self.layout else {
            return false;
        };
        let could_be_edge = header.starts_with_two_numbers() && !header.field(0).is_empty();
        header.field(columns[0]).as_bytes() == from
            && !could_be_edge
            && Row::new(line, *delimiter).fields == header.fields
    }

    /// An unquoted delimiter inside a name shifts the fields after it.
    fn doubt_width(&self, line: Line, width: usize, to: &str, out: &mut Output) {
        let expected =
            self.layout.header.as_ref().map_or(0, |row| row.fields.len()).max(self.layout.width);
        if width > expected && expected > 0 && whole_number(to.as_bytes()).is_none() {
            let advice = "if a name holds the separator, put it in quotes";
            out.warn_at(
                "width",
                line,
                format_args!("{width} fields, where most rows have {expected}; {advice}"),
            );
        }
    }

    fn missing_id(&self, line: Line) -> Error {
        let ([from, to], delimiter) =
            (self.layout.columns.map(|column| column + 1), self.layout.delimiter);
        line.expected(format_args!(
            "ids in columns {from} and {to} (separator: {delimiter}); mend or remove the line, or \
             set --delimiter, --columns, --header or --format"
        ))
    }

    fn finish(self, out: &mut Output) -> Result<()> {
        if let (Some(line), Some(id)) = (self.comment, self.marked_id) {
            let advice = "if it is an edge, put its first id in quotes";
            out.warn(
                "comment",
                format_args!(
                    "line {line}: skipped as a comment, though the id {id:?} starts alike; {advice}"
                ),
            );
        }
        self.open.map_or(Ok(()), |(number, _)| Err(unclosed_quote(number)))
    }
}

fn unclosed_quote(number: u64) -> Error {
    Line::new(number, &[]).error("a quote opens a field and does not close it; close or remove it")
}
