//! Edges as Python prints them: `(0, 1)` on each line, or `[('a', 'b'), ('b', 'c', {})]` on any
//! number of lines. A JSON array of pairs reads the same.

use std::io::Read;

use crate::base::error::{Error, Result};
use crate::io::input::container::{Stream, read_failure};
use crate::io::input::output::Output;
use crate::io::input::text::{Line, Sample, closing_bracket, decode_id, most};

pub(super) fn recognises(sample: &Sample) -> bool {
    let lines: Vec<Line> = sample.data().collect();
    let is_tuple = |line: &Line| {
        let text = line.text.trim_ascii();
        let text = text.strip_suffix(b",").unwrap_or(text);
        let is_list = text.starts_with(b"[") && memchr::memchr(b']', text) == Some(text.len() - 1);
        text.contains(&b',')
            && (is_list
                || (text.starts_with(b"(") && closing_bracket(text) == Some(text.len() - 1)))
    };
    let mut start =
        lines.iter().flat_map(|line| line.text).filter(|byte| !byte.is_ascii_whitespace());
    let is_list = start.next() == Some(&b'[') && matches!(start.next(), Some(b'(' | b'['));
    is_list || most(&lines, is_tuple)
}

pub(super) fn read(mut text: Stream, out: &mut Output) -> Result<()> {
    let mut parser = Parser::default();
    let (mut buffer, mut line) = (vec![0; 16 << 10], 1);
    loop {
        let count = text.read(&mut buffer).map_err(read_failure)?;
        for &byte in &buffer[..count] {
            parser.take(byte, out).map_err(|error| super::at_line(line, error))?;
            line += u64::from(byte == b'\n');
        }
        if count == 0 {
            let is_open = parser.depth > 0 || parser.is_in_list;
            return if is_open { Err(crate::io::input::container::truncated()) } else { Ok(()) };
        }
    }
}

#[derive(Default)]
struct Parser {
    /// Whether a list round all the edges is open, and the brackets that are open within it.
    is_in_list: bool,
    depth: usize,
    has_edges: bool,
    is_in_comment: bool,
    quote: Option<u8>,
    is_escaped: bool,
    /// The parts of the current edge, as they are written.
    parts: Vec<Vec<u8>>,
}

impl Parser {
    fn take(&mut self, byte: u8, out: &mut Output) -> Result<()> {
        let is_at_start =
            !self.has_edges && !self.is_in_list && self.parts.len() == 1 && self.parts[0] == b"[";
        match byte {
            _ if self.is_in_comment => self.is_in_comment = byte != b'\n',
            _ if self.quote.is_some() => {
                self.quote.take_if(|quote| *quote == byte && !self.is_escaped);
                self.is_escaped = byte == b'\\' && !self.is_escaped;
                self.push(byte)?;
            }
            _ if is_at_start && byte.is_ascii_whitespace() => {}
            b'(' | b'[' if is_at_start => (self.is_in_list, self.parts) = (true, vec![vec![byte]]),
            b'(' | b'[' if self.depth == 0 => (self.depth, self.parts) = (1, vec![vec![byte]]),
            b']' if self.depth == 0 && self.is_in_list => self.is_in_list = false,
            b'#' if self.depth == 0 => self.is_in_comment = true,
            _ if self.depth == 0 && (byte == b',' || byte.is_ascii_whitespace()) => {}
            _ if self.depth == 0 => {
                return Err(Error::input(
                    "expected an edge in brackets, such as (1, 2); mend the line, or set --format",
                ));
            }
            b',' if self.depth == 1 && self.parts.len() < 4 => self.parts.push(Vec::new()),
            b')' | b']' if self.depth == 1 => self.end_edge(out)?,
            _ => {
                self.quote = Some(byte).filter(|byte| b"'\"".contains(byte) && self.may_quote());
                self.depth += usize::from(b"([{".contains(&byte));
                self.depth -= usize::from(b")]}".contains(&byte) && self.depth > 1);
                self.push(byte)?;
            }
        }
        Ok(())
    }

    /// An apostrophe within a word opens nothing.
    fn may_quote(&self) -> bool {
        self.parts
            .last()
            .and_then(|part| part.last())
            .is_none_or(|last| !last.is_ascii_alphanumeric())
    }

    fn push(&mut self, byte: u8) -> Result<()> {
        let Some(part) = self.parts.last_mut() else { return Ok(()) };
        part.push(byte);
        super::limits::check(part.len(), self.depth)
    }

    fn end_edge(&mut self, out: &mut Output) -> Result<()> {
        (self.depth, self.has_edges) = (0, true);
        let parts = std::mem::take(&mut self.parts);
        let has_data = |last: &Vec<u8>| last.trim_ascii().starts_with(b"{");
        match &parts[..] {
            [from, to, rest @ ..] if rest.len() < 2 || rest.last().is_some_and(has_data) => {
                let [from, to] =
                    [&from[1..], to].map(|part| decode_id(part.trim_ascii()).map(spelled));
                out.raw_row([&from?, &to?])
            }
            _ => Err(Error::input(
                "expected two ends in the brackets, and at most a weight or a dictionary; save a matrix or an edge index without brackets",
            )),
        }
    }
}

/// A literal as its value prints: a string without quotes, and `np.int64(7)` as `7`.
fn spelled(literal: &str) -> String {
    let inner =
        literal.strip_prefix("np.").and_then(|rest| rest.split_once('(')?.1.strip_suffix(')'));
    let literal = inner.unwrap_or(literal);
    if let Some(text) = literal.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        return text.replace("\\'", "'").replace("\\\\", "\\");
    }
    let as_json = literal.starts_with('"').then(|| serde_json::from_str(literal).ok());
    as_json.flatten().unwrap_or_else(|| literal.to_owned())
}
