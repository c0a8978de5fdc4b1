//! Sizes in checks, curves, components and figures, against sums that are worked out plainly.

use dismantle::{Engine, Node, NodeCosts, NodeSizes, Resources, Settings};

use crate::common::Sandbox;
use crate::common::plain::Plain;
use crate::common::svg::Svg;

/// A path of five nodes, which loses its middle and then its first node.
fn with_loads() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "a b\nb c\nc d\nd e\n");
    sandbox.write("loads.csv", "node,load\na,0.1\nb,0.2\nc,0.45\nd,0\ne,0.25\n");
    sandbox.write("set.txt", "c\na\n");
    sandbox.write("middle.txt", "c\n");
    sandbox
}

#[test]
fn fractions_add_up_as_typed_in_every_table_and_figure() {
    let sandbox = with_loads();
    let check = "verify g.txt middle.txt --sizes loads.csv";
    let verdict = sandbox.json(&format!("{check} -C 0.3 --components c.csv"));
    assert_eq!([&verdict["largest_component"], &verdict["max_component"]], [0.3, 0.3]);
    assert_eq!(
        sandbox.read("c.csv"),
        "node,component,size\na,1,0.3\nb,1,0.3\nd,2,0.25\ne,2,0.25\n"
    );
    sandbox.fails(&format!("{check} -C 29%"), 1);
    assert!(sandbox.fails("verify g.txt middle.txt -C 0.3", 2).contains("--sizes"));

    let rows =
        sandbox.ok("curve g.txt set.txt --sizes loads.csv -C 0.25 --plot p.svg --report r.html");
    assert!(rows.ends_with("0,,1,0\n1,c,0.3,0.25\n2,a,0.25,0.2\n"), "{rows}");
    let figure = Svg::parse(&sandbox.read("p.svg"));
    assert!(figure.has_text("Bound: 0.25") && figure.has_text("Component size (% of total size)"));
    let [x, y] = figure.values("Largest component", [false; 2])[1];
    assert!((x - 20.0).abs() < 0.05 && (y - 30.0).abs() < 0.05);
    assert!(!sandbox.read("r.html").contains("NaN"));
}

#[test]
fn every_method_removes_a_node_that_is_too_large_by_itself() {
    let sandbox = with_loads();
    sandbox.write("g.txt", "a b\nb d\nd e\nc c\n");
    let methods = "auto,order,minsum,corehd,degree,ci+reinsert+reorder,eigenvector,random,betweenness,pagerank+static,kcore,paper-annealing";
    let found =
        sandbox.json(&format!("compare g.txt --sizes loads.csv -C 0.3 --methods {methods}"));
    for row in found["methods"].as_array().unwrap() {
        assert!(row["first_removed"].as_array().unwrap().contains(&"c".into()), "{row}");
        assert!(row["largest_component"].as_f64().unwrap() <= 0.3, "{row}");
    }
    let sets = sandbox.json("ensemble g.txt --sizes loads.csv -C 0.3 --runs 2");
    assert_eq!((&sets["sizes"], &sets["max_component"]), (&serde_json::json!([2, 2]), &0.3.into()));
    let refusal =
        sandbox.fails("run g.txt --sizes loads.csv -C 0.3 --method degree --protect middle.txt", 2);
    assert!(refusal.contains("protected"), "{refusal}");
}

#[test]
fn the_curve_and_the_robustness_equal_a_plain_replay() {
    let engine = Engine::new(&Resources::default()).unwrap();
    for seed in 0..30 {
        let mut plain = Plain::random(seed, 14, 16);
        let sizes: Vec<f64> = (0..14).map(|_| [0.0, 0.5, 3.0, 1e11][plain.below(4)]).collect();
        let costs: Vec<f32> = (0..14).map(|_| 1.0 + plain.below(3) as f32).collect();
        let mut order: Vec<Node> = (0..14).collect();
        order.sort_by_cached_key(|_| plain.below(100));
        let largest_after = |steps: usize| {
            let mut labels: Vec<usize> = (0..14).collect();
            for edge in plain
                .edges
                .iter()
                .filter(|edge| edge.iter().all(|end| order[steps..].contains(end)))
            {
                let [from, to] = edge.map(|end| labels[end as usize]);
                labels =
                    labels.iter().map(|&label| if label == from { to } else { label }).collect();
            }
            let mut totals = [0.0; 14];
            order[steps..]
                .iter()
                .for_each(|&node| totals[labels[node as usize]] += sizes[node as usize]);
            totals.into_iter().fold(0.0, f64::max)
        };
        let mut settings = Settings::default();
        (settings.sizes, settings.costs) =
            (NodeSizes::Given(sizes.clone()), NodeCosts::Given(costs.clone()));
        let graph = plain.graph(&engine);
        for point in engine.curve_with_sizes(&graph, &order, &settings.sizes).unwrap().points() {
            let point = point.unwrap();
            assert_eq!(point.largest_size, largest_after(point.step), "seed {seed}");
            assert_eq!(point.largest_component, plain.largest(&order[..point.step]));
        }
        let area: f64 =
            (0..14).map(|at| f64::from(costs[order[at] as usize]) * largest_after(at + 1)).sum();
        let expected = area / sizes.iter().sum::<f64>() / f64::from(costs.iter().sum::<f32>());
        assert!((engine.robustness(&graph, &order, &settings).unwrap() - expected).abs() < 1e-12);
    }
}
