//! The temperatures of the two kinds of chain.

/// Temperatures are in units of the cost of one removal.
pub(crate) struct Climate {
    /// The first temperature, as a share of what evicting a typical node's neighbours costs. That
    /// counts only so many `neighbours`, each at no more than `dearest` times the node's own cost.
    pub hot: f32,
    pub neighbours: usize,
    pub dearest: f32,
    /// The chain is `cold` after the share `quench` of its work, and `frozen` at its end.
    pub cold: f32,
    pub quench: f32,
    pub frozen: f32,
    /// What trying a move costs beside its row, in arcs.
    pub try_work: u64,
}

/// Under a bound. At the end, one uphill move in 3,000 is accepted.
pub(crate) const HARD: Climate = Climate {
    hot: 0.17,
    neighbours: 40,
    dearest: 4.0,
    cold: 0.125,
    quench: 1.0,
    frozen: 0.125,
    try_work: 8,
};

/// Without one. A node more in a giant is worth only a fraction of a removal, so the end is colder.
pub(crate) const SOFT: Climate = Climate {
    hot: 0.25,
    neighbours: 6,
    dearest: 2.0,
    cold: 0.08,
    quench: 0.9,
    frozen: 0.024,
    try_work: 16,
};

/// The sweeps that a chain needs to gain from starting at the full temperature.
pub(crate) const SWEEPS_TO_COOL: f32 = 300.0;

/// Hubs sit most sweeps out, so a row counts as no longer than this in the work of a sweep.
pub(crate) const HUB_WORK: usize = 200;

/// A removed node may evict its neighbours in a component if they cost no more than so many times its own
/// cost and the temperature. Those of other components are out of its reach for an epoch.
pub(crate) const FRINGE_STAKE: f32 = 6.0;

/// The band reaches so many steps beyond those neighbours, from nodes of up to this degree. A border
/// seldom moves further in an epoch, and a wider band would be most of a crawl.
pub(crate) const BAND_STEPS: usize = 2;
pub(crate) const BAND_DEGREE: usize = 12;

/// It also holds the nodes of so many times the mean degree, which are the likeliest to go next.
pub(crate) const BAND_HUB: f64 = 8.0;
