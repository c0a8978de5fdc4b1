//! The formats with a header, each against the rules of its specification.

use super::writers::{fixed_parquet, parquet, webgraph};
use super::*;

const BANNER: &str = "%%MatrixMarket matrix";

#[test]
fn matrix_market() {
    let matrix = |rest: &str| read(format!("{BANNER} {rest}"));
    assert_graph(matrix("coordinate real general\n % c\n\n 4 4 2\n 1 2 0\n3 2 .5\n"), "1-2|2-3|4");
    assert_graph(matrix("coordinate pattern general\n1 3 2\n1 1\n1 2\n"), "L1-R1|L1-R2|R3");
    assert_graph(matrix("coordinate pattern symmetric\n% 3 3 1\n2 1\n"), "1-2|3");
    assert_graph(matrix("array real general\n2 3\n0\n1\n0\n0\n2.5\n0\n"), "L1-R3|L2-R1|R2");
    assert_graph(matrix("array real symmetric\n3 3\n1\n1\n0\n0\n1\n0\n"), "1-2|2-3");
    assert_graph(matrix("array complex skew-symmetric\n3 3\n0 0\n0 1\n0 0\n"), "1-3|2");
    assert_graph(read("%MatrixMarket MATRIX coordinate pattern \n2 2 1\n2 1\n"), "1-2");
    assert_graph(read("4 4 2\n1 2\n2 3\n"), "1-2|2-3|4");
    assert_refused(
        matrix("coordinate pattern general\n3 3 2\n1 2\n"),
        "2 entries declared, 1 found",
    );
    assert_refused(
        matrix("coordinate pattern general\n3 3 1\n1 2\n2 3\n"),
        "1 entries declared, 2",
    );
    assert_refused(matrix("coordinate pattern general\n3 3 1\n1 4\n"), "line 3");
    assert_refused(matrix("coordinate pattern general\n3 3 1\n0 1\n"), "line 3");
    assert_refused(matrix("coordinate pattern symmetric\n2 3 0\n"), "symmetric");
    assert_refused(matrix("array real general\n2 2\n1\n"), "4 values declared, 1 found");
}

#[test]
fn metis() {
    let named = |text: &str| read_with("g.graph", text, &ReadOptions::default());
    assert_graph(read("% c\n4 2\n2\n1 4\n% c\n\n2\n"), "1-2|2-4|3");
    assert_graph(read("3 2 1\n2 9\n1 9 3 8\n2 8\n"), "1-2|2-3");
    assert_graph(read("3 2 111 2\n7 8 9 2 5\n7 8 9 1 5 3 5\n7 8 9 2 5\n"), "1-2|2-3");
    assert_graph(named("2 1 100\n7 2\n7 1\n"), "1-2");
    assert_graph(named("2 5 100\n2 2 1\n1 1\n"), "1-2");
    assert_graph(named("3 3\n2 3\n1 3\n1 2\n"), "1-2|1-3|2-3");
    assert_graph(named("1 2\n2 3\n"), "1-2|2-3");
    assert_graph(read("4 4\n2 4\n1 3\n2 4\n1 3\n"), "1-2|1-4|2-3|3-4");
    assert_graph(named("3 1\n2\n1\n"), "1-2|3");
    assert_refused(named("9 1\n2\n1\n"), "9 node lines declared, 2 found");
    assert_refused(named("2 2\n2\n1\n"), "4 neighbours declared, 2 found");
    assert_refused(named("2 1\n2\n1\n1\n"), "line 4");
    assert_refused(named("3 1\n2\n3\n\n"), "one end only");
    assert_refused(named("2 1 1\n2\n1 5\n"), "line 2: a weight");
}

#[test]
fn a_hub_may_have_a_line_of_any_length() {
    let leaves: String = (2..=90_000).map(|leaf| format!("{leaf:>13} ")).collect();
    let files = [
        ("star.graph", format!("90000 89999\n{leaves}\n{}", "1\n".repeat(89_999))),
        ("star.adjlist", format!("1 {leaves}\n")),
        ("star.net", format!("*Vertices 90000\n*Edgeslist\n1 {leaves}\n")),
    ];
    for (name, text) in files {
        let (graph, _) = read_with(name, text, &ReadOptions::default()).unwrap();
        assert!(graph.edges.len() == 89_999 && graph.edges.iter().all(|edge| edge[0] == "1"));
    }
}

