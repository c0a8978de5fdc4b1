//! `run --budget`, and the components that a set leaves.

use crate::common::plain::Plain;
use crate::common::{Sandbox, outside_data};
use dismantle::{Budget, Effort, Engine, Node, NodeCosts, Objective, Resources, Settings};

type Measure = fn(&Plain, &[Node]) -> usize;

#[test]
fn both_objectives_equal_brute_force_with_and_without_costs() {
    const NODES: usize = 12;
    let engine = Engine::new(&Resources::default()).unwrap();
    for seed in 0..90 {
        let mut plain = Plain::random(seed, NODES, 10 + seed as usize % 17);
        let (mut settings, mut costs) = (Settings::default(), vec![1.0; NODES]);
        let mut budget = 1.0 + plain.below(5) as f32;
        if seed % 3 > 0 {
            costs.fill_with(|| plain.below(12) as f32 / if seed % 3 == 1 { 1.0 } else { 4.0 });
            budget = costs.iter().sum::<f32>() * budget / 16.0;
            settings.costs = NodeCosts::Given(costs.clone());
        }
        settings.protect.extend((0..2).filter(|_| seed % 4 == 0));
        settings.budget = Some(Budget::Cost(budget.into()));
        let is_allowed = |set: &[Node]| {
            set.iter().map(|&node| costs[node as usize]).sum::<f32>() <= budget
                && !set.iter().any(|node| settings.protect.contains(node))
        };
        let subset = |mask: u32| (0..NODES as Node).filter(|node| mask >> node & 1 == 1).collect();
        let sets: Vec<Vec<Node>> =
            (0..1 << NODES).map(subset).filter(|it: &Vec<_>| is_allowed(it)).collect();
        let measures: [(_, Measure); 2] =
            [(Objective::Largest, Plain::largest), (Objective::Pairs, Plain::pairs)];
        for (objective, measure) in measures {
            let mut settings = settings.clone();
            settings.minimise = objective;
            let found = engine.run(&plain.graph(&engine), &settings).unwrap();
            let set = found.removed();
            assert!(is_allowed(set));
            assert_eq!(found.connected_pairs as usize, plain.pairs(set));
            let least = sets.iter().map(|set| measure(&plain, set)).min();
            assert_eq!(Some(measure(&plain, set)), least, "seed {seed}, {objective}");
        }
    }
}

fn with_two_stars() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "a b\na c\na d\nd e\ne f\ne =g\ne h\n");
    sandbox
}

#[test]
fn the_smallest_and_largest_budgets_give_the_obvious_answers() {
    let sandbox = with_two_stars();
    sandbox.write("keep.txt", "a\nb\n");
    for (flags, removed, largest) in [
        ("0", 0, 8),
        ("0 --minimise pairs", 0, 8),
        ("0.5 --costs degree", 0, 8),
        ("25%", 2, 1),
        ("9", 8, 0),
        ("100% --minimise pairs", 8, 0),
        ("7 --protect keep.txt", 3, 2),
    ] {
        let found = sandbox.json(&format!("run g.txt --budget {flags}"));
        assert_eq!(
            (&found["removed"], &found["largest_component"]),
            (&removed.into(), &largest.into()),
            "{flags}"
        );
    }
}

#[test]
fn a_wrong_budget_is_refused_with_the_way_out() {
    let sandbox = with_two_stars();
    for budget in ["-1", "-2%", "101%", "nan", "inf", "many"] {
        assert!(sandbox.fails(&format!("run g.txt --budget {budget}"), 2).contains("at least 0"));
    }
    assert!(sandbox.fails("run g.txt --budget 2 -C 3", 2).contains("--max-component"));
    assert!(sandbox.fails("run g.txt --minimise pairs", 2).contains("--budget"));
    for path in ["g.txt", "set.txt", "-"] {
        sandbox.fails(&format!("run g.txt --budget 1 -o set.txt --components {path}"), 2);
    }
    assert_eq!(sandbox.listing(), ["g.txt"]);
}

