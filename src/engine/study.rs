//! `Engine`: many methods, seeds and budgets on many graphs.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::journal::{Journal, digest};
use super::{Engine, Measure};
use crate::analysis::report::{Comparison, Study, Trial};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::progress::{Progress, WithoutRepeats};
use crate::graph::{EdgeList, Graph, Node};
use crate::io::nodes::NodeFileOptions;
use crate::presets::baselines::{EDGE_METHODS, USUAL_METHODS};
use crate::presets::{Budget, Contender, Settings};
use crate::storage::{Context, Lease};

/// What a study keeps of a run, beyond the curve of each method's first.
const BYTES_PER_RUN: u64 = 768;

/// After the first seed, a run is announced only if the last was announced this long ago.
const NOTE_INTERVAL: Duration = Duration::from_secs(2);

/// What a study runs on each graph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// `None` stands for those of the quick methods that fit in memory.
    pub contenders: Option<Vec<Contender>>,
    /// The number of seeds, counted up from that of the settings.
    pub runs: NonZero<u32>,
    /// Each is spent in turn. Without any, the goal is the bound of the settings.
    pub budgets: Vec<Budget>,
}

impl Default for Design {
    fn default() -> Self {
        Self { contenders: None, runs: NonZero::<u32>::MIN, budgets: Vec::new() }
    }
}

/// An order or a set from elsewhere, which a study scores beside the methods.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Given {
    /// The nodes, the first to go first.
    Nodes(Vec<Node>),
    /// The edges, in a study that [cuts](Settings::edges) them.
    Edges(EdgeList),
    /// A file of their ids. `{seed}` in the path stands for the seed of the run.
    File(PathBuf, NodeFileOptions),
}

/// A study under way. Until it is [finished](Self::finish), its runs are kept where checkpoints are,
/// and the same study takes them from there.
pub struct Studying {
    engine: Engine,
    design: Design,
    names: Vec<String>,
    journal: Journal,
    study: Study,
    rows: Vec<Lease>,
}

/// One column of the table.
enum Entrant<'a> {
    Ours(Contender),
    Theirs(&'a str, &'a Given),
}

impl Engine {
    /// Begins a study of the graphs with these `names`, which [`Studying::add`] then takes one by one.
    pub fn study(&self, design: Design, names: &[String]) -> Result<Studying> {
        let terse = |progress| Arc::new(WithoutRepeats::new(progress)) as Arc<dyn Progress>;
        let cx = Context { progress: self.cx.progress.clone().map(terse), ..self.cx.clone() };
        let (pool, resources) = (self.pool.clone(), self.resources.clone());
        Ok(Studying {
            journal: self.open_journal(digest(&(&design, names)))?,
            engine: Self { cx, pool, resources, kept: Default::default() },
            design,
            names: names.to_vec(),
            study: Study::default(),
            rows: Vec::new(),
        })
    }
}

impl Studying {
    /// The results so far.
    pub fn study(&self) -> &Study {
        &self.study
    }

    /// Does every run on `graph`, and shows `after_run` the results so far. The time limit of `settings`
    /// is for each run. If one method cannot work within the memory, none starts. Among several graphs,
    /// one of the `given` orders that cannot be scored counts as a [failure](Self::fail).
    pub fn add(
        &mut self,
        name: &str,
        graph: &Graph,
        mut settings: Settings,
        given: &[(String, Given)],
        after_run: &mut dyn FnMut(&Study) -> Result<()>,
    ) -> Result<()> {
        settings.budget = self.design.budgets.first().copied();
        let entrants = self.entrants(graph, &mut settings, given)?;
        let budgets = self.budgets(graph, &settings)?;
        let total = entrants.len() * budgets.len() * self.design.runs.get() as usize;
        self.rows.push(self.engine.cx.memory.lease(BYTES_PER_RUN * total as u64)?);
        let uses = |method| {
            entrants.iter().any(|it| matches!(it, Entrant::Ours(it) if it.method == method))
        };
        let comparison = self.engine.comparison(graph, &settings, uses, &self.design)?;
        let (index, own_names) =
            (self.study.graphs.len(), given.iter().map(|it| it.0.clone()).collect());
        self.study
            .graphs
            .push((name.to_owned(), Comparison { interrupted: true, own_names, ..comparison }));

        let (job, first_seed, mut noted) =
            (digest(&(graph.fingerprint(), &settings)), settings.seed, Instant::now());
        let seeds = (0..self.design.runs.get()).map(|run| first_seed.wrapping_add(run.into()));
        let goals = seeds.flat_map(|seed| budgets.iter().map(move |&budget| (seed, budget)));
        let runs = goals.flat_map(|goal| entrants.iter().map(move |entrant| (goal, entrant)));
        for (((seed, budget), entrant), number) in runs.zip(1..) {
            (settings.seed, settings.budget) = (seed, budget);
            let trial = match *entrant {
                Entrant::Ours(contender) => {
                    if seed == first_seed || noted.elapsed() > NOTE_INTERVAL {
                        let place = self.place(name);
                        self.engine.cx.note(&format!(
                            "{place}run {number} of {total}: {contender}, seed {seed}"
                        ));
                        noted = Instant::now();
                    }
                    contender.enter(&mut settings);
                    self.run(digest(&(job, contender, seed, budget)), graph, &settings)?
                }
                Entrant::Theirs(own_name, nodes) => {
                    match self.score(graph, &settings, own_name, nodes) {
                        Err(error) if self.names.len() > 1 && error.kind() == ErrorKind::Input => {
                            self.fail(name, &Error::input(format!("{own_name}: {error}")));
                            continue;
                        }
                        trial => trial?,
                    }
                }
            };
            self.study.graphs[index].1.push(trial);
            after_run(&self.study)?;
        }
        self.study.graphs[index].1.interrupted = false;
        Ok(())
    }

