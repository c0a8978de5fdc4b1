//! Where readers deliver what they find.

use crate::base::error::Result;

/// Takes edges as the file has them: duplicates, both directions and self-loops included.
///
/// An id is text. A number stands for its plain decimal spelling, so `7` and `"7"` are one node
/// and `"007"` is another. The methods can be mixed in any order.
pub(crate) trait EdgeSink: Send {
    /// The fast path, for batches of many thousand edges.
    fn numbered_edges(&mut self, edges: &[[u64; 2]]) -> Result<()>;

    fn named_edge(&mut self, from: &str, to: &str) -> Result<()>;

    /// The `count` ids from `first` are nodes, with or without edges. It allocates nothing.
    fn numbered_nodes(&mut self, first: u64, count: u64) -> Result<()>;

    /// `name` is a node, with or without edges.
    fn named_node(&mut self, name: &str) -> Result<()>;
}