#[test]
fn costs_that_add_up_to_the_budget_as_typed_are_affordable() {
    let sandbox = with_two_stars();
    sandbox.write("costs.txt", "a 0.1\ne 0.2\n");
    assert_eq!(
        sandbox.json("run g.txt --budget 0.3 --costs costs.txt --default-cost 1 -o set.txt")["removed"],
        2
    );
    sandbox.ok("verify g.txt set.txt --budget 0.3 --costs costs.txt --default-cost 1");
    sandbox.fails("verify g.txt set.txt --budget 0.29 --costs costs.txt --default-cost 1", 1);
}

#[test]
fn run_and_verify_list_the_same_components_and_pairs() {
    let sandbox = with_two_stars();
    let found =
        sandbox.json("run g.txt --budget 1 --minimise pairs -o set.txt --components run.csv");
    let checked = sandbox.json("verify g.txt set.txt --components verify.csv");
    assert_eq!((&found["connected_pairs"], &checked["connected_pairs"]), (&6.into(), &6.into()));
    assert_eq!(sandbox.read("run.csv"), sandbox.read("verify.csv"));
    sandbox.write("set.txt", "d\n");
    sandbox.ok("verify g.txt set.txt -C 4 --components verify.csv");
    let csv = sandbox.read("verify.csv");
    let mut rows: Vec<_> = csv.lines().collect();
    rows[1..].sort_unstable();
    let expected = "node,component,size '=g,1,4 a,2,3 b,2,3 c,2,3 e,1,4 f,1,4 h,1,4";
    assert_eq!(rows.join(" "), expected);
}

#[test]
fn a_path_is_cut_into_equal_parts() {
    let engine = Engine::new(&Resources::default()).unwrap();
    let path = engine.graph_from_edges(50_000, (1..50_000).map(|node| [node - 1, node])).unwrap();
    for budget in [1, 7, 999, 20_000] {
        let mut settings = Settings::default();
        settings.budget = Some(Budget::Cost(budget as f64));
        let expected = (50_000usize - budget).div_ceil(budget + 1);
        assert_eq!(engine.run(&path, &settings).unwrap().largest_component, expected);
    }
}

#[test]
fn pairs_are_counted_in_64_bits() {
    let engine = Engine::new(&Resources::default()).unwrap();
    let path = engine.graph_from_edges(200_001, (0..200_000).map(|node| [node, node + 1])).unwrap();
    let mut settings = Settings::default();
    (settings.budget, settings.minimise) = (Some(Budget::Cost(1.0)), Objective::Pairs);
    settings.effort = Effort::Fast;
    assert_eq!(engine.run(&path, &settings).unwrap().connected_pairs, 100_000 * 99_999);
}

#[test]
fn a_start_is_never_made_worse_and_the_threads_change_nothing() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 300 --mean-degree 6 --rewire 0.1 -o g.csr");
    let job = "run g.csr --budget 60 --minimise pairs";
    let good = sandbox.json(&format!("{job} -o good.txt"))["connected_pairs"].as_u64();
    let quick = |flags: &str| format!("{job} --effort fast {flags}");
    assert!(sandbox.json(&quick("--start good.txt"))["connected_pairs"].as_u64() <= good);
    assert_eq!(sandbox.ok(&quick("--threads 1")), sandbox.ok(&quick("--threads 5")));
    assert_eq!(sandbox.json("run g.csr --budget 9 --effort fast --start good.txt")["removed"], 9);
}

#[test]
fn the_budget_that_a_bound_needed_buys_about_that_bound() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 3000 --mean-degree 4 --rewire 0.03 -o g.csr");
    let needed = sandbox.json("run g.csr -C 40")["removed"].clone();
    let bought = sandbox.json(&format!("run g.csr --budget {needed}"))["largest_component"].clone();
    assert!((34..=43).contains(&bought.as_u64().unwrap()), "{bought}");
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn small_critical_node_instances_reach_their_best_known_values() {
    let (sandbox, folder) = (Sandbox::new(), outside_data().join("critical-nodes"));
    let table = std::fs::read_to_string(folder.join("best_known.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    for row in rows.filter(|row| row[1].parse::<u32>().unwrap() <= 33) {
        let job =
            format!("run {} --budget {} --minimise pairs", folder.join(row[0]).display(), row[1]);
        assert_eq!(sandbox.json(&job)["connected_pairs"].to_string(), row[2], "{}", row[0]);
    }
}
