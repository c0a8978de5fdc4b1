//! The checkpoints of a conversion, and the converted graph that a job keeps as one.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use xxhash_rust::xxh3::Xxh3;

use super::Engine;
use super::resume::{GRACE, folder_name};
use crate::base::error::{AtPath, ErrorKind, Result};
use crate::graph::{Graph, LabelKind};
use crate::io::convert::{Conversion, SNAPSHOT};
use crate::io::input::ReadOptions;
use crate::presets::Settings;
use crate::storage::{Checkpoints, Job, WorkDir};

/// Without a work directory, a smaller input converts too quickly to be worth keeping.
const LARGE_INPUT_BYTES: u64 = 256 << 20;

/// A graph file and the snapshots of its conversion take up to this many times a compressed input.
const ROOM_FOR_A_BYTE: u64 = 6;

impl Engine {
    /// Like [`load`](Self::load), but the converted graph counts as a checkpoint: a later call
    /// opens it at once, until [`release_checkpoints`](Self::release_checkpoints).
    pub fn load_resumably(&self, input: &Path, options: &ReadOptions) -> Result<Graph> {
        let inputs = [input.to_owned()];
        let Some((folder, name)) = self.place_for_converted(input, options)? else {
            return self.load(&inputs, options);
        };
        let work_dir = match WorkDir::lock(&folder) {
            Ok(work_dir) => work_dir,
            // A run that holds the folder may have converted the input already.
            Err(refusal) => {
                let path = WorkDir::peek(&folder).map(|work_dir| work_dir.checkpoint_path(&name));
                return match path.map(Graph::open) {
                    Some(Ok(graph)) if is_read_rightly(&graph) => Ok(graph),
                    _ if self.resources.work_dir.is_none() => self.load(&inputs, options),
                    _ => Err(refusal),
                };
            }
        };
        let path = work_dir.checkpoint_path(&name);
        let kept = Graph::open(&path).and_then(|graph| self.check(&graph).map(|()| graph));
        let graph = match kept {
            Ok(graph) if is_read_rightly(&graph) => {
                self.cx.note(&format!("resuming from {}", path.display()));
                graph
            }
            Err(error) if error.kind() != ErrorKind::Input => return Err(error),
            // Whether those belong to this job shows only once the graph is known.
            Err(_) if work_dir.has_checkpoints_beside(SNAPSHOT) && !path.exists() => {
                return self.load(&inputs, options);
            }
            _ => {
                if kept.is_err() && path.exists() {
                    self.cx.note(&format!(
                        "warning: {}: the checkpoint is damaged, so its work is done again",
                        path.display()
                    ));
                }
                let checkpoints = self.for_conversion(work_dir, &inputs, options);
                let converted = self.convert_with(&inputs, options, &path, &checkpoints);
                self.end_conversion(&checkpoints, converted)?
            }
        };
        self.kept.lock().converted_graph = Some(path);
        Ok(graph)
    }

    /// Runs `convert` with the checkpoints of a conversion, if there is a free place for them.
    pub(super) fn convert_resumably(
        &self,
        inputs: &[PathBuf],
        options: &ReadOptions,
        convert: impl FnOnce(&Checkpoints) -> Result<Graph>,
    ) -> Result<Graph> {
        let sizes = inputs
            .iter()
            .map(|input| input.metadata().ok().filter(|it| it.is_file()).map(|it| it.len()));
        let bytes: Option<u64> = sizes.sum();
        // A pipe may bring any amount.
        let is_large = self.is_worth_keeping(bytes.unwrap_or(u64::MAX));
        let name = folder_name(&conversion_job(inputs, options));
        let default =
            || is_large.then(|| self.default_folders(&name, bytes.unwrap_or(0)).next()).flatten();
        let work_dir = self
            .resources
            .work_dir
            .clone()
            .or_else(default)
            .and_then(|folder| WorkDir::lock(&folder).ok());
        let checkpoints =
            work_dir.map(|it| self.for_conversion(it, inputs, options)).unwrap_or_default();
        self.end_conversion(&checkpoints, convert(&checkpoints))
    }

