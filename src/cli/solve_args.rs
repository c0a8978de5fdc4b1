//! The flags that the solving verbs share.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use super::common::Session;
use super::graph_names::GraphName;
use super::needs::Needs;
use super::node_args::{CostArgs, ProtectArgs};
use super::values::parse_duration;
use crate::{
    AnnealingSchedule, Bound, Budget, Contender, Effort, Graph, InstructionSet, Measure, Method,
    Objective, Result, Settings, TreeBreaker,
};

/// For every verb that searches.
#[derive(Clone, clap::Args)]
pub(super) struct SolveArgs {
    /// How hard to try
    #[arg(long, value_enum, default_value_t)]
    effort: Effort,
    /// Search for this long and no longer in each run, such as 90s or 8h
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    /// The same seed and --memory give the same result, unless there is a time limit
    #[arg(long, value_name = "N", default_value_t = Settings::default().seed)]
    seed: u64,
    #[command(flatten)]
    pub costs: CostArgs,
    #[command(flatten)]
    protect: ProtectArgs,
    /// How fast nodes are pushed to a decision; smaller is slower and gives smaller sets [default: by effort]
    #[arg(long, value_name = "X", help_heading = "Min-Sum")]
    gamma: Option<f64>,
    /// The greatest height of the trees that a round may leave, from 1 to 31
    #[arg(long, value_name = "T", default_value_t = Settings::default().minsum.depth, help_heading = "Min-Sum")]
    depth: u8,
    /// The most times that every message is updated [default: by effort]
    #[arg(long, alias = "sweeps", value_name = "N", help_heading = "Min-Sum")]
    max_sweeps: Option<u32>,
    /// First remove the nodes above this degree in the 2-core; 0 keeps them [default: 32]
    #[arg(long, value_name = "D", help_heading = "Min-Sum")]
    hub_degree: Option<u32>,
    /// Vector instructions [default: the fastest available]
    #[arg(long, value_enum, help_heading = "Min-Sum")]
    simd: Option<InstructionSet>,
}

impl SolveArgs {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.costs.files().chain(&self.protect.protect)
    }

    /// What running `contenders` needs.
    pub fn needs<'a>(&'a self, contenders: &'a [Contender], measure: Option<Measure>) -> Needs<'a> {
        let has_protected = self.protect.protect.is_some();
        Needs { costs: &self.costs, has_protected, has_start: false, contenders, measure }
    }

    /// The same for one graph of a study, whose name the paths may hold.
    pub fn for_graph(&self, name: &GraphName) -> Self {
        let mut own = self.clone();
        let paths = [&mut own.costs.costs, &mut own.costs.sizes, &mut own.protect.protect];
        paths.into_iter().flatten().for_each(|path| *path = name.fill(path));
        own
    }

    /// Adds the files about nodes to `settings`, once the memory is known to meet `needs`.
    pub fn read(
        &self,
        session: &Session,
        graph: &Graph,
        mut settings: Settings,
        needs: &Needs,
    ) -> Result<Settings> {
        needs.require(session, graph, &settings)?;
        self.costs.read(session, graph, &mut settings)?;
        self.protect.read(session, graph, &mut settings)?;
        Ok(settings)
    }

    /// All but what the files about nodes say.
    pub fn settings(&self, session: &Session) -> Settings {
        let Self { effort, seed, time_limit, .. } = *self;
        let mut settings = Settings { effort, seed, time_limit, ..self.costs.blank() };
        settings.checkpoint_interval =
            session.checkpoint_interval.unwrap_or(settings.checkpoint_interval);
        let minsum = &mut settings.minsum;
        (minsum.gamma, minsum.depth, minsum.max_sweeps) = (self.gamma, self.depth, self.max_sweeps);
        minsum.hub_degree = self.hub_degree.map_or(minsum.hub_degree, NonZero::new);
        minsum.instructions = self.simd;
        settings
    }
}

/// Counts the time since the program started against the limit.
pub(super) fn deduct_elapsed(session: &Session, settings: &mut Settings) {
    settings.time_limit = settings.time_limit.map(|limit| limit.saturating_sub(session.elapsed()));
}

/// For the verbs that dismantle.
#[derive(clap::Args)]
pub(super) struct DismantleArgs {
    /// The largest component left: a number of nodes, or with --sizes a size, or a share of all
    #[arg(long, short = 'C', value_name = "C|P%", default_value = "1%")]
    max_component: Bound,
    /// Put nodes back while they fit [default for auto, minsum and corehd]
    #[arg(long, overrides_with = "no_reinsert")]
    reinsert: bool,
    /// Put no nodes back [default for the other methods]
    #[arg(long)]
    no_reinsert: bool,
    /// List a baseline's set so that the largest component shrinks early, and not in the method's own order
    #[arg(long, help_heading = "Baselines")]
    reorder: bool,
    /// Score the whole graph once, with degree, betweenness, pagerank or kcore
    #[arg(long = "static", help_heading = "Baselines")]
    static_scores: bool,
    /// How trees are cut down to size
    #[arg(long, value_enum, default_value_t)]
    tree_breaker: TreeBreaker,
    /// The radius of Collective Influence [default: 5, or less where hubs make that slow]
    #[arg(long, alias = "radius", value_name = "L", help_heading = "Baselines")]
    ci_radius: Option<NonZero<u32>>,
    /// Annealing: the weight of the set's size against the largest component's
    #[arg(long, value_name = "X", default_value_t = AnnealingSchedule::default().nu, help_heading = "Baselines")]
    nu: f64,
    /// Annealing: the first inverse temperature
    #[arg(long, value_name = "X", default_value_t = AnnealingSchedule::default().beta_min, help_heading = "Baselines")]
    beta_min: f64,
    /// Annealing: the last inverse temperature
    #[arg(long, value_name = "X", default_value_t = AnnealingSchedule::default().beta_max, help_heading = "Baselines")]
    beta_max: f64,
    /// Annealing: what each move adds to the inverse temperature [default: by effort]
    #[arg(long, value_name = "X", help_heading = "Baselines")]
    beta_step: Option<f64>,
    #[command(flatten)]
    pub solve: SolveArgs,
}

impl DismantleArgs {
    pub fn settings(&self, session: &Session, method: Method) -> Result<Settings> {
        self.max_component.check(self.solve.costs.sizes.is_some())?;
        Ok(Settings {
            max_component: self.max_component,
            reinsert: (self.reinsert || self.no_reinsert).then_some(self.reinsert),
            tree_breaker: self.tree_breaker,
            reorder: self.reorder,
            static_scores: self.static_scores,
            ci_radius: self.ci_radius.map_or(0, NonZero::get),
            method,
            annealing: AnnealingSchedule {
                nu: self.nu,
                beta_min: self.beta_min,
                beta_max: self.beta_max,
                beta_step: self.beta_step,
            },
            ..self.solve.settings(session)
        })
    }
}

/// For the verbs that can spend a budget.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct BudgetArgs {
    /// Remove at most so many nodes or edges, or with --costs at most this cost, or a share of all
    #[arg(long, value_name = "K|P%", conflicts_with = "max_component", allow_hyphen_values = true)]
    budget: Option<Budget>,
    /// What to make small with the budget [default: largest]
    #[arg(long, alias = "minimize", value_enum, value_name = "WHAT", requires = "budget")]
    minimise: Option<Objective>,
}

impl BudgetArgs {
    pub fn apply(&self, settings: Settings) -> Settings {
        Settings { budget: self.budget, minimise: self.minimise.unwrap_or_default(), ..settings }
    }
}
