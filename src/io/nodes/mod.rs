//! Files about nodes: sets, protected nodes, costs, sizes and names.
//!
//! [`records`] turns the lines of such a file into ids and numbers, and [`files`] finds their nodes.

mod columns;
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
