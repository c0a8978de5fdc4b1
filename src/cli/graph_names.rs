//! What the graphs of a study are called, in its tables and in the paths of their other files.

use std::path::{Path, PathBuf};

use super::outputs::has_ending;
use crate::{Error, Result};

/// In a path, this stands for the name of the graph.
pub(super) const GRAPH: &str = "{graph}";

const PACKED: [&str; 6] = ["gz", "zst", "bz2", "xz", "lz4", "zip"];

pub(super) struct GraphName {
    pub path: PathBuf,
    /// The name of the file without its endings, or the whole path if another graph has that name too.
    pub label: String,
    stem: String,
}

pub(super) fn is_pattern(path: &Path) -> bool {
    path.to_str().is_some_and(|path| path.contains(GRAPH))
}

impl GraphName {
    pub fn new(path: &Path) -> Self {
        let mut name = Path::new(path.file_name().unwrap_or(path.as_os_str()));
        for is_last in [false, true] {
            if !path.is_dir() && (is_last || has_ending(name, &PACKED)) {
                name = name.file_stem().map_or(name, Path::new);
            }
        }
        let stem = name.to_string_lossy().into_owned();
        Self { path: path.to_owned(), label: stem.clone(), stem }
    }

    /// `path` with this name in place of [`GRAPH`].
    pub fn fill(&self, path: &Path) -> PathBuf {
        path.to_str().map_or_else(|| path.to_owned(), |path| path.replace(GRAPH, &self.stem).into())
    }
}

/// If they `fill_paths`, no two may have the same name.
pub(super) fn of(paths: &[PathBuf], fill_paths: bool) -> Result<Vec<GraphName>> {
    let mut names: Vec<_> = paths.iter().map(|path| GraphName::new(path)).collect();
    for index in 0..names.len() {
        let (path, stem) = (paths[index].display(), &names[index].stem);
        if paths[..index].contains(&paths[index]) {
            return Err(Error::input(format!("{path} is listed twice; keep one")));
        }
        if names.iter().filter(|other| other.stem == *stem).count() > 1 {
            if fill_paths {
                return Err(Error::input(format!(
                    "{path}: {GRAPH} would be '{stem}' for two graphs; rename one"
                )));
            }
            names[index].label = path.to_string();
        }
    }
    Ok(names)
}
