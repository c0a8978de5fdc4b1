//! Inputs that are graph files already.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::base::error::{AtPath, Error, Result};
use crate::graph::{Graph, MAGIC, damaged};
use crate::storage::{Context, DataFile, Pipe};

impl Graph {
    /// Whether `path` is a file that starts as a converted graph does.
    pub fn is_converted(path: &Path) -> bool {
        let mut start = [0; MAGIC.len()];
        path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == MAGIC
    }
}

pub(crate) fn is_stdin(input: &Path) -> bool {
    input == Path::new("-")
}

/// The content of `inputs`, if they are one converted graph.
pub(crate) fn converted_input<'a>(
    cx: &'a Context,
    inputs: &[PathBuf],
) -> Result<Option<Box<dyn Read + 'a>>> {
    for input in inputs {
        let mut start = Vec::new();
        match input {
            _ if is_stdin(input) => start = Pipe::peek_at_stdin(cx)?,
            // A look into a pipe would take from it.
            _ if !input.is_file() => continue,
            _ => {
                _ = File::open(input)
                    .and_then(|file| file.take(32).read_to_end(&mut start))
                    .at(input)?
            }
        }
        if !has_magic(&start, input)? {
            continue;
        }
        if inputs.len() > 1 {
            return Err(Error::input(format!(
                "{}: a converted graph cannot be joined with other inputs; export it to text first",
                input.display()
            )));
        }
        return Ok(Some(if is_stdin(input) {
            Box::new(Pipe::open(cx, input)?)
        } else {
            Box::new(File::open(input).at(input)?)
        }));
    }
    Ok(None)
}

/// A file that is almost a converted graph must not be read as text.
fn has_magic(start: &[u8], path: &Path) -> Result<bool> {
    let matching = start.iter().zip(MAGIC).filter(|(found, wanted)| *found == wanted).count();
    let is_named_so = path.extension().is_some_and(|ending| ending == "csr");
    if matching == MAGIC.len() {
        Ok(true)
    } else if matching == start.len() && (matching > 0 || is_named_so) {
        Err(damaged(path, "it is truncated"))
    } else if (matching >= 6 || is_named_so) && start.iter().take(32).any(|&byte| byte == 0) {
        Err(damaged(path, "it does not start with the magic number"))
    } else {
        Ok(false)
    }
}

/// Copies the graph file `name` from `source` into `file`, and checks it.
pub(crate) fn copy_graph(
    cx: &Context,
    source: &mut dyn Read,
    file: DataFile,
    name: &Path,
) -> Result<Graph> {
    let (mut buffer, mut position) = (vec![0; 1 << 20], 0);
    while let count @ 1.. = source.read(&mut buffer).at(name)? {
        file.write_at(&buffer[..count], position)?;
        position += count as u64;
        cx.advance("copy the graph", position, 0)?;
    }
    let graph = Graph::from_file(DataFile::new(file.handle().try_clone().at(name)?, name))?;
    graph.check(cx)?;
    Ok(graph)
}
