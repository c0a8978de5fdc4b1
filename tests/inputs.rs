//! Files as people bring them, through the command.

use std::io::Write;
use std::path::Path;
use std::process::{Output, Stdio};

use crate::common::{Sandbox, outside_data};

fn info(sandbox: &Sandbox, path: &Path) -> Output {
    sandbox.command("info --json").arg(path).output().unwrap()
}

/// The nodes and edges that a successful `info --json` printed.
fn size(output: &Output) -> [String; 2] {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    ["nodes", "edges"].map(|key| summary[key].to_string())
}

fn piped(sandbox: &Sandbox, arguments: &str, bytes: &[u8]) -> Output {
    let mut command = sandbox.command(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(bytes).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn a_pipe_is_sniffed_like_a_file() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("path.csv", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(b"from,to\na,b\nb,c\n").unwrap();
    let bytes = archive.finish().unwrap().into_inner();
    let sandbox = Sandbox::new();
    assert_eq!(size(&piped(&sandbox, "info --json -", &bytes)), ["3", "2"]);
    // Process substitution gives a path like this one.
    if cfg!(target_os = "linux") {
        assert_eq!(size(&piped(&sandbox, "info --json /dev/stdin", &bytes)), ["3", "2"]);
    }
}

#[test]
fn flags_override_what_is_detected() {
    let sandbox = Sandbox::new();
    sandbox.write("table.txt", "when:who:whom\nMon:a:b\nTue:b:c\n");
    let summary = sandbox.json("info table.txt --delimiter : --columns who,whom");
    assert_eq!([&summary["nodes"], &summary["edges"]], [3, 2]);
    sandbox.write("lists.txt", "1 2 3\n2 3 4\n");
    assert_eq!(sandbox.json("info lists.txt --format adjlist")["edges"], 4);
    assert!(sandbox.fails("info lists.txt --format nonsense", 2).contains("edgelist"));
}

#[test]
fn bad_input_names_the_file_and_the_line_and_leaves_no_output() {
    let sandbox = Sandbox::new();
    sandbox.write("edges.txt", "1 2\n2 3\n3\n");
    assert!(sandbox.fails("convert edges.txt -o graph.csr", 2).contains("edges.txt: line 3:"));
    assert!(!sandbox.path("graph.csr").exists());
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn published_files_have_their_expected_sizes() {
    let (sandbox, folder) = (Sandbox::new(), outside_data().join("inputs"));
    let expected = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(expected.lines().count() > 1);
    for row in expected.lines().skip(1) {
        let fields: Vec<&str> = row.split('\t').collect();
        let output = info(&sandbox, &folder.join(fields[0]));
        if fields[1] == "error" {
            assert_eq!(output.status.code(), Some(2), "{row}");
            assert!(String::from_utf8_lossy(&output.stderr).contains(fields[0]), "{row}");
        } else {
            assert_eq!(size(&output), fields[1..3], "{row}");
        }
    }
}

/// Each row of the table in `folder` gives a file, its nodes and edges, and at `may_refuse` whether a
/// refusal that names the way out is right too.
fn assert_read_rightly_or_refused(folder: &str, may_refuse: usize) {
    let (sandbox, folder) = (Sandbox::new(), outside_data().join(folder));
    let expected = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(expected.lines().count() > 1);
    for row in expected.lines().skip(1) {
        let fields: Vec<&str> = row.split('\t').collect();
        let (path, output) = (folder.join(fields[0]), info(&sandbox, &folder.join(fields[0])));
        let said = String::from_utf8_lossy(&output.stderr);
        if output.status.code() == Some(2) {
            let error = said.lines().find(|line| line.starts_with("error: ")).unwrap();
            assert!(fields[1] == "error" || fields[may_refuse] == "yes", "{row}: {said}");
            assert!(error.contains(fields[0]) && error.contains(['?', ';']), "{row}: {said}");
            continue;
        }
        assert_eq!(size(&output), fields[1..3], "{row}");
        if let Some((from, to)) = fields[3].split_once('|') {
            assert!(
                sandbox
                    .command("convert -o edges.csv")
                    .arg(path)
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
            let has_ends = |row: csv::StringRecord| {
                [from, to].iter().all(|end| row.iter().any(|it| it == *end))
            };
            let mut rows =
                csv::Reader::from_path(sandbox.path("edges.csv")).unwrap().into_records();
            assert!(rows.any(|row| has_ends(row.unwrap())), "{row}");
        }
    }
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn harder_files_are_read_rightly_or_refused() {
    assert_read_rightly_or_refused("inputs/harder", 3);
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn doubtful_files_are_read_rightly_or_refused() {
    assert_read_rightly_or_refused("inputs/doubtful", 4);
}

#[test]
fn an_edge_must_end_at_a_declared_node_unless_counts_are_ignored() {
    let sandbox = Sandbox::new();
    sandbox.write("g.json", r#"{"nodes": [{"id": 1, "name": "a"}], "links": [["a", "b"]]}"#);
    assert!(sandbox.fails("info g.json", 2).contains("--ignore-counts"));
    assert_eq!(sandbox.json("info g.json --ignore-counts")["nodes"], 3);
}

#[test]
fn the_summary_shows_the_first_edge_and_a_dropped_direction_once() {
    let sandbox = Sandbox::new();
    sandbox.write("g.gml", "graph [ directed 1 node [ id 0 n \"a\" ] node [ id 1 n \"b\" ] edge [ source 1 target 0 ] ]");
    let log = sandbox.fails("run g.gml --node-attribute n", 0);
    assert!(log.contains("nodes named by n; first edge \"b\" - \"a\""), "{log}");
    assert_eq!(log.matches("direction").count(), 1, "{log}");
}

#[test]
fn every_json_summary_has_the_warnings_of_its_graph() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "# Directed graph\n1.0 2.0\n2.0 3.0\n");
    sandbox.write("set.txt", "2\n");
    for command in [
        "convert g.txt -o g.csr",
        "info g.txt",
        "run g.csr -o out.txt",
        "order g.txt -o out.txt",
        "decycle g.csr -o out.txt",
        "verify g.csr set.txt -C 1",
        "curve g.txt set.txt -o out.csv",
        "compare g.csr --methods degree",
        "ensemble g.csr --runs 2 -o out.csv",
    ] {
        let warnings = sandbox.json(&format!("{command} -q"))["warnings"].to_string();
        let counts = ["direction", "whole numbers"].map(|word| warnings.matches(word).count());
        assert_eq!(counts, [1, 1], "{command}: {warnings}");
    }
    assert!(sandbox.json("generate er --nodes 9 --mean-degree 2 -o r.csr")["warnings"].is_array());
}

#[test]
fn a_graph_that_a_guessing_release_kept_is_served_only_if_no_guess_was_needed() {
    use dismantle::{Engine, Resources};
    // The files, and the names under which that release kept them. Each stored graph is another one.
    for (text, stored, name, is_served) in [
        ("1 2\n", "v1-numbers.csr", "4d503f0e68e65001", true),
        ("a b\n", "v1-names.csr", "508ee40ab0a8a4e7", false),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("g.txt", text);
        std::fs::create_dir(sandbox.path("work")).unwrap();
        let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(stored);
        std::fs::copy(stored, sandbox.path(format!("work/dismantle-graph-{name}.checkpoint")))
            .unwrap();
        let mut resources = Resources::default();
        resources.work_dir = Some(sandbox.path("work"));
        let graph = Engine::new(&resources)
            .unwrap()
            .load_resumably(&sandbox.path("g.txt"), &Default::default());
        assert_eq!(graph.unwrap().nodes() != 2, is_served, "{text}");
    }
}
