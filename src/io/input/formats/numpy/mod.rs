//! NumPy arrays: a table of edges, an edge index of two rows, or a dense matrix.

mod archive;
mod array;

use std::fs::File;

pub(super) use archive::read_archive;
use array::{Array, Value};

use crate::base::error::{Error, Result};
use crate::io::input::output::{Output, check_node_limit};
use crate::io::input::table::{choose_ends, describe_columns};
use crate::io::input::text::Row;

/// A table of edges with more columns than this is taken only on the word of `--columns`.
const MAX_TABLE_COLUMNS: u64 = 8;
const SAMPLE_ROWS: u64 = 8192;

pub(super) fn read(file: File, out: &mut Output) -> Result<()> {
    read_array(&Array::open(file)?, out)
}

fn read_array(array: &Array, out: &mut Output) -> Result<()> {
    let options = out.options;
    let &[rows, columns] = &array.shape[..] else {
        return Err(Error::input(format!(
            "the array has the shape {:?}; save edges as (M, 2) or (2, M), or a matrix as (N, N)",
            array.shape
        )));
    };
    let strides = if array.is_fortran { [1, rows] } else { [columns, 1] };
    let column = |column: usize, count| array.values(column as u64 * strides[1], strides[0], count);
    let row = |row: u64| array.values(row * strides[0], strides[1], columns);
    let is_bit = |value: Result<Value>| matches!(value, Ok(Value::Whole(0 | 1)));
    let is_matrix = (rows == columns && rows > 3)
        || array.is_boolean()
        || (rows.min(columns) > 2 && array.all().all(is_bit))
        || ([rows, columns] == [3, 3]
            && array.values(0, 4, 3).all(|it| it.and_then(|it| it.is_zero()).unwrap_or(false)))
        || (options.has_two_sides() && rows > 2 && columns > MAX_TABLE_COLUMNS.min(rows));
    let ends = match &options.columns {
        Some(ends) => ends.resolve(&[])?,
        None if is_matrix => return read_matrix(array, [rows, columns], out),
        None if rows == 2 && columns > 2 => {
            out.file.columns = Some("of an edge index".to_owned());
            return read_ends(row(0), row(1), out);
        }
        None if (2..=MAX_TABLE_COLUMNS).contains(&columns) && (rows >= columns || rows < 3) => {
            let mut sample = vec![Row::default(); rows.min(SAMPLE_ROWS) as usize];
            for at in 0..columns as usize {
                for (value, row) in column(at, rows.min(SAMPLE_ROWS)).zip(&mut sample) {
                    row.fields.push(value?.into_text());
                }
            }
            choose_ends(&[], &sample, out)?
        }
        None => {
            return Err(Error::input(format!(
                "an array of {rows} by {columns} may be a table of edges (--columns 1,2), a matrix between two kinds of node (--format bipartite) or an edge index with more rows (save array[:2]); say which"
            )));
        }
    };
    if ends.iter().any(|&end| end as u64 >= columns) {
        return Err(Error::input(format!(
            "the array has {columns} columns; choose two of them with --columns"
        )));
    }
    out.file.columns = Some(describe_columns(ends, &[]));
    read_ends(column(ends[0], rows), column(ends[1], rows), out)
}

fn read_ends(
    from: impl Iterator<Item = Result<Value>>,
    to: impl Iterator<Item = Result<Value>>,
    out: &mut Output,
) -> Result<()> {
    from.zip(to).try_for_each(|(from, to)| match (from?, to?) {
        (Value::Whole(from), Value::Whole(to)) if out.options.missing.is_none() => out.edge(from, to),
        (Value::Other(number), _) | (_, Value::Other(number)) => Err(Error::input(format!(
            "edge {}: the id {number} is no exact whole number; save the ids as integers, or choose other --columns",
            out.tally.edges + 1
        ))),
        (from, to) => out.raw_row([&from.into_text(), &to.into_text()]),
    })
}

fn read_matrix(array: &Array, shape: [u64; 2], out: &mut Output) -> Result<()> {
    with_shape(shape, out, |out| {
        (0..).zip(array.all()).try_for_each(|(index, value)| {
            match (value?.is_zero()?, array.is_fortran) {
                (true, _) => Ok(()),
                (false, true) => out.edge(index % shape[0], index / shape[0]),
                (false, false) => out.edge(index / shape[1], index % shape[1]),
            }
        })
    })
}

/// Declares the nodes of a matrix whose edges `read` delivers.
fn with_shape(
    [rows, columns]: [u64; 2],
    out: &mut Output,
    read: impl FnOnce(&mut Output) -> Result<()>,
) -> Result<()> {
    out.file.bipartite |= rows != columns;
    check_node_limit(if out.file.bipartite { rows.saturating_add(columns) } else { rows })?;
    out.file.header = Some(format!("of a matrix ({rows} by {columns})"));
    out.watch_symmetry();
    read(out)?;
    if out.file.bipartite {
        out.declare_sides(0, [rows, columns])
    } else {
        out.declare_nodes(0, rows)
    }
}
