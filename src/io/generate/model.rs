//! The models and their parameters.

use std::fmt::{self, Display};

use super::Source;
use super::erdos_renyi::ErdosRenyi;
use super::regular::Regular;
use super::rmat::Rmat;
use super::rules::require_node_count;
use super::scale_free::ScaleFree;
use super::small_world::SmallWorld;
use crate::base::error::Result;
use crate::storage::Context;

/// A family of random graphs. Its ids count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Model {
    /// Erdős–Rényi: `nodes × mean_degree / 2` distinct edges, each pair as likely as any other.
    ErdosRenyi {
        /// The number of nodes.
        nodes: u64,
        /// The mean number of neighbours.
        mean_degree: f64,
    },
    /// A simple graph in which all nodes have the same degree.
    Regular {
        /// The number of nodes.
        nodes: u64,
        /// The number of neighbours of each node.
        degree: u64,
    },
    /// R-MAT with the parameters of Graph500 and permuted ids. Its nodes are the ids that occur.
    Rmat {
        /// The ids are below `2^scale`.
        scale: u32,
        /// There are `edge_factor × 2^scale` edges, duplicates and self-loops included.
        edge_factor: u64,
    },
    /// Watts–Strogatz: a ring lattice with some edges rewired.
    SmallWorld {
        /// The number of nodes.
        nodes: u64,
        /// The even number of neighbours of each node on the ring.
        degree: u64,
        /// The probability that an edge gets a random far end.
        rewire: f64,
    },
    /// The configuration model with `P(d) ∝ d^-exponent` from a least degree. Duplicates and
    /// self-loops are dropped.
    ScaleFree {
        /// The number of nodes.
        nodes: u64,
        /// The exponent, above 2.
        exponent: f64,
        /// The least degree. A fraction thins that degree out: 1.25 keeps 75% of the weight of
        /// degree 1. [`Model::scale_free_with_mean`] finds it for a mean degree.
        min_degree: f64,
    },
}

impl Model {
    /// The scale-free model whose degrees, as drawn, have the mean `mean_degree`.
    pub fn scale_free_with_mean(nodes: u64, exponent: f64, mean_degree: f64) -> Result<Self> {
        let min_degree = super::scale_free::min_degree_for_mean(nodes, exponent, mean_degree)?;
        Ok(Self::ScaleFree { nodes, exponent, min_degree })
    }

    /// The number of nodes, where the model fixes it.
    pub fn nodes(&self) -> Option<u64> {
        match *self {
            Self::ErdosRenyi { nodes, .. }
            | Self::Regular { nodes, .. }
            | Self::SmallWorld { nodes, .. }
            | Self::ScaleFree { nodes, .. } => Some(nodes),
            Self::Rmat { .. } => None,
        }
    }

    pub(super) fn source(&self, cx: &Context, seed: u64) -> Result<Box<dyn Source>> {
        self.nodes().map_or(Ok(()), require_node_count)?;
        Ok(match *self {
            Self::ErdosRenyi { nodes, mean_degree } => {
                Box::new(ErdosRenyi::new(nodes, mean_degree, seed)?)
            }
            Self::Regular { nodes, degree } => Box::new(Regular::new(cx, nodes, degree, seed)?),
            Self::Rmat { scale, edge_factor } => Box::new(Rmat::new(scale, edge_factor, seed)?),
            Self::SmallWorld { nodes, degree, rewire } => {
                Box::new(SmallWorld::new(nodes, degree, rewire, seed)?)
            }
            Self::ScaleFree { nodes, exponent, min_degree } => {
                Box::new(ScaleFree::new(nodes, exponent, min_degree, seed)?)
            }
        })
    }
}

impl Display for Model {
    /// As the arguments of `dismantle generate`.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ErdosRenyi { nodes, mean_degree } => {
                write!(out, "er --nodes {nodes} --mean-degree {mean_degree}")
            }
            Self::Regular { nodes, degree } => {
                write!(out, "regular --nodes {nodes} --degree {degree}")
            }
            Self::Rmat { scale, edge_factor } => {
                write!(out, "rmat --scale {scale} --edge-factor {edge_factor}")
            }
            Self::SmallWorld { nodes, degree, rewire } => {
                write!(out, "small-world --nodes {nodes} --mean-degree {degree} --rewire {rewire}")
            }
            Self::ScaleFree { nodes, exponent, min_degree: least } => {
                write!(out, "scale-free --nodes {nodes} --exponent {exponent} --min-degree {least}")
            }
        }
    }
}
