//! Cutting edges, against brute force and plain replays.

use dismantle::{
    Bound, Budget, Edge, EdgeSettings, Engine, Graph, Method, NodeSizes, Objective, Resources,
    Settings,
};

use crate::common::plain::Plain;
use crate::common::svg::Svg;
use crate::common::{Sandbox, outside_data};

/// A small graph with all that a job can say about it.
struct Case {
    edges: Vec<Edge>,
    costs: Vec<f32>,
    protected: Vec<Edge>,
    sizes: Vec<f64>,
}

impl Case {
    fn new(seed: u64, nodes: usize, edges: usize) -> Self {
        let mut plain = Plain::random(seed, nodes, edges);
        let mut edges = Vec::from_iter(
            plain.edges.iter().map(|&[a, b]| [a.min(b), a.max(b)]).filter(|[a, b]| a != b),
        );
        edges.sort_unstable();
        edges.dedup();
        let mut pick = |choices: &[f64], is_used: bool| {
            if is_used { choices[plain.below(choices.len())] } else { 1.0 }
        };
        Self {
            costs: edges
                .iter()
                .map(|_| pick(&[0.0, 0.5, 1.0, 2.0, 3.0, 7.0], seed % 2 == 1) as f32)
                .collect(),
            protected: edges
                .iter()
                .copied()
                .filter(|_| pick(&[0.0, 1.0, 1.0, 1.0, 1.0], seed % 3 == 1) == 0.0)
                .collect(),
            sizes: (0..nodes).map(|_| pick(&[0.0, 1.0, 2.0, 4.0], seed % 5 > 2)).collect(),
            edges,
        }
    }

    fn job(&self, engine: &Engine) -> (Graph, Settings) {
        let graph = engine.graph_from_edges(self.sizes.len(), self.edges.iter().copied()).unwrap();
        let (mut settings, mut edges) = (Settings::default(), EdgeSettings::default());
        let costs =
            Vec::from_iter(self.edges.iter().map(|&[a, b]| [b, a]).zip(self.costs.iter().copied()));
        if self.costs.iter().any(|&cost| cost != 1.0) {
            edges.costs = engine.edge_costs(&graph, &costs, None).unwrap();
        }
        edges.protect =
            Some(engine.edge_list(&graph, &self.protected).unwrap()).filter(|it| !it.is_empty());
        if self.sizes.iter().any(|&size| size != 1.0) {
            settings.sizes = NodeSizes::Given(self.sizes.clone());
        }
        settings.edges = Some(edges);
        (graph, settings)
    }

    fn labels(&self, cut: &[Edge]) -> Vec<usize> {
        let mut labels = Vec::from_iter(0..self.sizes.len());
        for edge in self.edges.iter().filter(|edge| !cut.contains(edge)) {
            let [from, to] = edge.map(|end| labels[end as usize]);
            labels.iter_mut().filter(|label| **label == from).for_each(|label| *label = to);
        }
        labels
    }

    /// The cost of `cut`, and the largest component and the pairs that it leaves.
    fn judge(&self, cut: &[Edge]) -> [f64; 3] {
        let mut totals = vec![0.0; self.sizes.len()];
        self.labels(cut).iter().zip(&self.sizes).for_each(|(&label, size)| totals[label] += size);
        let costs = self.edges.iter().zip(&self.costs).filter(|(edge, _)| cut.contains(edge));
        let pairs = totals.iter().map(|size: &f64| size * (size - 1.0).max(0.0) / 2.0).sum();
        [
            costs.map(|(_, &cost)| f64::from(cost)).sum(),
            totals.into_iter().fold(0.0, f64::max),
            pairs,
        ]
    }

    fn all_cuts(&self) -> Vec<[f64; 3]> {
        let free = Vec::from_iter(
            self.edges.iter().copied().filter(|edge| !self.protected.contains(edge)),
        );
        let cut = |mask: u32| {
            Vec::from_iter((0..free.len()).filter(|at| mask >> at & 1 == 1).map(|at| free[at]))
        };
        (0..1 << free.len()).map(|mask| self.judge(&cut(mask))).collect()
    }

