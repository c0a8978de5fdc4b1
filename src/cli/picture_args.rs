//! The flags that ask for a figure or a page, and what is written for them.

use std::path::{Path, PathBuf};

use super::common::Session;
use super::graph_names::{GRAPH, GraphName, is_pattern};
use super::outputs::{Content, Output, Outputs, figure_format};
use crate::analysis::report::figure::{drawing, font, title};
use crate::base::error::AtPath;
use crate::{Comparison, Error, Figure, FigureFormat, Graph, Removed, Result, Scale, Study};

pub(super) const HEADING: &str = "Reports";

/// For every verb that has a curve.
#[derive(Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct PictureArgs {
    /// Write one self-contained page with the table, the figures and the settings
    #[arg(long, value_name = "FILE.html", help_heading = HEADING)]
    report: Option<PathBuf>,
    /// Plot the largest component against the nodes removed, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    plot: Option<PathBuf>,
    /// The title of the figures and the page; '' gives the figures none [default: the graph's file]
    #[arg(long, value_name = "TEXT", help_heading = HEADING)]
    title: Option<String>,
    /// Give the largest component a logarithmic axis
    #[arg(long, help_heading = HEADING)]
    log_y: bool,
}

/// For the verbs whose sets leave components.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct SizesArgs {
    /// Plot how many components of each size are left, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub plot_sizes: Option<PathBuf>,
}

/// For the verbs that have one set.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct DrawArgs {
    /// Draw a graph of up to 10,000 nodes with the removed ones marked, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub draw: Option<PathBuf>,
}

pub(super) struct Pictures {
    page: Output,
    curves: Option<FigureOutput>,
    sizes: Option<FigureOutput>,
    drawing: Option<FigureOutput>,
    title: String,
    heading: String,
    scale: Scale,
}

/// The report of several graphs.
pub(super) struct StudyPage {
    output: Output,
    heading: String,
    scale: Scale,
}

struct FigureOutput(Output, FigureFormat);

impl PictureArgs {
    /// `sizes` and `drawing` are the files of the flags that only some verbs have.
    pub fn create(
        &self,
        outputs: &mut Outputs,
        graph_path: &Path,
        sizes: Option<&Path>,
        drawing: Option<&Path>,
    ) -> Result<Pictures> {
        let pictures = self.open(outputs, graph_path, sizes, drawing)?;
        self.check_use(pictures.are_wanted()).map(|()| pictures)
    }

    fn open(
        &self,
        outputs: &mut Outputs,
        graph_path: &Path,
        sizes: Option<&Path>,
        drawing: Option<&Path>,
    ) -> Result<Pictures> {
        // A figure gets passed on, so it names the file but not the folders above it.
        let graph_name = match graph_path.file_name().unwrap_or(graph_path.as_os_str()) {
            name if name == "-" => "standard input".into(),
            name => name.to_string_lossy(),
        };
        Ok(Pictures {
            page: outputs.extra(self.report.as_deref(), Content::Page)?,
            curves: self.figure(outputs, self.plot.as_deref())?,
            sizes: self.figure(outputs, sizes)?,
            drawing: self.figure(outputs, drawing)?,
            heading: self.heading().unwrap_or_else(|| format!("Dismantling {graph_name}")),
            title: self.title.clone().unwrap_or_else(|| graph_name.into_owned()),
            scale: self.scale(),
        })
    }

