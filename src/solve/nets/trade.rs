//! Anneals the cost of the cut nets of one level, by moving clusters between parts.
//!
//! Parts may overfill for a rising penalty, since full ones could not trade otherwise. Each net keeps the
//! sum of its pins' labels and of their squares, which show at once whether all pins but one agree.

use bytemuck::{Pod, Zeroable};

use super::level::NetLevel;
use crate::base::error::Result;
use crate::base::random::{Rng, gumbel};
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::multilevel::{COLDEST_UNIT, MOST_SWEEPS, PENALTY_RISE, Temper, strain};
use crate::problem::{Cap, Census};
use crate::solve::tally::Tally;
use crate::storage::{Array, Context, Stack};

/// A move wakes the pins of its nets up to this many, and such a net offers the part of any pin.
const SMALL_NET: usize = 16;

/// A cluster sleeps while each move is so many temperatures uphill, but for one sweep in so many.
const BARRIER: f32 = 6.0;
const LONGEST_SLEEP: usize = 16;

/// So many doublings of the penalty outweigh any cost.
const MOST_DOUBLINGS: i32 = 64;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Net {
    sum: u64,
    squares: u64,
    pins: u32,
    cost: f32,
}

impl Net {
    #[inline(always)]
    fn is_cut(&self) -> bool {
        self.sum.wrapping_mul(self.sum) != self.squares.wrapping_mul(self.pins.into())
    }

    #[inline(always)]
    fn without(&self, label: u32) -> Self {
        let label = u64::from(label);
        Self {
            sum: self.sum - label,
            squares: self.squares.wrapping_sub(label * label),
            pins: self.pins - 1,
            ..*self
        }
    }

    #[inline(always)]
    fn with(&self, label: u32) -> Self {
        let label = u64::from(label);
        Self {
            sum: self.sum + label,
            squares: self.squares.wrapping_add(label * label),
            pins: self.pins + 1,
            ..*self
        }
    }
}

pub(super) struct Market<'a> {
    level: &'a NetLevel,
    cap: Cap,
    temper: Temper,
    /// Each cluster's part, below the number of clusters.
    pub labels: Array<u32>,
    /// The size of each part without its removed nodes, and its number of clusters.
    parts: Array<[u32; 2]>,
    /// The squares of those sizes, summed. A cap on them needs nets without refunds.
    squares: u64,
    vacant: usize,
    nets: Array<Net>,
    /// The clusters that have been in a cut net, as a list and as a set.
    border: Stack,
    is_listed: NodeSet,
    /// What each would lose by its best move, and by leaving for a part of its own.
    losses: Array<[f32; 2]>,
    tally: Tally,
    work: u64,
}

impl<'a> Market<'a> {
    pub fn new(
        cx: &Context,
        level: &'a NetLevel,
        labels: Array<u32>,
        cap: Cap,
        temper: Temper,
    ) -> Result<Self> {
        let count = level.clusters();
        let mut market = Self {
            level,
            cap,
            temper,
            labels,
            parts: Array::zeroed(&cx.memory, count)?,
            squares: 0,
            vacant: 0,
            nets: Array::zeroed(&cx.memory, level.stakes.len())?,
            border: Stack::new(cx, count)?,
            is_listed: NodeSet::new(cx, count)?,
            losses: Array::zeroed(&cx.memory, count)?,
            tally: Tally::default(),
            work: 0,
        };
        for (&label, &size) in market.labels.iter().zip(level.sizes.iter()) {
            let [filled, members] = &mut market.parts[label as usize];
            (*filled, *members) = (*filled + size, *members + 1);
        }
        market.squares = market.census().squares;
        for (net, stake) in (0..).zip(level.stakes.iter()) {
            let (pins, empty) = (level.pins(net), Net { cost: stake.cost, ..Net::zeroed() });
            market.nets[net as usize] =
                pins.iter().fold(empty, |net, &pin| net.with(market.labels[pin as usize]));
            if market.nets[net as usize].is_cut() {
                market.parts[market.labels[pins[0] as usize] as usize][0] -= stake.refund;
                pins.iter().for_each(|&pin| market.wake(pin));
            }
        }
        market.border.sort_unstable();
        Ok(market)
    }

    pub fn census(&self) -> Census {
        Census::of(self.parts.iter().map(|&[size, _]| size))
    }

    pub fn cut(&self) -> f32 {
        self.nets.iter().filter(|net| net.is_cut()).map(|net| f64::from(net.cost)).sum::<f64>()
            as f32
    }

