//! `compare` and `ensemble`, against separate runs.

use std::collections::HashSet;

use crate::common::Sandbox;

fn with_a_graph() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 600 --mean-degree 3.5 -o g.csr");
    sandbox
}

#[test]
fn each_row_is_what_run_and_curve_give() {
    let sandbox = with_a_graph();
    let methods = [
        ("minsum+no-reinsert", "minsum --no-reinsert"),
        ("corehd", "corehd"),
        ("ci", "ci"),
        ("ci+reinsert", "ci --reinsert"),
        ("eigenvector", "eigenvector"),
        ("paper-annealing", "paper-annealing"),
        ("random+reinsert", "random --reinsert"),
    ];
    let list = methods.map(|(name, _)| name).join(",");
    let comparison = sandbox.json(&format!("compare g.csr -C 30 --methods {list}"));
    assert_eq!(comparison["methods"].as_array().unwrap().len(), methods.len());
    for (row, (name, flags)) in comparison["methods"].as_array().unwrap().iter().zip(methods) {
        sandbox.ok(&format!("run g.csr -C 30 -o set.txt --method {flags}"));
        let alone = sandbox.json("curve g.csr set.txt");
        assert_eq!(row["method"], name);
        for key in ["removed", "largest_component", "area"] {
            assert_eq!(row[key], alone[key], "{name}: {key}");
        }
    }
}

#[test]
fn the_default_table_has_the_quick_methods() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 30 --mean-degree 3.5 -o g.csr");
    let table = sandbox.ok("compare g.csr");
    let names: Vec<_> = table.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(names, ["method", "auto", "order", "minsum", "corehd", "ci", "degree", "random"]);
}

#[test]
fn names_stay_text_in_the_page_and_the_figure() {
    let sandbox = Sandbox::new();
    let hub = "<script>alert(1)</script>&amp;";
    sandbox.write("a&b;.tsv", ["x", "y", "z"].map(|leaf| format!("{hub}\t{leaf}\n")).concat());
    sandbox.ok("compare a&b;.tsv --no-header --delimiter tab --report r.html --plot p.svg");
    let (page, figure) = (sandbox.read("r.html"), sandbox.read("p.svg"));
    assert!(page.contains("&lt;script&gt;alert(1)&lt;/script&gt;&amp;amp;"));
    for text in [page, figure] {
        assert!(text.contains("a&amp;b;.tsv") && text.contains("<polyline"));
        assert!(!text.contains("<script") && !text.contains("src=") && !text.contains("href="));
    }
}

#[test]
fn wrong_methods_and_outputs_are_refused_before_any_work() {
    let sandbox = with_a_graph();
    assert!(sandbox.fails("compare g.csr --methods ci,best", 2).contains("corehd"));
    assert!(sandbox.fails("compare g.csr --methods ci+more", 2).contains("+reinsert"));
    assert!(sandbox.fails("compare g.csr --report g.csr", 2).contains("also an input"));
    assert!(sandbox.fails("compare g.csr --report a --plot a", 2).contains("of its own"));
    let message = sandbox.fails("compare g.csr --methods degree,paper-annealing --nu 0", 2);
    assert!(message.contains("positive nu") && !message.contains("run 1"), "{message}");
    assert!(!sandbox.path("a").exists());
}

#[test]
fn an_ensemble_counts_the_sets_of_consecutive_seeds() {
    let sandbox = with_a_graph();
    for (alone, flags) in
        [("run -C 60 --method corehd", "--method corehd"), ("decycle", "--decycle")]
    {
        let set_of = |seed| sandbox.ok(&format!("{alone} g.csr --seed {seed}"));
        let texts = [5, 6, 7].map(set_of);
        let sets = texts.each_ref().map(|text| text.lines().collect::<HashSet<_>>());
        let summary =
            sandbox.json(&format!("ensemble g.csr -C 60 --runs 3 --seed 5 -o f.csv {flags}"));
        let sizes = sets.each_ref().map(HashSet::len);
        assert_eq!(summary["sizes"], serde_json::json!(sizes));
        let shared = (0..3).map(|a| sets[a].intersection(&sets[(a + 1) % 3]).count());
        let overlap = shared.sum::<usize>() as f64 / sizes.iter().sum::<usize>() as f64;
        assert!((summary["mean_overlap"].as_f64().unwrap() - overlap).abs() < 1e-12);

        let csv = sandbox.read("f.csv");
        let rows: Vec<Vec<_>> = csv.lines().skip(1).map(|row| row.split(',').collect()).collect();
        assert_eq!(rows.len(), 600);
        assert!(rows.is_sorted_by(|a, b| a[1] >= b[1]));
        for row in &rows {
            let count = sets.iter().filter(|set| set.contains(row[0])).count();
            assert_eq!((row[1].parse(), row[2].parse()), (Ok(count), Ok(count as f64 / 3.0)));
        }

        let lengths = match summary["most_frequent_needed"].as_u64() {
            Some(needed) => vec![(needed as usize, 0), (needed as usize - 1, 1)],
            None => vec![(rows.partition_point(|row| row[1] != "0"), 1)],
        };
        for (length, status) in lengths {
            let ids: Vec<_> = rows[..length].iter().map(|row| row[0]).collect();
            sandbox.write("top.txt", ids.join("\n"));
            let verdict = sandbox.output("verify g.csr top.txt --max-component 60");
            assert_eq!(verdict.status.code(), Some(status));
        }
    }
}

