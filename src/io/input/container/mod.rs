//! Unwraps folders, archives and compression, by content, down to the files inside.

mod archive;
mod compression;
mod crawl;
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
pub(in crate::io) use archive::zip_failure;
#[cfg(feature = "numpy")]
pub(in crate::io) use disk::spool;
#[cfg(not(all(feature = "numpy", feature = "parquet", feature = "xlsx", feature = "xml")))]
pub(in crate::io) use foreign::missing_feature;
pub(in crate::io) use foreign::sniff_text;
#[cfg(any(feature = "numpy", feature = "parquet", feature = "xlsx"))]
pub(in crate::io) use guard::guarded;
pub(in crate::io) use names::NODE_COUNT;
pub(in crate::io) use reserve::Reserve;
pub(in crate::io) use stream::{Stream, damaged, read_failure, truncated};
pub(crate) use walk::crawl_vertices;
pub(in crate::io) use walk::for_each_file;

use crate::base::error::{Error, ErrorKind, Result};

/// An archive can be made to contain itself.
const MAX_LAYERS: usize = 6;

/// Where a file was found.
#[derive(Clone, Debug, Default)]
pub(in crate::io) struct Origin {
    /// The path, as messages give it.
    path: String,
    pub member: Option<String>,
    /// The compression and archive layers around the file, outermost first.
    pub layers: Vec<&'static str>,
    /// Which of the inputs it came from, if that is a folder or an archive.
    pub bundle: Option<usize>,
    /// The length of the part of `path` that the user gave.
    given: usize,
}

impl Origin {
    /// The name in lower case, without folders and without the suffix of a compressor.
    pub fn plain_name(&self) -> String {
        names::plain_name(self.member.as_ref().unwrap_or(&self.path))
    }

    pub fn extension(&self) -> String {
        names::extension(self.member.as_ref().unwrap_or(&self.path))
    }

    /// The columns that a table's part has in the names of its folders, as in `year=2024/`.
    pub fn partition_keys(&self) -> Vec<String> {
        let path = self.member.as_deref().or(self.path.get(self.given..)).unwrap_or_default();
        let is_part = self.extension() == "parquet" || self.plain_name().starts_with("part");
        let folders = path.rsplit(['/', '\\']).skip(1).filter(|_| is_part);
        folders.filter_map(|folder| Some(folder.split_once('=')?.0.to_owned())).collect()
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
pub(in crate::io) enum Content<'a> {
    Text(Stream<'a>),
    /// A sheet as CSV.
    Sheet {
        text: Stream<'a>,
        name: String,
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

impl<'a> Content<'a> {
    pub fn into_text(self) -> Result<Stream<'a>> {
        match self {
            Self::Text(text) | Self::Sheet { text, .. } => Ok(text),
            _ => Err(Error::input("this is not text; write one node on each line")),
        }
    }
}

pub(in crate::io) trait Visitor {
    fn file(&mut self, origin: &Origin, content: Content) -> Result<()>;

    /// A file of a bundle was left out because of its name.
    fn skipped(&mut self, _origin: &Origin) {}

    /// The name of the sheet to take from a workbook, and the words that such a sheet may go by.
    #[cfg(feature = "xlsx")]
    fn sheet(&self) -> (Option<&str>, &'static str);

    /// Whether a file of a bundle is wanted although its name suggests data about nodes.
    fn wants_node_data(&self) -> bool {
        false
    }
}
