//! Unwraps folders, archives and compression, by content, down to the files inside.

mod archive;
mod compression;
mod disk;
mod foreign;
mod names;
mod reserve;
mod stream;

use std::fs::File;
use std::path::{Path, PathBuf};

use compression::Compression;
use disk::Meter;
pub(super) use foreign::refuse_text;
use names::Role;
pub(super) use reserve::Reserve;
pub(super) use stream::{Stream, damaged, read_failure, truncated};

use crate::base::error::{AtPath, Error, ErrorKind, Result};
use crate::storage::Context;

/// Enough for a tar header.
const HEAD_BYTES: usize = 512;
/// An archive can be made to contain itself.
const MAX_LAYERS: usize = 6;
/// The share of [`READER_BYTES`](super::READER_BYTES) for the outermost decompressor.
const DECOMPRESSOR_BYTES: u64 = 3_700_000;

/// Where a file was found.
#[derive(Clone, Debug, Default)]
pub(super) struct Origin {
    /// The path, as messages give it.
    path: String,
    pub member: Option<String>,
    /// The compression and archive layers around the file, outermost first.
    pub layers: Vec<&'static str>,
    /// Which of the inputs it came from, if that is a folder or an archive.
    pub bundle: Option<usize>,
}

impl Origin {
    /// The name in lower case, without folders and without the suffix of a compressor.
    pub fn plain_name(&self) -> String {
        names::plain_name(self.member.as_ref().unwrap_or(&self.path))
    }

    pub fn extension(&self) -> String {
        names::extension(self.member.as_ref().unwrap_or(&self.path))
    }

    /// Puts the file's name before a complaint about its content.
    pub fn blame(&self, error: Error) -> Error {
        if error.kind() != ErrorKind::Input
            || error.to_string().starts_with(&format!("{}:", self.path))
        {
            return error;
        }
        Error::input(format!("{self}: {error}"))
    }

    fn within(&self, layer: &'static str) -> Result<Self> {
        if self.layers.len() == MAX_LAYERS {
            return Err(Error::input("archives nest too deeply; unpack the file first"));
        }
        Ok(Self { layers: [&self.layers[..], &[layer]].concat(), ..self.clone() })
    }
}

impl std::fmt::Display for Origin {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.path)?;
        self.member.as_ref().map_or(Ok(()), |member| write!(formatter, ": {member}"))
    }
}

pub(super) enum Content<'a> {
    Text(Stream<'a>),
    Parquet(File),
    WebGraph { bits: Stream<'a>, properties: &'a Path },
}

pub(super) trait Visitor {
    fn file(&mut self, origin: &Origin, content: Content) -> Result<()>;

    /// A file of a bundle was left out because its name suggests data about nodes.
    fn skipped(&mut self, _origin: &Origin) {}

    /// Whether a file of a bundle is wanted although its name suggests data about nodes.
    fn wants_node_data(&self) -> bool {
        false
    }
}

/// Hands `visitor` every file in `inputs`, and reports the bytes read as progress of `stage`.
pub(super) fn for_each_file(
    cx: &Context,
    inputs: &[PathBuf],
    stage: Option<&str>,
    visitor: &mut dyn Visitor,
) -> Result<()> {
    let listings = inputs.iter().map(|path| listing(path)).collect::<Result<Vec<_>>>()?;
    let graphs = listings.iter().flatten().filter(|(_, role)| *role == Role::Graph);
    let meter = Meter::new(cx, stage, graphs.map(|(path, _)| path.as_path()));
    let mut walk = Walk { cx, visitor, input: 0, files: 0 };
    for (index, (input, files)) in inputs.iter().zip(&listings).enumerate() {
        (walk.input, walk.files) = (index, 0);
        let bundle = input.is_dir().then_some(index);
        for (path, role) in files {
            let name = if path == Path::new("-") { Path::new("standard input") } else { path };
            let origin = Origin { path: name.display().to_string(), bundle, ..Origin::default() };
            if walk.admits(&origin, *role) {
                walk.open(path, &origin, &meter).map_err(|error| origin.blame(error))?;
            }
        }
        if walk.files == 0 {
            return Err(Error::input(format!(
                "{}: found no file in it that looks like a graph; name the file itself, unpacked",
                input.display()
            )));
        }
    }
    Ok(())
}

