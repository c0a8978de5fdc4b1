//! The results of several methods on several graphs.

use std::fmt;
use std::io::Write;
use std::path::Path;

use serde::Serialize;

use super::Comparison;
use super::grid::{self, Grid, Quantity};
use super::table::{Table, as_text};
use crate::base::error::Result;
use crate::base::units::Amount;

const COLUMNS: &str = "graph method seed budget removed fraction cost largest_component connected_pairs \
    area robustness auc_gdm auc_mind seconds valid cut_short approximate nodes edges max_component";

/// A comparison for each graph. It prints as tables of graphs against methods.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Study {
    /// Each graph's name and results, in the order in which they ran.
    #[serde(serialize_with = "with_names")]
    pub graphs: Vec<(String, Comparison)>,
    /// Each graph or order that was left out, with the reason.
    pub failures: Vec<String>,
    /// Whether an interrupt has left some runs out.
    pub interrupted: bool,
}

fn with_names<S: serde::Serializer>(
    graphs: &[(String, Comparison)],
    out: S,
) -> std::result::Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Named<'a> {
        graph: &'a str,
        #[serde(flatten)]
        comparison: &'a Comparison,
    }
    out.collect_seq(graphs.iter().map(|(graph, comparison)| Named { graph, comparison }))
}

impl Study {
    /// Writes a row of CSV for each run. `name` stands for `out` in errors.
    pub fn write_table(&self, out: &mut (dyn Write + Send), name: &Path) -> Result<()> {
        let mut table = Table::new(out, name, &Vec::from_iter(COLUMNS.split(' ')))?;
        for (graph, comparison) in &self.graphs {
            for it in &comparison.trials {
                table.row((
                    (as_text(graph), as_text(&it.method), it.seed, it.budget.map(Amount)),
                    (
                        it.removed,
                        it.fraction,
                        [it.cost, it.largest_size, it.pairs_by_size].map(Amount),
                    ),
                    (it.area, it.robustness, it.auc_gdm, it.auc_mind, Quantity::Seconds.of(it)),
                    (it.valid, it.cut_short, it.approximate),
                    (comparison.nodes, comparison.edges, comparison.bound.map(Amount)),
                ))?;
            }
        }
        table.finish()
    }

    /// Whether no run has finished.
    pub fn is_empty(&self) -> bool {
        self.measured().is_empty()
    }

    /// The graphs that have any result.
    pub(super) fn measured(&self) -> Vec<(&str, &Comparison)> {
        let graphs = self.graphs.iter().filter(|(_, comparison)| !comparison.trials.is_empty());
        graphs.map(|(name, comparison)| (&**name, comparison)).collect()
    }

    /// The tables that it prints.
    pub fn grids(&self) -> Vec<Grid> {
        let graphs = self.measured();
        let Some((_, first)) = graphs.first() else { return Vec::new() };
        let quantities = [first.objective(), Quantity::Robustness, Quantity::Auc];
        let shown = if first.has_budget() { &quantities[..1] } else { &quantities };
        shown.iter().map(|&quantity| grid::by_goal(&graphs, quantity)).collect()
    }

    /// What must be said beside the tables.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats: Vec<String> = Vec::new();
        let own = self.graphs.iter().flat_map(|(_, comparison)| comparison.caveats());
        for caveat in own.chain(self.interrupted.then_some(super::comparison::INTERRUPTED)) {
            caveats.extend(caveats.iter().all(|known| known != caveat).then(|| caveat.to_owned()));
        }
        caveats.extend(self.failures.iter().map(|failure| format!("Left out: {failure}")));
        caveats
    }
}

impl fmt::Display for Study {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let caveats = Some(self.caveats().join("\n")).filter(|text| !text.is_empty());
        let parts = self.grids().into_iter().map(|grid| grid.to_string()).chain(caveats);
        out.write_str(&Vec::from_iter(parts).join("\n\n"))
    }
}
