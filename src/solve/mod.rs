//! The stages. Each takes a problem and a node set to a node set, and knows nothing of their order.

pub(crate) mod baseline;
pub(crate) mod budget;
pub(crate) mod cut;
pub(crate) mod decycle;
pub(crate) mod exact;
pub(crate) mod fragment;
pub(crate) mod hubs;
pub(crate) mod nets;
pub(crate) mod order;
pub(crate) mod partition;
pub(crate) mod plain;
pub(crate) mod refine;
pub(crate) mod regions;
mod tally;
