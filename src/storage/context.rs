//! What every stage is handed: the memory budget, scratch space and the line to the caller.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::{Lease, Memory, Scratch};
use crate::base::clock::{Clock, Deadline};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::parallel::for_each_job;
use crate::base::progress::{Interrupt, Progress, StagesOnly};

/// The bytes of a graph file that one step of a scan maps. Fixed, so that no result depends on
/// the budget through it.
pub(crate) const WINDOW_BYTES: usize = 4 << 20;

/// The window of a worker is this many times smaller. The pages that are mapped along with it and
/// the worker's small buffers then take about as much as one whole window.
const WORKER_WINDOWS: usize = 8;

/// A millisecond or two of work, beside which a look at the clock costs nothing.
pub(crate) const WORK_FOR_A_LOOK: u64 = 1 << 18;

#[derive(Clone)]
pub(crate) struct Context {
    pub memory: Memory,
    pub scratch: Scratch,
    pub progress: Option<Arc<dyn Progress>>,
    pub interrupt: Interrupt,
    pub clock: Clock,
    /// Set by [`until`](Self::until).
    pub cutoff: Option<Deadline>,
    /// [`WINDOW_BYTES`], except in tests that force many windows on a small graph.
    pub window_bytes: usize,
    /// A graph counts as this many times its size where that decides on a shortcut. It is 1, except in
    /// tests that take the shortcuts on a small graph.
    pub magnification: u64,
}

impl Context {
    /// Runs `work` that the job can do without, and breaks it off at `cutoff`, wherever it is. There is
    /// then no result.
    pub fn until<T>(
        &self,
        cutoff: Option<Deadline>,
        work: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<Option<T>> {
        match work(&Self { cutoff: cutoff.or(self.cutoff), ..self.clone() }) {
            Err(error)
                if error.kind() == ErrorKind::Interrupted && !self.interrupt.is_triggered() =>
            {
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// Fails once the caller has asked to stop, or after the cutoff. Every scan of a graph calls it.
    pub fn check_interrupt(&self) -> Result<()> {
        if self.interrupt.is_triggered() || self.cutoff.is_some_and(|it| it.left().is_zero()) {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted"));
        }
        Ok(())
    }

    /// The same for a loop of steps that may be shorter than a look at the clock. It adds the `work` of
    /// one, in arcs or the like, to what is `done`, checks now and then, and says whether it has.
    #[inline]
    pub fn watch(&self, done: &mut u64, work: u64) -> Result<bool> {
        let looks = *done / WORK_FOR_A_LOOK;
        *done += work;
        if *done / WORK_FOR_A_LOOK == looks {
            return Ok(false);
        }
        self.check_interrupt().map(|()| true)
    }

    /// The context for the steps of such a loop, of this `work` each. Short ones leave the clock to it.
    pub fn for_watched_steps(&self, work: u64) -> Self {
        Self { cutoff: self.cutoff.filter(|_| work >= WORK_FOR_A_LOOK), ..self.clone() }
    }

    /// Reports progress (`total` is 0 if unknown) and checks for an interrupt.
    pub fn advance(&self, stage: &str, done: u64, total: u64) -> Result<()> {
        if let Some(progress) = &self.progress {
            progress.advance(stage, done, total);
        }
        self.check_interrupt()
    }

    /// What a worker needs beside what it leases.
    pub fn worker_bytes(&self) -> u64 {
        self.window_bytes as u64
    }

    /// The context of one of several workers that run side by side. It has `bytes` of the memory to
    /// itself, less [`worker_bytes`](Self::worker_bytes), for as long as the leases live.
    pub fn for_worker(&self, bytes: u64) -> Result<(Self, [Lease; 2])> {
        let buffers = self.memory.lease(self.worker_bytes())?;
        let (memory, lease) = self.memory.set_aside(bytes.saturating_sub(self.worker_bytes()))?;
        let window_bytes = self.window_bytes.div_ceil(WORKER_WINDOWS);
        Ok((Self { memory, window_bytes, ..self.clone() }, [buffers, lease]))
    }

    /// Has so many `workers`, each with `bytes` to itself, take the `jobs` in turn until one fails.
    pub fn share_out(
        &self,
        jobs: usize,
        workers: usize,
        bytes: u64,
        job: &(dyn Fn(&Self, usize) -> Result<()> + Sync),
    ) -> Result<()> {
        let (next, failure) = (AtomicUsize::new(0), OnceLock::new());
        for_each_job(workers.min(jobs), &|_| {
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            let mut taken = taken.take_while(|&index| index < jobs && failure.get().is_none());
            let outcome = self
                .for_worker(bytes)
                .and_then(|(own, _leases)| taken.try_for_each(|index| job(&own, index)));
            outcome.unwrap_or_else(|error| _ = failure.set(error));
        });
        failure.into_inner().map_or(Ok(()), Err)
    }

    /// The context of a search for a set that is only a means to the job's own end, and so no best set.
    pub fn for_inner_set(&self) -> Self {
        let inner = |progress| Arc::new(StagesOnly(progress)) as Arc<dyn Progress>;
        Self { progress: self.progress.clone().map(inner), ..self.clone() }
    }

    /// The same without any progress or notes.
    pub fn quiet(&self) -> Self {
        Self { progress: None, ..self.clone() }
    }

    pub fn note(&self, message: &str) {
        if let Some(progress) = &self.progress {
            progress.note(message);
        }
    }
}
