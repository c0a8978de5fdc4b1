//! Edge lists: a table with one edge in each row.

use crate::base::error::{Error, Result};
use crate::graph::labels::is_formula;
use crate::io::input::output::Output;
use crate::io::input::table::{Layout, Table, is_total, squeeze};
use crate::io::input::text::{
    Fields, Line, LineReader, Lines, MAX_LINE_BYTES, Row, Sample, Shape, decode, excerpt, is_among,
    is_numeric, read_in_blocks, whole_number, words,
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
    let layout = slot.insert(Layout::new(&table, sample, previous.as_ref(), out)?);
    let says_directed =
        |line: Line| words(line.text).any(|word| word.eq_ignore_ascii_case(b"directed"));
    out.file.directed |= sample.comments().any(says_directed);
    let comments = sample.comments().last().map_or(0, |line| line.number);
    lines.skip_through(table.top_lines().max(comments))?;
    // The fast path would take a number that means a missing end for a node.
    let has_numbered_gaps = options.missing.iter().flatten().any(|word| is_numeric(word));
    let (delimiter, columns) = (layout.delimiter, layout.columns);
    let lowest = if has_numbered_gaps { u64::MAX } else { 0 };
    let shape = Shape { delimiter, columns, lowest, ..Shape::PAIR };
    let doubted = layout.doubted.clone();
    let mut rows = Rows { layout, sample, options, open: None, doubted, footer: None };
    read_in_blocks(lines, &shape, &mut rows, out)?;
    rows.finish(out)
}

struct Rows<'a> {
    layout: &'a Layout,
    sample: &'a Sample,
    options: &'a ReadOptions,
    /// The first line and the text so far of a row that a quoted field carries over line ends.
    open: Option<(u64, Vec<u8>)>,
    /// The first row, for as long as it may be a header because its words have not come again.
    doubted: Option<Row>,
    /// A row that is no data if it is the last: its line, its ends, and the rows before it.
    footer: Option<(u64, [String; 2], u64)>,
}