    /// The edges that are not cut, each with its betweenness, by counting the shortest paths of every pair.
    fn betweenness(&self, cut: &[Edge]) -> Vec<(Edge, f64)> {
        let (nodes, kept) = (
            self.sizes.len(),
            Vec::from_iter(self.edges.iter().copied().filter(|it| !cut.contains(it))),
        );
        let arcs =
            || kept.iter().flat_map(|&[a, b]| [[a as usize, b as usize], [b as usize, a as usize]]);
        let from = |source: usize| {
            let mut reached = vec![(nodes, 0.0); nodes];
            reached[source] = (0, 1.0);
            for (distance, [a, b]) in
                (0..nodes).flat_map(|distance| arcs().map(move |arc| (distance, arc)))
            {
                if reached[a].0 == distance && reached[b].0 > distance {
                    reached[b] = (distance + 1, reached[b].1 + reached[a].1);
                }
            }
            reached
        };
        let paths = Vec::from_iter((0..nodes).map(from));
        let through = |[a, b]: Edge| {
            let pairs = (0..nodes).flat_map(|s| (0..nodes).map(move |t| (s, t)));
            let ends =
                pairs.map(|(s, t)| (paths[s][a as usize], paths[t][b as usize], paths[s][t]));
            ends.filter(|(x, y, all)| x.0 + 1 + y.0 == all.0 && all.1 > 0.0)
                .map(|(x, y, all)| x.1 * y.1 / all.1)
                .sum()
        };
        kept.iter().map(|&edge| (edge, through(edge))).collect()
    }
}

fn cut_by(engine: &Engine, graph: &Graph, settings: &Settings) -> dismantle::Result<Vec<Edge>> {
    engine.run(graph, settings)?.cut().unwrap().iter().collect()
}

#[test]
fn every_goal_equals_brute_force_with_costs_protection_and_sizes() {
    let engine = Engine::new(&Resources::default()).unwrap();
    for seed in 0..45 {
        let case = Case::new(seed, 9, 13);
        let ((graph, mut settings), all) = (case.job(&engine), case.all_cuts());
        let least = |wanted: usize, limited: usize, limit: f64| {
            all.iter().filter(|it| it[limited] <= limit).map(|it| it[wanted]).reduce(f64::min)
        };
        let (bound, budget) =
            ((2 + seed % 4) as f64 + 2.0 * f64::from(seed % 5 > 2), (1 + seed % 4) as f64);
        settings.max_component = Bound::Size(bound);
        let found = cut_by(&engine, &graph, &settings).ok().map(|cut| case.judge(&cut));
        assert_eq!(found.map(|it| it[0]), least(0, 1, bound), "seed {seed}");
        assert!(found.is_none_or(|it| it[1] <= bound), "seed {seed}");
        for (objective, at) in [(Objective::Largest, 1), (Objective::Pairs, 2)] {
            (settings.budget, settings.minimise) = (Some(Budget::Cost(budget)), objective);
            let cut = cut_by(&engine, &graph, &settings).unwrap();
            assert!(
                cut.iter().all(|edge| !case.protected.contains(edge))
                    && case.judge(&cut)[0] <= budget
            );
            assert_eq!(
                Some(case.judge(&cut)[at]),
                least(at, 0, budget),
                "seed {seed}, {objective}"
            );
        }
    }
}

#[test]
fn the_check_the_curve_and_the_robustness_equal_a_plain_replay() {
    let engine = Engine::new(&Resources::default()).unwrap();
    for seed in 0..30 {
        let case = Case::new(seed, 14, 22);
        let (graph, settings) = case.job(&engine);
        let mut order = Vec::from_iter(
            case.edges.iter().copied().filter(|edge| !case.protected.contains(edge)),
        );
        order.sort_by_key(|&[a, b]| (7 * a + 11 * b + seed as u32) % 13);
        let after = Vec::from_iter((0..=order.len()).map(|steps| case.judge(&order[..steps])));
        let list =
            engine.edge_list(&graph, &Vec::from_iter(order.iter().map(|&[a, b]| [b, a]))).unwrap();
        let curve = engine.curve_with_sizes(&graph, &list, &settings.sizes).unwrap();
        assert!(
            curve
                .points()
                .map(|point| point.unwrap().largest_size)
                .eq(after.iter().map(|it| it[1]))
        );
        let left = engine.verify_with_sizes(&graph, &list.head(5), &settings.sizes).unwrap();
        assert_eq!([left.largest_size, left.pairs_by_size], after[5][1..], "seed {seed}");
        let area: f64 = after.windows(2).map(|step| (step[1][0] - step[0][0]) * step[1][1]).sum();
        let whole = case.sizes.iter().sum::<f64>() * case.judge(&case.edges)[0];
        assert!(
            (engine.robustness(&graph, &list, &settings).unwrap() - area / whole).abs() < 1e-12
        );
        // Whatever the order, the last edge has no choice of place.
        let completed = engine.robustness(&graph, &list.head(order.len() - 1), &settings).unwrap();
        assert!((completed - area / whole).abs() < 1e-12, "seed {seed}");
    }
}

