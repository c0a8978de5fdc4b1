//! The files that a verb writes. Each is opened before the job, so that a wrong path, a name that is
//! taken or an ending that promises another format fails at once.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::common::{STDOUT, Session};
use crate::base::error::AtPath;
use crate::{Error, FigureFormat, OutputFile, Result};

/// Endings that say what a file holds. Any other says nothing, and is left to the user.
const KNOWN_ENDINGS: &str = "txt csv tsv edges edgelist el csr html htm svg png pdf jpg jpeg gif \
    tif tiff eps ps webp json xml xlsx xls ods docx parquet feather arrow npy npz mat h5 hdf5 pkl mtx \
    net graphml gml gexf gt dot gz zst svgz bz2 xz lz4 zip tar tgz 7z";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Nodes,
    Table,
    Edges,
    Graph,
    Page,
    Figure,
}

impl Content {
    /// Those that suit it, the usual one first.
    fn endings(self) -> &'static [&'static str] {
        match self {
            Self::Nodes => &["txt", "csv", "tsv"],
            Self::Table => &["csv", "tsv", "txt"],
            Self::Edges => &["txt", "csv", "tsv", "edges", "edgelist", "el"],
            Self::Graph => &["csr"],
            Self::Page => &["html", "htm"],
            Self::Figure => &["svg", "png", "pdf"],
        }
    }

    pub fn check_ending(self, path: &Path) -> Result<()> {
        let plain = if self == Self::Graph { path.to_owned() } else { unpacked(path) };
        let known: Vec<&str> = KNOWN_ENDINGS.split(' ').collect();
        if has_ending(&plain, self.endings()) || !has_ending(&plain, &known) {
            return Ok(());
        }
        let endings = self.endings().join(", .");
        refuse(
            path,
            &format!(
                "this format cannot be written here; use .{endings}, also with .gz or .zst{}",
                if self == Self::Edges { ", or .csr for a graph file" } else { "" }
            ),
        )
    }
}

/// `path` without the ending that asks for compression.
fn unpacked(path: &Path) -> PathBuf {
    if has_ending(path, &["gz", "zst"]) { path.with_extension("") } else { path.to_owned() }
}

pub(super) fn figure_format(path: &Path) -> Result<FigureFormat> {
    FigureFormat::of_path(&unpacked(path))
}

pub(super) fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|found| endings.iter().any(|end| found.eq_ignore_ascii_case(end)))
}

/// Opens the outputs of one verb.
pub(super) struct Outputs<'a> {
    session: &'a Session,
    inputs: Vec<&'a Path>,
    targets: Vec<PathBuf>,
}

pub(super) enum Output {
    File(OutputFile, Content),
    Stdout,
    /// It was not asked for, or `--json` has taken standard output.
    Nowhere,
}

impl<'a> Outputs<'a> {
    /// No output may replace one of `inputs`.
    pub fn new(session: &'a Session, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        Self {
            session,
            inputs: inputs.into_iter().map(PathBuf::as_path).collect(),
            targets: Vec::new(),
        }
    }

    /// The verb's product, which goes to standard output unless a file is named.
    pub fn main(&mut self, path: Option<&Path>, content: Content) -> Result<Output> {
        match path {
            None if self.session.json => Ok(Output::Nowhere),
            Some(path) if path != Path::new("-") => self.extra(Some(path), content),
            Some(path) if self.session.json => {
                refuse(path, "--json takes standard output; name a file with -o")
            }
            _ => Ok(Output::Stdout),
        }
    }

    pub fn extra(&mut self, path: Option<&Path>, content: Content) -> Result<Output> {
        const SHARED: &str = "each output needs a file of its own";
        let Some(path) = path else { return Ok(Output::Nowhere) };
        if path == Path::new("-") {
            return refuse(path, SHARED);
        }
        OutputFile::refuse_to_replace(path, &self.inputs)?;
        content.check_ending(path)?;
        let file = OutputFile::create(path)?;
        if file.target().is_some_and(|target| self.targets.iter().any(|it| it == target)) {
            return refuse(path, SHARED);
        }
        self.targets.extend(file.target().map(Path::to_owned));
        Ok(Output::File(file, content))
    }
}

impl Output {
    pub fn is_wanted(&self) -> bool {
        !matches!(self, Self::Nowhere)
    }

    /// Its name, if it is a file that can be replaced again and again.
    pub fn replaced_path(&self) -> Option<PathBuf> {
        match self {
            Self::File(file, _) => file.target().map(|_| file.path().to_owned()),
            _ => None,
        }
    }

    /// `write` gets the stream and its name.
    pub fn write(
        self,
        session: &Session,
        write: impl FnOnce(&mut (dyn Write + Send), &Path) -> Result<()>,
    ) -> Result<()> {
        let (mut file, content) = match self {
            Self::File(file, content) => (file, content),
            Self::Stdout => return session.to_stdout(|out| write(out, Path::new(STDOUT))),
            Self::Nowhere => return Ok(()),
        };
        let name = &file.path().to_owned();
        // A list of edges is compressed in pieces, on all threads.
        if content != Content::Edges && has_ending(name, &["gz"]) {
            let mut packer = flate2::write::GzEncoder::new(&mut file, flate2::Compression::fast());
            buffered(&mut packer, name, write).and_then(|()| packer.try_finish().at(name))?;
        } else if content != Content::Edges && has_ending(name, &["zst"]) {
            let mut packer = zstd::Encoder::new(&mut file, 1).at(name)?;
            packer.include_checksum(true).at(name)?;
            buffered(&mut packer, name, write).and_then(|()| packer.do_finish().at(name))?;
        } else {
            write(&mut file, name)?;
        }
        file.commit()
    }
}

fn buffered(
    out: impl Write + Send,
    name: &Path,
    write: impl FnOnce(&mut (dyn Write + Send), &Path) -> Result<()>,
) -> Result<()> {
    let mut out = std::io::BufWriter::with_capacity(64 << 10, out);
    write(&mut out, name).and_then(|()| out.flush().at(name))
}

fn refuse<T>(path: &Path, reason: &str) -> Result<T> {
    Err(Error::input(format!("{}: {reason}", path.display())))
}
