//! The flags that ask for a curve, a page, a figure or a table, and what is written for them.

use std::path::{Path, PathBuf};

use super::common::Session;
use super::outputs::{Content, Output, Outputs};
use crate::base::error::AtPath;
use crate::{Comparison, Graph, Node, Outcome, Result, Settings};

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

pub(super) struct Reports {
    curve: Output,
    page: Output,
    figure: Output,
}

impl ReportArgs {
    pub fn create(&self, outputs: &mut Outputs) -> Result<Reports> {
        let curve = outputs.extra(self.curve.as_deref(), Content::Table)?;
        Ok(Reports { curve, ..self.pictures.create(outputs)? })
    }
}

impl PictureArgs {
    pub fn create(&self, outputs: &mut Outputs) -> Result<Reports> {
        Ok(Reports {
            curve: Output::Nowhere,
            page: outputs.extra(self.report.as_deref(), Content::Page)?,
            figure: outputs.extra(self.plot.as_deref(), Content::Figure)?,
        })
    }
}

impl Reports {
    /// Writes what was asked for about one run.
    pub fn write(
        mut self,
        session: &Session,
        graph_name: &Path,
        graph: &Graph,
        settings: &Settings,
        outcome: &Outcome,
    ) -> Result<()> {
        let has_pictures = self.page.is_wanted() || self.figure.is_wanted();
        if !self.curve.is_wanted() && !has_pictures {
            return Ok(());
        }
        let (engine, order) = (&session.engine, outcome.removed());
        let curve = engine.curve(graph, order)?;
        std::mem::replace(&mut self.curve, Output::Nowhere)
            .write(session, |out, name| engine.write_curve(graph, order, &curve, out, name))?;
        if !has_pictures {
            return Ok(());
        }
        self.write_pictures(session, graph_name, &engine.report(graph, settings, outcome, &curve)?)
    }

    pub fn write_pictures(
        self,
        session: &Session,
        graph_name: &Path,
        comparison: &Comparison,
    ) -> Result<()> {
        // A page gets passed on, so it names the file but not the folders above it.
        let title = match graph_name.file_name().unwrap_or(graph_name.as_os_str()) {
            name if name == "-" => "standard input".into(),
            name => name.to_string_lossy(),
        };
        self.page.write(session, |out, name| {
            out.write_all(comparison.to_html(&title)?.as_bytes()).at(name)
        })?;
        self.figure.write(session, |out, name| {
            out.write_all(comparison.to_svg(&title)?.as_bytes()).at(name)
        })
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

pub(super) struct ComponentsOutput(Output);

impl ComponentsArgs {
    pub fn create(&self, outputs: &mut Outputs) -> Result<ComponentsOutput> {
        outputs.extra(self.components.as_deref(), Content::Table).map(ComponentsOutput)
    }
}

impl ComponentsOutput {
    pub fn write(self, session: &Session, graph: &Graph, removed: &[Node]) -> Result<()> {
        let engine = &session.engine;
        self.0.write(session, |out, name| {
            engine.write_fragments(graph, &engine.fragments(graph, removed)?, out, name)
        })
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

impl TableArgs {
    pub fn create(&self, outputs: &mut Outputs) -> Result<Output> {
        outputs.main(self.output.as_deref(), Content::Table)
    }
}
