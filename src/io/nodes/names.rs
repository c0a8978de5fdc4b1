//! Files that name numbered nodes: a table of numbers and names, or a list with one name on each line.

use std::cell::Cell;
use std::path::PathBuf;

use crate::base::error::Result;
use crate::io::input::Delimiter;
use crate::io::input::container::{Content, Origin, Visitor, for_each_file};
use crate::io::input::table::{PUNCTUATION, is_label, is_node_word, squeeze};
use crate::io::input::text::{
    Decoded, Fields, Line, Lines, Row, Sample, checked_id, decode_id, most, number_in,
};
use crate::storage::Context;

/// Takes a node's number, which a list does not give, and its name.
type Visit<'a> = &'a mut dyn FnMut(Option<u64>, &str) -> Result<()>;

pub(crate) fn read_names(cx: &Context, paths: &[PathBuf], visit: Visit) -> Result<()> {
    for_each_file(cx, paths, Some("read the names"), &mut NameReader { cx, visit })
}

struct NameReader<'a> {
    cx: &'a Context,
    visit: Visit<'a>,
}

impl Visitor for NameReader<'_> {
    fn file(&mut self, _: &Origin, content: Content) -> Result<()> {
        let encoding = Cell::new(None);
        let mut lines = Lines::new(self.cx, Decoded::stream(content.into_text()?, &encoding));
        let sample = lines.sample()?;
        let table =
            PUNCTUATION.into_iter().chain([Delimiter::BLANKS]).find_map(|it| columns(&sample, it));
        let is_heading = |line: &Line| is_node_word(&squeeze(&String::from_utf8_lossy(line.text)));
        let heading = sample.lines().next().filter(is_heading).map_or(0, |line| line.number);
        lines.skip_through(table.map_or(heading, |(_, _, top)| top))?;
        let mut blank = None;
        while let Some(line) = lines.next()? {
            let mut visit = |number, name: &[u8]| {
                let name =
                    decode_id(name).and_then(checked_id).map_err(|error| line.error(error))?;
                (self.visit)(number, name)
            };
            let Some((delimiter, columns, _)) = table else {
                match blank {
                    _ if line.text.trim_ascii().is_empty() => blank = blank.or(Some(line.number)),
                    Some(number) => {
                        return Err(Line::new(number, &[]).error("a name is missing; add it"));
                    }
                    None => visit(
                        None,
                        Fields::new(line.text, Delimiter::NONE)
                            .next()
                            .as_deref()
                            .unwrap_or_default(),
                    )?,
                }
                continue;
            };
            let text = line.text.trim_ascii();
            // Between blanks, a name is all that follows the number.
            let cut = text
                .iter()
                .position(u8::is_ascii_whitespace)
                .filter(|_| delimiter == Delimiter::BLANKS);
            let [number, name] = match cut {
                Some(cut) => {
                    [&text[..cut], &text[cut..]].map(|it| Fields::new(it, Delimiter::NONE).next())
                }
                None => columns.map(|column| Fields::new(line.text, delimiter).nth(column)),
            };
            match (number.as_deref().and_then(number_in), name) {
                (Some(number), Some(name)) => visit(Some(number), &name)?,
                _ if !line.is_data() || !text.iter().any(u8::is_ascii_alphanumeric) => {}
                _ => return Err(line.expected("a node's number and its name; mend the line")),
            }
        }
        Ok(())
    }

    fn wants_node_data(&self) -> bool {
        true
    }

    #[cfg(feature = "xlsx")]
    fn sheet(&self) -> (Option<&str>, &'static str) {
        (None, "name label node vertex vertices")
    }
}

/// The columns of numbers and of names, and the last line above them, if this is such a table.
fn columns(sample: &Sample, delimiter: Delimiter) -> Option<(Delimiter, [usize; 2], u64)> {
    let rows = sample.rows(delimiter);
    let is_number = |row: &Row, column| number_in(row.field(column).as_bytes()).is_some();
    let has_number =
        |row: &Row| row.fields.len() > 1 && (0..row.fields.len()).any(|it| is_number(row, it));
    let (top, body) = rows.split_at(rows.iter().take(10).position(has_number)?);
    let title = |column| top.last().map_or(String::new(), |row| squeeze(row.field(column)));
    let width = if delimiter == Delimiter::BLANKS { 1 } else { body[0].fields.len() };
    let numbers =
        (0..width).filter(|&it| most(body, |row| row.fields.len() > 1 && is_number(row, it)));
    let number = numbers.min_by_key(|&it| !is_node_word(&title(it)) || is_label(&title(it)))?;
    let others = (0..width.max(2)).filter(|&it| it != number);
    let name = others.min_by_key(|&it| (!is_label(&title(it)), is_number(&body[0], it)))?;
    Some((delimiter, [number, name], top.last().map_or(0, |row| row.number)))
}
