//! Goes through folders, archives and compression, and hands each file inside to a visitor.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::path::{Path, PathBuf};

use super::archive::{self, Member, Zip};
use super::compression::Compression;
use super::disk::{self, Meter};
use super::names::{self, Role};
use super::{Content, Origin, Reserve, Stream, Visitor, crawl, foreign};
use crate::base::error::{AtPath, Error, Result};
use crate::storage::{Context, Pipe};

/// Enough for a tar header.
const HEAD_BYTES: usize = 512;
/// The share of [`READER_BYTES`](crate::io::input::READER_BYTES) for the outermost decompressor.
const DECOMPRESSOR_BYTES: u64 = 3_700_000;
/// A longer chain of links is taken to be a loop.
const MAX_LINKS: usize = 16;

/// Hands `visitor` every file in `inputs`, and reports the bytes read as progress of `stage`.
pub(in crate::io) fn for_each_file(
    cx: &Context,
    inputs: &[PathBuf],
    stage: Option<&str>,
    visitor: &mut dyn Visitor,
) -> Result<()> {
    let listings = inputs.iter().map(|path| listing(path)).collect::<Result<Vec<_>>>()?;
    let graphs =
        listings.iter().flatten().filter(|(_, role)| matches!(role, Role::Graph | Role::Edges));
    let meter = Meter::new(cx, stage, graphs.map(|(path, _)| path.as_path()));
    let mut walk =
        Walk { cx, visitor, input: 0, files: 0, best_role: Role::Perhaps, links: Links::default() };
    for (index, (input, files)) in inputs.iter().zip(&listings).enumerate() {
        (walk.input, walk.files, walk.best_role) = (index, 0, Role::Perhaps);
        walk.expect(files.iter().map(|(_, role)| *role));
        let bundle = input.is_dir().then_some(index);
        for (path, role) in files {
            let name = if path == Path::new("-") { Path::new("standard input") } else { path };
            let origin = Origin {
                path: name.display().to_string(),
                bundle,
                given: input.as_os_str().len(),
                ..Origin::default()
            };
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

/// The files that name the nodes, if `inputs` are the folder of a Common Crawl graph.
pub(crate) fn crawl_vertices(inputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let files = if let [input] = inputs { listing(input)? } else { Vec::new() };
    Ok(files.into_iter().filter(|it| it.1 == Role::Names).map(|it| it.0).collect())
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
    /// The surest role among the names of its files, as far as they are known.
    best_role: Role,
    links: Links,
}

/// The links in an archive. A second pass reads the members that they name, if the first has not.
#[derive(Default)]
struct Links {
    targets: HashMap<String, String>,
    /// The links whose names say that they are parts of the graph, and the members that were read.
    shards: Vec<String>,
    read: HashSet<String>,
    /// In the second pass, the link for each member that is still to be read.
    wanted: Option<HashMap<String, String>>,
}

impl Walk<'_> {
    fn expect(&mut self, roles: impl Iterator<Item = Role>) {
        self.best_role = roles.fold(self.best_role, Role::min);
    }

    fn admits(&mut self, origin: &Origin, role: Role) -> bool {
        self.expect([role].into_iter());
        let is_wanted = role != Role::Paperwork
            && (role == self.best_role
                || role == Role::NodeCount
                || self.visitor.wants_node_data());
        if !is_wanted && !matches!(role, Role::Paperwork | Role::Names) {
            self.visitor.skipped(origin);
        }
        is_wanted
    }

    fn open(&mut self, path: &Path, origin: &Origin, meter: &Meter) -> Result<()> {
        self.pass(path, origin, meter)?;
        let Links { targets, shards, read, .. } = std::mem::take(&mut self.links);
        let end_of = |link: &String| {
            std::iter::successors(Some(link), |name| targets.get(*name))
                .take(MAX_LINKS)
                .last()
                .cloned()
        };
        let wanted = shards.iter().filter_map(|link| Some((end_of(link)?, link.clone())));
        let wanted: HashMap<String, String> =
            wanted.filter(|(target, _)| !read.contains(target)).collect();
        let is_repeated = !wanted.is_empty() && path.is_file();
        self.links.wanted = Some(wanted);
        if is_repeated {
            self.pass(path, origin, meter)?;
        }
        match std::mem::take(&mut self.links).wanted.into_iter().flatten().min() {
            None => Ok(()),
            Some((target, link)) => Err(Error::input(format!(
                "{link} is a link to {target}, which is not a file in the archive or cannot be reached in a pipe; unpack it, and name the folder"
            ))),
        }
    }

    fn pass(&mut self, path: &Path, origin: &Origin, meter: &Meter) -> Result<()> {
        if path == Path::new("-") || !path.is_file() {
            return self.unwrap(meter.watch(Pipe::open(self.cx, path)?, path), None, origin);
        }
        let file = File::open(path).at(path)?;
        let stream = meter.watch(&file, path);
        if let Some(properties) = crawl::webgraph_properties(path) {
            return self
                .deliver(origin, Content::WebGraph { bits: stream, properties: &properties });
        }
        self.unwrap(stream, Some(file.try_clone().at(path)?), origin)
    }

    /// `file` has the same bytes as `stream`, where they lie on a disk as they are.
    fn unwrap(&mut self, mut stream: Stream, file: Option<File>, origin: &Origin) -> Result<()> {
        let cx = self.cx;
        let head = stream.peek(HEAD_BYTES)?.to_vec();
        let seekable = |stream| file.map_or_else(|| disk::spool(cx, stream), Ok);
        if archive::is_tar(&head) {
            let origin = origin.within("tar")?;
            // The names are not known ahead, and JSON is more often a side file than the graph.
            let outer = std::mem::replace(&mut self.best_role, Role::Graph);
            archive::read_tar(stream, &mut |name, member| self.member(&origin, name, member))
                .map(|()| self.best_role = outer)
        } else if let Some(compression) = Compression::detect(&head) {
            let prepaid = if origin.layers.is_empty() { DECOMPRESSOR_BYTES } else { 0 };
            let plain = compression.decode(stream, Reserve::new(&cx.memory, prepaid))?;
            self.unwrap(plain, None, &origin.within(compression.name())?)
        } else if archive::is_zip(&head) {
            self.zip(Zip::open(cx, seekable(stream)?)?, origin)
        } else if head.starts_with(b"\x93NUMPY") {
            self.deliver(origin, Content::Array(seekable(stream)?))
        } else if head.starts_with("\u{26fe} gt".as_bytes()) {
            self.deliver(origin, Content::GraphTool(stream))
        } else if is_parquet(&head) {
            self.deliver(origin, Content::Parquet(seekable(stream)?))
        } else {
            foreign::refuse_binary(&head)?;
            self.deliver(origin, Content::Text(stream))
        }
    }

    fn zip(&mut self, zip: Zip, origin: &Origin) -> Result<()> {
        if zip.has("xl/workbook.xml") {
            let content = self.sheet(zip.into_file())?;
            return self.deliver(origin, content);
        }
        if zip.has("[Content_Types].xml") || zip.has("mimetype") {
            return Err(foreign::unread(foreign::WORKBOOK));
        }
        if !zip.names.is_empty() && zip.names.iter().all(|name| name.ends_with(".npy")) {
            return self.deliver(origin, Content::Arrays(zip.into_file()));
        }
        let (origin, files) =
            (origin.within("zip")?, zip.names.iter().filter(|name| !name.ends_with('/')));
        let outer = std::mem::replace(&mut self.best_role, Role::Perhaps);
        self.expect(files.map(|name| names::role(name)));
        zip.read(&mut |name, member| self.member(&origin, name, member))
            .map(|()| self.best_role = outer)
    }

    #[cfg(feature = "xlsx")]
    fn sheet(&self, file: File) -> Result<Content<'static>> {
        let (name, text) = super::workbook::read(self.cx, file, self.visitor.sheet())?;
        Ok(Content::Sheet { text: Stream::new(text), name })
    }

    #[cfg(not(feature = "xlsx"))]
    fn sheet(&self, _file: File) -> Result<Content<'static>> {
        Err(foreign::missing_feature("xlsx"))
    }

    fn member(&mut self, archive: &Origin, name: &str, member: Member) -> Result<()> {
        names::refuse_versioned(name)?;
        let path = archive::follow("", name);
        let link = self.links.wanted.as_mut().map(|wanted| wanted.remove(&path));
        let name = link.clone().flatten().unwrap_or_else(|| name.to_owned());
        let origin =
            Origin { member: Some(name.clone()), bundle: Some(self.input), ..archive.clone() };
        let is_wanted =
            link.as_ref().map_or_else(|| self.admits(&origin, names::role(&name)), Option::is_some);
        match member {
            Member::Link(target) if link.is_none() => {
                self.links.shards.extend(is_wanted.then(|| path.clone()));
                self.links.targets.insert(path, target);
                Ok(())
            }
            Member::Link(_) if is_wanted => Err(Error::input(format!(
                "{name} is a link in a loop; unpack the archive and mend it"
            ))),
            Member::File(stream) if is_wanted => {
                self.links.read.insert(path);
                let wanted = self.links.wanted.take();
                let outcome = self.unwrap(stream, None, &origin);
                self.links.wanted = wanted;
                outcome.map_err(|error| origin.blame(error))
            }
            _ => Ok(()),
        }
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
