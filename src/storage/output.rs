//! Output that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::{DataFile, platform, work_dir};
use crate::base::error::{AtPath, Error, Result};

/// A file that takes its name only on [`commit`](Self::commit). Dropping it leaves nothing behind.
///
/// Create it before a long job, so that a wrong path fails at once.
#[derive(Debug)]
pub struct OutputFile {
    writer: BufWriter<File>,
    path: PathBuf,
    /// The temporary name and the name to give it. Devices and pipes are written directly.
    rename: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    /// Starts a file that will replace `path`.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref().to_owned();
        let (file, rename) = if fs::metadata(&path).is_ok_and(|existing| !existing.is_file()) {
            (File::options().write(true).open(&path).at(&path)?, None)
        } else {
            // A link keeps pointing at the new content.
            let target = fs::canonicalize(&path).unwrap_or_else(|_| path.clone());
            let folder = folder_of(&target);
            fs::metadata(folder).at(folder)?;
            let (file, temporary) =
                platform::pending_file(folder, pending_prefix(&target)).at(&path)?.into_parts();
            (file, Some((temporary, target)))
        };
        Ok(Self { writer: BufWriter::with_capacity(64 << 10, file), path, rename })
    }

    /// Fails if writing `output` would replace one of `inputs`, under whatever name.
    pub fn refuse_to_replace(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
        let Ok(target) = output.canonicalize() else { return Ok(()) };
        let is_target = |input: &Path| input.canonicalize().is_ok_and(|input| input == target);
        if target.is_file() && inputs.iter().any(|input| is_target(input.as_ref())) {
            let output = output.display();
            return Err(Error::input(format!("{output} is also an input; choose another output")));
        }
        Ok(())
    }

    /// The name that the file will have.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Syncs the file and gives it its name.
    pub fn commit(mut self) -> Result<()> {
        self.writer.flush().at(&self.path)?;
        if let Some((temporary, target)) = self.rename {
            self.writer.get_ref().sync_all().at(&self.path)?;
            temporary.persist(&target).map_err(|failure| Error::io(&self.path, failure.error))?;
            platform::sync_folder(folder_of(&target));
        }
        Ok(())
    }

    /// A second handle, for writing at positions.
    pub(crate) fn data_file(&self) -> Result<DataFile> {
        Ok(DataFile::new(self.writer.get_ref().try_clone().at(&self.path)?, &self.path))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// What a kill leaves of a checkpoint is named so that the next run sweeps it up.
fn pending_prefix(target: &Path) -> &'static str {
    if target.to_string_lossy().ends_with(work_dir::SUFFIX) {
        work_dir::PENDING_PREFIX
    } else {
        ".dismantle-"
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
