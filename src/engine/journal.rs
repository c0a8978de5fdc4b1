//! The finished runs of a study, a line of JSON each, so that the study can resume.
//!
//! A line that is torn or from another version is never found, and its run is done again.

use std::collections::HashMap;
use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::Engine;
use crate::analysis::report::{CurvePoint, Trial};
use crate::base::error::{AtPath, Error, Result};
use crate::storage::WorkDir;

/// The folder within the user's work directory, whose runs take that one for themselves.
const FOLDER: &str = "dismantle-study";
const NAME: &str = "study";

/// The default keeps nothing.
#[derive(Default)]
pub(super) struct Journal {
    store: Option<(WorkDir, File)>,
    /// Where the line of each earlier run starts.
    places: HashMap<u64, u64>,
}

/// A trial with what its own JSON leaves out.
#[derive(Serialize, Deserialize)]
struct Entry {
    key: u64,
    trial: Trial,
    largest_component: usize,
    curve: Vec<(usize, [usize; 2], [f64; 2])>,
    sizes: Vec<(f64, u32)>,
}

/// Tells apart any two values that print differently, and any two versions of the program.
pub(super) fn digest(value: &impl fmt::Debug) -> u64 {
    struct Hasher(Xxh3);
    impl fmt::Write for Hasher {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.update(text.as_bytes());
            Ok(())
        }
    }
    let mut hasher = Hasher(Xxh3::new());
    let _ = fmt::write(&mut hasher, format_args!("{} {value:?}", env!("CARGO_PKG_VERSION")));
    hasher.0.digest()
}

impl Engine {
    fn study_folder(&self) -> Option<PathBuf> {
        self.resources.work_dir.as_ref().map(|folder| folder.join(FOLDER))
    }

    pub(super) fn open_journal(&self, study: u64) -> Result<Journal> {
        let work_dir = match self.study_folder() {
            Some(folder) => Some(WorkDir::lock(&folder)?),
            None if self.resources.checkpoint_long_jobs => self
                .default_folders(&format!("{study:016x}"), 0)
                .find_map(|folder| WorkDir::lock(&folder).ok()),
            None => None,
        };
        let Some(work_dir) = work_dir else { return Ok(Journal::default()) };
        let path = work_dir.checkpoint_path(NAME);
        let file = File::options().read(true).append(true).create(true).open(&path).at(&path)?;
        let (mut places, mut place) = (HashMap::new(), 0);
        for line in BufReader::new(&file).split(b'\n') {
            let line = line.at(&path)?;
            places
                .extend(serde_json::from_slice(&line).ok().map(|entry: Entry| (entry.key, place)));
            place += line.len() as u64 + 1;
        }
        if !places.is_empty() {
            self.cx.note(&format!(
                "resuming from {}, which has {} finished runs",
                path.display(),
                places.len()
            ));
        }
        Ok(Journal { store: Some((work_dir, file)), places })
    }

    pub(super) fn close_journal(&self, journal: Journal, is_done: bool) -> Result<()> {
        let Some((work_dir, file)) = journal.store else { return Ok(()) };
        if !is_done && file.metadata().is_ok_and(|it| it.len() > 0) {
            self.tell_how_to_resume(&work_dir);
            return Ok(());
        }
        drop(file);
        self.delete_journal(&work_dir).map(drop)
    }

    /// Deletes the journal in the user's work directory, and counts it.
    pub(super) fn clean_journal(&self) -> Result<usize> {
        let folder = self.study_folder().filter(|folder| folder.exists());
        folder.map_or(Ok(0), |folder| self.delete_journal(&WorkDir::lock(&folder)?))
    }

    fn delete_journal(&self, work_dir: &WorkDir) -> Result<usize> {
        let count = self.clean_work_dir(work_dir)?;
        // This fails, as it should, on a folder that still holds anything.
        let _ = std::fs::remove_dir(work_dir.folder());
        Ok(count)
    }
}

impl Journal {
    pub fn find(&self, key: u64) -> Option<Trial> {
        let mut reader = BufReader::new(&self.store.as_ref()?.1);
        reader.seek(SeekFrom::Start(*self.places.get(&key)?)).ok()?;
        let entry: Entry = serde_json::from_str(&reader.lines().next()?.ok()?).ok()?;
        let Entry { trial, largest_component, curve, sizes, .. } = entry;
        let curve = curve
            .into_iter()
            .map(|(step, counts, sizes)| CurvePoint::new(step, counts, sizes))
            .collect();
        Some(Trial { kind: trial.method.parse().ok(), largest_component, curve, sizes, ..trial })
    }

    pub fn append(&mut self, key: u64, trial: &Trial) -> Result<()> {
        let Some((work_dir, file)) = &mut self.store else { return Ok(()) };
        let brief = |at: &CurvePoint| {
            (
                at.step,
                [at.largest_component, at.second_largest_component],
                [at.largest_size, at.second_largest_size],
            )
        };
        let entry = Entry {
            key,
            largest_component: trial.largest_component,
            curve: trial.curve.iter().map(brief).collect(),
            sizes: trial.sizes.clone(),
            trial: Trial { curve: Vec::new(), ..trial.clone() },
        };
        // The line break comes first, so that it ends a torn line.
        let mut line = vec![b'\n'];
        serde_json::to_writer(&mut line, &entry).map_err(Error::internal)?;
        file.write_all(&line).at(&work_dir.checkpoint_path(NAME))
    }
}
