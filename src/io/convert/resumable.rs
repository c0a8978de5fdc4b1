//! A conversion that can go on where it stopped.
//!
//! Its snapshot holds the builder's scratch files. A compressed file or a pipe cannot be entered in the
//! middle, so a resumed conversion reads its input again from the start, but sorts only what is new.
//! A hash of what was read shows whether the input is still the same.

use std::io::{Read, Seek, Write};

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::Xxh3;

use super::{Builder, Conversion};
use crate::base::error::{AtPath, Error, ErrorKind, Result};
use crate::graph::Graph;
use crate::io::input::EdgeSink;
use crate::storage::sort::Stash;
use crate::storage::{Checkpoints, Context};

pub(crate) const SNAPSHOT: &str = "reading";

/// Whether a snapshot is due is asked after so many edges and nodes.
const ITEMS_FOR_A_LOOK: u64 = 1 << 16;

/// How a snapshot starts. The builder's numbers follow, then the length of each file, then the files.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Mark {
    items: u64,
    hash: u64,
    /// A builder with less memory could not take the files over.
    memory: u64,
    numbers: u64,
    files: u64,
}

pub(crate) struct Resumable<'a, 'cx> {
    cx: &'a Context,
    builder: Builder<'cx>,
    checkpoints: &'a Checkpoints,
    /// The edges and nodes that were read, and their hash.
    items: u64,
    hash: Xxh3,
    next_look: u64,
    /// That of the snapshot, until the input has reached it.
    awaited: Option<Mark>,
    pub has_other_input: bool,
}

impl<'a, 'cx> Resumable<'a, 'cx> {
    /// The `builder` must not heed an interrupt meanwhile, so that it is never left halfway.
    pub fn new(
        cx: &'a Context,
        builder: Builder<'cx>,
        checkpoints: &'a Checkpoints,
    ) -> Result<Self> {
        let mut awaited = None;
        checkpoints.load_any(cx, SNAPSHOT, |saved| {
            read_pod(cx, saved).map(|mark: Mark| awaited = Some(mark))
        })?;
        if awaited.take_if(|mark| mark.memory > cx.memory.budget()).is_some() {
            cx.note("warning: that checkpoint needs more --memory, so the conversion starts again");
        }
        Ok(Self {
            cx,
            builder,
            checkpoints,
            items: 0,
            hash: Xxh3::new(),
            next_look: ITEMS_FOR_A_LOOK,
            awaited,
            has_other_input: false,
        })
    }

