//! What a reader of a file about nodes is asked for.

use crate::io::input::NodeColumns;

/// What a file about nodes lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RecordKind {
    Set,
    Protect,
    Costs,
    Sizes,
}

impl RecordKind {
    pub fn has_values(self) -> bool {
        matches!(self, Self::Costs | Self::Sizes)
    }

    pub fn noun(self) -> &'static str {
        ["set", "protect", "cost", "size"][self as usize]
    }

    /// The flag that picks the columns.
    pub fn flag(self) -> &'static str {
        ["--set-column", "--protect-column", "--cost-column", "--size-column"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub kind: RecordKind,
    pub columns: &'a NodeColumns,
    /// Whether a row names an edge, by its two ends.
    pub is_of_edges: bool,
    /// Whether the graph has ids that are no numbers.
    pub has_names: bool,
}

impl Request<'_> {
    /// What a row names.
    pub fn subject(self) -> &'static str {
        if self.is_of_edges { "edge" } else { "node" }
    }
}
