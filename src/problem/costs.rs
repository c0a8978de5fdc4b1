//! What it costs to remove each node.

use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::storage::{Array, Context};

/// A finite cost of at least 0 for each node, or infinity for a protected one.
#[derive(Default)]
pub(crate) struct Costs {
    /// `None` when every node costs 1.
    values: Option<Array<f32>>,
}

impl Costs {
    pub const PROTECTED: f32 = f32::INFINITY;

    pub fn new(values: Array<f32>) -> Self {
        Self { values: Some(values) }
    }

    /// The costs of a graph whose `count` nodes stand for these `originals`.
    pub fn of_each(
        &self,
        cx: &Context,
        originals: impl Iterator<Item = Node>,
        count: usize,
    ) -> Result<Self> {
        if self.is_unit() {
            return Ok(Self::default());
        }
        Array::collect(&cx.memory, count, originals.map(|node| self.of(node))).map(Self::new)
    }

    /// Every node's cost, unless all are 1.
    pub fn values(&self) -> Option<&Array<f32>> {
        self.values.as_ref()
    }

    pub fn is_unit(&self) -> bool {
        self.values.is_none()
    }

    /// Whether all nodes that are not protected cost the same.
    pub fn are_even(&self) -> bool {
        let mut costs = self.values.iter().flat_map(|all| all.iter()).filter(|it| it.is_finite());
        costs.next().is_none_or(|first| costs.all(|cost| cost == first))
    }

    #[inline(always)]
    pub fn of(&self, node: Node) -> f32 {
        self.values.as_ref().map_or(1.0, |values| values[node as usize])
    }

    #[inline(always)]
    pub fn is_protected(&self, node: Node) -> bool {
        self.of(node) == Self::PROTECTED
    }

    /// The mean cost of the members of `nodes` that are neither free nor protected, or 1.
    pub fn typical(&self, nodes: &NodeSet) -> f32 {
        let Some(values) = &self.values else { return 1.0 };
        let costs = nodes.iter().map(|node| values[node as usize]).filter(|cost| cost.is_normal());
        let (count, sum) =
            costs.fold((0.0, 0.0), |(count, sum), cost| (count + 1.0, sum + f64::from(cost)));
        if count > 0.0 { (sum / count) as f32 } else { 1.0 }
    }

    /// The total of the costs as they were typed: three costs of 0.1 make 0.3 to 15 digits.
    pub fn exact_total(&self, nodes: &[Node]) -> f64 {
        if self.is_unit() {
            return nodes.len() as f64;
        }
        nodes.iter().fold(0.0, |total, &node| total + as_typed(self.of(node)))
    }

    pub fn total(&self, set: &NodeSet) -> f64 {
        match &self.values {
            None => set.count() as f64,
            Some(values) => {
                set.iter().fold(0.0, |total, node| total + f64::from(values[node as usize]))
            }
        }
    }
}

/// The shortest decimal number that is stored as `cost`.
pub(crate) fn as_typed(cost: f32) -> f64 {
    if cost.fract() == 0.0 { cost.into() } else { cost.to_string().parse().unwrap_or(f64::NAN) }
}
