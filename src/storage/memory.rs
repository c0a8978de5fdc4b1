//! The ledger behind `--memory`. Whatever grows with the input holds a [`Lease`].

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::units::format_bytes;

/// Kept off the ledger for the program itself, thread stacks, small buffers and one graph window.
const UNTRACKED_BYTES: u64 = 28 << 20;

/// Those bytes cover this many threads. More threads share a part of the budget that does not
/// depend on their number, so that no result does.
const UNTRACKED_THREADS: usize = 8;
const THREAD_SHARE: u64 = 32;
const THREAD_BYTES: u64 = 768 << 10;

/// The budget that any job needs, before its bytes for each node.
const BASE_FLOOR_BYTES: u64 = 64 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Memory {
    budget: u64,
    leased: Arc<AtomicU64>,
}

/// A share of the budget, returned on drop.
#[derive(Debug)]
pub(crate) struct Lease {
    memory: Memory,
    bytes: u64,
}

impl Memory {
    pub fn new(budget: u64) -> Self {
        Self { budget, leased: Arc::new(AtomicU64::new(UNTRACKED_BYTES + budget / THREAD_SHARE)) }
    }

    /// The most threads whose stacks and buffers fit.
    pub fn max_threads(&self) -> usize {
        UNTRACKED_THREADS + (self.budget / THREAD_SHARE / THREAD_BYTES) as usize
    }

    pub fn budget(&self) -> u64 {
        self.budget
    }

    /// The bytes that can still be leased.
    pub fn available(&self) -> u64 {
        self.budget.saturating_sub(self.leased.load(Ordering::Relaxed))
    }

    /// The least budget for a job that holds `node_bytes` for its nodes.
    pub fn floor(node_bytes: u64) -> u64 {
        BASE_FLOOR_BYTES + with_threads(node_bytes)
    }

    /// What can be leased of `bytes` more budget.
    pub fn leasable(bytes: u64) -> u64 {
        bytes - bytes.div_ceil(THREAD_SHARE)
    }

    /// Refuses a job before it starts if the budget is under its [`floor`](Self::floor).
    pub fn require(&self, node_bytes: u64) -> Result<()> {
        let floor = Self::floor(node_bytes);
        if self.budget < floor { Err(self.shortfall(floor)) } else { Ok(()) }
    }

    pub fn lease(&self, bytes: u64) -> Result<Lease> {
        let fits = |leased: u64| leased.checked_add(bytes).filter(|&total| total <= self.budget);
        match self.leased.fetch_update(Ordering::Relaxed, Ordering::Relaxed, fits) {
            Ok(_) => Ok(Lease { memory: self.clone(), bytes }),
            Err(leased) => Err(self.shortfall(with_threads(leased.saturating_add(bytes)))),
        }
    }

    /// Leases `bytes` as a ledger of their own. Whoever works within it sees the same room whatever
    /// other threads do. Its leases must end before the one that is returned with it.
    pub fn set_aside(&self, bytes: u64) -> Result<(Self, Lease)> {
        let lease = self.lease(bytes)?;
        let leased = Arc::new(AtomicU64::new(self.budget - bytes));
        Ok((Self { budget: self.budget, leased }, lease))
    }

    fn shortfall(&self, needed: u64) -> Error {
        let (budget, needed) = (format_bytes(self.budget), format_bytes(needed));
        let message =
            format!("{budget} of memory is too little for this job; use --memory {needed} or more");
        Error::new(ErrorKind::Memory, message)
    }
}

/// The budget that leaves `bytes` beside the threads' share.
fn with_threads(bytes: u64) -> u64 {
    bytes.saturating_add(bytes.div_ceil(THREAD_SHARE - 1))
}

impl Lease {
    pub fn memory(&self) -> &Memory {
        &self.memory
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.memory.leased.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lease_holds_its_bytes_until_it_is_dropped() {
        let memory = Memory::new(BASE_FLOOR_BYTES);
        let _rest = memory.lease(memory.available() - 100).unwrap();
        let lease = memory.lease(60).unwrap();
        assert_eq!(memory.lease(41).unwrap_err().kind(), ErrorKind::Memory);
        drop(lease);
        assert!(memory.lease(100).is_ok());
    }
}
