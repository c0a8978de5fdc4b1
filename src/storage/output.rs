//! Output that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::pending::{self, Pending, folder_of};
use super::{DataFile, platform};
use crate::base::error::{AtPath, Error, Result};

/// A longer chain of links is a loop, which opening the file reports.
const MAX_LINKS: usize = 40;

/// A file that takes its name only on [`commit`](Self::commit). Dropping it leaves nothing behind.
///
/// Create it before a long job, so that a wrong path fails at once.
#[derive(Debug)]
pub struct OutputFile {
    writer: BufWriter<File>,
    path: PathBuf,
    /// Devices, pipes and open descriptors are written directly.
    pending: Option<Pending>,
}

impl OutputFile {
    /// Starts a file that will replace `path` and keep its permissions.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref().to_owned();
        // A link keeps pointing at the new content.
        let follow = |link: &PathBuf| Some(folder_of(link).join(link.read_link().ok()?));
        let chain: Vec<PathBuf> =
            std::iter::successors(Some(path.clone()), follow).take(MAX_LINKS).collect();
        let target = chain.last().unwrap_or(&path);
        let is_special =
            chain.len() == MAX_LINKS || fs::metadata(&path).is_ok_and(|it| !it.is_file());
        let (file, pending) = match chain.iter().find_map(|link| platform::descriptor(link)) {
            Some(file) => (file.at(&path)?, None),
            None if is_special => (File::options().write(true).open(&path).at(&path)?, None),
            None => {
                let folder = folder_of(target).canonicalize().at(folder_of(target))?;
                let target = folder.join(target.file_name().unwrap_or_default());
                pending::sweep_beside(&target);
                let (pending, file) = Pending::create(&target, &path)?;
                (file, Some(pending))
            }
        };
        Ok(Self { writer: BufWriter::with_capacity(64 << 10, file), path, pending })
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
        self.pending.map_or(Ok(()), |pending| pending.commit(self.writer.get_ref(), &self.path))
    }

    /// The full name of the file that it will replace, unless it is written directly.
    pub(crate) fn target(&self) -> Option<&Path> {
        self.pending.as_ref().map(|pending| &*pending.target)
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