    fn is_worth_keeping(&self, input_bytes: u64) -> bool {
        self.resources.checkpoint_long_jobs && input_bytes >= LARGE_INPUT_BYTES
    }

    fn for_conversion(
        &self,
        work_dir: WorkDir,
        inputs: &[PathBuf],
        options: &ReadOptions,
    ) -> Checkpoints {
        let interval =
            self.resources.conversion_interval.unwrap_or(Settings::default().checkpoint_interval);
        let grace = if self.resources.work_dir.is_some() { Duration::ZERO } else { GRACE };
        Checkpoints::unclaimed(work_dir, &conversion_job(inputs, options), interval, grace)
    }

    fn end_conversion(&self, checkpoints: &Checkpoints, outcome: Result<Graph>) -> Result<Graph> {
        let Some(work_dir) = checkpoints.work_dir() else { return outcome };
        if outcome.is_ok() {
            work_dir.remove_checkpoints(SNAPSHOT)?;
        } else if checkpoints.has(SNAPSHOT) {
            self.tell_how_to_resume(work_dir);
        }
        if !work_dir.has_checkpoints() {
            self.clean_work_dir(work_dir)?;
        }
        outcome
    }

    /// The folder and the checkpoint name, which changes with the file's content and how it is read.
    fn place_for_converted(
        &self,
        input: &Path,
        options: &ReadOptions,
    ) -> Result<Option<(PathBuf, String)>> {
        let file =
            input.metadata().ok().filter(|file| file.is_file() && !Graph::is_converted(input));
        // A pipe of names can be read only once.
        let file = file.filter(|_| options.names.iter().all(|names| names.is_file()));
        let Some(bytes) = file
            .map(|file| file.len())
            .filter(|&bytes| self.resources.work_dir.is_some() || self.is_worth_keeping(bytes))
        else {
            return Ok(None);
        };
        // A size and a date can stay as they were after an edit. A WebGraph's properties count too.
        let (mut hash, mut buffer) = (Xxh3::new(), vec![0; 1 << 20]);
        let properties = Some(input.with_extension("properties")).filter(|path| path.is_file());
        for path in [input].into_iter().chain(properties.as_deref()).chain(options.names.as_deref())
        {
            let (mut file, mut done) = (File::open(path).at(path)?, 0);
            while let count @ 1.. = file.read(&mut buffer).at(path)? {
                hash.update(&buffer[..count]);
                done += count as u64;
                self.cx.advance("identify the input", done, bytes)?;
            }
        }
        hash.update(format!("({:?}, {})", input.file_name(), spelled(options)).as_bytes());
        let name = format!("graph-{:016x}", hash.digest());
        let folder =
            self.resources.work_dir.clone().or_else(|| {
                self.default_folders(&name, bytes.saturating_mul(ROOM_FOR_A_BYTE)).next()
            });
        Ok(folder.map(|folder| (folder, name)))
    }
}

/// A reader that guessed can be trusted only with two columns of numbers, or a format that counts them.
fn is_read_rightly(graph: &Graph) -> bool {
    const PLAIN: [&str; 6] =
        ["edge list", "Matrix Market", "METIS", "DIMACS", "KONECT", "WebGraph BV"];
    graph.conversion().is_ok_and(|Conversion { input, strict, .. }| {
        strict
            || (graph.label_kind() != LabelKind::Names
                && PLAIN.contains(&input.format.as_str())
                && input.warnings.is_empty()
                && (input.files, input.columns, input.part) == (1, None, None))
    })
}

/// The names of stored checkpoints depend on this text, so an option that is added later shows in it
/// only if it is set.
fn spelled(options: &ReadOptions) -> String {
    let unset =
        ", missing: None, comments: None, encoding: None, ignore_counts: false, names: None";
    format!("{options:?}").replace(unset, "")
}

fn conversion_job(inputs: &[PathBuf], options: &ReadOptions) -> Job {
    let paths = inputs.iter().map(|input| std::path::absolute(input).unwrap_or_default());
    Job {
        graph: format!("{:?}", Vec::from_iter(paths)),
        settings: vec![format!("convert {}", spelled(options))],
    }
}
