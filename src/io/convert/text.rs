//! Edge lists as text, in pieces that are compressed one by one and so on any thread.

use std::io::Write;
use std::path::Path;

use crate::base::error::{AtPath, Result};
use crate::graph::labels::{is_formula, push_decimal};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Compression {
    None,
    Gzip,
    Zstd,
}

/// A piece of the edge list for the file `name`, whose ending selects the compression and, for
/// `.csv` and `.tsv`, the separator.
pub(crate) struct EdgeText<'name> {
    name: &'name Path,
    compression: Compression,
    separator: u8,
    /// Whether a spreadsheet would open the file.
    is_table: bool,
    text: Vec<u8>,
    packed: Vec<u8>,
}

impl<'name> EdgeText<'name> {
    /// The size at which a piece is worth writing.
    const FULL_BYTES: usize = 256 << 10;

    pub fn new(name: &'name Path) -> Self {
        let ending = name.to_string_lossy().to_ascii_lowercase();
        let (plain, compression) = match ending.rsplit_once('.') {
            Some((plain, "gz")) => (plain, Compression::Gzip),
            Some((plain, "zst")) => (plain, Compression::Zstd),
            _ => (ending.as_str(), Compression::None),
        };
        let separator = match plain.rsplit_once('.') {
            Some((_, "csv")) => b',',
            Some((_, "tsv")) => b'\t',
            _ => b' ',
        };
        Self {
            name,
            compression,
            separator,
            is_table: separator != b' ',
            text: Vec::new(),
            packed: Vec::new(),
        }
    }

    /// Opens the file: with `comment`, or with a header where a table is expected.
    pub fn push_opening(&mut self, comment: &str) {
        match self.separator {
            b' ' => self.text.extend_from_slice(format!("# {comment}\n").as_bytes()),
            _ => self.push_fields([b"source", b"target"]),
        }
    }

    /// Opens a file of names. They may hold spaces, and the header keeps the first edge from
    /// being taken for one.
    pub fn push_opening_for_names(&mut self) {
        if self.separator == b' ' {
            self.separator = b'\t';
        }
        self.push_opening("");
    }

    #[inline]
    pub fn push_numbers(&mut self, [from, to]: [u64; 2]) {
        push_decimal(&mut self.text, from);
        self.text.push(self.separator);
        push_decimal(&mut self.text, to);
        self.text.push(b'\n');
    }

    /// Adds a line, with quotes round any id that a reader could split or take for a comment.
    pub fn push_fields(&mut self, ids: [&[u8]; 2]) {
        for (id, end) in ids.into_iter().zip([self.separator, b'\n']) {
            // The reader drops one apostrophe before a formula, so one that is there gets another too.
            let is_marked = is_formula(id) && (self.is_table || id.starts_with(b"'"));
            let marked = if is_marked { [b"'", id].concat() } else { Vec::new() };
            let id = if is_marked { &marked } else { id };
            let is_plain = |&byte: &u8| byte > b' ' && !b"\",;|(".contains(&byte);
            if id.iter().all(is_plain)
                && !matches!(id, [b'#' | b'%' | b'/' | b'*' | b'[' | b'\'', ..])
            {
                self.text.extend_from_slice(id);
            } else {
                self.text.push(b'"');
                for &byte in id {
                    self.text.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'"')));
                }
                self.text.push(b'"');
            }
            self.text.push(end);
        }
    }

    /// Turns the lines so far into the bytes of the file.
    pub fn pack(&mut self) -> Result<()> {
        match self.compression {
            _ if self.text.is_empty() => {}
            Compression::None if self.packed.is_empty() => {
                std::mem::swap(&mut self.text, &mut self.packed);
            }
            Compression::None => self.packed.extend_from_slice(&self.text),
            Compression::Gzip => {
                let level = flate2::Compression::new(2);
                let mut encoder = flate2::write::GzEncoder::new(&mut self.packed, level);
                encoder.write_all(&self.text).and_then(|()| encoder.try_finish()).at(self.name)?;
            }
            Compression::Zstd => {
                let mut encoder = zstd::bulk::Compressor::new(1).at(self.name)?;
                encoder.include_checksum(true).at(self.name)?;
                self.packed.extend(encoder.compress(&self.text).at(self.name)?);
            }
        }
        self.text.clear();
        Ok(())
    }

    pub fn write(&mut self, out: &mut dyn Write) -> Result<()> {
        self.pack()?;
        out.write_all(&self.packed).at(self.name)?;
        self.packed.clear();
        Ok(())
    }

    #[inline]
    pub fn write_if_full(&mut self, out: &mut dyn Write) -> Result<()> {
        if self.text.len() < Self::FULL_BYTES { Ok(()) } else { self.write(out) }
    }
}
