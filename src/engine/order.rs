//! `Engine`: the best removal order, and the robustness of anyone's.

use super::curve::require_distinct;
use super::plan::held_bytes;
use super::verify::check_nodes;
use super::{Engine, Outcome, run, weights};
use crate::analysis::report::robustness;
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node, NodeSet};
use crate::pipeline::{self, Task};
use crate::presets::Settings;
use crate::problem::Goal;
use crate::problem::verify::Remainder;
use crate::storage::Array;

/// The order with its sizes, the components, and a few sets.
const BYTES_PER_NODE: u64 = 13;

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
    /// Of `settings` it reads the costs, by which each step is weighted, and the protected nodes. The
    /// removable nodes that `order` leaves out follow it in reverse greedy order.
    pub fn robustness(&self, graph: &Graph, order: &[Node], settings: &Settings) -> Result<f64> {
        check_nodes(graph, &settings.protect)?;
        let bytes_per_node = BYTES_PER_NODE + if settings.has_costs() { 4 } else { 0 };
        self.execute_on(graph, bytes_per_node, |cx| {
            let _held = cx.memory.lease(held_bytes(settings))?;
            require_distinct(cx, graph, order)?;
            let costs = weights::costs(cx, graph, &settings.costs, &settings.protect)?;
            if let Some(&node) = order.iter().find(|&&node| costs.is_protected(node)) {
                return self.refuse_protected(graph, node);
            }
            let whole = pipeline::completed(cx, graph, &costs, order)?;
            Ok(settings.robustness(graph, robustness::area(cx, graph, &costs, &whole)?))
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
            let count = robustness::needed(cx, graph, &whole.order, bound)?;
            let mut order = Array::zeroed(&cx.memory, count)?;
            order.copy_from_slice(&whole.order[..count]);
            let costs = weights::costs(cx, graph, &settings.costs, &settings.protect)?;
            let Remainder { largest_component, connected_pairs, .. } =
                run::check(cx, graph, None, &costs, Goal::Bound(bound), &order)?;
            Ok(Outcome {
                cost: costs.exact_total(&order),
                order,
                largest_component,
                connected_pairs,
                ..whole
            })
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
    let mut area = robustness::area(cx, graph, costs, order)?;
    // With equal costs and no protected node, the search minimises this very area.
    if let Some(start) = settings.start.as_ref().filter(|_| !costs.is_unit()) {
        let start = pipeline::completed(cx, graph, costs, start)?;
        let start_area = robustness::area(cx, graph, costs, &start)?;
        if start_area < area {
            (*order, area) = (start, start_area);
        }
    }
    Ok(settings.robustness(graph, area))
}
