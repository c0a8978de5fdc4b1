//! Keeps the limits before the parser allocates, and turns Python's `NaN` and `Infinity` into JSON.

use std::cell::Cell;
use std::io::{self, Read};

use crate::io::input::formats::{Counted, at_line, limits};

pub(super) struct Guard<'t, 'a> {
    text: &'t mut Counted<'a>,
    record_bytes: &'t Cell<Option<usize>>,
    string_bytes: Option<usize>,
    is_escaped: bool,
    is_in_word: bool,
    depth: usize,
}

impl<'t, 'a> Guard<'t, 'a> {
    pub fn new(text: &'t mut Counted<'a>, record_bytes: &'t Cell<Option<usize>>) -> Self {
        Self {
            text,
            record_bytes,
            string_bytes: None,
            is_escaped: false,
            is_in_word: false,
            depth: 0,
        }
    }
}

impl Read for Guard<'_, '_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(target)?;
        for byte in &mut target[..count] {
            self.is_in_word &= byte.is_ascii_alphabetic();
            match (self.string_bytes, *byte) {
                (Some(_), b'"') if !self.is_escaped => self.string_bytes = None,
                (Some(length), _) => {
                    self.is_escaped = *byte == b'\\' && !self.is_escaped;
                    self.string_bytes = Some(length + 1);
                }
                (None, b'N') if self.is_in_word => *byte = b'}',
                (None, _) if self.is_in_word => *byte = b' ',
                (None, b'"') => self.string_bytes = Some(0),
                // `NaN` becomes `{ }`, which is no id, and `Infinity` becomes 0.
                (None, b'N') => (*byte, self.is_in_word) = (b'{', true),
                (None, b'I') => (*byte, self.is_in_word) = (b'0', true),
                (None, b'[' | b'{') => self.depth += 1,
                (None, b']' | b'}') => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            limits::check(0, self.depth)
                .map_err(|error| io::Error::other(at_line(self.text.line, error)))?;
        }
        self.record_bytes.set(self.record_bytes.get().map(|bytes| bytes + count));
        let longest = self.record_bytes.get().unwrap_or(0).max(self.string_bytes.unwrap_or(0));
        limits::check(longest, 0)
            .map_err(|error| io::Error::other(at_line(self.text.line, error)))?;
        Ok(count)
    }
}
