//! The levels and temperatures of the multilevel search that prices nets.

use crate::problem::Problem;

/// The factor by which clusters may grow from one level to the next.
pub(crate) const GROWTH: u32 = 3;

/// The sweeps of label propagation on a level. One alone leaves ragged clusters, which cost a mesh 2%.
pub(crate) const CLUSTERING_SWEEPS: usize = 2;

/// A cycle that has gained this share of the cut is repeated on the same first level, up to so many times.
pub(crate) const WORTHWHILE_CYCLE: f32 = 0.007;
pub(crate) const MOST_REPEATS: usize = 2;

/// A level is contracted once one in this many of its clusters has joined another.
pub(crate) const WORTHWHILE_SHRINKING: usize = 10;

/// The clusters of a cycle stop growing at this share of the bound. Larger ones could not change sides.
pub(crate) const CLUSTERS_IN_A_PART: u32 = 2;

/// A net of up to so many pins ties them all to each other. A larger one would take the square of that.
pub(crate) const MOST_TIED_PINS: usize = 48;

/// The first temperatures of a level, and its last. A hotter cycle forgets the set that it came from.
pub(crate) const START_HEAT: f32 = 0.5;
pub(crate) const CYCLE_HEAT: f32 = 0.35;
pub(crate) const COLD: f32 = 0.12;

/// The factor by which the penalty for overfull parts rises as a level cools.
pub(crate) const PENALTY_RISE: f32 = 30.0;

/// A small level gains nothing from more sweeps.
pub(crate) const MOST_SWEEPS: usize = 200;

/// The largest size of a cluster of the first level. Smaller ones leave a level that takes long, and
/// larger ones leave borders that the chain afterwards cannot straighten.
pub(crate) fn first_limit(problem: &Problem) -> u32 {
    let [least, most] = [4.0, 32.0].map(|nodes| (nodes * problem.mean_size()) as u32);
    (problem.bound / 100).clamp(least, most).min(problem.bound)
}
