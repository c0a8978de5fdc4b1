//! Each baseline against a plain transcription of its definition.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::dynamic_components::DynamicComponents;
use super::*;
use crate::base::clock::Clock;
use crate::presets::Effort;
use crate::problem::Problem;
use crate::storage::WORK_FOR_A_LOOK;
use crate::testing::{self, Sample, search};

const CENTRALITIES: [Centrality; 3] =
    [Centrality::Betweenness, Centrality::PageRank, Centrality::Core];

fn all_baselines() -> Vec<Baseline> {
    let plain = [
        Baseline::Random,
        Baseline::Degree,
        Baseline::StaticDegree,
        Baseline::Eigenvector,
        Baseline::CollectiveInfluence { radius: 3 },
        Baseline::PaperAnnealing(AnnealingSchedule {
            beta_step: Some(0.01),
            ..AnnealingSchedule::default()
        }),
    ];
    [&plain[..], &CENTRALITIES.map(Baseline::Adaptive), &CENTRALITIES.map(Baseline::Static)]
        .concat()
}

/// Hands `job` an attack in which each node costs 1 and counts 1.
fn with_task<T>(sample: &Sample, bound: u32, seed: u64, job: impl FnOnce(Attack) -> T) -> T {
    let (cx, costs, sizes) =
        (&testing::context(), &Costs::default(), &ExactSizes::unit(sample.nodes()));
    let (graph, budget) = (&sample.graph(cx), f64::INFINITY);
    job(Attack { cx, graph, costs, sizes, bound: bound.into(), budget, search: search(seed) })
}

fn order_of(sample: &Sample, bound: u32, baseline: &Baseline, seed: u64) -> Vec<Node> {
    with_task(sample, bound, seed, |attack| baseline.solve(attack, None).unwrap().order.to_vec())
}

/// Whole sizes from 0 to 3.
fn random_sizes(cx: &Context, sample: &Sample, seed: u64) -> ExactSizes {
    let sizes = (0..sample.nodes() as u64).map(|node| (derive(seed, node) % 4) as f64);
    ExactSizes::new(cx, &Vec::from_iter(sizes)).unwrap()
}

fn largest_size(sample: &Sample, sizes: &ExactSizes, is_removed: impl Fn(Node) -> bool) -> u64 {
    let (removed, kept): (Vec<_>, Vec<_>) =
        (0..sample.nodes() as Node).partition(|&it| is_removed(it));
    let (rest, mut kept, mut largest) = (without(sample, &removed), kept, 0);
    while let Some(&node) = kept.first() {
        let members = shells(&rest, node).concat();
        largest = largest.max(members.iter().map(|&it| sizes.of(it)).sum());
        kept.retain(|other| !members.contains(other));
    }
    largest
}

fn without(sample: &Sample, removed: &[Node]) -> Sample {
    let rows = sample.adjacency.iter().zip(0..);
    let edges = rows.flat_map(|(row, node)| row.iter().map(move |&other| (node, other)));
    let kept = edges.filter(|(a, b)| !removed.contains(a) && !removed.contains(b));
    Sample::from_edges(sample.nodes(), kept)
}

/// The nodes at each distance from `centre`.
fn shells(sample: &Sample, centre: Node) -> Vec<Vec<Node>> {
    let mut shells = vec![vec![centre]];
    let mut seen = std::collections::BTreeSet::from([centre]);
    while let Some(last) = shells.last().filter(|shell| !shell.is_empty()) {
        let around = last.iter().flat_map(|&node| &sample.adjacency[node as usize]);
        shells.push(around.copied().filter(|&node| seen.insert(node)).collect());
    }
    shells
}

