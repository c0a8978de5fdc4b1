//! The engine as a Python object.

use std::collections::{BTreeMap, HashMap};
use std::num::NonZero;
use std::path::PathBuf;

use dismantle::{Contender, Engine, Node, Outcome, Resources};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::graph::Graph;
use crate::settings::{read_options, settings};
use crate::watch::Watch;

/// The nodes whose ids one step of a search looks at.
const SEARCH_STEP: usize = 1 << 20;

/// An [`Outcome`] as a dictionary.
#[derive(IntoPyObject)]
struct Found {
    removed: Vec<Node>,
    largest_component: usize,
    max_component: Option<u64>,
    cost: f64,
    connected_pairs: u64,
    budget: Option<f64>,
    robustness: Option<f64>,
    cut_short: bool,
    stages: Vec<(String, f64, usize, f64)>,
}

impl From<Outcome> for Found {
    fn from(outcome: Outcome) -> Self {
        let stages = outcome.stages.iter();
        Self {
            removed: outcome.removed().to_vec(),
            largest_component: outcome.largest_component,
            max_component: outcome.max_component,
            cost: outcome.cost,
            connected_pairs: outcome.connected_pairs,
            budget: outcome.budget,
            robustness: outcome.robustness,
            cut_short: outcome.cut_short,
            stages: stages
                .map(|it| (it.name.clone(), it.time.as_secs_f64(), it.removed, it.cost))
                .collect(),
        }
    }
}

/// The engine of one call from Python.
#[pyclass(frozen, module = "dismantle._native")]
pub struct Session {
    pub engine: Engine,
    pub watch: Watch,
}

#[pymethods]
impl Session {
    #[new]
    fn new(
        listener: Py<PyAny>,
        memory: Option<u64>,
        threads: Option<NonZero<usize>>,
        work_dir: Option<PathBuf>,
    ) -> PyResult<Self> {
        let watch = Watch::new(listener);
        let mut resources = Resources::default();
        (resources.memory, resources.threads, resources.work_dir) = (memory, threads, work_dir);
        resources.checkpoint_long_jobs = true;
        resources.progress = Some(watch.mailbox.clone());
        resources.interrupt = watch.interrupt.clone();
        Ok(Self { engine: Engine::new(&resources).map_err(crate::exception)?, watch })
    }

    #[getter]
    fn listener(&self, py: Python<'_>) -> Py<PyAny> {
        self.watch.listener.clone_ref(py)
    }

    /// The method as `compare` would name it, such as `ci+reinsert`.
    #[staticmethod]
    fn method_name(keywords: &Bound<'_, PyDict>) -> PyResult<String> {
        Ok(Contender::from(&settings(keywords)?).to_string())
    }

    fn load(
        &self,
        inputs: Vec<PathBuf>,
        options: &Bound<'_, PyDict>,
        output: Option<PathBuf>,
    ) -> PyResult<Graph> {
        let (py, options) = (options.py(), read_options(options)?);
        let job = || match &output {
            Some(output) => self.engine.convert(&inputs, &options, output),
            None => self.engine.load(&inputs, &options),
        };
        self.watch.run(py, job).map(Graph)
    }

    /// `ends` holds two 32-bit nodes for each edge, in the machine's byte order.
    fn graph_from_edges(&self, py: Python<'_>, nodes: usize, ends: &[u8]) -> PyResult<Graph> {
        let (edges, _) = ends.as_chunks().0.as_chunks::<2>();
        let edges = edges.iter().map(|edge| edge.map(Node::from_ne_bytes));
        self.watch.run(py, || self.engine.graph_from_edges(nodes, edges)).map(Graph)
    }

    fn ids(&self, py: Python<'_>, graph: &Graph, nodes: Vec<Node>) -> PyResult<Vec<String>> {
        let mut ids = Vec::with_capacity(nodes.len());
        let keep = |id: &str| {
            ids.push(id.to_owned());
            Ok(())
        };
        self.watch.run(py, || self.engine.for_each_label(&graph.0, &nodes, keep))?;
        Ok(ids)
    }

    /// The node of each of `ids`, if it has one.
    fn find(&self, py: Python<'_>, graph: &Graph, ids: Vec<String>) -> PyResult<Vec<Option<Node>>> {
        self.watch.run(py, || {
            let mut found: HashMap<_, _> = ids.iter().map(|id| (id.as_str(), None)).collect();
            let (mut node, mut missing) = (0, found.len());
            while missing > 0 && (node as usize) < graph.0.nodes() {
                let step: Vec<_> = (node..graph.0.nodes() as Node).take(SEARCH_STEP).collect();
                self.engine.for_each_label(&graph.0, &step, |id| {
                    if let Some(place) = found.get_mut(id) {
                        (*place, missing) = (Some(node), missing - 1);
                    }
                    node += 1;
                    Ok(())
                })?;
            }
            Ok(ids.iter().map(|id| found[id.as_str()]).collect())
        })
    }

