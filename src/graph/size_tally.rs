//! How many components there are of each size.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::Graph;

#[derive(Default)]
pub(crate) struct SizeTally(BTreeMap<u64, u32>);

impl SizeTally {
    /// What its owner must lease. N nodes that each count 1 allow at most √(2N) different sizes,
    /// which stay off the ledger.
    pub fn bytes_needed(graph: &Graph, has_sizes: bool) -> u64 {
        if has_sizes { 32 * graph.nodes() as u64 } else { 0 }
    }

    pub fn add(&mut self, size: u64) {
        *self.0.entry(size).or_default() += 1;
    }

    pub fn remove(&mut self, size: u64) {
        if let Entry::Occupied(mut count) = self.0.entry(size) {
            *count.get_mut() -= 1;
            if *count.get() == 0 {
                count.remove();
            }
        }
    }

    /// The largest and second-largest sizes, which may be equal; 0 where there is none.
    pub fn top_two(&self) -> [u64; 2] {
        let mut descending = self.0.iter().rev();
        match descending.next() {
            None => [0, 0],
            Some((&largest, 1)) => [largest, descending.next().map_or(0, |(&size, _)| size)],
            Some((&largest, _)) => [largest, largest],
        }
    }
}
