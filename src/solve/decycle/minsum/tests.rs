//! The kernel against a plain transcription of the paper, and the sweep against itself.

use std::array::from_fn;
use std::io::Read;

use super::kernel::codec::{Codec, WIDE_WORDS};
use super::kernel::prices::{self, FRACTION_BITS, Field};
use super::kernel::{self, Entry, SharedCells, Sweep, Tile};
use super::store::placement::Placement;
use super::store::{Loaded, Store};
use super::sweeps::{Schedule, Sweeps};
use crate::base::random::Rng;
use crate::graph::{Node, NodeSet};
use crate::presets::InstructionSet;
use crate::problem::{Costs, SweepTotals};
use crate::solve::decycle::reduce::Core;
use crate::storage::{Checkpoints, Context};
use crate::testing::{self, Sample};

const LANES: usize = 32;
const NEVER: i64 = 1 << 30;
type Times = [i64; LANES];

#[derive(Clone, Copy)]
struct Message {
    l: Times,
    r: Times,
}

/// Equations (12d), (12e) and (12f), with M from (12c), over the messages `from`.
fn h0_and_h1(psi: &Times, from: &[&Message]) -> (Times, Times) {
    let h0: Times = from_fn(|t| {
        psi[t] + from.iter().map(|k| if t == 0 { k.r[0] } else { k.l[t] }).sum::<i64>()
    });
    let m = |t: usize| from.iter().map(|k| k.r[t] - k.l[t]).fold(0, i64::min);
    (h0, from_fn(|t| if t == 0 { h0[0] } else { h0[t] + m(t) }))
}

/// Equations (12a) and (12b), shifted so that R(0) = 0. L(0) is undefined.
fn outgoing(psi: &Times, from: &[&Message]) -> Message {
    let (h0, h1) = h0_and_h1(psi, from);
    let l: Times = from_fn(|t| h0[..t].iter().copied().fold(NEVER, i64::min));
    let r: Times = from_fn(|t| h1[t + 1..].iter().copied().fold(h0[t], i64::min));
    Message { l: from_fn(|t| if t == 0 { 0 } else { l[t] - r[0] }), r: r.map(|value| value - r[0]) }
}

/// Sixteenths of a step, in which the equations are worked here.
const UNIT: i64 = 1 << FRACTION_BITS;

/// Adds `dither` to L and R, and rounds them down to whole steps.
fn encode<const WORDS: usize>(message: &Message, dither: &Times) -> [u64; WORDS] {
    let codec = Codec::of(WORDS);
    let clamp = codec.clamp() as i64;
    codec.cell(|t| {
        let [l, r] = [message.l[t], message.r[t]].map(|value| (value + dither[t]) / UNIT);
        let l = l.min(clamp);
        (l + (clamp + 1) * (l - r).max(0)) as u64
    })
}

/// Any message in whole steps whose L does not rise with time.
fn random_message(rng: &mut Rng, spread: usize) -> Message {
    let mut times = || -> Times { from_fn(|t| UNIT * rng.below(spread) as i64 * (t > 0) as i64) };
    let (mut l, r) = (times(), times());
    l[1..].sort_unstable_by(|a, b| b.cmp(a));
    Message { l, r }
}

/// Updates nodes whose arcs are the `slots` in turn.
#[allow(unsafe_code)]
fn update<const WORDS: usize>(
    set: InstructionSet,
    sweep: &Sweep<WORDS>,
    entries: &[Entry],
    fields: &mut [Field],
    slots: &mut [[u64; WORDS]],
) {
    let mut cells = [slots, &vec![[0; WORDS]; fields.len()][..]].concat();
    bytemuck::cast_slice_mut(&mut cells[slots.len()..])[..fields.len()].copy_from_slice(fields);
    let first_field = slots.len() as u32;
    let arcs: Vec<u32> = (0..first_field).collect();
    // SAFETY: there is one thread, and the indices are those of `cells`.
    let tile = unsafe { Tile::new(entries, &arcs, first_field, SharedCells::new(&mut cells)) };
    kernel::update(set, sweep, tile);
    fields.copy_from_slice(&bytemuck::cast_slice(&cells[slots.len()..])[..fields.len()]);
    slots.copy_from_slice(&cells[..slots.len()]);
}

