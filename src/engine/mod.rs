//! The public face of the library: one file for each operation.

mod baseline;
mod compare;
mod convert;
mod curve;
mod cut;
mod edge_files;
mod ensemble;
#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
mod faults;
#[cfg(feature = "plot")]
mod figures;
mod fragments;
mod generate;
mod job;
mod journal;
mod kept_graph;
mod needs;
mod node_files;
mod node_values;
mod order;
mod outcome;
mod plan;
mod report;
mod resume;
mod run;
mod study;
#[cfg(test)]
mod tests;
mod theory;
mod trial;
mod verify;

use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub use ensemble::Ensemble;
pub use fragments::Fragments;
pub use needs::Measure;
pub use outcome::Outcome;
use parking_lot::Mutex;
pub use plan::Plan;
pub use study::{Design, Given, Studying};

use crate::base::clock::Clock;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::progress::{Interrupt, Progress};
use crate::graph::Graph;
use crate::storage::{Context, Memory, Scratch, WINDOW_BYTES, limits, platform};

/// What an [`Engine`] may use. None of it changes what a set must satisfy.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Resources {
    /// The bound on resident memory, in bytes. The default is half of what the machine has, or of
    /// what a control group, Slurm or `ulimit -v` allows this process.
    pub memory: Option<u64>,
    /// The default is one thread for each core. Each beyond 8 needs 24 MiB of `memory` to be used.
    pub threads: Option<NonZero<usize>>,
    /// The folder for scratch files and checkpoints.
    pub work_dir: Option<PathBuf>,
    /// Without a `work_dir`, lets a long job keep its checkpoints in the user's cache folder.
    pub checkpoint_long_jobs: bool,
    /// The time between the checkpoints of a conversion. The default is that of [`Settings`](crate::Settings).
    pub conversion_interval: Option<Duration>,
    /// Where progress goes. The default is silence.
    pub progress: Option<Arc<dyn Progress>>,
    /// Stops the engine's jobs.
    pub interrupt: Interrupt,
}

/// Runs jobs within one set of [`Resources`].
pub struct Engine {
    cx: Context,
    pool: Arc<rayon::ThreadPool>,
    resources: Resources,
    kept: Mutex<resume::Kept>,
}

impl Engine {
    /// Starts the threads and finds the scratch folder.
    pub fn new(resources: &Resources) -> Result<Self> {
        let memory = Memory::new(
            resources.memory.unwrap_or_else(|| (limits::usable_memory() / 2) >> 20 << 20),
        );
        let scratch = resources.work_dir.as_deref().map_or_else(Scratch::on_disk, Scratch::new)?;
        let threads = resources.threads.or_else(|| std::thread::available_parallelism().ok());
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.map_or(1, NonZero::get).min(memory.max_threads()))
            .build()
            .map_err(|cause| {
                Error::new(
                    ErrorKind::Io,
                    format!("cannot start threads ({cause}); lower --threads"),
                )
            })?;
        let (progress, interrupt) = (resources.progress.clone(), resources.interrupt.clone());
        if let Some(progress) =
            progress.as_ref().filter(|_| platform::is_ram_backed(scratch.folder()))
        {
            progress.note(&format!(
                "warning: {}: this folder is in RAM (tmpfs), so its files take memory beyond --memory and do not outlast a restart; choose a --work-dir on a disk",
                scratch.folder().display()
            ));
        }
        Ok(Self {
            cx: Context {
                memory,
                scratch,
                progress,
                interrupt,
                clock: Clock::WALL,
                cutoff: None,
                window_bytes: WINDOW_BYTES,
                magnification: 1,
            },
            pool: Arc::new(pool),
            resources: resources.clone(),
            kept: Mutex::default(),
        })
    }

    /// Runs `job` on this engine's threads.
    fn execute<T: Send>(&self, job: impl FnOnce(&Context) -> Result<T> + Send) -> Result<T> {
        self.pool.install(|| job(&self.cx))
    }

    /// The same, but if `graph` was overwritten meanwhile, that is the outcome, whatever came of it.
    fn execute_watching<T: Send>(
        &self,
        graph: &Graph,
        job: impl FnOnce(&Context) -> Result<T> + Send,
    ) -> Result<T> {
        self.execute(|cx| {
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| job(cx)));
            graph.require_unchanged(cx)?;
            outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))
        })
    }

    /// Runs a job that scans `graph` and holds `bytes_per_node` of its own, once the budget is
    /// known to suffice and the file to be intact.
    fn execute_on<T: Send>(
        &self,
        graph: &Graph,
        bytes_per_node: u64,
        job: impl FnOnce(&Context) -> Result<T> + Send,
    ) -> Result<T> {
        self.execute_watching(graph, |cx| {
            cx.memory.require(bytes_per_node * graph.nodes() as u64 + graph.longest_row_bytes())?;
            graph.check(cx)?;
            let _longest_row = cx.memory.lease(graph.longest_row_bytes())?;
            job(cx)
        })
    }
}
