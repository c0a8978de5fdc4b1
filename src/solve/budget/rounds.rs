//! Rounds of annealing at a budget: chains side by side, and then the blend of their sets.
//!
//! No one plan of a chain suits every graph, so each chain draws its own. Chains go on from the best
//! set of a *line* of rounds, and a line that has stopped gaining makes way for a new one.

use super::blend::blend;
use super::zone::Zone;
use crate::base::error::Result;
use crate::base::parallel::map_jobs;
use crate::base::random::Rng;
use crate::graph::NodeSet;
use crate::presets::{Search, pieces};
use crate::problem::{Objective, Problem, Score};
use crate::solve::nets;
use crate::solve::refine::{ChainPlan, Penalty, SoftChain};
use crate::storage::{Checkpoints, Context};

const UNKNOWN: Score = [f64::INFINITY; 2];

/// A round is up to so many times shorter than it may be, with equal time for each halving. Short
/// chains mend places, and long ones move borders.
const SHORTENING: f64 = 10.0;

/// A line ends after so many rounds without a gain, or after as many as it took to its last one.
const LEAST_STALL: u64 = 6;

/// This share of the new lines begin from multilevel starts, with parts between these multiples of
/// the largest component. The others begin from the best set.
const FRESH_SHARE: f64 = 0.6;
const FRESH_PARTS: [f64; 2] = [0.6, 1.25];

/// This share of the chains for pairs are gentle.
const GENTLE_SHARE: f64 = 0.4;

/// A chain aims at up to this share less clumping than the best set has.
const AMBITION: f64 = 0.06;

/// What a round costs beside its chains, in passes for each.
const ROUND_PASSES: u64 = 10;

pub(crate) struct Spender<'a> {
    cx: Context,
    zone: &'a Zone,
    /// What the members may cost.
    budget: f64,
    objective: Objective,
    /// The largest component to expect, until there is a best set.
    bound: u32,
    /// The best members within the budget.
    best: Scored,
    /// The best of the present line. At first it is the start, which may cost more.
    line: Scored,
    /// The rounds of that line, and those up to its last gain.
    age: [u64; 2],
}

/// A set of members, which counts only once its score is known.
type Scored = (NodeSet, Score);

impl<'a> Spender<'a> {
    /// `start` is a set of the whole `problem`, whose bound is the largest component to expect.
    pub fn new(
        problem: &Problem,
        zone: &'a Zone,
        budget: f64,
        objective: Objective,
        start: &NodeSet,
    ) -> Result<Self> {
        let Problem { cx, costs, bound, .. } = *problem;
        let start = zone.part.lower(cx, start)?;
        Ok(Self {
            // The stages within a round would only flicker.
            cx: cx.quiet(),
            zone,
            budget: budget - costs.total(&zone.held),
            objective,
            best: (start.try_clone()?, UNKNOWN),
            line: (start, UNKNOWN),
            bound,
            age: [0; 2],
        })
    }

    /// Takes the members of `set`, a set of the whole graph, if they are better.
    pub fn offer(&mut self, set: &NodeSet) -> Result<()> {
        self.best = self.better(&self.best, self.zone.part.lower(&self.cx, set)?)?;
        Ok(())
    }

    /// The best set of the whole graph, if there is one within the budget.
    pub fn best(&self) -> Result<Option<NodeSet>> {
        let mut set = self.zone.held.try_clone()?;
        self.zone.part.lift(&self.best.0, &mut set);
        Ok((self.best.1 != UNKNOWN).then_some(set))
    }

    /// The largest component that the best set leaves among the members and their blocks.
    pub fn largest(&self) -> f64 {
        self.objective.largest(self.best.1)
    }

    /// Whether no two nodes are left connected.
    pub fn is_perfect(&self) -> bool {
        self.largest() <= self.zone.part.sizes.scale.single
    }

    /// Runs chains of at most `work`. Returns the work of them all, and whether the score has fallen.
    /// After an error, nothing has changed.
    pub fn round(&mut self, search: Search, work: u64) -> Result<(u64, bool)> {
        let (pass_work, rng) =
            (pieces::pass_work(&self.zone.part.graph), &mut Rng::new(search.seed));
        let [rounds, last_gain] = self.age;
        let is_stalled = rounds - last_gain >= last_gain.max(LEAST_STALL);
        let is_fresh = is_stalled && rng.unit() < FRESH_SHARE;
        let shortening = if rounds == 0 { 1.0 } else { 1.0 + SHORTENING * rng.unit() };
        let work = 1 + (work as f64 / shortening) as u64;
        let from = if is_stalled && self.best.1 != UNKNOWN { &self.best } else { &self.line };
        let chain = |index| self.chain(&from.0, is_fresh, search.fork(index), work);
        let chains = pieces::chains(search, pass_work, self.zone.capacity);
        let sets = map_jobs(0..chains, chain).into_iter().collect::<Result<Vec<_>>>()?;
        let mut line = (from.0.try_clone()?, if is_fresh { UNKNOWN } else { from.1 });
        let mut best = (self.best.0.try_clone()?, self.best.1);
        for (set, penalty) in sets {
            line = self.blend(&line, set, penalty)?;
            if line.1 != UNKNOWN {
                best = self.blend(&best, line.0.try_clone()?, penalty)?;
            }
        }
        let rounds = if is_stalled { 1 } else { rounds + 1 };
        let is_gain = is_stalled || line.1[0] < self.line.1[0];
        let has_fallen = best.1 < self.best.1;
        (self.best, self.line) = (best, line);
        self.age = [rounds, if is_gain { rounds } else { last_gain }];
        let passes = ROUND_PASSES + if is_fresh { pieces::START_PASSES } else { 0 };
        Ok((2 * (work + passes * pass_work), has_fallen))
    }

