//! Lists of edges and their costs as Python objects. They stay on disk until Python asks for the ends.

use dismantle::{Edge, Node, RemovalList, Removed};
use pyo3::prelude::*;

use crate::graph::Graph;
use crate::node_file::NodeFile;
use crate::session::Session;

#[pyclass(frozen, module = "dismantle._native")]
pub struct EdgeList(pub dismantle::EdgeList);

#[pyclass(frozen, module = "dismantle._native")]
pub struct EdgeCosts(pub dismantle::EdgeCosts);

/// A list of nodes, or an [`EdgeList`].
#[derive(IntoPyObject)]
pub enum Set {
    Nodes(Vec<Node>),
    Edges(EdgeList),
}

impl From<Removed<'_>> for Set {
    fn from(removed: Removed) -> Self {
        match removed {
            Removed::Nodes(nodes) => Self::Nodes(nodes.to_vec()),
            Removed::Edges(edges) => Self::Edges(EdgeList(edges.clone())),
        }
    }
}

/// The same from Python.
pub fn removals(set: &Bound<'_, PyAny>) -> PyResult<RemovalList> {
    match set.cast::<EdgeList>() {
        Ok(edges) => Ok(RemovalList::Edges(edges.get().0.clone())),
        Err(_) => set.extract().map(RemovalList::Nodes),
    }
}

#[pymethods]
impl EdgeList {
    #[new]
    fn new(py: Python<'_>, session: &Session, graph: &Graph, edges: Vec<Edge>) -> PyResult<Self> {
        session.watch.run(py, || session.engine.edge_list(&graph.0, &edges)).map(Self)
    }

    #[staticmethod]
    fn read(py: Python<'_>, session: &Session, graph: &Graph, file: NodeFile) -> PyResult<Self> {
        let job = || file.read(|path, how| session.engine.read_edges(&graph.0, path, how));
        session.watch.run(py, job).map(Self)
    }

    /// The two ends of each edge in turn.
    fn ends(&self) -> PyResult<Vec<Node>> {
        let edges: dismantle::Result<Vec<Edge>> = self.0.iter().collect();
        edges.map(Vec::into_flattened).map_err(crate::exception)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }
}

#[pymethods]
impl EdgeCosts {
    /// An edge without one of the `costs` costs 1.
    #[new]
    fn new(
        py: Python<'_>,
        session: &Session,
        graph: &Graph,
        costs: Vec<(Edge, f32)>,
    ) -> PyResult<Self> {
        session.watch.run(py, || session.engine.edge_costs(&graph.0, &costs, Some(1.0))).map(Self)
    }

    #[staticmethod]
    fn read(py: Python<'_>, session: &Session, graph: &Graph, file: NodeFile) -> PyResult<Self> {
        let job = || file.read(|path, how| session.engine.read_edge_costs(&graph.0, path, how));
        session.watch.run(py, job).map(Self)
    }
}
