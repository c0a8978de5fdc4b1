//! The moves of a soft chain: a return that parts from some neighbours, an eviction, and a swap.

use super::{Penalty, SoftChain};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Node, NodeSet};
use crate::presets::annealing::SOFT;
use crate::problem::Restriction;
use crate::solve::refine::cooling::Cooling;
use crate::solve::refine::forest::Forest;
use crate::solve::refine::moves::{LONGEST_NAP, Parts};
use crate::solve::refine::neighbourhood::Neighbourhood;
use crate::solve::refine::sweeper::{Mover, Sweeper};
use crate::storage::Array;

/// An eviction on trial takes as long as the node's row, so one with a longer row is tried less often.
/// A hub is drawn as often as it has neighbours, and a sweep would take the square of that.
const LONGEST_TRIED_ROW: usize = 256;

/// The evictions of a sweep end after this much work for each, and one pass. Each may split a giant.
const WORK_FOR_AN_EVICTION: u64 = 2000;

/// This share of the refused nodes with rows no longer than this try a swap.
const SWAP_SHARE: f64 = 0.3;
const LONGEST_SWAPPED_ROW: usize = 8;

/// This share of the evictions take a neighbour of a random node, which is more often a hub.
const HUB_SHARE: f64 = 0.25;

/// In units of the temperature: a return under this barrier is tried at every sweep, and the choice
/// to join a part or to part from it is blurred by this much.
const WAKEFUL_BARRIER: f64 = 12.0;
const BLUR: f64 = 2.0;

/// The noise on the rank of a part.
const JITTER: f32 = 0.05;

/// What pulls the cost towards a budget. Beyond its reach, it pulls no harder.
#[derive(Clone, Copy)]
pub(super) struct Spring {
    pub rest: f64,
    pub stiffness: f64,
    pub reach: f64,
}

pub(super) struct SoftMover<'a> {
    chain: &'a SoftChain<'a>,
    graph: &'a Restriction,
    forest: Forest<'a>,
    pub penalty: Penalty,
    pub clumping: f64,
    pub cost: f64,
    /// The cost that a unit of clumping is worth.
    pub price: f64,
    pub temperature: f64,
    pub spring: Option<Spring>,
    /// The least clumping within the budget, and its set.
    best: (f64, NodeSet),
    places: &'a mut [u32],
    /// The parts beside the node at hand, each with the energy of parting from it.
    beside: Neighbourhood,
    parted: Vec<Node>,
}

impl<'a> SoftMover<'a> {
    pub fn new(chain: &'a SoftChain, removed: NodeSet, places: &'a mut [u32]) -> Result<Self> {
        let SoftChain { cx, graph, penalty, .. } = *chain;
        let mut state = Self {
            chain,
            graph,
            penalty,
            clumping: 0.0,
            cost: graph.costs.total(&removed),
            price: 0.0,
            temperature: 0.0,
            spring: None,
            best: (f64::INFINITY, removed.try_clone()?),
            forest: Forest::new(graph.problem(cx, u32::MAX), removed)?,
            places,
            beside: Neighbourhood::default(),
            parted: Vec::new(),
        };
        state.forest.work = 0;
        state.remeasure(penalty);
        state.record();
        Ok(state)
    }

    /// Sums the clumping anew by `penalty`. Returns the factor by which it has changed.
    pub fn remeasure(&mut self, penalty: Penalty) -> f64 {
        let before = self.clumping;
        self.penalty = penalty;
        self.clumping = self.forest.sizes().iter().map(|&size| penalty.clumping(size)).sum();
        self.clumping.max(1.0) / before.max(1.0)
    }

    pub fn replant(&mut self) -> Result<()> {
        let removed = self.forest.removed.try_clone()?;
        self.forest = Forest::new(self.graph.problem(self.chain.cx, u32::MAX), removed)?;
        self.remeasure(self.penalty);
        Ok(())
    }

    /// The best set within the budget if there is one, and otherwise the last. If that is still too
    /// dear, the nodes that add least return.
    pub fn into_set(mut self) -> Result<NodeSet> {
        let (costs, budget) = (&self.graph.costs, self.chain.budget.unwrap_or(f64::INFINITY));
        let (memory, removed) = (&self.chain.cx.memory, &self.forest.removed);
        let mut ranked = Array::collect(memory, removed.count(), removed.iter().map(u64::from))?;
        let mut rest = &mut ranked[..];
        while self.cost > budget && !rest.is_empty() {
            self.chain.cx.check_interrupt()?;
            for rank in rest.iter_mut() {
                let node = *rank as Node;
                self.tally_parts(node);
                let growth = (1.0 + self.joining(node).1 as f32) / costs.of(node);
                *rank = u64::from(growth.to_bits()) << 32 | u64::from(node);
            }
            rest.sort_unstable();
            // Ranks go stale with each return, so each batch makes up only a part of the excess.
            let goal = budget + 0.75 * (self.cost - budget);
            while let Some(&mut rank) = rest.split_off_first_mut() {
                self.tally_parts(rank as Node);
                self.restore(rank as Node, None);
                if self.cost <= goal {
                    break;
                }
            }
        }
        Ok(if self.best.0.is_finite() { self.best.1 } else { self.forest.removed })
    }

