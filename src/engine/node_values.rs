//! Turns the caller's costs, sizes and protected nodes into a [`Problem`], and refuses an impossible goal.

use super::Engine;
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Link, Node, NodeSet, Removed, SizedComponents, peel_leaves};
use crate::presets::{Bound, NodeCosts, NodeSizes, Settings};
use crate::problem::{Costs, ExactSizes, Goal, Problem, Sizes, as_typed};
use crate::storage::{Array, Context};

/// The most nodes that an error lists.
const LISTED: usize = 10;

/// What a problem has for each node.
pub(super) struct NodeValues {
    pub costs: Costs,
    pub exact: ExactSizes,
    sizes: Sizes,
    /// The bound in ticks, if there is one.
    pub bound: u64,
}

impl NodeValues {
    pub fn new(
        cx: &Context,
        graph: &Graph,
        settings: &Settings,
        bound: Option<Bound>,
    ) -> Result<Self> {
        let exact = sizes(cx, graph, &settings.sizes)?;
        let bound = bound.map_or(u64::MAX, |bound| bound.ticks(&exact));
        let (costs, sizes) = (
            costs(cx, graph, &settings.costs, &settings.protect)?,
            Sizes::of_exact(cx, &exact, bound)?,
        );
        Ok(Self { costs, exact, sizes, bound })
    }

    pub fn problem<'a>(&'a self, cx: &'a Context, graph: &'a Graph) -> Problem<'a> {
        let Self { costs, sizes, .. } = self;
        let bound = sizes.scale.bound(self.bound).min(sizes.total(graph.nodes()).max(1));
        Problem { cx, graph, costs, sizes, bound }
    }
}

pub(super) fn costs(
    cx: &Context,
    graph: &Graph,
    costs: &NodeCosts,
    protect: &[Node],
) -> Result<Costs> {
    if matches!(costs, NodeCosts::Unit) && protect.is_empty() {
        return Ok(Costs::default());
    }
    let mut values = Array::filled(&cx.memory, graph.nodes(), 1.0)?;
    match costs {
        NodeCosts::Unit => {}
        NodeCosts::Degree => {
            graph.scan_degrees(cx, |node, degree| values[node as usize] = degree as f32)?;
        }
        NodeCosts::Given(given) if given.len() != graph.nodes() => {
            return Err(Error::input(format!(
                "there are {} costs for {} nodes",
                given.len(),
                graph.nodes()
            )));
        }
        NodeCosts::Given(given) => {
            if let Some(wrong) = given.iter().find(|cost| !(cost.is_finite() && **cost >= 0.0)) {
                return Err(Error::input(format!(
                    "a cost is {wrong}; each must be finite and at least 0"
                )));
            }
            // Adding 0 turns -0 into 0, which divides with the right sign.
            values.iter_mut().zip(given).for_each(|(value, cost)| *value = cost + 0.0);
        }
    }
    protect.iter().for_each(|&node| values[node as usize] = Costs::PROTECTED);
    Ok(Costs::new(values))
}

pub(super) fn sizes(cx: &Context, graph: &Graph, sizes: &NodeSizes) -> Result<ExactSizes> {
    match sizes {
        NodeSizes::Unit => Ok(ExactSizes::unit(graph.nodes())),
        NodeSizes::Degree => graph.map_degrees(cx, |degree| degree as u64).map(ExactSizes::whole),
        NodeSizes::Given(given) if given.len() != graph.nodes() => Err(Error::input(format!(
            "there are {} sizes for {} nodes",
            given.len(),
            graph.nodes()
        ))),
        NodeSizes::Given(given) => {
            let wrong = given.iter().find(|size| !(0.0..=1e100).contains(*size));
            if let Some(wrong) = wrong {
                return Err(Error::input(format!(
                    "a size is {wrong}; each must be from 0 to 1e100"
                )));
            }
            ExactSizes::new(cx, given)
        }
    }
}

impl Engine {
    /// The total of the `costs` of `nodes`.
    pub fn cost(&self, graph: &Graph, nodes: &[Node], costs: &NodeCosts) -> Result<f64> {
        check_nodes(graph, nodes)?;
        self.execute_on(graph, 4, |cx| Ok(self::costs(cx, graph, costs, &[])?.exact_total(nodes)))
    }

