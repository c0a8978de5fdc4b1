//! How much search a budget gets, and where it goes.
//!
//! Work is counted in *units*: the work of one chain of a default run on the same graph.

use super::pieces::pass_work;
use super::refining::{PILOT_PASSES, RUN_PASSES, default_work, passes_left};
use super::{Effort, Search};
use crate::graph::Graph;
use crate::problem::Objective;

/// The place of the first probe, which is a bound of 3% of the giant. The slope to expect there lies
/// between that of a random graph, near 0, and that of a road map, which is a half.
pub(crate) const FIRST_GUESS: f64 = -3.5;
pub(crate) const FIRST_SLOPE: f64 = 0.3;

/// Between two probes that lie closer than this, noise would decide the slope.
pub(crate) const LEAST_BASE: f64 = 0.3;

/// Annealing cannot make up more distance than this, so one more probe follows the planned ones.
pub(crate) const FAR: f64 = 0.3;

/// A set just above the budget is annealed under its bound times each of these, until it is within.
/// Putting nodes back by force would merge full components instead.
pub(crate) const LOOSENINGS: [f64; 4] = [1.03, 1.08, 1.17, 1.35];
pub(crate) const LOOSENING_HEATS: [f32; 2] = [0.0, 0.3];

/// The work of a chain there.
pub(crate) fn loosening_work(graph: &Graph) -> u64 {
    default_work(graph) / 16
}

/// The share of a time limit that a loose bound spends on annealing under the bound.
pub(crate) const BOUND_TIME: f64 = 0.3;

/// The most work that a small graph gets beyond its due, which takes about a second.
const SMALL_GRAPH_WORK: f64 = 2e8;

/// How good a set a probe looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Probe {
    /// That of the pilot round.
    Pilot,
    /// That of a run.
    Full,
}

impl Probe {
    /// The least and the most distance to the next probe. The first two must show the slope. A flat
    /// stretch can end in a steep one, so the dear probes do not go far on its word.
    pub fn steps(self, is_first: bool) -> (f64, f64) {
        match self {
            Self::Pilot => (if is_first { 0.7 } else { 0.0 }, 3.0),
            Self::Full => (0.0, 2.0),
        }
    }
}

/// With the annealing that follows, these take three to five times as long as a run. If time is short,
/// a few good probes tell more than many hurried ones.
pub(crate) fn probes(graph: &Graph, search: Search, objective: Objective) -> &'static [Probe] {
    use Probe::{Full, Pilot};
    let runs = passes_left(graph, search) / RUN_PASSES;
    match objective {
        _ if runs < 1.5 => &[Pilot, Pilot, Pilot],
        _ if runs < 3.0 => &[Pilot, Pilot, Full],
        _ if search.effort == Effort::Fast && !search.is_patient() => &[Pilot; 4],
        Objective::Pairs => &[Pilot, Pilot, Pilot, Full, Full],
        Objective::Largest => &[Pilot, Pilot, Full, Full, Full],
    }
}

/// The share of the time that is left for the first of the `probes` still to come. A pilot that is
/// cut short loses its multilevel start, so it gets what it needs even at the cost of the others.
pub(crate) fn next_probe_time(graph: &Graph, search: Search, probes: &[Probe]) -> f64 {
    let time = |probe: &Probe| if *probe == Probe::Pilot { 1.0 } else { 3.0 };
    let fair = time(&probes[0]) / probes.iter().map(time).sum::<f64>();
    fair.max(PILOT_PASSES / passes_left(graph, search)).min(1.0)
}

/// The share of a time limit for the probes. For pairs they are only a start, unless the graph is so
/// large that annealing cannot go far from it.
pub(crate) fn probe_time(graph: &Graph, objective: Objective) -> f64 {
    match objective {
        _ if pass_work(graph) > 10_000_000 => 0.95,
        Objective::Largest => 0.5,
        Objective::Pairs => 0.15,
    }
}

/// Whether annealing at a budget does better than annealing under `bound`.
pub(crate) fn is_loose(graph: &Graph, bound: u32) -> bool {
    10 * u64::from(bound) >= graph.nodes() as u64
}

/// The work of each step of annealing at budgets under a loose bound. The last nodes go only with long
/// chains, so the steps grow.
pub(crate) fn loose_steps(graph: &Graph, search: Search) -> impl Iterator<Item = u64> {
    let steps = match search.effort {
        _ if search.deadline.is_some() => usize::MAX,
        Effort::Thorough => 6,
        _ => 1,
    };
    let work = loose_work(graph) as u64;
    (0..steps).map(move |step| work << step.min(4))
}

/// The work of a chain in such a step. Each success starts anew, so there must be room for several.
pub(crate) fn loose_chain(step_work: u64) -> u64 {
    step_work / 12
}

fn loose_work(graph: &Graph) -> f64 {
    let squared = (pass_work(graph) as f64).powi(2);
    (2.0 * default_work(graph) as f64).max(squared.min(SMALL_GRAPH_WORK))
}

/// The rounds of annealing at a budget.
pub(crate) struct Schedule {
    /// The work of them all.
    pub total: u64,
    first_chain: u64,
}

impl Schedule {
    /// `bound` is the largest component to expect. Under a tight one, the probes leave little to gain.
    pub fn new(graph: &Graph, search: Search, objective: Objective, bound: u32) -> Self {
        let (unit, squared) = (default_work(graph) as f64, (pass_work(graph) as f64).powi(2));
        let total = match objective {
            Objective::Pairs => (8.0 * unit).max((30.0 * squared).min(SMALL_GRAPH_WORK)),
            // With a margin, as the bound is only a guess.
            Objective::Largest if is_loose(graph, bound - bound / 10) => 4.0 * loose_work(graph),
            Objective::Largest => 0.5 * unit,
        };
        let factor = match search.effort {
            Effort::Fast if !search.is_patient() => 0.06,
            Effort::Thorough => 12.0,
            _ => 1.0,
        };
        Self {
            total: search.deadline.map_or((total * factor) as u64, |_| u64::MAX),
            first_chain: (total.min(8.0 * unit).max(total.min(SMALL_GRAPH_WORK)) * factor.min(1.0)
                / 9.0) as u64,
        }
    }

    /// The most work of a chain after `spent`. Beyond the last figure, new starts gain more.
    pub fn chain(&self, spent: u64) -> u64 {
        (self.first_chain + spent / 20).min(12 * self.first_chain)
    }
}
