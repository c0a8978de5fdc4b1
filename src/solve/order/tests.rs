use super::entry::{Return, entry, members, size_of_entry};
use super::greedy::Greedy;
use super::piece::Piece;
use super::tree::Tree;
use super::*;
use crate::base::random::{Rng, derive};
use crate::graph::Node;
use crate::problem::{Costs, Problem};
use crate::storage::{Array, Context};
use crate::testing::{self, Sample};

fn some_costs(cx: &Context, sample: &Sample, seed: u64) -> Costs {
    if seed.is_multiple_of(2) { Costs::default() } else { sample.random_costs(cx, seed, 0.15) }
}

/// The removable nodes in random order.
fn shuffled(cx: &Context, sample: &Sample, costs: &Costs, seed: u64) -> Array<Node> {
    let nodes = || (0..sample.nodes() as Node).filter(|&node| !costs.is_protected(node));
    let mut order = Array::zeroed(&cx.memory, nodes().count()).unwrap();
    order.iter_mut().zip(nodes()).for_each(|(place, node)| *place = node);
    Rng::new(seed).shuffle(&mut order);
    order
}

/// The largest component after each removal, times its cost, by a search from scratch.
fn plain_area(sample: &Sample, costs: &Costs, order: &[Node]) -> f64 {
    let after = |step: usize| sample.largest_component(|node| order[..=step].contains(&node));
    (0..order.len()).map(|step| f64::from(costs.of(order[step])) * after(step) as f64).sum()
}

/// The least such area of any order, from the best order of each subset.
fn least_area(sample: &Sample, costs: &Costs) -> f64 {
    let (mut least, mut all) = (vec![0.0; 1 << sample.nodes()], 0);
    for set in 1..least.len() {
        let is_in = |node: Node| set >> node & 1 == 1;
        let largest = sample.largest_component(is_in) as f64;
        let members = || (0..sample.nodes() as Node).filter(|&node| is_in(node));
        if members().all(|node| !costs.is_protected(node)) {
            let ending = |node: Node| least[set ^ 1 << node] + f64::from(costs.of(node)) * largest;
            (least[set], all) = (members().map(ending).fold(f64::INFINITY, f64::min), set);
        }
    }
    least[all]
}

/// What the search minimises: the size that each node makes, times its cost.
fn sum_of_sizes(sample: &Sample, costs: &Costs, ranking: &Ranking) -> f64 {
    let returns: Vec<Node> = ranking.entries.iter().map(|&entry| entry as Node).collect();
    assert!(ranking.entries.is_sorted());
    let priced = |(index, &entry): (usize, &Return)| {
        let size = sample.size_on_return(entry as Node, &returns[index..]);
        assert_eq!(size_of_entry(entry) as usize, size);
        f64::from(costs.of(entry as Node)) * size as f64
    };
    ranking.entries.iter().enumerate().map(priced).sum()
}

#[test]
fn a_ranking_has_the_true_sizes_and_is_no_worse_than_its_order() {
    let cx = &testing::context_with_windows(200);
    for seed in 0..100 {
        let (sample, costs) = (Sample::random(seed, 50), &Costs::default());
        let graph = &sample.graph(cx);
        let problem = &Problem::by_count(cx, graph, costs, 1);
        let order = shuffled(cx, &sample, costs, seed);
        let given = plain_area(&sample, costs, &order);
        let ranking = Ranking::of(problem, order).unwrap().sorted();
        sum_of_sizes(&sample, costs, &ranking);
        let area = ranking.area(costs, 0);
        assert_eq!(area, plain_area(&sample, costs, &ranking.after(cx, [].into_iter()).unwrap()));
        assert!(area <= given);
    }
}

/// Under a score of 25, each round takes one whole score, so the rounds are exact.
#[test]
fn the_completion_follows_its_stated_rule() {
    let (cx, costs) = (&testing::context_with_windows(200), &Costs::default());
    for seed in 0..100 {
        let sample = Sample::random(seed, 12);
        let removed = sample.random_set(cx, seed, 0.2);
        let (mut absent, mut expected): (Vec<Node>, _) =
            ((0..sample.nodes() as Node).collect(), vec![]);
        let score = |node: Node, absent: &[Node]| {
            sample.size_on_return(node, absent) + sample.adjacency[node as usize].len()
        };
        while let Some(&node) =
            absent.iter().filter(|&&it| !removed.contains(it)).min_by_key(|&&it| score(it, &absent))
        {
            expected.push(entry(sample.size_on_return(node, &absent) as u32, node));
            absent.retain(|&other| other != node);
        }
        expected.sort_unstable();
        let graph = &sample.graph(cx);
        let problem = &Problem::by_count(cx, graph, costs, 1);
        assert_eq!(*Ranking::greedy(problem, &removed).unwrap().entries, expected, "seed {seed}");
    }
}

