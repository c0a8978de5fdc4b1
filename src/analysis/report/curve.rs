//! The two largest components after each removal.

use serde::{Deserialize, Serialize};

use super::auc::Auc;
use super::track::Track;
use crate::base::error::Result;
use crate::base::units::as_amount;
use crate::graph::{Graph, Removed};
use crate::problem::ExactSizes;
use crate::storage::Context;

/// The state of a graph after some removals. Its JSON is in the units of size.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// How many nodes or edges have been removed.
    pub step: usize,
    /// The most nodes in any component.
    #[serde(skip)]
    pub largest_component: usize,
    /// The nodes in the second-largest, which may be as many; 0 if there is none.
    #[serde(skip)]
    pub second_largest_component: usize,
    /// The largest total of the nodes' [sizes](crate::Settings::sizes) in any component.
    #[serde(rename = "largest_component", serialize_with = "as_amount")]
    pub largest_size: f64,
    /// The second-largest such total.
    #[serde(rename = "second_largest_component", serialize_with = "as_amount")]
    pub second_largest_size: f64,
}

impl CurvePoint {
    /// The two largest components as `counts` of nodes and as `sizes`.
    pub(crate) fn new(step: usize, counts: [usize; 2], sizes: [f64; 2]) -> Self {
        let ([largest_component, second_largest_component], [largest_size, second_largest_size]) =
            (counts, sizes);
        Self {
            step,
            largest_component,
            second_largest_component,
            largest_size,
            second_largest_size,
        }
    }
}

// No size is NaN.
impl Eq for CurvePoint {}

/// A dismantling curve. Its points lie in a scratch file, so it takes hardly any memory.
pub struct Curve {
    counts: Track,
    /// `None` when every node counts 1.
    sizes: Option<Track>,
    /// The nodes of the graph, or its edges if those are removed.
    candidates: u64,
    steps: usize,
}

impl Curve {
    /// `order` must hold no node twice.
    pub(crate) fn replay(
        cx: &Context,
        graph: &Graph,
        sizes: &ExactSizes,
        order: Removed,
    ) -> Result<Self> {
        Ok(Self {
            counts: Track::replay(cx, graph, &ExactSizes::unit(graph.nodes()), order)?,
            sizes: sizes.ticks().map(|_| Track::replay(cx, graph, sizes, order)).transpose()?,
            candidates: if order.is_cut() { graph.edges() } else { graph.nodes() as u64 },
            steps: order.count(),
        })
    }

    pub(crate) fn by_size(&self) -> &Track {
        self.sizes.as_ref().unwrap_or(&self.counts)
    }

    /// The area under the curve with both axes as shares: the size of the largest component summed
    /// over steps 1 to the last, over the total size and the number of nodes, or of edges for a cut. Lower is better.
    pub fn area(&self) -> f64 {
        let Track { sum, total, .. } = *self.by_size();
        sum as f64 / (self.candidates.max(1) as f64 * total.max(1) as f64)
    }

    /// The areas that the papers on GDM and MIND report.
    pub fn auc(&self) -> Result<Auc> {
        let track = self.by_size();
        Auc::of(track.total, || track.steps().map(|ticks| Ok(ticks?[0])))
    }

    /// The fewest removals after which no component is larger than `size`, if there are enough.
    pub fn steps_to(&self, size: f64) -> Result<Option<usize>> {
        let met = self.points().find(|at| !at.as_ref().is_ok_and(|at| at.largest_size > size));
        Ok(met.transpose()?.map(|point| point.step))
    }

    /// The state after the whole set is removed.
    pub fn last(&self) -> CurvePoint {
        self.point(self.steps, self.counts.last, self.by_size().last)
    }

