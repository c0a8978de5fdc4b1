//! Label propagation: each node joins the cluster that it is tied to most, while that has room.

use super::level::{NONE, NetLevel};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::presets::multilevel::{CLUSTERING_SWEEPS, MOST_TIED_PINS};
use crate::storage::{Array, Context, Stack};

/// Nodes take their turns at random within blocks of so many, which stay in the cache.
const BLOCK: usize = 256;

/// What is clustered.
pub(super) trait Ties: Sync {
    fn nodes(&self) -> usize;
    /// 0 for a node that takes no part.
    fn size(&self, node: u32) -> u32;
    fn for_each_tie(&self, node: u32, visit: impl FnMut(u32, f32));
}

impl Ties for NetLevel {
    fn nodes(&self) -> usize {
        self.clusters()
    }

    #[inline(always)]
    fn size(&self, node: u32) -> u32 {
        if self.nets(node).is_empty() { 0 } else { self.sizes[node as usize].max(1) }
    }

    /// In a large net, only the owner is tied to the others.
    #[inline(always)]
    fn for_each_tie(&self, node: u32, mut visit: impl FnMut(u32, f32)) {
        for &net in self.nets(node) {
            let pins = self.pins(net);
            let strength = self.stakes[net as usize].cost / (pins.len() - 1) as f32;
            let others =
                if pins.len() <= MOST_TIED_PINS || pins[0] == node { pins } else { &pins[..1] };
            others.iter().filter(|&&other| other != node).for_each(|&other| visit(other, strength));
        }
    }
}

/// The cluster of each node, numbered from 0, and their count. None is larger than `limit` unless a node
/// is, or spans two of the `parts`.
pub(super) fn cluster(
    cx: &Context,
    ties: &impl Ties,
    parts: Option<&[u32]>,
    limit: u32,
    rng: &mut Rng,
) -> Result<(Array<u32>, usize)> {
    let nodes = ties.nodes();
    let mut labels = Array::from_fn(&cx.memory, nodes, |node| node as u32)?;
    // Each cluster's size, and the bits of its pull on the node at hand.
    let mut clusters = Array::from_fn(&cx.memory, nodes, |node| [ties.size(node as u32), 0])?;
    let mut touched = Stack::new(cx, nodes)?;
    let mut turns: [u32; BLOCK] = std::array::from_fn(|offset| offset as u32);
    // For a full cluster, the one that gathers the nodes that it has turned away.
    let mut overflows = Array::filled(&cx.memory, nodes, NONE)?;
    for sweep in 1..=CLUSTERING_SWEEPS {
        for first in (0..nodes as u32).step_by(BLOCK) {
            if first % (1 << 16) == 0 {
                cx.check_interrupt()?;
            }
            if first % (1 << 11) == 0 {
                rng.shuffle(&mut turns);
            }
            for node in
                turns.iter().map(|turn| first + turn).filter(|&node| (node as usize) < nodes)
            {
                let (own, size) = (labels[node as usize], ties.size(node));
                if size == 0 {
                    continue;
                }
                ties.for_each_tie(node, |other, strength| {
                    if parts.is_none_or(|parts| parts[other as usize] == parts[node as usize]) {
                        let label = labels[other as usize];
                        let pull = &mut clusters[label as usize][1];
                        if *pull == 0 {
                            touched.push(label);
                        }
                        *pull = (f32::from_bits(*pull) + strength).to_bits().max(1);
                    }
                });
                clusters[own as usize][0] -= size;
                let (mut best, mut favourite, mut noise) = ((0.0, own), (0.0, NONE), rng.word());
                while let Some(label) = touched.pop() {
                    let [filled, pull] = &mut clusters[label as usize];
                    noise = noise.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
                    let mut pull =
                        f32::from_bits(std::mem::take(pull)) * (1.0 + (noise >> 48) as f32 * 1e-6);
                    // Small clusters draw more, so that all grow alike and stay round.
                    pull /= ((*filled + size) as f32).sqrt();
                    if pull > best.0 && (*filled + size <= limit || label == own) {
                        best = (pull, label);
                    }
                    if pull > favourite.0 {
                        favourite = (pull, label);
                    }
                }
                let mut label = best.1;
                if sweep == CLUSTERING_SWEEPS
                    && clusters[label as usize][0] == 0
                    && favourite.1 != NONE
                {
                    let overflow = &mut overflows[favourite.1 as usize];
                    if *overflow == NONE || clusters[*overflow as usize][0] + size > limit / 2 {
                        *overflow = label;
                    }
                    label = *overflow;
                }
                clusters[label as usize][0] += size;
                labels[node as usize] = label;
            }
        }
    }
    let mut count = 0;
    for (label, node) in labels.iter_mut().zip(0..) {
        let number = &mut clusters[*label as usize][1];
        if ties.size(node) > 0 && *number == 0 {
            count += 1;
            *number = count;
        }
        *label = if ties.size(node) > 0 { *number - 1 } else { NONE };
    }
    Ok((labels, count as usize))
}