#[test]
fn a_method_that_ran_out_of_time_says_so_everywhere() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 2000 --mean-degree 4 -o g.csr");
    let job = "compare g.csr --methods ci,minsum,degree --time-limit 0s --report r.html";
    let flags = |job: &str| {
        Vec::from_iter((0..3).map(|row| sandbox.json(job)["methods"][row]["cut_short"].clone()))
    };
    assert_eq!(flags(job), [true, true, false]);
    assert!(
        sandbox.ok(job).contains("ci (cut short)")
            && sandbox.read("r.html").contains("ran out of time")
    );
    assert_eq!(flags("compare g.csr --methods ci,minsum,degree"), [false; 3]);
}

#[test]
fn the_radius_of_ci_shrinks_beside_hubs_unless_it_is_given() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate scale-free --nodes 3000 --exponent 2.2 -o hubs.csr");
    sandbox.ok("generate er --nodes 3000 --mean-degree 3.5 -o even.csr");
    let radius = |job: &str| {
        sandbox.json(&format!("compare {job} --methods ci"))["methods"][0]["ci_radius"].as_u64()
    };
    assert_eq!([radius("even.csr"), radius("even.csr --ci-radius 3")], [Some(5), Some(3)]);
    assert!(matches!(radius("hubs.csr"), Some(1..=3)));
}

#[test]
#[cfg(unix)]
fn an_interrupt_keeps_the_rows_that_are_done() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 2000 --mean-degree 4 -o g.csr");
    let mut job = sandbox.command("compare g.csr --methods degree,auto --time-limit 1h --json");
    let mut child = job.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("run 2 of 2")));
    crate::common::send(&child, libc::SIGINT);
    let output = child.wait_with_output().unwrap();
    let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), summary["methods"].as_array().unwrap().len()),
        (Some(130), 1)
    );
    assert_eq!(summary["interrupted"], true);
}

#[test]
fn a_baseline_keeps_its_own_order_unless_it_is_reordered() {
    let sandbox = with_a_graph();
    let listed = |flags: &str| -> Vec<u32> {
        let text = sandbox.ok(&format!("run g.csr -C 30 --method {flags}"));
        text.lines().map(|id| id.parse().unwrap()).collect()
    };
    assert!(listed("minsum").is_sorted());
    for method in ["corehd", "ci", "degree"] {
        let [mut whole, kept, mut reordered] =
            ["--no-reinsert", "--reinsert", "--reinsert --reorder"]
                .map(|flags| listed(&format!("{method} --effort fast {flags}")));
        whole.retain(|node| kept.contains(node));
        assert!(whole == kept && reordered != kept, "{method}");
        whole.sort_unstable();
        reordered.sort_unstable();
        assert_eq!(whole, reordered, "{method}");
    }
    let rows = &sandbox.json("compare g.csr --methods corehd,corehd+reorder")["methods"];
    assert_eq!(
        (&rows[1]["method"], &rows[1]["removed"]),
        (&"corehd+reorder".into(), &rows[0]["removed"])
    );
    assert!(rows[1]["robustness"].as_f64() < rows[0]["robustness"].as_f64());
}

#[test]
fn a_baseline_spends_a_budget_on_its_first_nodes() {
    let sandbox = with_a_graph();
    for (method, bound) in [
        ("degree", "1"),
        ("betweenness --static", "1"),
        ("kcore", "1"),
        ("random", "1"),
        ("corehd", "1%"),
        ("minsum", "1%"),
        ("ci --reinsert", "1%"),
    ] {
        let [head, whole] = ["--budget 25".into(), format!("-C {bound}")]
            .map(|goal| sandbox.ok(&format!("run g.csr {goal} --method {method}")));
        assert!(head.lines().count() == 25 && whole.starts_with(&head), "{method}");
    }
    let cheap = sandbox.json("run g.csr --budget 100 --costs degree --method pagerank");
    assert!((85.0..=100.0).contains(&cheap["cost"].as_f64().unwrap()));
    let sets = sandbox.json("ensemble g.csr --budget 25 --method random --runs 3");
    assert_eq!(sets["sizes"], serde_json::json!([25, 25, 25]));
    assert!(sandbox.fails("run g.csr --method ci --static", 2).contains("betweenness"));
}

#[test]
fn a_budget_of_less_than_a_node_is_refused_and_one_that_splits_nothing_says_so() {
    let sandbox = with_a_graph();
    for job in ["run g.csr", "run g.csr --method degree", "ensemble g.csr"] {
        assert!(sandbox.fails(&format!("{job} --budget 0.1"), 2).contains("10%"));
    }
    for (budget, is_split) in [(3, false), (150, true)] {
        let job = format!("run g.csr --method degree --budget {budget}");
        assert_eq!(sandbox.json(&job)["split"], is_split);
        assert_eq!(sandbox.fails(&job, 0).contains("did not split"), !is_split);
    }
}
