//! The members of tar and zip archives.

use std::fs::File;
use std::io::{self, BufReader, Read};

use zip::result::ZipError;

use super::{Stream, damaged, read_failure};
use crate::base::error::{Error, Result};
use crate::storage::{Context, Lease};

/// What the index of a zip archive holds in memory for one member, generously.
const ZIP_MEMBER_BYTES: u64 = 512;

/// The longest target of a link in a zip archive.
const MAX_PATH_BYTES: u64 = 4096;

pub(super) enum Member<'a> {
    File(Stream<'a>),
    /// With the member that it stands for.
    Link(String),
}

pub(super) type VisitMember<'a> = dyn FnMut(&str, Member) -> Result<()> + 'a;

/// The oldest tar has no magic, but each has a checksum of its header.
pub(super) fn is_tar(head: &[u8]) -> bool {
    let Some(header) = head.get(..512).filter(|header| header.contains(&0)) else { return false };
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    let expected = sum(header) - sum(&header[148..156]) + sum(&[b' '; 8]);
    header[257..].starts_with(b"ustar")
        || tar::Header::from_byte_slice(header).cksum().is_ok_and(|it| it == expected)
}

pub(super) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

pub(super) fn read_tar(stream: Stream, visit: &mut VisitMember) -> Result<()> {
    let mut archive = tar::Archive::new(stream);
    for entry in archive.entries().map_err(read_failure)? {
        let entry = entry.map_err(read_failure)?;
        let kind = entry.header().entry_type();
        let name = printable(&entry.path_bytes());
        if let Some(target) =
            entry.link_name_bytes().filter(|_| kind.is_symlink() || kind.is_hard_link())
        {
            let origin = if kind.is_symlink() { &name } else { "" };
            visit(&name, Member::Link(follow(origin, &printable(&target))))?;
        } else if (kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse())
            && !name.ends_with('/')
        {
            visit(&name, Member::File(Stream::new(Exact { left: entry.size(), source: entry })))?;
        }
    }
    archive.into_inner().drain()
}

pub(super) struct Zip {
    archive: zip::ZipArchive<BufReader<File>>,
    pub names: Vec<String>,
    _index: Lease,
}

impl Zip {
    pub fn open(cx: &Context, file: File) -> Result<Self> {
        let archive = zip::ZipArchive::new(BufReader::new(file)).map_err(zip_failure)?;
        let _index = cx.memory.lease(archive.len() as u64 * ZIP_MEMBER_BYTES)?;
        Ok(Self { names: archive.file_names_raw().map(printable).collect(), archive, _index })
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|it| it == name)
    }

    pub fn into_file(self) -> File {
        self.archive.into_inner().into_inner()
    }

    pub fn read(mut self, visit: &mut VisitMember) -> Result<()> {
        for (index, name) in self.names.iter().enumerate().filter(|(_, name)| !name.ends_with('/'))
        {
            let member = self.archive.by_index(index).map_err(zip_failure)?;
            if member.is_symlink() {
                let mut target = Vec::new();
                member.take(MAX_PATH_BYTES).read_to_end(&mut target).map_err(read_failure)?;
                visit(name, Member::Link(follow(name, &printable(&target))))?;
            } else {
                visit(name, Member::File(Stream::new(member)))?;
            }
        }
        Ok(())
    }
}

/// The member that `target` names when seen from the member `origin`, without `.` and `..`.
pub(super) fn follow(origin: &str, target: &str) -> String {
    let folder = origin.rsplit_once('/').filter(|_| !target.starts_with('/')).map_or("", |it| it.0);
    let mut parts = Vec::new();
    for part in folder.split('/').chain(target.split('/')).filter(|part| !matches!(*part, "" | "."))
    {
        if part != ".." || parts.pop_if(|last| *last != "..").is_none() {
            parts.push(part);
        }
    }
    parts.join("/")
}

fn printable(name: &[u8]) -> String {
    String::from_utf8_lossy(name).replace('\\', "/").replace(char::is_control, "?")
}

pub(in crate::io) fn zip_failure(cause: ZipError) -> Error {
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
