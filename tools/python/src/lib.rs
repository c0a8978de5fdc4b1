//! The compiled half of the Python package. It speaks of nodes by index, and the Python half
//! turns those into the caller's labels.

mod amount;
mod comparing;
mod edges;
mod graph;
mod node_file;
mod pictures;
mod session;
mod settings;
mod studies;
mod watch;

use std::ffi::OsString;
use std::panic::catch_unwind;

use dismantle::{Error, ErrorKind};
use pyo3::exceptions::{
    PyFileNotFoundError, PyKeyboardInterrupt, PyMemoryError, PyOSError, PyRuntimeError,
    PyValueError,
};
use pyo3::prelude::*;

/// The status with which a Rust program ends after a panic.
const PANICKED: u8 = 101;

/// Runs the command line `arguments`, program name first, and returns the exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| catch_unwind(|| dismantle::cli::main(arguments)).unwrap_or(PANICKED))
}

fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Input if message.ends_with("; check the path") => {
            PyFileNotFoundError::new_err(message)
        }
        ErrorKind::Input => PyValueError::new_err(message),
        ErrorKind::Memory => PyMemoryError::new_err(message),
        ErrorKind::Io => PyOSError::new_err(message),
        ErrorKind::Interrupted => PyKeyboardInterrupt::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<graph::Graph>()?;
    module.add_class::<edges::EdgeList>()?;
    module.add_class::<edges::EdgeCosts>()?;
    module.add_class::<session::Session>()?;
    module.add_class::<comparing::Study>()?;
    module.add_function(wrap_pyfunction!(pictures::proper_name, module)?)?;
    module.add_function(wrap_pyfunction!(pictures::line_style, module)?)?;
    module.add_function(wrap_pyfunction!(pictures::draw, module)?)?;
    module.add_function(wrap_pyfunction!(pictures::report, module)?)?;
    module.add_function(wrap_pyfunction!(studies::ensemble, module)?)?;
    module.add_function(wrap_pyfunction!(studies::predict, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
