//! The engine as a Python object.

use std::collections::HashMap;
use std::num::NonZero;
use std::path::PathBuf;

use dismantle::{Contender, Engine, Measure, Node, NodeSizes, Outcome, RemovalList, Resources};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::amount::Amount;
use crate::edges::{Set, removals};
use crate::graph::Graph;
use crate::node_file::NodeFile;
use crate::settings::{read_options, settings};
use crate::watch::Watch;

/// The nodes whose ids one step of a search looks at.
const SEARCH_STEP: usize = 1 << 20;

/// An [`Outcome`] as a dictionary.
#[derive(IntoPyObject)]
struct Found {
    removed: Set,
    largest_component: Amount,
    max_component: Option<Amount>,
    cost: f64,
    connected_pairs: Amount,
    budget: Option<f64>,
    robustness: Option<f64>,
    cut_short: bool,
    approximate: bool,
    optimal: bool,
    split: Option<bool>,
    stages: Vec<(String, f64, usize, f64)>,
}

impl From<Outcome> for Found {
    fn from(outcome: Outcome) -> Self {
        let stages = outcome.stages.iter();
        Self {
            removed: outcome.set().into(),
            largest_component: outcome.largest_size.into(),
            max_component: outcome.max_size.map(Amount::from),
            cost: outcome.cost,
            connected_pairs: Amount::of_pairs(outcome.connected_pairs, outcome.pairs_by_size),
            budget: outcome.budget,
            robustness: outcome.robustness,
            cut_short: outcome.cut_short,
            approximate: outcome.approximate,
            optimal: outcome.optimal,
            split: None,
            stages: stages
                .map(|it| (it.name.clone(), it.time.as_secs_f64(), it.removed, it.cost))
                .collect(),
        }
    }
}

/// A [`dismantle::Curve`] as a dictionary, with the fields of Python's own.
#[derive(IntoPyObject)]
struct Measured {
    largest_component: Vec<Amount>,
    second_largest_component: Vec<Amount>,
    area: f64,
    auc_gdm: Option<f64>,
    auc_mind: Option<f64>,
    steps_to_bound: Option<usize>,
    total_size: Option<f64>,
    total_cost: Option<f64>,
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

    fn read_set(&self, py: Python<'_>, graph: &Graph, file: NodeFile) -> PyResult<Vec<Node>> {
        self.watch.run(py, || file.read(|path, how| self.engine.read_set_with(&graph.0, path, how)))
    }

    fn read_costs(&self, py: Python<'_>, graph: &Graph, file: NodeFile) -> PyResult<Vec<f32>> {
        self.watch
            .run(py, || file.read(|path, how| self.engine.read_costs_with(&graph.0, path, how)))
    }

    fn read_sizes(&self, py: Python<'_>, graph: &Graph, file: NodeFile) -> PyResult<Vec<f64>> {
        self.watch
            .run(py, || file.read(|path, how| self.engine.read_sizes_with(&graph.0, path, how)))
    }

    /// Raises one error for all the memory that it takes to find a set, if `method` is one of the
    /// `keywords`, and to measure its curve.
    fn require_memory(&self, graph: &Graph, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
        let settings = settings(keywords)?;
        let contender = keywords.contains("method")?.then(|| Contender::from(&settings));
        let needs = self.engine.require_memory(
            &graph.0,
            &settings,
            contender.as_slice(),
            Some(Measure::Curve),
        );
        needs.map_err(crate::exception)
    }

    /// The `max_component` of `keywords` in the units of its `sizes`.
    fn bound(&self, graph: &Graph, keywords: &Bound<'_, PyDict>) -> PyResult<Amount> {
        let settings = settings(keywords)?;
        let job = || self.engine.size_of_bound(&graph.0, settings.max_component, &settings.sizes);
        self.watch.run(keywords.py(), job).map(Amount::from)
    }

    fn run(&self, graph: &Graph, keywords: &Bound<'_, PyDict>) -> PyResult<Found> {
        let settings = settings(keywords)?;
        self.watch.run(keywords.py(), || {
            let outcome = self.engine.run(&graph.0, &settings)?;
            let split = outcome
                .budget
                .map(|_| self.engine.is_split_by(&graph.0, &outcome, &settings.sizes));
            Ok(Found { split: split.transpose()?, ..outcome.into() })
        })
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
        graph: &Graph,
        #[pyo3(from_py_with = removals)] set: RemovalList,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<(Amount, usize, u64, Amount)> {
        let settings = settings(keywords)?;
        let left = self.watch.run(keywords.py(), || {
            self.engine.require_memory(&graph.0, &settings, &[], Some(Measure::Remainder))?;
            self.engine.verify_with_sizes(&graph.0, &set, &settings.sizes)
        })?;
        let pairs = Amount::of_pairs(left.connected_pairs, left.pairs_by_size);
        Ok((left.largest_size.into(), left.components, left.cycles, pairs))
    }

