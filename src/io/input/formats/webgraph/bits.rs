//! Reads the instantaneous codes of a big-endian bit stream.

use std::io::BufRead;

use crate::base::error::Result;
use crate::io::input::container::{Stream, damaged, read_failure, truncated};

/// No number in a graph within the node limit comes near this many bits.
const MAX_BITS: u64 = 48;

#[derive(Clone, Copy, Debug)]
pub(super) enum Code {
    Unary,
    Gamma,
    Delta,
    Zeta(u64),
}

pub(super) struct Bits<'a> {
    source: Stream<'a>,
    /// The next `held` bits, from the top; the rest is zero.
    word: u64,
    held: u32,
}

impl<'a> Bits<'a> {
    pub fn new(source: Stream<'a>) -> Self {
        Self { source, word: 0, held: 0 }
    }

    pub fn read(&mut self, code: Code) -> Result<u64> {
        match code {
            Code::Unary => self.unary(),
            Code::Gamma => self.unary().and_then(|length| self.after_leading_one(length)),
            Code::Delta => self.read(Code::Gamma).and_then(|length| self.after_leading_one(length)),
            Code::Zeta(shrink) => {
                // A minimal binary code for the interval from 2^low to 2^(low + shrink).
                let low = self.unary()?.saturating_mul(shrink);
                let short = self.fixed(low.saturating_add(shrink - 1))?;
                if short < 1 << low {
                    Ok(short + (1 << low) - 1)
                } else {
                    Ok(2 * short + self.fixed(1)? - 1)
                }
            }
        }
    }

    fn after_leading_one(&mut self, length: u64) -> Result<u64> {
        self.fixed(length).map(|low| (1 << length | low) - 1)
    }

    fn unary(&mut self) -> Result<u64> {
        let mut zeros = 0;
        while self.word == 0 {
            zeros += u64::from(std::mem::take(&mut self.held));
            self.refill()?;
        }
        let leading = self.word.leading_zeros();
        self.word = self.word << leading << 1;
        self.held -= leading + 1;
        Ok(zeros + u64::from(leading))
    }

    fn fixed(&mut self, length: u64) -> Result<u64> {
        if length > MAX_BITS {
            return Err(damaged("a code is too long"));
        }
        while u64::from(self.held) < length {
            self.refill()?;
        }
        let value = self.word >> 1 >> (63 - length);
        self.word <<= length;
        self.held -= length as u32;
        Ok(value)
    }

    fn refill(&mut self) -> Result<()> {
        let bytes = self.source.fill_buf().map_err(read_failure)?;
        let count = bytes.len().min((64 - self.held as usize) / 8);
        for &byte in &bytes[..count] {
            self.word |= u64::from(byte) << (56 - self.held);
            self.held += 8;
        }
        self.source.consume(count);
        if count == 0 { Err(truncated()) } else { Ok(()) }
    }
}
