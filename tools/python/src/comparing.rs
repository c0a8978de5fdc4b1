//! A study of methods on graphs, which Python hands over one by one.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use dismantle::{Design, Error, ErrorKind, Given, RemovalList, Scale, Studying};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::edges::removals;
use crate::exception;
use crate::graph::Graph;
use crate::node_file::NodeFile;
use crate::pictures::write_file;
use crate::session::Session;
use crate::settings::settings;

#[derive(FromPyObject)]
enum Order {
    File(NodeFile),
    Listed(#[pyo3(from_py_with = removals)] RemovalList),
}

/// It is empty once it has been closed.
#[pyclass(frozen, module = "dismantle._native")]
pub struct Study(Mutex<Option<Studying>>);

fn parse_all<T: std::str::FromStr<Err = Error>>(
    keyword: &str,
    texts: &[String],
) -> PyResult<Vec<T>> {
    let values = texts.iter().map(|text| text.parse()).collect::<dismantle::Result<_>>();
    values.map_err(|error| PyValueError::new_err(format!("{keyword}: {error}")))
}

impl Study {
    fn lock(&self) -> MutexGuard<'_, Option<Studying>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with<T>(
        &self,
        job: impl FnOnce(&mut Studying) -> dismantle::Result<T>,
    ) -> dismantle::Result<T> {
        self.lock()
            .as_mut()
            .map_or_else(|| Err(Error::new(ErrorKind::Input, "the study is closed")), job)
    }
}

#[pymethods]
impl Study {
    #[new]
    fn new(
        session: &Session,
        names: Vec<String>,
        methods: Option<Vec<String>>,
        runs: NonZero<u32>,
        budgets: Vec<String>,
    ) -> PyResult<Self> {
        let mut design = Design::default();
        design.contenders = methods.map(|names| parse_all("methods", &names)).transpose()?;
        (design.runs, design.budgets) = (runs, parse_all("budget", &budgets)?);
        Ok(Self(Mutex::new(Some(session.engine.study(design, &names).map_err(exception)?))))
    }

    fn add(
        &self,
        session: &Session,
        name: &str,
        graph: &Graph,
        orders: Vec<(String, Order)>,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<()> {
        let given = |(name, order)| match order {
            Order::Listed(RemovalList::Nodes(nodes)) => Ok((name, Given::Nodes(nodes))),
            Order::Listed(RemovalList::Edges(edges)) => Ok((name, Given::Edges(edges))),
            Order::File(file) => {
                file.read(|path, how| Ok((name, Given::File(path.into(), how.clone()))))
            }
        };
        let given: dismantle::Result<Vec<_>> = orders.into_iter().map(given).collect();
        let (given, settings) = (given.map_err(exception)?, settings(keywords)?);
        let job = || self.with(|it| it.add(name, &graph.0, settings, &given, &mut |_| Ok(())));
        session.watch.run(keywords.py(), job)
    }

    fn fail(&self, name: &str, reason: &str) {
        self.lock().iter_mut().for_each(|it| it.fail(name, &Error::new(ErrorKind::Input, reason)));
    }

    /// The command's JSON for the graph that was added last, with its table and the remarks on that.
    fn latest(&self) -> PyResult<String> {
        let guard = self.lock();
        let latest = guard.as_ref().and_then(|studying| studying.study().graphs.last());
        let (_, comparison) =
            latest.ok_or_else(|| PyRuntimeError::new_err("the study is empty"))?;
        let mut summary = json!(comparison);
        summary["grid"] = json!(comparison.grid());
        summary["caveats"] = comparison.caveats().collect();
        Ok(summary.to_string())
    }

    /// The tables of all graphs, the remarks on them and the failures, as JSON.
    fn overview(&self) -> PyResult<String> {
        let overview = |it: &mut Studying| {
            let study = it.study();
            Ok(json!([study.grids(), study.caveats(), study.failures]).to_string())
        };
        self.with(overview).map_err(exception)
    }

    /// Without any row, it leaves the file as it is.
    fn write_table(&self, path: PathBuf) -> PyResult<()> {
        if self.lock().iter().all(|it| it.study().is_empty()) {
            return Ok(());
        }
        self.with(|it| write_file(&path, |out| it.study().write_table(out, &path)))
            .map_err(exception)
    }

    /// The page of all graphs, or with `first_removed` that of the only one. That list names each
    /// trial's first nodes as the caller does.
    fn write_report(
        &self,
        path: PathBuf,
        heading: &str,
        first_removed: Option<Vec<Vec<String>>>,
    ) -> PyResult<()> {
        let page = |it: &mut Studying| {
            let Some(((_, comparison), labels)) = it.study().graphs.last().zip(first_removed)
            else {
                return Ok(it.study().page(heading, Scale::Linear));
            };
            let mut comparison = comparison.clone();
            comparison
                .trials
                .iter_mut()
                .zip(labels)
                .for_each(|(trial, ids)| trial.first_removed = ids);
            Ok(comparison.page(heading, Scale::Linear, None))
        };
        self.with(page)
            .and_then(|page| crate::pictures::write_page(&path, &page))
            .map_err(exception)
    }

    fn close(&self) -> PyResult<()> {
        self.lock().take().map(Studying::finish).transpose().map(drop).map_err(exception)
    }
}
