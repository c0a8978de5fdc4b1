//! The search for a removal order. It works on the reverse, the order in which nodes return.
//! docs/order.md gives the method and the reasons for it.

mod entry;
mod greedy;
mod moves;
mod pass;
mod piece;
mod ranking;
mod search;
#[cfg(test)]
mod tests;
mod tree;
mod windows;

pub(crate) use pass::OrderPass;
pub(crate) use ranking::Ranking;
pub(crate) use windows::polish;
