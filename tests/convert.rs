//! `convert` and `info`.

use std::fs::File;
use std::path::PathBuf;

use crate::common::Sandbox;
use dismantle::{Engine, ErrorKind, Resources};
use xxhash_rust::xxh3::xxh3_64;

const TRIANGLE: &str = "# a comment\n1 2\n2 3\n3 1\n2 1\n9 9\n";

fn with_graph(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", text);
    sandbox.ok("convert g.txt -o g.csr");
    sandbox
}

fn bytes(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    std::fs::read(sandbox.path(name)).unwrap()
}

fn fixture(kind: &str) -> Vec<u8> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    std::fs::read(folder.join(format!("v1-{kind}.csr"))).unwrap()
}

#[test]
fn info_says_the_same_of_a_file_and_of_its_conversion() {
    let sandbox = with_graph(TRIANGLE);
    let info = sandbox.json("info g.csr");
    let counts = ["nodes", "edges", "duplicates", "self_loops", "max_degree", "lower_bound"];
    assert_eq!(counts.map(|key| info[key].as_u64().unwrap()), [4, 3, 1, 1, 2, 1]);
    assert_eq!(info["format"], "edge list");
    assert_eq!(sandbox.json("info g.txt"), info);
    assert_eq!(sandbox.listing(), ["g.csr", "g.txt"]);
}

#[test]
fn the_file_is_laid_out_as_documented() {
    let file = bytes(&with_graph(TRIANGLE), "g.csr");
    let word = |at: usize| u64::from_le_bytes(file[at..at + 8].try_into().unwrap());
    assert_eq!(file[..16], *b"\x89DSMCSR\n\x01\0\0\0\x01\0\0\0");
    assert_eq!([16, 24, 32, 104].map(word), [4, 6, 2, xxh3_64(&file[..104])]);
    let mut end: usize = 112;
    let [offsets, neighbours, labels, notes] = [40, 56, 72, 88].map(|entry| {
        let start = end.next_multiple_of(8);
        end = start + word(entry) as usize;
        assert_eq!(xxh3_64(&file[start..end]), word(entry + 8));
        &file[start..end]
    });
    assert_eq!(end, file.len());
    assert_eq!(offsets, [0u64, 2, 4, 6, 6].map(u64::to_le_bytes).as_flattened());
    assert_eq!(neighbours, [1u32, 2, 0, 2, 0, 1].map(u32::to_le_bytes).as_flattened());
    assert_eq!(labels, [1u64, 2, 3, 9].map(u64::to_le_bytes).as_flattened());
    assert_eq!(serde_json::from_slice::<serde_json::Value>(notes).unwrap()["duplicates"], 1);
}

#[test]
fn version_1_files_stay_readable() {
    let sandbox = Sandbox::new();
    for (kind, edges) in [
        ("consecutive", "0,1 0,10 1,10 2,9 3,11 4,11 5,11 6,9 6,10 7,8 8,11 9,11"),
        ("numbers", "5,5 10,20 20,18446744073709551615"),
        ("names", "7,ada 007,Zoë Zoë,ada"),
    ] {
        sandbox.write("old.csr", fixture(kind));
        sandbox.ok("convert old.csr -o old.csv");
        assert_eq!(Vec::from_iter(sandbox.read("old.csv").lines().skip(1)).join(" "), edges);
    }
}

