//! The fast path: lines whose two ids are plain numbers, parsed eight bytes at a time.
//!
//! It never reports an error. It stops at the first line that is anything else, and must give
//! what the format's own line reader would for every line that it takes.

use crate::io::input::Delimiter;

/// How many bytes must follow the last line, so that a word can be loaded anywhere in it.
pub(super) const PADDING: usize = 8;

/// The form of a line that holds an edge.
#[derive(Clone, Copy, Debug)]
pub(in crate::io) struct Shape {
    /// The letters that may stand first, as a word of their own. If there are any, one must.
    pub tags: &'static [u8],
    pub delimiter: Delimiter,
    /// From 0, after the tag.
    pub columns: [usize; 2],
    pub lowest: u64,
    /// For each end.
    pub highest: [u64; 2],
}

impl Shape {
    /// Any two numbers between blanks.
    pub const PAIR: Self = Self {
        tags: &[],
        delimiter: Delimiter::BLANKS,
        columns: [0, 1],
        lowest: 0,
        highest: [u64::MAX; 2],
    };

    /// Parses lines of `text` from `start` towards `end`. Returns where it stopped, and how many
    /// lines it passed.
    pub(super) fn parse(
        &self,
        text: &[u8],
        start: usize,
        end: usize,
        edges: &mut Vec<[u64; 2]>,
    ) -> (usize, u64) {
        let is_simple = self.tags.is_empty() && self.columns == [0, 1];
        let (mut at, mut blank_lines) = (start, 0);
        edges.clear();
        while at < end {
            let simple = if is_simple { self.simple_line(text, at) } else { None };
            match simple.or_else(|| self.any_line(text, at)) {
                Some((edge, next)) if self.admits(edge) => {
                    edges.push(edge);
                    at = next;
                }
                None if text[self.skip_padding(text, at)] == b'\n' => {
                    blank_lines += 1;
                    at = self.skip_padding(text, at) + 1;
                }
                _ => break,
            }
        }
        (at, edges.len() as u64 + blank_lines)
    }

    #[inline(always)]
    fn admits(&self, [from, to]: [u64; 2]) -> bool {
        (from.min(to) >= self.lowest) & (from <= self.highest[0]) & (to <= self.highest[1])
    }

    /// A number, one delimiter and a number, as programs write them.
    #[inline(always)]
    fn simple_line(&self, text: &[u8], at: usize) -> Option<([u64; 2], usize)> {
        let (from, at) = number(text, at)?;
        if !self.delimiter.matches(text[at]) {
            return None;
        }
        let (to, at) = number(text, at + 1)?;
        let next = if text[at] == b'\n' { at + 1 } else { self.skip_tail(text, at)? };
        Some(([from, to], next))
    }

    #[inline(never)]
    fn any_line(&self, text: &[u8], mut at: usize) -> Option<([u64; 2], usize)> {
        if !self.tags.is_empty() {
            (self.tags.contains(&text[at]) && self.delimiter.matches(text[at + 1])).then_some(())?;
            at += 2;
        }
        let mut edge = [0; 2];
        let last = self.columns[0].max(self.columns[1]);
        for column in 0..=last {
            at = self.skip_padding(text, at);
            match self.columns.iter().position(|&wanted| wanted == column) {
                Some(end) => (edge[end], at) = number(text, at)?,
                // Anything else in front could be a comment or a header.
                None if column == 0 && !text[at].is_ascii_alphanumeric() => return None,
                None => {
                    let is_stop =
                        |&byte: &u8| matches!(byte, b'\n' | b'"') || self.delimiter.matches(byte);
                    at += text[at..].iter().position(is_stop)?;
                }
            }
            if column < last {
                at = self.skip_delimiter(text, at)?;
            }
        }
        Some((edge, self.skip_tail(text, at)?))
    }

    #[inline(always)]
    fn skip_padding(&self, text: &[u8], mut at: usize) -> usize {
        while self.delimiter.is_padding(text[at]) {
            at += 1;
        }
        at
    }

    #[inline(always)]
    fn skip_delimiter(&self, text: &[u8], at: usize) -> Option<usize> {
        let at = if self.delimiter == Delimiter::BLANKS { at } else { self.skip_padding(text, at) };
        self.delimiter.matches(text[at]).then_some(at + 1)
    }

    /// From the end of the last id to the next line. A quote might open a field of several lines.
    #[inline(always)]
    fn skip_tail(&self, text: &[u8], at: usize) -> Option<usize> {
        let after = self.skip_padding(text, at);
        if text[after] == b'\n' {
            return Some(after + 1);
        }
        let at = self.skip_delimiter(text, at)?;
        let end = at + memchr::memchr2(b'\n', b'"', &text[at..])?;
        (text[end] == b'\n').then_some(end + 1)
    }
}

/// The number at `at`, unless it has a leading zero or passes 64 bits, and where it ends.
#[inline(always)]
fn number(text: &[u8], at: usize) -> Option<(u64, usize)> {
    let (mut value, length) = digits(text, at)?;
    if (text[at] == b'0') & (length > 1) {
        return None;
    }
    let mut at = at + length;
    while text[at].is_ascii_digit() {
        let (low, length) = digits(text, at)?;
        value = value.checked_mul(10u64.pow(length as u32))?.checked_add(low)?;
        at += length;
    }
    Some((value, at))
}

/// The value and the count of the one to eight digits at `at`.
#[inline(always)]
fn digits(text: &[u8], at: usize) -> Option<(u64, usize)> {
    const EACH_BYTE: u64 = u64::MAX / 0xff;
    let word = u64::from_le_bytes(*text.get(at..)?.first_chunk()?) ^ (EACH_BYTE * 0x30);
    // Adding 0x76 carries into the top bit of every byte above 9.
    let others = (word.wrapping_add(EACH_BYTE * 0x76) | word) & (EACH_BYTE * 0x80);
    let length = others.trailing_zeros() as usize / 8;
    if length == 0 {
        return None;
    }
    // Each step joins neighbouring groups of digits: ones to pairs, to fours, to all eight.
    let ones = word << (64 - 8 * length);
    let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32, length))
}
