//! Text of any encoding as UTF-8, for the parsers that take nothing else.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, WINDOWS_1252};

use crate::io::input::container::Stream;

const CHUNK_BYTES: usize = 32 << 10;

/// Where no encoding is declared, bytes that are not UTF-8 are taken as Windows-1252.
pub(in crate::io::input) struct Utf8<'a> {
    source: Stream<'a>,
    declared: Option<Decoder>,
    text: io::Cursor<String>,
    pub has_guessed: bool,
    /// The number of the line that is being read, from 1.
    pub line: u64,
}

impl<'a> Utf8<'a> {
    pub fn new(source: Stream<'a>, declared: Option<&'static Encoding>) -> Self {
        // Wide encodings have been recoded already.
        let declared = declared.filter(|it| it.is_ascii_compatible() && *it != UTF_8);
        let declared = declared.map(Encoding::new_decoder_without_bom_handling);
        Self { source, declared, text: io::Cursor::default(), has_guessed: false, line: 1 }
    }

    fn recode_chunk(&mut self) -> io::Result<()> {
        let chunk = self.source.peek(CHUNK_BYTES).map_err(io::Error::other)?;
        let (mut text, mut used) = (String::with_capacity(4 * CHUNK_BYTES), 0);
        if let Some(decoder) = &mut self.declared {
            used = decoder.decode_to_string(chunk, &mut text, false).1;
        } else {
            for part in chunk.utf8_chunks() {
                text.push_str(part.valid());
                used += part.valid().len();
                // A character that the chunk cuts comes first in the next one.
                if used + part.invalid().len() < CHUNK_BYTES && !part.invalid().is_empty() {
                    text.push_str(&WINDOWS_1252.decode_without_bom_handling(part.invalid()).0);
                    used += part.invalid().len();
                    self.has_guessed = true;
                }
            }
        }
        self.source.consume(used);
        self.text = io::Cursor::new(text);
        Ok(())
    }
}

impl BufRead for Utf8<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.text.fill_buf()?.is_empty() {
            self.recode_chunk()?;
        }
        self.text.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        let consumed = &self.text.get_ref().as_bytes()[self.text.position() as usize..][..count];
        self.line += consumed.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.text.consume(count);
    }
}

impl Read for Utf8<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(target)?;
        self.consume(count);
        Ok(count)
    }
}
