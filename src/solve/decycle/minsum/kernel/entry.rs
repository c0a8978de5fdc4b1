//! A node with its degree and its cost, in eight bytes.

use bytemuck::{Pod, Zeroable};

use crate::graph::Node;

/// A node as a chunk lists it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    pub node: Node,
    degree_and_cost: u32,
}

impl Entry {
    pub const MAX_DEGREE: usize = (1 << 24) - 1;
    /// The cost that stands for a protected node.
    pub const PROTECTED: u8 = u8::MAX;

    pub fn new(node: Node, degree: usize, cost: u8) -> Self {
        Self { node, degree_and_cost: (degree as u32) << 8 | u32::from(cost) }
    }

    #[inline(always)]
    pub fn degree(self) -> usize {
        (self.degree_and_cost >> 8) as usize
    }

    /// The cost of removal, in steps.
    #[inline(always)]
    pub fn cost(self) -> u8 {
        self.degree_and_cost as u8
    }
}
