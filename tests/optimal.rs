//! No answer loses to a plain one, and small cases reach their optimum and say so.

use dismantle::{
    Bound, Budget, Effort, Engine, Node, NodeCosts, NodeSizes, Objective, Resources, Settings,
};

use crate::common::plain::Plain;
use crate::common::{Sandbox, outside_data};

/// A graph with its nodes' values, and what sets and orders achieve on it, by plain searches.
struct Case {
    plain: Plain,
    costs: Vec<f32>,
    sizes: Vec<f64>,
    protect: Vec<Node>,
}

impl Case {
    /// A sparse graph with a few hubs, leaves, a clique and isolated nodes. Most have uneven costs.
    fn lumpy(seed: u64, nodes: usize) -> Self {
        let mut plain = Plain::random(seed, nodes / 2, nodes / 2 + seed as usize % 4 * nodes / 4);
        plain.nodes = nodes;
        for leaf in nodes / 2..nodes - 1 {
            let stem = plain.below(if leaf % 2 == 0 { 2 } else { nodes / 2 });
            plain.edges.push([leaf as Node, stem as Node]);
        }
        let clique = 2..2 + nodes as Node / 5;
        plain.edges.extend(clique.flat_map(|a| (2..a).map(move |b| [a, b])));
        plain.edges.iter_mut().for_each(|edge| edge.sort_unstable());
        plain.edges.sort_unstable();
        plain.edges.dedup();
        plain.edges.retain(|[a, b]| a != b);
        let mut case =
            Self { plain, costs: vec![1.0; nodes], sizes: vec![1.0; nodes], protect: vec![] };
        for node in 0..nodes {
            case.costs[node] =
                [1, case.degree(node as Node, &[]), case.plain.below(6)][seed as usize % 3] as f32;
        }
        case
    }

    fn degree(&self, node: Node, removed: &[Node]) -> usize {
        let is_left =
            |edge: &&[Node; 2]| edge.contains(&node) && !edge.iter().any(|it| removed.contains(it));
        self.plain.edges.iter().filter(is_left).count()
    }

    fn removable(&self) -> Vec<Node> {
        (0..self.plain.nodes as Node).filter(|node| !self.protect.contains(node)).collect()
    }

    fn cost(&self, set: &[Node]) -> f64 {
        set.iter().map(|&node| f64::from(self.costs[node as usize])).sum()
    }

    /// The largest size and the pairs that `set` leaves.
    fn left(&self, set: &[Node]) -> [f64; 2] {
        let mut totals = vec![0.0; self.plain.nodes];
        for (label, node) in
            self.plain.labels(set).into_iter().zip(0..).filter(|it| !set.contains(&it.1))
        {
            totals[label] += self.sizes[node as usize];
        }
        let single = f64::from(self.sizes.iter().all(|size| size.fract() == 0.0));
        let pairs = totals.iter().map(|size| size * (size - single).max(0.0) / 2.0).sum();
        [totals.into_iter().fold(0.0, f64::max), pairs]
    }

    fn area(&self, order: &[Node]) -> f64 {
        (0..order.len()).map(|at| self.cost(&order[at..=at]) * self.left(&order[..=at])[0]).sum()
    }

    /// Cheapest first, and the highest degree for its cost, both at first and among the nodes left.
    fn greedy_orders(&self) -> [Vec<Node>; 3] {
        [0, 1, 2].map(|rule| {
            let (mut left, mut order) = (self.removable(), Vec::new());
            while !left.is_empty() {
                let merit = |&node: &Node| {
                    let worth = [1, self.degree(node, &[]), self.degree(node, &order)][rule] as f32;
                    if worth == 0.0 { 0.0 } else { worth / self.costs[node as usize] }
                };
                let best =
                    (0..left.len()).min_by(|&a, &b| merit(&left[b]).total_cmp(&merit(&left[a])));
                order.push(left.remove(best.unwrap()));
            }
            order
        })
    }

    fn settings(&self, effort: Effort) -> Settings {
        let mut settings = Settings::default();
        (settings.effort, settings.protect) = (effort, self.protect.clone());
        settings.costs = NodeCosts::Given(self.costs.clone());
        if self.sizes.iter().any(|&size| size != 1.0) {
            settings.sizes = NodeSizes::Given(self.sizes.clone());
        }
        settings
    }

    /// Whether each node of `set` would, on its return, make what it leaves fail `is_as_good`.
    fn needs_all(&self, set: &[Node], is_as_good: impl Fn([f64; 2]) -> bool) -> bool {
        (0..set.len()).all(|at| !is_as_good(self.left(&[&set[..at], &set[at + 1..]].concat())))
    }
}

fn engine() -> Engine {
    Engine::new(&Resources::default()).unwrap()
}

