//! The search for a removal order. It works on the reverse, the order in which nodes return.
//! docs/order.md gives the method and the reasons for it.

mod greedy;
mod moves;
mod pass;
mod ranking;
mod search;
#[cfg(test)]
mod tests;
mod tree;
mod windows;

pub(crate) use pass::Pass;
pub(crate) use ranking::Ranking;
pub(crate) use windows::polish;

use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::solve::piece::Input;

/// The size of the component that a node makes on its return, above the node.
type Entry = u64;

fn entry(size: u32, node: Node) -> Entry {
    u64::from(size) << 32 | u64::from(node)
}

fn size_of_entry(entry: Entry) -> u32 {
    (entry >> 32) as u32
}

fn members(input: Input, entries: &[Entry]) -> Result<NodeSet> {
    let mut members = NodeSet::new(input.cx, input.graph.nodes())?;
    entries.iter().for_each(|&entry| members.insert(entry as Node));
    Ok(members)
}
