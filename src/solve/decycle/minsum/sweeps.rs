//! Runs the sweeps, stops them, and saves them on the way.

use std::time::{Duration, Instant};

use bytemuck::{Pod, Zeroable};

use super::kernel::codec::{Codec, WIDE_WORDS};
use super::kernel::prices;
use super::kernel::{self, Entry, Sweep};
use super::store::placement::{self, Placement};
use super::store::{Loaded, Store};
use crate::base::clock::Deadline;
use crate::base::error::{AtPath, Result};
use crate::base::random::derive;
use crate::graph::Node;
use crate::presets::InstructionSet;
use crate::problem::{Costs, Log, SweepTotals};
use crate::solve::decycle::reduce::Core;
use crate::storage::{Array, Checkpoints, Context};

const SNAPSHOT: &str = "sweeps";

/// How one round of Min-Sum proceeds.
#[derive(Clone, Copy, Debug)]
pub(in crate::solve::decycle) struct Schedule {
    /// The reinforcement τγ rises evenly from the first strength to the second.
    pub strengths: (f64, f64),
    pub sweeps: u32,
    pub depth: u8,
    pub instructions: InstructionSet,
    pub seed: u64,
    /// The reinforcement rises faster where the sweeps would not end by then.
    pub deadline: Option<Deadline>,
    /// Where this round lies in the whole stage, for the progress bar.
    pub progress: (f64, f64),
}

/// The highest degree whose messages fit the least budget for a graph of `nodes` nodes.
pub(in crate::solve::decycle) fn max_degree(nodes: usize) -> usize {
    ((1 << 15) + nodes / 128).min(Entry::MAX_DEGREE)
}

/// The bytes of the state for a core of this size.
pub(in crate::solve::decycle) fn state_bytes(
    nodes: u64,
    edges: u64,
    has_costs: bool,
    depth: u8,
) -> u64 {
    let cell_bytes = size_of::<u64>() * Codec::choose(depth, has_costs).words;
    placement::state_bytes(nodes, edges, cell_bytes)
}

/// By how much each node of `core` prefers removal after the sweeps; 0 for a node that stays.
pub(in crate::solve::decycle) fn margins(
    cx: &Context,
    core: &Core,
    schedule: &Schedule,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<Array<u8>> {
    let with_cells = match Codec::choose(schedule.depth, !core.costs.is_unit()).words {
        1 => margins_with::<1>,
        2 => margins_with::<2>,
        4 => margins_with::<4>,
        _ => margins_with::<WIDE_WORDS>,
    };
    with_cells(cx, core, schedule, checkpoints, log)
}

fn margins_with<const WORDS: usize>(
    cx: &Context,
    core: &Core,
    schedule: &Schedule,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<Array<u8>> {
    /// The most steps of cost: a message must be able to outweigh it.
    const DEAREST: f32 = 200.0;
    let steps_per_cost =
        f32::from(Codec::of(WORDS).typical_cost) / core.costs.typical(&core.decided.complement()?);
    let cost = |node: Node| match core.costs.of(node) {
        cost if cost == 0.0 || core.decided.contains(node) => 0,
        Costs::PROTECTED => Entry::PROTECTED,
        cost => (cost * steps_per_cost + 0.5).clamp(1.0, DEAREST) as u8,
    };
    let mut placement = Placement::choose::<[u64; WORDS]>(cx, &core.graph);
    // A snapshot decides the placement.
    if !checkpoints.has(&placement.snapshot_name(SNAPSHOT)) {
        placement = placement.cached::<[u64; WORDS]>(cx, &core.graph);
    }
    let sweeps = Sweeps::<WORDS>::new(cx, core, placement, &cost)?;
    log.record_unchanged("lay out messages");
    sweeps.run(schedule, checkpoints, &mut log.sweeps)
}

/// A message near the typical fixed point. Starting from 0 instead sets off a wave through the
/// removal times that takes dozens of sweeps to die down.
fn first_message<const WORDS: usize>(depth: u8) -> [u64; WORDS] {
    let codec = Codec::of(WORDS);
    let steps = |share: f32| (share * f32::from(codec.typical_cost)).round() as u64;
    let l = |time: usize| steps(0.58 - 0.29 * (time as f32 / f32::from(depth)).min(1.0));
    codec.cell(|time| if time == 0 { 0 } else { l(time) | steps(0.29) << (codec.lane_bits / 2) })
}

/// How far the sweeps have come. With the state, this is all that a checkpoint needs.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Position {
    finished_sweeps: u64,
    next_chunk: u64,
}

pub(super) struct Sweeps<'a, const WORDS: usize> {
    cx: &'a Context,
    core: &'a Core,
    placement: Placement,
    store: Store<[u64; WORDS]>,
}

