//! Edges to a graph file, and back to text.
//!
//! Nodes are numbered in the order of their ids: numbers ascending, then names by their bytes.
//! Small numbers go straight to the sort and are renumbered as they leave it ([`dense`]). Any
//! other id sends the whole input through a [`dictionary`] first.

mod assemble;
mod builder;
mod conversion;
mod converted;
mod destination;
mod dictionary;
mod export;
mod names;
mod numbering;
mod resumable;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use builder::Builder;
pub use conversion::Conversion;
pub(crate) use converted::{converted_input, copy_graph, is_stdin};
pub(crate) use destination::{require_room, write_graph_file};
pub(crate) use export::export;
#[cfg(feature = "cli")]
pub(crate) use export::size_within;
pub(crate) use names::Names;
pub(crate) use resumable::{Resumable, SNAPSHOT};
pub(crate) use text::EdgeText;
