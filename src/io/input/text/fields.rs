//! The fields of a line, with quotes as in RFC 4180 or as R escapes them, and the numbers in them.

use std::borrow::Cow;

use memchr::memchr;

use crate::io::input::Delimiter;

/// The runs of `text` between blanks.
pub(in crate::io) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// Whether `word` is one of the `words`, which spaces part.
pub(in crate::io) fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|it| it == word)
}

/// Digits alone, leading zeros allowed: a count or an index.
pub(in crate::io) fn whole_number(text: &[u8]) -> Option<u64> {
    let push = |value: u64, &byte: &u8| {
        value.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
    };
    text.iter().try_fold(0, push).filter(|_| !text.is_empty())
}

/// The number that prints as exactly `text`.
pub(in crate::io) fn plain_number(text: &[u8]) -> Option<u64> {
    if matches!(text, [b'0', _, ..]) { None } else { whole_number(text) }
}

/// Whether `text` is a number of any kind, as opposed to a name.
pub(in crate::io) fn is_numeric(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
        && text.replacen(',', ".", 1).parse::<f64>().is_ok()
}

/// Yields each field without its padding and quotes.
pub(in crate::io) struct Fields<'a> {
    rest: Option<&'a [u8]>,
    delimiter: Delimiter,
    /// The last field opened a quote and the text ended inside it.
    pub is_quote_open: bool,
    /// A field went on after its closing quote, so its quotes were taken as part of it.
    pub has_stray_quote: bool,
}

impl<'a> Fields<'a> {
    pub fn new(text: &'a [u8], delimiter: Delimiter) -> Self {
        Self { rest: Some(text), delimiter, is_quote_open: false, has_stray_quote: false }
    }

    fn without_padding(&self, text: &'a [u8]) -> &'a [u8] {
        &text[text.iter().take_while(|&&byte| self.delimiter.is_padding(byte)).count()..]
    }

    /// Python writes a tuple or a name with the delimiter inside, so that ends no field there.
    fn end_of_field(&self, text: &[u8]) -> Option<usize> {
        let next = |from: usize| {
            text[from..].iter().position(|&byte| self.delimiter.matches(byte)).map(|at| from + at)
        };
        let end = next(0)?;
        let is_blanks = self.delimiter == Delimiter::BLANKS;
        let closed = match text[0] {
            _ if self.delimiter == Delimiter::TAB => None,
            b'(' => closing_bracket(text),
            b'\'' if is_blanks => memchr(b'\'', &text[1..])
                .map(|at| at + 1)
                .filter(|&at| next(at).is_none_or(|end| end == at + 1)),
            _ if is_blanks && text[..end].contains(&b'(') && text[0] != b'{' => {
                closing_bracket(text)
            }
            _ => None,
        };
        match closed.filter(|&closed| closed > end && !text[..closed].contains(&b'\t')) {
            Some(closed) if text[0] == b'(' && !is_blanks => {
                // In `(0, 0) (0, 1)` the second tuple hides its comma too.
                let rest = self.without_padding(&text[closed + 1..]);
                let skipped = text.len() - rest.len();
                let last = rest.starts_with(b"(").then(|| closing_bracket(rest)).flatten();
                next(last.map_or(closed, |last| skipped + last))
            }
            Some(closed) => next(closed),
            None => Some(end),
        }
    }

    /// `text` follows an opening quote.
    fn quoted(&mut self, text: &'a [u8]) -> Option<Cow<'a, [u8]>> {
        if let Some(end) = closing_quote_after_escapes(text).filter(|&end| self.close(text, end)) {
            let inside = (0..end).filter(|&at| at + 1 == end || !text[at..].starts_with(b"\\\""));
            return Some(inside.map(|at| text[at]).collect());
        }
        let Some(end) = closing_quote(text) else {
            self.is_quote_open = self.delimiter != Delimiter::BLANKS;
            return self.is_quote_open.then(|| {
                self.rest = None;
                Cow::Borrowed(text)
            });
        };
        let is_closed = self.close(text, end);
        self.has_stray_quote |= !is_closed;
        is_closed.then(|| unescape(&text[..end]))
    }

    /// Moves past the quote at `end`, if a field can end there.
    fn close(&mut self, text: &'a [u8], end: usize) -> bool {
        let after = &text[end + 1..];
        let after =
            if self.delimiter == Delimiter::BLANKS { after } else { self.without_padding(after) };
        let is_closed = after.first().is_none_or(|&byte| self.delimiter.matches(byte));
        self.rest = if is_closed { after.get(1..) } else { self.rest };
        is_closed
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Cow<'a, [u8]>;

    fn next(&mut self) -> Option<Self::Item> {
        let text = self.without_padding(self.rest?);
        if text.is_empty() && self.delimiter == Delimiter::BLANKS {
            return None;
        }
        if let Some(field) = text.strip_prefix(b"\"").and_then(|inside| self.quoted(inside)) {
            return Some(field);
        }
        let end = self.end_of_field(text);
        self.rest = end.map(|end| &text[end + 1..]);
        Some(Cow::Borrowed(text[..end.unwrap_or(text.len())].trim_ascii_end()))
    }
}

/// Where the first round bracket of `text` closes, if that is near.
pub(in crate::io) fn closing_bracket(text: &[u8]) -> Option<usize> {
    const LONGEST_TUPLE: usize = 256;
    let mut depth = 0;
    text.iter().take(LONGEST_TUPLE).position(|&byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        byte == b')' && depth == 0
    })
}

/// The first quote without a backslash before it, unless that is the very first quote.
fn closing_quote_after_escapes(text: &[u8]) -> Option<usize> {
    let is_bare = |&at: &usize| !text[..at].ends_with(b"\\");
    let mut quotes = memchr::memchr_iter(b'"', text);
    quotes.next().filter(|at| !is_bare(at)).and_then(|_| quotes.find(is_bare))
}

fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr(b'"', &text[at..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

fn unescape(inside: &[u8]) -> Cow<'_, [u8]> {
    if !inside.contains(&b'"') {
        return Cow::Borrowed(inside);
    }
    let mut is_second = true;
    let keep = |&byte: &u8| {
        is_second ^= byte == b'"';
        byte != b'"' || is_second
    };
    Cow::Owned(inside.iter().copied().filter(keep).collect())
}
