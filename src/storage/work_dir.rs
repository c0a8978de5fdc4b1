//! The folder that holds one job's checkpoints: its lock, its identity and its cleaning.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::pending::{CHECKPOINT_PREFIX, Pending, is_locked};
use super::platform;
use crate::base::error::{AtPath, Error, Result};

const JOB_FILE: &str = "dismantle-job.json";
const PREFIX: &str = "dismantle-";
pub(super) const SUFFIX: &str = ".checkpoint";

/// What makes two runs the same job.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Job {
    /// The fingerprint of the graph.
    pub graph: String,
    /// Each setting that changes the result, as the flag that sets it.
    pub settings: Vec<String>,
}

impl Job {
    pub fn key(&self) -> u64 {
        xxh3_64(format!("{} {}", self.graph, self.settings.join(" ")).as_bytes())
    }
}

/// A work directory, locked until this is dropped or the process ends.
#[derive(Debug)]
pub(crate) struct WorkDir {
    folder: PathBuf,
    job_file: File,
    /// Locked too where a folder can be, so that replacing the job file lets no second run in.
    handle: Option<File>,
    /// The process that took the locks.
    locker: Option<u32>,
}

/// A child that is forked meanwhile shares the locks, so closing our handles would not end them. Nor
/// may such a child end them for its parent.
impl Drop for WorkDir {
    fn drop(&mut self) {
        if self.locker == Some(std::process::id()) {
            self.handles().for_each(|handle| _ = handle.unlock());
        }
    }
}

impl WorkDir {
    pub fn lock(folder: &Path) -> Result<Self> {
        let path = folder.join(JOB_FILE);
        loop {
            fs::create_dir_all(folder).at(folder)?;
            let job_file = File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(false)
                .open(&path)
                .at(&path)?;
            let (handle, locker) = (File::open(folder).ok(), Some(std::process::id()));
            let work_dir = Self { folder: folder.to_owned(), job_file, handle, locker };
            if work_dir.handles().any(is_locked) {
                return Err(Error::input(format!(
                    "{}: another run is using this work directory; wait for it, or choose another --work-dir",
                    folder.display()
                )));
            }
            // A run that has just finished may have deleted the file, and a third have made another.
            if platform::is_same_file(&work_dir.job_file, &path) {
                work_dir.remove(|name| name.starts_with(CHECKPOINT_PREFIX))?;
                return Ok(work_dir);
            }
        }
    }

    /// The directory without its lock, for reading what a run has saved there.
    pub fn peek(folder: &Path) -> Option<Self> {
        Some(Self {
            folder: folder.to_owned(),
            job_file: File::open(folder.join(JOB_FILE)).ok()?,
            handle: None,
            locker: None,
        })
    }

    fn handles(&self) -> impl Iterator<Item = &File> {
        self.handle.iter().chain([&self.job_file])
    }

    /// Whether the directory names `job`. It is an error if it holds the checkpoints of another.
    pub fn is_claimed_by(&self, job: &Job) -> Result<bool> {
        let mut text = Vec::new();
        (&self.job_file).take(1 << 20).read_to_end(&mut text).at(&self.folder.join(JOB_FILE))?;
        // Each checkpoint names its job too, so a damaged job file misleads nobody.
        match serde_json::from_slice::<Job>(&text) {
            Ok(earlier) if earlier == *job => Ok(true),
            Ok(earlier) if self.has_checkpoints() => Err(self.refusal(&earlier, job)),
            _ => Ok(false),
        }
    }

    /// Takes the directory for `job`, unless it holds the checkpoints of another.
    pub fn claim(&self, job: &Job) -> Result<()> {
        if self.is_claimed_by(job)? {
            return Ok(());
        }
        let (mut file, path) = (&self.job_file, self.folder.join(JOB_FILE));
        let text = serde_json::to_vec_pretty(job).map_err(Error::internal)?;
        file.set_len(0).and_then(|()| file.rewind()).and_then(|()| file.write_all(&text)).at(&path)
    }

