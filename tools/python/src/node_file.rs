//! The package's `NodeFile`.

use std::path::{Path, PathBuf};

use dismantle::{NodeFileOptions, Result};
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub(crate) struct NodeFile {
    path: PathBuf,
    columns: Option<String>,
    default: Option<f64>,
    skip_unknown: bool,
}

impl NodeFile {
    pub fn read<T>(&self, read: impl FnOnce(&Path, &NodeFileOptions) -> Result<T>) -> Result<T> {
        let mut options = NodeFileOptions::default();
        options.columns = self.columns.as_deref().map(str::parse).transpose()?.unwrap_or_default();
        (options.default, options.skip_unknown) = (self.default, self.skip_unknown);
        read(&self.path, &options)
    }
}
