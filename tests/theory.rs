//! `predict`, against the paper's table and known optima.

use crate::common::Sandbox;

fn assert_predicts(arguments: &str, expected: [f64; 2], tolerance: f64) {
    let prediction = Sandbox::new().json(&format!("predict {arguments}"));
    for (key, expected) in ["rs", "one_rsb"].into_iter().zip(expected) {
        let found = prediction[key].as_f64().unwrap();
        assert!((found - expected).abs() <= tolerance, "{arguments}: {key} is {found}");
    }
}

#[test]
fn a_quick_estimate_is_near_the_papers_at_depth_three() {
    assert_predicts("--mean-degree 3.5 --depth 3 --effort fast", [0.22714, 0.22797], 0.001);
}

#[test]
#[ignore = "takes minutes unoptimised"]
fn the_default_effort_reproduces_the_papers_table() {
    for (depth, row) in [(3, [0.22714, 0.22797]), (9, [0.18507, 0.18515]), (30, [0.17638; 2])] {
        assert_predicts(&format!("--mean-degree 3.5 --depth {depth}"), row, 0.0005);
    }
}

#[test]
fn regular_graphs_reach_their_known_optima() {
    assert_predicts("--regular 3 --depth 200", [0.25; 2], 0.00002);
    assert_predicts("--degree 4 --depth 200", [1.0 / 3.0; 2], 0.00002);
}

#[test]
fn graphs_without_a_core_need_no_removal() {
    for degrees in ["--mean-degree 0", "--mean-degree 0.9", "--regular 0", "--regular 2"] {
        assert_predicts(degrees, [0.0; 2], 0.0);
    }
}

#[test]
fn a_graph_stands_for_its_degrees() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate regular --nodes 100 --degree 5 -o g.csr");
    assert_eq!(sandbox.json("predict g.csr"), sandbox.json("predict --regular 5"));
}

#[test]
fn the_figures_do_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    let predict = |threads: u32| {
        sandbox
            .json(&format!("predict --mean-degree 2 --depth 1 --effort fast --threads {threads}"))
    };
    let alone = predict(1);
    assert_eq!(alone, predict(3));
    assert!(alone["rs_error"].as_f64().is_some_and(|error| error > 0.0 && error < 0.005));
}

#[test]
fn impossible_settings_are_refused() {
    let sandbox = Sandbox::new();
    for wrong in
        ["", "--mean-degree -1", "--mean-degree nan", "--regular 3 --depth 0", "g --regular 3"]
    {
        sandbox.fails(&format!("predict {wrong}"), 2);
    }
}