    /// A chain from `model`, or from a multilevel start with about its clumping.
    fn chain(
        &self,
        model: &NodeSet,
        is_fresh: bool,
        search: Search,
        work: u64,
    ) -> Result<(NodeSet, Penalty)> {
        let (cx, graph, rng) = (&self.cx, &self.zone.part, &mut Rng::new(search.seed));
        let is_first = self.line.1 == UNKNOWN;
        let largest = if is_first {
            self.largest().min(self.bound.into())
        } else if is_fresh {
            self.largest()
        } else {
            self.objective.largest(self.line.1)
        } as u32;
        let times = |factor: f64| (f64::from(largest) * factor) as u32;
        let whole = f64::from(graph.sizes.total(graph.nodes()));
        // A component with most of the nodes has no rival to be balanced against, and nearly all the pairs.
        let aim = if 2.0 * f64::from(largest) > whole { Objective::Pairs } else { self.objective };
        // For the largest component, only the upper part of each size counts, and little may grow.
        let (penalty, widening, heat) = match aim {
            Objective::Pairs => (Penalty::Square(graph.sizes.scale.single as u32), 0.5, 1.0),
            Objective::Largest => {
                let free = times(0.95 - 0.7 * rng.unit().powi(2));
                (Penalty::Square(free), 0.1, if is_first { 0.7 } else { 1.0 })
            }
        };
        let mut fresh = None;
        if is_fresh {
            let bound = times(rng.log_uniform(FRESH_PARTS)).min((0.9 * whole) as u32).max(1);
            fresh = nets::start_aside(&graph.problem(cx, bound), search, work)?;
        }
        let clumping = |(_, size): (_, u32)| penalty.clumping(size.min(largest));
        let clumping: f64 = graph.components(cx, model)?.roots(model).map(clumping).sum();
        let chain = SoftChain {
            cx,
            graph,
            penalty,
            clumping: clumping * (1.0 - AMBITION * rng.unit()),
            budget: Some(self.budget),
            is_gentle: aim == Objective::Pairs && rng.unit() < GENTLE_SHARE,
            widest: times(1.0 + widening * rng.unit()).saturating_add(1),
            plan: ChainPlan {
                work,
                sweeps: f64::INFINITY,
                heat: heat * rng.unit().sqrt() as f32,
                deadline: search.deadline,
            },
        };
        Ok((chain.run(fresh.map_or_else(|| model.try_clone(), Ok)?, &mut [], rng)?, penalty))
    }

    /// The best of `best`, `set` and their blend.
    fn blend(&self, best: &Scored, set: NodeSet, penalty: Penalty) -> Result<Scored> {
        if best.1 == UNKNOWN || best.0 == set {
            return self.better(best, set);
        }
        let graph = &self.zone.part;
        let slack = self.budget - graph.costs.total(&best.0);
        let blended = blend(&self.cx, graph, penalty, [&best.0, &set], slack)?;
        self.better(&self.better(best, blended)?, set)
    }

    /// `set` with its score if it is within the budget and no worse than `best`, or else `best`.
    fn better(&self, best: &Scored, set: NodeSet) -> Result<Scored> {
        let graph = &self.zone.part;
        if graph.costs.total(&set) <= self.budget {
            let components = graph.components(&self.cx, &set)?;
            let sizes = components.roots(&set).map(|(_, size)| size);
            let score = graph.sizes.scale.score(self.objective, sizes);
            if score <= best.1 {
                return Ok((set, score));
            }
        }
        Ok((best.0.try_clone()?, best.1))
    }

    pub fn save(&self, checkpoints: &Checkpoints, name: &str, spent: u64) -> Result<()> {
        let counters =
            [[spent, 0], self.age, self.best.1.map(f64::to_bits), self.line.1.map(f64::to_bits)];
        let [best, line] = [&self.best, &self.line].map(|(set, _)| set.words().bytes());
        checkpoints.save(name, &[bytemuck::bytes_of(&counters), best, line])
    }

    /// Goes on from the snapshot `name` if there is one, and returns the work spent until then.
    pub fn load(&mut self, cx: &Context, checkpoints: &Checkpoints, name: &str) -> Result<u64> {
        let mut counters = [[0u64; 2]; 4];
        let [best, line] =
            [&mut self.best, &mut self.line].map(|(set, _)| set.words_mut().bytes_mut());
        if checkpoints.load(cx, name, &mut [bytemuck::bytes_of_mut(&mut counters), best, line])? {
            self.age = counters[1];
            [_, _, self.best.1, self.line.1] = counters.map(|score| score.map(f64::from_bits));
        }
        Ok(counters[0][0])
    }
}
