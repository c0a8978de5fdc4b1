//! How much a set may cost.

use std::fmt;
use std::str::FromStr;

use super::settings::share_of;
use super::{NodeCosts, Settings};
use crate::base::error::{Error, Result};
use crate::graph::Graph;

/// Costs are kept to seven digits, so a sum of fractions may be off by this share.
const ROUNDING: f64 = 2e-7;

/// The most that a set may cost. It parses from `50` or `2%`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Budget {
    /// This total cost, which is a number of nodes or edges where each costs 1.
    Cost(f64),
    /// So many percent of the cost of all nodes or edges. Where all costs are whole, it is rounded down.
    Percent(f64),
}

impl Budget {
    /// The budget as a cost, in `graph` with the costs of `settings`.
    pub fn resolve(self, graph: &Graph, settings: &Settings) -> f64 {
        let whole = settings.whole_cost(graph);
        match self {
            Self::Cost(cost) => cost,
            Self::Percent(percent) if has_fractions(settings) || whole > 1e18 => {
                whole * percent / 100.0
            }
            Self::Percent(percent) => share_of(percent, whole as u64) as f64,
        }
    }

    /// The most that the costs of a set may add up to, as they are stored.
    pub fn limit(self, graph: &Graph, settings: &Settings) -> Result<f64> {
        let cost = self.checked()?.resolve(graph, settings);
        if matches!(self, Self::Cost(_)) && !settings.is_priced() && cost > 0.0 && cost < 1.0 {
            let noun = settings.noun();
            return Err(Error::input(format!(
                "--budget is {cost}, which is less than one {noun}; give a number of {noun}s, such as 50, or a share, such as 10%"
            )));
        }
        Ok(if has_fractions(settings) { cost * (1.0 + ROUNDING) } else { cost.floor() })
    }

    fn checked(self) -> Result<Self> {
        match self {
            Self::Cost(cost) if cost >= 0.0 && cost.is_finite() => Ok(Self::Cost(cost + 0.0)),
            Self::Percent(percent) if (0.0..=100.0).contains(&percent) => Ok(self),
            _ => Err(Error::input(
                "a budget is a number of at least 0, such as 50, or a share from 0% to 100%, such as 2%",
            )),
        }
    }
}

fn has_fractions(settings: &Settings) -> bool {
    matches!(&settings.costs, NodeCosts::Given(costs) if costs.iter().any(|cost| cost.fract() != 0.0))
        || settings.edges.iter().any(|edges| edges.costs.has_fractions())
}

impl FromStr for Budget {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| text.trim().parse().unwrap_or(f64::NAN);
        match text.trim().strip_suffix('%') {
            Some(percent) => Self::Percent(number(percent)).checked(),
            None => Self::Cost(number(text)).checked(),
        }
    }
}

impl fmt::Display for Budget {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cost(cost) => write!(out, "{cost}"),
            Self::Percent(percent) => write!(out, "{percent}%"),
        }
    }
}
