//! gzip, zstd, bzip2 and xz, each with any number of members.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::stream as xz;
use zstd::stream::raw::{self as zstd_raw, Operation};

use super::{Reserve, Stream, damaged};
use crate::base::error::Result;

const BZIP2_BYTES: u64 = 3_700_000;
/// What the xz and zstd decoders hold beside their window.
const DECODER_BYTES: u64 = 1 << 20;
const ZSTD_MAGIC: [u8; 4] = [0x28, 0xb5, 0x2f, 0xfd];
const ZSTD_LONGEST_HEADER: usize = 18;

#[derive(Clone, Copy)]
pub(super) enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Compression {
    pub fn detect(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // pzstd starts with a frame that is to be skipped.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [b'B', b'Z', b'h', b'1'..=b'9'] => Some(Self::Bzip2),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1' | 0x17, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
        }
    }

    pub fn decode<'a>(self, source: Stream<'a>, mut reserve: Reserve) -> Result<Stream<'a>> {
        Ok(match self {
            Self::Gzip => {
                let (open, close) = (GzDecoder::new, GzDecoder::into_inner);
                Stream::new(Members { decoder: Some(open(source)), open, close, _reserve: reserve })
            }
            Self::Bzip2 => {
                reserve.resize(BZIP2_BYTES)?;
                let (open, close) = (BzDecoder::new, BzDecoder::into_inner);
                Stream::new(Members { decoder: Some(open(source)), open, close, _reserve: reserve })
            }
            Self::Zstd => {
                let mut decoder = zstd_raw::Decoder::new().map_err(damaged)?;
                // The budget limits the window, so `zstd --long` needs no flag here.
                let any_window = zstd_raw::DParameter::WindowLogMax(usize::BITS.min(32) - 1);
                decoder.set_parameter(any_window).ok();
                Stream::new(Zstd { source, decoder, reserve, window: 0, is_in_frame: false })
            }
            Self::Xz => {
                let decoder =
                    xz::Stream::new_stream_decoder(1, xz::CONCATENATED).map_err(damaged)?;
                Stream::new(Xz { source, decoder, reserve, window: 1 << 19, has_ended: false })
            }
        })
    }
}

/// Member after member, past the zeros with which tar and tape drives fill the last block.
struct Members<'a, D> {
    decoder: Option<D>,
    open: fn(Stream<'a>) -> D,
    close: fn(D) -> Stream<'a>,
    _reserve: Reserve,
}

impl<D: Read> Read for Members<'_, D> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = self.decoder.as_mut().filter(|_| !target.is_empty()) {
            let count = decoder.read(target)?;
            let Some(mut source) = self.decoder.take_if(|_| count == 0).map(self.close) else {
                return Ok(count);
            };
            while let zeros @ 1.. = source.fill_buf()?.iter().take_while(|&&byte| byte == 0).count()
            {
                source.consume(zeros);
            }
            if !source.fill_buf()?.is_empty() {
                self.decoder = Some((self.open)(source));
            }
        }
        Ok(0)
    }
}

/// Leases each frame's window before the decoder allocates it.
struct Zstd<'a> {
    source: Stream<'a>,
    decoder: zstd_raw::Decoder<'static>,
    reserve: Reserve,
    window: u64,
    is_in_frame: bool,
}

impl Zstd<'_> {
    /// False if no frame is left.
    fn start_frame(&mut self) -> Result<bool> {
        let header = self.source.peek(ZSTD_LONGEST_HEADER)?;
        self.is_in_frame = !header.is_empty();
        self.window = self.window.max(zstd_window(header).unwrap_or(0));
        self.reserve.resize(self.window.saturating_add(DECODER_BYTES))?;
        Ok(self.is_in_frame)
    }
}

/// RFC 8878, section 3.1.1.1: a frame needs its window, or its whole content if that is less.
fn zstd_window(header: &[u8]) -> Option<u64> {
    let &[descriptor, window, ..] = header.strip_prefix(&ZSTD_MAGIC)? else { return None };
    let content = zstd::zstd_safe::get_frame_content_size(header).ok()?;
    let is_single_segment = descriptor & 0x20 != 0;
    if is_single_segment {
        return content;
    }
    let base = 1u64 << (10 + (window >> 3));
    Some((base + base / 8 * u64::from(window & 7)).min(content.unwrap_or(u64::MAX)))
}

impl Read for Zstd<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        while !target.is_empty()
            && (self.is_in_frame || self.start_frame().map_err(io::Error::other)?)
        {
            let input = self.source.fill_buf()?;
            let is_starved = input.is_empty();
            let step = self.decoder.run_on_buffers(input, target)?;
            self.source.consume(step.bytes_read);
            self.is_in_frame = step.remaining != 0;
            if step.bytes_written > 0 {
                return Ok(step.bytes_written);
            }
            if is_starved && self.is_in_frame {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        Ok(0)
    }
}

/// Raises the decoder's memory limit, and the lease with it, only as far as the file asks.
struct Xz<'a> {
    source: Stream<'a>,
    decoder: xz::Stream,
    reserve: Reserve,
    window: u64,
    has_ended: bool,
}

impl Xz<'_> {
    fn widen(&mut self) -> Result<()> {
        // The decoder refuses a limit under what its block needs.
        while self.decoder.set_memlimit(self.window + DECODER_BYTES).is_err() {
            self.window = self.window.checked_mul(2).ok_or_else(|| damaged("no window fits"))?;
        }
        self.reserve.resize(self.window + DECODER_BYTES)
    }
}

impl Read for Xz<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        while !target.is_empty() && !self.has_ended {
            let input = self.source.fill_buf()?;
            let action = if input.is_empty() { xz::Action::Finish } else { xz::Action::Run };
            let (read, written) = (self.decoder.total_in(), self.decoder.total_out());
            let outcome = self.decoder.process(input, target, action);
            self.source.consume((self.decoder.total_in() - read) as usize);
            match outcome {
                Ok(xz::Status::StreamEnd) => self.has_ended = true,
                // liblzma's word for two calls in a row that made no progress.
                Ok(xz::Status::MemNeeded) => return Err(io::ErrorKind::UnexpectedEof.into()),
                Ok(_) => {}
                Err(xz::Error::MemLimit) => self.widen().map_err(io::Error::other)?,
                Err(cause) => return Err(cause.into()),
            }
            if self.decoder.total_out() > written {
                return Ok((self.decoder.total_out() - written) as usize);
            }
        }
        Ok(0)
    }
}
