//! The graph on disk, and the per-node structures that stages keep beside it.

mod check;
mod components;
mod compressed;
mod contacts;
mod degrees;
mod edge_rows;
mod edges;
mod file;
mod header;
pub(crate) mod labels;
mod links;
mod node_set;
mod ordered_rows;
mod ranks;
mod read_ahead;
mod removed;
mod rewind;
mod rows;
mod scan;
mod size_tally;
mod sized_components;
mod writer;

#[cfg(all(unix, feature = "cli"))]
pub(crate) use check::CHANGED;
pub(crate) use components::{Components, UnionFind};
pub(crate) use compressed::Compression;
pub(crate) use contacts::{Contacts, Giant, Remains, offer_returns, screen_returns};
pub(crate) use edge_rows::{EdgeFaults, EdgeRows};
pub(crate) use edges::PricedEdge;
pub use edges::{Edge, EdgeCosts, EdgeList};
pub use file::Graph;
pub(crate) use header::{LabelKind, MAGIC, Section, damaged};
pub(crate) use links::{Link, peel_leaves, peel_side_by_side};
pub(crate) use node_set::{NodeSet, set_bits};
pub(crate) use ordered_rows::for_each_row_in_order;
pub(crate) use ranks::Ranks;
pub use removed::{RemovalList, Removed};
pub(crate) use rewind::{Rewind, meet_components};
pub(crate) use rows::{BATCH_ROWS, LOOKAHEAD_ROWS, Pinned, Rows};
pub(crate) use size_tally::SizeTally;
pub(crate) use sized_components::SizedComponents;
pub(crate) use writer::GraphWriter;

/// A node's index in a [`Graph`], from 0. Its id in the user's file is its label.
pub type Node = u32;

/// The most nodes that a graph can have. The spare bit marks roots in a union-find.
pub(crate) const MAX_NODES: u64 = (1 << 31) - 1;