    /// Records that the study goes on without all or some of the graph `name`.
    pub fn fail(&mut self, name: &str, error: &Error) {
        let failure = format!("{name}: {error}");
        if !self.study.failures.contains(&failure) {
            self.engine.cx.note(&format!("warning: going on without {failure}"));
            self.study.failures.push(failure);
        }
    }

    /// The results. If they are complete, nothing is kept for resuming.
    pub fn finish(self) -> Result<Study> {
        let Self { engine, journal, mut study, names, .. } = self;
        study.interrupted = engine.cx.interrupt.is_triggered();
        let is_cut_off = study.graphs.iter().any(|(_, comparison)| comparison.interrupted);
        engine.close_journal(
            journal,
            !is_cut_off && study.graphs.len() == names.len() && study.failures.is_empty(),
        )?;
        Ok(study)
    }

    fn place(&self, name: &str) -> String {
        let number = self.names.iter().position(|it| it == name).map_or(0, |index| index + 1);
        if self.names.len() > 1 {
            format!("{name}, graph {number} of {}, ", self.names.len())
        } else {
            String::new()
        }
    }

    /// Those that will run, once all is known to be in order.
    fn entrants<'a>(
        &self,
        graph: &Graph,
        settings: &mut Settings,
        given: &'a [(String, Given)],
    ) -> Result<Vec<Entrant<'a>>> {
        let engine = &self.engine;
        settings.annealing.check()?;
        let usual = if settings.edges.is_some() { &EDGE_METHODS[..] } else { &USUAL_METHODS };
        let named = self
            .design
            .contenders
            .clone()
            .unwrap_or_else(|| usual.iter().map(|&it| it.into()).collect());
        let mut contenders: Vec<Contender> = Vec::new();
        for contender in named.into_iter().map(|contender| contender.with_variants_of(settings)) {
            let is_optional = self.design.contenders.is_none() && !contenders.is_empty();
            match engine.require_memory(graph, settings, &[contender], None) {
                Err(refusal) if is_optional => {
                    engine.cx.note(&format!("warning: leaving out {contender}: {refusal}"))
                }
                _ if contenders.contains(&contender) => {}
                _ => contenders.push(contender),
            }
        }
        engine.require_memory(graph, settings, &contenders, Some(Measure::Curve))?;
        for contender in &contenders {
            contender.enter(settings);
            engine
                .plan(graph, settings)
                .map_err(|refusal| Error::new(refusal.kind(), format!("{contender}: {refusal}")))?;
        }
        for (index, (name, nodes)) in given.iter().enumerate() {
            let is_taken = contenders.iter().any(|it| it.to_string() == *name)
                || given[..index].iter().any(|it| it.0 == *name);
            if is_taken || name.trim().is_empty() {
                return Err(Error::input(format!(
                    "'{name}' cannot name an order; give each a name that no other method has"
                )));
            }
            if let (Given::File(..), 1) = (nodes, self.names.len()) {
                self.score(graph, settings, name, nodes)?;
            }
        }
        let theirs = given.iter().map(|(name, nodes)| Entrant::Theirs(name, nodes));
        Ok(contenders.into_iter().map(Entrant::Ours).chain(theirs).collect())
    }

    /// The goals of the runs. Two shares may come to the same budget in a small graph.
    fn budgets(&self, graph: &Graph, settings: &Settings) -> Result<Vec<Option<Budget>>> {
        let mut budgets = self.design.budgets.clone();
        budgets.iter().try_for_each(|budget| budget.limit(graph, settings).map(drop))?;
        budgets.sort_by(|a, b| a.resolve(graph, settings).total_cmp(&b.resolve(graph, settings)));
        budgets.dedup_by_key(|budget| budget.resolve(graph, settings));
        Ok(if budgets.is_empty() { vec![None] } else { budgets.into_iter().map(Some).collect() })
    }

    fn run(&mut self, key: u64, graph: &Graph, settings: &Settings) -> Result<Trial> {
        if let Some(trial) = self.journal.find(key) {
            return Ok(trial);
        }
        let (engine, outcome) = (&self.engine, self.engine.run(graph, settings)?);
        let curve = engine.curve_with_sizes(graph, outcome.set(), &settings.sizes)?;
        let trial = engine.trial(graph, settings, &outcome, &curve)?;
        self.journal.append(key, &trial).map(|()| trial)
    }

    fn score(
        &self,
        graph: &Graph,
        settings: &Settings,
        name: &str,
        given: &Given,
    ) -> Result<Trial> {
        match given {
            Given::Nodes(order) => self.engine.trial_of_order(graph, settings, name, order.into()),
            Given::Edges(order) => self.engine.trial_of_order(graph, settings, name, order.into()),
            Given::File(path, options) => {
                let filled =
                    path.to_str().map(|path| path.replace("{seed}", &settings.seed.to_string()));
                let path = filled.map_or_else(|| path.clone(), PathBuf::from);
                let order = self.engine.read_removals(graph, &path, options, settings)?;
                self.engine.trial_of_order(graph, settings, name, (&order).into())
            }
        }
    }
}