#[test]
fn no_goal_ends_behind_a_greedy_order_or_holds_a_needless_node() {
    let engine = engine();
    for seed in 0..18 {
        let mut case = Case::lumpy(seed, 60 + 3 * seed as usize);
        case.protect.extend((seed % 4 == 0).then_some(1));
        let (graph, orders) = (&case.plain.graph(&engine), case.greedy_orders());
        let mut settings = case.settings(Effort::Fast);
        let heads =
            || orders.iter().flat_map(|order| (0..=order.len()).map(|count| &order[..count]));

        let bound = 2 + case.plain.below(case.plain.nodes / 2);
        settings.max_component = Bound::Nodes(bound as u64);
        let found = engine.run(graph, &settings).unwrap();
        let fits = |left: [f64; 2]| left[0] <= bound as f64;
        assert!(
            heads().all(|head| !fits(case.left(head)) || case.cost(head) >= found.cost),
            "seed {seed}"
        );
        assert!(case.needs_all(found.removed(), fits), "seed {seed}");

        let area = case.area(engine.order(graph, &settings).unwrap().removed());
        assert!(orders.iter().all(|order| case.area(order) >= area), "seed {seed}");

        let budget = (case.cost(&case.removable()) * (1 + seed % 5) as f64 / 20.0).floor();
        for (index, objective) in [Objective::Largest, Objective::Pairs].into_iter().enumerate() {
            (settings.budget, settings.minimise) = (Some(Budget::Cost(budget)), objective);
            let found = engine.run(graph, &settings).unwrap();
            let left = case.left(found.removed());
            assert!(
                heads()
                    .all(|head| case.cost(head) > budget || case.left(head)[index] >= left[index]),
                "seed {seed}"
            );
            assert!(case.needs_all(found.removed(), |other| other == left), "seed {seed}");
        }
    }
}

#[test]
fn an_order_is_never_behind_the_completed_order_of_a_run() {
    let engine = engine();
    for seed in 0..6 {
        let mut case = Case::lumpy(seed, 40);
        case.plain.edges.extend(Plain::random(seed, 30, 30 * seed as usize).edges);
        let (graph, mut settings) = (&case.plain.graph(&engine), case.settings(Effort::Default));
        let best = engine.order(graph, &settings).unwrap().robustness.unwrap();
        for percent in [3.0, 10.0, 15.0, 40.0] {
            settings.max_component = Bound::Percent(percent);
            let found = engine.run(graph, &settings).unwrap();
            let rival = engine.robustness(graph, found.removed(), &settings).unwrap();
            assert!(best <= rival + 1e-12, "seed {seed} at {percent}%: {best} against {rival}");
        }
    }
}

