//! Text encodings. UTF-16 and UTF-32 are recoded as they stream; Windows-1252 is decoded id by id,
//! so that numeric files pay nothing for it.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use encoding_rs::WINDOWS_1252;

use crate::base::error::{Error, Result};
use crate::io::input::container::Stream;

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// `bytes` as UTF-8 if they are that, else as Windows-1252, which is then the owned variant.
pub(in crate::io::input) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Drops blanks and invisible marks from both ends.
pub(in crate::io::input) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}

/// Files that were joined by `cat` keep their byte-order marks at the start of a line.
pub(super) fn without_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix(UTF8_MARK).unwrap_or(line)
}

/// The stream in an encoding that extends ASCII, and the name of the one that it had.
pub(super) fn narrow(mut stream: Stream) -> Result<(Stream, &'static str)> {
    let head = stream.peek(256)?;
    let (width, is_big_endian, name) = match head {
        [0xff, 0xfe, 0, 0, ..] => (4, false, "UTF-32"),
        [0, 0, 0xfe, 0xff, ..] => (4, true, "UTF-32"),
        [0xff, 0xfe, ..] => (2, false, "UTF-16"),
        [0xfe, 0xff, ..] => (2, true, "UTF-16"),
        _ if is_unmarked_utf16(head, 0) => (2, false, "UTF-16"),
        _ if is_unmarked_utf16(head, 1) => (2, true, "UTF-16"),
        _ => return Ok((stream, "UTF-8")),
    };
    let text = io::Cursor::default();
    Ok((Stream::new(Wide { source: stream, width, is_big_endian, text }), name))
}

/// Without a mark, UTF-16 shows as text in every other byte. An array of small binary numbers
/// does too, but has control characters among them.
fn is_unmarked_utf16(head: &[u8], low: usize) -> bool {
    let latin: Vec<u8> =
        head.chunks_exact(2).filter(|unit| unit[1 - low] == 0).map(|unit| unit[low]).collect();
    latin.len() > (head.len() / 8).max(2)
        && latin.iter().all(|byte| *byte >= b' ' || byte.is_ascii_whitespace())
}

/// Recodes UTF-16 or UTF-32 as UTF-8.
struct Wide<'a> {
    source: Stream<'a>,
    width: usize,
    is_big_endian: bool,
    text: io::Cursor<String>,
}

impl Wide<'_> {
    const CHUNK_BYTES: usize = 32 << 10;

    fn recode_chunk(&mut self) -> Result<()> {
        let (width, is_big_endian) = (self.width, self.is_big_endian);
        let invalid = || {
            Error::input(format!(
                "the UTF-{} text is damaged or truncated; save it again as UTF-8",
                8 * width
            ))
        };
        let chunk = self.source.peek(Self::CHUNK_BYTES)?;
        let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
        let mut units = chunk.chunks_exact(width).map(|bytes| match is_big_endian {
            true => bytes.iter().fold(0, push),
            false => bytes.iter().rev().fold(0, push),
        });
        let (mut text, mut used) = (String::with_capacity(chunk.len()), 0);
        while let Some(mut code) = units.next() {
            if width == 2 && (0xd800..0xdc00).contains(&code) {
                let Some(low) = units.next().filter(|low| (0xdc00..0xe000).contains(low)) else {
                    break;
                };
                code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
                used += width;
            }
            text.push(char::from_u32(code).ok_or_else(invalid)?);
            used += width;
        }
        // A pair that the chunk cuts comes first in the next one; if that fails too, it is broken.
        if used == 0 && !chunk.is_empty() {
            return Err(invalid());
        }
        self.source.consume(used);
        self.text = io::Cursor::new(text);
        Ok(())
    }
}

impl Read for Wide<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if self.text.fill_buf()?.is_empty() {
            self.recode_chunk().map_err(io::Error::other)?;
        }
        self.text.read(target)
    }
}
