//! A node with the size of the component that it makes on its return.

use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::problem::Problem;

/// The size lies above the node, so that entries sort by it.
pub(super) type Return = u64;

pub(super) fn entry(size: u32, node: Node) -> Return {
    u64::from(size) << 32 | u64::from(node)
}

pub(super) fn size_of_entry(entry: Return) -> u32 {
    (entry >> 32) as u32
}

pub(super) fn members(problem: &Problem, entries: &[Return]) -> Result<NodeSet> {
    let mut members = problem.no_nodes()?;
    entries.iter().for_each(|&entry| members.insert(entry as Node));
    Ok(members)
}