/// With no reinforcement nothing is rounded, so this tests the bare equations too.
fn kernel_equals_the_equations<const WORDS: usize>(max_cost: usize) {
    let codec = Codec::of(WORDS);
    for seed in 0..1000 {
        let (mut rng, node) = (Rng::new(seed), seed as Node);
        let (degree, cost) = (rng.below(15), rng.below(max_cost) as u8);
        let depth = [codec.times() - 1, 1 + rng.below(codec.times() - 1)][rng.below(2)];
        let spread = 1 + rng.below(codec.clamp() as usize + 1) / (1 + rng.below(degree + 1));
        let incoming: Vec<_> = (0..degree).map(|_| random_message(&mut rng, spread)).collect();
        let previous = rng.below(600) as Field - 300;
        let strength = [0, 1000, 20_000][seed as usize % 3];
        let sweep = Sweep::new(depth as u8, strength, rng.word());

        let reinforcement = (f64::from(previous) * f64::from(strength) / 65536.0 + 0.5).floor();
        let price = UNIT * i64::from(cost) + reinforcement as i64;
        let psi: Times = from_fn(|t| match t {
            0 => price,
            _ if t > depth => NEVER,
            _ => 0,
        });
        let others = |j: usize| {
            let others = incoming.iter().enumerate().filter(|&(k, _)| k != j);
            others.map(|(_, message)| message).collect::<Vec<_>>()
        };
        let noise = i64::from(prices::noise(sweep.key, node));
        let dither: Times = from_fn(|t| noise + prices::tilt(t, depth as u8) as i64);
        assert!(dither.iter().all(|fraction| (0..UNIT).contains(fraction)));
        let in_use = |cell: &[u64; WORDS]| (0..=depth).map(|t| codec.lane(cell, t)).collect();
        let message = |j: usize| encode::<WORDS>(&outgoing(&psi, &others(j)), &dither);
        let expected: Vec<Vec<_>> = (0..degree).map(|j| in_use(&message(j))).collect();
        let (_, h) = h0_and_h1(&psi, &others(usize::MAX));
        let keeping = h[1..].iter().fold(UNIT * 2047, |least, &value| least.min(value));

        // Nine copies make full groups and a short one in every instruction set.
        for set in InstructionSet::available() {
            let slots: Vec<_> =
                incoming.iter().map(|message| encode(message, &[0; LANES])).collect();
            let (mut fields, mut slots) = ([previous; 9], slots.repeat(9));
            update(set, &sweep, &[Entry::new(node, degree, cost); 9], &mut fields, &mut slots);
            for (index, slot) in slots.iter().enumerate() {
                assert_eq!(in_use(slot), expected[index % degree], "seed {seed}, {set}");
            }
            assert_eq!(fields.map(i64::from), [price - keeping; 9], "seed {seed}, {set}");
        }
    }
}

#[test]
fn every_back_end_equals_the_scalar_equations_bit_for_bit() {
    kernel_equals_the_equations::<1>(9);
    kernel_equals_the_equations::<2>(9);
    kernel_equals_the_equations::<4>(9);
    kernel_equals_the_equations::<WIDE_WORDS>(200);
}

