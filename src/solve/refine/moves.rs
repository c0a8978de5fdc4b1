//! The annealer's one move: put a removed node back, and evict the neighbours that do not fit.

use crate::base::random::Rng;
use crate::graph::Node;
use crate::presets::annealing::HARD;
use crate::solve::tally::{Entry, Tally};

/// The kept nodes in parts. No edge joins two parts, and none is above the bound.
pub(super) trait Parts {
    /// The part of `node`, unless it is removed.
    fn part(&self, node: Node) -> Option<u32>;
    fn size(&self, part: u32) -> u32;
    /// What `node` adds to the size of a part.
    fn bulk(&self, node: Node) -> u32;
    fn bound(&self) -> u32;
    fn cost(&self, node: Node) -> f32;
    /// The row of the protected `node`, if a move may take it along and evict its other neighbours.
    fn loosening(&self, _node: Node) -> Option<&[Node]> {
        None
    }
}

pub(super) const TRY_WORK: u64 = HARD.try_work;

/// The noise on the rank of a part, which breaks ties, and that of a bold move.
const JITTER: f32 = 0.01;
const BOLD_JITTER: f32 = 4.0;

/// One move in this many is bold, and one may displace a node, so that greed is no trap.
const RARELY: usize = 16;

/// In units of the temperature: a move under the first barrier is tried at every sweep, and one
/// over the second is given up for a while.
const WAKEFUL_BARRIER: f32 = 4.0;
const HOPELESS_BARRIER: f32 = 10.0;

pub(super) const LONGEST_NAP: u8 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Accepted,
    /// Not worth trying again for `nap` sweeps.
    Refused {
        nap: u8,
    },
    /// Far uphill, or the node is free and so best left out until the end.
    Hopeless,
}

/// What a move would add to the cost of the set.
#[derive(Clone, Copy)]
struct Price {
    now: f32,
    /// The same if the part with the most neighbours had room, which it may have at any time.
    hoped: f32,
}

/// The last move that was planned, and the buffers to plan the next.
#[derive(Default)]
pub(super) struct Move {
    tally: Tally,
    is_joined: Vec<bool>,
    /// A neighbour that leaves a joined part to make room.
    displaced: Option<Node>,
    /// A part's rank above its index in the tally.
    order: Vec<u64>,
    /// For each part, the size of its protected neighbours, which come along even if it is not joined.
    carried: Vec<u32>,
    /// The arcs that planning has read beside the row.
    pub work: u64,
}

impl Move {
    /// Chooses the parts that `node` joins, greedily while they fit.
    #[inline]
    fn plan(&mut self, parts: &impl Parts, node: Node, row: &[Node], rng: &mut Rng) -> Price {
        let carried = self.survey(parts, row);
        let room = parts.bound().checked_sub(parts.bulk(node) + carried);
        let Some(mut room) = room.filter(|_| !self.tally.is_full()) else {
            return Price { now: f32::INFINITY, hoped: f32::INFINITY };
        };
        self.rank(parts, rng);
        let entries = self.tally.entries();
        self.is_joined.clear();
        self.is_joined.resize(entries.len(), false);
        self.displaced = None;
        // The smaller the parts, the more of them are full.
        let mut may_displace = rng.below((parts.bound() as usize / 2).clamp(4, RARELY)) == 0;
        let (mut now, mut most_joined, mut most_evicted) = (-parts.cost(node), 0f32, 0f32);
        for index in self.order.iter().map(|&key| key as u32 as usize) {
            let Entry { part, amount: stake, .. } = entries[index];
            let mut size = parts.size(part) - self.carried.get(index).unwrap_or(&0);
            if size > room
                && std::mem::take(&mut may_displace)
                && let Some(other) = some_neighbour(parts, row, part, rng)
                && parts.cost(other) < stake
                && size - parts.bulk(other) <= room
            {
                self.displaced = Some(other);
                size -= parts.bulk(other);
                now += parts.cost(other);
            }
            if size <= room {
                room -= size;
                self.is_joined[index] = true;
                most_joined = most_joined.max(stake);
            } else {
                now += stake;
                most_evicted = most_evicted.max(stake);
            }
        }
        let may_turn = most_evicted > most_joined && now.is_finite();
        Price { now, hoped: if may_turn { now - most_evicted } else { now } }
    }

