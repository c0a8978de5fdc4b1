//! How hot a chain starts, how long it runs, and the clock that it cools by.

use super::moves::TRY_WORK;
use crate::base::clock::Deadline;
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::problem::Problem;

/// The removed nodes that set the temperature.
const SAMPLE: usize = 4096;

/// The first temperature, as a share of what evicting all of a typical node's neighbours costs.
const HOT: f32 = 0.17;
/// The last temperature in units of one removal, where one uphill move in 3,000 is accepted.
const COLD: f32 = 0.125;

/// The stake of a node counts so many neighbours, each at no more than so many times its own cost.
const MOST_NEIGHBOURS: usize = 40;
const DEAREST: f32 = 4.0;

/// The sweeps that a chain needs to gain from starting at the full temperature.
const SWEEPS_TO_COOL: f32 = 300.0;

/// The plan of one chain.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub seed: u64,
    pub work: u64,
    /// From 0, which only polishes, to 1, which melts a set as far as there is time to cool it.
    pub heat: f32,
    /// The chain cools faster if it would end after this.
    pub deadline: Option<Deadline>,
}

/// A geometric fall in temperature, by work done or by time passed, whichever is ahead.
pub(super) struct Cooling {
    schedule: Schedule,
    hot: f32,
    cold: f32,
    /// The progress when the clock started, which is not 0 after a checkpoint.
    head_start: f64,
    pub work: u64,
}

impl Cooling {
    /// Takes the temperatures from the degrees and costs of the nodes in `start`.
    pub fn new(problem: &Problem, start: &NodeSet, schedule: Schedule, work: u64) -> Result<Self> {
        let typical = Typical::of(problem, start)?;
        let cold = (COLD * typical.cost).max(f32::MIN_POSITIVE);
        let melt = (HOT * typical.stake).clamp(cold, f32::MAX);
        // A chain with few sweeps cannot cool from a melt.
        let sweeps = schedule.work as f32 / typical.sweep_work.max(1) as f32;
        let patience = sweeps.max(1.0).log(SWEEPS_TO_COOL).min(1.0);
        let hot = cold * (melt / cold).powf(schedule.heat * patience);
        let head_start = work as f64 / schedule.work as f64;
        let deadline = schedule.deadline.map(|deadline| deadline.share(1.0));
        Ok(Self { schedule: Schedule { deadline, ..schedule }, hot, cold, head_start, work })
    }

    /// From 0 to 1, and beyond once the chain is done.
    pub fn progress(&self) -> f64 {
        let by_time = self
            .schedule
            .deadline
            .map_or(0.0, |deadline| self.head_start + (1.0 - self.head_start) * deadline.used());
        by_time.max(self.work as f64 / self.schedule.work as f64)
    }

    pub fn is_overdue(&self) -> bool {
        self.schedule.deadline.is_some_and(|deadline| deadline.left().is_zero())
    }

    pub fn temperature(&self) -> f32 {
        self.hot * (self.cold / self.hot).powf(self.progress().min(1.0) as f32)
    }
}

/// What a sample of the removed nodes says about all of them.
struct Typical {
    /// The median cost of a node.
    cost: f32,
    /// The median cost of all a node's neighbours.
    stake: f32,
    sweep_work: u64,
}

impl Typical {
    fn of(problem: &Problem, removed: &NodeSet) -> Result<Self> {
        let Problem { cx, graph, costs, .. } = *problem;
        let paid = removed.filter(|node| costs.of(node) > 0.0)?;
        let (mut sample, step) = (NodeSet::new(cx, graph.nodes())?, paid.count() / SAMPLE + 1);
        paid.iter().step_by(step).for_each(|node| sample.insert(node));
        let (mut own, mut stakes, mut sweep_work) = (Vec::new(), Vec::new(), 0);
        graph.for_each_row(cx, &sample, |node, row| {
            let around = row.iter().take(MOST_NEIGHBOURS).map(|&other| costs.of(other));
            stakes.push(around.map(|cost| cost.min(DEAREST * costs.of(node))).sum());
            own.push(costs.of(node));
            // Hubs sit most sweeps out.
            sweep_work += step as u64 * (TRY_WORK + row.len().min(5 * MOST_NEIGHBOURS) as u64);
        })?;
        Ok(Self { cost: median(own), stake: median(stakes), sweep_work })
    }
}

fn median(mut values: Vec<f32>) -> f32 {
    values.sort_by(f32::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(1.0)
}
