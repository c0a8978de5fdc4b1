//! The degree distribution of an ensemble of random graphs.

use std::collections::BTreeMap;

use crate::base::error::{Error, Result};
use crate::graph::Graph;
use crate::storage::Context;

/// Beyond it nearly every node must go, and the equations lose their precision.
const MAX_MEAN_DEGREE: f64 = 1000.0;

/// The share of the nodes that has each degree.
#[derive(Clone, Debug, PartialEq)]
pub struct DegreeDistribution {
    /// Each degree that occurs, and the share of the nodes with at most that degree.
    cumulative: Vec<(usize, f64)>,
}

impl DegreeDistribution {
    /// The degrees of a large Erdős–Rényi graph.
    pub fn poisson(mean: f64) -> Result<Self> {
        check_mean(mean)?;
        let last = (mean + 10.0 * mean.sqrt() + 20.0) as usize;
        let weights = (0..=last).scan(-mean, |log, degree| {
            *log += if degree > 0 { (mean / degree as f64).ln() } else { 0.0 };
            Some((degree, log.exp()))
        });
        Ok(Self::from_weights(weights))
    }

    /// Every node has `degree` neighbours.
    pub fn regular(degree: usize) -> Result<Self> {
        check_mean(degree as f64)?;
        Ok(Self::from_weights([(degree, 1.0)]))
    }

    /// The mean degree.
    pub fn mean(&self) -> f64 {
        self.shares().fold(0.0, |mean, (degree, share)| mean + degree as f64 * share)
    }

    pub(crate) fn of_graph(cx: &Context, graph: &Graph) -> Result<Self> {
        // M edges allow at most 2√M different degrees, so the counts stay off the ledger.
        let mut counts = BTreeMap::new();
        graph.scan(cx, |rows| {
            rows.nodes().for_each(|node| *counts.entry(rows.degree(node)).or_insert(0.0) += 1.0);
            Ok(())
        })?;
        let degrees = Self::from_weights(counts);
        check_mean(degrees.mean())?;
        Ok(degrees)
    }

    /// The share of the nodes that lie in the 2-core, and their degrees within it. `None` below
    /// the percolation threshold.
    pub(super) fn core(&self) -> Option<(f64, Self)> {
        /// A hub is removed whatever its exact degree, so it needs no spread.
        const HUB: usize = 2000;
        let reach = self.onward().survival()?;
        let mut weights = BTreeMap::new();
        for (degree, share) in self.shares() {
            let mut add = |kept: usize, chance: f64| {
                *weights.entry(kept).or_insert(0.0) += share * chance;
            };
            if degree >= HUB && degree as f64 * reach >= 100.0 || reach == 1.0 {
                add((degree as f64 * reach).round() as usize, 1.0);
                continue;
            }
            let mut log = degree as f64 * (-reach).ln_1p();
            for kept in 1..=degree.min(HUB) {
                log += ((degree + 1 - kept) as f64 / kept as f64 * reach / (1.0 - reach)).ln();
                add(kept, log.exp());
            }
        }
        let in_core = weights.split_off(&2);
        Some((in_core.values().sum(), Self::from_weights(in_core)))
    }

    /// The chance that a branching process with these numbers of children goes on for ever.
    fn survival(&self) -> Option<f64> {
        let through_children = |chance: f64| {
            let any = |children: usize| -(children as f64 * (-chance).ln_1p()).exp_m1();
            self.shares().map(|(children, share)| share * any(children)).sum::<f64>()
        };
        if self.mean() <= 1.0 {
            return None;
        }
        if self.cumulative[0].0 > 0 {
            return Some(1.0);
        }
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..40 {
            let middle = (low + high) / 2.0;
            if through_children(middle) > middle { low = middle } else { high = middle }
        }
        (low > 0.0).then_some(low)
    }

    /// The number of other neighbours of the node at the end of a random edge: the paper's `q̃`.
    pub(super) fn onward(&self) -> Self {
        let ends = self.shares().filter(|&(degree, _)| degree > 0);
        Self::from_weights(ends.map(|(degree, share)| (degree - 1, degree as f64 * share)))
    }

    /// The degree that all nodes share, if they do.
    pub(super) fn only_degree(&self) -> Option<usize> {
        (self.cumulative.len() == 1).then(|| self.cumulative[0].0)
    }

    /// The degree that a share `below` of the nodes does not exceed.
    pub(super) fn quantile(&self, below: f64) -> usize {
        let place = self.cumulative.partition_point(|&(_, share)| share <= below);
        self.cumulative[place.min(self.cumulative.len() - 1)].0
    }

    fn shares(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.cumulative.iter().scan(0.0, |before, &(degree, upto)| {
            Some((degree, upto - std::mem::replace(before, upto)))
        })
    }

    fn from_weights(weights: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut total = 0.0;
        let running =
            weights.into_iter().filter(|&(_, weight)| weight > 0.0).map(|(degree, weight)| {
                total += weight;
                (degree, total)
            });
        let mut cumulative: Vec<_> = running.collect();
        cumulative.iter_mut().for_each(|(_, share)| *share /= total);
        Self { cumulative }
    }
}

fn check_mean(mean: f64) -> Result<()> {
    if (0.0..=MAX_MEAN_DEGREE).contains(&mean) {
        return Ok(());
    }
    Err(Error::input(format!(
        "cannot predict for a mean degree of {mean}; it must be from 0 to {MAX_MEAN_DEGREE}"
    )))
}
