//! The sizes of nodes as the search sees them: at least 1 each, and under 2³¹ in all.
//!
//! The user's [`ExactSizes`] are scaled to that range. A size of 0 becomes 1, among others that are
//! scaled up so far that this counts for nothing. Sizes that need more digits are rounded up and the
//! bound down, so a set that is valid here is valid for the user.

use super::{Census, ExactSizes, Objective, Score};
use crate::base::error::Result;
use crate::graph::Node;
use crate::storage::{Array, Context};

#[derive(Default)]
pub(crate) struct Sizes {
    /// `None` when every node counts 1.
    values: Option<Array<u32>>,
    total: u32,
    pub scale: Scale,
}

/// How sizes here relate to the user's. The parts of a problem keep its scale.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    /// So many exact ticks count as `multiplier`.
    divisor: u64,
    multiplier: u32,
    /// What the user's size of 1 counts as.
    unit: f64,
    /// The largest size that makes no pair.
    pub single: f64,
    /// The mean size of the user's nodes.
    pub mean: f32,
    /// Whether exactly the user's valid sets are valid.
    pub is_faithful: bool,
}

impl Default for Scale {
    fn default() -> Self {
        Self { divisor: 1, multiplier: 1, unit: 1.0, single: 1.0, mean: 1.0, is_faithful: true }
    }
}

impl Scale {
    /// The bound that goes with so many exact `ticks`.
    pub fn bound(self, ticks: u64) -> u32 {
        let bound =
            (ticks / self.divisor).saturating_add(1).saturating_mul(self.multiplier.into()) - 1;
        bound.clamp(1, i32::MAX as u64 - 1) as u32
    }

    /// What components of these `sizes` are judged by: the `objective`, and then the other.
    pub fn score(self, objective: Objective, sizes: impl Iterator<Item = u32>) -> Score {
        let pairs = |size: u32| f64::from(size) * (f64::from(size) - self.single).max(0.0) / 2.0;
        let add = |[largest, sum]: Score, size: u32| [largest.max(size.into()), sum + pairs(size)];
        objective.ranked(sizes.fold([0.0; 2], add))
    }

    /// A size in the user's units, to the nearest whole number.
    pub fn shown(self, size: f64) -> u64 {
        (size / self.unit).round() as u64
    }

    /// The same for the `objective` of parts with this `total` size.
    pub fn shown_census(self, objective: Objective, census: Census, total: u32) -> u64 {
        let pairs = (census.squares as f64 - self.single * f64::from(total)).max(0.0) / 2.0;
        self.shown_objective(objective, objective.ranked([census.largest.into(), pairs]))
    }

    /// The same for the `objective` of a score.
    pub fn shown_objective(self, objective: Objective, score: Score) -> u64 {
        self.shown(if objective == Objective::Pairs { score[0] / self.unit } else { score[0] })
    }
}

impl Sizes {
    pub const BYTES_PER_NODE: u64 = 4;

    pub fn new(values: Array<u32>, scale: Scale) -> Self {
        Self { total: values.iter().sum(), values: Some(values), scale }
    }

    /// The `exact` sizes, for a goal that tells apart no sizes above `bound` ticks.
    pub fn of_exact(cx: &Context, exact: &ExactSizes, bound: u64) -> Result<Self> {
        let Some(ticks) = exact.ticks() else { return Ok(Self::default()) };
        let room = (i32::MAX as u64 - 2).saturating_sub(2 * ticks.len() as u64).max(1);
        // Where digits are short, none is spent on nodes that must go anyway.
        let cap = if exact.total() <= room { u64::MAX } else { bound };
        let common = ticks.iter().filter(|&&size| size <= cap).fold(0, |a, &b| gcd(a, b)).max(1);
        let capped = |size: u64| if size > cap { (cap / common + 1) * common } else { size };
        let total = ticks.iter().map(|&size| u128::from(capped(size) / common)).sum::<u128>();
        let zeros = ticks.iter().filter(|&&size| size == 0).count() as u64;
        let coarsening = total.div_ceil(room.into()).max(1) as u64;
        let multiplier = if zeros > 0 { (room / (total as u64).max(2)).max(1) } else { 1 };
        let divisor = common * coarsening;
        let scale = Scale { divisor, multiplier: multiplier as u32, ..Scale::default() };
        let value = |node: usize| {
            let value = (capped(ticks[node]).div_ceil(divisor) * multiplier).max(1) as u32;
            if ticks[node] > bound { value.max(scale.bound(bound) + 1) } else { value }
        };
        let values = Array::from_fn(&cx.memory, ticks.len(), value)?;
        let unit = multiplier as f64 / exact.value(divisor);
        let scale = Scale {
            unit,
            single: if exact.are_whole() { unit } else { 0.0 },
            mean: values.iter().sum::<u32>() as f32 / ticks.len().max(1) as f32,
            is_faithful: coarsening == 1 && zeros < multiplier,
            ..scale
        };
        Ok(Self::new(values, scale))
    }

    /// The sizes of a graph whose nodes stand for these `originals`.
    pub fn of_each(&self, cx: &Context, originals: &[Node]) -> Result<Self> {
        if self.is_unit() {
            return Ok(Self::default());
        }
        let values = Array::from_fn(&cx.memory, originals.len(), |at| self.of(originals[at]))?;
        Ok(Self::new(values, self.scale))
    }

    /// Every node's size, unless all are 1.
    pub fn values(&self) -> Option<&[u32]> {
        self.values.as_deref()
    }

    pub fn is_unit(&self) -> bool {
        self.values.is_none()
    }

    #[inline(always)]
    pub fn of(&self, node: Node) -> u32 {
        self.values.as_ref().map_or(1, |values| values[node as usize])
    }

    /// The size of all `nodes` nodes.
    pub fn total(&self, nodes: usize) -> u32 {
        if self.is_unit() { nodes as u32 } else { self.total }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 || a == 1 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;
    use crate::testing;

    #[test]
    fn nodes_that_fit_the_bound_here_fit_the_users_and_the_reverse_if_faithful() {
        let (cx, mut faithful) = (&testing::context(), 0);
        for seed in 0..400 {
            let rng = &mut Rng::new(seed);
            let draw = |_| match (seed % 4, rng.below(5)) {
                (_, 0) if seed % 3 > 0 => 0.0,
                (0, size) => size as f64 / 10.0,
                (1, size) => size as f64 * 1e11,
                (2, 1) => 1e12,
                (2, size) => size as f64,
                _ => 1e11 * rng.unit(),
            };
            let exact = ExactSizes::new(cx, &Vec::from_iter((0..8).map(draw))).unwrap();
            let members = |mask: u32| (0..8).filter(move |node| mask >> node & 1 == 1);
            let ticks = |mask| members(mask).map(|node| exact.of(node)).sum::<u64>();
            let bound = ticks(rng.below(256) as u32 & rng.below(256) as u32);
            let sizes = Sizes::of_exact(cx, &exact, bound).unwrap();
            assert!((0..8).all(|node| sizes.of(node) > 0) && sizes.total(8) < 1 << 31);
            for mask in 1..256 {
                let size: u32 = members(mask).map(|node| sizes.of(node)).sum();
                let (here, there) = (size <= sizes.scale.bound(bound), ticks(mask) <= bound);
                assert!(here == there || (there && !sizes.scale.is_faithful), "seed {seed}");
            }
            faithful += usize::from(sizes.scale.is_faithful);
        }
        assert!((200..400).contains(&faithful), "{faithful}");
    }
}
