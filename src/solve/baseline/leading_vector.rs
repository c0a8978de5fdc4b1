//! The leading eigenvector of one component's adjacency matrix.

use super::part::Part;
use crate::base::error::Result;
use crate::graph::Graph;
use crate::storage::{Array, Context};

/// The search ends once `|Ax − λx|` is this share of λ.
const TOLERANCE: f64 = 1e-6;

/// `x`, `Ax`, the direction `p` and `Ap`, end to end.
pub(super) struct LeadingVector(Array<f64>);

impl LeadingVector {
    pub fn memory_needed(graph: &Graph) -> u64 {
        4 * 8 * graph.nodes() as u64
    }

    pub fn new(cx: &Context, graph: &Graph) -> Result<Self> {
        Array::zeroed(&cx.memory, 4 * graph.nodes()).map(Self)
    }

    /// Climbs the Rayleigh quotient by conjugate gradients from the uniform vector. This needs
    /// about the square root of the power method's steps, and also settles on bipartite graphs.
    pub fn solve(&mut self, cx: &Context, part: &Part, max_steps: usize) -> Result<&[f64]> {
        let (size, mut work) = (part.nodes(), 0);
        let multiply = |from: &[f64], to: &mut [f64]| {
            for (place, sum) in to.iter_mut().enumerate() {
                *sum = part.row(place).iter().map(|&other| from[other as usize]).sum();
            }
        };
        let (x, rest) = self.0[..4 * size].split_at_mut(size);
        let (ax, rest) = rest.split_at_mut(size);
        let (p, ap) = rest.split_at_mut(size);
        x.fill((size as f64).sqrt().recip());
        p.fill(0.0);
        multiply(x, ax);
        let mut last_residual = f64::INFINITY;
        for _ in 0..max_steps {
            cx.watch(&mut work, (size + part.arcs()) as u64)?;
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
        Ok(x)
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
