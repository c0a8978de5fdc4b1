//! Stands between the `parquet` crate and damaged files: its panics become errors, and a page's
//! claimed size is checked and leased before it is allocated.

use std::fs::File;
use std::io::{BufReader, Read};
use std::sync::Arc;

use bytes::Bytes;
use parking_lot::Mutex;
use parquet::basic::{Encoding, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::data_type::ByteArray;
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;

use crate::base::error::{Error, Result};
use crate::io::input::container::{self, Reserve, damaged};
use crate::storage::Memory;

/// The share of [`READER_BYTES`](crate::io::input::READER_BYTES) for a column's pages, and again for
/// its dictionary.
const PREPAID_BYTES: u64 = 2 << 20;

/// Runs a call into the `parquet` crate.
pub(super) fn guarded<T>(call: impl FnOnce() -> ParquetResult<T>) -> Result<T> {
    container::guarded(|| {
        call().map_err(|cause| match cause {
            ParquetError::External(cause) => {
                cause.downcast::<Error>().map_or_else(damaged, |error| *error)
            }
            cause => damaged(cause),
        })
    })
}

fn passed_on(error: Error) -> ParquetError {
    ParquetError::External(Box::new(error))
}

/// The pages of one column in one row group.
pub(super) struct Pages {
    pages: SerializedPageReader<Chunk>,
    rows: u64,
    is_optional: bool,
    least_value_bytes: u64,
    dictionary: Reserve,
    lengths: Reserve,
}

impl Pages {
    pub fn new(
        memory: &Memory,
        file: &Arc<File>,
        column: &ColumnChunkMetaData,
        rows: u64,
    ) -> ParquetResult<Self> {
        let reserve = Mutex::new(Reserve::new(memory, PREPAID_BYTES));
        let chunk =
            Chunk { file: file.clone(), plain_bytes: column.uncompressed_size() as u64, reserve };
        Ok(Self {
            pages: SerializedPageReader::new(Arc::new(chunk), column, rows as usize, None)?,
            rows,
            is_optional: column.column_descr().max_def_level() > 0,
            least_value_bytes: match column.column_type() {
                Type::FIXED_LEN_BYTE_ARRAY => column.column_descr().type_length().max(1) as u64,
                _ => 4,
            },
            dictionary: Reserve::new(memory, PREPAID_BYTES),
            lengths: Reserve::new(memory, 0),
        })
    }

    fn check(&mut self, page: &Page) -> Result<()> {
        let (bytes, values) = (page.buffer().len() as u64, u64::from(page.num_values()));
        if page.is_dictionary_page() {
            if self.least_value_bytes * values > bytes {
                return Err(damaged("a dictionary is shorter than it claims"));
            }
            let decoded =
                if self.least_value_bytes == 4 && (bytes == 4 * values || bytes == 8 * values) {
                    bytes
                } else {
                    values * size_of::<ByteArray>() as u64
                };
            return self.dictionary.resize(bytes + decoded);
        }
        if matches!(page.encoding(), Encoding::DELTA_LENGTH_BYTE_ARRAY | Encoding::DELTA_BYTE_ARRAY)
        {
            // These decoders unpack all of a page's lengths at once.
            let claimed = self.delta_count(page).filter(|&count| count <= values.min(self.rows));
            let count =
                claimed.ok_or_else(|| damaged("a page holds fewer values than it claims"))?;
            return self.lengths.resize(8 * count);
        }
        Ok(())
    }

    /// The highest count that the delta-packed lengths after the levels claim.
    fn delta_count(&self, page: &Page) -> Option<u64> {
        let levels = match page {
            Page::DataPageV2 { def_levels_byte_len, .. } => *def_levels_byte_len as usize,
            _ if self.is_optional => 4 + u32::from_le_bytes(*page.buffer().first_chunk()?) as usize,
            _ => 0,
        };
        let mut bytes = page.buffer().get(levels..)?.iter().copied();
        let prefixes = match page.encoding() {
            Encoding::DELTA_BYTE_ARRAY => skip_delta_run(&mut bytes)?,
            _ => 0,
        };
        Some(prefixes.max(skip_delta_run(&mut bytes)?))
    }
}

impl Iterator for Pages {
    type Item = ParquetResult<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> ParquetResult<Option<Page>> {
        let page = self.pages.get_next_page()?;
        page.as_ref().map_or(Ok(()), |page| self.check(page)).map_err(passed_on)?;
        Ok(page)
    }

    fn peek_next_page(&mut self) -> ParquetResult<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> ParquetResult<()> {
        self.pages.skip_next_page()
    }

    /// In a column that is not nested every value is a record, so no header is read ahead.
    fn at_record_boundary(&mut self) -> ParquetResult<bool> {
        Ok(true)
    }
}

/// The file as the page reader sees it. That asks for a stream only to read a page's header.
struct Chunk {
    file: Arc<File>,
    plain_bytes: u64,
    reserve: Mutex<Reserve>,
}

impl Chunk {
    fn check_header(&self, header: impl Iterator<Item = u8>) -> Result<()> {
        let sizes = page_sizes(header)
            .filter(|&[plain, stored]| plain <= self.plain_bytes && stored <= self.len());
        let [plain, stored] = sizes.ok_or_else(|| damaged("a page's header is wrong"))?;
        // Values of the page before may still be in use.
        self.reserve.lock().resize(2 * plain + stored)
    }
}

impl Length for Chunk {
    fn len(&self) -> u64 {
        self.file.len()
    }
}

impl ChunkReader for Chunk {
    type T = BufReader<File>;

    fn get_read(&self, start: u64) -> ParquetResult<Self::T> {
        self.check_header(self.file.get_read(start)?.bytes().map_while(std::io::Result::ok))
            .map_err(passed_on)?;
        self.file.get_read(start)
    }

    fn get_bytes(&self, start: u64, length: usize) -> ParquetResult<Bytes> {
        self.file.get_bytes(start, length)
    }
}

/// A header starts with three Thrift integers: the type, the plain size and the stored size.
fn page_sizes(mut header: impl Iterator<Item = u8>) -> Option<[u64; 2]> {
    const NEXT_FIELD_IS_INTEGER: u8 = 0x15;
    let mut field = || {
        header.next().filter(|&byte| byte == NEXT_FIELD_IS_INTEGER)?;
        varint(&mut header)
            .filter(|zigzag| zigzag % 2 == 0 && zigzag >> 32 == 0)
            .map(|zigzag| zigzag / 2)
    };
    field().and(Some([field()?, field()?]))
}

/// Passes a run of delta-packed numbers, and returns how many it claims to hold.
fn skip_delta_run(bytes: &mut impl Iterator<Item = u8>) -> Option<u64> {
    let [block, parts, count, _first] = [(); 4].map(|()| varint(bytes));
    let part_values = block?.checked_div(parts?).filter(|&values| values > 0)?;
    let mut left = count?.saturating_sub(1);
    while left > 0 {
        let (_least_delta, mut bits) = (varint(bytes)?, 0u64);
        for _ in 0..parts? {
            // A part that holds no value still has a width, but no bytes.
            let width = u64::from(bytes.next()?) * u64::from(left > 0);
            bits = bits.checked_add(width.checked_mul(part_values)?)?;
            left = left.saturating_sub(part_values);
        }
        if let Some(last) = (bits / 8).checked_sub(1) {
            bytes.nth(usize::try_from(last).ok()?)?;
        }
    }
    count
}

fn varint(bytes: &mut impl Iterator<Item = u8>) -> Option<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = bytes.next()?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_delta_run_is_passed_only_if_its_bytes_hold_what_it_claims() {
        // Blocks of 128 in 4 parts; 3 values; one part of 1 bit; then a byte of the next run.
        let run = |count: u8| [0x80, 1, 4, count, 0, 0, 1, 9, 9, 9, 0, 0, 0, 0, 77].into_iter();
        let mut bytes = run(3);
        assert_eq!((skip_delta_run(&mut bytes), bytes.next()), (Some(3), Some(77)));
        assert_eq!(skip_delta_run(&mut run(127)), None);
    }
}
