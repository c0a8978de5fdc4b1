//! The leading eigenvector of one component's adjacency matrix.

use crate::base::error::Result;
use crate::graph::{Graph, Node, NodeSet, Rows};
use crate::storage::{Array, Context};

/// The search ends once `|Ax − λx|` is this share of λ.
const TOLERANCE: f64 = 1e-6;

/// A compact copy of a component, its members numbered from 0, and the vectors of the search.
pub(super) struct LeadingVector {
    places: Array<u32>,
    degrees: Array<u32>,
    neighbours: Array<u32>,
    /// `x`, `Ax`, the direction `p` and `Ap`, end to end.
    vectors: Array<f64>,
    size: usize,
}

impl LeadingVector {
    pub fn memory_needed(graph: &Graph) -> u64 {
        (4 + 4 + 4 * 8) * graph.nodes() as u64 + 2 * 4 * graph.edges()
    }

    pub fn new(cx: &Context, graph: &Graph) -> Result<Self> {
        Ok(Self {
            places: Array::zeroed(&cx.memory, graph.nodes())?,
            degrees: Array::zeroed(&cx.memory, graph.nodes())?,
            neighbours: Array::zeroed(&cx.memory, 2 * graph.edges() as usize)?,
            vectors: Array::zeroed(&cx.memory, 4 * graph.nodes())?,
            size: 0,
        })
    }

    /// Copies the component `members`, which it sorts by degree: rows of equal length in a run
    /// keep the product free of mispredicted branches.
    pub fn load(&mut self, rows: &Rows, removed: &NodeSet, members: &mut [Node]) {
        let kept = |node| rows.neighbours(node).iter().filter(|&&other| !removed.contains(other));
        members.iter().for_each(|&node| self.places[node as usize] = kept(node).count() as u32);
        members.sort_unstable_by_key(|&node| self.places[node as usize]);
        for (place, &node) in members.iter().enumerate() {
            self.degrees[place] = std::mem::replace(&mut self.places[node as usize], place as u32);
        }
        let arcs = members.iter().flat_map(|&node| kept(node));
        for (slot, &other) in self.neighbours.iter_mut().zip(arcs) {
            *slot = self.places[other as usize];
        }
        self.size = members.len();
    }

    /// The entry of a member.
    pub fn of(&self, node: Node) -> f64 {
        self.vectors[self.places[node as usize] as usize]
    }

    /// Climbs the Rayleigh quotient by conjugate gradients from the uniform vector. This needs
    /// about the square root of the power method's steps, and also settles on bipartite graphs.
    pub fn solve(&mut self, cx: &Context, max_steps: usize) -> Result<()> {
        let size = self.size;
        let multiply = |from: &[f64], to: &mut [f64]| {
            let mut rest = &self.neighbours[..];
            for (sum, &degree) in to.iter_mut().zip(&self.degrees[..size]) {
                let row;
                (row, rest) = rest.split_at(degree as usize);
                *sum = row.iter().map(|&other| from[other as usize]).sum();
            }
        };
        let (x, rest) = self.vectors[..4 * size].split_at_mut(size);
        let (ax, rest) = rest.split_at_mut(size);
        let (p, ap) = rest.split_at_mut(size);
        x.fill((size as f64).sqrt().recip());
        p.fill(0.0);
        multiply(x, ax);
        let mut last_residual = f64::INFINITY;
        for _ in 0..max_steps {
            cx.check_interrupt()?;
            let value = dot(x, ax);
            let residual = sum_pairs(x, ax, |x, ax| (ax - value * x).powi(2));
            if residual <= (TOLERANCE * value).powi(2) {
                break;
            }
            // The new direction: the residual plus some of the old one, at right angles to x.
            let momentum = residual / std::mem::replace(&mut last_residual, residual);
            let along_x = value + momentum * dot(p, x);
            for ((p, x), ax) in p.iter_mut().zip(&*x).zip(&*ax) {
                *p = momentum * *p + ax - along_x * x;
            }
            multiply(p, ap);
            // The best turn of x towards p solves a 2 × 2 eigenproblem.
            let length = dot(p, p).sqrt();
            let gap = value - dot(p, ap) / (length * length);
            let (sine, cosine) = ((2.0 * dot(x, ap) / length).atan2(gap) / 2.0).sin_cos();
            for (vector, step) in [(&mut *x, &*p), (&mut *ax, &*ap)] {
                let pairs = vector.iter_mut().zip(step);
                pairs.for_each(|(entry, step)| *entry = cosine * *entry + sine / length * step);
            }
        }
        if x.iter().sum::<f64>() < 0.0 {
            x.iter_mut().for_each(|entry| *entry = -*entry);
        }
        Ok(())
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| a * b)
}

/// Sums in eight lanes, which the compiler can vectorise.
fn sum_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        (0..8).for_each(|lane| lanes[lane] += term(a[lane], b[lane]));
    }
    lanes.into_iter().chain(a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b))).sum()
}
