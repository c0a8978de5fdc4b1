//! R-MAT graphs: each bit of an edge's two ids picks a quadrant of the adjacency matrix.

use std::ops::Range;

use super::Source;
use super::rules::require;
use crate::base::error::Result;
use crate::base::random::{derive, mix};
use crate::graph::Node;

/// Graph500's probabilities.
const QUADRANTS: [f64; 4] = [0.57, 0.19, 0.19, 0.05];

const MAX_SCALE: u32 = 30;
const MAX_EDGE_FACTOR: u64 = 1 << 20;

/// One draw from an alias table settles this many bits of both ids.
const LEVELS: u32 = 5;
const OUTCOMES: usize = 1 << (2 * LEVELS);

/// A column of the alias table. An outcome has the bits of one id in each half of a word.
#[derive(Clone, Copy)]
struct Column {
    threshold: u32,
    outcomes: [u64; 2],
}

pub(super) struct Rmat {
    scale: u32,
    edges: u64,
    key: u64,
    table: [Column; OUTCOMES],
    id_keys: [u32; 3],
}

impl Rmat {
    pub fn new(scale: u32, edge_factor: u64, seed: u64) -> Result<Self> {
        require(
            (1..=MAX_SCALE).contains(&scale),
            format!("--scale must be from 1 to {MAX_SCALE}"),
        )?;
        let rule = format!("--edge-factor must be from 1 to {MAX_EDGE_FACTOR}");
        require((1..=MAX_EDGE_FACTOR).contains(&edge_factor), rule)?;
        let id_keys = [1, 2, 3].map(|round| derive(seed, round) as u32);
        let (edges, key) = (edge_factor << scale, derive(seed, 0));
        Ok(Self { scale, edges, key, table: alias_table(), id_keys })
    }

    /// Draws the bits for the largest scale. Those of any other scale are a part of them.
    #[inline(always)]
    fn unpermuted(&self, edge: u64) -> [Node; 2] {
        const WORDS: u64 = (MAX_SCALE / LEVELS / 2) as u64;
        let mut bits = 0;
        for index in 0..WORDS {
            let word = mix(self.key ^ (WORDS * edge + index).wrapping_mul(self.key | 1));
            for half in 0..2 {
                let draw = (word >> (32 * half)) as u32;
                let column = &self.table[draw as usize % OUTCOMES];
                bits = bits << LEVELS | column.outcomes[usize::from(draw >= column.threshold)];
            }
        }
        [(bits >> 32) as Node, bits as Node]
    }

    /// Cuts ids to the scale and permutes them: each step is one-to-one, and they vectorise.
    fn permute(&self, ids: &mut [Node]) {
        let (mask, shift) = ((1 << self.scale) - 1, self.scale.div_ceil(2));
        for key in self.id_keys {
            for id in ids.iter_mut() {
                let product = id.wrapping_add(key).wrapping_mul(0x9e37_79b1) & mask;
                *id = product ^ product >> shift;
            }
        }
    }
}

impl Source for Rmat {
    fn units(&self) -> u64 {
        self.edges
    }

    fn draw(&self, units: Range<u64>, edges: &mut Vec<[Node; 2]>) {
        let start = edges.len();
        edges.extend(units.map(|edge| self.unpermuted(edge)));
        self.permute(edges[start..].as_flattened_mut());
    }
}

/// Walker's method: each column is topped up to the mean by one outcome that has too much.
fn alias_table() -> [Column; OUTCOMES] {
    let quadrant = |index: usize, level: u32| index >> (2 * level) & 3;
    let outcome = |index: usize| {
        let bits = (0..LEVELS).map(|level| (quadrant(index, level) as u64, level));
        bits.map(|(quadrant, level)| ((quadrant >> 1) << 32 | quadrant & 1) << level).sum::<u64>()
    };
    let mut weights: [f64; OUTCOMES] = std::array::from_fn(|index| {
        (0..LEVELS).map(|level| 4.0 * QUADRANTS[quadrant(index, level)]).product()
    });
    let mut table = std::array::from_fn(|at| Column { threshold: 0, outcomes: [outcome(at); 2] });
    let (mut light, mut heavy): (Vec<_>, Vec<_>) = (0..OUTCOMES).partition(|&at| weights[at] < 1.0);
    while let (Some(taker), Some(giver)) = (light.pop(), heavy.pop()) {
        table[taker].threshold = (weights[taker] * 2f64.powi(32)) as u32;
        table[taker].outcomes[1] = outcome(giver);
        weights[giver] -= 1.0 - weights[taker];
        if weights[giver] < 1.0 { &mut light } else { &mut heavy }.push(giver);
    }
    table
}
