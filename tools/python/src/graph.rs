//! A converted graph as a Python object.

use pyo3::prelude::*;

#[pyclass(frozen, module = "dismantle._native")]
pub struct Graph(pub dismantle::Graph);

#[pymethods]
impl Graph {
    #[getter]
    fn nodes(&self) -> usize {
        self.0.nodes()
    }

    #[getter]
    fn edges(&self) -> u64 {
        self.0.edges()
    }

    #[getter]
    fn max_degree(&self) -> usize {
        self.0.max_degree()
    }

    /// What was understood of the input, and what was dropped.
    fn conversion(&self) -> PyResult<String> {
        Ok(self.0.conversion().map_err(crate::exception)?.to_string())
    }

    /// The format of the input, and the columns that were chosen if it had more than two.
    fn layout(&self) -> PyResult<(String, Option<String>)> {
        let input = self.0.conversion().map_err(crate::exception)?.input;
        Ok((input.format, input.columns))
    }

    /// The same as the command's JSON has it.
    fn facts(&self) -> PyResult<String> {
        let conversion = self.0.conversion().map_err(crate::exception)?;
        let mut facts = serde_json::json!(conversion);
        facts["input"] = serde_json::json!(conversion.input);
        Ok(facts.to_string())
    }
}
