//! The layout of delimited text: its delimiter, titles, header and the columns of an edge's ends.

mod column_names;
mod delimiter;
mod doubts;
mod header;

pub(super) use column_names::{describe_columns, first_columns, is_node_word, named_ends, squeeze};
pub(super) use delimiter::{PUNCTUATION, declared_delimiter, has_colon_after_heads};
pub(super) use doubts::{Ragged, judge_ragged};

use super::output::Output;
use super::text::{IdReader, Line, Row, Sample, excerpt, is_numeric, most};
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
        let delimiter =
            options.delimiter.or(declared).unwrap_or_else(|| delimiter::detect_delimiter(sample));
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
                names = self.names_without_header(sample, |names| columns.resolve(names).is_ok());
                columns.resolve(&names)?
            }
            (Some(columns), _) => columns.resolve(&names)?,
            (None, _) => {
                doubts::refuse_matrix(&sample.rows(delimiter), sample.is_whole)?;
                self.choose_columns(&names, out)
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
        Ok(Layout { delimiter, columns, header: self.header.clone(), width, ids })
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

    /// Names that the user asks for may stand in a comment, as in SNAP's files.
    fn names_without_header(
        &self,
        sample: &Sample,
        fit: impl Fn(&[String]) -> bool,
    ) -> Vec<String> {
        let rows = sample.comments().map(|line| {
            let marks = line.text.iter().take_while(|byte| b"#%/ \t".contains(byte)).count();
            Row::new(Line::new(line.number, &line.text[marks..]), self.delimiter)
        });
        let row = rows.filter(|row| fit(&row.fields)).last().or(self.body.first().cloned());
        row.unwrap_or_default().fields
    }

    fn choose_columns(&self, names: &[String], out: &mut Output) -> [usize; 2] {
        if let Some(columns) = named_ends(names) {
            return columns;
        }
        let is_empty = |column: &usize| self.body.iter().all(|row| row.field(*column).is_empty());
        let margin = (0..self.width()).take_while(is_empty).count();
        let (columns, is_safe) = first_columns(names.get(margin..).unwrap_or_default());
        let [from, to] = columns.map(|column| margin + column);
        // The second field of `a -> b` or `a binds b` is no node.
        let middle = self.body.first().map_or("", |row| row.field(to));
        let is_constant =
            self.width() > to + 1 && self.body.iter().all(|row| row.field(to) == middle);
        if is_constant && matches!(middle, "-" | "--" | "->" | "=>" | "<->" | "pp" | "pd") {
            return [from, to + 1];
        }
        let is_relation = is_constant
            && self.body.len() > 2
            && !is_numeric(middle)
            && !most(&self.body, |row| is_numeric(row.field(to + 1)));
        if !is_safe || is_relation {
            out.guess_columns(&describe_columns([from, to], names));
        }
        [from, to]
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
        if rest.len() >= 2 && !first.filled().any(is_numeric) && !header::recurs(first, rest) {
            let advice = "if it names the columns, use --header";
            let text = excerpt(first.fields.join(" ").as_bytes());
            out.warn(
                "header",
                format_args!("line {}: {text} is read as an edge; {advice}", first.number),
            );
        }
    }
}
