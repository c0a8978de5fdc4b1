//! `run`, `decycle` and `verify`, as a user sees them. Results are checked by a plain search here.

use std::collections::{HashMap, HashSet};

use crate::common::Sandbox;

/// The largest component and the number of independent cycles of an edge list without `set`.
fn remainder(edges: &str, set: &str) -> (usize, usize) {
    let removed: HashSet<&str> = set.lines().collect();
    assert_eq!(removed.len(), set.lines().count(), "a node is listed twice");
    let mut rows: HashMap<&str, HashSet<&str>> = HashMap::new();
    for (a, b) in edges
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(char::is_whitespace))
    {
        for (from, to) in [(a, b), (b, a)].into_iter().filter(|(from, _)| !removed.contains(from)) {
            rows.entry(from)
                .or_default()
                .extend((from != to && !removed.contains(to)).then_some(to));
        }
    }
    let (mut seen, mut largest, mut tree_edges) = (HashSet::new(), 0, 0);
    for &start in rows.keys() {
        let (mut stack, before) = (vec![start], seen.len());
        while let Some(node) = stack.pop() {
            if seen.insert(node) {
                stack.extend(&rows[node]);
            }
        }
        largest = largest.max(seen.len() - before);
        tree_edges += (seen.len() - before).saturating_sub(1);
    }
    (largest, rows.values().map(HashSet::len).sum::<usize>() / 2 - tree_edges)
}

fn edge_list(edges: impl Iterator<Item = (usize, usize)>) -> String {
    edges.map(|(a, b)| format!("{a} {b}\n")).collect()
}

fn clique(nodes: usize) -> String {
    edge_list((0..nodes).flat_map(|a| (0..a).map(move |b| (a, b))))
}

#[test]
fn every_result_is_valid_on_random_small_graphs() {
    let sandbox = Sandbox::new();
    for seed in 0..30 {
        let (nodes, degree, bound) = (12 + 9 * seed, 1 + seed % 7, [1, 2, 5, 20, 150][seed % 5]);
        sandbox.ok(&format!(
            "generate er --nodes {nodes} --mean-degree {degree} --seed {seed} -o g.txt"
        ));
        let edges = sandbox.read("g.txt");
        let flags = [
            "",
            "--costs degree",
            "--effort fast",
            "--depth 3 --hub-degree 4",
            "--max-sweeps 0",
            "--gamma 0 --max-sweeps 9",
        ][seed % 6];
        assert_eq!(
            remainder(&edges, &sandbox.ok(&format!("decycle g.txt {flags}"))).1,
            0,
            "seed {seed}"
        );
        for method in
            ["auto --effort fast", "minsum", "minsum --tree-breaker greedy --no-reinsert", "corehd"]
        {
            let flags = flags.replace("--effort fast", "");
            let summary =
                sandbox.json(&format!("run g.txt -C {bound} --method {method} {flags} -o set.txt"));
            let set = sandbox.read("set.txt");
            let largest = remainder(&edges, &set).0;
            assert!(largest <= bound, "seed {seed}, {method}");
            assert_eq!(
                (&summary["largest_component"], &summary["removed"]),
                (&largest.into(), &set.lines().count().into())
            );
        }
    }
}

#[test]
fn graphs_with_known_answers() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.txt", "# no edges\n");
    sandbox.write("star.txt", edge_list((1..500).map(|leaf| (0, leaf))));
    sandbox.write("clique.txt", clique(40));
    sandbox.write("ring.txt", edge_list((0..90).map(|node| (node, (node + 1) % 90))));
    for (graph, decycling, bounds_and_sizes) in [
        ("empty.txt", 0, [(1, 0), (2, 0), (1000, 0)]),
        ("star.txt", 0, [(1, 1), (499, 1), (500, 0)]),
        ("clique.txt", 38, [(1, 39), (7, 33), (99, 0)]),
        ("ring.txt", 1, [(1, 45), (8, 10), (90, 0)]),
    ] {
        assert_eq!(sandbox.ok(&format!("decycle {graph}")).lines().count(), decycling, "{graph}");
        for (bound, size) in bounds_and_sizes {
            for method in ["auto", "minsum", "corehd"] {
                let set =
                    sandbox.ok(&format!("run {graph} --max-component {bound} --method {method}"));
                assert_eq!(set.lines().count(), size, "{graph}, {bound}, {method}");
            }
        }
    }
}

#[test]
fn a_path_of_a_million_nodes() {
    let sandbox = Sandbox::new();
    sandbox.write("path.txt", edge_list((1..1_000_000).map(|node| (node - 1, node))));
    sandbox.ok("convert path.txt -o path.csr");
    assert_eq!(sandbox.ok("decycle path.csr"), "");
    assert_eq!(sandbox.json("run path.csr -C 999 --method minsum -o set.txt")["removed"], 1000);
    sandbox.ok("run path.csr -C 999 --method minsum --tree-breaker greedy -o set.txt");
    sandbox.ok("verify path.csr set.txt -C 999");
}

