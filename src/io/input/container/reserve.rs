//! Memory for a decoder whose needs are only known as it reads.

use crate::base::error::Result;
use crate::storage::{Lease, Memory};

pub(in crate::io) struct Reserve {
    memory: Memory,
    /// The part that [`READER_BYTES`](crate::io::input::READER_BYTES) already covers.
    prepaid: u64,
    lease: Option<Lease>,
}

impl Reserve {
    pub fn new(memory: &Memory, prepaid: u64) -> Self {
        Self { memory: memory.clone(), prepaid, lease: None }
    }

    /// Holds `bytes` from now on.
    pub fn resize(&mut self, bytes: u64) -> Result<()> {
        self.lease = None;
        if bytes > self.prepaid {
            self.lease = Some(self.memory.lease(bytes - self.prepaid)?);
        }
        Ok(())
    }
}
