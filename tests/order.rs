//! `order`, and the robustness of any order.

use crate::common::plain::Plain;
use crate::common::{Sandbox, outside_data};
use dismantle::{Effort, Engine, Node, NodeCosts, Resources, Settings};

fn engine() -> Engine {
    Engine::new(&Resources::default()).unwrap()
}

/// A graph with its costs, which are 1 for an even seed, and settings that protect node 0 now and then.
fn case(seed: u64, nodes: usize) -> (Plain, Vec<f32>, Settings) {
    let mut plain = Plain::random(seed, nodes, nodes * (2 + seed as usize % 5) / 2);
    let (mut settings, mut costs) = (Settings::default(), vec![1.0; nodes]);
    if seed % 2 == 1 {
        costs.fill_with(|| plain.below(6) as f32);
        settings.costs = NodeCosts::Given(costs.clone());
    }
    settings.protect.extend(seed.is_multiple_of(3).then_some(0));
    (plain, costs, settings)
}

fn plain_robustness(plain: &Plain, costs: &[f32], order: &[Node]) -> f64 {
    let step =
        |at: usize| f64::from(costs[order[at] as usize]) * plain.largest(&order[..=at]) as f64;
    let whole = f64::from(costs.iter().sum::<f32>()) * plain.nodes as f64;
    (0..order.len()).map(step).sum::<f64>() / whole
}

fn for_each_permutation(order: &mut [Node], from: usize, visit: &mut impl FnMut(&[Node])) {
    if from == order.len() {
        visit(order);
    }
    for other in from..order.len() {
        order.swap(from, other);
        for_each_permutation(order, from + 1, visit);
        order.swap(from, other);
    }
}

#[test]
fn the_order_of_a_tiny_graph_is_the_best_of_all_permutations() {
    let engine = engine();
    for seed in 0..24 {
        let (plain, costs, settings) = case(seed, 7);
        let mut nodes: Vec<Node> = (0..7).filter(|node| !settings.protect.contains(node)).collect();
        let mut least = f64::INFINITY;
        for_each_permutation(&mut nodes, 0, &mut |order| {
            least = least.min(plain_robustness(&plain, &costs, order));
        });
        let found = engine.order(&plain.graph(&engine), &settings).unwrap();
        assert!((found.robustness.unwrap() - least).abs() < 1e-12, "seed {seed}");
    }
}

#[test]
fn robustness_equals_a_plain_recomputation_and_a_start_is_never_made_worse() {
    let engine = engine();
    for seed in 0..18 {
        let (plain, costs, mut settings) = case(seed, 40);
        let graph = plain.graph(&engine);
        let good = engine.order(&graph, &settings).unwrap();
        let mut listed = [good.removed(), &settings.protect].concat();
        listed.sort_unstable();
        assert!(listed.into_iter().eq(0..40));
        let expected = plain_robustness(&plain, &costs, good.removed());
        let measured = engine.robustness(&graph, good.removed(), &settings).unwrap();
        assert!((measured - expected).abs() < 1e-12 && good.robustness == Some(measured));

        for start in [good.removed(), &good.removed()[..9]] {
            (settings.effort, settings.start) = (Effort::Fast, Some(start.to_vec()));
            let given = engine.robustness(&graph, start, &settings).unwrap();
            assert!(engine.order(&graph, &settings).unwrap().robustness.unwrap() <= given);
        }
    }
}

#[test]
fn a_path_is_halved_again_and_again() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "path.txt",
        (1..127).map(|node| format!("{node} {}\n", node + 1)).collect::<String>(),
    );
    let summary = sandbox.json("order path.txt -o order.txt --curve curve.csv --report page.html");
    let depths: u32 = (1..=7).map(|depth| depth << (depth - 1)).sum();
    let expected = f64::from(depths - 127) / 127.0 / 127.0;
    assert!((summary["robustness"].as_f64().unwrap() - expected).abs() < 1e-12);
    assert!(sandbox.read("order.txt").starts_with("64\n"));
    assert_eq!(sandbox.read("curve.csv").lines().count(), 129);
    let curve = sandbox.json("curve path.txt order.txt");
    assert_eq!([&curve["robustness"], &curve["completed"]], [&summary["robustness"], &0.into()]);
    assert!((curve["area"].as_f64().unwrap() - expected).abs() < 1e-12);
}