fn groups_equal_single_nodes<const WORDS: usize>() {
    let codec = Codec::of(WORDS);
    for seed in 0..40 {
        let mut rng = Rng::new(seed);
        let degree = |_| [2, 3, 3, 4, 5, 6, 7, 50, 300][rng.below(9)];
        let mut degrees: Vec<usize> = (0..100).map(degree).collect();
        degrees.sort_by_key(|&degree| degree.min(32));
        let entry = |(&degree, node)| Entry::new(node, degree, rng.below(16) as u8);
        let entries: Vec<_> = degrees.iter().zip(0..).map(entry).collect();
        let fields: Vec<Field> =
            entries.iter().map(|_| rng.word() as Field >> (seed % 10)).collect();
        let spread = [3, codec.clamp() as usize + 1][seed as usize % 2];
        let slots: Vec<[u64; WORDS]> = (0..degrees.iter().sum())
            .map(|_| encode(&random_message(&mut rng, spread), &[0; LANES]))
            .collect();
        let sweep = Sweep::new(codec.times() as u8 - 1, rng.word() as u16, seed);

        let mut expected = (fields.clone(), slots.clone());
        let mut rest = &mut expected.1[..];
        for (&entry, field) in entries.iter().zip(expected.0.chunks_mut(1)) {
            let slots = rest.split_off_mut(..entry.degree()).unwrap();
            update(InstructionSet::Portable, &sweep, &[entry], field, slots);
        }
        for slot in &expected.1 {
            let l = (1..codec.times()).map(|t| codec.lane(slot, t) & codec.clamp());
            assert!(l.rev().is_sorted(), "seed {seed}: L rises with time");
        }
        for set in InstructionSet::available() {
            let mut state = (fields.clone(), slots.clone());
            update(set, &sweep, &entries, &mut state.0, &mut state.1);
            assert!(state == expected, "seed {seed}, {set}");
        }
    }
}

#[test]
fn a_node_gets_the_same_in_any_group_even_where_sums_saturate() {
    groups_equal_single_nodes::<1>();
    groups_equal_single_nodes::<2>();
    groups_equal_single_nodes::<4>();
    groups_equal_single_nodes::<WIDE_WORDS>();
}

fn unreduced(cx: &Context, sample: &Sample) -> Core {
    let none = || NodeSet::new(cx, sample.nodes()).unwrap();
    Core { graph: sample.graph(cx), costs: Costs::default(), decided: none(), origins: none() }
}

fn schedule(gamma: f64, sweeps: u32, depth: u8) -> Schedule {
    let instructions = InstructionSet::available().pop().unwrap();
    Schedule {
        strengths: (0.0, gamma * f64::from(sweeps)),
        sweeps,
        depth,
        instructions,
        seed: 5,
        deadline: None,
        progress: (0.0, 1.0),
    }
}

fn margins<const WORDS: usize>(
    cx: &Context,
    core: &Core,
    placement: Placement,
    cost: &(dyn Fn(Node) -> u8 + Sync),
    schedule: &Schedule,
) -> Vec<u8> {
    let sweeps = Sweeps::<WORDS>::new(cx, core, placement, cost).unwrap();
    sweeps.run(schedule, &Checkpoints::default(), &mut SweepTotals::default()).unwrap().to_vec()
}

/// Whether `depth` rounds of leaf removal leave nothing of the tree without `mask`.
fn peels_within(tree: &Sample, mask: u32, depth: u8) -> bool {
    let gone = (0..depth).fold(mask, |gone, _| {
        let is_leaf = |&node: &usize| {
            tree.adjacency[node].iter().filter(|&&other| gone >> other & 1 == 0).count() <= 1
        };
        (0..tree.nodes()).filter(is_leaf).fold(gone, |gone, node| gone | 1 << node)
    });
    gone.count_ones() as usize == tree.nodes()
}

