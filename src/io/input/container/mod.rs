//! Unwraps folders, archives and compression, by content, down to the files inside.

mod archive;
mod compression;
mod delta;
mod disk;
mod foreign;
#[cfg(any(feature = "numpy", feature = "parquet", feature = "xlsx"))]
mod guard;
mod names;
mod reserve;
mod stream;
mod walk;
#[cfg(feature = "xlsx")]
mod workbook;

use std::fs::File;
use std::path::Path;

#[cfg(any(feature = "numpy", feature = "xlsx"))]
pub(super) use archive::zip_failure;
#[cfg(feature = "numpy")]
pub(super) use disk::spool;
#[cfg(not(all(feature = "numpy", feature = "parquet", feature = "xlsx", feature = "xml")))]
pub(super) use foreign::missing_feature;
pub(super) use foreign::sniff_text;
#[cfg(any(feature = "numpy", feature = "parquet", feature = "xlsx"))]
pub(super) use guard::guarded;
pub(super) use reserve::Reserve;
pub(super) use stream::{Stream, damaged, read_failure, truncated};
pub(super) use walk::for_each_file;

use crate::base::error::{Error, ErrorKind, Result};

/// An archive can be made to contain itself.
const MAX_LAYERS: usize = 6;

/// Where a file was found.
#[derive(Clone, Debug, Default)]
pub(super) struct Origin {
    /// The path, as messages give it.
    path: String,
    pub member: Option<String>,
    /// The compression and archive layers around the file, outermost first.
    pub layers: Vec<&'static str>,
    /// Which of the inputs it came from, if that is a folder or an archive.
    pub bundle: Option<usize>,
}

impl Origin {
    /// The name in lower case, without folders and without the suffix of a compressor.
    pub fn plain_name(&self) -> String {
        names::plain_name(self.member.as_ref().unwrap_or(&self.path))
    }

    pub fn extension(&self) -> String {
        names::extension(self.member.as_ref().unwrap_or(&self.path))
    }

    /// Puts the file's name before a complaint about its content.
    pub fn blame(&self, error: Error) -> Error {
        if error.kind() != ErrorKind::Input
            || error.to_string().starts_with(&format!("{}:", self.path))
        {
            return error;
        }
        Error::input(format!("{self}: {error}"))
    }

    fn within(&self, layer: &'static str) -> Result<Self> {
        if self.layers.len() == MAX_LAYERS {
            return Err(Error::input("archives nest too deeply; unpack the file first"));
        }
        Ok(Self { layers: [&self.layers[..], &[layer]].concat(), ..self.clone() })
    }
}

impl std::fmt::Display for Origin {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.path)?;
        self.member.as_ref().map_or(Ok(()), |member| write!(formatter, ": {member}"))
    }
}

#[cfg_attr(not(all(feature = "numpy", feature = "parquet", feature = "xlsx")), allow(dead_code))]
pub(super) enum Content<'a> {
    Text(Stream<'a>),
    /// A sheet as CSV. `rivals` are other sheets that may be the one that is wanted.
    Sheet {
        text: Stream<'a>,
        name: String,
        rivals: Vec<String>,
    },
    Parquet(File),
    Array(File),
    Arrays(File),
    GraphTool(Stream<'a>),
    WebGraph {
        bits: Stream<'a>,
        properties: &'a Path,
    },
}

pub(super) trait Visitor {
    fn file(&mut self, origin: &Origin, content: Content) -> Result<()>;

    /// A file of a bundle was left out because of its name.
    fn skipped(&mut self, _origin: &Origin) {}

    /// The name of the sheet to take from a workbook.
    #[cfg(feature = "xlsx")]
    fn sheet(&self) -> Option<&str> {
        None
    }

    /// Whether a file of a bundle is wanted although its name suggests data about nodes.
    fn wants_node_data(&self) -> bool {
        false
    }
}
