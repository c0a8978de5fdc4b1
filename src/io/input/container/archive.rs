//! The members of tar and zip archives.

use std::fs::File;
use std::io::{self, BufReader, Read};

use zip::result::ZipError;

use super::foreign::{WORKBOOK, unread};
use super::{Stream, damaged, read_failure};
use crate::base::error::{Error, Result};
use crate::storage::Context;

/// What the index of a zip archive holds in memory for one member, generously.
const ZIP_MEMBER_BYTES: u64 = 512;

pub(super) type VisitMember<'a> = dyn FnMut(&str, Stream) -> Result<()> + 'a;

pub(super) fn is_tar(head: &[u8]) -> bool {
    head.get(257..263).is_some_and(|magic| magic == b"ustar\0" || magic == b"ustar ")
        && head.contains(&0)
}

pub(super) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

pub(super) fn read_tar(stream: Stream, visit: &mut VisitMember) -> Result<()> {
    let mut archive = tar::Archive::new(stream);
    for entry in archive.entries().map_err(read_failure)? {
        let entry = entry.map_err(read_failure)?;
        let kind = entry.header().entry_type();
        if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
            let name = printable(&entry.path_bytes());
            visit(&name, Stream::new(Exact { left: entry.size(), source: entry }))?;
        }
    }
    archive.into_inner().drain()
}

pub(super) fn read_zip(cx: &Context, file: File, visit: &mut VisitMember) -> Result<()> {
    let mut archive = zip::ZipArchive::new(BufReader::new(file)).map_err(zip_failure)?;
    let _index = cx.memory.lease(archive.len() as u64 * ZIP_MEMBER_BYTES)?;
    let names: Vec<String> = archive.file_names_raw().map(printable).collect();
    if names.iter().any(|name| name == "[Content_Types].xml" || name == "mimetype") {
        return Err(unread(WORKBOOK));
    }
    for (index, name) in names.iter().enumerate().filter(|(_, name)| !name.ends_with('/')) {
        visit(name, Stream::new(archive.by_index(index).map_err(zip_failure)?))?;
    }
    Ok(())
}

fn printable(name: &[u8]) -> String {
    String::from_utf8_lossy(name).replace('\\', "/").replace(char::is_control, "?")
}

fn zip_failure(cause: ZipError) -> Error {
    match cause {
        ZipError::Io(cause) => read_failure(cause),
        ZipError::InvalidArchive(_) => damaged(cause),
        _ => Error::input(format!("this zip archive cannot be read ({cause}); unpack it first")),
    }
}

/// Fails where a member ends before the size in its header.
struct Exact<R> {
    source: R,
    left: u64,
}

impl<R: Read> Read for Exact<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(target)?;
        if count == 0 && self.left > 0 && !target.is_empty() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        self.left = self.left.saturating_sub(count as u64);
        Ok(count)
    }
}
