//! The engine's drawing and report, and the look that it gives each method.

use std::io::Write;
use std::path::{Path, PathBuf};

use dismantle::{Contender, Error, FigureFormat, LineStyle, OutputFile, RemovalList, Scale};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::edges::removals;
use crate::graph::Graph;
use crate::session::Session;
use crate::settings::settings;

/// The file appears whole or not at all.
pub fn write_file(
    path: &Path,
    write: impl FnOnce(&mut OutputFile) -> dismantle::Result<()>,
) -> dismantle::Result<()> {
    let mut file = OutputFile::create(path)?;
    write(&mut file).and_then(|()| file.commit())
}

pub fn write_page(path: &Path, page: &str) -> dismantle::Result<()> {
    write_file(path, |out| out.write_all(page.as_bytes()).map_err(|cause| Error::io(path, cause)))
}

/// The name of `method` in a figure, unless the engine has no such method.
#[pyfunction]
pub fn proper_name(method: &str, cuts_edges: bool) -> Option<String> {
    method.parse().ok().map(if cuts_edges {
        Contender::proper_name_for_edges
    } else {
        Contender::proper_name
    })
}

/// The colour, width and dashes of `method`, or else of the caller's own line number `index`.
#[pyfunction]
pub fn line_style(method: Option<&str>, index: usize) -> (String, f32, Vec<f32>) {
    let contender = method.and_then(|method| method.parse().ok());
    let style = contender.map_or_else(|| LineStyle::of_own(index), LineStyle::of);
    (format!("#{:06x}", style.colour), style.width, style.dashes)
}

/// Returns the drawing as SVG. `labels` has one for each node, unless the graph's own ids serve.
#[pyfunction]
pub fn draw(
    py: Python<'_>,
    session: &Session,
    graph: &Graph,
    #[pyo3(from_py_with = removals)] removed: RemovalList,
    labels: Option<Vec<String>>,
    title: &str,
    output: Option<PathBuf>,
) -> PyResult<String> {
    let engine = &session.engine;
    session.watch.run(py, || {
        let figure = drawing(session, graph, &removed, labels.as_deref())?.with_title(title);
        if let Some(path) = &output {
            let format = FigureFormat::of_path(path)?;
            write_file(path, |out| engine.write_figure(&figure, format, out, path))?;
        }
        let mut svg = Vec::new();
        engine.write_figure(&figure, FigureFormat::Svg, &mut svg, Path::new("the drawing"))?;
        Ok(String::from_utf8_lossy(&svg).into_owned())
    })
}

fn drawing(
    session: &Session,
    graph: &Graph,
    removed: &RemovalList,
    labels: Option<&[String]>,
) -> dismantle::Result<dismantle::Figure> {
    match labels {
        Some(labels) => session.engine.draw_with_ids(&graph.0, removed, labels),
        None => session.engine.draw(&graph.0, removed),
    }
}

/// Writes the page that `curve --report` writes.
#[pyfunction]
pub fn report(
    session: &Session,
    graph: &Graph,
    #[pyo3(from_py_with = removals)] removed: RemovalList,
    labels: Option<Vec<String>>,
    heading: &str,
    output: PathBuf,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<()> {
    let (engine, settings) = (&session.engine, settings(keywords)?);
    let bound = keywords
        .get_item("max_component")?
        .filter(|it| !it.is_none())
        .map(|_| settings.max_component);
    session.watch.run(keywords.py(), || {
        let curve = engine.curve_with_sizes(&graph.0, &removed, &settings.sizes)?;
        let mut report = engine.report_set(&graph.0, &settings, &removed, &curve, bound)?;
        if let Some(labels) = &labels {
            // The engine's own ids for such a graph are the indices.
            let label =
                |id: &str| id.parse().ok().and_then(|node: usize| labels.get(node).cloned());
            for ids in &mut report.trials[0].first_removed {
                *ids = Vec::from_iter(ids.split('\t').filter_map(label)).join("\t");
            }
        }
        let figure =
            report.suits_a_drawing().then(|| drawing(session, graph, &removed, labels.as_deref()));
        write_page(&output, &report.page(heading, Scale::Linear, figure.transpose()?.as_ref()))
    })
}