    fn read_set(&self, py: Python<'_>, graph: &Graph, path: PathBuf) -> PyResult<Vec<Node>> {
        self.watch.run(py, || self.engine.read_set(&graph.0, &path))
    }

    fn read_costs(&self, py: Python<'_>, graph: &Graph, path: PathBuf) -> PyResult<Vec<f32>> {
        self.watch.run(py, || self.engine.read_costs(&graph.0, &path))
    }

    fn run(&self, graph: &Graph, keywords: &Bound<'_, PyDict>) -> PyResult<Found> {
        let settings = settings(keywords)?;
        self.watch.run(keywords.py(), || self.engine.run(&graph.0, &settings).map(Found::from))
    }

    fn order(&self, graph: &Graph, keywords: &Bound<'_, PyDict>) -> PyResult<Found> {
        let settings = settings(keywords)?;
        self.watch.run(keywords.py(), || self.engine.order(&graph.0, &settings).map(Found::from))
    }

    fn decycle(&self, graph: &Graph, keywords: &Bound<'_, PyDict>) -> PyResult<Found> {
        let settings = settings(keywords)?;
        self.watch.run(keywords.py(), || self.engine.decycle(&graph.0, &settings).map(Found::from))
    }

    fn decycling_lower_bound(&self, py: Python<'_>, graph: &Graph) -> PyResult<usize> {
        self.watch.run(py, || self.engine.decycling_lower_bound(&graph.0))
    }

    /// The largest component, and the numbers of components, independent cycles and connected pairs.
    fn verify(
        &self,
        py: Python<'_>,
        graph: &Graph,
        set: Vec<Node>,
    ) -> PyResult<(usize, usize, u64, u64)> {
        let left = self.watch.run(py, || self.engine.verify(&graph.0, &set))?;
        Ok((left.largest_component, left.components, left.cycles, left.connected_pairs))
    }

    /// The cost of `set`, and whether it is within the budget, if `keywords` has one.
    fn cost(
        &self,
        graph: &Graph,
        set: Vec<Node>,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<(f64, bool)> {
        let settings = settings(keywords)?;
        self.watch.run(keywords.py(), || {
            let cost = self.engine.cost(&graph.0, &set, &settings.costs)?;
            let limit = settings.budget.map(|it| it.limit(&graph.0, &settings)).transpose()?;
            Ok((cost, limit.is_none_or(|limit| cost <= limit)))
        })
    }

    fn cost_of_each(
        &self,
        graph: &Graph,
        nodes: Vec<Node>,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Vec<f64>> {
        let costs = settings(keywords)?.costs;
        self.watch.run(keywords.py(), || self.engine.cost_of_each(&graph.0, &nodes, &costs))
    }

    fn robustness(
        &self,
        graph: &Graph,
        order: Vec<Node>,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<f64> {
        let settings = settings(keywords)?;
        self.watch.run(keywords.py(), || self.engine.robustness(&graph.0, &order, &settings))
    }

    /// Each node that is left, with the number and the size of its component.
    fn fragments(
        &self,
        py: Python<'_>,
        graph: &Graph,
        set: Vec<Node>,
    ) -> PyResult<Vec<(Node, usize, usize)>> {
        self.watch.run(py, || Ok(self.engine.fragments(&graph.0, &set)?.iter().collect()))
    }

    /// The number of components of each size that is left.
    fn component_sizes(
        &self,
        py: Python<'_>,
        graph: &Graph,
        set: Vec<Node>,
    ) -> PyResult<BTreeMap<usize, usize>> {
        self.watch.run(py, || {
            let mut nodes = BTreeMap::new();
            for (_, _, size) in self.engine.fragments(&graph.0, &set)?.iter() {
                *nodes.entry(size).or_insert(0) += 1;
            }
            Ok(nodes.into_iter().map(|(size, nodes)| (size, nodes / size)).collect())
        })
    }

    /// The largest and the second-largest component at each step, and the area.
    fn curve(
        &self,
        py: Python<'_>,
        graph: &Graph,
        order: Vec<Node>,
    ) -> PyResult<(Vec<usize>, Vec<usize>, f64)> {
        self.watch.run(py, || {
            let curve = self.engine.curve(&graph.0, &order)?;
            let sizes = curve
                .points()
                .map(|point| point.map(|at| (at.largest_component, at.second_largest_component)));
            let (largest, second) = sizes.collect::<dismantle::Result<_>>()?;
            Ok((largest, second, curve.area()))
        })
    }
}
