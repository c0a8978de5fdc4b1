//! The first steps of refinement, which show what pays on a graph. Fast effort ends with them.

use super::pace::Terrain;
use super::refining::{self, Attempt, default_work, pass_work};
use super::{Effort, Search};
use crate::problem::Problem;

/// The user's start may have had far more time than the pilot, so a multilevel start within this
/// factor of it still counts as promising.
const GIVEN_START_HANDICAP: f64 = 1.1;

/// A short chain is far from its best, so a multilevel start must lead it by this factor to count as better.
const START_LEAD: f64 = 0.92;

/// A set that one short chain brings under this share of its cost has its borders in the wrong places.
/// Only then does a multilevel start repay fast effort, as it takes five times as long as the chain.
pub(crate) const FAR_OFF: f64 = 0.86;

/// Where the first set has come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Given,
    CoreHd,
    MinSum,
    Multilevel,
}

/// Each number is the work of a chain.
pub(crate) enum Pilot {
    /// A pass over regions, perhaps after a chain on the whole graph.
    Pass(Option<(u64, Attempt)>, Attempt),
    /// One short chain, and perhaps a multilevel start if that shows the set to be [far off](FAR_OFF).
    Chain(u64, Attempt, Option<u64>),
    /// One multilevel attempt, perhaps after a short chain.
    Multilevel(Option<(u64, Attempt)>, u64, Attempt),
    /// A chain beside a rival. A multilevel start as the rival wins if it stays under the share of its cost.
    Duel(u64, [Attempt; 2], f64),
}

pub(crate) fn is_fast(search: Search) -> bool {
    search.effort == Effort::Fast && !search.is_patient()
}

impl Pilot {
    pub fn new(problem: &Problem, search: Search, terrain: Terrain, origin: Origin) -> Self {
        let Terrain { fits, by_regions, is_tree_like, has_places, .. } = terrain;
        let (graph, is_small) = (problem.graph, refining::is_small(problem));
        let (is_given, is_multilevel) = (origin == Origin::Given, origin == Origin::Multilevel);
        let work = refining::pilot_work(graph, is_tree_like);
        let short = (default_work(graph) / 16).min(4 * pass_work(graph) + 1_000_000);
        let chain = Attempt::Reheat(if is_tree_like { 0.0 } else { 0.5 });
        if !is_tree_like && by_regions && (has_places || !fits) {
            let attempt = if is_given { Attempt::Cycle } else { Attempt::Draft };
            Self::Pass(is_multilevel.then(|| refining::seam_chain(graph)), attempt)
        } else if is_fast(search) && (is_tree_like || is_small || (is_multilevel && has_places)) {
            Self::Chain(short, chain, (is_small && !is_tree_like).then_some(work / 4))
        } else if !is_tree_like && !is_small {
            let is_start = has_places && !is_multilevel && !is_given;
            // An attempt that the clock cuts short gains nothing, so the chain of fast effort goes first.
            let first = (search.deadline.is_some() && !is_start).then_some((short, chain));
            Self::Multilevel(first, work, if is_start { Attempt::Start } else { Attempt::Cycle })
        } else {
            let [own, other] = refining::heats(is_tree_like, is_given).map(Attempt::Reheat);
            let tries_start = refining::tries_partition(graph, search.is_patient(), is_tree_like);
            let lead = if is_given { GIVEN_START_HANDICAP } else { START_LEAD };
            Self::Duel(work, [own, if tries_start { Attempt::Start } else { other }], lead)
        }
    }
}
