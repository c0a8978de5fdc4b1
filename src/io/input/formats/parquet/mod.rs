//! Parquet tables with one edge in each row. Only the two columns are read, a page at a time.

mod column;
mod guard;

use std::fs::File;
use std::sync::Arc;

use column::{Column, Value, can_hold_ids};
use guard::{Pages, guarded};
use parquet::basic::Compression;
use parquet::column::reader::get_column_reader;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData};
use parquet::file::reader::{ChunkReader, Length};

use super::require_count;
use crate::base::error::{Error, ErrorKind, Result};
use crate::io::input::container::{Reserve, damaged, truncated};
use crate::io::input::output::Output;
use crate::io::input::table::{choose_ends, describe_columns};
use crate::io::input::text::Row;
use crate::storage::Memory;

const BATCH_ROWS: u64 = 1024;
const SAMPLE_ROWS: usize = 4096;
const SAMPLE_COLUMNS: usize = 12;
/// The footer's length and the closing magic.
const TAIL_BYTES: u64 = 8;
/// How much larger the footer is in memory than on disk.
const FOOTER_GROWTH: u64 = 10;
/// The share of [`READER_BYTES`](crate::io::input::READER_BYTES) for the footer.
const PREPAID_BYTES: u64 = 2 << 20;

pub(super) fn read(file: File, out: &mut Output) -> Result<()> {
    let mut footer = Reserve::new(&out.cx.memory, PREPAID_BYTES);
    footer.resize(FOOTER_GROWTH * footer_bytes(&file)?)?;
    let metadata = guarded(|| ParquetMetaDataReader::new().parse_and_finish(&file))?;
    let file = Arc::new(file);
    let columns = choose_columns(&file, &metadata, out)?;
    for group in metadata.row_groups() {
        read_group(&file, group, columns, out)?;
    }
    require_count(metadata.file_metadata().num_rows() as u64, out.tally.rows(), "rows")
}

fn footer_bytes(file: &File) -> Result<u64> {
    let start = file.len().checked_sub(TAIL_BYTES).ok_or_else(truncated)?;
    let tail = guarded(|| file.get_bytes(start, TAIL_BYTES as usize))?;
    match tail.split_first_chunk() {
        Some((length, b"PAR1")) => {
            let length = u32::from_le_bytes(*length).into();
            if length <= start {
                Ok(length)
            } else {
                Err(damaged("the footer is longer than the file"))
            }
        }
        _ => Err(truncated()),
    }
}

fn choose_columns(
    file: &Arc<File>,
    metadata: &ParquetMetaData,
    out: &mut Output,
) -> Result<[usize; 2]> {
    let schema = metadata.file_metadata().schema_descr();
    let names: Vec<String> = schema.columns().iter().map(|column| column.path().string()).collect();
    let columns = match &out.options.columns {
        Some(columns) => columns.resolve(&names)?,
        None => {
            let group = metadata.row_groups().iter().find(|group| group.num_rows() > 0);
            let rows = group.map(|group| sample(file, group, &out.cx.memory));
            choose_ends(&names, &rows.unwrap_or_default(), out)?
        }
    };
    let described = describe_columns(columns, &names);
    if !columns
        .iter()
        .all(|&column| schema.columns().get(column).is_some_and(|column| can_hold_ids(column)))
    {
        return Err(Error::input(format!(
            "columns {described} do not both hold whole numbers or text; choose two of {:?} with --columns",
            &names[..names.len().min(20)]
        )));
    }
    out.file.columns = Some(described);
    Ok(columns)
}

/// The first rows as text. A value that is no id reads as a fraction.
fn sample(file: &Arc<File>, group: &RowGroupMetaData, memory: &Memory) -> Vec<Row> {
    let mut rows = vec![Row::default(); (group.num_rows() as usize).min(SAMPLE_ROWS)];
    for (index, chunk) in group.columns().iter().enumerate().take(SAMPLE_COLUMNS) {
        let read = || {
            let mut column = open(file, group, index, memory).ok()?;
            guarded(|| column.read(rows.len())).ok().map(|()| column.values)
        };
        // A column that cannot be read matters only if it is chosen.
        let values = can_hold_ids(chunk.column_descr()).then(read).flatten().unwrap_or_default();
        for (at, row) in rows.iter_mut().enumerate() {
            let id = values.get(at).and_then(Value::id);
            row.fields
                .push(id.map_or_else(|| "0.5".to_owned(), |id| id.chars().take(64).collect()));
        }
    }
    rows
}

fn open(
    file: &Arc<File>,
    group: &RowGroupMetaData,
    column: usize,
    memory: &Memory,
) -> Result<Column> {
    let chunk = group.columns().get(column).ok_or_else(|| damaged("a column is missing"))?;
    if matches!(chunk.compression(), Compression::BROTLI(_) | Compression::LZO) {
        return Err(Error::input(
            "Brotli and LZO pages are not read; write the table with snappy, zstd, gzip or lz4",
        ));
    }
    guarded(|| {
        let pages = Box::new(Pages::new(memory, file, chunk, group.num_rows() as u64)?);
        Ok(Column::new(get_column_reader(chunk.column_descr_ptr(), pages), chunk.column_descr()))
    })
}

fn read_group(
    file: &Arc<File>,
    group: &RowGroupMetaData,
    columns: [usize; 2],
    out: &mut Output,
) -> Result<()> {
    let mut left = group.num_rows() as u64;
    let [from, to] = columns.map(|column| open(file, group, column, &out.cx.memory));
    let (mut from, mut to) = (from?, to?);
    while left > 0 {
        out.cx.check_interrupt()?;
        let rows = left.min(BATCH_ROWS) as usize;
        guarded(|| from.read(rows).and_then(|()| to.read(rows)))?;
        if from.values.len() != rows || to.values.len() != rows {
            return Err(damaged("a column has fewer rows than declared"));
        }
        from.values.iter().zip(&to.values).try_for_each(|(from, to)| deliver(from, to, out))?;
        left -= rows as u64;
    }
    Ok(())
}

fn deliver(from: &Value, to: &Value, out: &mut Output) -> Result<()> {
    if let (Value::Number(from), Value::Number(to), None) = (from, to, &out.options.missing) {
        return out.edge(*from, *to);
    }
    let (row, fault) =
        (out.tally.rows() + 1, "an id is a fraction or is not UTF-8; choose other --columns");
    let outcome = from.id().zip(to.id()).ok_or_else(|| Error::input(fault));
    outcome.and_then(|(from, to)| out.raw_row([&from, &to])).map_err(|error| match error.kind() {
        ErrorKind::Input => Error::input(format!("row {row}: {error}")),
        _ => error,
    })
}
