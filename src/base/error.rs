//! The one error type of the crate.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// The result of any fallible operation in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Whose move it is after an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument or the content of a file is wrong.
    Input,
    /// The job does not fit the memory budget.
    Memory,
    /// The disk is full, or reading or writing failed.
    Io,
    /// The job was stopped through its [`Interrupt`](crate::Interrupt).
    Interrupted,
    /// A result failed its own check. This is a bug in the crate.
    Internal,
}

/// What went wrong, where, and the way out.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// An error of any kind, for front ends that report their own failures the same way.
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    /// An I/O failure on `path`. A path that is missing or of the wrong type is the caller's input.
    pub fn io(path: &Path, cause: io::Error) -> Self {
        use io::ErrorKind as Cause;
        // A writer that knows its file better has named it already.
        let cause = match cause.downcast::<Self>() {
            Ok(error) => return error,
            Err(cause) => cause,
        };
        let again = "run the same command again";
        let (kind, fault) = match cause.kind() {
            Cause::NotFound | Cause::IsADirectory | Cause::NotADirectory => {
                (ErrorKind::Input, format!("{cause}; check the path"))
            }
            Cause::StorageFull => (
                ErrorKind::Io,
                format!(
                    "the disk is full ({cause}); free some space and {again}, or choose another disk"
                ),
            ),
            Cause::QuotaExceeded => (
                ErrorKind::Io,
                format!(
                    "your quota on this disk is used up ({cause}); free some space and {again}, or choose another disk"
                ),
            ),
            Cause::FileTooLarge => (
                ErrorKind::Io,
                format!(
                    "a file would exceed the size limit ({cause}); raise `ulimit -f` or choose a file system for larger files, and {again}"
                ),
            ),
            Cause::OutOfMemory => (
                ErrorKind::Memory,
                format!(
                    "{cause}; `ulimit -v` must leave room for the graph file beside --memory, so raise it or lower that"
                ),
            ),
            Cause::PermissionDenied | Cause::ReadOnlyFilesystem => {
                (ErrorKind::Io, format!("{cause}; check the permissions, or choose another place"))
            }
            _ => (ErrorKind::Io, format!("{cause}; check the file and its disk, and {again}")),
        };
        Self::new(kind, format!("{}: {fault}", path.display()))
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn internal(message: impl Display) -> Self {
        Self::new(ErrorKind::Internal, format!("{message}; this is a bug, please report it"))
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Names the file in an I/O error.
pub(crate) trait AtPath<T> {
    fn at(self, path: &Path) -> Result<T>;
}

impl<T> AtPath<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::io(path, cause))
    }
}

/// The result of a step that a job can do without, or none if memory was too short for it.
pub(crate) fn unless_short_of_memory<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Memory => Ok(None),
        outcome => outcome.map(Some),
    }
}
