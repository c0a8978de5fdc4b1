//! `generate`.

use crate::common::Sandbox;

const MODELS: [&str; 5] = [
    "er --nodes 5e4 --mean-degree 1.5",
    "regular --nodes 30000 --degree 3",
    "scale-free --nodes 20000 --mean-degree 4",
    "small-world --nodes 20000 --degree 4 --rewire 0.3",
    "rmat --scale 13",
];

#[test]
fn text_and_graph_files_hold_the_same_graph() {
    let sandbox = Sandbox::new();
    for (model, name) in MODELS.into_iter().zip(["g.txt", "g.gz", "g.csv", "g.tsv.zst", "g.csv"]) {
        sandbox.ok(&format!("generate {model} -o {name}"));
        sandbox.ok(&format!("generate {model} -o g.csr"));
        let [text, graph] = [name, "g.csr"].map(|name| sandbox.ok(&format!("convert {name} -o -")));
        assert!(text == graph, "{model}");
    }
}

#[test]
fn the_seed_alone_decides_the_bytes() {
    let sandbox = Sandbox::new();
    for model in MODELS {
        let draw = |flags: &str| {
            sandbox.ok(&format!("generate {model} -o g.zst {flags}"));
            std::fs::read(sandbox.path("g.zst")).unwrap()
        };
        let first = draw("--seed 7 --threads 1");
        assert!(first == draw("--seed 7 --threads 3 --memory 70M"), "{model}");
        assert!(first != draw("--seed 8"), "{model}");
    }
}

#[test]
fn sizes_are_exact() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json("generate er --nodes 1e3 --mean-degree 0.5 -o g.csr");
    assert_eq!((&summary["nodes"], &summary["edges"]), (&1000.into(), &250.into()));
    assert_eq!(sandbox.ok("generate rmat --scale 7 --edge-factor 3").lines().count(), 3 << 7);
}

#[test]
fn impossible_parameters_are_named_and_leave_nothing() {
    let sandbox = Sandbox::new();
    for (model, reason) in [
        ("er --nodes 0 --mean-degree 1", "--nodes"),
        ("er --nodes 3e9 --mean-degree 1", "--nodes"),
        ("er --nodes 1.5 --mean-degree 1", "whole number"),
        ("er --nodes 10 --mean-degree 9.5", "from 0 to 9"),
        ("er --nodes 10 --mean-degree -1", "from 0 to 9"),
        ("er --nodes 10 --mean-degree nan", "from 0 to 9"),
        ("regular --nodes 5 --degree 3", "even"),
        ("regular --nodes 4 --degree 4", "from 0 to 3"),
        ("small-world --nodes 10 --mean-degree 3", "even"),
        ("small-world --nodes 10 --mean-degree 4 --rewire 2", "--rewire"),
        ("scale-free --nodes 100 --exponent 1", "--exponent"),
        ("scale-free --nodes 100 --mean-degree 1", "at least"),
        ("rmat --scale 40", "--scale"),
    ] {
        for output in ["g.csr", "g.txt"] {
            let message = sandbox.fails(&format!("generate {model} -o {output}"), 2);
            assert!(message.contains(reason), "{model}: {message}");
        }
    }
    let message = sandbox.fails("generate er --nodes 2e9 --mean-degree 1e8 -o g.csr", 3);
    assert!(message.contains("of disk"), "{message}");
    assert!(sandbox.listing().is_empty());
}
