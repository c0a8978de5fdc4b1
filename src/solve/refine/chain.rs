//! The state of a chain under the hard bound.

use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::storage::{Checkpoints, Context};

pub(super) const STAGE: &str = "anneal";
const SNAPSHOT: &str = "chain";

/// All that one epoch hands to the next, so a chain resumes exactly.
pub(super) struct Chain {
    pub removed: NodeSet,
    /// The removed nodes that have no hope of returning for now.
    pub frozen: NodeSet,
    pub best: NodeSet,
}

impl Chain {
    pub fn try_clone(&self) -> Result<Self> {
        let (removed, frozen) = (self.removed.try_clone()?, self.frozen.try_clone()?);
        Ok(Self { removed, frozen, best: self.best.try_clone()? })
    }

    pub fn save(&self, checkpoints: &Checkpoints, epoch: u64, work: u64) -> Result<()> {
        let [a, b, c] = [&self.removed, &self.frozen, &self.best].map(|set| set.words().bytes());
        checkpoints.save(SNAPSHOT, &[bytemuck::bytes_of(&[epoch, work]), a, b, c])
    }

    /// Returns the epoch to go on with and the work done, both 0 if there is no snapshot.
    pub fn load(&mut self, cx: &Context, checkpoints: &Checkpoints) -> Result<(u64, u64)> {
        let mut counters = [0u64; 2];
        let sets = [&mut self.removed, &mut self.frozen, &mut self.best];
        let [a, b, c] = sets.map(|set| set.words_mut().bytes_mut());
        let parts = &mut [bytemuck::bytes_of_mut(&mut counters), a, b, c];
        checkpoints.load(cx, SNAPSHOT, parts)?;
        Ok(counters.into())
    }
}