    /// Cools from `heat` for `work`. That is in units of what a cluster on the border decides.
    pub fn anneal(
        &mut self,
        cx: &Context,
        search: Search,
        heat: f32,
        work: u64,
        rng: &mut Rng,
    ) -> Result<()> {
        let (cold, scale, price) = (self.temper.cold, self.typical_stake(), self.price());
        let mut sweep = 0;
        self.wake_loose_ends(price * PENALTY_RISE);
        while self.work < work && sweep < MOST_SWEEPS && !search.is_overdue() {
            cx.check_interrupt()?;
            let progress = (self.work as f32 / work as f32).max(sweep as f32 / MOST_SWEEPS as f32);
            let temperature = scale * heat * (cold / heat).powf(progress);
            self.sweep(sweep, temperature, price * PENALTY_RISE.powf(progress), rng);
            sweep += 1;
        }
        self.sweep(sweep, 0.0, price * PENALTY_RISE, rng);
        Ok(())
    }

    /// What a cluster on the border decides.
    fn typical_stake(&self) -> f32 {
        let Temper { norm, exponent, .. } = self.temper;
        let (mut count, mut total, mut powers) = (0.0, 0.0, 0.0);
        for &cluster in self.border.iter() {
            let is_decided =
                |net: &&Net| net.is_cut() && !net.without(self.labels[cluster as usize]).is_cut();
            let nets = self.level.nets(cluster).iter().map(|&net| &self.nets[net as usize]);
            let stake: f32 = nets.filter(is_decided).map(|net| net.cost.powf(norm)).sum();
            let stake = f64::from(stake.powf(1.0 / norm));
            if stake > 0.0 {
                (count, total, powers) =
                    (count + 1.0, total + stake, powers + stake.powf(exponent));
            }
        }
        if count == 0.0 {
            return 0.0;
        }
        (powers / count).powf(1.0 / exponent).max(COLDEST_UNIT * total / count) as f32
    }

    /// The first penalty for a unit too many.
    fn price(&self) -> f32 {
        let total = self.level.sizes.iter().sum::<u32>().max(1) as f32;
        (self.temper.penalty * self.cut().max(1.0) / total).max(self.temper.least_penalty)
    }

    /// The units of penalty for `cluster` in a part that is so far `filled` with it.
    #[inline(always)]
    fn strain(&self, cluster: u32, filled: u32) -> f32 {
        let size = self.level.sizes[cluster as usize];
        match self.cap {
            Cap::Size(bound) if filled <= bound => 0.0,
            Cap::Size(bound) => strain(filled - bound, size, bound),
            Cap::Squares(most) => {
                let added = |filled: u32| 2 * u64::from(size) * u64::from(filled - size);
                let alone = self.squares - added(self.filled(cluster));
                (alone + added(filled)).saturating_sub(most.max(alone)) as f32
            }
        }
    }

    #[inline(always)]
    fn filled(&self, cluster: u32) -> u32 {
        self.parts[self.labels[cluster as usize] as usize][0]
    }

    /// Wakes the clusters that could gain by leaving for a part of their own, at this `penalty`.
    fn wake_loose_ends(&mut self, penalty: f32) {
        let level = self.level;
        for cluster in 0..level.clusters() as u32 {
            let (mut relief, mut nets) =
                (penalty * self.strain(cluster, self.filled(cluster)), level.nets(cluster).iter());
            while relief > 0.0
                && let Some(&net) = nets.next()
            {
                relief -= self.nets[net as usize].cost;
            }
            if relief > 0.0 {
                self.wake(cluster);
            }
        }
    }

    #[cfg(test)]
    pub fn size(&self, part: u32) -> u32 {
        self.parts[part as usize][0]
    }

    /// Raises the penalty until the cap holds. In the end, clusters leave for parts of their own.
    pub fn enforce(&mut self, rng: &mut Rng) {
        let price = self.price();
        for sweep in 0..MOST_DOUBLINGS {
            if self.cap.excess(self.census()) == 0 {
                return;
            }
            let penalty = price * PENALTY_RISE * 2f32.powi(sweep);
            self.wake_loose_ends(penalty);
            (0..2).for_each(|_| self.sweep(sweep as usize, 0.0, penalty, rng));
        }
    }

    #[inline]
    fn wake(&mut self, cluster: u32) {
        self.losses[cluster as usize] = [0.0; 2];
        if !self.is_listed.contains(cluster) {
            self.is_listed.insert(cluster);
            self.border.push(cluster);
        }
    }

