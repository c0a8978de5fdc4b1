//! The flags that ask for a curve, a page or a figure, and the files that they open.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::common::{STDOUT, Session};
use crate::{Comparison, Error, ErrorKind, Graph, Node, Outcome, OutputFile, Result, Settings};

const HEADING: &str = "Reports";

/// For one run.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct ReportArgs {
    /// Write the two largest components after each removal
    #[arg(long, value_name = "FILE.csv", help_heading = HEADING)]
    curve: Option<PathBuf>,
    #[command(flatten)]
    pictures: PictureArgs,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct PictureArgs {
    /// Write one self-contained page with the curves, the table and the settings
    #[arg(long, value_name = "FILE.html", help_heading = HEADING)]
    report: Option<PathBuf>,
    /// Write the figure alone
    #[arg(long, value_name = "FILE.svg", help_heading = HEADING)]
    plot: Option<PathBuf>,
}

/// Open before the job, so that a wrong path fails at once.
pub(super) struct Reports {
    curve: Option<OutputFile>,
    page: Option<OutputFile>,
    figure: Option<OutputFile>,
}

impl ReportArgs {
    pub fn create(&self) -> Result<Reports> {
        self.pictures.create_with(&self.curve)
    }
}

impl PictureArgs {
    pub fn create(&self) -> Result<Reports> {
        self.create_with(&None)
    }

    fn create_with(&self, curve: &Option<PathBuf>) -> Result<Reports> {
        let paths: Vec<_> = [curve, &self.report, &self.plot].into_iter().flatten().collect();
        for (index, &path) in paths.iter().enumerate() {
            if path.as_os_str() == "-" || paths[..index].contains(&path) {
                return refuse(path, "each report needs a file of its own");
            }
        }
        let open = |path: &Option<PathBuf>| path.as_ref().map(OutputFile::create).transpose();
        Ok(Reports { curve: open(curve)?, page: open(&self.report)?, figure: open(&self.plot)? })
    }
}

impl Reports {
    /// Refuses if a report would take the place of `input`.
    pub fn spare(&self, input: &Path) -> Result<()> {
        self.paths().try_for_each(|path| OutputFile::refuse_to_replace(path, &[input]))
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.curve, &self.page, &self.figure].into_iter().flatten().map(OutputFile::path)
    }

    /// Writes what was asked for about one run.
    pub fn write(
        mut self,
        session: &Session,
        graph_name: &Path,
        graph: &Graph,
        settings: &Settings,
        outcome: &Outcome,
    ) -> Result<()> {
        if self.curve.is_none() && self.page.is_none() && self.figure.is_none() {
            return Ok(());
        }
        let (engine, order) = (&session.engine, outcome.removed());
        let curve = engine.curve(graph, order)?;
        if let Some(file) = self.curve.take() {
            fill(file, |out, name| engine.write_curve(graph, order, &curve, out, name))?;
        }
        if self.page.is_none() && self.figure.is_none() {
            return Ok(());
        }
        self.write_pictures(graph_name, &engine.report(graph, settings, outcome, &curve)?)
    }

    pub fn write_pictures(self, graph_name: &Path, comparison: &Comparison) -> Result<()> {
        // A page gets passed on, so it names the file but not the folders above it.
        let title = match graph_name.file_name().unwrap_or(graph_name.as_os_str()) {
            name if name == "-" => "standard input".into(),
            name => name.to_string_lossy(),
        };
        let save = |file: OutputFile, text: String| {
            fill(file, |out, name| {
                out.write_all(text.as_bytes()).map_err(|cause| Error::io(name, cause))
            })
        };
        self.page.map_or(Ok(()), |file| save(file, comparison.to_html(&title)?))?;
        self.figure.map_or(Ok(()), |file| save(file, comparison.to_svg(&title)?))
    }
}

/// For the verbs that leave fragments.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct ComponentsArgs {
    /// Write the component of each node that is left, and its size
    #[arg(long, value_name = "FILE.csv", help_heading = HEADING)]
    components: Option<PathBuf>,
}

pub(super) struct ComponentsOutput(Option<OutputFile>);

impl ComponentsArgs {
    /// `taken` holds the job's inputs and its other outputs.
    pub fn create(&self, taken: &[&Path]) -> Result<ComponentsOutput> {
        let Some(path) = self.components.as_deref() else { return Ok(ComponentsOutput(None)) };
        if path.as_os_str() == "-" || taken.contains(&path) {
            return refuse(path, "--components needs a file of its own");
        }
        OutputFile::refuse_to_replace(path, taken)?;
        Ok(ComponentsOutput(Some(OutputFile::create(path)?)))
    }
}

impl ComponentsOutput {
    pub fn write(self, session: &Session, graph: &Graph, removed: &[Node]) -> Result<()> {
        let Some(file) = self.0 else { return Ok(()) };
        let fragments = session.engine.fragments(graph, removed)?;
        fill(file, |out, name| session.engine.write_fragments(graph, &fragments, out, name))
    }
}

/// For the verbs whose product is CSV.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct TableArgs {
    /// Write the CSV here [default: standard output, unless --json]
    #[arg(long, short, value_name = "FILE.csv")]
    output: Option<PathBuf>,
}

pub(super) struct TableOutput(Option<OutputFile>);

impl TableArgs {
    pub fn create(&self, session: &Session, inputs: &[&Path]) -> Result<TableOutput> {
        match self.output.as_deref() {
            Some(path) if path.as_os_str() != "-" => {
                OutputFile::refuse_to_replace(path, inputs)?;
                Ok(TableOutput(Some(OutputFile::create(path)?)))
            }
            Some(path) if session.json => refuse(path, "--json takes standard output; name a file"),
            _ => Ok(TableOutput(None)),
        }
    }
}

impl TableOutput {
    pub fn write(
        self,
        session: &Session,
        write: impl FnOnce(&mut (dyn Write + Send), &Path) -> Result<()>,
    ) -> Result<()> {
        match self.0 {
            Some(file) => fill(file, write),
            None if session.json => Ok(()),
            None => session.to_stdout(|out| write(out, Path::new(STDOUT))),
        }
    }
}

fn fill(
    mut file: OutputFile,
    write: impl FnOnce(&mut (dyn Write + Send), &Path) -> Result<()>,
) -> Result<()> {
    let path = file.path().to_owned();
    write(&mut file, &path)?;
    file.commit()
}

fn refuse<T>(path: &Path, reason: &str) -> Result<T> {
    Err(Error::new(ErrorKind::Input, format!("{}: {reason}", path.display())))
}
