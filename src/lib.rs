//! Network dismantling: find few nodes or edges whose removal leaves no large component, in bounded memory.
//!
//! An [`Engine`] holds the threads and the memory budget, and has one method for each verb of the
//! command line. Nodes are indices; [`Engine::write_set`] turns them back into the file's ids.
//!
//! ```
//! use dismantle::{Bound, Engine, Resources, Settings};
//!
//! let engine = Engine::new(&Resources::default())?;
//! // `Engine::load` reads a file instead.
//! let ring = engine.graph_from_edges(90, (0..90).map(|node| [node, (node + 1) % 90]))?;
//!
//! let mut settings = Settings::default();
//! settings.max_component = Bound::Nodes(8);
//! let outcome = engine.run(&ring, &settings)?;
//!
//! assert_eq!(outcome.removed().len(), 10);
//! assert_eq!(engine.verify(&ring, outcome.removed())?.largest_component, 8);
//! # Ok::<(), dismantle::Error>(())
//! ```

mod analysis;
mod base;
mod engine;
mod graph;
mod io;
mod pipeline;
mod presets;
mod problem;
mod solve;
mod storage;
#[cfg(test)]
mod testing;

#[cfg(feature = "cli")]
pub mod cli;

#[cfg(feature = "plot")]
pub use analysis::report::figure::{Figure, FigureFormat, LineStyle, Scale};
pub use analysis::report::{Auc, Cell, Comparison, Curve, CurvePoint, Grid, Study, Trial};
pub use analysis::theory::{CavitySettings, DegreeDistribution, Estimate, Prediction};
pub use base::error::{Error, ErrorKind, Result};
pub use base::progress::{Interrupt, Progress};
pub use engine::{
    Design, Engine, Ensemble, Fragments, Given, Measure, Outcome, Plan, Resources, Studying,
};
pub use graph::{Edge, EdgeCosts, EdgeList, Graph, Node, RemovalList, Removed};
pub use io::convert::Conversion;
pub use io::generate::Model;
pub use io::input::{Columns, Delimiter, Format, InputSummary, NodeColumns, ReadOptions};
pub use io::nodes::NodeFileOptions;
pub use presets::{
    AnnealingSchedule, Bound, Budget, Contender, EdgeSettings, Effort, InstructionSet, Method,
    MinSumSettings, NodeCosts, NodeSizes, Settings, TreeBreaker,
};
pub use problem::verify::Remainder;
pub use problem::{Objective, Stage, SweepTotals};
pub use storage::OutputFile;
