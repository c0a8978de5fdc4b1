//! External sorting: in memory while it fits, then through compressed runs in scratch space.

mod arcs;
mod blocks;
mod buckets;
mod keys;
mod merge;
mod ordered;
mod pairs;
mod radix;
mod spool;
mod stash;
#[cfg(test)]
mod tests;
mod tiers;

pub(crate) use arcs::{ArcSorter, arc, ends};
pub(crate) use keys::KeySorter;
pub(crate) use ordered::in_order;
pub(crate) use pairs::{Pair, sort_pairs};
pub(crate) use spool::{ClosedSpool, Spool, SpoolReader};
pub(crate) use stash::Stash;
