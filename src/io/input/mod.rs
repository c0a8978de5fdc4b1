//! Bytes to edges: compression, archives, encodings and one file for each format.
//!
//! [`container`] unwraps files down to plain streams, [`text`] turns those into lines and fields,
//! [`table`] finds the layout of delimited text, and each of the [`formats`] hands what it reads
//! to [`output`]. Errors gain the file's name on the way out, in one place.

pub(super) mod container;
mod formats;
mod options;
mod output;
mod sink;
mod summary;
pub(super) mod table;
#[cfg(test)]
mod tests;
pub(super) mod text;

use std::path::PathBuf;

pub(crate) use container::crawl_vertices;
pub use options::{Columns, Delimiter, Format, NodeColumns, ReadOptions};
pub(crate) use sink::EdgeSink;
pub use summary::InputSummary;

use crate::base::error::{Error, Result};
use crate::storage::Context;

/// What the readers' own buffers take, whatever the thread count. The caller leases it.
pub(crate) const READER_BYTES: u64 = 12 << 20;

/// Reads `inputs` as one graph. `-` is standard input, and a folder stands for its files.
pub(crate) fn read_edges(
    cx: &Context,
    inputs: &[PathBuf],
    options: &ReadOptions,
    sink: &mut dyn EdgeSink,
) -> Result<InputSummary> {
    if inputs.is_empty() {
        return Err(Error::input("no input file was given"));
    }
    let mut reader = formats::GraphReader::new(output::Output::new(cx, options, sink));
    container::for_each_file(cx, inputs, Some("read"), &mut reader)?;
    reader.finish()
}
