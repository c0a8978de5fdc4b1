//! From the paths that the user gave to open files.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::names::{Role, refuse_versioned, role};
use super::{Stream, crawl, delta, read_failure};
use crate::base::error::{AtPath, Error, Result};
use crate::storage::Context;

/// Deeper than this, a folder is taken to link to itself.
const MAX_FOLDER_DEPTH: usize = 16;

/// Counts the bytes that come off the disk or the pipe.
pub(super) struct Meter<'a> {
    cx: &'a Context,
    stage: Option<&'a str>,
    done: Cell<u64>,
    total: u64,
}

impl<'a> Meter<'a> {
    pub fn new<'p>(
        cx: &'a Context,
        stage: Option<&'a str>,
        paths: impl Iterator<Item = &'p Path>,
    ) -> Self {
        let sizes = paths.map(|path| path.metadata().ok().filter(|m| m.is_file()).map(|m| m.len()));
        Self { cx, stage, done: Cell::new(0), total: sizes.sum::<Option<u64>>().unwrap_or(0) }
    }

    pub fn watch<'m>(&'m self, source: impl Read + 'm, path: &'m Path) -> Stream<'m> {
        Stream::new(Watched { meter: self, source, path })
    }

    fn add(&self, bytes: usize) -> Result<()> {
        self.done.set(self.done.get() + bytes as u64);
        match self.stage {
            Some(stage) => self.cx.advance(stage, self.done.get(), self.total),
            None => self.cx.check_interrupt(),
        }
    }
}

struct Watched<'a, R> {
    meter: &'a Meter<'a>,
    source: R,
    path: &'a Path,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        loop {
            let outcome = match self.source.read(target) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => match self.meter.add(0)
                {
                    Ok(()) => continue,
                    Err(error) => Err(error),
                },
                outcome => outcome.at(self.path),
            };
            let counted = outcome.and_then(|count| self.meter.add(count).map(|()| count));
            return counted.map_err(io::Error::other);
        }
    }
}

/// The files under `folder` with their roles, in the order of their names.
pub(super) fn list(folder: &Path) -> Result<Vec<(PathBuf, Role)>> {
    let full = folder.canonicalize().at(folder)?;
    let name = full.file_name().unwrap_or_default().to_string_lossy();
    let mut files = Vec::new();
    // What the user has called the folder itself says nothing against its files.
    let name = if name == "nodes" || name == "vertices" { "" } else { &name };
    descend(folder, name.trim_start_matches(['.', '_']), &mut files)?;
    crawl::sort_out(&mut files).map(|()| files)
}

fn descend(folder: &Path, relative: &str, files: &mut Vec<(PathBuf, Role)>) -> Result<()> {
    if relative.matches('/').count() > MAX_FOLDER_DEPTH {
        let folder = folder.display();
        return Err(Error::input(format!("{folder}: folders nest too deeply; name the files")));
    }
    if folder.join(delta::LOG_FOLDER).is_dir() {
        files.extend(delta::current_parts(folder)?.into_iter().map(|part| (part, Role::Graph)));
        return Ok(());
    }
    let entries = folder.read_dir().at(folder)?.map(|entry| entry.map(|entry| entry.file_name()));
    let mut names = entries.collect::<io::Result<Vec<_>>>().at(folder)?;
    names.sort();
    for name in names {
        let (path, name) = (folder.join(&name), name.to_string_lossy());
        let relative = format!("{relative}/{name}");
        refuse_versioned(&relative)
            .map_err(|error| Error::input(format!("{}: {error}", folder.display())))?;
        if !path.is_dir() {
            files.push((path, role(&relative)));
        } else if !name.starts_with(['.', '_']) {
            descend(&path, &relative, files)?;
        }
    }
    Ok(())
}

/// WebGraph's own tools take a base name, so that and the `.properties` file lead to the graph.
pub(super) fn resolve_base_name(path: &Path) -> PathBuf {
    let graph = match path.extension() {
        Some(extension) if extension == "properties" => path.with_extension("graph"),
        _ if path.exists() || path == Path::new("-") => return path.to_owned(),
        _ => {
            let mut name = path.as_os_str().to_owned();
            name.push(".graph");
            name.into()
        }
    };
    if crawl::webgraph_properties(&graph).is_some() { graph } else { path.to_owned() }
}

/// Copies a stream to scratch space, for the formats that keep their index at the end.
pub(in crate::io) fn spool(cx: &Context, mut stream: Stream) -> Result<File> {
    let folder = cx.scratch.folder();
    let mut file = cx.scratch.file()?.handle().try_clone().at(folder)?;
    let mut buffer = vec![0; 256 << 10];
    loop {
        cx.check_interrupt()?;
        match stream.read(&mut buffer).map_err(read_failure)? {
            0 => return Ok(file),
            count => file.write_all(&buffer[..count]).at(folder)?,
        }
    }
}