/// The paper's Min-Sum removes .1782, highest degree in the core about .185, and nothing can
/// remove much under .1753. The margins allow for the noise of one graph of this size.
#[test]
fn decycling_matches_the_published_fractions() {
    let sandbox = Sandbox::new();
    for (model, range) in [
        ("er --mean-degree 3.5", 0.174..0.1782),
        ("regular --degree 3", 0.25..0.2502),
        ("regular --degree 4", 0.3333..0.3345),
    ] {
        sandbox.ok(&format!("generate {model} --nodes 100000 -o g.csr"));
        let fraction = sandbox.json("decycle g.csr -o set.txt")["fraction"].as_f64().unwrap();
        assert!(range.contains(&fraction), "{model}: {fraction}");
    }
}

#[test]
fn a_seed_gives_the_same_bytes_for_any_threads_and_instructions() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 8000 --mean-degree 4 -o g.csr");
    for job in [
        "decycle g.csr",
        "decycle g.csr --costs degree",
        "run g.csr --method minsum",
        "run g.csr --effort fast",
    ] {
        let expected = sandbox.ok(&format!("{job} --threads 1"));
        for (set, threads) in dismantle::InstructionSet::available().into_iter().zip([2, 5, 3]) {
            assert!(
                sandbox.ok(&format!("{job} --simd {set} --threads {threads}")) == expected,
                "{job}, {set}"
            );
        }
        assert!(sandbox.ok(&format!("{job} --seed 2")) != expected, "{job}");
    }
}

#[test]
fn decycling_gives_the_same_bytes_from_disk() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 150000 --mean-degree 24 -o g.csr");
    let roomy = sandbox.json("decycle g.csr --max-sweeps 8 --effort thorough -o roomy.txt");
    let tight =
        sandbox.json("decycle g.csr --max-sweeps 8 --effort thorough -o tight.txt --memory 67M");
    assert_eq!(roomy["minsum"]["messages_on_disk"], 0);
    assert_ne!(tight["minsum"]["messages_on_disk"], 0);
    assert!(sandbox.read("roomy.txt") == sandbox.read("tight.txt"));
}

#[test]
fn verify_exits_with_1_and_names_a_witness() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "a b\nb c\nc a\nc d\n");
    sandbox.write("d.txt", "d\n");
    sandbox.write("c.txt", "c\n");
    sandbox.ok("verify g.txt c.txt --acyclic --max-component 2");
    sandbox.ok("verify g.txt d.txt --max-component 75%");
    for (goal, fault) in
        [("--acyclic", "node c is on a cycle"), ("--max-component 2", "above the bound of 2")]
    {
        let output = sandbox.output(&format!("verify g.txt d.txt {goal}"));
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stdout).contains(fault));
    }
    sandbox.fails("verify g.txt d.txt", 2);
}

#[test]
fn protected_nodes_stay_and_an_impossible_goal_is_named() {
    let sandbox = Sandbox::new();
    for seed in 0..12 {
        sandbox.ok(&format!("generate er --nodes 200 --mean-degree 4 --seed {seed} -o g.txt"));
        let protected: String = (0..200).step_by(7).map(|node| format!("{node}\n")).collect();
        sandbox.write("keep.txt", &protected);
        let others: String = (0..200).filter(|n| n % 7 > 0).map(|n| format!("{n}\n")).collect();
        let (least_largest, least_cycles) = remainder(&sandbox.read("g.txt"), &others);
        for job in [
            "decycle",
            "run -C 12 --effort fast",
            "run -C 12 --method minsum --tree-breaker greedy",
            "run -C 12 --method corehd",
        ] {
            let arguments = format!("{job} g.txt --protect keep.txt");
            if if job == "decycle" { least_cycles > 0 } else { least_largest > 12 } {
                assert!(sandbox.fails(&arguments, 2).contains("protect fewer"));
                continue;
            }
            let set = sandbox.ok(&arguments);
            let (largest, cycles) = remainder(&sandbox.read("g.txt"), &set);
            assert!(if job == "decycle" { cycles == 0 } else { largest <= 12 });
            assert!(set.lines().all(|node| !protected.lines().any(|kept| kept == node)));
        }
    }
    sandbox.write("g.txt", "a b\nb c\nc a\nc d\nd e\ne f\n");
    sandbox.write("keep.txt", "a\nb\nc\n");
    assert!(sandbox.fails("decycle g.txt --protect keep.txt", 2).contains("(a, b, c)"));
    assert!(
        sandbox
            .fails("run g.txt -C 2 --protect keep.txt", 2)
            .contains("(a, b, c), above the bound of 2")
    );
    for method in ["auto", "minsum", "corehd"] {
        assert_eq!(
            sandbox.ok(&format!("run g.txt -C 3 --protect keep.txt --method {method}")),
            "d\n"
        );
    }
}

