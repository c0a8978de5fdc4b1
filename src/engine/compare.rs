//! `Engine`: several methods on one graph.

use super::{Design, Engine};
use crate::analysis::report::Comparison;
use crate::base::error::{Error, ErrorKind, Result};
use crate::graph::Graph;
use crate::presets::baselines::CI_RADIUS;
use crate::presets::{Contender, Settings};
use crate::solve::baseline;

impl Engine {
    /// Runs each contender in turn with `settings`, whose time limit is for each. If one cannot
    /// work within the memory, none starts. A [`study`](Self::study) does more.
    pub fn compare(
        &self,
        graph: &Graph,
        settings: Settings,
        contenders: &[Contender],
    ) -> Result<Comparison> {
        let comparison = self.compare_until_interrupted(graph, settings, contenders)?;
        if comparison.interrupted {
            self.cx.check_interrupt().map(|()| comparison)
        } else {
            Ok(comparison)
        }
    }

    /// Like [`compare`](Self::compare), but an interrupt leaves the methods that have ended.
    pub fn compare_until_interrupted(
        &self,
        graph: &Graph,
        settings: Settings,
        contenders: &[Contender],
    ) -> Result<Comparison> {
        let (name, budgets) =
            (format!("{:016x}", graph.fingerprint()), Vec::from_iter(settings.budget));
        let design = Design { contenders: Some(contenders.to_vec()), budgets, ..Design::default() };
        let mut studying = self.study(design, std::slice::from_ref(&name))?;
        let outcome = studying.add(&name, graph, settings, &[], &mut |_| Ok(()));
        let comparison = studying.finish()?.graphs.pop().map(|(_, comparison)| comparison);
        match (outcome, comparison) {
            (Err(error), Some(partial)) if error.kind() == ErrorKind::Interrupted => Ok(partial),
            (outcome, whole) => {
                outcome.and_then(|()| whole.ok_or_else(|| Error::internal("the study is empty")))
            }
        }
    }

    /// The largest radius up to `most` at which Collective Influence is quick on `graph`.
    pub fn quick_ci_radius(&self, graph: &Graph, most: u32) -> Result<u32> {
        self.execute_on(graph, 0, |cx| baseline::quick_ci_radius(cx, graph, most))
    }

    /// The radius that Collective Influence has on `graph` with `settings`.
    pub(super) fn ci_radius(&self, graph: &Graph, settings: &Settings) -> Result<u32> {
        match settings.ci_radius {
            0 => self.quick_ci_radius(graph, CI_RADIUS),
            given => Ok(given),
        }
    }
}
