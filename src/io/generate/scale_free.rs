//! Scale-free graphs by the configuration model. The degrees are the quantiles of the power law,
//! so only the pairing of the stubs and the order of the ids are random.

use std::ops::Range;

use super::Source;
use super::permutation::Permutation;
use super::rules::{require, require_degree, require_node_count};
use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::Node;

const MAX_EXPONENT: f64 = 20.0;

/// All nodes of one degree. Nodes and stubs are numbered in the order of rising degree.
struct Class {
    degree: u64,
    first_node: u64,
    first_stub: u64,
}

pub(super) struct ScaleFree {
    classes: Vec<Class>,
    edges: u64,
    stubs: Permutation,
    ids: Permutation,
}

impl ScaleFree {
    pub fn new(nodes: u64, exponent: f64, min_degree: f64, seed: u64) -> Result<Self> {
        require_exponent(exponent)?;
        require(min_degree >= 1.0, "--min-degree must be at least 1")?;
        require_degree("--min-degree", min_degree, nodes)?;
        let (classes, stubs) = degree_classes(nodes, exponent, min_degree);
        // An odd stub out stays unpaired.
        let (edges, stubs) = (stubs / 2, Permutation::new(stubs, derive(seed, 0)));
        Ok(Self { classes, edges, stubs, ids: Permutation::new(nodes, derive(seed, 1)) })
    }

    fn end(&self, place: u64) -> Node {
        let stub = self.stubs.get(place);
        let class = &self.classes[self.classes.partition_point(|at| at.first_stub <= stub) - 1];
        self.ids.get(class.first_node + (stub - class.first_stub) / class.degree) as Node
    }
}

impl Source for ScaleFree {
    fn units(&self) -> u64 {
        self.edges
    }

    fn draw(&self, units: Range<u64>, edges: &mut Vec<[Node; 2]>) {
        edges.extend(units.map(|edge| [self.end(2 * edge), self.end(2 * edge + 1)]));
    }
}

pub(super) fn min_degree_for_mean(nodes: u64, exponent: f64, mean_degree: f64) -> Result<f64> {
    require_node_count(nodes)?;
    require_exponent(exponent)?;
    require_degree("--mean-degree", mean_degree, nodes)?;
    let mean = |min_degree| degree_classes(nodes, exponent, min_degree).1 as f64 / nodes as f64;
    let least = (mean(1.0) * 100.0).ceil() / 100.0;
    let rule = format!("--mean-degree must be at least {least} with this exponent");
    require(mean_degree >= least, rule)?;
    let (mut low, mut high) = (1.0, mean_degree);
    while high - low > 1e-7 * high {
        let middle = (low + high) / 2.0;
        *if mean(middle) < mean_degree { &mut low } else { &mut high } = middle;
    }
    Ok(((high * 1e6).round() / 1e6).min(mean_degree))
}

fn require_exponent(exponent: f64) -> Result<()> {
    let rule = format!("--exponent must be above 2, for a finite mean, and at most {MAX_EXPONENT}");
    require(exponent > 2.0 && exponent <= MAX_EXPONENT, rule)
}

/// The classes that have a node, and the number of stubs.
fn degree_classes(nodes: u64, exponent: f64, min_degree: f64) -> (Vec<Class>, u64) {
    let least = min_degree.floor();
    let total = tail(least, exponent) - min_degree.fract() * least.powf(-exponent);
    let nodes_above = |degree: u64| match degree + 1 < nodes {
        true => (nodes as f64 * tail(degree as f64 + 1.0, exponent) / total).round() as u64,
        false => 0,
    };
    let (mut classes, mut first_node, mut first_stub) = (Vec::new(), 0, 0);
    let mut degree = least as u64;
    while first_node < nodes {
        // The high degrees lie far apart, so the next one is found by bisection.
        let mut high = nodes - 1;
        while degree < high {
            let middle = (degree + high) / 2;
            if nodes_above(middle) < nodes - first_node {
                high = middle
            } else {
                degree = middle + 1
            }
        }
        classes.push(Class { degree, first_node, first_stub });
        let count = nodes - first_node - nodes_above(degree);
        (first_node, first_stub) = (first_node + count, first_stub + count * degree);
    }
    (classes, first_stub)
}

/// The sum of `d^-exponent` over the whole numbers from `start`, by Euler–Maclaurin.
fn tail(start: f64, exponent: f64) -> f64 {
    let terms = (32.0 - start).max(0.0);
    let head: f64 = (0..terms as u32).map(|term| (start + f64::from(term)).powf(-exponent)).sum();
    let rest = start + terms;
    head + rest.powf(-exponent) * (rest / (exponent - 1.0) + 0.5 + exponent / (12.0 * rest))
}
