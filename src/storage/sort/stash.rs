//! The state of a sort that is under way, as a checkpoint can hold it.

use crate::base::error::{Error, Result};
use crate::storage::DataFile;

/// Whoever puts things in takes them out in the reverse order.
#[derive(Default)]
pub(crate) struct Stash {
    pub numbers: Vec<u64>,
    pub files: Vec<DataFile>,
}

impl Stash {
    pub fn number(&mut self) -> Result<u64> {
        self.numbers.pop().ok_or_else(missing)
    }

    pub fn file(&mut self) -> Result<DataFile> {
        self.files.pop().ok_or_else(missing)
    }
}

fn missing() -> Error {
    Error::internal("a checkpoint of a conversion lacks a part")
}
