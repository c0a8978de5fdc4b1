//! Finds a job's checkpoints, and cleans up after it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use xxhash_rust::xxh3::xxh3_64;

use super::Engine;
use crate::base::error::Result;
use crate::base::units::format_bytes;
use crate::graph::Graph;
use crate::presets::{NodeCosts, NodeSizes, Settings};
use crate::storage::{Checkpoints, Job, WorkDir, platform};

/// A job without a work directory saves nothing until it has run this long.
pub(super) const GRACE: Duration = Duration::from_secs(5);

/// What outlives a job until its caller has stored the result.
#[derive(Default)]
pub(super) struct Kept {
    checkpoints: Checkpoints,
    pub converted_graph: Option<PathBuf>,
}

impl Engine {
    pub(super) fn tell_how_to_resume(&self, work_dir: &WorkDir) {
        let folder = work_dir.folder().display();
        self.cx.note(&format!("checkpoints are in {folder}; the same command resumes"));
    }

    /// Deletes the checkpoints that the last job and [`load_resumably`](Self::load_resumably) kept.
    pub fn release_checkpoints(&self) -> Result<()> {
        let Kept { checkpoints, converted_graph } = std::mem::take(&mut *self.kept.lock());
        if let Some(work_dir) = checkpoints.work_dir() {
            self.clean_work_dir(work_dir)?;
        }
        let folder = converted_graph.as_deref().filter(|path| path.exists()).and_then(Path::parent);
        if let Some(Ok(work_dir)) = folder.map(WorkDir::lock) {
            self.clean_work_dir(&work_dir)?;
        }
        Ok(())
    }

    /// Deletes the checkpoints of unfinished jobs in the work directory, or without one in the
    /// user's cache folder, and counts them. Other files stay.
    pub fn clean(&self) -> Result<usize> {
        self.release_checkpoints()?;
        if let Some(folder) = &self.resources.work_dir {
            return Ok(self.clean_work_dir(&WorkDir::lock(folder)?)? + self.clean_journal()?);
        }
        let jobs = self.default_roots().flat_map(|root| root.read_dir()).flatten().flatten();
        let idle = jobs.filter_map(|entry| WorkDir::lock(&entry.path()).ok());
        idle.map(|work_dir| self.clean_work_dir(&work_dir)).sum()
    }

    /// The places for the folder `name`: where it is already, or else where the disk has `bytes` free.
    pub(super) fn default_folders(&self, name: &str, bytes: u64) -> impl Iterator<Item = PathBuf> {
        let (folders, others): (Vec<_>, Vec<_>) =
            self.default_roots().map(|root| root.join(name)).partition(|folder| folder.exists());
        let has_room = move |folder: &PathBuf| {
            let free = folder.ancestors().find_map(|place| fs4::available_space(place).ok());
            let is_full = free.is_some_and(|free| free < bytes);
            if is_full {
                let (root, bytes) =
                    (folder.parent().unwrap_or(folder).display(), format_bytes(bytes));
                self.cx.note(&format!("warning: {root}: checkpoints need up to {bytes}, which this disk lacks, so they are not kept here; --work-dir names a place"));
            }
            !is_full
        };
        folders.into_iter().chain(others.into_iter().filter(has_room))
    }

    /// Where jobs without a work directory get a folder each, the best place first.
    fn default_roots(&self) -> impl Iterator<Item = PathBuf> {
        let cache = platform::cache_folder().filter(|folder| !platform::is_ram_backed(folder));
        cache.map(|folder| folder.join("dismantle")).into_iter().chain([self
            .cx
            .scratch
            .folder()
            .join("dismantle-jobs")])
    }

    /// Runs `job` with the checkpoints of `verb` on `graph` with `settings`, which take up to `bytes`.
    pub(super) fn resumable<T>(
        &self,
        verb: &str,
        graph: &Graph,
        settings: &Settings,
        bytes: u64,
        job: impl FnOnce(&Checkpoints) -> Result<T>,
    ) -> Result<T> {
        if settings.finish {
            return job(&self.peek_at_checkpoints(&describe(verb, graph, settings))?);
        }
        let earlier = std::mem::take(&mut self.kept.lock().checkpoints);
        earlier.work_dir().map(|work_dir| self.clean_work_dir(work_dir)).transpose()?;
        drop(earlier);
        let checkpoints = self.open_checkpoints(
            &describe(verb, graph, settings),
            settings.checkpoint_interval,
            bytes,
        )?;
        let outcome = job(&checkpoints);
        let Some(work_dir) = checkpoints.work_dir() else { return outcome };
        if !work_dir.has_checkpoints() || (outcome.is_ok() && !settings.keep_checkpoints) {
            self.clean_work_dir(work_dir)?;
        } else if outcome.is_ok() {
            self.kept.lock().checkpoints = checkpoints;
        } else {
            self.tell_how_to_resume(work_dir);
        }
        outcome
    }

