//! Keyword arguments to the engine's settings.

use std::num::NonZero;
use std::str::FromStr;
use std::time::Duration;

use dismantle::{
    CavitySettings, DegreeDistribution, Error, NodeCosts, NodeSizes, ReadOptions, Settings,
};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::edges::{EdgeCosts, EdgeList};

pub fn settings(keywords: &Bound<'_, PyDict>) -> PyResult<Settings> {
    let mut settings = Settings::default();
    for_each_keyword(keywords, |name, value| {
        match name {
            "max_component" => settings.max_component = parse(value)?,
            "budget" => settings.budget = Some(parse(value)?),
            "minimise" => settings.minimise = parse(value)?,
            "method" => settings.method = parse(value)?,
            "effort" => settings.effort = parse(value)?,
            "seed" => settings.seed = value.extract()?,
            "time_limit" => settings.time_limit = Some(seconds(value)?),
            "checkpoint_interval" => settings.checkpoint_interval = seconds(value)?,
            "edges" => _ = settings.edges.get_or_insert_default(),
            "edge_costs" => {
                settings.edges.get_or_insert_default().costs =
                    value.cast::<EdgeCosts>()?.get().0.clone()
            }
            "edge_protect" => settings.edges.get_or_insert_default().protect = Some(edges(value)?),
            "edge_start" => settings.edges.get_or_insert_default().start = Some(edges(value)?),
            "costs" if value.is_instance_of::<PyString>() => settings.costs = NodeCosts::Degree,
            "costs" => settings.costs = NodeCosts::Given(value.extract()?),
            "sizes" if value.is_instance_of::<PyString>() => settings.sizes = NodeSizes::Degree,
            "sizes" => settings.sizes = NodeSizes::Given(value.extract()?),
            "static" => settings.static_scores = value.extract()?,
            "protect" => settings.protect = value.extract()?,
            "start" => settings.start = Some(value.extract()?),
            "finish" => settings.finish = value.extract()?,
            "reinsert" => settings.reinsert = Some(value.extract()?),
            "reorder" => settings.reorder = value.extract()?,
            "tree_breaker" => settings.tree_breaker = parse(value)?,
            "ci_radius" => settings.ci_radius = value.extract::<NonZero<u32>>()?.get(),
            "gamma" => settings.minsum.gamma = Some(value.extract()?),
            "depth" => settings.minsum.depth = value.extract()?,
            "max_sweeps" => settings.minsum.max_sweeps = Some(value.extract()?),
            "hub_degree" => settings.minsum.hub_degree = NonZero::new(value.extract()?),
            "simd" => settings.minsum.instructions = Some(parse(value)?),
            "nu" => settings.annealing.nu = value.extract()?,
            "beta_min" => settings.annealing.beta_min = value.extract()?,
            "beta_max" => settings.annealing.beta_max = value.extract()?,
            "beta_step" => settings.annealing.beta_step = Some(value.extract()?),
            _ => return Err(unknown()),
        }
        Ok(())
    })?;
    Ok(settings)
}

pub fn read_options(keywords: &Bound<'_, PyDict>) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    for_each_keyword(keywords, |name, value| {
        match name {
            "format" => options.format = Some(parse(value)?),
            "columns" => options.columns = Some(parse(value)?),
            "delimiter" => options.delimiter = Some(parse(value)?),
            "node_attribute" => options.node_attribute = Some(value.extract()?),
            "sheet" => options.sheet = Some(value.extract()?),
            "missing" => options.missing = Some(value.extract()?),
            "comments" => options.comments = Some(value.extract()?),
            "encoding" => options.encoding = Some(value.extract()?),
            "ignore_counts" => options.ignore_counts = value.extract()?,
            "names" => options.names = Some(value.extract()?),
            "header" => options.header = Some(value.extract()?),
            _ => return Err(unknown()),
        }
        Ok(())
    })?;
    Ok(options)
}

/// The settings of a prediction, and the degrees if a keyword gives them.
pub fn cavity_settings(
    keywords: &Bound<'_, PyDict>,
) -> PyResult<(CavitySettings, Option<DegreeDistribution>)> {
    let (mut settings, mut degrees) = (CavitySettings::default(), None);
    for_each_keyword(keywords, |name, value| {
        match name {
            "mean_degree" => degrees = Some(DegreeDistribution::poisson(value.extract()?)),
            "regular" => degrees = Some(DegreeDistribution::regular(value.extract()?)),
            "depth" => settings.depth = value.extract()?,
            "effort" => settings.effort = parse(value)?,
            "seed" => settings.seed = value.extract()?,
            _ => return Err(unknown()),
        }
        Ok(())
    })?;
    Ok((settings, degrees.transpose().map_err(crate::exception)?))
}

/// Skips those that are `None`, and names the keyword in an error.
fn for_each_keyword(
    keywords: &Bound<'_, PyDict>,
    mut apply: impl FnMut(&str, &Bound<'_, PyAny>) -> PyResult<()>,
) -> PyResult<()> {
    let py = keywords.py();
    for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let name: String = name.extract()?;
        apply(&name, &value).map_err(|error| {
            let message = format!("{name}: {}", error.value(py));
            if error.is_instance_of::<PyTypeError>(py) {
                PyTypeError::new_err(message)
            } else {
                PyValueError::new_err(message)
            }
        })?;
    }
    Ok(())
}

fn edges(value: &Bound<'_, PyAny>) -> PyResult<dismantle::EdgeList> {
    Ok(value.cast::<EdgeList>()?.get().0.clone())
}

fn unknown() -> PyErr {
    PyTypeError::new_err("there is no such keyword argument")
}

/// Reads a value as the command line would read its text.
fn parse<T: FromStr<Err = Error>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    value.str()?.to_str()?.parse().map_err(crate::exception)
}

fn seconds(value: &Bound<'_, PyAny>) -> PyResult<Duration> {
    const A_CENTURY: f64 = 3.2e9;
    let seconds: f64 = value.extract()?;
    if seconds >= 0.0 {
        Ok(Duration::from_secs_f64(seconds.min(A_CENTURY)))
    } else {
        Err(PyValueError::new_err("expected a number of seconds of at least 0"))
    }
}