#[test]
fn a_partial_order_is_completed_and_costs_weight_its_steps() {
    let sandbox = Sandbox::new();
    sandbox.write("stars.txt", "a b\na c\na d\nd e\ne f\ne g\n");
    sandbox.write("set.txt", "d\n");
    sandbox.write("costs.txt", "d 4\n");
    // The two centres follow, and then the four leaves: the largest is 3, 3, 1, 1, 1, 1 and 0.
    let plain = sandbox.json("curve stars.txt set.txt");
    assert!((plain["robustness"].as_f64().unwrap() - 10.0 / 49.0).abs() < 1e-12);
    assert!((plain["area"].as_f64().unwrap() - 3.0 / 49.0).abs() < 1e-12);
    let weighted =
        sandbox.json("curve stars.txt set.txt --costs costs.txt --default-cost 1 -o curve.csv");
    assert!((weighted["robustness"].as_f64().unwrap() - 19.0 / 70.0).abs() < 1e-12);
    assert_eq!((&weighted["area"], weighted["cost"].as_f64()), (&plain["area"], Some(4.0)));
    assert!(sandbox.read("curve.csv").ends_with(",cost\n0,,7,0,0.0\n1,d,3,3,4.0\n"));
    assert_eq!(sandbox.json("verify stars.txt set.txt -C 3 --costs degree")["cost"], 2.0);
    assert!(
        sandbox.fails("curve stars.txt set.txt --protect set.txt", 2).contains("protected node d")
    );
}

#[test]
fn graphs_with_nothing_to_order_give_an_answer() {
    let engine = engine();
    for (nodes, protect, robustness) in
        [(0, vec![], 0.0), (4, vec![], 3.0 / 16.0), (2, vec![0, 1], 0.0)]
    {
        let mut settings = Settings::default();
        settings.protect = protect;
        let found = engine
            .order(&engine.graph_from_edges(nodes, std::iter::empty()).unwrap(), &settings)
            .unwrap();
        assert_eq!(found.removed().len(), nodes - settings.protect.len());
        assert_eq!(found.robustness, Some(robustness));
    }
}

#[test]
fn the_seed_decides_the_order_and_the_threads_do_not() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 4000 --mean-degree 4 --rewire 0.02 -o g.csr");
    let order = |flags: &str| sandbox.ok(&format!("order g.csr --effort fast {flags}"));
    assert!(order("--threads 1") == order("--threads 5") && order("") != order("--seed 2"));
}

#[test]
fn in_a_comparison_the_order_has_the_least_robustness_and_a_run_the_next() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 1500 --mean-degree 4 --rewire 0.02 -o g.csr");
    let comparison = sandbox.json("compare g.csr --methods order,auto,corehd,degree");
    let column = |key: &str| -> Vec<f64> {
        let rows = comparison["methods"].as_array().unwrap();
        rows.iter().map(|row| row[key].as_f64().unwrap()).collect()
    };
    assert!(column("robustness").is_sorted() && column("area")[1..].is_sorted(), "{comparison}");
    assert!(column("largest_component").iter().all(|&largest| largest <= 15.0));
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn small_real_graphs_meet_their_targets() {
    let (sandbox, folder) = (Sandbox::new(), outside_data().join("graphs"));
    let table = std::fs::read_to_string(folder.join("orders.tsv")).unwrap();
    for row in table.lines().skip(1).take(2).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let summary = sandbox.json(&format!("order {}", folder.join(row[0]).display()));
        assert!(summary["robustness"].as_f64().unwrap() <= row[2].parse().unwrap(), "{}", row[0]);
    }
}
