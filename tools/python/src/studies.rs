//! The jobs that judge sets rather than find one: ensembles and predictions.

use std::num::NonZero;

use dismantle::{Engine, Node};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::amount::Amount;
use crate::graph::Graph;
use crate::session::Session;
use crate::settings::{cavity_settings, settings};

/// A [`dismantle::Ensemble`] as a dictionary, with the counts in the order of the ranking.
#[derive(IntoPyObject)]
pub struct Tally {
    ranking: Vec<Node>,
    counts: Vec<u32>,
    sizes: Vec<usize>,
    max_component: Option<Amount>,
    budget: Option<f64>,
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
    let budget = settings.budget.map(|budget| budget.resolve(&graph.0, &settings));
    let solve = if decycle { Engine::decycle } else { Engine::run };
    session.watch.run(keywords.py(), || {
        let bound =
            session.engine.size_of_bound(&graph.0, settings.max_component, &settings.sizes)?;
        let found = session.engine.ensemble(&graph.0, settings, runs, solve)?;
        Ok(Tally {
            ranking: found.ranking().to_vec(),
            counts: found.ranking().iter().map(|&node| found.counts()[node as usize]).collect(),
            max_component: budget.is_none().then(|| bound.into()),
            budget,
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
