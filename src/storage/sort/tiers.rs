//! Decides which runs to merge when there are more than one merge can take.

use super::Stash;
use crate::base::error::Result;
use crate::storage::DataFile;

/// Each run is an open file, and some systems allow a process only 256.
const MAX_FAN_IN: usize = 64;

/// Runs, oldest first, each with the number of merges that its content has been through.
pub(super) struct Tiers<Run> {
    runs: Vec<Run>,
    depths: Vec<u32>,
    fan_in: usize,
}

impl<Run> Tiers<Run> {
    pub fn new(fan_in: usize) -> Self {
        Self { runs: Vec::new(), depths: Vec::new(), fan_in: fan_in.clamp(2, MAX_FAN_IN) }
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Adds a run, after merging each tier that is full.
    pub fn push(&mut self, run: Run, merge: impl Fn(Vec<Run>) -> Result<Run>) -> Result<()> {
        while let Some(start) = self.runs.len().checked_sub(self.fan_in)
            && self.depths.last() == Some(&self.depths[start])
        {
            self.merge_from(start, &merge)?;
        }
        self.runs.push(run);
        self.depths.push(0);
        Ok(())
    }

    /// Merges the smallest runs until one more merge can take them all.
    pub fn finish(mut self, merge: impl Fn(Vec<Run>) -> Result<Run>) -> Result<Vec<Run>> {
        while self.runs.len() > self.fan_in {
            self.merge_from((self.runs.len() - self.fan_in).max(self.fan_in - 1), &merge)?;
        }
        Ok(self.runs)
    }

    pub fn stash(&self, stash: &mut Stash, file: impl Fn(&Run) -> Result<DataFile>) -> Result<()> {
        stash.files.extend(self.runs.iter().rev().map(file).collect::<Result<Vec<_>>>()?);
        stash.numbers.extend(self.depths.iter().rev().copied().map(u64::from));
        stash.numbers.push(self.runs.len() as u64);
        Ok(())
    }

    pub fn unstash(
        &mut self,
        stash: &mut Stash,
        run: impl Fn(DataFile) -> Result<Run>,
    ) -> Result<()> {
        for _ in 0..stash.number()? {
            self.runs.push(run(stash.file()?)?);
            self.depths.push(stash.number()? as u32);
        }
        Ok(())
    }

    fn merge_from(&mut self, start: usize, merge: impl Fn(Vec<Run>) -> Result<Run>) -> Result<()> {
        let merged = merge(self.runs.split_off(start))?;
        self.runs.push(merged);
        self.depths.truncate(start + 1);
        self.depths[start] += 1;
        Ok(())
    }
}
