//! WebGraph's BV format (Boldi and Vigna, *The WebGraph framework I*, 2004), read in order, which
//! needs no offsets. A node's successors are blocks copied from a recent list, then intervals,
//! then residuals as gaps.

mod bits;
mod properties;

use std::path::Path;

use bits::Bits;
use properties::Properties;

use super::require_count;
use crate::base::error::{Error, Result};
use crate::io::input::container::{Reserve, Stream, damaged};
use crate::io::input::output::{Output, check_node_limit};

/// The share of [`READER_BYTES`](crate::io::input::READER_BYTES) for the recent lists.
const PREPAID_BYTES: u64 = 8 << 20;
/// A list keeps this much room when its slot is used again.
const KEPT_SUCCESSORS: usize = 1024;

pub(super) fn read(stream: Stream, properties: &Path, out: &mut Output) -> Result<()> {
    let properties = Properties::read(properties)?;
    check_node_limit(properties.nodes)?;
    out.watch_symmetry();
    let mut recent = vec![Vec::new(); properties.window as usize + 1];
    let (mut reserve, mut held) = (Reserve::new(&out.cx.memory, PREPAID_BYTES), 0);
    let mut decoder =
        Decoder { bits: Bits::new(stream), properties: &properties, node: 0, degree: 0 };
    for node in 0..properties.nodes {
        let slot = (node % (properties.window + 1)) as usize;
        let mut list: Vec<u32> = std::mem::take(&mut recent[slot]);
        let degree = decoder.start(node, properties.arcs - out.tally.edges)?;
        list.clear();
        if degree > list.capacity() || list.capacity() > KEPT_SUCCESSORS {
            held = held - list.capacity() + degree;
            drop(list);
            reserve.resize(4 * held as u64)?;
            list = Vec::with_capacity(degree);
        }
        decoder.successors(&recent, &mut list)?;
        list.iter().try_for_each(|&successor| out.edge(node, successor.into()))?;
        recent[slot] = list;
    }
    require_count(properties.arcs, out.tally.edges, "arcs")?;
    out.declare_nodes(0, properties.nodes)
}

struct Decoder<'a> {
    bits: Bits<'a>,
    properties: &'a Properties,
    node: u64,
    degree: usize,
}

impl Decoder<'_> {
    /// Reads the degree of `node`.
    fn start(&mut self, node: u64, arcs_left: u64) -> Result<usize> {
        let degree = self.bits.read(self.properties.degrees)?;
        (self.node, self.degree) = (node, degree as usize);
        if degree > arcs_left.min(self.properties.nodes) {
            return Err(self.fault("has more arcs than the .properties file declares"));
        }
        Ok(self.degree)
    }

    fn successors(&mut self, recent: &[Vec<u32>], list: &mut Vec<u32>) -> Result<()> {
        if self.degree > 0 && self.properties.window > 0 {
            self.copy_blocks(recent, list)?;
        }
        if list.len() < self.degree && self.properties.shortest_interval > 0 {
            self.intervals(list)?;
        }
        let mut end = None;
        while list.len() < self.degree {
            let gap = self.bits.read(self.properties.residuals)?;
            let successor = end.map_or_else(|| self.near_node(gap), |end| end + gap);
            end = Some(self.append_run(successor, 1, list)?);
        }
        list.sort_unstable();
        Ok(())
    }

    /// Blocks are copied and skipped in turn; what follows the last is treated as one more.
    fn copy_blocks(&mut self, recent: &[Vec<u32>], list: &mut Vec<u32>) -> Result<()> {
        let distance = self.bits.read(self.properties.references)?;
        if distance == 0 {
            return Ok(());
        }
        if distance > self.properties.window.min(self.node) {
            return Err(self.fault("copies from a list outside the window"));
        }
        let mut rest = &recent[((self.node - distance) % recent.len() as u64) as usize][..];
        let blocks = self.bits.read(self.properties.block_counts)?;
        for block in 0..=blocks {
            let length = match block < blocks {
                true => self.bits.read(self.properties.blocks)? + u64::from(block > 0),
                false => rest.len() as u64,
            };
            let parts =
                usize::try_from(length).ok().and_then(|length| rest.split_at_checked(length));
            let (part, after) = parts.ok_or_else(|| self.fault("copies past the end of a list"))?;
            if block % 2 == 0 {
                self.check_room(length, list)?;
                list.extend_from_slice(part);
            }
            rest = after;
        }
        Ok(())
    }

    fn intervals(&mut self, list: &mut Vec<u32>) -> Result<()> {
        let (code, mut end) = (self.properties.intervals, None);
        for _ in 0..self.bits.read(code)? {
            let gap = self.bits.read(code)?;
            let first = end.map_or_else(|| self.near_node(gap), |end| end + gap + 1);
            let length = self.bits.read(code)? + self.properties.shortest_interval;
            end = Some(self.append_run(first, length, list)?);
        }
        Ok(())
    }

    /// The codes 0, 1, 2, 3, ... stand for the distances 0, -1, 1, -2, ...
    fn near_node(&self, code: u64) -> u64 {
        if code.is_multiple_of(2) {
            self.node + code / 2
        } else {
            self.node.wrapping_sub(code.div_ceil(2))
        }
    }

    /// Returns the node after the run.
    fn append_run(&self, first: u64, length: u64, list: &mut Vec<u32>) -> Result<u64> {
        let end = first.saturating_add(length);
        if end > self.properties.nodes {
            return Err(self.fault("points past the nodes that the .properties file declares"));
        }
        self.check_room(length, list)?;
        list.extend(first as u32..end as u32);
        Ok(end)
    }

    fn check_room(&self, length: u64, list: &[u32]) -> Result<()> {
        let fits = length <= (self.degree - list.len()) as u64;
        if fits { Ok(()) } else { Err(self.fault("has more successors than its degree")) }
    }

    #[cold]
    fn fault(&self, what: &str) -> Error {
        damaged(format_args!("node {} {what}", self.node))
    }
}