/// A missing file is reported here, before hours go into the shards ahead of it.
fn listing(input: &Path) -> Result<Vec<(PathBuf, Role)>> {
    let path = disk::resolve_base_name(input);
    if path != Path::new("-") && path.metadata().at(&path)?.is_dir() {
        return disk::list(&path);
    }
    Ok(vec![(path, Role::Graph)])
}

struct Walk<'a> {
    cx: &'a Context,
    visitor: &'a mut dyn Visitor,
    /// The index of the current input, and how many files it has given.
    input: usize,
    files: u64,
}

impl Walk<'_> {
    fn admits(&mut self, origin: &Origin, role: Role) -> bool {
        if role == Role::NodeData && !self.visitor.wants_node_data() {
            self.visitor.skipped(origin);
            return false;
        }
        role != Role::Paperwork
    }

    fn open(&mut self, path: &Path, origin: &Origin, meter: &Meter) -> Result<()> {
        if path == Path::new("-") {
            return self.unwrap(meter.watch(std::io::stdin(), path), None, origin);
        }
        let file = File::open(path).at(path)?;
        let stream = meter.watch(&file, path);
        if let Some(properties) = disk::webgraph_properties(path) {
            return self
                .deliver(origin, Content::WebGraph { bits: stream, properties: &properties });
        }
        let can_seek = file.metadata().at(path)?.is_file();
        self.unwrap(stream, can_seek.then(|| file.try_clone()).transpose().at(path)?, origin)
    }

    /// `file` has the same bytes as `stream`, where they lie on a disk as they are.
    fn unwrap(&mut self, mut stream: Stream, file: Option<File>, origin: &Origin) -> Result<()> {
        let cx = self.cx;
        let head = stream.peek(HEAD_BYTES)?.to_vec();
        let seekable = |stream| file.map_or_else(|| disk::spool(cx, stream), Ok);
        if archive::is_tar(&head) {
            let origin = origin.within("tar")?;
            archive::read_tar(stream, &mut |name, member| self.member(&origin, name, member))
        } else if let Some(compression) = Compression::detect(&head) {
            let prepaid = if origin.layers.is_empty() { DECOMPRESSOR_BYTES } else { 0 };
            let plain = compression.decode(stream, Reserve::new(&cx.memory, prepaid))?;
            self.unwrap(plain, None, &origin.within(compression.name())?)
        } else if archive::is_zip(&head) {
            let (origin, file) = (origin.within("zip")?, seekable(stream)?);
            archive::read_zip(cx, file, &mut |name, member| self.member(&origin, name, member))
        } else if is_parquet(&head) {
            self.deliver(origin, Content::Parquet(seekable(stream)?))
        } else {
            foreign::refuse_binary(&head)?;
            self.deliver(origin, Content::Text(stream))
        }
    }

    fn member(&mut self, archive: &Origin, name: &str, stream: Stream) -> Result<()> {
        let origin =
            Origin { member: Some(name.into()), bundle: Some(self.input), ..archive.clone() };
        if !self.admits(&origin, names::role(name)) {
            return Ok(());
        }
        self.unwrap(stream, None, &origin).map_err(|error| origin.blame(error))
    }

    fn deliver(&mut self, origin: &Origin, content: Content) -> Result<()> {
        self.files += 1;
        self.visitor.file(origin, content)
    }
}

/// PAR1 is also a gene, so an edge list can start with it; Thrift's control bytes tell them apart.
fn is_parquet(head: &[u8]) -> bool {
    head.strip_prefix(b"PAR1").is_some_and(|rest| rest.iter().any(|&byte| byte < 9 || byte == 0x15))
}
