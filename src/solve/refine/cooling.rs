//! How hot a chain starts, how long it runs, and the clock that it cools by.

use crate::base::clock::Deadline;
use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::presets::annealing::{Climate, HUB_WORK, SWEEPS_TO_COOL};
use crate::problem::Problem;
use crate::storage::Context;

/// The removed nodes that set the temperature.
const SAMPLE: usize = 1024;

#[derive(Clone, Copy)]
pub(crate) struct ChainPlan {
    pub work: u64,
    /// It ends sooner if it has had the work of trying each removed node so many times.
    pub sweeps: f64,
    /// From 0, which only polishes, to 1, which melts a set as far as there is time to cool it.
    pub heat: f32,
    /// The chain cools faster if it would end after this.
    pub deadline: Option<Deadline>,
}

/// A geometric fall in temperature, by work done or by time passed, whichever is ahead.
pub(super) struct Cooling<'a> {
    cx: &'a Context,
    plan: ChainPlan,
    climate: &'a Climate,
    /// The cost of a typical removal.
    pub unit: f32,
    /// The first temperature over the cold one.
    melt: f32,
    /// The progress when the clock started, which is not 0 after a checkpoint.
    head_start: f64,
    pub work: u64,
}

impl<'a> Cooling<'a> {
    /// Takes the temperatures from the degrees and costs of the nodes in `start`. `work` is done already.
    pub fn new(
        problem: &Problem<'a>,
        start: &NodeSet,
        climate: &'a Climate,
        plan: ChainPlan,
        work: u64,
    ) -> Result<Self> {
        let Typical { cost: unit, stake, sweep_work } = Typical::of(problem, start, climate)?;
        let plan = ChainPlan {
            work: plan.work.min((plan.sweeps * sweep_work.max(1000) as f64) as u64),
            ..plan
        };
        // A chain with few sweeps cannot cool from a melt.
        let sweeps = plan.work as f32 / sweep_work.max(1) as f32;
        let patience = sweeps.max(1.0).log(SWEEPS_TO_COOL).min(1.0);
        let melt = (climate.hot / climate.cold * (stake / unit)).clamp(1.0, 1e6);
        let (melt, head_start) = (melt.powf(plan.heat * patience), work as f64 / plan.work as f64);
        let plan =
            ChainPlan { deadline: plan.deadline.map(|deadline| deadline.share(1.0)), ..plan };
        Ok(Self { cx: problem.cx, plan, climate, unit, melt, head_start, work })
    }

    pub fn planned_work(&self) -> u64 {
        self.plan.work
    }

    /// From 0 to 1, and beyond once the chain is done.
    pub fn progress(&self) -> f64 {
        let by_time =
            |deadline: Deadline| self.head_start + (1.0 - self.head_start) * deadline.used();
        self.plan.deadline.map_or(0.0, by_time).max(self.work as f64 / self.plan.work as f64)
    }

    pub fn is_overdue(&self) -> bool {
        self.plan.deadline.is_some_and(|deadline| deadline.left().is_zero())
    }

    /// Counts the `work` of one move, and says whether the chain goes on.
    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<bool> {
        Ok(!self.cx.watch(&mut self.work, work)? || self.progress() < 1.0)
    }

    pub fn temperature(&self) -> f32 {
        let Climate { cold, frozen, quench, .. } = *self.climate;
        let progress = self.progress().min(1.0) as f32;
        let factor = match progress > quench {
            true => (frozen / cold).powf((progress - quench) / (1.0 - quench)),
            false => self.melt.powf(1.0 - progress / quench),
        };
        (self.unit * cold * factor).clamp(f32::MIN_POSITIVE, f32::MAX)
    }
}

/// What a sample of the removed nodes says about all of them.
struct Typical {
    /// The median cost of a node.
    cost: f32,
    /// The median cost of a node's first neighbours.
    stake: f32,
    sweep_work: u64,
}

impl Typical {
    fn of(problem: &Problem, removed: &NodeSet, climate: &Climate) -> Result<Self> {
        let Problem { cx, graph, costs, .. } = *problem;
        let has_price = |&node: &Node| costs.of(node).is_normal();
        let (mut sample, step) = (problem.no_nodes()?, removed.count() / SAMPLE + 1);
        removed.iter().filter(has_price).step_by(step).for_each(|node| sample.insert(node));
        let (mut own, mut stakes, mut sweep_work) = (Vec::new(), Vec::new(), 0);
        graph.for_each_row(cx, &sample, |node, row| {
            let around = row.iter().take(climate.neighbours).map(|&other| costs.of(other));
            stakes.push(around.map(|cost| cost.min(climate.dearest * costs.of(node))).sum());
            own.push(costs.of(node));
            sweep_work += step as u64 * (climate.try_work + row.len().min(HUB_WORK) as u64);
        })?;
        let priced = (0..graph.nodes() as Node).filter(has_price).map(|node| costs.of(node));
        let cost = median(own).or_else(|| priced.reduce(f32::min)).unwrap_or(1.0);
        Ok(Self { cost, stake: median(stakes).unwrap_or(cost), sweep_work })
    }
}

fn median(mut values: Vec<f32>) -> Option<f32> {
    values.sort_by(f32::total_cmp);
    values.get(values.len() / 2).copied()
}
