//! Lists of edges and their costs. Both lie on disk, and meet the graph in one ascending pass.

use bytemuck::{Pod, Zeroable};

use super::{Components, Graph, Node};
use crate::base::error::{Error, Result};
use crate::storage::sort::{Pair, arc, ends, sort_pairs};
use crate::storage::{Context, Tape, TapeWriter};

/// The two ends of an edge, in either order.
pub type Edge = [Node; 2];

/// Distinct edges of one graph, in an order. They lie in a scratch file, which clones share.
#[derive(Clone, Debug)]
pub struct EdgeList {
    pub(crate) tape: Tape<Edge>,
    graph: u64,
}

/// What it costs to cut each edge of one graph. The default is 1 each.
#[derive(Clone, Debug, Default)]
pub struct EdgeCosts(Option<Prices>);

#[derive(Clone, Debug)]
struct Prices {
    /// In the order of [`Graph::for_each_edge`]. A protected edge costs infinity.
    tape: Tape<f32>,
    graph: u64,
    total: f64,
    has_fractions: bool,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PricedEdge {
    pub edge: Edge,
    pub cost: f32,
}

/// How a pair of nodes stands between a graph and a list. The words are those that the list gives it.
#[derive(Clone, Copy)]
pub(crate) enum Listed {
    No,
    First(u64),
    Again(u64),
    /// It is listed, but the graph lacks it.
    Unknown(u64),
}

/// The word by which `edge` is sorted.
#[inline]
pub(crate) fn key_of([a, b]: Edge) -> u64 {
    arc(a.min(b), a.max(b))
}

impl Graph {
    /// Visits each edge once, with its lower end first, in ascending order.
    #[inline]
    pub(crate) fn for_each_edge(
        &self,
        cx: &Context,
        mut visit: impl FnMut(Edge) -> Result<()>,
    ) -> Result<()> {
        self.scan(cx, |rows| {
            rows.nodes().try_for_each(|node| {
                let row = rows.neighbours(node);
                let higher = &row[row.partition_point(|&other| other < node)..];
                higher.iter().try_for_each(|&other| visit([node, other]))
            })
        })
    }

    /// The same beside a list of `pairs`, each a [key](key_of) and a word. Of equal keys, the least word
    /// comes first.
    pub(crate) fn match_edges(
        &self,
        cx: &Context,
        pairs: Tape<Pair>,
        visit: &mut dyn FnMut(Edge, Listed) -> Result<()>,
    ) -> Result<()> {
        let mut pairs = sort_pairs(cx, pairs)?.iter();
        let mut next = pairs.next().transpose()?;
        self.for_each_edge(cx, |edge| {
            let mut is_listed = false;
            while let Some([key, word]) = next.filter(|&[key, _]| key <= key_of(edge)) {
                let listed = match key == key_of(edge) {
                    true if std::mem::replace(&mut is_listed, true) => Listed::Again(word),
                    true => Listed::First(word),
                    false => Listed::Unknown(word),
                };
                visit(ends(key), listed)?;
                next = pairs.next().transpose()?;
            }
            if is_listed { Ok(()) } else { visit(edge, Listed::No) }
        })?;
        next.map(Ok).into_iter().chain(pairs).try_for_each(|pair| {
            pair.and_then(|[key, word]| visit(ends(key), Listed::Unknown(word)))
        })
    }
}

impl EdgeList {
    /// The `tape` holds distinct edges of `graph`.
    pub(crate) fn new(graph: &Graph, tape: Tape<Edge>) -> Self {
        Self { tape, graph: graph.fingerprint() }
    }

    /// The edges that are the words of `pairs`, by rising key.
    pub(crate) fn sorted(cx: &Context, graph: &Graph, pairs: Tape<Pair>) -> Result<Self> {
        let edges = sort_pairs(cx, pairs)?.iter().map(|pair| pair.map(|[_, edge]| ends(edge)));
        Ok(Self::new(graph, Tape::of(cx, edges)?))
    }

    /// The number of edges.
    pub fn len(&self) -> usize {
        self.tape.len() as usize
    }

    /// Whether there is no edge.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The edges in their order. Reading the scratch file may fail.
    pub fn iter(&self) -> impl Iterator<Item = Result<Edge>> + Send + use<> {
        self.tape.iter()
    }

    /// The first `count` edges, or all.
    pub fn head(&self, count: usize) -> Self {
        Self { tape: self.tape.part(0..count as u64), ..*self }
    }

    pub(crate) fn require_of(&self, graph: &Graph) -> Result<()> {
        require_own(graph, self.graph)
    }