/// Each removal has the highest score in any component above the bound, until there is none.
fn assert_greedy(baseline: &Baseline, score: impl Fn(&Sample, Node) -> usize) {
    for seed in 0..40 {
        let (sample, bound) = (Sample::random(seed, 50), 1 + seed as usize % 7);
        let order = order_of(&sample, bound as u32, baseline, seed);
        for step in 0..=order.len() {
            let rest = without(&sample, &order[..step]);
            let is_in_large = |&node: &Node| shells(&rest, node).concat().len() > bound;
            let large = (0..rest.nodes() as Node).filter(is_in_large);
            let chosen = order.get(step).copied().inspect(|node| assert!(is_in_large(node)));
            let score = |node| score(&rest, node);
            assert_eq!(chosen.map(score), large.map(score).max(), "seed {seed}, step {step}");
        }
    }
}

#[test]
fn degree_takes_the_highest_remaining_degree() {
    assert_greedy(&Baseline::Degree, |rest, node| rest.adjacency[node as usize].len());
}

#[test]
fn influence_equals_rescoring_every_node_after_every_removal() {
    for radius in 1..=4 {
        assert_greedy(&Baseline::CollectiveInfluence { radius }, |rest, node| {
            let excess = |node: Node| rest.adjacency[node as usize].len() - 1;
            let rim = shells(rest, node).into_iter().nth(radius as usize).unwrap_or_default();
            excess(node) * rim.into_iter().map(excess).sum::<usize>()
        });
    }
}

#[test]
fn eigenvector_takes_the_peak_that_the_power_method_finds_in_the_largest_component() {
    for seed in 0..30 {
        let sample = Sample::random(seed, 40);
        let order = order_of(&sample, 3, &Baseline::Eigenvector, seed);
        for (step, &node) in order.iter().enumerate() {
            let rest = without(&sample, &order[..step]);
            assert_eq!(shells(&rest, node).concat().len(), rest.largest_component(|_| false));
            let mut vector = vec![0.0; rest.nodes()];
            vector[node as usize] = 1.0;
            for _ in 0..2000 {
                let around = |row: &Vec<Node>| row.iter().map(|&n| vector[n as usize]).sum::<f64>();
                let next = rest.adjacency.iter().zip(&vector).map(|(row, own)| own + around(row));
                let highest = next.clone().fold(0.0, f64::max);
                vector = next.map(|entry| entry / highest).collect();
            }
            assert!(vector[node as usize] > 0.999, "seed {seed}, step {step}");
        }
    }
}

#[test]
fn random_stops_at_the_percolation_threshold() {
    let sample = Sample::erdos_renyi(1, 50_000, 3.5);
    let order = order_of(&sample, 500, &Baseline::Random, 1);
    assert!((order.len() as f64 / 50_000.0 - (1.0 - 1.0 / 3.5)).abs() < 0.02);
    let largest_after = |nodes: &[Node]| {
        let set: std::collections::HashSet<_> = nodes.iter().collect();
        sample.largest_component(|node| set.contains(&node))
    };
    assert!(largest_after(&order) <= 500 && largest_after(&order[..order.len() - 1]) > 500);
}