#[test]
fn dimacs() {
    assert_graph(read("c x\nc\np sp 4 2\nc y\na 1 2 7\na 2 3 7\n"), "1-2|2-3|4");
    assert_graph(read("p edge 3 1\nn 1 5\ne 1 2\n"), "1-2|3");
    assert_graph(read("p tw 3 2\n1 2\nc x\n2 3\n"), "1-2|2-3");
    assert_graph(read("p edge 2 2\ne 1 2\n"), "1-2");
    assert_refused(read("p edge 3 3\ne 1 2\n"), "3 edges declared, 1 found");
    assert_refused(read("p edge 3 1\ne 1 4\n"), "line 2");
    assert_refused(read("p cnf 3 1\n1 -2 0\n"), "describes a graph");
}

#[test]
fn pajek() {
    let sections = "*Network n\n*Vertices 5\n*Arcs :1 \"r\"\n1 2 0.5 c Blue\n*EDGESLIST\n2 3 4\n";
    assert_graph(read(sections), "1-2|2-3|2-4|5");
    assert_graph(read("*vertices 3 1\n1 \"a b\"\n2 c\n3 d\n*matrix\n0 1\n"), "1-3|2");
    assert_graph(read("*Vertices 2\n*Edges\n1: 1 2\n*Partition p\n*Vertices 2\n7\n7\n"), "1-2");
    assert_refused(read("*Vertices 2\n*Edges 3\n1 2\n"), "3 edges declared, 1 found");
    assert_graph(read("*Vertices 2\n1 a\n*Edges\n1 2\n"), "1-2");
    assert_refused(read("*Vertices 2\n1 a\n"), "2 vertices declared, 1 found");
    assert_refused(read("*Vertices 2\n*Matrix\n0 1\n1\n"), "4 matrix cells declared, 3 found");
    assert_refused(read("*Vertices 2\n*Edges\n1 3\n"), "line 3");
    assert_refused(read("*Vertices 2\n*Edges\n1 2\n*Network other\n"), "second network");
}

#[test]
fn konect() {
    assert_graph(read("% sym unweighted\n% 1 3 3\n1 2\n"), "1-2|3");
    assert_graph(read("% bip weighted\n% 2 2 2\n1 1 5\n2 1 5\n"), "L1-R1|L2-R1|R2");
    assert_refused(read("% asym unweighted\n% 5 2 2\n1 2\n"), "5 edges declared, 1 found");
    assert_warns(read("% sym unweighted\n% 1 2 2\n1 3\n"), "1-3|2", "node 3 found");
}

#[test]
fn a_dynamic_konect_file_gives_the_graph_after_its_last_event() {
    let events = "% sym dynamic\n2 1 -1 9\n1 2 +1 5\n2 3 +1 1\n2 3 -1 2\n3 2 +1 3\n";
    assert_warns(read(events), "2-3|1", "removed");
    assert_warns(read("% asym dynamic\n1 2 1 1\n2 1 1 2\n1 2 -1 3\n"), "1-2", "removed");
    assert_refused(read("% sym dynamic\n1 2 maybe\n"), "line 2");
}

#[test]
fn variants_of_the_counted_formats() {
    assert_graph(read("p ocr 1 2 1\n1 2\n"), "1-2|3");
    assert_graph(read("3 2 0\n2 3\n\n\n"), "1-2|1-3");
    assert_graph(read("3 2 % nodes, edges\n2\n1 3\n2\n"), "1-2|2-3");
    assert_graph(
        read("*Vector v\n*Vertices 2\n.1\n.2\n*Network n\n*Vertices 2\n*Edges\n1 2\n"),
        "1-2",
    );
    let sides = ReadOptions { format: "bipartite".parse().ok(), ..ReadOptions::default() };
    let square = |kind: &str| {
        read_with("m", format!("{BANNER} coordinate pattern {kind}\n2 2 1\n2 1\n"), &sides)
    };
    assert_graph(square("general"), "L2-R1|L1|R2");
    assert_graph(square("symmetric"), "L1-R2|L2-R1");
}

#[test]
fn direction_is_noted_where_a_file_says_or_shows_it() {
    let general = format!("{BANNER} coordinate pattern general\n2 2");
    let cases = [
        ("% asym unweighted\n1 2\n", "% sym unweighted\n1 2\n"),
        ("# Directed graph\n1 2\n", "# Undirected graph\n1 2\n"),
        ("*Vertices 2\n*Arcs\n1 2\n", "*Vertices 2\n*Arcs\n*Edges\n1 2\n"),
        ("0 1 0\n0 0 1\n0 0 0\n", "0 1 0\n1 0 1\n0 1 0\n"),
        (&format!("{general} 1\n1 2\n"), &format!("{general} 2\n1 2\n2 1\n")),
    ];
    for (directed, undirected) in cases {
        assert!(
            read(directed).unwrap().1.directed && !read(undirected).unwrap().1.directed,
            "{directed}"
        );
    }
}

