//! `curve`, and the ids in its CSV.

use crate::common::Sandbox;

const HEADER: &str = "step,node,largest_component,second_largest_component\n";

fn with_a_path_of_seven() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("path.txt", "10 20\n20 30\n30 40\n40 50\n50 60\n60 70\n");
    sandbox.write("set.txt", "30\n60\n10\n");
    sandbox
}

#[test]
fn each_removal_has_a_row_and_the_area_is_their_sum() {
    let sandbox = with_a_path_of_seven();
    let rows = format!("{HEADER}0,,7,0\n1,30,4,2\n2,60,2,2\n3,10,2,1\n");
    assert_eq!(sandbox.ok("curve path.txt set.txt"), rows);
    let summary = sandbox.json("curve path.txt set.txt -o curve.csv");
    assert_eq!(sandbox.read("curve.csv"), rows);
    assert!((summary["area"].as_f64().unwrap() - 8.0 / 49.0).abs() < 1e-12);
    assert_eq!((&summary["removed"], &summary["largest_component"]), (&3.into(), &2.into()));
}

#[test]
fn an_empty_set_has_only_step_zero() {
    let sandbox = with_a_path_of_seven();
    sandbox.write("set.txt", "");
    assert_eq!(sandbox.ok("curve path.txt set.txt"), format!("{HEADER}0,,7,0\n"));
}

#[test]
fn ids_stay_text() {
    let sandbox = Sandbox::new();
    let ids = ["=1+1", "@ann", "-5", "-x", "'tis", "a,b"];
    sandbox.write("star.tsv", ids.map(|id| format!("hub\t{id}\n")).concat());
    sandbox.write("set.txt", ids.join("\n"));
    let csv = sandbox.ok("curve star.tsv set.txt --delimiter tab --no-header");
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let found: Vec<_> = reader.records().map(|row| row.unwrap()[1].to_owned()).collect();
    assert_eq!(found, ["", "'=1+1", "'@ann", "-5", "'-x", "''tis", "a,b"]);
}

#[test]
fn a_wrong_set_or_output_is_refused_and_leaves_nothing() {
    let sandbox = with_a_path_of_seven();
    assert!(sandbox.fails("curve path.txt set.txt -o set.txt", 2).contains("also an input"));
    sandbox.write("set.txt", "30\n99\n");
    assert!(sandbox.fails("curve path.txt set.txt -o curve.csv", 2).contains("99"));
    assert!(!sandbox.path("curve.csv").exists());
}

#[test]
fn the_summary_says_when_the_bound_is_reached() {
    let sandbox = with_a_path_of_seven();
    for (bound, steps) in [(7, Some(0)), (4, Some(1)), (3, Some(2)), (1, None)] {
        let summary = sandbox.json(&format!("curve path.txt set.txt -C {bound}"));
        assert_eq!(summary["steps_to_bound"].as_u64(), steps);
    }
}
