//! The levels and temperatures of the multilevel search that prices nets.

/// The factor by which clusters may grow from one level to the next.
pub(crate) const GROWTH: u32 = 3;

/// The sweeps of label propagation on a level. One alone leaves ragged clusters, which cost a mesh 2%.
pub(crate) const CLUSTERING_SWEEPS: usize = 2;

/// A cycle that has gained this share of the cut is repeated on the same first level.
pub(crate) const WORTHWHILE_CYCLE: f32 = 0.007;

/// The unit of temperature is at least this share of the plain mean, so that a few cheap nodes cannot freeze a level.
pub(crate) const COLDEST_UNIT: f64 = 0.125;

/// A level is contracted once one in this many of its clusters has joined another.
pub(crate) const WORTHWHILE_SHRINKING: usize = 10;

/// The clusters of a cycle stop growing at this share of the bound. Larger ones could not change sides.
pub(crate) const CLUSTERS_IN_A_PART: u32 = 2;

/// A net of up to so many pins ties them all to each other. A larger one would take the square of that.
pub(crate) const MOST_TIED_PINS: usize = 48;

/// The factor by which the penalty for overfull parts rises as a level cools.
pub(crate) const PENALTY_RISE: f32 = 30.0;

/// A unit too many costs so many times more for each bound by which its part is overfull. At a flat price,
/// the dense parts of a web graph swell until no move can mend them: cuts were 3% dearer, and sets up to 13%.
const STIFFNESS: f32 = 100.0;

/// The units of penalty for a cluster of this `size`, in a part that it overfills by `excess`.
#[inline(always)]
pub(crate) fn strain(excess: u32, size: u32, bound: u32) -> f32 {
    let own = excess.min(size) as f32;
    own * (1.0 + STIFFNESS * (excess as f32 - own / 2.0) / bound as f32)
}

/// A small level gains nothing from more sweeps.
pub(crate) const MOST_SWEEPS: usize = 200;

/// How far a search clusters, and how it anneals each level. Each pair is for a start and for a cycle.
#[derive(Clone, Copy)]
pub(crate) struct Temper {
    /// The size at which clusters stop growing.
    pub tops: [u32; 2],
    /// The first temperature and the last, in units of what a cluster on the border decides.
    pub heats: [f32; 2],
    pub cold: f32,
    /// The nets that a cluster decides add up in this norm, and the unit is their mean with this exponent.
    pub norm: f32,
    pub exponent: f64,
    /// The most cycles that follow on the same first level.
    pub repeats: usize,
    /// The first penalty for a unit too many, in units of what the cut costs for each unit of size, and
    /// the least that it is in units of cost.
    pub penalty: f32,
    pub least_penalty: f32,
}

impl Temper {
    /// A hotter cycle forgets the set that it came from. The mean is nearly the geometric one, since in
    /// a plain one a few clusters of hubs would set a heat that melts all others.
    pub fn for_nodes(bound: u32) -> Self {
        let tops = [bound, (bound / CLUSTERS_IN_A_PART).max(1)];
        Self {
            tops,
            heats: [0.5, 0.35],
            cold: 0.12,
            norm: 1.0,
            exponent: 0.1,
            repeats: 2,
            penalty: 1.0,
            least_penalty: 0.0,
        }
    }

    /// No cycle mends what a draft melts, so the weakest clusters set its heat. That gains half a percent
    /// on a web graph. On a mesh, whose clusters are alike, it changes little.
    pub fn for_drafts(bound: u32) -> Self {
        Self { exponent: -1.0, repeats: 0, ..Self::for_nodes(bound) }
    }

    /// The same for a cycle on parts that overstep their cap by `excess`. That must cost a few edges before the
    /// coarse levels are left, or it is mended by single nodes where one bridge would do.
    pub fn tightening(self, excess: u64) -> Self {
        Self {
            least_penalty: if excess > 0 { 6.0 / PENALTY_RISE / excess as f32 } else { 0.0 },
            ..self
        }
    }

    /// A cluster decides all its edges, which pull it many ways, so their plain sum would melt a dense graph.
    /// A cut that takes off one part in `looseness` of the total size costs that much more for each unit.
    pub fn for_edges(tops: [u32; 2], looseness: f32) -> Self {
        Self {
            tops,
            heats: [0.25, 0.3],
            cold: 0.07,
            norm: 2.0,
            exponent: 1.0,
            repeats: 2,
            penalty: 0.6 * looseness,
            least_penalty: 0.0,
        }
    }
}

/// The largest size of a cluster of the first level. Smaller ones leave a level that takes long, and
/// larger ones leave borders that the chain afterwards cannot straighten.
pub(crate) fn first_limit(bound: u32, mean_size: f64) -> u32 {
    let [least, most] = [4.0, 32.0].map(|nodes| (nodes * mean_size) as u32);
    (bound / 100).clamp(least, most).min(bound)
}