    fn peek_at_checkpoints(&self, job: &Job) -> Result<Checkpoints> {
        let work_dir = match &self.resources.work_dir {
            Some(folder) => WorkDir::peek(folder),
            None => {
                self.default_roots().find_map(|root| WorkDir::peek(&root.join(folder_name(job))))
            }
        };
        work_dir.map_or_else(
            || Ok(Checkpoints::default()),
            |folder| Checkpoints::read_only(folder, job),
        )
    }

    fn open_checkpoints(&self, job: &Job, interval: Duration, bytes: u64) -> Result<Checkpoints> {
        if let Some(folder) = &self.resources.work_dir {
            return Checkpoints::open(WorkDir::lock(folder)?, job, interval, Duration::ZERO);
        }
        if !self.resources.checkpoint_long_jobs {
            return Ok(Checkpoints::default());
        }
        // Where the same job is running already, or nothing is writable, this one goes on without.
        let name = folder_name(job);
        let mut folders =
            self.default_folders(&name, bytes).filter_map(|folder| WorkDir::lock(&folder).ok());
        folders.next().map_or_else(
            || Ok(Checkpoints::default()),
            |work_dir| Checkpoints::open(work_dir, job, interval, GRACE),
        )
    }

    pub(super) fn clean_work_dir(&self, work_dir: &WorkDir) -> Result<usize> {
        let checkpoints = work_dir.clean()?;
        if self.resources.work_dir.is_none() {
            // These fail, as they should, on a folder that still holds anything.
            work_dir
                .folder()
                .ancestors()
                .take(2)
                .for_each(|folder| _ = std::fs::remove_dir(folder));
        }
        Ok(checkpoints)
    }
}

pub(super) fn folder_name(job: &Job) -> String {
    format!("{:016x}", job.key())
}

/// Threads, memory and the time limit are left out: a run may resume with others.
fn describe(verb: &str, graph: &Graph, settings: &Settings) -> Job {
    let digest = |bytes: &[u8]| format!("#{:08x}", xxh3_64(bytes) >> 32);
    let costs = match &settings.costs {
        NodeCosts::Unit => "unit".to_owned(),
        NodeCosts::Degree => "degree".to_owned(),
        NodeCosts::Given(costs) => digest(bytemuck::cast_slice(costs)),
    };
    let or_default = |value: Option<String>| value.unwrap_or_else(|| "default".to_owned());
    let (minsum, edges) = (&settings.minsum, &settings.edges);
    let goal = match settings.budget.filter(|_| verb == "run") {
        Some(budget) => {
            format!("--budget {} --minimise {}", budget.resolve(graph, settings), settings.minimise)
        }
        None if settings.has_sizes() => format!("--max-component {:?}", settings.max_component),
        None => format!("--max-component {}", settings.max_component.resolve(graph.nodes())),
    };
    let sizes = match &settings.sizes {
        NodeSizes::Unit => None,
        NodeSizes::Degree => Some("degree".to_owned()),
        NodeSizes::Given(sizes) => Some(digest(bytemuck::cast_slice(sizes))),
    };
    let mut settings = vec![
        verb.to_owned(),
        goal,
        format!("--method {}", settings.method),
        format!("--{}reinsert", if settings.reinserts() { "" } else { "no-" }),
        format!("--effort {}", settings.effort),
        format!("--seed {}", settings.seed),
        format!("--costs {costs}"),
        format!("--protect {}", digest(bytemuck::cast_slice(&settings.protect))),
        format!(
            "--start {}",
            or_default(settings.start.as_ref().map(|start| digest(bytemuck::cast_slice(start))))
        ),
        format!("--gamma {}", or_default(minsum.gamma.map(|gamma| gamma.to_string()))),
        format!("--depth {}", minsum.depth),
        format!("--max-sweeps {}", or_default(minsum.max_sweeps.map(|sweeps| sweeps.to_string()))),
        format!("--hub-degree {}", minsum.hub_degree.map_or(0, |degree| degree.get())),
        format!("--tree-breaker {}", settings.tree_breaker),
    ];
    settings.extend(sizes.map(|sizes| format!("--sizes {sizes}")));
    let edges = edges.iter().map(|edges| digest(format!("{edges:?}").as_bytes()));
    settings.extend(edges.map(|edges| format!("--remove edges {edges}")));
    Job { graph: format!("{:016x}", graph.fingerprint()), settings }
}
