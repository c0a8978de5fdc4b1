//! Small graphs and what a set leaves of them, worked out without the program.

use dismantle::{Engine, Graph, Node};

pub struct Plain {
    pub nodes: usize,
    pub edges: Vec<[Node; 2]>,
    state: u64,
}

impl Plain {
    pub fn random(seed: u64, nodes: usize, edges: usize) -> Self {
        let mut plain = Self { nodes, edges: Vec::new(), state: seed };
        plain.edges = (0..edges).map(|_| [(); 2].map(|()| plain.below(nodes) as Node)).collect();
        plain
    }

    /// A number under `bound`, from this graph's own stream.
    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_add(1).wrapping_mul(0x5851_f42d_4c95_7f2d);
        (self.state >> 33) as usize % bound
    }

    pub fn graph(&self, engine: &Engine) -> Graph {
        engine.graph_from_edges(self.nodes, self.edges.iter().copied()).unwrap()
    }

    /// For each node, one that stands for its component without `removed`.
    pub fn labels(&self, removed: &[Node]) -> Vec<usize> {
        let mut labels: Vec<usize> = (0..self.nodes).collect();
        for edge in self.edges.iter().filter(|edge| !edge.iter().any(|end| removed.contains(end))) {
            let [from, to] = edge.map(|end| labels[end as usize]);
            labels.iter_mut().filter(|label| **label == from).for_each(|label| *label = to);
        }
        labels
    }

    /// The sizes of those components.
    pub fn sizes(&self, removed: &[Node]) -> Vec<usize> {
        let (labels, mut sizes) = (self.labels(removed), vec![0; self.nodes]);
        let kept = (0..self.nodes).filter(|&node| !removed.contains(&(node as Node)));
        kept.for_each(|node| sizes[labels[node]] += 1);
        sizes.into_iter().filter(|&size| size > 0).collect()
    }

    pub fn largest(&self, removed: &[Node]) -> usize {
        self.sizes(removed).into_iter().max().unwrap_or(0)
    }

    pub fn pairs(&self, removed: &[Node]) -> usize {
        self.sizes(removed).into_iter().map(|size| size * (size - 1) / 2).sum()
    }
}