    #[cfg(test)]
    pub fn removed(&self) -> &NodeSet {
        &self.forest.removed
    }

    /// Tries to return each removed node that is awake, and so many `evictions` for each of those.
    pub fn sweep(
        &mut self,
        sweeper: &mut Sweeper,
        cooling: &mut Cooling,
        evictions: f64,
        rng: &mut Rng,
    ) -> Result<()> {
        let (graph, awake) = (self.graph, sweeper.sweep(self, cooling, rng)?);
        let count = (1 + (awake as f64 * evictions) as usize).min(graph.nodes());
        let end = cooling.work + WORK_FOR_AN_EVICTION * count as u64 + graph.graph.edges();
        for _ in 0..count {
            let node = rng.below(graph.nodes()) as Node;
            let row = graph.neighbours(node);
            let is_beside = !row.is_empty() && rng.unit() < HUB_SHARE;
            self.try_eviction(if is_beside { row[rng.below(row.len())] } else { node }, rng);
            if !cooling.spend(2 + std::mem::take(&mut self.forest.work))? || cooling.work > end {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    fn is_worth_a_trial(&self, node: Node, rng: &mut Rng) -> bool {
        let degree = self.graph.neighbours(node).len();
        !self.graph.costs.is_protected(node)
            && (degree <= LONGEST_TRIED_ROW || rng.below(degree) < LONGEST_TRIED_ROW)
    }

    /// The Metropolis test of a move that adds `rise` to the energy.
    #[inline]
    fn accepts(&self, rise: f64, rng: &mut Rng) -> bool {
        let barrier = rise / self.temperature;
        rise <= 0.0 || (barrier < 20.0 && rng.unit() < (-barrier).exp())
    }

    /// What the spring adds to the energy if the cost rises by `rise`.
    #[inline]
    fn strain(&self, rise: f64) -> f64 {
        self.spring.map_or(0.0, |Spring { rest, stiffness, reach }| {
            stiffness * rise * (2.0 * (self.cost - rest).clamp(-reach, reach) + rise)
        })
    }

    #[inline]
    fn record(&mut self) {
        let is_within = self.chain.budget.is_some_and(|budget| self.cost <= budget);
        if is_within && self.clumping < self.best.0 && self.penalty == self.chain.penalty {
            self.best.0 = self.clumping;
            self.best.1.copy_from(&self.forest.removed);
            self.forest.work += self.graph.nodes() as u64 / 512;
        }
    }

    /// Only the eviction itself shows what falls off, so it is made and then undone.
    fn try_eviction(&mut self, node: Node, rng: &mut Rng) {
        let Some(part) = self.forest.part(node) else { return };
        let cost = f64::from(self.graph.costs.of(node));
        let (before, outlay) = ((self.clumping, self.cost), cost + self.strain(cost));
        let most_gain = self.price * self.penalty.clumping(self.forest.size(part));
        if most_gain < outlay - 10.0 * self.temperature || !self.is_worth_a_trial(node, rng) {
            return;
        }
        self.evict(node);
        self.record();
        if !self.accepts(outlay + self.price * (self.clumping - before.0), rng) {
            self.forest.restore(node);
            (self.clumping, self.cost) = before;
        }
    }

    /// Evicts a random neighbour of the removed `node`, and puts that back if both together pass the
    /// test. Unlike a return, it sees what falls off with the neighbour.
    fn try_swap(&mut self, node: Node, rng: &mut Rng) -> bool {
        let (costs, row) = (&self.graph.costs, self.graph.neighbours(node));
        let Some(&other) = row.get(rng.below(row.len())) else { return false };
        if self.forest.removed.contains(other) || !self.is_worth_a_trial(other, rng) {
            return false;
        }
        let change = f64::from(costs.of(other)) - f64::from(costs.of(node));
        let (before, outlay) = ((self.clumping, self.cost), change + self.strain(change));
        self.evict(other);
        self.tally_parts(node);
        let (size, growth) = self.joining(node);
        self.forest.work += SOFT.try_work + row.len() as u64;
        let rise = outlay + self.price * (self.clumping + growth - before.0);
        if size > self.chain.widest || !self.accepts(rise, rng) {
            self.forest.restore(other);
            (self.clumping, self.cost) = before;
            return false;
        }
        self.restore(node, Some(other));
        true
    }

    /// Chooses the parts that `node` joins, greedily. Returns at least what that adds to the energy.
    #[inline]
    fn plan(&mut self, node: Node, rng: &mut Rng) -> f64 {
        let (graph, penalty) = (self.graph, self.penalty);
        self.beside.tally.reset(graph.neighbours(node).len());
        for &other in graph.neighbours(node) {
            if let Some(part) = self.forest.part(other) {
                let energy = self.parting(other, part);
                self.beside.tally.add(part, energy as f32);
            }
        }
        let is_by_size = rng.word() & 1 == 0;
        self.beside.rank(|part| if is_by_size { self.forest.size(part) } else { 1 }, JITTER, rng);
        let (mut size, own) = (graph.sizes.of(node), f64::from(graph.costs.of(node)));
        let (mut energy, mut evicted) = (self.price * penalty.clumping(size) - own, 0.0);
        let blur = BLUR * self.temperature * (rng.unit() - 0.5);
        self.beside.choose(|_, part, parting| {
            let (other, parting) = (self.forest.size(part), f64::from(parting));
            let growth =
                penalty.clumping(size + other) - penalty.clumping(size) - penalty.clumping(other);
            let joins = self.price * growth < parting + blur && size + other <= self.chain.widest;
            if joins {
                (size, energy) = (size + other, energy + self.price * growth);
            } else {
                (energy, evicted) = (energy + parting, evicted + parting.max(own));
            }
            joins
        });
        energy + self.strain(evicted - own)
    }

    /// What it adds to the energy to part from `node`, which lies in `part`. A protected node stays,
    /// and its own other neighbours go.
    #[inline]
    fn parting(&mut self, node: Node, part: u32) -> f64 {
        let (graph, size) = (self.graph, self.forest.size(part));
        let (mut cost, mut bulk) = (graph.costs.of(node), graph.sizes.of(node));
        let row = graph.neighbours(node);
        if graph.costs.is_protected(node) && bulk < size && self.forest.loosening(node).is_some() {
            self.forest.work += row.len() as u64;
            cost = 0.0;
            for &other in row.iter().filter(|&&other| !self.forest.removed.contains(other)) {
                (cost, bulk) = (cost + graph.costs.of(other), bulk + graph.sizes.of(other));
            }
        }
        let fall = self.penalty.clumping(size) - self.penalty.clumping(size - bulk);
        f64::from(cost) - self.price * fall
    }

    /// Makes the planned return of `node`.
    fn commit(&mut self, node: Node) {
        let (graph, mut heir) = (self.graph, None);
        // Evictions rename parts, so the neighbours to part from are listed first.
        self.parted.clear();
        let is_left =
            |&&other: &&Node| self.forest.part(other).is_some_and(|it| self.beside.leaves(it));
        self.parted.extend(graph.neighbours(node).iter().filter(is_left));
        for index in 0..self.parted.len() {
            let other = [self.parted[index]];
            let is_protected = graph.costs.is_protected(other[0]);
            for &evicted in if is_protected { graph.neighbours(other[0]) } else { &other } {
                if !self.forest.removed.contains(evicted) {
                    self.evict(evicted);
                    heir = Some(evicted);
                }
            }
        }
        if heir.is_some() {
            self.tally_parts(node);
        }
        self.forest.work += 2 * graph.neighbours(node).len() as u64;
        self.restore(node, heir);
    }

    fn evict(&mut self, node: Node) {
        let (Some(part), penalty) = (self.forest.part(node), self.penalty) else { return };
        self.clumping -= penalty.clumping(self.forest.size(part));
        self.forest.split(node, |size| self.clumping += penalty.clumping(size));
        self.cost += f64::from(self.graph.costs.of(node));
    }

    /// Puts back `node`, whose parts are in the tally. `heir` has been evicted for it.
    fn restore(&mut self, node: Node, heir: Option<Node>) {
        self.clumping += self.joining(node).1;
        self.cost -= f64::from(self.graph.costs.of(node));
        self.forest.restore(node);
        if let Some(heir) = heir.filter(|_| !self.places.is_empty()) {
            self.places.swap(node as usize, heir as usize);
        }
        self.record();
    }

    fn tally_parts(&mut self, node: Node) {
        let row = self.graph.neighbours(node);
        self.beside.tally.reset(row.len());
        let parts = row.iter().filter_map(|&other| self.forest.part(other));
        parts.for_each(|part| self.beside.tally.add(part, 0.0));
    }

    /// The size that `node` makes with the parts in the tally, and what that adds to the clumping.
    fn joining(&self, node: Node) -> (u32, f64) {
        let sizes = || self.beside.tally.entries().iter().map(|entry| self.forest.size(entry.part));
        let size = self.graph.sizes.of(node) + sizes().sum::<u32>();
        let before: f64 = sizes().map(|size| self.penalty.clumping(size)).sum();
        (size, self.penalty.clumping(size) - before)
    }
}

impl<'a> Mover<'a> for SoftMover<'a> {
    fn forest(&mut self) -> &mut Forest<'a> {
        &mut self.forest
    }

    /// The node joins some parts and parts from the others.
    fn try_return(&mut self, node: Node, rng: &mut Rng) -> u8 {
        let row = self.graph.neighbours(node);
        self.forest.work += SOFT.try_work + row.len() as u64;
        let rise = self.plan(node, rng);
        if !self.beside.tally.is_full() && self.accepts(rise, rng) {
            self.commit(node);
            return 0;
        }
        let may_swap = row.len() <= LONGEST_SWAPPED_ROW && rng.unit() < SWAP_SHARE;
        if may_swap && self.try_swap(node, rng) {
            return 0;
        }
        let nap = ((rise / self.temperature - WAKEFUL_BARRIER) / 4.0).min(LONGEST_NAP.into());
        (nap * (0.5 + rng.unit())) as u8
    }
}
