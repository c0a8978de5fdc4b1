//! Core numbers: the largest k for which a node is in the k-core. Ties go by degree.

use super::Attack;
use super::part::Part;
use super::scorer::{Scorer, Work};
use crate::base::error::Result;
use crate::graph::Graph;
use crate::presets::baselines::PASSES_FOR_CORES;
use crate::storage::{Array, Context};

pub(super) struct Cores {
    /// The neighbours that each node has left, which stops falling at its core number.
    degrees: Array<u32>,
    waiting: Array<u32>,
    peeled: Array<u32>,
}

impl Cores {
    pub fn memory_needed(graph: &Graph) -> u64 {
        3 * 4 * graph.nodes() as u64
    }

    pub fn new(attack: Attack) -> Result<Self> {
        let list = || Array::zeroed(&attack.cx.memory, attack.graph.nodes());
        Ok(Self { degrees: list()?, waiting: list()?, peeled: list()? })
    }
}

impl Scorer for Cores {
    fn score(&mut self, _: &Context, part: &Part, _: u64, scores: &mut [f64]) -> Result<Work> {
        let (degrees, waiting, peeled) =
            (&mut *self.degrees, &mut *self.waiting, &mut *self.peeled);
        for place in 0..part.nodes() {
            (degrees[place], waiting[place]) = (part.row(place).len() as u32, place as u32);
        }
        // A node waits for no more levels than it has neighbours, so all of this is linear.
        let (mut level, mut left, mut next, mut end) = (0, part.nodes(), 0, 0);
        while left > 0 {
            for index in 0..std::mem::take(&mut left) {
                let place = waiting[index];
                (waiting[left], left) =
                    (place, left + usize::from(degrees[place as usize] > level));
                if degrees[place as usize] == level {
                    (peeled[end], end) = (place, end + 1);
                }
            }
            while next < end {
                for &other in part.row(peeled[next] as usize) {
                    if degrees[other as usize] > level {
                        degrees[other as usize] -= 1;
                        if degrees[other as usize] == level {
                            (peeled[end], end) = (other, end + 1);
                        }
                    }
                }
                next += 1;
            }
            level += 1;
        }
        for (place, score) in scores.iter_mut().enumerate() {
            *score = f64::from(degrees[place]) + part.row(place).len() as f64 / f64::from(u32::MAX);
        }
        let done = (PASSES_FOR_CORES * (part.nodes() + part.arcs())) as u64;
        Ok(Work { done, exact: done })
    }
}
