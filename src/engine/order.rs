//! `Engine`: the best removal order, and the robustness of anyone's.

use super::curve::require_distinct;
use super::plan::held_bytes;
use super::verify::check_nodes;
use super::{Engine, Measure, Outcome, run, weights};
use crate::analysis::report::robustness;
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node, NodeSet};
use crate::pipeline::{self, Task};
use crate::presets::Settings;
use crate::problem::Goal;
use crate::storage::Array;

impl Engine {
    /// Finds an order of all the removable nodes with a low [`robustness`](Self::robustness).
    pub fn order(&self, graph: &Graph, settings: &Settings) -> Result<Outcome> {
        if let Some(start) = &settings.start {
            self.execute(|cx| require_distinct(cx, graph, start))?;
        }
        self.solve(graph, settings, Goal::Order)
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
            let costs = weights::costs(cx, graph, &settings.costs, &settings.protect)?;
            if let Some(&node) = order.iter().find(|&&node| costs.is_protected(node)) {
                return self.refuse_protected(graph, node);
            }
            let whole = pipeline::completed(cx, graph, &costs, order)?;
            let sizes = weights::sizes(cx, graph, &settings.sizes)?;
            Ok(settings.robustness(graph, robustness::area(cx, graph, &costs, &sizes, &whole)?))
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

    /// The first nodes of the best order, as many as leave no component above `bound`.
    pub(super) fn head_of_order(
        &self,
        graph: &Graph,
        settings: &Settings,
        bound: u32,
    ) -> Result<Outcome> {
        if settings.reinserts() {
            return Err(Error::input("--method order never reinserts; leave --reinsert out"));
        }
        check_nodes(graph, &settings.protect)?;
        self.execute_on(graph, 5, |_| {
            self.check_feasible(graph, &settings.protect, Goal::Bound(bound))
        })?;
        let whole = self.order(graph, settings)?;
        self.execute(|cx| {
            let sizes = weights::sizes(cx, graph, &settings.sizes)?;
            let count = robustness::needed(
                cx,
                graph,
                &sizes,
                &whole.order,
                settings.max_component.ticks(&sizes),
            )?;
            let mut order = Array::zeroed(&cx.memory, count)?;
            order.copy_from_slice(&whole.order[..count]);
            let costs = weights::costs(cx, graph, &settings.costs, &settings.protect)?;
            let left = run::check(cx, graph, None, &costs, Goal::Bound(bound), &order)?;
            let Outcome { robustness, stages, sweeps, cut_short, time, .. } = whole;
            let head = Outcome::new(costs.exact_total(&order), order, &left, time);
            Ok(Outcome { robustness, stages, sweeps, cut_short, ..head })
        })
    }
}

/// Checks that `order` has each removable node once, and returns its robustness. If the user's start
/// is better, that takes its place.
pub(super) fn check(task: &Task, order: &mut Array<Node>) -> Result<f64> {
    let Task { cx, graph, costs, settings, .. } = *task;
    let removable = NodeSet::from_fn(cx, graph.nodes(), |node| !costs.is_protected(node))?;
    let listed = NodeSet::of(cx, graph.nodes(), order)?;
    if order.len() != removable.count() || listed.words()[..] != removable.words()[..] {
        return Err(Error::internal("the order failed its own check"));
    }
    drop((removable, listed));
    let sizes = &weights::sizes(cx, graph, &settings.sizes)?;
    let mut area = robustness::area(cx, graph, costs, sizes, order)?;
    // With equal costs and no protected node, the search minimises this very area.
    if let Some(start) = settings.start.as_ref().filter(|_| !costs.is_unit()) {
        let start = pipeline::completed(cx, graph, costs, start)?;
        let start_area = robustness::area(cx, graph, costs, sizes, &start)?;
        if start_area < area {
            (*order, area) = (start, start_area);
        }
    }
    Ok(settings.robustness(graph, area))
}
