//! `Engine`: dismantling and decycling.

use super::{Engine, Outcome};
use crate::base::error::{Error, Result};
use crate::graph::Graph;
use crate::presets::{Budget, Method, Settings};
use crate::problem::Goal;
use crate::solve::baseline::Baseline;

impl Engine {
    /// Finds a cheap set whose removal leaves no component above the bound, and checks it. With a
    /// [budget](Settings::budget), finds the set within it that leaves least. The set is of nodes, unless
    /// the settings are for [edges](Settings::edges).
    pub fn run(&self, graph: &Graph, settings: &Settings) -> Result<Outcome> {
        if settings.start.is_some()
            && !matches!(settings.method, Method::Auto | Method::PaperAnnealing | Method::Order)
        {
            return Err(Error::input("--start needs --method auto, order or paper-annealing"));
        }
        if settings.method == Method::Auto && !settings.reinserts() {
            return Err(Error::input(
                "--method auto always reinserts; choose another method for --no-reinsert",
            ));
        }
        settings.max_component.check(settings.has_sizes())?;
        if settings.static_scores && !settings.method.can_be_static() {
            return Err(Error::input(
                "--static needs --method degree, betweenness, pagerank or kcore",
            ));
        }
        let mut outcome = match (&settings.edges, Baseline::of(settings), settings.budget) {
            (Some(edges), ..) => self.cut(graph, settings, edges)?,
            (_, Some(baseline), _) => self.run_baseline(graph, settings, &baseline)?,
            (.., Some(budget)) => self.spend(graph, settings, budget)?,
            _ if settings.method == Method::Order => self.head_of_order(graph, settings)?,
            _ => self.solve(graph, settings, None)?,
        };
        if settings.budget.is_none() {
            let max_size = self.size_of_bound(graph, settings.max_component, &settings.sizes)?;
            (outcome.max_component, outcome.max_size) = (Some(max_size as u64), Some(max_size));
        }
        Ok(outcome)
    }

    fn spend(&self, graph: &Graph, settings: &Settings, budget: Budget) -> Result<Outcome> {
        if settings.method != Method::Auto {
            return self.spend_on_first_nodes(graph, settings, budget);
        }
        let goal = Goal::Budget(budget.limit(graph, settings)?, settings.minimise);
        let mut outcome = self.solve(graph, settings, Some(goal))?;
        outcome.budget = Some(budget.resolve(graph, settings));
        Ok(outcome)
    }

    /// Finds a cheap set whose removal leaves no cycle, highest degree first, and checks it.
    pub fn decycle(&self, graph: &Graph, settings: &Settings) -> Result<Outcome> {
        if settings.finish {
            return Err(Error::input(
                "only `run` can finish from a checkpoint; let decycling resume instead",
            ));
        }
        self.solve(graph, settings, Some(Goal::Acyclic))
    }
}