    /// The pictures of each of the graphs with these `names`. Several share the report, unless its path
    /// has their name too.
    pub fn create_for_each(
        &self,
        outputs: &mut Outputs,
        names: &[GraphName],
        sizes: Option<&Path>,
    ) -> Result<(StudyPage, Vec<Pictures>)> {
        let is_shared = |path: &&Path| names.len() > 1 && !is_pattern(path);
        if let Some(path) = self.plot.as_deref().into_iter().chain(sizes).find(is_shared) {
            return Err(Error::input(format!(
                "{}: a figure shows one graph; put {GRAPH} in this name for a figure of each, or use --report",
                path.display()
            )));
        }
        let shared = self.report.as_deref().filter(is_shared);
        let page = StudyPage {
            output: outputs.extra(shared, Content::Page)?,
            heading: self
                .heading()
                .unwrap_or_else(|| format!("Dismantling {} graphs", names.len())),
            scale: self.scale(),
        };
        let mut own = |name: &GraphName| {
            let fill = |path: Option<&Path>| path.map(|path| name.fill(path));
            let report = fill(self.report.as_deref()).filter(|_| shared.is_none());
            let own = Self { report, plot: fill(self.plot.as_deref()), ..self.clone() };
            own.open(outputs, &name.path, fill(sizes).as_deref(), None)
        };
        let pictures = names.iter().map(&mut own).collect::<Result<Vec<_>>>()?;
        self.check_use(shared.is_some() || pictures.iter().any(Pictures::are_wanted))?;
        Ok((page, pictures))
    }

    fn heading(&self) -> Option<String> {
        self.title.clone().filter(|title| !title.trim().is_empty())
    }

    fn scale(&self) -> Scale {
        if self.log_y { Scale::Log } else { Scale::Linear }
    }

    fn check_use(&self, has_figures: bool) -> Result<()> {
        if !has_figures && (self.title.is_some() || self.log_y) {
            return Err(Error::input(
                "--title and --log-y need a figure; add --plot FILE or --report FILE.html",
            ));
        }
        Ok(())
    }

    fn figure(&self, outputs: &mut Outputs, path: Option<&Path>) -> Result<Option<FigureOutput>> {
        let Some(path) = path else { return Ok(None) };
        let (output, format) = (outputs.extra(Some(path), Content::Figure)?, figure_format(path)?);
        let title = title::tidied(self.title.as_deref().unwrap_or_default());
        match font::missing(title.chars()).filter(|_| format != FigureFormat::Svg) {
            None => Ok(Some(FigureOutput(output, format))),
            Some(missing) => Err(Error::input(format!(
                "{}: the built-in font lacks {missing}; change --title, or write the figure as .svg, which shows any character",
                path.display()
            ))),
        }
    }
}

impl StudyPage {
    pub fn write(self, session: &Session, study: &Study) -> Result<()> {
        self.output.write(session, |out, name| {
            out.write_all(study.page(&self.heading, self.scale).as_bytes()).at(name)
        })
    }
}

impl Pictures {
    pub fn are_wanted(&self) -> bool {
        self.page.is_wanted()
            || [&self.curves, &self.sizes, &self.drawing].iter().any(|it| it.is_some())
    }

    /// Refuses a drawing of too large a graph, before time is spent on a set.
    pub fn check(&self, graph: &Graph) -> Result<()> {
        self.drawing.as_ref().map_or(Ok(()), |_| drawing::check_size(graph))
    }

    /// `removed` is the set to draw, for a verb that has one.
    pub fn write(
        self,
        session: &Session,
        comparison: &Comparison,
        removed: Option<(&Graph, Removed)>,
    ) -> Result<()> {
        let write = |FigureOutput(output, format), figure: Figure| {
            let figure = figure.with_title(&self.title);
            output
                .write(session, |out, name| session.engine.write_figure(&figure, format, out, name))
        };
        self.curves.map_or(Ok(()), |output| write(output, comparison.curve_figure(self.scale)))?;
        self.sizes.map_or(Ok(()), |output| write(output, comparison.size_figure()))?;

        let suits_page = comparison.suits_a_drawing();
        let removed =
            removed.filter(|_| self.drawing.is_some() || self.page.is_wanted() && suits_page);
        let drawing =
            removed.map(|(graph, removed)| session.engine.draw(graph, removed)).transpose()?;
        self.page.write(session, |out, name| {
            out.write_all(comparison.page(&self.heading, self.scale, drawing.as_ref()).as_bytes())
                .at(name)
        })?;
        self.drawing.zip(drawing).map_or(Ok(()), |(output, figure)| write(output, figure))
    }
}
