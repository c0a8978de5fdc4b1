//! The flags that name files about nodes or edges, and their columns.

use std::path::{Path, PathBuf};

use super::common::Session;
use crate::{
    EdgeSettings, Error, Graph, NodeColumns, NodeCosts, NodeFileOptions, NodeSizes, RemovalList,
    Result, Settings,
};

pub(super) const HEADING: &str = "Files about nodes";

fn options(
    session: &Session,
    columns: &Option<NodeColumns>,
    default: Option<f64>,
) -> NodeFileOptions {
    let columns = columns.clone().unwrap_or_default();
    NodeFileOptions { columns, skip_unknown: session.skip_unknown, default }
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Target {
    #[default]
    Nodes,
    Edges,
}

#[derive(Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct CostArgs {
    /// What to remove. In a set, cost or protect file, an edge is the two ids of its ends
    #[arg(long, value_enum, value_name = "WHAT", default_value_t)]
    remove: Target,
    /// What each removal costs: a file of `id cost` lines, or for nodes `degree`
    #[arg(long, value_name = "FILE|degree")]
    pub costs: Option<PathBuf>,
    /// The column of costs in that file, by name or number, or those of ids and costs
    #[arg(long, value_name = "[ID,]COST", requires = "costs", help_heading = HEADING)]
    cost_column: Option<NodeColumns>,
    /// The cost of whatever that file gives none for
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

    /// The settings before any file is read.
    pub fn blank(&self) -> Settings {
        Settings {
            edges: (self.remove == Target::Edges).then(EdgeSettings::default),
            ..Settings::default()
        }
    }

    /// Adds the costs and the sizes to `settings`.
    pub fn read(&self, session: &Session, graph: &Graph, settings: &mut Settings) -> Result<()> {
        let (engine, options) =
            (&session.engine, &options(session, &self.cost_column, self.default_cost));
        match (&self.costs, &mut settings.edges) {
            (None, _) => {}
            (Some(name), None) if name.as_os_str() == "degree" => {
                settings.costs = NodeCosts::Degree
            }
            (Some(name), Some(_)) if name.as_os_str() == "degree" => {
                return Err(Error::input(
                    "an edge has no degree; give --costs a file with the two ends and the cost of each",
                ));
            }
            (Some(path), None) => {
                settings.costs = NodeCosts::Given(engine.read_costs_with(graph, path, options)?)
            }
            (Some(path), Some(edges)) => {
                edges.costs = engine.read_edge_costs(graph, path, options)?
            }
        }
        self.read_sizes(session, graph).map(|sizes| settings.sizes = sizes)
    }

    fn read_sizes(&self, session: &Session, graph: &Graph) -> Result<NodeSizes> {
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
    /// Never remove what this file lists, one node or edge a line
    #[arg(long, value_name = "FILE")]
    pub protect: Option<PathBuf>,
    /// The column of ids in the --protect file, and optionally a true/false column that picks its rows
    #[arg(long, value_name = "ID[,FLAG]", requires = "protect", help_heading = HEADING)]
    protect_column: Option<NodeColumns>,
}

impl ProtectArgs {
    pub fn read(&self, session: &Session, graph: &Graph, settings: &mut Settings) -> Result<()> {
        let (engine, options) = (&session.engine, &options(session, &self.protect_column, None));
        match (&self.protect, &mut settings.edges) {
            (None, _) => {}
            (Some(path), None) => settings.protect = engine.read_protected(graph, path, options)?,
            (Some(path), Some(edges)) => {
                edges.protect = Some(engine.read_protected_edges(graph, path, options)?)
            }
        }
        Ok(())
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

    pub fn read(
        &self,
        session: &Session,
        graph: &Graph,
        path: &Path,
        settings: &Settings,
    ) -> Result<RemovalList> {
        session.engine.read_removals(graph, path, &self.options(session), settings)
    }

    /// Adds the set or order at `path`, if there is one, to `settings` as their start.
    pub fn read_start(
        &self,
        session: &Session,
        graph: &Graph,
        path: Option<&Path>,
        settings: &mut Settings,
    ) -> Result<()> {
        match path.map(|path| self.read(session, graph, path, settings)).transpose()? {
            None => {}
            Some(RemovalList::Nodes(nodes)) => settings.start = Some(nodes),
            Some(RemovalList::Edges(edges)) => {
                settings.edges.get_or_insert_default().start = Some(edges)
            }
        }
        Ok(())
    }
}

/// For the verbs that know `--remove` only to refuse edges with a reason.
pub(super) fn hidden(flag: clap::Arg) -> clap::Arg {
    flag.hide(true)
}
