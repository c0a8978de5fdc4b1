//! The annealer's one move: put a removed node back, and evict the neighbours that do not fit.

use super::neighbourhood::Neighbourhood;
use crate::base::random::Rng;
use crate::graph::Node;
use crate::presets::annealing::HARD;
use crate::problem::Problem;

/// The kept nodes in parts. No edge joins two parts, and none is above the bound.
pub(super) trait Parts {
    /// The part of `node`, unless it is removed.
    fn part(&self, node: Node) -> Option<u32>;
    fn size(&self, part: u32) -> u32;
    fn problem(&self) -> &Problem<'_>;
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
    pub beside: Neighbourhood,
    /// A neighbour that leaves a joined part to make room.
    pub displaced: Option<Node>,
    /// For each part, the size of its protected neighbours, which come along even if it is not joined.
    carried: Vec<u32>,
    /// The arcs that planning has read beside the row.
    pub work: u64,
}

impl Move {
    /// Chooses the parts that `node` joins, greedily while they fit.
    #[inline]
    fn plan(&mut self, parts: &impl Parts, node: Node, row: &[Node], rng: &mut Rng) -> Price {
        let Problem { costs, sizes, bound, .. } = *parts.problem();
        let room = bound.checked_sub(sizes.of(node) + self.survey(parts, row));
        let Some(mut room) = room.filter(|_| !self.beside.tally.is_full()) else {
            return Price { now: f32::INFINITY, hoped: f32::INFINITY };
        };
        let is_by_size = rng.word() & 1 == 0;
        let jitter = if rng.below(RARELY) == 0 { BOLD_JITTER } else { JITTER };
        self.beside.rank(|part| if is_by_size { parts.size(part) } else { 1 }, jitter, rng);
        self.displaced = None;
        // The smaller the parts, the more of them are full.
        let mut may_displace = rng.below((bound as usize / 2).clamp(4, RARELY)) == 0;
        let (mut now, mut most_joined, mut most_evicted) = (-costs.of(node), 0f32, 0f32);
        self.beside.choose(|index, part, stake| {
            let mut size = parts.size(part) - self.carried.get(index).unwrap_or(&0);
            if size > room
                && std::mem::take(&mut may_displace)
                && let Some(other) = some_neighbour(parts, row, part, rng)
                && costs.of(other) < stake
                && size - sizes.of(other) <= room
            {
                self.displaced = Some(other);
                (size, now) = (size - sizes.of(other), now + costs.of(other));
            }
            let fits = size <= room;
            if fits {
                (room, most_joined) = (room - size, most_joined.max(stake));
            } else {
                (now, most_evicted) = (now + stake, most_evicted.max(stake));
            }
            fits
        });
        let may_turn = most_evicted > most_joined && now.is_finite();
        Price { now, hoped: if may_turn { now - most_evicted } else { now } }
    }

    /// Tallies what parting from each part would cost. Returns the size that is carried in all.
    #[inline]
    fn survey(&mut self, parts: &impl Parts, row: &[Node]) -> u32 {
        let (Problem { costs, sizes, bound, .. }, tally) =
            (*parts.problem(), &mut self.beside.tally);
        tally.reset(row.len());
        self.carried.clear();
        self.work = 0;
        let mut room = bound / 2;
        for &other in row {
            let Some(part) = parts.part(other) else { continue };
            let cost = costs.of(other);
            let is_carried = cost.is_infinite() && sizes.of(other) <= room;
            let Some(beyond) = is_carried.then(|| parts.loosening(other)).flatten() else {
                tally.add(part, cost);
                continue;
            };
            let kept = beyond.iter().filter(|&&it| parts.part(it).is_some());
            tally.add(part, kept.map(|&it| costs.of(it)).sum());
            self.carried.resize(tally.entries().len(), 0);
            tally.position(part).inspect(|&at| self.carried[at] += sizes.of(other));
            (room, self.work) = (room - sizes.of(other), self.work + beyond.len() as u64);
        }
        bound / 2 - room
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
        let cost = parts.problem().costs.of(node);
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
}

/// A neighbour in `part`, from a random place in the row.
fn some_neighbour(parts: &impl Parts, row: &[Node], part: u32, rng: &mut Rng) -> Option<Node> {
    let (front, back) = row.split_at(rng.below(row.len()));
    back.iter().chain(front).copied().find(|&other| parts.part(other) == Some(part))
}
