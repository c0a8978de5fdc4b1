//! The first lines of a file, from which its format and layout are told.

use super::encoding::{decode, trim};
use super::fields::{Fields, is_numeric};
use super::ids::is_missing;
use super::lines::{Line, Lines, MAX_LINE_BYTES, excerpt, split_lines};
use crate::base::error::{Error, Result};
use crate::io::input::Delimiter;

const SAMPLE_ROWS: usize = 256;
/// The values of columns are weighed in a longer sample, of at most so many rows and bytes.
const LONG_ROWS: usize = 8192;
const LONG_BYTES: usize = 256 << 10;
/// Fields after these say nothing new about a layout.
const SAMPLE_FIELDS: usize = 256;

pub(in crate::io) struct Sample {
    text: Vec<u8>,
    /// Whether the file has nothing more.
    pub is_whole: bool,
    /// What separates the fields, if the container knows.
    pub delimiter: Option<Delimiter>,
    has_comments: bool,
    long: Option<Box<Sample>>,
}

/// A sampled line as fields, without the empty ones at its end.
#[derive(Clone, Debug, Default)]
pub(in crate::io) struct Row {
    pub number: u64,
    pub fields: Vec<String>,
}

/// Whether `test` holds for more than half of `items`.
pub(in crate::io) fn most<T>(items: &[T], test: impl Fn(&T) -> bool) -> bool {
    2 * items.iter().filter(|item| test(item)).count() > items.len()
}

impl Lines<'_> {
    /// The first lines, which stay unread.
    pub fn sample(&mut self) -> Result<Sample> {
        self.fill(LONG_BYTES)?;
        let sample = Sample::new(self.unread(), self.has_ended);
        if sample.data().nth(3).is_some() {
            return Ok(sample);
        }
        self.fill(MAX_LINE_BYTES)?;
        Ok(Sample::new(self.unread(), self.has_ended))
    }
}

impl Sample {
    fn new(text: &[u8], has_ended: bool) -> Self {
        let short = Self::of_rows(text, has_ended, SAMPLE_ROWS);
        let long = (!short.is_whole).then(|| Box::new(Self::of_rows(text, has_ended, LONG_ROWS)));
        Self { long, ..short }
    }

    fn of_rows(text: &[u8], has_ended: bool, most_rows: usize) -> Self {
        let (mut length, mut rows) = (0, 0);
        for end in memchr::memchr_iter(b'\n', text) {
            rows += usize::from(Line::new(0, &text[length..end]).is_data());
            length = end + 1;
            if rows == most_rows {
                break;
            }
        }
        let is_whole = has_ended && text[length..].trim_ascii().is_empty();
        let mut sampled = text[..length].to_vec();
        if rows == 0 {
            // Of a first line that is too long, the start must do.
            let cut = text[length..].iter().rposition(|byte| b" \t,;".contains(byte));
            sampled.extend(cut.iter().flat_map(|&cut| text[length..][..cut].iter().chain(b"\n")));
        }
        Self { text: sampled, is_whole, delimiter: None, has_comments: true, long: None }
    }

    /// From now on, a line that starts with `#` or the like is data.
    pub fn read_comments_as_data(&mut self) {
        self.has_comments = false;
        self.long.iter_mut().for_each(|long| long.has_comments = false);
    }

    pub fn is_comment(&self, line: Line) -> bool {
        let first_cell =
            || Some(&line.text[..line.text.iter().position(|it| b",;\t".contains(it))?]);
        let is_failed_formula = || first_cell().is_some_and(|cell| is_missing(&decode(cell)));
        self.has_comments && line.is_comment() && !is_failed_formula()
    }

    pub fn is_data(&self, line: Line) -> bool {
        !line.text.trim_ascii().is_empty() && !self.is_comment(line)
    }

    pub fn long(&self) -> &Self {
        self.long.as_deref().unwrap_or(self)
    }

    /// The same, with the lines up to and including `number` left blank.
    pub fn without_top(&self, number: u64) -> Self {
        let mut text = self.text.clone();
        let end = memchr::memchr_iter(b'\n', &text).take(number as usize).last().unwrap_or(0);
        text[..end].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
        Self {
            text,
            long: self.long.as_ref().map(|long| Box::new(long.without_top(number))),
            ..*self
        }
    }

    /// The words of the last comment above the data that `fit` as the names of its columns.
    pub fn commented_names(
        &self,
        delimiter: Delimiter,
        fit: impl Fn(&[String]) -> bool,
    ) -> Option<Vec<String>> {
        let rows = self.comments().flat_map(|line| {
            let marks = line.text.iter().take_while(|byte| b"#%/ \t".contains(byte)).count();
            let line = Line::new(line.number, &line.text[marks..]);
            [Delimiter::COMMA, Delimiter::BLANKS, delimiter].map(|it| Row::new(line, it).fields)
        });
        rows.filter(|names| fit(names)).last()
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        split_lines(&self.text, 0)
    }

    pub fn line(&self, row: &Row) -> Line<'_> {
        self.lines().find(|line| line.number == row.number).unwrap_or(Line::new(row.number, &[]))
    }

    /// The comments before the first data.
    pub fn comments(&self) -> impl Iterator<Item = Line<'_>> {
        self.lines().take_while(|&line| !self.is_data(line)).filter(Line::is_comment)
    }

    /// The lines that are not blank, no comments, and do not continue a quoted field.
    pub fn data(&self) -> impl Iterator<Item = Line<'_>> {
        let mut is_in_quotes = false;
        self.lines().filter(move |line| {
            let is_data = !is_in_quotes && self.is_data(*line);
            let quotes = || memchr::memchr_iter(b'"', line.text);
            let bare = || quotes().filter(|&at| !line.text[..at].ends_with(b"\\"));
            let is_unbalanced = quotes().count() % 2 == 1 && bare().count() % 2 == 1;
            let opens_field = |pair: &[u8]| matches!(pair, [b',' | b';' | b'\t' | b'|', b'"']);
            if is_unbalanced {
                is_in_quotes = is_data && line.text.windows(2).any(opens_field);
            }
            is_data
        })
    }

    /// The data that has anything between its delimiters.
    pub fn rows(&self, delimiter: Delimiter) -> Vec<Row> {
        let rows = self.data().map(|line| Row::new(line, delimiter));
        rows.filter(|row| !row.fields.is_empty()).collect()
    }
}

impl Row {
    pub fn new(line: Line, delimiter: Delimiter) -> Self {
        let fields = Fields::new(line.text, delimiter).take(SAMPLE_FIELDS);
        let mut fields: Vec<String> =
            fields.map(|field| trim(&decode(&field)).to_owned()).collect();
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        Self { number: line.number, fields }
    }

    /// Empty past the last field.
    pub fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    /// The fields that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(String::as_str).filter(|field| !field.is_empty())
    }

    pub fn maybe_header(&self) -> Error {
        Line::new(self.number, &[]).error(format_args!(
            "{} may be a heading or data, as its words do not come again; say which with --header or --no-header",
            excerpt(self.fields.join(" ").as_bytes())
        ))
    }

    pub fn starts_with_two_numbers(&self) -> bool {
        self.filled().take(2).filter(|field| is_numeric(field)).count() == 2
    }
}