#[test]
fn any_damaged_byte_or_truncation_is_noticed() {
    let (sandbox, intact) = (Sandbox::new(), fixture("numbers"));
    let engine = Engine::new(&Resources::default()).unwrap();
    let flipped = (0..intact.len()).map(|at| {
        let mut file = intact.clone();
        file[at] ^= 0x40;
        file
    });
    for file in flipped.chain((0..intact.len()).map(|length| intact[..length].to_vec())) {
        sandbox.write("bad.csr", file);
        let graph = engine.load(&[sandbox.path("bad.csr")], &Default::default());
        let error = graph.and_then(|graph| engine.check(&graph)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        assert!(error.to_string().contains("convert the original input again"), "{error}");
    }
}

#[test]
fn a_refused_input_leaves_the_output_as_it_was() {
    let sandbox = with_graph(TRIANGLE);
    let (before, mut newer) = (bytes(&sandbox, "g.csr"), fixture("names"));
    newer[8] = 2;
    sandbox.write("newer.csr", newer);
    sandbox.write("bad.txt", "1 2\n2 3\n3\n4 5\n");
    for (arguments, status, reason) in [
        ("newer.csr -o g.csr", 2, "newer"),
        ("newer.csr -o out.txt", 2, "newer"),
        ("bad.txt -o g.csr", 2, "line 3"),
        ("missing.txt -o g.csr", 2, "missing.txt"),
        ("g.txt -o ./g.txt", 2, "also an input"),
        ("g.csr -o g.csr", 2, "also an input"),
        ("g.txt g.csr -o out.csr", 2, "cannot be joined"),
        ("g.txt -o out.graphml", 2, "cannot be written"),
        ("g.txt -o .", 2, "needs a file"),
        ("g.txt --without bad.txt -o out.csr", 2, "text edge list"),
        ("g.txt -o g.csr --memory 10M", 3, "--memory 64M"),
    ] {
        let message = sandbox.fails(&format!("convert {arguments}"), status);
        assert!(message.contains(reason), "{arguments}: {message}");
    }
    assert_eq!(sandbox.listing(), ["bad.txt", "g.csr", "g.txt", "newer.csr"]);
    assert_eq!((bytes(&sandbox, "g.csr"), sandbox.read("g.txt")), (before, TRIANGLE.into()));
}

#[test]
fn standard_input_may_be_text_or_a_converted_graph() {
    let sandbox = with_graph(TRIANGLE);
    for input in ["g.txt", "g.csr"] {
        let mut command = sandbox.command("convert - -o piped.csr --quiet");
        assert!(
            command.stdin(File::open(sandbox.path(input)).unwrap()).status().unwrap().success()
        );
        assert_eq!(bytes(&sandbox, "piped.csr"), bytes(&sandbox, "g.csr"));
        let mut command = sandbox.command("info - --json");
        let output = command.stdin(File::open(sandbox.path(input)).unwrap()).output().unwrap();
        assert_eq!(output.stdout, sandbox.ok("info g.csr --json").as_bytes());
    }
}

#[test]
fn the_file_does_not_depend_on_memory_or_threads() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate rmat --scale 17 --edge-factor 12 -o g.txt");
    sandbox.ok("convert g.txt -o spilled.csr --memory 64M --threads 3");
    sandbox.ok("convert g.txt -o whole.csr --threads 1");
    assert!(bytes(&sandbox, "spilled.csr") == bytes(&sandbox, "whole.csr"));
}

#[test]
fn what_remains_is_exported_with_its_isolated_nodes() {
    let sandbox = with_graph("1 2\n2 3\n3 4\n");
    sandbox.write("set.txt", "2\n");
    let text = sandbox.ok("convert g.csr --without set.txt -o -");
    assert_eq!(Vec::from_iter(text.lines().skip(1)), ["1 1", "3 4"]);
}

#[test]
fn edges_from_a_caller_must_stay_within_their_nodes() {
    let engine = Engine::new(&Resources::default()).unwrap();
    let graph = engine.graph_from_edges(5, [[0, 1], [1, 0], [2, 2]].into_iter()).unwrap();
    assert_eq!((graph.nodes(), graph.edges()), (5, 1));
    assert_eq!(engine.graph_from_edges(0, std::iter::empty()).unwrap().nodes(), 0);
    let error = engine.graph_from_edges(5, [[0, 5]].into_iter()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
}

#[test]
fn a_node_count_that_the_ids_contradict_gets_a_warning() {
    let sandbox = Sandbox::new();
    for (declared, warns) in [(3, false), (2, true), (9, true)] {
        sandbox.write("g.txt", format!("# Nodes: {declared} Edges: 2\n10 20\n20 30\n"));
        let log = String::from_utf8(sandbox.output("info g.txt").stderr).unwrap();
        let warning = format!("warning: g.txt: {declared} nodes declared, 3 found");
        assert_eq!(log.contains(&warning), warns, "{log}");
    }
}