    /// Visits each edge of `graph` as [`Graph::for_each_edge`] does, with its place here if it has one.
    pub(crate) fn place_edges(
        &self,
        cx: &Context,
        graph: &Graph,
        visit: &mut dyn FnMut(Edge, Option<u64>) -> Result<()>,
    ) -> Result<()> {
        self.require_of(graph)?;
        let pairs = self.iter().zip(0..).map(|(edge, place)| Ok([key_of(edge?), place]));
        graph.match_edges(cx, Tape::of(cx, pairs)?, &mut |edge, listed| match listed {
            Listed::No => visit(edge, None),
            Listed::First(place) => visit(edge, Some(place)),
            _ => Err(Error::internal("a list has an edge twice, or one that the graph lacks")),
        })
    }
}

impl EdgeCosts {
    /// `fill` gives the cost of each edge, in the order of [`Graph::for_each_edge`].
    pub(crate) fn new(
        cx: &Context,
        graph: &Graph,
        fill: impl FnOnce(&mut dyn FnMut(f32) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let (mut tape, mut total, mut has_fractions) = (TapeWriter::new(cx)?, 0.0, false);
        fill(&mut |cost| {
            (total, has_fractions) = (total + f64::from(cost), has_fractions || cost.fract() > 0.0);
            tape.push(cost)
        })?;
        let (tape, graph) = (tape.finish()?, graph.fingerprint());
        Ok(Self(Some(Prices { tape, graph, total, has_fractions })))
    }

    pub(crate) fn is_unit(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn total(&self, graph: &Graph) -> f64 {
        self.0.as_ref().map_or(graph.edges() as f64, |prices| prices.total)
    }

    pub(crate) fn has_fractions(&self) -> bool {
        self.0.as_ref().is_some_and(|prices| prices.has_fractions)
    }

    /// Gives the cost of the next edge of [`Graph::for_each_edge`].
    pub(crate) fn reader(&self, graph: &Graph) -> Result<impl FnMut() -> Result<f32> + use<>> {
        self.0.iter().try_for_each(|prices| require_own(graph, prices.graph))?;
        let mut costs = self.0.as_ref().map(|prices| prices.tape.iter());
        Ok(move || costs.as_mut().and_then(Iterator::next).unwrap_or(Ok(1.0)))
    }

    /// The same costs, but infinite for the `protected` edges.
    pub(crate) fn protecting(
        &self,
        cx: &Context,
        graph: &Graph,
        protected: Option<&EdgeList>,
    ) -> Result<Self> {
        let Some(protected) = protected else { return Ok(self.clone()) };
        let mut cost = self.reader(graph)?;
        Self::new(cx, graph, |push| {
            protected.place_edges(cx, graph, &mut |_, place| {
                push(cost().map(|cost| if place.is_some() { f32::INFINITY } else { cost })?)
            })
        })
    }

    /// Joins the ends of each protected edge. Returns the total cost of the others, and how many are not free.
    pub(crate) fn join_protected(
        &self,
        cx: &Context,
        graph: &Graph,
        components: &mut Components,
    ) -> Result<(f64, u64)> {
        let (mut cost, mut total, mut count) = (self.reader(graph)?, 0.0, 0);
        graph.for_each_edge(cx, |[a, b]| {
            match cost()? {
                f32::INFINITY => _ = components.join(a, b),
                cost => (total, count) = (total + f64::from(cost), count + u64::from(cost > 0.0)),
            }
            Ok(())
        })?;
        Ok((total, count))
    }

    /// The edges of `graph` that `pick` accepts with their costs, in ascending order.
    pub(crate) fn select(
        &self,
        cx: &Context,
        graph: &Graph,
        pick: &mut dyn FnMut(PricedEdge) -> bool,
    ) -> Result<Tape<PricedEdge>> {
        let (mut cost, mut picked) = (self.reader(graph)?, TapeWriter::new(cx)?);
        graph.for_each_edge(cx, |edge| {
            let priced = PricedEdge { edge, cost: cost()? };
            if pick(priced) { picked.push(priced) } else { Ok(()) }
        })?;
        picked.finish()
    }

    /// The edges of `list` in its order, each with its cost.
    pub(crate) fn along(
        &self,
        cx: &Context,
        graph: &Graph,
        list: &EdgeList,
    ) -> Result<impl Iterator<Item = Result<PricedEdge>> + Send + use<>> {
        let (mut cost, mut placed) = (self.reader(graph)?, TapeWriter::new(cx)?);
        if !self.is_unit() {
            list.place_edges(cx, graph, &mut |_, place| {
                let bits = cost()?.to_bits().into();
                place.map_or(Ok(()), |place| placed.push([place, bits]))
            })?;
        }
        let mut costs = sort_pairs(cx, placed.finish()?)?.iter();
        Ok(list.iter().map(move |edge| {
            let cost =
                costs.next().transpose()?.map_or(1.0, |[_, bits]| f32::from_bits(bits as u32));
            Ok(PricedEdge { edge: edge?, cost })
        }))
    }
}

fn require_own(graph: &Graph, fingerprint: u64) -> Result<()> {
    if graph.fingerprint() == fingerprint {
        return Ok(());
    }
    Err(Error::input("these edges or their costs belong to another graph; read them for this one"))
}
