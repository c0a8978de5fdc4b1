//! `Engine`: the best removal order, and the robustness of anyone's.

use super::curve::require_distinct;
use super::node_values::{NodeValues, check_nodes};
use super::plan::held_bytes;
use super::{Engine, Measure, Outcome, job};
use crate::analysis::report::robustness;
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node};
use crate::pipeline;
use crate::presets::Settings;
use crate::problem::Goal;
use crate::storage::Array;

impl Engine {
    /// Finds an order of all the removable nodes with a low [`robustness`](Self::robustness).
    pub fn order(&self, graph: &Graph, settings: &Settings) -> Result<Outcome> {
        if let Some(start) = &settings.start {
            self.execute(|cx| require_distinct(cx, graph, start))?;
        }
        self.solve(graph, settings, Some(Goal::Order))
    }

    /// The robustness R of `order`: the largest component after each removal, summed over all the
    /// removals and divided by the square of the number of nodes. Lower is a better attack.
    ///
    /// Of `settings` it reads the costs, by which each step is weighted, the sizes, and the protected nodes. The
    /// removable nodes that `order` leaves out follow it in reverse greedy order.
    pub fn robustness(&self, graph: &Graph, order: &[Node], settings: &Settings) -> Result<f64> {
        check_nodes(graph, &settings.protect)?;
        self.require_memory(graph, settings, &[], Some(Measure::Curve))?;
        self.execute_on(graph, 0, |cx| {
            let _held = cx.memory.lease(held_bytes(settings))?;
            require_distinct(cx, graph, order)?;
            let values = NodeValues::new(cx, graph, settings, None)?;
            let NodeValues { costs, exact, .. } = &values;
            if let Some(&node) = order.iter().find(|&&node| costs.is_protected(node)) {
                return self.refuse_protected(graph, node);
            }
            let whole = pipeline::completed(&values.problem(cx, graph), order)?;
            Ok(settings.robustness(graph, robustness::area(cx, graph, costs, exact, &whole)?))
        })
    }

    fn refuse_protected<T>(&self, graph: &Graph, node: Node) -> Result<T> {
        let mut name = String::new();
        self.for_each_label(graph, &[node], |label| {
            label.clone_into(&mut name);
            Ok(())
        })?;
        Err(Error::input(format!(
            "the order removes the protected node {name}; take it out of the order or of --protect"
        )))
    }

    /// The first nodes of the best order, as many as leave no component above the bound.
    pub(super) fn head_of_order(&self, graph: &Graph, settings: &Settings) -> Result<Outcome> {
        if settings.reinserts() {
            return Err(Error::input("--method order never reinserts; leave --reinsert out"));
        }
        check_nodes(graph, &settings.protect)?;
        let values = |cx: &_| NodeValues::new(cx, graph, settings, Some(settings.max_component));
        self.plan(graph, settings)?;
        self.execute(|cx| {
            let NodeValues { exact, bound, .. } = &values(cx)?;
            self.check_feasible(graph, &settings.protect, exact, Goal::Bound(*bound))
        })?;
        let whole = self.order(graph, settings)?;
        self.execute(|cx| {
            let values = &values(cx)?;
            let count = robustness::needed(cx, graph, &values.exact, &whole.order, values.bound)?;
            let order = Array::from_fn(&cx.memory, count, |place| whole.order[place])?;
            let left = job::check(
                &values.problem(cx, graph),
                values,
                None,
                Goal::Bound(values.bound),
                &order,
            )?;
            let Outcome { robustness, stages, sweeps, cut_short, time, .. } = whole;
            let head = Outcome::new(values.costs.exact_total(&order), order, &left, time);
            Ok(Outcome { robustness, stages, sweeps, cut_short, ..head })
        })
    }
}
