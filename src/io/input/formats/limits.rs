//! What a nested format may ask of its parser.

use crate::base::error::{Error, Result};

/// The longest tag, text, string or record.
pub(super) const MAX_ITEM_BYTES: usize = 4 << 20;
pub(super) const MAX_DEPTH: usize = 100;

pub(super) fn check(item_bytes: usize, depth: usize) -> Result<()> {
    let fault = if item_bytes > MAX_ITEM_BYTES {
        format!("one item is longer than the limit of {} MiB", MAX_ITEM_BYTES >> 20)
    } else if depth > MAX_DEPTH {
        format!("items nest deeper than the limit of {MAX_DEPTH}")
    } else {
        return Ok(());
    };
    Err(Error::input(format!(
        "{fault}; save the graph without its attributes, or as a list of edges"
    )))
}