    fn refusal(&self, earlier: &Job, job: &Job) -> Error {
        let whose = if earlier.graph == job.graph {
            let differing =
                earlier.settings.iter().filter(|setting| !job.settings.contains(setting));
            format!(
                "a run with other settings ({})",
                differing.cloned().collect::<Vec<_>>().join(", ")
            )
        } else {
            "a run on another graph".to_owned()
        };
        let folder = self.folder.display();
        Error::input(format!(
            "{folder}: the work directory holds the checkpoints of {whose}; repeat that run, choose \
             another --work-dir, or delete them with `dismantle clean --work-dir {folder}`"
        ))
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn checkpoint_path(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{PREFIX}{name}{SUFFIX}"))
    }

    /// Writes the checkpoint `name` atomically and durably.
    pub fn write(&self, name: &str, write: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
        let path = self.checkpoint_path(name);
        let (pending, mut file) = Pending::create(&path, &path)?;
        write(&mut file)?;
        pending.commit(&file, &path)
    }

    pub fn has_checkpoints(&self) -> bool {
        self.has_checkpoints_from("")
    }

    /// The names of the checkpoints, sorted.
    pub fn checkpoint_names(&self) -> Vec<String> {
        let bare = |name: String| Some(name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX)?.to_owned());
        let mut names: Vec<_> = self.names().filter_map(bare).collect();
        names.sort();
        names
    }

    /// Whether there are checkpoints whose names start with `start`.
    pub fn has_checkpoints_from(&self, start: &str) -> bool {
        self.names().any(|name| is_checkpoint_from(&name, start))
    }

    /// Whether there are others than those.
    pub fn has_checkpoints_beside(&self, start: &str) -> bool {
        self.names().any(|name| is_checkpoint_from(&name, "") && !is_checkpoint_from(&name, start))
    }

    /// Deletes the checkpoints whose names start with `start`, and counts them.
    pub fn remove_checkpoints(&self, start: &str) -> Result<usize> {
        self.remove(|name| is_checkpoint_from(name, start))
    }

    /// Deletes our files and nothing else, and counts the checkpoints among them.
    pub fn clean(&self) -> Result<usize> {
        let checkpoints = self.remove_checkpoints("")?;
        self.remove(|name| name == JOB_FILE)?;
        Ok(checkpoints)
    }

    fn remove(&self, is_doomed: impl Fn(&str) -> bool) -> Result<usize> {
        let doomed: Vec<_> = self
            .names()
            .filter(|name| is_doomed(name))
            .map(|name| self.folder.join(name))
            .collect();
        doomed.iter().try_for_each(|path| fs::remove_file(path).at(path))?;
        Ok(doomed.len())
    }

    fn names(&self) -> impl Iterator<Item = String> {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok())
    }
}

fn is_checkpoint_from(file_name: &str, start: &str) -> bool {
    let stage = file_name.strip_prefix(PREFIX).and_then(|rest| rest.strip_suffix(SUFFIX));
    stage.is_some_and(|stage| stage.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lock_ends_with_its_job_though_a_forked_child_has_the_handles() {
        let folder = tempfile::tempdir().unwrap();
        let work_dir = WorkDir::lock(folder.path()).unwrap();
        let in_child = WorkDir {
            folder: work_dir.folder.clone(),
            job_file: work_dir.job_file.try_clone().unwrap(),
            handle: work_dir.handle.as_ref().map(|handle| handle.try_clone().unwrap()),
            locker: Some(std::process::id() + 1),
        };
        let _in_other_child = Vec::from_iter(work_dir.handles().map(File::try_clone));
        drop(in_child);
        assert!(WorkDir::lock(folder.path()).is_err());
        drop(work_dir);
        assert!(WorkDir::lock(folder.path()).is_ok());
    }
}