/// Sizes are whole with zeros, or fractions, or total about 10¹² in digits that have nothing in common.
#[test]
fn with_sizes_costs_and_protection_every_goal_equals_brute_force() {
    let engine = engine();
    for seed in 0..36 {
        let mut case = Case::lumpy(seed / 3, 9);
        case.protect.extend((seed % 2 == 0).then_some(seed as Node % 9));
        let size = |plain: &mut Plain| match seed % 3 {
            0 => plain.below(4) as f64,
            1 => plain.below(9) as f64 / 8.0,
            _ => (plain.below(1 << 19) * plain.below(1 << 20) + plain.below(9)) as f64,
        };
        case.sizes = (0..9).map(|_| size(&mut case.plain)).collect();
        let (graph, removable) = (&case.plain.graph(&engine), case.removable());
        let of_mask = |mask: usize| {
            Vec::from_iter(
                (0..removable.len()).filter(|at| mask >> at & 1 == 1).map(|at| removable[at]),
            )
        };
        let sets = Vec::from_iter(
            (0..1 << removable.len()).map(of_mask).map(|set| (case.cost(&set), case.left(&set))),
        );
        let least = |value: &dyn Fn(f64, [f64; 2]) -> Option<f64>| {
            sets.iter().filter_map(|&(cost, left)| value(cost, left)).fold(f64::INFINITY, f64::min)
        };

        let (mut settings, bound) =
            (case.settings(Effort::Default), sets[case.plain.below(sets.len())].1[0]);
        settings.max_component = Bound::Size(bound);
        let found = engine.run(graph, &settings).unwrap();
        assert_eq!(
            found.cost,
            least(&|cost, left| (left[0] <= bound).then_some(cost)),
            "seed {seed}"
        );
        assert!(
            found.optimal && found.largest_size == case.left(found.removed())[0],
            "seed {seed}"
        );

        // The least area of each set of first removals follows from those of its subsets.
        let mut areas = vec![0.0; sets.len()];
        for mask in 1..sets.len() {
            let last = (0..removable.len()).filter(|at| mask >> at & 1 == 1);
            let area = |at: usize| areas[mask ^ 1 << at] + sets[1 << at].0 * sets[mask].1[0];
            areas[mask] = last.map(area).fold(f64::INFINITY, f64::min);
        }
        let area = case.area(engine.order(graph, &case.settings(Effort::Fast)).unwrap().removed());
        assert!(area <= areas[sets.len() - 1] * (1.0 + 1e-7), "seed {seed}");

        let budget = (1 + seed % 5) as f64;
        for (index, objective) in [Objective::Largest, Objective::Pairs].into_iter().enumerate() {
            (settings.budget, settings.minimise) = (Some(Budget::Cost(budget)), objective);
            let found = engine.run(graph, &settings).unwrap();
            let optimum = least(&|cost, left| (cost <= budget).then_some(left[index]));
            assert!(
                found.optimal && case.left(found.removed())[index] <= optimum * (1.0 + 1e-14),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_node_above_the_bound_goes_and_is_named_if_it_is_protected() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "a b\nb c\nc a\nc d\ne e\n");
    sandbox.write("sizes.csv", "node,load\na,0\nb,0.1\nc,0.2\nd,0\ne,1e12\n");
    sandbox.write("keep.txt", "e\n");
    assert_eq!(sandbox.ok("run g.txt --sizes sizes.csv -C 1"), "e\n");
    let refusal = sandbox.fails("run g.txt --sizes sizes.csv -C 1 --protect keep.txt", 2);
    assert!(refusal.contains("the protected node e has the size 1000000000000"), "{refusal}");
}

/// The ids are scattered, so that their order gives nothing away.
fn ring(nodes: usize) -> impl Iterator<Item = [Node; 2]> {
    (0..nodes).map(move |at| [at, at + 1].map(|end| (end * 7919 % nodes) as Node))
}

#[test]
fn a_budget_on_a_ring_spaces_its_nodes_evenly_and_a_clique_is_proven_at_once() {
    let (engine, mut settings) = (engine(), Settings::default());
    (settings.budget, settings.effort) = (Some(Budget::Cost(10.0)), Effort::Fast);
    let graph = engine.graph_from_edges(20_000, ring(20_000)).unwrap();
    assert_eq!(engine.run(&graph, &settings).unwrap().largest_component, 1999);

    let clique = engine.graph_from_edges(300, (0..300).flat_map(|a| (0..a).map(move |b| [a, b])));
    let found = engine.run(&clique.unwrap(), &settings).unwrap();
    assert!(found.optimal && found.largest_component == 290);
    assert!(found.stages.iter().all(|stage| stage.name != "anneal"));

    (settings.budget, settings.max_component) = (None, Bound::Nodes(1999));
    let found = engine.run(&graph, &settings).unwrap();
    assert!(found.optimal && found.removed().len() == 10);
}

#[test]
fn a_wheel_with_a_protected_hub_loses_half_of_its_rim() {
    let (engine, mut settings) = (engine(), Settings::default());
    (settings.protect, settings.effort) = (vec![10_000], Effort::Fast);
    let spokes = (0..10_000).map(|node| [node, 10_000]);
    let wheel = engine.graph_from_edges(10_001, ring(10_000).chain(spokes)).unwrap();
    assert_eq!(engine.decycle(&wheel, &settings).unwrap().removed().len(), 5000);
}

#[test]
fn only_a_proof_is_called_optimal() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "tree.txt",
        String::from_iter((1..500).map(|node| format!("{node} {}\n", node / 3))),
    );
    sandbox.write("triangles.txt", "1 2\n2 3\n3 1\n4 5\n5 6\n6 4\n");
    sandbox.ok("generate er --nodes 2000 --mean-degree 6 -o er.csr");
    for (job, is_proven) in [
        ("run tree.txt -C 7", true),
        ("run tree.txt --budget 30", true),
        ("decycle triangles.txt", true),
        ("run er.csr --budget 1", true),
        ("run er.csr --effort fast", false),
        ("decycle er.csr --effort fast", false),
        ("run tree.txt -C 7 --method degree", false),
    ] {
        assert_eq!(sandbox.json(&format!("{job} -o set.txt"))["optimal"], is_proven, "{job}");
        assert_eq!(sandbox.fails(job, 0).contains("proven"), is_proven, "{job}");
    }
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn published_small_cases_are_reached() {
    let (sandbox, small) = (Sandbox::new(), outside_data().join("small"));
    for (job, key, target) in [
        ("run ieee118.csv --budget 3", "largest_component", 68.0),
        ("run ieee118.csv --budget 3 --sizes ieee118-load.csv", "largest_component", 2442.0),
        ("run miles1500.col -C 11", "removed", 99.0),
        ("run miles1500.col -C 6", "removed", 108.0),
        ("run miles500.col -C 8", "removed", 61.0),
        ("order HI-II-14.txt.gz --costs degree", "robustness", 0.15755),
        ("order ../graphs/p2p-Gnutella31.txt.gz --costs degree", "robustness", 0.205),
        (
            "run ../graphs/email-EuAll.txt.gz --costs degree --budget 5% --effort fast",
            "largest_component",
            188_384.0,
        ),
    ] {
        let mut command = sandbox.command(&format!("{job} --json -o"));
        let output = command.arg(sandbox.path("out.txt")).current_dir(&small).output().unwrap();
        let summary: serde_json::Value = serde_json::from_slice(&output.stdout).expect(job);
        assert!(summary[key].as_f64().unwrap() <= target, "{job}: {}", summary[key]);
    }
}
