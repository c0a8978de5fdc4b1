//! The file that a graph is built into.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::base::error::{AtPath, Error, ErrorKind, Result};
use crate::base::units::format_bytes;
use crate::graph::Graph;
use crate::storage::{DataFile, OutputFile};

const SYNC_PAUSE: Duration = Duration::from_millis(2);

/// Lets `build` fill a file that then becomes `output`.
pub(crate) fn write_graph_file(
    output: &Path,
    build: impl FnOnce(DataFile) -> Result<Graph>,
) -> Result<Graph> {
    let is_special = output.metadata().is_ok_and(|existing| !existing.is_file());
    let pending = (!is_special).then(|| OutputFile::create(output)).transpose()?;
    let Some(pending) = pending.filter(|pending| pending.target().is_some()) else {
        let output = output.display();
        return Err(Error::input(format!("{output}: a graph needs a file; name one, as in g.csr")));
    };
    let graph = while_syncing(&pending.data_file()?, || build(pending.data_file()?))?;
    pending.commit()?;
    Ok(graph)
}

/// Keeps the disk busy with what `job` writes to `file`, so that little is left for the end.
fn while_syncing<T>(file: &DataFile, job: impl FnOnce() -> Result<T>) -> Result<T> {
    let (running, ended) = mpsc::channel::<()>();
    let sync = move || {
        let mut synced = 0;
        while ended.recv_timeout(SYNC_PAUSE) == Err(RecvTimeoutError::Timeout) {
            let length = file.len()?;
            if std::mem::replace(&mut synced, length) != length {
                file.handle().sync_data().at(file.path())?;
            }
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let syncing = std::thread::Builder::new().spawn_scoped(scope, sync).at(file.path())?;
        let outcome = job();
        drop(running);
        // The system reports a failed write to one sync only.
        syncing.join().map_err(|_| Error::internal("syncing panicked"))?.and(outcome)
    })
}

/// Refuses at once if the disk of `file` lacks `bytes`.
pub(crate) fn require_room(file: &DataFile, bytes: u64) -> Result<()> {
    let path = std::path::absolute(file.path()).at(file.path())?;
    let free = path.ancestors().find_map(|place| fs4::available_space(place).ok());
    let Some(free) = free.filter(|&free| free < bytes) else { return Ok(()) };
    let message = format!(
        "{}: the graph needs at least {} of disk and {}M is free; free some space or choose \
         another disk",
        file.path().display(),
        format_bytes(bytes),
        free >> 20,
    );
    Err(Error::new(ErrorKind::Io, message))
}
