//! The best order so far: shown as progress, saved after each step, and kept on disk while a stage
//! needs the memory.

use std::time::Instant;

use super::Task;
use crate::base::error::Result;
use crate::graph::{Components, NodeSet};
use crate::problem::Log;
use crate::solve::order::Ranking;
use crate::storage::{Array, Checkpoints, DataFile};

const SNAPSHOT: &str = "ranking";

/// Between two saves, the job runs this many times as long as a save takes.
const WORK_PER_SAVE: u32 = 20;

pub(super) struct Incumbent<'a> {
    task: &'a Task<'a>,
    checkpoints: &'a Checkpoints,
    file: DataFile,
    /// The number and the cost of the removable nodes.
    removable: (usize, f64),
    /// The largest component of protected nodes.
    pub floor: u32,
    area: f64,
    /// The steps that have ended, and the work of the passes among them.
    pub steps: u64,
    pub work: u64,
    next_save: Instant,
}

impl<'a> Incumbent<'a> {
    /// Goes on from the snapshot if there is one.
    pub fn new(task: &'a Task<'a>, checkpoints: &'a Checkpoints) -> Result<Self> {
        let Task { cx, graph, costs, .. } = *task;
        let removable = NodeSet::from_fn(cx, graph.nodes(), |node| !costs.is_protected(node))?;
        let components = Components::without(cx, graph, &removable)?;
        let floor = components.roots(&removable).map(|(_, size)| size).max().unwrap_or(0);
        drop(components);
        let mut incumbent = Self {
            task,
            checkpoints,
            file: cx.scratch.file()?,
            removable: (removable.count(), costs.total(&removable)),
            floor,
            area: f64::INFINITY,
            steps: 0,
            work: 0,
            next_save: Instant::now(),
        };
        let (mut counters, mut ranking) = ([0u64; 2], incumbent.blank()?);
        let parts = &mut [bytemuck::bytes_of_mut(&mut counters), ranking.entries.bytes_mut()];
        if checkpoints.load(cx, SNAPSHOT, parts)? {
            incumbent.offer(&ranking)?;
            [incumbent.steps, incumbent.work] = counters;
        }
        Ok(incumbent)
    }

    pub fn exists(&self) -> bool {
        self.area.is_finite()
    }

    /// Whether no order can be better.
    pub fn is_perfect(&self) -> bool {
        self.area == 0.0 || self.task.graph.edges() == 0
    }

    /// A copy of the order.
    pub fn ranking(&self) -> Result<Ranking> {
        let mut ranking = self.blank()?;
        self.file.read_at(ranking.entries.bytes_mut(), 0)?;
        Ok(ranking)
    }

    /// Ends a step that has found `ranking`, which is kept unless it is worse.
    pub fn end_step(&mut self, name: &str, ranking: Ranking, log: &mut Log) -> Result<()> {
        let is_kept = self.offer(&ranking)?;
        self.steps += 1;
        log.record_step(name, self.removable.0, self.removable.1).robustness =
            Some(self.robustness());
        let start = Instant::now();
        if self.checkpoints.is_saving()
            && (start >= self.next_save || self.checkpoints.is_due(self.task.cx))
        {
            let ranking = Some(ranking).filter(|_| is_kept).map_or_else(|| self.ranking(), Ok)?;
            let counters = [self.steps, self.work];
            self.checkpoints
                .save(SNAPSHOT, &[bytemuck::bytes_of(&counters), ranking.entries.bytes()])?;
            self.next_save = Instant::now() + start.elapsed() * WORK_PER_SAVE;
        }
        Ok(())
    }

    fn offer(&mut self, ranking: &Ranking) -> Result<bool> {
        let area = ranking.area(self.task.costs, self.floor);
        if area > self.area {
            return Ok(false);
        }
        self.file.write_at(ranking.entries.bytes(), 0)?;
        self.area = area;
        self.task.cx.progress.iter().for_each(|progress| progress.best_order(self.robustness()));
        Ok(true)
    }

    fn robustness(&self) -> f64 {
        self.task.settings.robustness(self.task.graph, self.area)
    }

    fn blank(&self) -> Result<Ranking> {
        Ok(Ranking { entries: Array::zeroed(&self.task.cx.memory, self.removable.0)? })
    }
}
