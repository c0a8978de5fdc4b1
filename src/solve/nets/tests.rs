use super::climber::project;
use super::level::NONE;
use super::trade::Market;
use super::*;
use crate::graph::Node;
use crate::problem::Costs;
use crate::solve::fragment;
use crate::storage::Array;
use crate::testing::{self, assert_valid, for_each_problem, grid};

#[test]
fn starts_and_cycles_are_valid_with_costs_sizes_and_protection() {
    let cx = &testing::context();
    for_each_problem(cx, 200, 200, |problem, sample, mut set, seed| {
        let rows = problem.graph.pin(cx, 0).unwrap().unwrap();
        fragment::reinsert(problem, &mut set).unwrap();
        let [usual, draft] = [Temper::for_nodes, Temper::for_drafts].map(|it| it(problem.bound));
        for (given, temper) in [(None, usual), (None, draft), (Some(&set), usual)] {
            let found =
                search(problem, &rows, given, temper, testing::search(seed), 5_000).unwrap();
            assert_valid(problem, sample, &found.unwrap());
        }
    });
}

/// With a bound that nothing reaches, no net is given up and no node goes for lack of room.
#[test]
fn after_any_moves_the_cut_nets_of_a_level_cost_what_the_nodes_on_a_border_do() {
    let cx = &testing::context();
    for seed in 0..60 {
        let sample = testing::Sample::erdos_renyi(seed, 200, 1.0 + (seed % 7) as f64);
        let (graph, costs, rng) = (&sample.graph(cx), &Costs::default(), &mut Rng::new(seed));
        let (problem, rows) =
            (&Problem::by_count(cx, graph, costs, 1000), graph.pin(cx, 0).unwrap().unwrap());
        let ranked = Ranked::new(problem, &rows, None).unwrap();
        let (mut map, count) = cluster(cx, &ranked, None, 3, rng).unwrap();
        let level = ranked.contract(&map, count).unwrap().unwrap();
        let labels = Array::from_fn(&cx.memory, count, |cluster| cluster as u32 % 9).unwrap();
        let mut market =
            Market::new(cx, &level, labels, Cap::Size(30), Temper::for_nodes(30)).unwrap();
        market.anneal(cx, testing::search(seed), 0.6, 20_000, rng).unwrap();
        project(&mut map, &market.labels);
        let set = ranked.cover(&map).unwrap();
        assert_eq!(market.cut(), set.count() as f32, "seed {seed}");
        let kept = || (0..200).filter(|&node: &Node| !set.contains(node));
        let is_inside = |node: Node| {
            sample.adjacency[node as usize]
                .iter()
                .all(|&other| set.contains(other) || map[other as usize] == map[node as usize])
        };
        assert!(kept().all(is_inside) && !map.contains(&NONE));
        let size = |part: u32| kept().filter(|&node| map[node as usize] == part).count() as u32;
        assert!((0..count as u32).all(|part| market.size(part) == size(part)), "seed {seed}");
    }
}

/// Straight lines would take 2 × 3 × 200 − 9 nodes, and the ids are in random order.
#[test]
fn a_cycle_gains_on_a_start_that_beats_straight_lines_through_a_grid() {
    let (cx, sample, costs) = (&testing::context(), grid(200), &Costs::default());
    let graph = &sample.graph(cx);
    let (problem, rows) =
        (&Problem::by_count(cx, graph, costs, 2700), graph.pin(cx, 0).unwrap().unwrap());
    let temper = Temper::for_nodes(2700);
    let find =
        |set| search(problem, &rows, set, temper, testing::search(1), 400_000).unwrap().unwrap();
    let start = find(None);
    let costs = [&start, &find(Some(&start))].map(|set| assert_valid(problem, &sample, set));
    assert!(costs[1] < costs[0] && costs[0] < 1.1 * 1191.0, "{costs:?}");
}