/// Each node's score by the definition.
fn plain_scores(kind: Centrality, sample: &Sample) -> Vec<f64> {
    let (nodes, rows) = (0..sample.nodes(), &sample.adjacency);
    match kind {
        Centrality::Betweenness => {
            // The length and the number of the shortest paths between each two nodes.
            let from = |source: usize| {
                let mut found = vec![(usize::MAX / 4, 0.0); rows.len()];
                for (length, shell) in shells(sample, source as Node).into_iter().enumerate() {
                    for node in shell {
                        let before = rows[node as usize].iter().map(|&it| found[it as usize]);
                        let paths: f64 =
                            before.filter(|it| it.0 + 1 == length).map(|it| it.1).sum();
                        found[node as usize] = (length, paths.max(1.0));
                    }
                }
                found
            };
            let ways: Vec<_> = nodes.clone().map(from).collect();
            let through = |node: usize| {
                let pairs = nodes.clone().flat_map(|a| (0..a).map(move |b| (a, b)));
                let passes = |&(a, b): &(usize, usize)| {
                    a != node
                        && b != node
                        && ways[a][b].1 > 0.0
                        && ways[a][node].0 + ways[node][b].0 == ways[a][b].0
                };
                pairs
                    .filter(passes)
                    .map(|(a, b)| ways[a][node].1 * ways[node][b].1 / ways[a][b].1)
                    .sum()
            };
            nodes.clone().map(through).collect()
        }
        Centrality::PageRank => (0..120).fold(vec![1.0; rows.len()], |ranks, _| {
            let share = |&other: &Node| ranks[other as usize] / rows[other as usize].len() as f64;
            let rank = |row: &Vec<Node>| {
                if row.is_empty() { 0.0 } else { 0.15 + 0.85 * row.iter().map(share).sum::<f64>() }
            };
            rows.iter().map(rank).collect()
        }),
        Centrality::Core => {
            let (mut cores, mut kept, mut level) =
                (vec![0.0; rows.len()], Vec::from_iter(nodes), 0);
            while !kept.is_empty() {
                let degree = |node: usize| {
                    rows[node].iter().filter(|&&it| kept.contains(&(it as usize))).count()
                };
                let weakest = (0..kept.len()).min_by_key(|&at| degree(kept[at])).unwrap();
                level = level.max(degree(kept[weakest]));
                cores[kept.swap_remove(weakest)] = level as f64;
            }
            cores
        }
    }
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * (1.0 + b)
}

#[test]
fn the_centralities_equal_their_definitions_at_first_and_after_every_removal() {
    for (seed, kind) in (0..60).zip(CENTRALITIES.into_iter().cycle()) {
        let sample = Sample::random(seed, 36);
        let expected = plain_scores(kind, &sample);
        let found = with_task(&sample, 1, seed, |attack| {
            kind.scores(attack, &mut Removals::new(attack).unwrap()).unwrap().to_vec()
        });
        assert!(found.iter().zip(&expected).all(|(&a, &b)| is_near(a, b)), "{kind:?}, seed {seed}");
        let fixed = order_of(&sample, 1, &Baseline::Static(kind), seed);
        assert!(fixed.is_sorted_by(|&a, &b| found[a as usize] >= found[b as usize]));

        let order = order_of(&sample, 3, &Baseline::Adaptive(kind), seed);
        for (step, &node) in order.iter().enumerate() {
            let rest = without(&sample, &order[..step]);
            let scores = plain_scores(kind, &rest);
            let large =
                (0..rest.nodes()).filter(|&it| shells(&rest, it as Node).concat().len() > 3);
            let highest = large.map(|it| scores[it]).fold(0.0, f64::max);
            assert!(is_near(scores[node as usize], highest), "{kind:?}, seed {seed}, step {step}");
        }
    }
}

#[test]
fn betweenness_is_sampled_where_it_is_dear_and_is_the_same_on_any_threads() {
    // Across this necklace of diamonds there are 2¹¹⁰⁰ shortest paths, more than a float can count.
    let links = (0..2200).flat_map(|bead| [1, 2].map(|side| (3 * bead, 3 * bead + side)));
    let necklace = Sample::from_edges(6600, links.flat_map(|(a, b)| [(a, b), (b, (a + 3) % 6600)]));
    let first_nodes = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            with_task(&necklace, 1, 1, |attack| {
                let attack = Attack {
                    budget: 0.0,
                    search: Search { effort: Effort::Fast, ..attack.search },
                    ..attack
                };
                let found =
                    Baseline::Adaptive(Centrality::Betweenness).solve(attack, None).unwrap();
                assert!(found.is_approximate);
                found.order.to_vec()
            })
        })
    };
    let alone = first_nodes(1);
    assert!(alone.len() > 1 && alone.iter().all(|node| node % 3 == 0), "{alone:?}");
    assert_eq!(alone, first_nodes(3));
}

