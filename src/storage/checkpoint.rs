//! Checkpoints: named snapshots that let a job go on where it stopped.
//!
//! Stages are deterministic, so a snapshot that is missing or damaged costs only time.

use std::fs::File;
use std::io::{Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytemuck::Pod;
use parking_lot::Mutex;
use xxhash_rust::xxh3::{Xxh3, xxh3_64_with_seed};

use super::snapshot::{Checksummed, MAGIC, Named, SnapshotHeader, VERSION, intact_header};
use super::{Array, Context, DataFile, Job, WorkDir};
use crate::base::error::{AtPath, Error, Result};

/// A snapshot is not due again until the job has run this many times as long as it took to save,
/// unless the interval is 0.
const WORK_PER_SAVE: u32 = 10;

/// What a stage returns, in a form that a snapshot can hold.
pub(crate) trait StageResult: Sized {
    /// Room for the result on a graph of `nodes` nodes whose snapshot claims to have `bytes`.
    fn blank(cx: &Context, nodes: usize, bytes: u64) -> Result<Self>;
    fn content(&self) -> &[u8];
    fn content_mut(&mut self) -> &mut [u8];
}

/// A list of any length, such as an order.
impl<T: Pod> StageResult for Array<T> {
    fn blank(cx: &Context, _nodes: usize, bytes: u64) -> Result<Self> {
        Self::zeroed(&cx.memory, bytes as usize / size_of::<T>())
    }

    fn content(&self) -> &[u8] {
        self.bytes()
    }

    fn content_mut(&mut self) -> &mut [u8] {
        self.bytes_mut()
    }
}

/// A stage's own corner of the work directory. The default saves nothing.
#[derive(Clone, Default)]
pub(crate) struct Checkpoints {
    store: Option<Arc<Archive>>,
    prefix: String,
}

struct Archive {
    work_dir: Arc<WorkDir>,
    job_key: u64,
    interval: Duration,
    /// Nothing is saved before this, or ever without it.
    first_save: Option<Instant>,
    next_save: Mutex<Instant>,
}

impl Checkpoints {
    /// Saves nothing during `grace`, so that short jobs write no files.
    pub fn open(work_dir: WorkDir, job: &Job, interval: Duration, grace: Duration) -> Result<Self> {
        work_dir.claim(job)?;
        Ok(Self::unclaimed(work_dir, job, interval, grace))
    }

    /// The same for a step that comes before the job which the directory is for.
    pub fn unclaimed(work_dir: WorkDir, job: &Job, interval: Duration, grace: Duration) -> Self {
        let now = Instant::now();
        let store = Archive {
            work_dir: Arc::new(work_dir),
            job_key: job.key(),
            interval,
            first_save: Some(now + grace),
            next_save: Mutex::new(now + interval),
        };
        Self { store: Some(Arc::new(store)), prefix: String::new() }
    }

    /// The checkpoints of `job`, which may still be running. Nothing is saved or deleted.
    pub fn read_only(work_dir: WorkDir, job: &Job) -> Result<Self> {
        work_dir.is_claimed_by(job)?;
        let (interval, next_save) = (Duration::ZERO, Mutex::new(Instant::now()));
        let store = Archive {
            work_dir: Arc::new(work_dir),
            job_key: job.key(),
            interval,
            first_save: None,
            next_save,
        };
        Ok(Self { store: Some(Arc::new(store)), prefix: String::new() })
    }

    pub fn work_dir(&self) -> Option<&WorkDir> {
        self.store.as_ref().map(|store| &*store.work_dir)
    }

    /// The checkpoints of a sub-stage, under names of their own.
    pub fn within(&self, name: &str) -> Self {
        Self { store: self.store.clone(), prefix: format!("{}.", self.full_name(name)) }
    }

    /// Whether a save would be written.
    pub fn is_saving(&self) -> bool {
        self.saving_store().is_some()
    }

    /// Whether a long stage should save now: the interval has passed, or the job is interrupted.
    pub fn is_due(&self, cx: &Context) -> bool {
        self.saving_store().is_some_and(|store| {
            cx.interrupt.is_triggered() || Instant::now() >= *store.next_save.lock()
        })
    }

    /// Replaces the snapshot `name` with `parts`.
    pub fn save(&self, name: &str, parts: &[&[u8]]) -> Result<()> {
        let Some(work_dir) = self.work_dir() else { return Ok(()) };
        let bytes = parts.iter().map(|part| part.len() as u64).sum();
        self.save_with(name, bytes, |out| {
            parts.iter().try_for_each(|part| out.write_all(part)).at(work_dir.folder())
        })
    }

    /// Replaces the snapshot `name` with `head` and the first `bytes` of `file`.
    pub fn save_from(&self, name: &str, head: &[u8], file: &DataFile, bytes: u64) -> Result<()> {
        self.save_with(name, head.len() as u64 + bytes, |out| {
            let mut buffer = vec![0; 1 << 16];
            out.write_all(head).at(file.path())?;
            (0..bytes).step_by(buffer.len()).try_for_each(|start| {
                let piece = &mut buffer[..(bytes - start).min(1 << 16) as usize];
                file.read_at(piece, start)?;
                out.write_all(piece).at(file.path())
            })
        })
    }

    /// The names of all snapshots, each with those of the corners that it lies in, joined by dots.
    pub fn names(&self) -> Vec<String> {
        self.work_dir().map_or_else(Vec::new, WorkDir::checkpoint_names)
    }

    /// The corner that holds the snapshot with such a name, and its name there.
    pub fn locate<'n>(&self, name: &'n str) -> (Self, &'n str) {
        let (prefix, own) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
        (Self { store: self.store.clone(), prefix: prefix.to_owned() }, own)
    }

    /// The same checkpoints, which save even during their grace, or else in `stand_in` if they are only read.
    pub fn writable(&self, stand_in: impl FnOnce() -> Result<WorkDir>) -> Result<Self> {
        let Some(store) = &self.store else { return Ok(self.clone()) };
        let work_dir = store
            .first_save
            .map_or_else(|| stand_in().map(Arc::new), |_| Ok(store.work_dir.clone()))?;
        let (first_save, next_save) = (Some(Instant::now()), Mutex::new(*store.next_save.lock()));
        let store = Archive { work_dir, first_save, next_save, ..**store };
        Ok(Self { store: Some(Arc::new(store)), prefix: self.prefix.clone() })
    }

    /// Deletes the snapshot `name`.
    pub fn delete(&self, name: &str) -> Result<()> {
        let path =
            self.saving_store().map(|store| store.work_dir.checkpoint_path(&self.full_name(name)));
        path.map_or(Ok(()), |path| std::fs::remove_file(&path).at(&path))
    }

    /// Replaces the snapshot `name` with the `bytes` bytes that `write` writes.
    pub fn save_with(
        &self,
        name: &str,
        bytes: u64,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        let Some(store) = self.saving_store() else { return Ok(()) };
        let (name, start) = (self.full_name(name), Instant::now());
        let path = store.work_dir.checkpoint_path(&name);
        store.work_dir.write(&name, |file| {
            let mut out =
                Checksummed { inner: Named { inner: file, path: &path }, checksum: Xxh3::new() };
            out.write_all(bytemuck::bytes_of(&store.header(&name, bytes))).at(&path)?;
            let mut encoder =
                zstd::Encoder::new(out, if bytes < 1 << 28 { 1 } else { -1 }).at(&path)?;
            write(&mut encoder)?;
            let mut out = encoder.finish().at(&path)?;
            out.inner.write_all(&out.checksum.digest().to_le_bytes()).at(&path)
        })?;
        if !store.interval.is_zero() {
            *store.next_save.lock() =
                Instant::now() + store.interval.max(start.elapsed() * WORK_PER_SAVE);
        }
        Ok(())
    }

    /// Whether there is a file for the snapshot `name`, intact or not.
    pub fn has(&self, name: &str) -> bool {
        self.work_dir().is_some_and(|folder| folder.checkpoint_path(&self.full_name(name)).exists())
    }

    /// Whether the stage `name` has left a snapshot, of its result or of any of its parts.
    pub fn has_begun(&self, name: &str) -> bool {
        let has_parts = |folder: &WorkDir| folder.has_checkpoints_from(&self.within(name).prefix);
        self.has(name) || self.work_dir().is_some_and(has_parts)
    }

    /// Fills `parts` from the snapshot `name`. Returns false, and leaves them untouched, if there
    /// is no intact snapshot of their size.
    pub fn load(&self, cx: &Context, name: &str, parts: &mut [&mut [u8]]) -> Result<bool> {
        let Some(work_dir) = self.work_dir() else { return Ok(false) };
        let bytes = parts.iter().map(|part| part.len() as u64).sum();
        self.load_with(cx, name, bytes, |saved| {
            parts.iter_mut().try_for_each(|part| saved.read_exact(part)).at(work_dir.folder())
        })
    }

    /// Hands the snapshot `name` to `read` if it is intact and has `bytes` bytes.
    pub fn load_with(
        &self,
        cx: &Context,
        name: &str,
        bytes: u64,
        read: impl FnOnce(&mut dyn Read) -> Result<()>,
    ) -> Result<bool> {
        let Some(store) = &self.store else { return Ok(false) };
        let name = self.full_name(name);
        let path = store.work_dir.checkpoint_path(&name);
        let Ok(mut file) = File::open(&path) else { return Ok(false) };
        let Some(header) = intact_header(&mut file) else {
            cx.note(&format!(
                "warning: {}: the checkpoint is damaged, so its work is done again",
                path.display()
            ));
            return Ok(false);
        };
        if header.version > VERSION {
            return Err(Error::input(format!(
                "{}: the checkpoint is from a newer release; upgrade dismantle, or delete it with `dismantle clean`",
                path.display()
            )));
        }
        if bytemuck::bytes_of(&header) != bytemuck::bytes_of(&store.header(&name, bytes)) {
            cx.note(&format!(
                "warning: {}: the checkpoint does not fit this run, so its work is done again",
                path.display()
            ));
            return Ok(false);
        }
        cx.note(&format!("resuming from {}", path.display()));
        read(&mut Named {
            inner: zstd::Decoder::new(file).at(&path)?.single_frame(),
            path: &path,
        })?;
        Ok(true)
    }

    /// The result in the snapshot `name`, if there is an intact one.
    pub fn result<T: StageResult>(
        &self,
        cx: &Context,
        name: &str,
        nodes: usize,
    ) -> Result<Option<T>> {
        let Some(bytes) = self.saved_bytes(name) else { return Ok(None) };
        let mut saved = T::blank(cx, nodes, bytes)?;
        Ok(self.load(cx, name, &mut [saved.content_mut()])?.then_some(saved))
    }

    /// Like [`load_with`](Self::load_with), for a snapshot of any length.
    pub fn load_any(
        &self,
        cx: &Context,
        name: &str,
        read: impl FnOnce(&mut dyn Read) -> Result<()>,
    ) -> Result<bool> {
        self.saved_bytes(name).map_or(Ok(false), |bytes| self.load_with(cx, name, bytes, read))
    }

    /// The length of the snapshot `name`, or 0 if it is damaged.
    pub fn saved_bytes(&self, name: &str) -> Option<u64> {
        let mut file = File::open(self.work_dir()?.checkpoint_path(&self.full_name(name))).ok()?;
        Some(intact_header(&mut file).map_or(0, |header| header.bytes))
    }

    /// What `solve` returns, saved once it is known and loaded on a later run. `solve` gets
    /// checkpoints of its own, which are deleted when it is done.
    pub fn stage<T: StageResult>(
        &self,
        cx: &Context,
        name: &str,
        nodes: usize,
        solve: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<T> {
        if let Some(saved) = self.result(cx, name, nodes)? {
            return Ok(saved);
        }
        let inner = self.within(name);
        let result = solve(&inner)?;
        self.save(name, &[result.content()])?;
        inner.discard()?;
        Ok(result)
    }

    /// Deletes the snapshots of this corner.
    pub fn discard(&self) -> Result<()> {
        self.saving_store()
            .map_or(Ok(()), |store| store.work_dir.remove_checkpoints(&self.prefix).map(drop))
    }

    fn saving_store(&self) -> Option<&Archive> {
        self.store
            .as_deref()
            .filter(|store| store.first_save.is_some_and(|first| Instant::now() >= first))
    }

    fn full_name(&self, name: &str) -> String {
        format!(
            "{}{}",
            self.prefix,
            name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-")
        )
    }
}

impl Archive {
    fn header(&self, name: &str, bytes: u64) -> SnapshotHeader {
        SnapshotHeader {
            magic: MAGIC,
            version: VERSION,
            owner: xxh3_64_with_seed(name.as_bytes(), self.job_key),
            bytes,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing;

    #[test]
    fn a_finished_stage_keeps_its_result_and_drops_those_of_its_parts() {
        let (cx, folder) = (testing::context(), tempfile::tempdir().unwrap());
        let work_dir = WorkDir::lock(folder.path()).unwrap();
        let checkpoints =
            Checkpoints::open(work_dir, &Job::default(), Duration::ZERO, Duration::ZERO).unwrap();
        let list = |length| Array::filled(&cx.memory, length, length as u32);
        let stage =
            |within: &Checkpoints, name, length| within.stage(&cx, name, 9, |_| list(length));
        checkpoints.stage(&cx, "whole", 9, |inner| stage(inner, "part", 2)).unwrap();
        assert_eq!(*stage(&checkpoints, "whole", 1).unwrap(), [2, 2]);
        assert_eq!(*stage(&checkpoints.within("whole"), "part", 3).unwrap(), [3, 3, 3]);
    }

    #[test]
    fn a_save_is_due_again_at_once_only_if_the_interval_is_zero() {
        for (interval, is_due) in [(Duration::ZERO, true), (Duration::from_secs(3600), false)] {
            let (cx, folder) = (testing::context(), tempfile::tempdir().unwrap());
            let work_dir = WorkDir::lock(folder.path()).unwrap();
            let checkpoints =
                Checkpoints::open(work_dir, &Job::default(), interval, Duration::ZERO).unwrap();
            checkpoints.save("state", &[b"content"]).unwrap();
            assert_eq!(checkpoints.is_due(&cx), is_due);
        }
    }
}