impl LineReader for Rows<'_> {
    fn read(&mut self, line: Line, out: &mut Output) -> Result<()> {
        let Some((number, mut text)) = self.open.take() else {
            if self.sample.is_comment(line) {
                let is_known = || self.sample.comments().any(|top| top.text == line.text);
                let row = self.layout.hidden_row(line).filter(|_| self.options.comments.is_none());
                return if row.is_some() && !is_known() {
                    Err(line.maybe_comment())
                } else {
                    Ok(())
                };
            }
            if self.sample.is_data(line) && !self.read_row(line, false, out)? {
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
        let mut fields = Fields::new(line.text, self.delimiter_of(line));
        let (mut ends, mut after, mut width, mut dictionary) = ([None, None], None, 0, None);
        for (column, field) in fields.by_ref().enumerate() {
            width = if field.is_empty() { width } else { column + 1 };
            dictionary = dictionary.or(field.starts_with(b"{").then_some(column));
            match columns.iter().position(|&wanted| wanted == column) {
                Some(end) => ends[end] = Some(field),
                None if column == columns[0].max(columns[1]) + 1 => after = Some(field),
                None => {}
            }
        }
        if has_dictionary && dictionary.map_or(line.text.trim_ascii().ends_with(b"}"), |at| at > 2)
        {
            return Err(line.expected("two ids before the data; if names hold spaces, quote them or separate them by tabs, and if the data holds a line break, write the edges without data"));
        }
        if is_joined && fields.has_stray_quote {
            return Err(unclosed_quote(line.number));
        }
        if fields.is_quote_open || width == 0 {
            return Ok(!fields.is_quote_open);
        }
        // A sheet stores no empty cells, but a line of text that stops early may be cut short.
        let is_short = ends.iter().any(Option::is_none) && self.sample.delimiter.is_none();
        let [from, to] = ends.map(Option::unwrap_or_default);
        if self.repeats_header(line, &from) {
            return Ok(true);
        }
        let (from, to) = (ids.read(&from, line, out)?, ids.read(&to, line, out)?);
        if self.layout.most_fields.is_some_and(|most| width > most) {
            self.check_wide(line, [&from, &to], &decode(&after.unwrap_or_default()))?;
        }
        self.doubted.take_if(|first| {
            first.number != line.number && first.filled().any(|it| it == from || it == to)
        });
        let ends = [&from, &to].map(|id| self.without_mark(id, line, out));
        self.deliver_footer(out)?;
        let is_lone = ends.contains(&"");
        let is_remark = is_lone && self.layout.is_remark(&ends.concat());
        let is_figure = |it: &&str| it.is_empty() || is_numeric(it) || is_total(it);
        let sums_up = ends.into_iter().any(is_total) && ends.iter().all(is_figure);
        if sums_up || is_count(ends) || (is_remark && !is_short) {
            self.footer = Some((line.number, ends.map(str::to_owned), out.tally.rows()));
        } else if is_short {
            return Err(self.missing_id(line));
        } else {
            out.row(ends[0], ends[1]).map_err(|error| super::at_line(line.number, error))?;
        }
        Ok(true)
    }

    /// An unquoted separator inside a name shifts the fields after it. `after` follows the ends.
    fn check_wide(&self, line: Line, ends: [&str; 2], after: &str) -> Result<()> {
        let is_weight = self.layout.header.is_none() && is_numeric(after) && !ends.contains(&"");
        if is_weight || after.starts_with(['{', '#']) || ends.iter().all(|it| is_numeric(it)) {
            return Ok(());
        }
        Err(line.expected(format_args!(
            "{} fields; if a name holds the separator, put it in quotes, and otherwise name the ends with --columns",
            self.layout.most_fields.unwrap_or(0)
        )))
    }

    /// Our own exports, which have this header, put an apostrophe before a formula.
    fn without_mark<'i>(&self, id: &'i str, line: Line, out: &mut Output) -> &'i str {
        let is_marked = |bare: &&str| {
            self.layout.header.as_ref().is_some_and(|row| row.fields == ["source", "target"])
                && self.options.columns.is_none()
                && is_formula(bare.as_bytes())
        };
        let Some(bare) = id.strip_prefix('\'').filter(is_marked) else { return id };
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

    fn missing_id(&self, line: Line) -> Error {
        let ([from, to], delimiter) =
            (self.layout.columns.map(|column| column + 1), self.layout.delimiter);
        line.expected(format_args!(
            "ids in columns {from} and {to} (separator: {delimiter}); mend or remove the line, or \
             set --delimiter, --columns, --header or --format"
        ))
    }

    /// Another row has come, so the one that was held back is data after all.
    fn deliver_footer(&mut self, out: &mut Output) -> Result<()> {
        let Some((number, [from, to], _)) = self.footer.take() else { return Ok(()) };
        if self.layout.ids.expects_numbers || self.layout.is_remark(&from) && to.is_empty() {
            return Err(self.missing_id(Line::new(number, [from, to].join(" ").as_bytes())));
        }
        out.row(&from, &to)
    }

    fn finish(mut self, out: &mut Output) -> Result<()> {
        if let Some((number, _)) = self.open {
            return Err(unclosed_quote(number));
        }
        if let Some((number, ends, _)) = self.footer.take_if(|it| it.2 == out.tally.rows()) {
            let (text, line) = (ends.join(" "), Line::new(number, &[]));
            if !ends.iter().any(|it| is_total(it)) {
                let data =
                    if ends.contains(&String::new()) { "a node without edges" } else { "an edge" };
                return Err(line.error(format_args!(
                    "{} may be a remark or {data}; remove it, or move the row up",
                    excerpt(text.as_bytes())
                )));
            }
            out.warn_at("total", line, format_args!("{text:?} is skipped as a row of totals"));
        }
        self.deliver_footer(out)?;
        self.doubted.map_or(Ok(()), |first| Err(first.maybe_header()))
    }
}

/// Whether these ends read like the `10 rows` that a database prints below a table.
fn is_count([number, noun]: [&str; 2]) -> bool {
    let nouns = "row rows edge edges link links line lines record records entries";
    noun.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && is_numeric(number)
        && is_among(nouns, &squeeze(noun))
}

fn unclosed_quote(number: u64) -> Error {
    Line::new(number, &[]).error("a quote opens a field and does not close it; close or remove it")
}