#[test]
fn costs_steer_the_choice() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "hub a\nhub b\na b\nhub c\nhub d\nc d\n");
    assert_eq!(sandbox.ok("decycle g.txt"), "hub\n");
    sandbox.write("costs.txt", "hub 5\na 0.1\nc 0.2\n");
    assert_eq!(
        sandbox.json("decycle g.txt --costs costs.txt --default-cost 1 -o set.txt")["cost"],
        0.1 + 0.2
    );
    assert_eq!(sandbox.read("set.txt"), "a\nc\n");

    sandbox.ok("generate er --nodes 20000 --mean-degree 4 -o g.csr");
    let cost = |node: &str| 1 + node.parse::<u64>().unwrap() % 10;
    sandbox.write(
        "costs.txt",
        (0..20_000).map(|node| format!("{node} {}\n", cost(&node.to_string()))).collect::<String>(),
    );
    let total =
        |flags: &str| sandbox.ok(&format!("decycle g.csr {flags}")).lines().map(cost).sum::<u64>();
    let with_messages = total("--costs costs.txt");
    assert!(with_messages < total("--costs costs.txt --max-sweeps 0") && with_messages < total(""));
}

#[test]
fn a_start_is_completed_and_a_time_limit_still_gives_a_valid_set() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 3000 --mean-degree 4 -o g.txt");
    sandbox.write("start.txt", "5\n17\n");
    for flags in [
        "--start start.txt --effort fast",
        "--time-limit 0s",
        "--time-limit 0.3s",
        "--time-limit 0.05s --method minsum",
    ] {
        assert!(
            remainder(&sandbox.read("g.txt"), &sandbox.ok(&format!("run g.txt {flags}"))).0 <= 30,
            "{flags}"
        );
    }
    assert_eq!(
        remainder(&sandbox.read("g.txt"), &sandbox.ok("decycle g.txt --time-limit 0s")).1,
        0
    );
}

#[test]
fn wrong_arguments_fail_before_the_work_and_leave_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", clique(5));
    for (arguments, status, advice) in [
        ("run g.txt -o set.txt -C 0", 2, "at least 1"),
        ("decycle g.txt -o set.txt --depth 35", 2, "from 1 to 31"),
        ("decycle g.txt -o set.txt --gamma nan", 2, "from 0 to 1"),
        ("run g.txt -o missing/set.txt", 2, "missing"),
        ("run g.txt -o g.txt", 2, "g.txt"),
        ("run g.txt -o set.txt --memory 10M", 3, "--memory 6"),
    ] {
        assert!(sandbox.fails(arguments, status).contains(advice), "{arguments}");
    }
    let plan = sandbox.json("run g.txt --dry-run --memory 1G -o set.txt");
    assert_eq!(
        (&plan["memory_budget"], &plan["memory_floor"]),
        (&(1 << 30).into(), &((64 << 20) + 16 * 5).into())
    );
    assert_eq!(sandbox.listing(), ["g.txt"]);
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn the_three_stages_reach_the_papers_figure_on_twitter() {
    let graph = crate::common::outside_data().join("graphs/twitter.txt.gz");
    let summary =
        Sandbox::new().json(&format!("run {} -C 1000 --method minsum -o set.txt", graph.display()));
    assert!(summary["removed"].as_u64().unwrap() <= 18_100, "{summary}");
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn decycling_is_within_a_percent_of_the_proven_optima() {
    let (folder, sandbox) = (crate::common::outside_data().join("decycling"), Sandbox::new());
    let (mut found, mut optimal) = (0, 0);
    for line in std::fs::read_to_string(folder.join("optimum.tsv")).unwrap().lines().skip(1) {
        let fields: Vec<_> = line.split('\t').collect();
        let size =
            sandbox.ok(&format!("decycle {}", folder.join(fields[0]).display())).lines().count();
        let optimum: usize = fields[3].parse().unwrap();
        assert!(size >= optimum, "{line}");
        (found, optimal) = (found + size, optimal + optimum);
    }
    assert!(100 * found <= 101 * optimal, "{found} against {optimal}");
}

#[test]
fn a_forest_is_solved_exactly_and_not_annealed() {
    let sandbox = Sandbox::new();
    let path: String = (1..3001).map(|node| format!("{} {node}\n", node - 1)).collect();
    sandbox.write("path.txt", path);
    // Every second node of 3,001 goes at a bound of 1, and every third at 2. With degrees as costs
    // the two ends are no bargain, since each covers half as much.
    for (flags, cost) in [("-C 1", 1500.0), ("-C 2", 1000.0), ("-C 1 --costs degree", 3000.0)] {
        let summary = sandbox.json(&format!("run path.txt {flags}"));
        assert_eq!(summary["cost"], cost, "{flags}");
        assert_eq!(summary["stages"][0]["name"], "solve the forest");
        assert!(!summary["stages"].to_string().contains("anneal"));
    }
}
