//! Memory and disk: everything that keeps a job within its budget.

mod array;
mod checkpoint;
mod context;
pub(crate) mod limits;
mod mapping;
mod memory;
mod output;
mod overlap;
mod pending;
mod pipe;
pub(crate) mod platform;
mod scratch;
mod snapshot;
pub(crate) mod sort;
pub(crate) mod spill;
mod stack;
mod tape;
mod work_dir;

pub(crate) use array::Array;
pub(crate) use checkpoint::{Checkpoints, StageResult};
#[cfg(test)]
pub(crate) use context::WORK_FOR_A_LOOK;
pub(crate) use context::{Context, WINDOW_BYTES};
pub(crate) use mapping::{Mapping, ReadAhead};
pub(crate) use memory::{Lease, Memory};
pub use output::OutputFile;
pub(crate) use overlap::overlap;
pub(crate) use pipe::Pipe;
pub(crate) use scratch::{DataFile, Scratch, SectionWriter};
pub(crate) use stack::Stack;
pub(crate) use tape::{Tape, TapeWriter};
pub(crate) use work_dir::{Job, WorkDir};
