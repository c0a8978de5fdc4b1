//! The flags that name files about nodes, and their columns.

use std::path::{Path, PathBuf};

use super::common::Session;
use crate::{Graph, Node, NodeColumns, NodeCosts, NodeFileOptions, NodeSizes, Result};

pub(super) const HEADING: &str = "Files about nodes";

fn options(
    session: &Session,
    columns: &Option<NodeColumns>,
    default: Option<f64>,
) -> NodeFileOptions {
    let columns = columns.clone().unwrap_or_default();
    NodeFileOptions { columns, skip_unknown: session.skip_unknown, default }
}

#[derive(Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct CostArgs {
    /// What each node costs to remove: a file of `id cost` lines, or `degree`
    #[arg(long, value_name = "FILE|degree")]
    pub costs: Option<PathBuf>,
    /// The column of costs in that file, by name or number, or those of ids and costs
    #[arg(long, value_name = "[ID,]COST", requires = "costs", help_heading = HEADING)]
    cost_column: Option<NodeColumns>,
    /// The cost of the nodes for which that file gives none
    #[arg(long, value_name = "X", requires = "costs", help_heading = HEADING)]
    default_cost: Option<f64>,
    /// Measure components by the sum of these sizes, such as loads: a file of `id size` lines, or `degree`
    #[arg(long, value_name = "FILE|degree")]
    pub sizes: Option<PathBuf>,
    /// The column of sizes in that file, by name or number, or those of ids and sizes
    #[arg(long, value_name = "[ID,]SIZE", requires = "sizes", help_heading = HEADING)]
    size_column: Option<NodeColumns>,
    /// The size of the nodes for which that file gives none
    #[arg(long, value_name = "X", requires = "sizes", help_heading = HEADING)]
    default_size: Option<f64>,
}

impl CostArgs {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.costs.iter().chain(&self.sizes)
    }

    pub fn read(&self, session: &Session, graph: &Graph) -> Result<NodeCosts> {
        let options = options(session, &self.cost_column, self.default_cost);
        Ok(match &self.costs {
            None => NodeCosts::Unit,
            Some(name) if name.as_os_str() == "degree" => NodeCosts::Degree,
            Some(path) => NodeCosts::Given(session.engine.read_costs_with(graph, path, &options)?),
        })
    }

    pub fn read_sizes(&self, session: &Session, graph: &Graph) -> Result<NodeSizes> {
        let options = options(session, &self.size_column, self.default_size);
        Ok(match &self.sizes {
            None => NodeSizes::Unit,
            Some(name) if name.as_os_str() == "degree" => NodeSizes::Degree,
            Some(path) => NodeSizes::Given(session.engine.read_sizes_with(graph, path, &options)?),
        })
    }
}

#[derive(Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct ProtectArgs {
    /// Never remove the nodes in this file, one id a line
    #[arg(long, value_name = "FILE")]
    pub protect: Option<PathBuf>,
    /// The column of ids in the --protect file, and optionally a true/false column that picks its rows
    #[arg(long, value_name = "ID[,FLAG]", requires = "protect", help_heading = HEADING)]
    protect_column: Option<NodeColumns>,
}

impl ProtectArgs {
    pub fn read(&self, session: &Session, graph: &Graph) -> Result<Vec<Node>> {
        let options = options(session, &self.protect_column, None);
        let read = |path: &PathBuf| session.engine.read_protected(graph, path, &options);
        self.protect.as_ref().map_or(Ok(Vec::new()), read)
    }
}

/// For the verbs that read a set or an order.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct SetArgs {
    /// The column of ids in the file of a set or an order, and optionally a true/false column that picks its rows
    #[arg(long, value_name = "ID[,FLAG]", help_heading = HEADING)]
    set_column: Option<NodeColumns>,
}

impl SetArgs {
    pub fn options(&self, session: &Session) -> NodeFileOptions {
        options(session, &self.set_column, None)
    }

    pub fn read(&self, session: &Session, graph: &Graph, path: &Path) -> Result<Vec<Node>> {
        session.engine.read_set_with(graph, path, &self.options(session))
    }
}