    /// The cost of `set`, and whether it is within the budget, if `keywords` has one.
    fn cost(
        &self,
        graph: &Graph,
        #[pyo3(from_py_with = removals)] set: RemovalList,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<(f64, bool)> {
        let settings = settings(keywords)?;
        self.watch.run(keywords.py(), || {
            let cost = 0.0
                + self
                    .engine
                    .costs_along(&graph.0, &set, &settings)?
                    .sum::<dismantle::Result<f64>>()?;
            let limit = settings.budget.map(|it| it.limit(&graph.0, &settings)).transpose()?;
            Ok((cost, limit.is_none_or(|limit| cost <= limit)))
        })
    }

    fn cost_of_each(
        &self,
        graph: &Graph,
        #[pyo3(from_py_with = removals)] set: RemovalList,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Vec<f64>> {
        let settings = settings(keywords)?;
        self.watch
            .run(keywords.py(), || self.engine.costs_along(&graph.0, &set, &settings)?.collect())
    }

    fn robustness(
        &self,
        graph: &Graph,
        #[pyo3(from_py_with = removals)] order: RemovalList,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<f64> {
        let settings = settings(keywords)?;
        self.watch.run(keywords.py(), || self.engine.robustness(&graph.0, &order, &settings))
    }

    /// Each node that is left, with the number and the size of its component.
    fn fragments(
        &self,
        graph: &Graph,
        #[pyo3(from_py_with = removals)] set: RemovalList,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Vec<(Node, usize, Amount)>> {
        let settings = settings(keywords)?;
        self.watch.run(keywords.py(), || {
            self.engine.require_memory(&graph.0, &settings, &[], Some(Measure::Fragments))?;
            let found = self.engine.fragments_with_sizes(&graph.0, &set, &settings.sizes)?;
            Ok(found
                .iter()
                .map(|(node, number, _)| (node, number, found.size_around(node).into()))
                .collect())
        })
    }

    /// Each size of component that is left, with how many have it.
    fn component_sizes(
        &self,
        graph: &Graph,
        #[pyo3(from_py_with = removals)] set: RemovalList,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Vec<(Amount, usize)>> {
        let sizes = settings(keywords)?.sizes;
        self.watch.run(keywords.py(), || {
            let found = self.engine.fragments_with_sizes(&graph.0, &set, &sizes)?;
            // Components are numbered by falling size, so those of one size have a run of numbers.
            let mut runs = HashMap::<u64, [usize; 2]>::new();
            for (node, number, _) in found.iter() {
                let run = runs.entry(found.size_around(node).to_bits()).or_insert([number; 2]);
                *run = [run[0].min(number), run[1].max(number)];
            }
            let counted = |(size, [first, last]): (u64, [usize; 2])| {
                (f64::from_bits(size).into(), last + 1 - first)
            };
            Ok(runs.into_iter().map(counted).collect())
        })
    }

    fn curve(
        &self,
        graph: &Graph,
        #[pyo3(from_py_with = removals)] order: RemovalList,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Measured> {
        let (settings, graph) = (settings(keywords)?, &graph.0);
        self.watch.run(keywords.py(), || {
            let size_of = |bound| self.engine.size_of_bound(graph, bound, &settings.sizes);
            let curve = self.engine.curve_with_sizes(graph, &order, &settings.sizes)?;
            let sizes = curve.points().map(|point| {
                point
                    .map(|at| (Amount::from(at.largest_size), Amount::from(at.second_largest_size)))
            });
            let (largest_component, second_largest_component) =
                sizes.collect::<dismantle::Result<_>>()?;
            let (auc, has_sizes) = (curve.auc()?, !matches!(settings.sizes, NodeSizes::Unit));
            let whole_cost = || dismantle::Budget::Percent(100.0).resolve(graph, &settings);
            Ok(Measured {
                largest_component,
                second_largest_component,
                area: curve.area(),
                auc_gdm: auc.gdm,
                auc_mind: auc.mind,
                steps_to_bound: curve.steps_to(size_of(settings.max_component)?)?,
                total_size: has_sizes
                    .then(|| size_of(dismantle::Bound::Percent(100.0)))
                    .transpose()?,
                total_cost: settings.is_priced().then(whole_cost),
            })
        })
    }
}