#[test]
fn a_fusion_is_no_worse_than_either_tree_and_often_better_than_both() {
    let (cx, mut wins) = (&testing::context(), 0);
    for seed in 0..100 {
        let sample = Sample::erdos_renyi(seed, 150, 1.5);
        let graph = testing::restriction(cx, &sample, &some_costs(cx, &sample, seed), u32::MAX);
        let order = Array::from_fn(&cx.memory, graph.originals.len(), |at| at as Node).unwrap();
        let piece = &Piece { graph, order };
        let [mut a, b] = [0, 1].map(|side| {
            let mut order = piece.order.try_clone().unwrap();
            let rng = &mut Rng::new(derive(seed, side));
            Greedy::new(cx, piece, rng).unwrap().reorder(cx, &mut order).unwrap();
            Tree::grow(cx, piece, order).unwrap()
        });
        let area = |tree: &Tree| -> f32 {
            tree.order
                .iter()
                .map(|&it| piece.graph.costs.of(it) * tree.sizes[it as usize] as f32)
                .sum()
        };
        let better = area(&a).min(area(&b));
        a.fuse(cx, piece, &b).unwrap();
        assert!(area(&a) <= better, "seed {seed}");
        wins += usize::from(area(&a) < better);
    }
    assert!(wins > 30, "{wins}");
}

#[test]
fn a_pass_keeps_the_sizes_true_and_never_loses_whatever_fits() {
    let (cx, mut gains) = (&testing::context_with_windows(300), 0);
    for (seed, room) in (0..90).zip([10_000, 40_000, 1 << 24].into_iter().cycle()) {
        let sample = Sample::random(seed, 120);
        let costs = &some_costs(cx, &sample, seed);
        let graph = &sample.graph(cx);
        let problem = &Problem::by_count(cx, graph, costs, 1);
        let mut ranking =
            Ranking::of(problem, shuffled(cx, &sample, costs, seed)).unwrap().sorted();
        let (count, before) = (ranking.entries.len(), sum_of_sizes(&sample, costs, &ranking));
        let _rest = testing::leave_only(cx, (2 << 20) + room);
        let new_top = (seed % 4 == 0).then_some(count / 3);
        OrderPass { problem, search: testing::search(seed), work: 20_000, new_top }
            .improve(&mut ranking)
            .unwrap();
        assert_eq!(members(problem, &ranking.entries).unwrap().count(), count);
        let after = sum_of_sizes(&sample, costs, &ranking);
        assert!(after <= before, "seed {seed}");
        gains += usize::from(after < before);
    }
    assert!(gains > 70, "{gains}");
}

#[test]
fn passes_alone_find_the_best_order_of_a_tiny_graph() {
    let (cx, costs) = (&testing::context(), &Costs::default());
    for seed in 0..100 {
        let sample = Sample::erdos_renyi(seed, 11, 2.0 + seed as f64 / 25.0);
        let graph = &sample.graph(cx);
        let problem = &Problem::by_count(cx, graph, costs, 1);
        let mut ranking =
            Ranking::of(problem, shuffled(cx, &sample, costs, seed)).unwrap().sorted();
        for pass in 0..12 {
            let search = testing::search(derive(seed, pass));
            OrderPass { problem, search, work: 20_000, new_top: None }
                .improve(&mut ranking)
                .unwrap();
        }
        assert_eq!(ranking.area(costs, 0), least_area(&sample, costs), "seed {seed}");
    }
}

#[test]
fn the_windows_are_exact_on_a_tiny_graph_and_never_lose_on_a_larger_one() {
    let cx = &testing::context();
    for seed in 0..120 {
        let sample = Sample::random(seed, if seed < 80 { 10 } else { 60 });
        let costs = &sample.random_costs(cx, seed, 0.15);
        let graph = &sample.graph(cx);
        let problem = &Problem::by_count(cx, graph, costs, 1);
        let mut order = shuffled(cx, &sample, costs, seed);
        let before = plain_area(&sample, costs, &order);
        polish(problem, &mut order, 40).unwrap();
        let area = plain_area(&sample, costs, &order);
        assert!(area <= before);
        assert!(seed >= 80 || area == least_area(&sample, costs), "seed {seed}");
    }
}
