//! From the user's graph, costs and protected edges to a network, and from its partitions back.

use super::division::{Division, Network};
use super::weighted::{LevelWriter, in_units, unit};
use crate::base::error::Result;
use crate::graph::{
    Components, EdgeCosts, EdgeList, Graph, Node, PricedEdge, Removed, SizedComponents,
};
use crate::problem::{ExactSizes, Problem, Sizes};
use crate::solve::partition::Level;
use crate::storage::{Array, Context, Tape};

pub(crate) struct Prepared<'a> {
    problem: Problem<'a>,
    costs: &'a EdgeCosts,
    /// The node of the network for each node of the graph, where protected edges join some.
    clusters: Option<Array<u32>>,
    /// These stand in for the problem's own.
    sizes: Option<Sizes>,
    weighted: Option<Graph>,
    /// The cost of a weight of 1.
    pub unit: f64,
}

impl<'a> Prepared<'a> {
    /// A protected edge has an infinite cost. What such edges join must fit the bound by its exact size.
    pub fn new(problem: Problem<'a>, costs: &'a EdgeCosts) -> Result<Self> {
        let Problem { cx, graph, sizes, bound, .. } = problem;
        let mut own =
            Self { problem, costs, clusters: None, sizes: None, weighted: None, unit: 1.0 };
        let mut nodes = graph.nodes();
        if !costs.is_unit() {
            let mut joined = Components::singletons(cx, nodes, None)?;
            own.unit = costs
                .join_protected(cx, graph, &mut joined)
                .map(|(total, count)| unit(total, count))?;
            let (clusters, count) = joined.into_ranks(cx)?;
            (own.clusters, nodes) = ((count < nodes).then_some(clusters), count);
        }
        if own.clusters.is_some()
            || sizes.values().is_some_and(|all| all.iter().any(|&it| it > bound))
        {
            let mut values = Array::<u32>::zeroed(&cx.memory, nodes)?;
            for node in 0..graph.nodes() as Node {
                // Rounding may have made it larger than the bound. It then fills a part alone.
                let value = &mut values[own.cluster(node) as usize];
                *value = (*value + sizes.of(node)).min(bound);
            }
            own.sizes = Some(Sizes::new(values, sizes.scale));
        }
        if !costs.is_unit() {
            let (mut writer, mut cost) = (LevelWriter::new(cx)?, costs.reader(graph)?);
            graph.for_each_edge(cx, |edge| {
                let edge = edge.map(|node| own.cluster(node));
                writer.push(PricedEdge { edge, cost: in_units(cost()?, own.unit) })
            })?;
            own.weighted = Some(writer.finish(cx, nodes, own.sizes.as_ref().unwrap_or(sizes))?);
        }
        Ok(own)
    }

    #[inline]
    fn cluster(&self, node: Node) -> u32 {
        self.clusters.as_ref().map_or(node, |clusters| clusters[node as usize])
    }

    pub fn network<'n>(&'n self, cx: &'n Context) -> Network<'n> {
        let (graph, sizes) =
            (self.problem.graph, self.sizes.as_ref().unwrap_or(self.problem.sizes));
        let level = self.weighted.as_ref().map_or(Level::Plain { graph, sizes }, Level::Coarse);
        Network { cx, level, sizes }
    }

    /// What the user's `cut` leaves. Its protected edges stay.
    pub fn lower(&self, cut: &EdgeList) -> Result<Division> {
        let Problem { cx, graph, .. } = self.problem;
        let (mut components, _) = Removed::Edges(cut).components(cx, graph)?;
        let network = self.network(cx);
        let mut labels = Array::zeroed(&cx.memory, network.nodes())?;
        for node in 0..graph.nodes() as Node {
            labels[self.cluster(node) as usize] = components.find(node);
        }
        drop(components);
        Division::new(network, labels)
    }

    /// The edges of the graph that `division` cuts, and the components that they leave.
    pub fn lift(
        self,
        division: Division,
        exact: &ExactSizes,
    ) -> Result<(Tape<PricedEdge>, SizedComponents)> {
        let Problem { cx, graph, .. } = self.problem;
        let mut components = Components::singletons(cx, graph.nodes(), None)?;
        let cut = self.costs.select(cx, graph, &mut |PricedEdge { edge, .. }| {
            let [own, other] = edge.map(|node| division.parts[self.cluster(node) as usize]);
            (own == other).then(|| components.join(edge[0], edge[1])).is_none()
        })?;
        drop((self, division));
        Ok((cut, SizedComponents::new(cx, components, exact.ticks())?))
    }
}