    fn sweep(&mut self, sweep: usize, temperature: f32, penalty: f32, rng: &mut Rng) {
        self.work += 64 + self.border.len() as u64;
        for index in 0..self.border.len() {
            let cluster = self.border[index];
            let [moving, leaving] = self.losses[cluster as usize];
            let relief = penalty * self.strain(cluster, self.filled(cluster));
            let loss = if relief > 0.0 { moving.min(leaving) - relief } else { moving };
            if loss <= BARRIER * temperature || (index + sweep).is_multiple_of(LONGEST_SLEEP) {
                self.offer_move(cluster, temperature, penalty, rng);
            }
        }
    }

    /// Draws the part of `cluster` from the Boltzmann distribution.
    #[inline]
    fn offer_move(&mut self, cluster: u32, temperature: f32, penalty: f32, rng: &mut Rng) {
        let (level, own) = (self.level, self.labels[cluster as usize]);
        let (nets, mut own_pull) = (level.nets(cluster), 0.0);
        self.work += 8 + nets.len() as u64;
        self.tally.reset(nets.len());
        for &index in nets {
            let net = &self.nets[index as usize];
            if !net.is_cut() {
                own_pull += net.cost;
                continue;
            }
            let others = net.without(own);
            if !others.is_cut() {
                self.tally.add((others.sum / u64::from(others.pins)) as u32, net.cost);
            } else if net.pins as usize <= SMALL_NET {
                let label = self.labels[level.pins(index)[rng.below(net.pins as usize)] as usize];
                self.tally.add(label, 0.0);
            }
        }
        let (size, noise) = (level.sizes[cluster as usize], gumbel());
        let mut blur = || (temperature + 1e-4) * noise[rng.below(noise.len())];
        let price = |filled: u32| penalty * self.strain(cluster, filled);
        let own_price = price(self.parts[own as usize][0]);
        let (mut best, mut target) = (own_pull - own_price + blur(), Some(own));
        let mut most_pull = if self.tally.entries().is_empty() { f32::NEG_INFINITY } else { 0.0 };
        for entry in self.tally.entries().iter().filter(|entry| entry.part != own) {
            let score = entry.amount - price(self.parts[entry.part as usize][0] + size) + blur();
            most_pull = most_pull.max(entry.amount);
            if score > best {
                (best, target) = (score, Some(entry.part));
            }
        }
        if own_price > 0.0 && best < 0.0 && self.parts[own as usize][1] > 1 {
            target = None;
        }
        self.losses[cluster as usize] = [own_pull - most_pull, own_pull];
        if target != Some(own) {
            let target = target.unwrap_or_else(|| self.vacant_part());
            self.shift(cluster, own, target);
        }
    }

    fn shift(&mut self, cluster: u32, from: u32, to: u32) {
        let (level, size) = (self.level, self.level.sizes[cluster as usize]);
        // Sizes may pass below 0 until all the refunds are in.
        let add = |parts: &mut [[u32; 2]], part: u32, size: u32| {
            parts[part as usize][0] = parts[part as usize][0].wrapping_add(size)
        };
        add(&mut self.parts, from, size.wrapping_neg());
        if let Cap::Squares(_) = self.cap {
            let [left, joined] = [from, to].map(|part| u64::from(self.parts[part as usize][0]));
            self.squares = self.squares + 2 * u64::from(size) * joined - 2 * u64::from(size) * left;
        }
        add(&mut self.parts, to, size);
        self.parts[from as usize][1] -= 1;
        self.parts[to as usize][1] += 1;
        self.labels[cluster as usize] = to;
        for &index in level.nets(cluster) {
            let (before, pins) = (self.nets[index as usize], level.pins(index));
            let (after, refund) =
                (before.without(from).with(to), level.stakes[index as usize].refund);
            let owner = self.labels[pins[0] as usize];
            add(
                &mut self.parts,
                if pins[0] == cluster { from } else { owner },
                refund * u32::from(before.is_cut()),
            );
            add(&mut self.parts, owner, (refund * u32::from(after.is_cut())).wrapping_neg());
            self.nets[index as usize] = after;
            if pins.len() <= SMALL_NET || before.is_cut() != after.is_cut() {
                self.work += pins.len() as u64;
                pins.iter().for_each(|&pin| self.wake(pin));
            }
            self.work += 2;
        }
    }

    /// There is one while some part has two clusters, as there are as many names as clusters.
    fn vacant_part(&mut self) -> u32 {
        while self.parts[self.vacant][1] > 0 {
            self.vacant = (self.vacant + 1) % self.parts.len();
        }
        self.vacant as u32
    }
}