#[test]
fn adjacency_lists_and_the_papers_lines() {
    assert_graph(read("#x.py\n# GMT Mon\n# \na b c\nb\nd\n"), "a-b|a-c|d");
    assert_warns(read("1 2 3\n2 3\n3\n4\n"), "1-2|1-3|2-3|4", "neighbours");
    assert_graph(read("1: 2, 3\n2: 3\n"), "1-2|1-3|2-3");
    assert_graph(read("D 0 1\nE 1 2\nF 5 0.5\n"), "0-1|1-2|5");
    assert_refused(read("D 0 1\nD 1 2\nD 3\n"), "line 3");
}

#[test]
fn a_header_past_the_node_limit_is_refused_before_the_body() {
    let headers = [
        "%%MatrixMarket matrix coordinate pattern general\n2000000000 1000000000 1\n",
        "p edge 2147483648 1\n",
        "*Vertices 99999999999\n",
        "% sym unweighted\n% 1 2147483648 2147483648\n",
        "2147483648 1\n",
    ];
    for header in headers {
        let outcome = read_with("g.metis", format!("{header}broken\n"), &ReadOptions::default());
        assert_refused(outcome, "the limit is 2147483647");
    }
}

#[test]
fn webgraph_needs_matching_properties() {
    let (folder, cx, options) = (Folder::new(), context(), ReadOptions::default());
    let (bits, properties) = webgraph(&[vec![1, 2], vec![2], vec![], vec![]]);
    let graph = folder.write("g.graph", &bits);
    folder.write("g.properties", &properties);
    for path in [&graph, &folder.path().join("g"), folder.path()] {
        assert_graph(read_path(&cx, path, &options), "0-1|0-2|1-2|3");
    }
    let faults = [
        ("arcs=4", "4 arcs declared, 3 found"),
        ("nodes=2", "damaged"),
        ("nodes=2000000000", "truncated"),
        ("endianness=little", "little-endian"),
        ("compressionflags=RESIDUALS_NIBBLE", "NIBBLE"),
    ];
    for (line, reason) in faults {
        folder.write("g.properties", format!("{properties}{line}\n"));
        assert_refused(read_path(&cx, &graph, &options), reason);
    }
    assert_refused(read_with("g.graph", [0x37, 0, 0x85], &options), ".properties");
}

#[test]
fn parquet_columns_go_by_name_and_a_null_is_a_missing_end() {
    let table = |ends: [&[Option<i64>]; 2]| {
        parquet(&[("weight", &[Some(9), Some(9)]), ("dst", ends[0]), ("src", ends[1])], 0)
    };
    let bytes = table([&[Some(1), Some(-2)], &[Some(3), Some(3)]]);
    assert_graph(read(&bytes), "-2-3|1-3");
    let options = ReadOptions { columns: "1,src".parse().ok(), ..ReadOptions::default() };
    assert_graph(read_with("t", &bytes, &options), "3-9");
    assert_refused(read(&bytes[..bytes.len() - 1]), "truncated");
    assert_graph(read(table([&[Some(1), None], &[Some(3), Some(4)]])), "1-3|4");
}

#[test]
fn parquet_decimals_and_uuids_are_ids() {
    let mut uuid = [0xab; 16];
    uuid[0] = 1;
    let bytes = fixed_parquet("fixed_len_byte_array(16)", "(UUID)", [&uuid, &[0; 16]]);
    assert_graph(
        read(bytes),
        "00000000-0000-0000-0000-000000000000-01ababab-abab-abab-abab-abababababab",
    );
    let decimal = |ends: [i128; 2], scale| {
        let [from, to] = ends.map(i128::to_be_bytes);
        read(fixed_parquet(
            "fixed_len_byte_array(16)",
            &format!("(DECIMAL(30,{scale}))"),
            [&from, &to],
        ))
    };
    assert_graph(decimal([1 << 70, 7], 0), "1180591620717411303424-7");
    assert_graph(decimal([-5, 700], 2), "-0.05-7");
}

#[test]
fn other_formats_are_named() {
    let cases: [(&[u8], &str); 10] = [
        (b"{0: [1, 2], 1: [0]}", "dictionary"),
        (b"<?xml version=\"1.0\"?>\n<xgmml>\n", "XML"),
        (b"DL, N=4\nDATA:\n1 2\n", "UCINET"),
        (b"<!DOCTYPE html>\n<p>Not found</p>", "web page"),
        (b"digraph G {\n a -> b\n}", "DOT"),
        (b"{\n \"nodes\": [1, 2]}", "JSON"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"SECTION Graph\nNodes 2\n", "SteinLib"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "spreadsheet"),
        (b"\x01\0\0\0\x02\0\0\0", "binary"),
    ];
    for (bytes, name) in cases {
        assert_refused(read(bytes), name);
    }
}
