//! From a forest to small components, and back to as few removed nodes as they allow.

mod centroids;
mod forest;
mod needless;
mod order;
mod reinsert;
mod trees;

pub(crate) use centroids::break_trees_greedily;
pub(crate) use forest::solve_forest;
pub(crate) use needless::drop_needless;
pub(crate) use order::{removal_order, removal_order_from_hubs};
pub(crate) use reinsert::{Reinsertion, reinsert};
pub(crate) use trees::{break_trees, isolate_protected};
