//! `Engine`: the best removal order, and the robustness of anyone's.

use super::curve::require_distinct;
use super::node_values::{self, NodeValues, check_nodes};
use super::plan::held_bytes;
use super::{Engine, Measure, Outcome, job};
use crate::analysis::report::robustness;
use crate::analysis::report::track::Track;
use crate::base::error::{Error, Result};
use crate::graph::labels::edge_in_words;
use crate::graph::{
    Components, EdgeList, Graph, Node, NodeSet, PricedEdge, Removed, SizedComponents,
};
use crate::pipeline;
use crate::presets::Settings;
use crate::problem::Goal;
use crate::solve::cut;
use crate::storage::{Array, Context, TapeWriter};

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
    ///
    /// For edges, the sum is divided by the number of nodes and the number of edges.
    pub fn robustness<'a>(
        &self,
        graph: &Graph,
        order: impl Into<Removed<'a>>,
        settings: &Settings,
    ) -> Result<f64> {
        let order = order.into();
        settings.require_kind(order.is_cut())?;
        self.require_memory(graph, settings, &[], Some(Measure::Curve))?;
        match order {
            Removed::Nodes(nodes) => self.robustness_of_nodes(graph, nodes, settings),
            Removed::Edges(edges) => {
                self.execute_on(graph, 0, |cx| robustness_of_edges(cx, graph, edges, settings))
            }
        }
    }

    fn robustness_of_nodes(
        &self,
        graph: &Graph,
        order: &[Node],
        settings: &Settings,
    ) -> Result<f64> {
        check_nodes(graph, &settings.protect)?;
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

/// The edges that `order` leaves out return from the end, under bounds that double.
fn robustness_of_edges(
    cx: &Context,
    graph: &Graph,
    order: &EdgeList,
    settings: &Settings,
) -> Result<f64> {
    let _held = cx.memory.lease(held_bytes(settings))?;
    let (sizes, edges) = (
        &node_values::sizes(cx, graph, &settings.sizes)?,
        settings.edges.clone().unwrap_or_default(),
    );
    let (costs, mut area) = (edges.costs.protecting(cx, graph, edges.protect.as_ref())?, 0.0);
    let track = Track::replay(cx, graph, sizes, order.into())?;
    for (priced, ticks) in costs.along(cx, graph, order)?.zip(track.steps().skip(1)) {
        let PricedEdge { edge, cost } = priced?;
        if cost.is_infinite() {
            return Err(Error::input(format!(
                "the order removes the protected {}; take it out of the order or of --protect",
                edge_in_words(cx, graph, edge)?
            )));
        }
        area += f64::from(cost) * ticks?[0] as f64;
    }
    let mut components = Components::singletons(cx, graph.nodes(), None)?;
    let (mut cost, mut rest) = (costs.reader(graph)?, TapeWriter::new(cx)?);
    order.place_edges(cx, graph, &mut |edge, place| {
        match cost()? {
            f32::INFINITY => _ = components.join(edge[0], edge[1]),
            cost if place.is_none() => rest.push(PricedEdge { edge, cost })?,
            _ => {}
        }
        Ok(())
    })?;
    let mut components = SizedComponents::new(cx, components, sizes.ticks())?;
    let mut largest = components
        .roots(&NodeSet::new(cx, graph.nodes())?)
        .fold(0, |most, (_, size)| size.max(most));
    let bounds = cut::doublings(2 * sizes.mean(graph), track.last[0]);
    cut::put_back(cx, &mut components, rest.finish()?, bounds, &mut |priced, size| {
        (area, largest) = (area + f64::from(priced.cost) * largest as f64, largest.max(size));
    })?;
    Ok(settings.robustness(graph, area * graph.nodes() as f64 / sizes.total().max(1) as f64))
}
