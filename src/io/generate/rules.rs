//! Checks that the models share for their parameters.

use std::fmt::Display;

use crate::base::error::{Error, Result};
use crate::graph::MAX_NODES;

/// Fails with `rule` unless it `holds`.
pub(super) fn require(holds: bool, rule: impl Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::input(rule)) }
}

pub(super) fn require_node_count(nodes: u64) -> Result<()> {
    require((1..=MAX_NODES).contains(&nodes), format!("--nodes must be from 1 to {MAX_NODES}"))
}

pub(super) fn require_degree(flag: &str, degree: f64, nodes: u64) -> Result<()> {
    let most = nodes - 1;
    let rule = format!("{flag} must be from 0 to {most} in a graph of {nodes} nodes");
    require((0.0..=most as f64).contains(&degree), rule)
}