#[test]
fn each_annealing_move_is_judged_on_the_true_largest_component() {
    for seed in 0..40 {
        let sample = Sample::random(seed, 30);
        with_task(&sample, 1, seed, |attack| {
            let given = random_sizes(attack.cx, &sample, seed);
            let attack =
                Attack { sizes: if seed % 2 == 0 { attack.sizes } else { &given }, ..attack };
            let (rows, mut removed) =
                (attack.pin().unwrap(), sample.random_set(attack.cx, seed, 0.3));
            let mut components = DynamicComponents::new(attack, &rows, &removed).unwrap();
            let mut rng = Rng::new(seed);
            for _ in 0..150 {
                let node = rng.below(sample.nodes()) as Node;
                let after =
                    largest_size(&sample, attack.sizes, |n| removed.contains(n) != (n == node));
                let limit = (after + rng.below(3) as u64).saturating_sub(1);
                let (was_removed, before) = (removed.contains(node), components.largest());
                let is_flipped = if was_removed {
                    components.restore_if(node, |size| size <= limit)
                } else {
                    components.remove_if(node, |size| size <= limit)
                };
                assert_eq!(is_flipped, after <= limit, "seed {seed}");
                removed.assign(node, is_flipped != was_removed);
                assert_eq!(
                    components.largest(),
                    if is_flipped { after } else { before },
                    "seed {seed}"
                );
            }
        });
    }
}

#[test]
fn annealing_beats_highest_degree_and_from_a_start_keeps_a_subset_of_it() {
    let sample = Sample::erdos_renyi(3, 1000, 3.5);
    let annealing = Baseline::PaperAnnealing(AnnealingSchedule::default());
    let by_degree = order_of(&sample, 50, &Baseline::Degree, 1);
    assert!(order_of(&sample, 50, &annealing, 1).len() < by_degree.len());

    let wasteful = order_of(&sample, 50, &Baseline::Random, 1);
    with_task(&sample, 50, 1, |attack| {
        let start = NodeSet::of(attack.cx, 1000, &wasteful).unwrap();
        let order = annealing.solve(attack, Some(&start)).unwrap().order;
        assert!(order.iter().all(|&node| start.contains(node)) && order.len() < wasteful.len() / 2);
    });
}

#[test]
fn every_set_is_valid_within_the_memory_announced_with_sizes_protected_nodes_and_no_time() {
    for seed in 0..60 {
        let cx = &testing::context_with_windows(256);
        let sample = if seed == 0 { Sample::from_edges(0, []) } else { Sample::random(seed, 60) };
        let (graph, costs) = (&sample.graph(cx), &sample.random_costs(cx, seed, 0.15));
        let has_sizes = seed % 2 == 1;
        let sizes = &if has_sizes {
            random_sizes(cx, &sample, seed)
        } else {
            ExactSizes::unit(graph.nodes())
        };
        let least = largest_size(&sample, sizes, |node| !costs.is_protected(node));
        let bound = least.max(seed % 9 + u64::from(!has_sizes));
        let deadline = cx.clock.after(Duration::ZERO).filter(|_| seed % 3 == 1);
        let search = Search { deadline, ..search(seed) };
        let attack = Attack { cx, graph, costs, sizes, bound, budget: f64::INFINITY, search };
        for baseline in all_baselines() {
            let order = baseline.solve(attack, None).unwrap().order.to_vec();
            assert!(largest_size(&sample, sizes, |node| order.contains(&node)) <= bound);
            assert!(!order.iter().any(|&node| costs.is_protected(node)));
            let room = baseline.memory_needed(graph, has_sizes) + 100;
            let _rest = cx.memory.lease(cx.memory.available() - room).unwrap();
            assert_eq!(
                *baseline.solve(attack, None).unwrap().order,
                order,
                "{baseline:?}, seed {seed}"
            );
        }
    }
}

