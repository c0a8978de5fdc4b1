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
/// Only the holder of a work directory writes these, so it needs no lock to tell the stale ones.
pub(super) const CHECKPOINT_PREFIX: &str = ".dismantle-checkpoint-";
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
        let prefix = match target.to_string_lossy().ends_with(super::work_dir::SUFFIX) {
            true => format!("{CHECKPOINT_PREFIX}{TAG_END}"),
            false => format!("{PREFIX}{}-{}{TAG_END}", machine_tag(), target_tag(target)),
        };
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

/// Deletes what killed runs have left beside `target`. A lock may not reach other machines, and a file
/// system may have none. A file then goes only if it is for the same target.
pub(super) fn sweep_beside(target: &Path) {
    let (machine, own) = (machine_tag(), target_tag(target));
    for entry in fs::read_dir(folder_of(target)).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let middle = name.to_str().and_then(|name| name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX));
        let Some(middle) = middle.filter(|_| entry.file_type().is_ok_and(|it| it.is_file())) else {
            continue;
        };
        let tags = middle.split_once(TAG_END).map(|(tags, _)| tags);
        let is_same = tags.is_some_and(|tags| tags.ends_with(&own));
        let file =
            File::options().write(true).open(entry.path()).or_else(|_| File::open(entry.path()));
        let is_stale = match file.as_ref().map(File::try_lock) {
            Ok(Ok(())) => is_same || (cfg!(unix) && tags.is_none_or(|it| it.starts_with(&machine))),
            Ok(Err(fs::TryLockError::Error(_))) => is_same,
            _ => false,
        };
        if is_stale {
            let _ = fs::remove_file(entry.path());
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