    /// Passes the `outcome` of reading on, and saves if it was interrupted or a snapshot is due.
    pub fn end<T>(&mut self, outcome: Result<T>) -> Result<T> {
        let is_sound =
            outcome.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::Interrupted);
        if self.awaited.is_some() {
            return outcome.and_then(|_| Err(self.other_input()));
        }
        if is_sound && self.items >= ITEMS_FOR_A_LOOK && self.checkpoints.is_due(self.cx) {
            self.save()?;
        }
        outcome
    }

    /// Writes the graph. If that is interrupted, what was sorted is saved, unless it fitted in memory.
    pub fn finish(mut self, notes: Conversion, heed_interrupts: impl FnOnce()) -> Result<Graph> {
        let is_large = self.items >= ITEMS_FOR_A_LOOK && self.builder.has_spilled();
        let snapshot = is_large.then(|| self.snapshot()).transpose()?;
        heed_interrupts();
        let outcome = self.builder.finish(notes);
        if let Some(snapshot) =
            snapshot.filter(|_| outcome.is_err() && self.cx.interrupt.is_triggered())
        {
            save(self.cx, self.checkpoints, snapshot)?;
        }
        outcome
    }

    /// Counts `items` with these `parts`, and has `deliver` hand them to the builder if they are new.
    fn take(
        &mut self,
        items: u64,
        parts: &[&[u8]],
        deliver: impl FnOnce(&mut Builder) -> Result<()>,
    ) -> Result<()> {
        parts.iter().for_each(|part| self.hash.update(part));
        self.items += items;
        match self.awaited {
            Some(mark) if self.items < mark.items => return Ok(()),
            Some(mark) if (mark.items, mark.hash) == (self.items, self.hash.digest()) => {
                return self.restore();
            }
            Some(_) => return Err(self.other_input()),
            None => deliver(&mut self.builder)?,
        }
        if self.items >= self.next_look {
            self.next_look = self.items + ITEMS_FOR_A_LOOK;
            if !self.cx.interrupt.is_triggered() && self.checkpoints.is_due(self.cx) {
                self.save()?;
            }
        }
        Ok(())
    }

    fn other_input(&mut self) -> Error {
        self.has_other_input = true;
        Error::input(
            "the input is not the one whose conversion was begun, so that checkpoint is dropped; run the command again",
        )
    }

    fn save(&mut self) -> Result<()> {
        save(self.cx, self.checkpoints, self.snapshot()?)
    }

    fn snapshot(&mut self) -> Result<(Mark, Stash)> {
        let stash = self.builder.stash()?;
        let mark = Mark {
            items: self.items,
            hash: self.hash.digest(),
            memory: self.cx.memory.budget(),
            numbers: stash.numbers.len() as u64,
            files: stash.files.len() as u64,
        };
        Ok((mark, stash))
    }

    fn restore(&mut self) -> Result<()> {
        let (cx, mut stash) = (&self.cx.quiet(), Stash::default());
        let is_loaded = self.checkpoints.load_any(cx, SNAPSHOT, |saved| {
            let mark: Mark = read_pod(cx, saved)?;
            let mut read_numbers =
                |count| (0..count).map(|_| read_pod(cx, saved)).collect::<Result<Vec<u64>>>();
            stash.numbers = read_numbers(mark.numbers)?;
            read_numbers(mark.files)?.into_iter().try_for_each(|length| {
                let file = cx.scratch.file()?;
                let mut writer = std::io::BufWriter::with_capacity(256 << 10, file.handle());
                std::io::copy(&mut saved.take(length), &mut writer)
                    .and_then(|_| writer.flush())
                    .and_then(|()| writer.rewind())
                    .at(file.path())?;
                drop(writer);
                stash.files.push(file);
                Ok(())
            })
        })?;
        (self.awaited, self.next_look) = (None, self.items + ITEMS_FOR_A_LOOK);
        if is_loaded && self.builder.unstash(stash)? { Ok(()) } else { Err(self.other_input()) }
    }
}

fn save(cx: &Context, checkpoints: &Checkpoints, (mark, stash): (Mark, Stash)) -> Result<()> {
    let (folder, Stash { numbers, files }) = (cx.scratch.folder(), stash);
    let lengths = files.iter().map(|file| file.len()).collect::<Result<Vec<u64>>>()?;
    let head =
        [bytemuck::bytes_of(&mark), bytemuck::cast_slice(&numbers), bytemuck::cast_slice(&lengths)]
            .concat();
    checkpoints.save_with(SNAPSHOT, head.len() as u64 + lengths.iter().sum::<u64>(), |out| {
        out.write_all(&head).at(folder)?;
        let mut buffer = vec![0; 256 << 10];
        files.iter().zip(&lengths).try_for_each(|(file, &length)| {
            (0..length).step_by(buffer.len()).try_for_each(|start| {
                let piece = &mut buffer[..(length - start).min(256 << 10) as usize];
                file.read_at(piece, start).and_then(|()| out.write_all(piece).at(folder))
            })
        })
    })
}

fn read_pod<T: Pod>(cx: &Context, saved: &mut dyn Read) -> Result<T> {
    let mut value = T::zeroed();
    saved.read_exact(bytemuck::bytes_of_mut(&mut value)).at(cx.scratch.folder()).map(|()| value)
}

impl EdgeSink for Resumable<'_, '_> {
    fn numbered_edges(&mut self, edges: &[[u64; 2]]) -> Result<()> {
        self.take(edges.len() as u64, &[bytemuck::cast_slice(edges)], |it| it.numbered_edges(edges))
    }

    fn named_edge(&mut self, from: &str, to: &str) -> Result<()> {
        self.take(1, &[from.as_bytes(), b"\n", to.as_bytes(), b"\n"], |it| it.named_edge(from, to))
    }

    fn numbered_nodes(&mut self, first: u64, count: u64) -> Result<()> {
        self.take(1, &[bytemuck::bytes_of(&[first, count])], |it| it.numbered_nodes(first, count))
    }

    fn named_node(&mut self, name: &str) -> Result<()> {
        self.take(1, &[name.as_bytes(), b"\r"], |it| it.named_node(name))
    }
}
