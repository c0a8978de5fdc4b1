use std::collections::BTreeSet;

use super::{ArcSorter, KeySorter, arc, in_order};
use crate::base::error::Error;
use crate::base::random::Rng;
use crate::testing;

fn on_threads(threads: usize, job: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(job);
}

fn assert_sorts(edges: &[[u32; 2]], bytes: u64) {
    let cx = testing::context();
    let free = cx.memory.available();
    let mut sorter = ArcSorter::new(&cx, bytes);
    edges.chunks(1777).for_each(|batch| sorter.extend(batch).unwrap());
    let mut sorted = Vec::new();
    let collect = |arcs: &[u64]| {
        sorted.extend_from_slice(arcs);
        Ok(())
    };
    sorter.finish(|_| {}, collect).unwrap();
    let mut expected: Vec<_> = edges.iter().flat_map(|&[a, b]| [arc(a, b), arc(b, a)]).collect();
    expected.sort_unstable();
    expected.dedup();
    assert!(sorted == expected, "{} edges in {bytes} bytes", edges.len());
    assert_eq!(cx.memory.available(), free);
}

#[test]
fn arcs_come_out_sorted_and_distinct_for_any_ids_and_budget() {
    for seed in 0..60 {
        let mut rng = Rng::new(seed);
        let span = 1usize << (1 + seed % 32);
        let (lowest, hub_share) = (rng.below((1 << 32) - span + 1), rng.unit().powi(3));
        let edge = |_| {
            let from = if rng.unit() < hub_share { span / 2 } else { rng.below(span) };
            [from, rng.below(span)].map(|id| (lowest + id) as u32)
        };
        let edges: Vec<_> = (0..[0, 1, 300, 9000, 40_000][seed as usize % 5]).map(edge).collect();
        let bytes = [20_000, 200_000, 1 << 26][seed as usize % 3];
        on_threads(1 + seed as usize % 4, || assert_sorts(&edges, bytes));
    }
}

#[test]
fn several_threads_merge_runs() {
    let mut rng = Rng::new(1);
    let edges: Vec<_> = (0..1_500_000).map(|_| [0; 2].map(|_| rng.below(3000) as u32)).collect();
    on_threads(3, || assert_sorts(&edges, 16 << 20));
}

#[test]
fn keys_of_many_runs_merge_in_several_passes() {
    let (cx, mut rng) = (testing::context(), Rng::new(2));
    let (mut sorter, mut expected) = (KeySorter::new(&cx, 3 << 20), BTreeSet::new());
    for run in 0..47 {
        let keys = (0..rng.below(50)).map(|_| rng.below(400).to_string().into_bytes());
        let keys: BTreeSet<_> = keys.collect();
        sorter.push(|write| keys.iter().try_for_each(|key| write(key, [run, 7]))).unwrap();
        expected.extend(keys.into_iter().map(|key| (key, [run, 7])));
    }
    let mut merged = Vec::new();
    let collect = |key: &[u8], tag| {
        merged.push((key.to_vec(), tag));
        Ok(())
    };
    sorter.finish(collect).unwrap();
    assert_eq!(merged, Vec::from_iter(expected));
}

#[test]
fn a_failed_task_stops_the_workers_that_wait_behind_it() {
    on_threads(4, || {
        let mut consumed = Vec::new();
        let work = |(): &mut (), task| if task == 50 { Err(Error::input("no")) } else { Ok(task) };
        let outcome = in_order(&mut [(); 4], 0..1000, work, |(), task| {
            consumed.push(task);
            Ok(())
        });
        assert_eq!(outcome.unwrap_err().to_string(), "no");
        assert!(consumed.len() <= 50 && consumed.iter().copied().eq(0..consumed.len()));
    });
}
