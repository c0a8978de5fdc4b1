//! A file under a temporary name, which it trades for its real one once it is whole and on disk.
//!
//! Its writer holds a lock on it, so one without a lock is what a killed run has left.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use tempfile::TempPath;
use xxhash_rust::xxh3::xxh3_64;

use super::platform;
use crate::base::error::{AtPath, Result};

const PREFIX: &str = ".dismantle-";
const SUFFIX: &str = ".part";
/// What stands between the tags of the machine and the target, and the random part of a name.
const TAG_END: char = '+';

#[derive(Debug)]
pub(super) struct Pending {
    temporary: TempPath,
    pub target: PathBuf,
}

impl Pending {
    /// The file has the permissions of the one that it will replace. Errors give it as `name`.
    pub fn create(target: &Path, name: &Path) -> Result<(Self, File)> {
        let prefix = format!("{PREFIX}{}-{}{TAG_END}", machine_tag(), target_tag(target));
        let replaced = fs::metadata(target).ok();
        loop {
            let pending =
                platform::pending_file(folder_of(target), &prefix, SUFFIX, replaced.as_ref());
            let (file, temporary) = pending.at(name)?.into_parts();
            // Another run may have swept it up before the lock was on it.
            if !cfg!(unix) || (!is_locked(&file) && platform::is_same_file(&file, &temporary)) {
                return Ok((Self { temporary, target: target.to_owned() }, file));
            }
        }
    }

    pub fn commit(mut self, file: &File, name: &Path) -> Result<()> {
        file.sync_all().and_then(|()| fs::rename(&self.temporary, &self.target)).at(name)?;
        self.temporary.disable_cleanup(true);
        let _ = file.unlock();
        platform::sync_folder(folder_of(&self.target));
        Ok(())
    }
}

/// Deletes what killed runs have left beside `target`. A lock may not reach other machines, so their
/// files go only if they are for the same target.
pub(super) fn sweep_beside(target: &Path) {
    let (machine, own) = (machine_tag(), target_tag(target));
    sweep(folder_of(target), |tags| tags.starts_with(&machine) || tags.ends_with(&own));
}

/// The same for a folder in which no other run can be writing checkpoints.
pub(super) fn sweep_all(folder: &Path) {
    sweep(folder, |_| true);
}

fn sweep(folder: &Path, is_ours: impl Fn(&str) -> bool) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let middle = name.to_str().and_then(|name| name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX));
        let is_candidate =
            middle.is_some_and(|it| it.split_once(TAG_END).is_none_or(|(tags, _)| is_ours(tags)));
        let is_file = || entry.file_type().is_ok_and(|kind| kind.is_file());
        if cfg!(unix) && is_candidate && is_file() {
            let file = File::options()
                .write(true)
                .open(entry.path())
                .or_else(|_| File::open(entry.path()));
            if let Ok(file) = file
                && file.try_lock().is_ok()
            {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

/// Takes the lock, and says whether another has it. Many file systems on clusters have no locks.
pub(super) fn is_locked(file: &File) -> bool {
    matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock))
}

fn machine_tag() -> String {
    tag(sysinfo::System::host_name().unwrap_or_default().as_bytes())
}

fn target_tag(target: &Path) -> String {
    tag(target.file_name().unwrap_or_default().as_encoded_bytes())
}

fn tag(name: &[u8]) -> String {
    format!("{:08x}", xxh3_64(name) >> 32)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
