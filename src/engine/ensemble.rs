//! `Engine`: many seeds on one graph.

use std::cmp::Reverse;
use std::io::Write;
use std::num::NonZero;
use std::path::Path;

use rayon::prelude::*;

use super::{Engine, Measure, Outcome};
use crate::analysis::report::table::{Table, as_text};
use crate::base::error::{Error, Result};
use crate::base::random::derive;
use crate::graph::{Graph, Node};
use crate::presets::{Contender, Settings};
use crate::storage::{Array, DataFile};

/// What the sets from many seeds have in common. It counts against the engine's memory until it is
/// dropped.
#[non_exhaustive]
pub struct Ensemble {
    counts: Array<u32>,
    ranking: Array<Node>,
    /// The size of each set, in the order of the seeds.
    pub sizes: Vec<usize>,
    /// How many nodes must go, most frequent first, until no component is above the bound. `None`
    /// if all the sets together leave a larger one, which only decycling sets can, or with a budget.
    pub most_frequent_needed: Option<usize>,
}

impl Ensemble {
    /// For each node, the number of sets that hold it.
    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    /// All nodes, most frequent first, with ties at random.
    pub fn ranking(&self) -> &[Node] {
        &self.ranking
    }

    /// The mean size of a set.
    pub fn mean_size(&self) -> f64 {
        self.sizes.iter().sum::<usize>() as f64 / self.sizes.len() as f64
    }

    /// The nodes that two sets share, on average over all pairs, as a share of the mean size.
    /// `None` for one run or empty sets.
    pub fn mean_overlap(&self) -> Option<f64> {
        let pairs = |count: f64| count * (count - 1.0);
        let shared: f64 = self.counts.iter().map(|&count| pairs(count.into())).sum();
        let whole = pairs(self.sizes.len() as f64) * self.mean_size();
        (whole > 0.0).then(|| shared / whole)
    }
}

impl std::fmt::Debug for Ensemble {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Ensemble({} runs, mean size {})", self.sizes.len(), self.mean_size())
    }
}

impl Engine {
    /// Calls `solve`, which is [`Engine::run`] or [`Engine::decycle`], with `runs` consecutive
    /// seeds from that of `settings`. The time limit is for each run.
    pub fn ensemble(
        &self,
        graph: &Graph,
        mut settings: Settings,
        runs: NonZero<u32>,
        solve: fn(&Self, &Graph, &Settings) -> Result<Outcome>,
    ) -> Result<Ensemble> {
        settings.require_nodes("ensemble")?;
        self.require_memory(graph, &settings, &[Contender::from(&settings)], Some(Measure::Curve))?;
        // The counts wait on disk, so that each run has the whole budget, as it would alone.
        let parked = self.cx.scratch.file()?;
        let mut sizes = Vec::new();
        for run in 1..=runs.get() {
            let outcome = solve(self, graph, &settings)?;
            let mut counts = self.unpark(&parked, graph)?;
            outcome.removed().iter().for_each(|&node| counts[node as usize] += 1);
            parked.write_at(counts.bytes(), 0)?;
            let (seed, size) = (settings.seed, outcome.removed().len());
            self.cx.note(&format!("run {run} of {runs}, seed {seed}: {size} nodes"));
            sizes.push(size);
            settings.seed = seed.wrapping_add(1);
        }

        let bound = self.size_of_bound(graph, settings.max_component, &settings.sizes)?;
        let (seed, node_sizes) = (settings.seed, std::mem::take(&mut settings.sizes));
        let has_bound = settings.budget.is_none();
        drop(settings);
        let counts = self.unpark(&parked, graph)?;
        let ranking = self.execute(|cx| {
            let mut ranking = Array::zeroed(&cx.memory, graph.nodes())?;
            ranking.iter_mut().zip(0..).for_each(|(slot, node)| *slot = node);
            let rank = |&node: &Node| (Reverse(counts[node as usize]), derive(seed, node.into()));
            ranking.par_sort_unstable_by_key(rank);
            Ok(ranking)
        })?;
        let ever_removed = ranking.partition_point(|&node| counts[node as usize] > 0);
        drop(counts);
        let curve = self.curve_with_sizes(graph, &ranking[..ever_removed], &node_sizes)?;
        let most_frequent_needed = curve.steps_to(bound)?.filter(|_| has_bound);
        Ok(Ensemble { counts: self.unpark(&parked, graph)?, ranking, sizes, most_frequent_needed })
    }

    /// Writes each node's count and frequency as CSV, most frequent first. `name` stands for `out`
    /// in errors.
    pub fn write_frequencies(
        &self,
        graph: &Graph,
        ensemble: &Ensemble,
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<()> {
        if ensemble.counts.len() != graph.nodes() {
            return Err(Error::input("this ensemble belongs to another graph"));
        }
        let mut table = Table::new(out, name, &["node", "count", "frequency"])?;
        let mut counts = ensemble.ranking.iter().map(|&node| ensemble.counts[node as usize]);
        self.for_each_label(graph, &ensemble.ranking, |id| {
            let count = counts.next().unwrap_or(0);
            table.row((as_text(id), count, f64::from(count) / ensemble.sizes.len() as f64))
        })?;
        table.finish()
    }

    fn unpark(&self, parked: &DataFile, graph: &Graph) -> Result<Array<u32>> {
        let mut counts = Array::zeroed(&self.cx.memory, graph.nodes())?;
        if parked.len()? > 0 {
            parked.read_at(counts.bytes_mut(), 0)?;
        }
        Ok(counts)
    }
}