#[test]
fn each_step_of_a_baseline_takes_an_edge_of_the_highest_score_in_a_large_component() {
    let engine = Engine::new(&Resources::default()).unwrap();
    for (seed, method) in (0..24).zip([Method::Betweenness, Method::Degree].into_iter().cycle()) {
        let case = Case { sizes: vec![1.0; 16], ..Case::new(seed / 2, 16, 24) };
        let (graph, mut settings) = case.job(&engine);
        let bound = case.judge(&Vec::from_iter(
            case.edges.iter().copied().filter(|it| !case.protected.contains(it)),
        ))[1]
            .max(3.0);
        (settings.method, settings.max_component) = (method, Bound::Size(bound));
        let cut = cut_by(&engine, &graph, &settings).unwrap();
        for (step, taken) in cut.iter().enumerate() {
            let (mut scores, labels) = (case.betweenness(&cut[..step]), case.labels(&cut[..step]));
            if method == Method::Degree {
                let kept = scores.clone();
                let degree =
                    |node| kept.iter().filter(|(edge, _)| edge.contains(&node)).count() as f64;
                scores.iter_mut().for_each(|([a, b], score)| *score = degree(*a) * degree(*b));
            }
            let is_large = |end: u32| {
                labels.iter().filter(|&&it| it == labels[end as usize]).count() as f64 > bound
            };
            scores.retain(|(edge, _)| is_large(edge[0]) && !case.protected.contains(edge));
            let own = scores.iter().find(|(edge, _)| edge == taken).unwrap().1;
            assert!(scores.iter().all(|(_, score)| *score < own + 1e-4), "{method}, seed {seed}");
        }
        assert!(case.judge(&cut)[1] <= bound);
    }
}

/// Two triangles and the line between them, with ids that a careless reader would split or skip.
fn two_towns() -> Sandbox {
    let sandbox = Sandbox::new();
    let rows = [
        "\"North, old\",b,5",
        "b,#3,5",
        "#3,\"North, old\",5",
        "#3,d e,2",
        "d e,=f,5",
        "=f,g,5",
        "g,d e,5",
    ];
    sandbox.write("lines.csv", format!("from,to,price\n{}\n", rows.join("\n")));
    sandbox.ok("convert lines.csv --no-comments -o g.csr");
    sandbox
}

#[test]
fn a_cut_goes_through_every_verb_and_figure() {
    let sandbox = two_towns();
    let found = sandbox.json("run g.csr --remove edges -C 3 --costs lines.csv -o cut.txt --draw d.svg --components c.csv --report r.html");
    assert_eq!((&*sandbox.read("cut.txt"), &found["cost"]), ("#3\td e\n", &2.0.into()));
    assert_eq!(sandbox.read("c.csv").lines().count(), 7);
    assert!(Svg::parse(&sandbox.read("d.svg")).has_text("Removed: 1 edge"));
    assert!(sandbox.read("r.html").contains("<code>#3 \u{2013} d e</code>"));
    assert!(
        sandbox.ok("verify g.csr cut.txt --remove edges -C 3").starts_with("valid: 1 edge removed")
    );
    sandbox.fails("verify g.csr cut.txt --remove edges -C 2", 1);

    sandbox.ok("run g.csr --remove edges -C 1 -o all.txt");
    let rows = sandbox.ok("curve g.csr all.txt --remove edges -o - --plot p.svg");
    assert!(rows.starts_with(
        "step,source,target,largest_component,second_largest_component\n0,,,6,0\n1,#3,d e,3,3\n"
    ));
    assert!(
        rows.contains("'=f") && Svg::parse(&sandbox.read("p.svg")).has_text("Edges removed (%)")
    );
    let table = sandbox.json("compare g.csr --remove edges -C 3 --order mine=all.txt");
    let rows = table["methods"].as_array().unwrap();
    assert!(rows.iter().map(|row| &row["method"]).eq([
        "auto",
        "betweenness",
        "degree",
        "random",
        "mine"
    ]));
    assert!(rows.iter().all(|row| row["removed"] == 1 || row["method"] == "random"));
    for job in ["order g.csr", "decycle g.csr", "ensemble g.csr", "run g.csr --method ci"] {
        assert!(sandbox.fails(&format!("{job} --remove edges"), 2).contains("removes only nodes"));
    }
}

