//! From bytes in any encoding to UTF-8.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::base::error::{Error, Result};
use crate::io::input::container::Stream;

const GUESS_BYTES: usize = 64 << 10;
/// A few accents fit many code pages, so the detector is told to favour the Western one.
const WESTERN_DOMAIN: &[u8] = b"uk";

/// Text that has been through [`Decoded`]. It is owned only if it is damaged.
pub(in crate::io) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}

/// The same for an id, which must not become equal to another.
pub(in crate::io) fn decode_id(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|_| mixed_encodings())
}

fn mixed_encodings() -> Error {
    Error::input("the text is UTF-8 only in part; save all of it as UTF-8, or give --encoding")
}

/// Drops blanks and invisible marks from both ends.
pub(in crate::io) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}

/// A stream as UTF-8. Its encoding is settled only at the first byte beyond ASCII, however late that
/// comes, so files of numbers pay nothing.
pub(in crate::io) struct Decoded<'a> {
    source: Stream<'a>,
    encoding: &'a Cell<Option<&'static Encoding>>,
}

impl<'a> Decoded<'a> {
    /// `encoding` holds the one that is declared, if any, and in the end the one that was used.
    pub fn stream(source: Stream<'a>, encoding: &'a Cell<Option<&'static Encoding>>) -> Stream<'a> {
        match encoding.get() {
            Some(declared) => transcode(source, declared),
            None => Stream::new(Self { source, encoding }),
        }
    }

    /// `start` has been read already, and is not all ASCII.
    fn settle(&mut self, start: &[u8]) -> Result<()> {
        let rest = std::mem::replace(&mut self.source, Stream::new(io::empty()));
        let mut source = Stream::new(io::Cursor::new(start.to_vec()).chain(rest));
        let ascii = Encoding::ascii_valid_up_to(start);
        let head = source.peek(ascii + GUESS_BYTES)?;
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(head, head.len() < ascii + GUESS_BYTES);
        let guess = || detector.guess(Some(WESTERN_DOMAIN), Utf8Detection::Allow);
        let encoding = Encoding::for_bom(head).map_or_else(guess, |(marked, _)| marked);
        // One name would come out in two spellings.
        if encoding == WINDOWS_1252 && head.utf8_chunks().any(|part| !part.valid().is_ascii()) {
            return Err(mixed_encodings());
        }
        self.encoding.set(Some(encoding));
        self.source = transcode(source, encoding);
        Ok(())
    }
}

fn transcode<'a>(source: Stream<'a>, encoding: &'static Encoding) -> Stream<'a> {
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(Some(encoding).filter(|&it| it != UTF_8)).utf8_passthru(true);
    Stream::new(builder.bom_override(true).build(source))
}

impl Read for Decoded<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(target)?;
        if self.encoding.get().is_some() || target[..count].is_ascii() {
            return Ok(count);
        }
        self.settle(&target[..count]).map_err(io::Error::other)?;
        self.source.read(target)
    }
}