    /// Every point, from step 0, which is the whole graph.
    pub fn points(&self) -> impl Iterator<Item = Result<CurvePoint>> + Send + '_ {
        let mut sizes = self.sizes.iter().flat_map(Track::steps);
        self.counts.steps().enumerate().map(move |(step, counts)| {
            let counts = counts?;
            Ok(self.point(step, counts, sizes.next().transpose()?.unwrap_or(counts)))
        })
    }

    fn point(&self, step: usize, counts: [u64; 2], ticks: [u64; 2]) -> CurvePoint {
        CurvePoint::new(
            step,
            counts.map(|count| count as usize),
            ticks.map(|it| self.by_size().value(it)),
        )
    }

    /// Enough points to draw the curve, both ends of every jump among them: a few thousand at most.
    pub(crate) fn outline(&self) -> Result<Vec<CurvePoint>> {
        const RESOLUTION: usize = 300;
        /// A fall by this part of the size shows on a logarithmic axis, however small the size is.
        const PART: f64 = 20.0;
        let (track, last) = (self.by_size(), self.last());
        let visible = track.value(track.total / RESOLUTION as u64);
        let is_far = |a: &CurvePoint, b: &CurvePoint| {
            let rise = (a.second_largest_size - b.second_largest_size).abs();
            let fall = a.largest_size - b.largest_size;
            b.step - a.step > self.steps / RESOLUTION
                || fall.max(rise) > visible
                || fall > a.largest_size / PART
        };
        let (mut outline, mut skipped) = (Vec::new(), None);
        for point in self.points() {
            let point = point?;
            if point != last && outline.last().is_some_and(|kept| !is_far(kept, &point)) {
                skipped = Some(point);
                continue;
            }
            outline.extend(skipped.take().filter(|before| is_far(before, &point)));
            outline.push(point);
        }
        Ok(outline)
    }
}

impl std::fmt::Debug for Curve {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Curve({} removals, area {})", self.steps, self.area())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;
    use crate::graph::Node;
    use crate::testing::{self, Sample};

    fn point(step: usize, counts: [usize; 2]) -> CurvePoint {
        CurvePoint::new(step, counts, counts.map(|count| count as f64))
    }

    #[test]
    fn equals_a_plain_replay_whether_or_not_the_graph_fits() {
        for (seed, room) in (0..80).zip([500, 1 << 20].into_iter().cycle()) {
            let cx = testing::context_with_windows(128);
            let sample = Sample::random(seed, 80);
            let graph = sample.graph(&cx);
            let share = (seed % 5) as f64 / 4.0;
            let mut order: Vec<Node> = sample.random_set(&cx, seed, share).iter().collect();
            Rng::new(seed).shuffle(&mut order);
            let _rest = cx.memory.lease(cx.memory.available() - room).unwrap();
            let curve =
                Curve::replay(&cx, &graph, &ExactSizes::unit(graph.nodes()), (&order).into())
                    .unwrap();

            let expected: Vec<_> = (0..=order.len())
                .map(|step| {
                    let mut sizes = sample.component_sizes(|node| order[..step].contains(&node));
                    sizes.sort_unstable();
                    point(step, [(); 2].map(|()| sizes.pop().unwrap_or(0)))
                })
                .collect();
            assert_eq!(curve.points().collect::<Result<Vec<_>>>().unwrap(), expected);
            let sum: usize = expected[1..].iter().map(|point| point.largest_component).sum();
            assert_eq!(curve.area(), sum as f64 / sample.nodes().pow(2) as f64);
        }
    }

    #[test]
    fn a_long_curve_is_whole_and_its_outline_is_short_but_keeps_the_jumps() {
        let (cx, nodes) = (testing::context(), 50_001);
        let path = Sample::from_edges(nodes, (1..nodes as Node).map(|node| (node - 1, node)));
        let order: Vec<Node> = (0..20_000).chain([35_000]).chain(20_000..30_000).collect();
        let curve = Curve::replay(&cx, &path.graph(&cx), &ExactSizes::unit(nodes), (&order).into())
            .unwrap();
        for (step, found) in curve.points().enumerate() {
            let sizes = if step <= 20_000 { [50_001 - step, 0] } else { [15_000, 35_001 - step] };
            assert_eq!(found.unwrap(), point(step, sizes));
        }
        let steps: Vec<_> = curve.outline().unwrap().iter().map(|point| point.step).collect();
        assert!(steps.len() < 400 && steps.is_sorted());
        assert!([0, 20_000, 20_001, 30_001].iter().all(|step| steps.contains(step)));
    }
}