#[test]
fn no_method_takes_a_node_without_neighbours_just_because_it_is_free() {
    let sample = Sample::erdos_renyi(1, 200, 1.5);
    with_task(&sample, 3, 1, |attack| {
        let degree = |node: usize| sample.adjacency[node].len() as f32;
        let costs = &Costs::new(Array::from_fn(&attack.cx.memory, 200, degree).unwrap());
        for baseline in all_baselines() {
            let order = baseline.solve(Attack { costs, ..attack }, None).unwrap().order;
            assert!(
                !order.is_empty() && order.iter().all(|&node| costs.of(node) > 0.0),
                "{baseline:?}"
            );
        }
    });
}

/// One search of this clique reads more arcs than may pass between two looks at the clock. So a clock
/// that runs out at its fourth look leaves no time for more than four removals or moves. Even in 40
/// looks, influence and betweenness do not get through their first scores.
#[test]
fn the_clock_is_read_by_the_work_done_and_not_by_the_moves() {
    let nodes = WORK_FOR_A_LOOK.isqrt() as Node + 2;
    let clique =
        Sample::from_edges(nodes as usize, (0..nodes).flat_map(|a| (0..a).map(move |b| (a, b))));
    type Method<'a> = &'a dyn Fn(Attack, &mut Removals) -> Result<()>;
    let methods: [Method; 5] = [
        &|attack, removals| influence::remove(attack, 2, removals),
        &eigenvector::remove,
        &|attack, removals| Centrality::Betweenness.remove(attack, removals),
        &|attack, removals| Centrality::PageRank.remove(attack, removals),
        &|attack, removals| Centrality::Core.remove(attack, removals),
    ];
    with_task(&clique, 1, 1, |attack| {
        let with_looks = |count: u64| {
            let (start, looks) = (Instant::now(), &*Box::leak(Box::new(AtomicU32::new(0))));
            let now = move || start + Duration::from_secs(looks.fetch_add(1, Relaxed).into());
            let deadline = Clock(Box::leak(Box::new(now))).after(Duration::from_secs(count));
            (Attack { search: Search { deadline, ..attack.search }, ..attack }, looks)
        };
        for (method, most) in methods.into_iter().zip([0, 40, 0, 40, 40]) {
            let removals = &mut Removals::new(attack).unwrap();
            let outcome = with_looks(4).0.in_time(|attack| method(attack, removals)).unwrap();
            assert!(outcome.is_none() && removals.count <= 4);
            let removals = &mut Removals::new(attack).unwrap();
            let outcome = with_looks(40).0.in_time(|attack| method(attack, removals)).unwrap();
            assert!(
                outcome.is_none() && removals.count <= most && (most == 0 || removals.count > 0)
            );
        }
        // Annealing has one round here, and has read the clock five times by its second move.
        let hot = AnnealingSchedule {
            beta_min: 1e-9,
            beta_step: Some(1.0),
            ..AnnealingSchedule::default()
        };
        let (attack, looks) = with_looks(1 << 30);
        annealing::remove(attack, &hot, None, &mut Removals::new(attack).unwrap()).unwrap();
        assert!(looks.load(Relaxed) > 5);
    });
}

#[test]
fn corehd_lists_its_nodes_by_their_degree_in_the_shrinking_core() {
    let cx = &testing::context();
    for seed in 0..40 {
        let sample = Sample::erdos_renyi(seed, 60, 3.0);
        let (graph, costs) = (&sample.graph(cx), &Costs::default());
        let all = NodeSet::from_fn(cx, sample.nodes(), |_| true).unwrap();
        let order = as_corehd_removes(&Problem::by_count(cx, graph, costs, 1), &all, seed).unwrap();
        let mut core = without(&sample, &[]);
        for &node in order.iter() {
            while let Some(leaf) = core.adjacency.iter().position(|row| row.len() == 1) {
                core = without(&core, &[leaf as Node]);
            }
            // A pass takes degrees within 8% of the highest, which here allows one less.
            let highest = core.adjacency.iter().map(Vec::len).max().unwrap();
            assert!(core.adjacency[node as usize].len() + 1 >= highest, "seed {seed}");
            core = without(&core, &[node]);
        }
    }
}