#[test]
fn a_file_of_edges_is_read_as_people_write_it_or_refused_with_its_line() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "10 20\n20 30\n30 40\n40 50\n");
    for text in [
        "30 20\n",
        "\u{feff}source,target\r\n20,30\r\n30,20\r\n",
        "# cut\n20\t30\t0.7\n",
        ",0,1\n0,20.0,30.0\n",
        "rank;to;from\n1;30;20\n",
        "from,to,cut\n10,20,no\n20,30,yes\n",
        "20 30 {'weight': 3, 'name': 'x'}\n",
    ] {
        sandbox.write("cut.csv", text);
        let verdict = sandbox.json("verify g.txt cut.csv --remove edges -C 3");
        assert_eq!(
            (&verdict["removed"], &verdict["connected_pairs"]),
            (&1.into(), &4.into()),
            "{text}"
        );
    }
    for (flag, text, words) in [
        ("--protect", "10 20\n10 30\n", "line 2: the graph has no edge between \"10\" and \"30\""),
        ("--protect", "10 20\n20 99\n", "line 2: the graph has no node \"99\""),
        ("--protect", "10\n20\n", "line 1: found \"10\" but expected the two ends"),
        ("--protect", "10 20\n20 30\n30 40\n", "protected edges join 4 nodes"),
        ("--costs", "10 20 1\n20 30 2\n30 40 1\n", "such as the edge between \"40\" and \"50\""),
        (
            "--costs",
            "10 20 1\n20 10 2\n",
            "line 2: the edge between \"10\" and \"20\" has another cost",
        ),
        ("--costs", "10 20 1\n20 30 -2\n", "line 2: the cost -2 is negative"),
        ("--sizes", "10 1\n20 4\n30 1\n40 1\n50 1\n", "the node \"20\" has the size 4"),
    ] {
        sandbox.write("data.txt", text);
        let refusal = sandbox.fails(&format!("run g.txt --remove edges -C 3 {flag} data.txt"), 2);
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn threads_change_nothing_and_a_start_is_never_lost() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 4000 --mean-degree 6 --rewire 0.02 -o g.csr");
    for goal in ["--budget 300 --minimise pairs --effort fast", "-C 50"] {
        let cuts = [1, 3].map(|threads| {
            sandbox.ok(&format!("run g.csr --remove edges {goal} --threads {threads}"))
        });
        assert!(cuts[0] == cuts[1], "{goal}");
        sandbox.write("cut.txt", &cuts[0]);
    }
    let again = sandbox.ok("run g.csr --remove edges -C 50 --start cut.txt --effort fast --seed 2");
    assert!(again.lines().count() <= sandbox.read("cut.txt").lines().count());
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn real_graphs_are_cut_as_well_as_by_brute_force_or_the_partitioner() {
    let (sandbox, data) = (Sandbox::new(), outside_data());
    let run = |file: &str, goal: &str| {
        sandbox.json(&format!("run {} --remove edges {goal}", data.join(file).display()))
    };
    assert_eq!(run("small/ieee118.csv", "--budget 3")["largest_component"], 108);
    let table = std::fs::read_to_string(data.join("graphs/edge_cuts.tsv")).unwrap();
    // The larger graphs are left to the benchmark.
    for row in table.lines().skip(1).take(2).map(|row| Vec::from_iter(row.split('\t'))) {
        let found = run(&format!("graphs/{}", row[0]), &format!("-C {}", row[1]));
        assert!(found["removed"].as_u64().unwrap() <= row[3].parse().unwrap(), "{found}");
    }
}