    /// Tallies what parting from each part would cost. Returns the size that is carried in all.
    #[inline]
    fn survey(&mut self, parts: &impl Parts, row: &[Node]) -> u32 {
        self.tally.reset(row.len());
        self.carried.clear();
        self.work = 0;
        let mut room = parts.bound() / 2;
        for &other in row {
            let Some(part) = parts.part(other) else { continue };
            let cost = parts.cost(other);
            let is_carried = cost.is_infinite() && parts.bulk(other) <= room;
            let Some(beyond) = is_carried.then(|| parts.loosening(other)).flatten() else {
                self.tally.add(part, cost);
                continue;
            };
            let kept = beyond.iter().filter(|&&it| parts.part(it).is_some());
            self.tally.add(part, kept.map(|&it| parts.cost(it)).sum());
            self.carried.resize(self.tally.entries().len(), 0);
            self.tally
                .position(part)
                .into_iter()
                .for_each(|at| self.carried[at] += parts.bulk(other));
            (room, self.work) = (room - parts.bulk(other), self.work + beyond.len() as u64);
        }
        parts.bound() / 2 - room
    }

    /// Orders the parts by the cost of the neighbours in them or, half of the time, by that cost
    /// for each node of their size.
    #[inline]
    fn rank(&mut self, parts: &impl Parts, rng: &mut Rng) {
        let per_node = rng.word() & 1 == 0;
        let noise = if rng.below(RARELY) == 0 { BOLD_JITTER } else { JITTER } / 65536.0;
        self.order.clear();
        self.order.extend(self.tally.entries().iter().enumerate().map(|(index, entry)| {
            let size = if per_node { parts.size(entry.part) as f32 } else { 1.0 };
            let jitter = 1.0 + (rng.word() >> 48) as f32 * noise;
            u64::from(!(entry.amount * jitter / size).to_bits()) << 32 | index as u64
        }));
        self.order.sort_unstable();
    }

    /// Plans the move of `node` and puts it to the Metropolis test.
    #[inline]
    pub fn judge(
        &mut self,
        parts: &impl Parts,
        node: Node,
        row: &[Node],
        temperature: f32,
        rng: &mut Rng,
    ) -> Verdict {
        let cost = parts.cost(node);
        if cost == 0.0 {
            return Verdict::Hopeless;
        }
        let Price { now, hoped } = self.plan(parts, node, row, rng);
        let barrier = now / temperature;
        if now <= 0.0 || (barrier < 20.0 && (rng.unit() as f32) < (-barrier).exp()) {
            return Verdict::Accepted;
        }
        if hoped > HOPELESS_BARRIER * temperature + 2.0 * cost {
            return Verdict::Hopeless;
        }
        let nap = ((hoped / temperature - WAKEFUL_BARRIER) / 2.0).min(LONGEST_NAP.into());
        Verdict::Refused { nap: (nap * (0.5 + rng.unit() as f32)) as u8 }
    }

    /// What the neighbours in `part` cost.
    #[inline]
    pub fn stake(&self, part: u32) -> f32 {
        self.tally.position(part).map_or(0.0, |index| self.tally.entries()[index].amount)
    }

    /// The parts that the planned move joins.
    pub fn joined(&self) -> impl Iterator<Item = u32> {
        (self.tally.entries().iter().zip(&self.is_joined))
            .filter_map(|(entry, &is_joined)| is_joined.then_some(entry.part))
    }

    /// The neighbour, if any, that the planned move evicts from a part that it joins.
    pub fn displaced(&self) -> Option<Node> {
        self.displaced
    }

    /// Whether the planned move evicts all the neighbours in `part`.
    #[inline]
    pub fn evicts(&self, part: u32) -> bool {
        self.tally.position(part).is_none_or(|index| !self.is_joined[index])
    }
}

/// A neighbour in `part`, from a random place in the row.
fn some_neighbour(parts: &impl Parts, row: &[Node], part: u32, rng: &mut Rng) -> Option<Node> {
    let (front, back) = row.split_at(rng.below(row.len()));
    back.iter().chain(front).copied().find(|&other| parts.part(other) == Some(part))
}