/// A small depth makes trees costly, and a margin is the exact price of keeping its node.
#[test]
fn without_reinforcement_the_sweeps_are_exact_on_trees() {
    let cx = testing::context();
    let mut positive_margins = 0;
    for seed in 0..60 {
        let (tree, depth) = (Sample::random_tree(seed, 12), 1 + (seed % 2) as u8);
        let cost = |node: Node| 1 + Rng::new(seed * 100 + u64::from(node)).below(15) as u8;
        let total = |mask: u32| (0..12).filter(|node| mask >> node & 1 == 1).map(cost).sum::<u8>();
        let feasible: Vec<u32> =
            (0..1 << 12).filter(|&mask| peels_within(&tree, mask, depth)).collect();
        let best = |node: u32, bit: u32| {
            feasible
                .iter()
                .filter(|&mask| mask >> node & 1 == bit)
                .map(|&mask| total(mask))
                .min()
                .unwrap()
        };
        let expected: Vec<u8> =
            (0..12).map(|node| 2 * best(node, 0).saturating_sub(best(node, 1))).collect();

        let placement = Placement {
            chunk_cells: 8,
            on_disk: seed % 3 == 0,
            resident_bytes: 0,
            side_by_side: 2,
        };
        assert_eq!(
            margins::<WIDE_WORDS>(
                &cx,
                &unreduced(&cx, &tree),
                placement,
                &cost,
                &schedule(0.0, 30, depth)
            ),
            expected,
            "seed {seed}"
        );
        positive_margins += expected.iter().filter(|&&margin| margin > 0).count();
    }
    assert!(positive_margins > 30);
}

#[test]
fn the_result_is_the_same_for_any_chunks_threads_and_share_in_memory() {
    let cx = testing::context_with_windows(4096);
    for (nodes, chunk_sizes) in [(300, [1, 40]), (40_000, [3000, 50_000])] {
        let core = unreduced(&cx, &Sample::erdos_renyi(1, nodes, 4.0));
        let schedule = schedule(0.01, 25, 31);
        let run = |chunk_cells, on_disk, threads, resident_bytes_a_node: u64| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                let resident_bytes = resident_bytes_a_node * nodes as u64;
                let side_by_side = threads;
                let placement = Placement { chunk_cells, on_disk, resident_bytes, side_by_side };
                margins::<4>(&cx, &core, placement, &|_| 8, &schedule)
            })
        };
        let expected = run(usize::MAX, false, 1, 0);
        assert!(expected.iter().filter(|&&margin| margin > 0).count() > nodes / 10);
        for chunk_cells in chunk_sizes {
            // Nothing in memory, then some messages, some topology too, and everything.
            for (threads, bytes) in [(1, 0), (3, 20), (2, 50), (3, 80), (2, 1000)] {
                assert_eq!(run(chunk_cells, true, threads, bytes), expected);
            }
            assert_eq!(run(chunk_cells, false, 4, 0), expected);
        }
    }
}

#[test]
fn a_saved_state_does_not_depend_on_the_share_in_memory() {
    let cx = testing::context();
    let graph = Sample::erdos_renyi(1, 30_000, 3.0).graph(&cx);
    let (sweep, set) = (Sweep::<4>::new(31, 9000, 1), InstructionSet::Portable);
    let swept = |saved: Option<&[u8]>, resident_bytes| {
        let placement =
            Placement { chunk_cells: 40_000, on_disk: true, resident_bytes, side_by_side: 1 };
        let mut store = Store::new(&cx, &graph, placement, &|_| 8).unwrap();
        if let Some(mut saved) = saved {
            store.load(&cx, |cells| saved.read_exact(bytemuck::cast_slice_mut(cells))).unwrap();
        }
        for colour in store.layout.colours.clone() {
            let update = |chunk: Loaded<_>| {
                chunk.for_each_tile(None, |tile| kernel::update(set, &sweep, tile))
            };
            store.update(colour, &|| false, &update).unwrap();
        }
        let mut bytes = Vec::new();
        store.save(&cx, &mut bytes).unwrap();
        (bytes, store.bytes_moved_a_sweep())
    };
    let (first, _) = swept(None, 0);
    let runs = [0, 1_000_000, 1_800_000, u64::MAX].map(|bytes| swept(Some(&first), bytes));
    assert!(runs.iter().all(|(second, _)| *second == runs[0].0 && *second != first));
    assert!(runs.is_sorted_by(|(_, more), (_, fewer)| more > fewer) && runs[3].1 == 0);
}
