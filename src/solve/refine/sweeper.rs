//! The sweep of either kind of chain: each removed node that is awake tries once to return.

use super::cooling::Cooling;
use super::forest::Forest;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::Node;
use crate::storage::{Array, Context, Stack};

/// The moves of a chain, which count their work in their forest.
pub(super) trait Mover<'a> {
    fn forest(&mut self) -> &mut Forest<'a>;

    /// Tries to put `node` back. Returns the sweeps that it is not worth trying again.
    fn try_return(&mut self, node: Node, rng: &mut Rng) -> u8;
}

pub(super) struct Sweeper {
    /// The sweeps that each removed node still sits out.
    naps: Array<u8>,
    awake: Stack,
}

impl Sweeper {
    pub fn new(cx: &Context, nodes: usize) -> Result<Self> {
        Ok(Self { naps: Array::zeroed(&cx.memory, nodes)?, awake: Stack::new(cx, nodes)? })
    }

    /// Goes in random order, and stops early once the chain is done. Returns how many were awake.
    pub fn sweep<'a>(
        &mut self,
        mover: &mut impl Mover<'a>,
        cooling: &mut Cooling,
        rng: &mut Rng,
    ) -> Result<usize> {
        let (forest, mut work) = (mover.forest(), 32 + self.naps.len() as u64 / 128);
        self.awake.clear();
        for node in forest.removed.iter() {
            match &mut self.naps[node as usize] {
                0 => self.awake.push(node),
                nap => *nap -= 1,
            }
            work += 1;
        }
        cooling.spend(work)?;
        rng.shuffle(&mut self.awake);
        let rows = forest.problem.graph.own_rows();
        for (index, &node) in self.awake.iter().enumerate() {
            rows.prefetch(&self.awake[index..]);
            self.naps[node as usize] = mover.try_return(node, rng);
            if !cooling.spend(std::mem::take(&mut mover.forest().work))? {
                break;
            }
        }
        Ok(self.awake.len())
    }
}