    /// The cost of each removal in turn, by the `settings` for its kind.
    pub fn costs_along<'a>(
        &self,
        graph: &Graph,
        removed: impl Into<Removed<'a>>,
        settings: &Settings,
    ) -> Result<Box<dyn Iterator<Item = Result<f64>> + Send + 'a>> {
        let removed = removed.into();
        check_removed(graph, removed)?;
        self.execute_on(graph, 4, |cx| {
            Ok(match removed {
                Removed::Nodes(nodes) => {
                    let costs = costs(cx, graph, &settings.costs, &[])?;
                    Box::new(nodes.iter().map(move |&node| Ok(as_typed(costs.of(node)))))
                        as Box<dyn Iterator<Item = _> + Send>
                }
                Removed::Edges(list) => {
                    let costs =
                        settings.edges.as_ref().map(|it| it.costs.clone()).unwrap_or_default();
                    Box::new(costs.along(cx, graph, list)?.map(|priced| Ok(as_typed(priced?.cost))))
                }
            })
        })
    }

    /// Fails if protected nodes alone make `goal` impossible.
    pub(super) fn check_feasible(
        &self,
        graph: &Graph,
        protect: &[Node],
        sizes: &ExactSizes,
        goal: Goal,
    ) -> Result<()> {
        if protect.is_empty() || matches!(goal, Goal::Budget(..) | Goal::Order) {
            return Ok(());
        }
        let cx = &self.cx;
        let mut others = NodeSet::of(cx, graph.nodes(), protect)?.complement()?;
        let mut allowed = 0;
        if let Goal::Bound(bound) = goal {
            allowed = bound;
        } else {
            let mut links = Link::all(cx, graph, &others)?;
            peel_leaves(cx, &mut links, |_, _| {})?;
            others = NodeSet::from_fn(cx, graph.nodes(), |node| links[node as usize].degree == 0)?;
        }
        let ticks = sizes.ticks().filter(|_| goal != Goal::Acyclic);
        let mut components = SizedComponents::without(cx, graph, ticks, &others)?;
        let Some((root, size)) = components.roots(&others).find(|&(_, size)| size > allowed) else {
            return Ok(());
        };
        let mut members =
            (root..graph.nodes() as Node).filter(|&node| components.find(node) == root);
        let listed = Vec::from_iter(members.by_ref().take(LISTED));
        let count = listed.len() + members.count();
        let mut names = Vec::new();
        self.for_each_label(graph, &listed, |name| {
            names.push(name.to_owned());
            Ok(())
        })?;
        let names = names.join(", ") + if count > LISTED { ", ..." } else { "" };
        let [total, most] = [size, allowed].map(|ticks| sizes.value(ticks));
        Err(Error::input(match goal {
            Goal::Bound(_) if count == 1 => format!(
                "the protected node {names} has the size {total}, above the bound of {most}, so it would have \
                 to be removed; take it out of --protect or raise --max-component"
            ),
            Goal::Bound(_) if ticks.is_some() => format!(
                "{count} protected nodes form a component ({names}) of size {total}, above the bound of {most}; \
                 protect fewer nodes or raise --max-component"
            ),
            Goal::Bound(bound) => format!(
                "{size} protected nodes form a component ({names}), above the bound of {bound}; protect fewer \
                 nodes or raise --max-component"
            ),
            _ => format!(
                "{size} protected nodes lie on a cycle of protected nodes, or join two ({names}); protect fewer nodes"
            ),
        }))
    }
}

pub(super) fn check_removed(graph: &Graph, removed: Removed) -> Result<()> {
    match removed {
        Removed::Nodes(nodes) => check_nodes(graph, nodes),
        Removed::Edges(edges) => edges.require_of(graph),
    }
}

pub(super) fn check_nodes(graph: &Graph, nodes: &[Node]) -> Result<()> {
    match nodes.iter().find(|&&node| node as usize >= graph.nodes()) {
        Some(node) => Err(Error::input(format!(
            "there is no node {node} in a graph of {} nodes",
            graph.nodes()
        ))),
        None => Ok(()),
    }
}