impl<'a, const WORDS: usize> Sweeps<'a, WORDS> {
    pub fn new(
        cx: &'a Context,
        core: &'a Core,
        placement: Placement,
        cost: &(dyn Fn(Node) -> u8 + Sync),
    ) -> Result<Self> {
        Ok(Self { cx, core, placement, store: Store::new(cx, &core.graph, placement, cost)? })
    }

    pub fn run(
        mut self,
        schedule: &Schedule,
        checkpoints: &Checkpoints,
        totals: &mut SweepTotals,
    ) -> Result<Array<u8>> {
        let mut position = self.load(checkpoints)?;
        let (start, first_sweep) = (Instant::now(), position.finished_sweeps);
        let deadline = schedule.deadline.map(|deadline| deadline.share(1.0));
        let mut saving = Duration::ZERO;
        while position.finished_sweeps < schedule.sweeps.into() {
            let done = (position.finished_sweeps + 1) as f64 / f64::from(schedule.sweeps);
            let done = done.max(deadline.map_or(0.0, Deadline::used));
            let strength =
                schedule.strengths.0 + (schedule.strengths.1 - schedule.strengths.0) * done;
            let key = derive(schedule.seed, position.finished_sweeps);
            let sweep = Sweep::new(schedule.depth, (strength * 65536.0) as u16, key);
            while !self.advance(&sweep, schedule, &mut position)? {
                self.save(checkpoints, position)?;
                self.cx.check_interrupt()?;
            }
            position = Position { finished_sweeps: position.finished_sweeps + 1, next_chunk: 0 };
            if done >= 1.0 {
                break;
            }
            if checkpoints.is_due(self.cx) {
                let save_start = Instant::now();
                self.save(checkpoints, position)?;
                saving += save_start.elapsed();
            }
            let (from, to) = schedule.progress;
            self.cx.advance("Min-Sum", (1e6 * (from + done * (to - from))) as u64, 1_000_000)?;
        }
        let (sweeps, time) = (position.finished_sweeps - first_sweep, start.elapsed() - saving);
        let bytes_moved = sweeps * self.store.bytes_moved_a_sweep();
        totals.add(sweeps, 2 * self.core.graph.edges() * sweeps, time, bytes_moved);
        self.store.margins(self.cx, self.core.graph.nodes(), |field| {
            prices::margin(Codec::of(WORDS), field)
        })
    }

    /// Goes on with the current sweep. Returns false if an interrupt stopped it short.
    fn advance(
        &mut self,
        sweep: &Sweep<WORDS>,
        schedule: &Schedule,
        position: &mut Position,
    ) -> Result<bool> {
        let first_message = (position.finished_sweeps == 0).then(|| first_message(schedule.depth));
        let update = |chunk: Loaded<[u64; WORDS]>| {
            chunk.for_each_tile(first_message, |tile| {
                kernel::update(schedule.instructions, sweep, tile)
            });
        };
        let interrupt = &self.cx.interrupt;
        for colour in self.store.layout.colours.clone() {
            let left = colour.start.max(position.next_chunk as usize)..colour.end;
            if !left.is_empty() {
                position.next_chunk =
                    self.store.update(left, &|| interrupt.is_triggered(), &update)? as u64;
                if position.next_chunk < colour.end as u64 {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn snapshot(&self) -> (String, u64) {
        let cells = self.store.layout.cells() * size_of::<[u64; WORDS]>() as u64;
        (self.placement.snapshot_name(SNAPSHOT), size_of::<Position>() as u64 + cells)
    }

    fn save(&mut self, checkpoints: &Checkpoints, position: Position) -> Result<()> {
        let (name, bytes) = self.snapshot();
        checkpoints.save_with(&name, bytes, |out| {
            out.write_all(bytemuck::bytes_of(&position)).at(self.cx.scratch.folder())?;
            self.store.save(self.cx, out)
        })
    }

    fn load(&mut self, checkpoints: &Checkpoints) -> Result<Position> {
        let (cx, mut position) = (self.cx, Position::default());
        let (name, bytes) = self.snapshot();
        checkpoints.load_with(cx, &name, bytes, |saved| {
            saved.read_exact(bytemuck::bytes_of_mut(&mut position)).at(cx.scratch.folder())?;
            self.store.load(cx, |cells| saved.read_exact(bytemuck::cast_slice_mut(cells)))
        })?;
        Ok(position)
    }
}
