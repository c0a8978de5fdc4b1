//! The jobs that judge sets rather than find one: comparisons, ensembles and predictions.

use std::num::NonZero;

use dismantle::{Contender, Engine, Node};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::graph::Graph;
use crate::session::Session;
use crate::settings::{cavity_settings, settings};

/// Raises what a run with these `keywords` would be refused for.
#[pyfunction]
pub fn plan(session: &Session, graph: &Graph, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
    let settings = settings(keywords)?;
    session.watch.run(keywords.py(), || session.engine.plan(&graph.0, &settings).map(drop))
}

#[pyclass(frozen, module = "dismantle._native")]
pub struct Comparison(dismantle::Comparison);

/// A [`dismantle::Trial`] as a dictionary.
#[derive(IntoPyObject)]
struct Trial {
    method: String,
    removed: usize,
    fraction: f64,
    cost: f64,
    largest_component: usize,
    area: f64,
    robustness: f64,
    seconds: f64,
    reinsert: bool,
    reorder: bool,
    ci_radius: Option<u32>,
    cut_short: bool,
    first_removed: Vec<String>,
    curve: Vec<(usize, usize, usize)>,
}

#[pymethods]
impl Comparison {
    #[getter]
    fn max_component(&self) -> u64 {
        self.0.max_component
    }

    fn trials(&self) -> Vec<Trial> {
        let trials = self.0.trials.iter().map(|trial| Trial {
            method: trial.method.clone(),
            removed: trial.removed,
            fraction: trial.fraction,
            cost: trial.cost,
            largest_component: trial.largest_component,
            area: trial.area,
            robustness: trial.robustness,
            seconds: trial.seconds,
            reinsert: trial.reinsert,
            reorder: trial.reorder,
            ci_radius: trial.ci_radius,
            cut_short: trial.cut_short,
            first_removed: trial.first_removed.clone(),
            curve: (trial.curve.iter())
                .map(|at| (at.step, at.largest_component, at.second_largest_component))
                .collect(),
        });
        trials.collect()
    }

    /// The command's report. `first_removed` names each trial's first nodes as the caller does.
    fn report(&self, title: &str, first_removed: Vec<Vec<String>>) -> PyResult<String> {
        let mut comparison = self.0.clone();
        for (trial, labels) in comparison.trials.iter_mut().zip(first_removed) {
            trial.first_removed = labels;
        }
        comparison.to_html(title).map_err(crate::exception)
    }
}

#[pyfunction]
pub fn compare(
    session: &Session,
    graph: &Graph,
    methods: Vec<String>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Comparison> {
    let contenders = methods.iter().map(|name| name.parse());
    let contenders: Vec<Contender> = contenders
        .collect::<dismantle::Result<_>>()
        .map_err(|error| PyValueError::new_err(format!("methods: {error}")))?;
    let settings = settings(keywords)?;
    let job = || session.engine.compare(&graph.0, settings, &contenders);
    session.watch.run(keywords.py(), job).map(Comparison)
}

/// A [`dismantle::Ensemble`] as a dictionary, with the counts in the order of the ranking.
#[derive(IntoPyObject)]
pub struct Tally {
    ranking: Vec<Node>,
    counts: Vec<u32>,
    sizes: Vec<usize>,
    max_component: u64,
    mean_overlap: Option<f64>,
    most_frequent_needed: Option<usize>,
}

#[pyfunction]
pub fn ensemble(
    session: &Session,
    graph: &Graph,
    runs: NonZero<u32>,
    decycle: bool,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Tally> {
    let settings = settings(keywords)?;
    let max_component = settings.max_component.resolve(graph.0.nodes());
    let solve = if decycle { Engine::decycle } else { Engine::run };
    session.watch.run(keywords.py(), || {
        let found = session.engine.ensemble(&graph.0, settings, runs, solve)?;
        Ok(Tally {
            ranking: found.ranking().to_vec(),
            counts: found.ranking().iter().map(|&node| found.counts()[node as usize]).collect(),
            max_component,
            mean_overlap: found.mean_overlap(),
            most_frequent_needed: found.most_frequent_needed,
            sizes: found.sizes,
        })
    })
}

/// A [`dismantle::Prediction`] as a dictionary, with the keys of the command's JSON.
#[derive(IntoPyObject)]
pub struct Estimates {
    mean_degree: f64,
    depth: usize,
    core_fraction: f64,
    rs: f64,
    rs_error: f64,
    one_rsb: f64,
    one_rsb_error: f64,
}

#[pyfunction]
pub fn predict(
    session: &Session,
    graph: Option<&Graph>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Estimates> {
    let (py, engine) = (keywords.py(), &session.engine);
    let (settings, degrees) = cavity_settings(keywords)?;
    let degrees = match (degrees, graph) {
        (Some(degrees), _) => degrees,
        (None, Some(graph)) => session.watch.run(py, || engine.degree_distribution(&graph.0))?,
        (None, None) => return Err(PyTypeError::new_err("no degrees were given")),
    };
    let prediction = session.watch.run(py, || engine.predict(&degrees, &settings))?;
    Ok(Estimates {
        mean_degree: degrees.mean(),
        depth: settings.depth,
        core_fraction: prediction.core_fraction,
        rs: prediction.replica_symmetric.fraction,
        rs_error: prediction.replica_symmetric.error,
        one_rsb: prediction.one_step_rsb.fraction,
        one_rsb_error: prediction.one_step_rsb.error,
    })
}
