//! Files about nodes: sets, protected nodes, costs, sizes and names. A file about edges names two nodes in each row.
//!
//! [`records`] turns the lines of such a file into ids and numbers, and [`files`] finds their nodes.

mod columns;
mod edge_files;
mod edge_layout;
mod files;
mod layout;
mod names;
mod numbers;
mod records;
mod request;
#[cfg(test)]
mod tests;

pub(crate) use files::NodeFile;
pub use files::NodeFileOptions;
pub(super) use names::read_names;
pub(crate) use request::RecordKind;
