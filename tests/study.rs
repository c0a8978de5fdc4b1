//! `compare` with many graphs, seeds, budgets and orders, against separate runs.

use std::collections::HashMap;

use crate::common::Sandbox;
use crate::common::svg::Svg;

type Row = HashMap<String, String>;

fn with_two_graphs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 300 --mean-degree 3 -o even.csr");
    sandbox.ok("generate scale-free --nodes 200 --exponent 2.5 -o hubs.txt.gz");
    sandbox
}

fn rows(sandbox: &Sandbox, name: &str) -> Vec<Row> {
    csv::Reader::from_path(sandbox.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, key: &str) -> f64 {
    row[key].parse().unwrap()
}

#[test]
fn each_row_is_a_run_of_its_own_and_the_terminal_has_their_means() {
    let sandbox = with_two_graphs();
    let text = sandbox.ok("compare even.csr hubs.txt.gz --methods corehd,random --runs 3 --seed 4 -C 9 -o t.csv --report r.html");
    let rows = rows(&sandbox, "t.csv");
    assert_eq!(rows.len(), 2 * 2 * 3);
    for row in &rows {
        let graph = if row["graph"] == "even" { "even.csr" } else { "hubs.txt.gz" };
        sandbox.ok(&format!(
            "run {graph} -C 9 --method {} --seed {} -o set.txt",
            row["method"], row["seed"]
        ));
        let alone = sandbox.json(&format!("curve {graph} set.txt"));
        for key in ["removed", "cost", "largest_component", "robustness", "auc_gdm", "auc_mind"] {
            assert_eq!(alone[key], number(row, key), "{key}");
        }
    }
    let random = rows[..6].iter().filter(|row| row["method"] == "random");
    let sizes: Vec<f64> = random.map(|row| number(row, "removed")).collect();
    let mean = sizes.iter().sum::<f64>() / 3.0;
    let deviation = (sizes.iter().map(|size| (size - mean).powi(2)).sum::<f64>() / 2.0).sqrt();
    let line = text.lines().find(|line| line.starts_with("even")).unwrap();
    assert!(
        line.ends_with(&format!(" {mean:.1} ± {deviation:.1}")) && line.matches('*').count() == 1,
        "{text}"
    );
    assert_eq!(sandbox.read("r.html").matches("<figure>").count(), 2);
    assert_eq!(sandbox.listing(), ["even.csr", "hubs.txt.gz", "r.html", "set.txt", "t.csv"]);
}

#[test]
fn an_order_of_ones_own_is_scored_like_the_method_that_wrote_it() {
    let sandbox = with_two_graphs();
    sandbox.ok("run even.csr --method degree --static -C 1 -o even.order");
    sandbox.ok("run hubs.txt.gz --method degree --static -C 1 -o hubs.order");
    sandbox.write("short.txt", "1\n");
    for goal in ["-C 9", "--budget 5,10%"] {
        let orders = "--order @<b>={graph}.order --order short=short.txt";
        sandbox.ok(&format!("compare even.csr hubs.txt.gz --methods degree+static {orders} {goal} -o t.csv --report r.html"));
        for runs in rows(&sandbox, "t.csv").chunks(3) {
            assert_eq!(runs[1]["method"], "'@<b>");
            for key in ["removed", "largest_component", "connected_pairs", "area", "valid"] {
                assert_eq!(runs[0][key], runs[1][key], "{goal}: {key}");
            }
            assert_eq!(runs[2]["valid"], (goal != "-C 9").to_string());
        }
        assert!(!sandbox.read("r.html").contains("@<b>"));
    }
    let text = sandbox.ok("compare even.csr --methods degree --order short=short.txt");
    assert!(
        text.lines().nth(1).unwrap().contains("best") && text.contains("short (misses the bound)"),
        "{text}"
    );
    assert!(
        sandbox
            .fails("compare even.csr --methods degree --order degree=short.txt", 2)
            .contains("name")
    );
    assert!(!sandbox.fails("compare even.csr --order mine=missing.txt", 2).contains("run 1"));
}

#[test]
fn a_study_goes_on_past_what_it_cannot_read_and_resumes_with_the_same_rows() {
    let sandbox = with_two_graphs();
    let job =
        "compare even.csr late.csr hubs.txt.gz --methods degree,random --runs 2 --costs degree";
    let outputs = "-o t.csv --plot {graph}.svg";
    assert!(sandbox.fails(&format!("{job} {outputs}"), 2).contains("late.csr"));
    let (before, figure) = (rows(&sandbox, "t.csv"), sandbox.read("hubs.svg"));
    assert_eq!(before.len(), 8);
    sandbox.ok("generate er --nodes 100 --mean-degree 3 -o late.csr");
    assert!(sandbox.fails(&format!("{job} {outputs}"), 0).contains("8 finished runs"));
    let mut after = rows(&sandbox, "t.csv");
    assert_eq!(after.len(), 12);
    after.retain(|row| row["graph"] != "late");
    // Even the seconds are the same, so the runs were not repeated.
    assert!(after == before && sandbox.read("hubs.svg") == figure);
    assert!(!sandbox.listing().contains(&"cache".to_owned()));
    assert!(sandbox.fails(&format!("{job} --plot all.svg"), 2).contains("{graph}"));
}

#[test]
#[cfg(unix)]
fn a_killed_study_has_left_its_finished_rows() {
    use std::io::{BufRead, BufReader};

    let sandbox = with_two_graphs();
    let mut job = sandbox.command(
        "compare even.csr --methods degree,paper-annealing --time-limit 1h -o t.csv --work-dir w",
    );
    let mut child = job.stderr(std::process::Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("run 2 of 2")));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(rows(&sandbox, "t.csv")[0]["method"], "degree");
    sandbox.ok("clean --work-dir w");
    assert!(!sandbox.path("w/dismantle-study").exists());
}

#[test]
fn the_figures_show_the_mean_curve_and_the_damage_for_each_budget() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 100 --mean-degree 4 -o g.csr");
    let after_forty = [1, 2, 3].map(|seed| {
        sandbox.json(&format!("run g.csr --method random --budget 40 --seed {seed}"))["largest_component"].as_f64().unwrap()
    });
    let mean = after_forty.iter().sum::<f64>() / 3.0;
    for (goal, points) in [("-C 1", 50..101), ("--budget 40,10,20", 3..4)] {
        sandbox.ok(&format!("compare g.csr --methods random --runs 3 {goal} --plot p.svg"));
        let figure = Svg::parse(&sandbox.read("p.svg"));
        let line = figure.values("Random", [false; 2]);
        let [_, y] = line.iter().find(|[x, _]| (x - 40.0).abs() < 0.05).unwrap();
        assert!((y - mean).abs() < 0.05 && points.contains(&line.len()), "{goal}: {line:?}");
        assert_eq!(
            figure.all("path").iter().filter(|path| path.attributes["d"].ends_with('Z')).count(),
            1
        );
    }
    sandbox.ok("compare g.csr --methods degree --budget 30 --report r.html");
    let set = sandbox.ok("run g.csr --method degree --budget 30");
    assert!(set.lines().all(|id| sandbox.read("r.html").contains(&format!("<code>{id}</code>"))));
}
