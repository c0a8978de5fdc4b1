//! Which columns are the ends, and the text that is no plain list of edges.

use super::*;
use crate::base::random::Rng;

/// Distinct edges between `nodes` nodes from 1, sorted as most files have them.
fn random_edges(seed: u64, nodes: usize) -> Vec<[usize; 2]> {
    let rng = &mut Rng::new(seed);
    let pairs = (0..6 * nodes).map(|_| [1 + rng.below(nodes), 1 + rng.below(nodes)]);
    BTreeSet::from_iter(pairs.filter(|[from, to]| from < to)).into_iter().collect()
}

fn read_rows(
    edges: &[[usize; 2]],
    mut row: impl FnMut(usize, usize, usize) -> String,
) -> InputSummary {
    let text: String = (0..).zip(edges).map(|(at, &[from, to])| row(at, from, to) + "\n").collect();
    let (graph, summary) = read(&text).unwrap();
    let mut expected = Collected::default();
    expected
        .numbered_edges(&Vec::from_iter(edges.iter().map(|it| it.map(|id| id as u64))))
        .unwrap();
    assert!(graph == expected, "{summary} for\n{}", &text[..80]);
    summary
}

#[test]
fn weights_never_pass_for_ends() {
    for (seed, nodes) in (0..24).zip([15, 40, 300, 5000].into_iter().cycle()) {
        let (edges, rng) = (random_edges(seed, nodes), &mut Rng::new(!seed));
        for highest in [1, 5, 30] {
            let summary =
                read_rows(&edges, |_, from, to| format!("{from} {to} {}", 1 + rng.below(highest)));
            assert_eq!(summary.warnings, [""; 0]);
        }
        read_rows(&edges, |at, from, to| format!("{from} {to} {} {at}", 1 + rng.below(nodes)));
    }
}

#[test]
fn times_layers_relations_and_row_numbers_are_no_ends() {
    for (seed, nodes) in (0..12).zip([40, 300, 5000].into_iter().cycle()) {
        let edges = random_edges(seed, nodes);
        let summaries = [
            read_rows(&edges, |at, from, to| format!("{} {from} {to}", 1_600_000_000 + at / 3)),
            read_rows(&edges, |at, from, to| format!("{} {from} {to} 1", 1 + at % 3)),
            read_rows(&edges, |at, from, to| format!("{},{from},{to},0.5", at + 1)),
            read_rows(&edges, |at, from, to| {
                format!("{from}\t{}\t{to}", ["eats", "is near"][at % 2])
            }),
        ];
        assert!(summaries.iter().all(|summary| summary.warnings[0].contains("same ids")));
    }
}

#[test]
fn paired_names_mark_the_ends() {
    let headers = [
        "id,fbus,tbus",
        "#Row,Interactor A,Interactor B",
        "# t,i,j",
        "k,V1,V2",
        "n,start_station_id,end_station_id",
    ];
    for header in headers {
        assert_graph(read(format!("{header}\n7,1,2\n8,2,3\n")), "1-2|2-3");
    }
    assert_graph(read("start_time,end_time,from,to\n5,6,1,2\n"), "1-2");
    assert_graph(read("0,1\na,b\n"), "a-b");
    assert_graph(read("home,away,goals1,goals2\na,b,1,2\nb,c,2,0\nc,a,0,3\n"), "a-b|a-c|b-c");
    assert_warns(read("who,whom,from,to\na,b,1990,1999\nb,c,1991,2001\n"), "a-b|b-c", "same ids");
    assert_refused(read("userId,movieId\n1,2\n2,3\n"), "--format bipartite");
    assert_graph(read("friend_id,user_id\n1,2\n2,3\n"), "1-2|2-3");
    assert_graph(read("country,partner,tons\nFR,DE,5\nDE,IT,7\n"), "DE-FR|DE-IT");
    for header in [
        "Source Label,Target Label,Source,Destination",
        "source_name,target_name,source_id,target_id",
        "source,target,source_id,target_id",
        "from_stop_name,to_stop_name,from_stop_id,to_stop_id",
    ] {
        assert_graph(
            read(format!("{header}\nPark,Mill,1,2\nMill,Park,2,3\nPark,Mill,3,2\n")),
            "1-2|2-3",
        );
    }
}

#[test]
fn tuples_and_quoted_names_are_whole_ids() {
    for text in [
        "(0, 0) (0, 1) {}\n",
        "(0, 0) (0, 1)\n",
        "(0, 0),(0, 1),{}\n",
        "((0, 0), (0, 1))\n",
        "#\n# GMT Mon\n(0, 0) (0, 1)\n(0, 1)\n",
    ] {
        assert_graph(read(text), "(0, 0)-(0, 1)");
    }
    assert_graph(read("[('a b', \"c'\", {'w': (1, 2)}),\n (np.int64(7), 'a b')]"), "7-a b|a b-c'");
    assert_graph(read("[[1,2],[2,3,0.5]]"), "1-2|2-3");
    assert_graph(read("'a b' 'c'\n"), "'a b'-'c'");
    assert_graph(read("(: x\nx y\n"), "(:-x|x-y");
    assert_graph(read("\"a, b\" \"c\"\n"), "a, b-c");
    assert_refused(read("[(1, 2), (2, 3"), "truncated");
    assert_refused(read("[[0,1,1,0],\n[1,0,0,0]]"), "line 1");
    assert_refused(read("a b {}\nb c {}\nc d {}\nd New York {}\n"), "if names hold spaces");
    assert_refused(read("#\n# GMT Mon\nAl Bo Cy Do\nCy Do\n"), "line 3");
}

#[test]
fn counts_above_a_list_are_no_edge() {
    for text in ["4\n1 2\n2 3\n", "4\n2\n1,2\n2,3\n", "4 2\n1 2 0.5\n2 3 1\n", "4\n1: 2\n2: 1 3\n"]
    {
        assert_graph(read(text), "1-2|2-3|4");
    }
    assert_graph(read("3 2\na b\nb c\n"), "a-b|b-c");
    assert_graph(read(format!("{0} {0}\n0 {0}\n", u64::MAX)), &format!("0-{}", u64::MAX));
    assert_graph(read("3\n0 1\n"), "0-1|2");
    assert_graph(read("2\n7 8\n8 9\n"), "7-8|8-9");
    assert_graph(read("3 4\n1 2\n2 1\n2 3\n3 2\n"), "1-2|2-3");
    assert_refused(read("4 9\n1 2\n2 3\n3 4\n"), "--no-header");
    assert_refused(read("3\n5\n1 2\n2 3\n"), "5 edges declared, 2 found");
    assert_graph(read("3 4\n1 2\n2 3\n"), "1-2|2-3|3-4");
    for (text, expected) in
        [("5\n1 2 3\n2 3\n", "1-2|1-3|2-3|5"), ("1\n2 3\n", "2-3|1"), ("3\n1 2\n2\n3\n", "1-2|3")]
    {
        assert_graph(read_with("g.adjlist", text, &ReadOptions::default()), expected);
    }
    assert_graph(read("9 4\n1 2\n2 3\n"), "1-2|2-3|4-9");
}

#[test]
fn lists_of_neighbours_are_told_from_edges() {
    for text in ["1: 2 3\n4:\n", "1:2,3\n4:\n", "1 : [2, 3]\n4 : []\n", "1 -> 2, 3\n4 ->\n"] {
        assert_graph(read(text), "1-2|1-3|4");
    }
    assert_graph(read("1\t2,3,4\n"), "1-2|1-3|1-4");
    assert_graph(read("Al Bo: Cy, Di Ek\nCy:\n"), "Al Bo-Cy|Al Bo-Di Ek");
    assert_warns(read("1 2 4\n2 1 3\n3 2 4\n4 3 1\n"), "1-2|1-4|2-3|3-4", "neighbours");
    assert_warns(
        read("name,friend1,friend2\na,b,c\nb,c,d\nc,d,\nd,a,\n"),
        "a-b|a-c|a-d|b-c|b-d|c-d",
        "neighbours",
    );
    assert_graph(read_with("g.sif", "a pp b c\nd\n", &ReadOptions::default()), "a-b|a-c|d");
    assert_graph(read("# a\nb 2\nc 1\n# b\nc\n"), "a-b|a-c|b-c");
    assert_graph(read("# a\na 1\n# b\nb 1\n"), "1-a|1-b");
    assert_graph(read("# north\na,b\n# south\nb,c\n"), "a-b|b-c");
    assert_graph(read("1 2\n2 3\n3 4\n#\n1 3\n"), "1-2|1-3|2-3|3-4");
    assert_graph(read("1 one\n2 two\n3 three\n#\n1 2 edge\n"), "1-2|3");
}

#[test]
fn a_dense_matrix_is_read_with_any_labels() {
    let labelled = [
        ",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n",
        "Contacts;;\r\nwho;a;b;c\r\na;;0,5;\r\nb;0,5;;1\r\nc;;1;\r\n;;;\r\n",
        "\"a\" \"b\" \"c\"\n\"a\" FALSE TRUE FALSE\n\"b\" TRUE FALSE TRUE\n\"c\" FALSE TRUE FALSE\n",
        ",c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n",
        "a,b,c\n0,1,0\n1,0,1\n0,1,0\n",
        "a,0,1,0\nb,1,0,1\nc,0,1,0\n",
        ",V1,V2,V3\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
    ];
    for text in labelled {
        assert_graph(read(text), "a-b|b-c");
    }
    for text in [
        "0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n",
        "0,1,2,3\n1,.5,0,0\n.5,1,.2,0\n0,.2,1,0\n0,0,0,1\n",
        "0,0,1,0,0\n1,1,0,1,0\n2,0,1,0,0\n3,0,0,0,0\n",
    ] {
        assert_graph(read(text), "0-1|1-2|3");
    }
    assert_graph(read(",x,y,z\na,1,0,0\nb,0,1,0\n"), "a-x|b-y|z");
    assert_refused(read("1 0 0 0\n0 1 0 0\n0 0 1 0\n"), "cut short");
    assert_graph(read("0 1 1\n1 2 1\n2 0 1\n"), "0-1|0-2|1-2");
    assert_graph(read("0 0 1 2 2\n1 2 2 3 0\n"), "0-1|0-2|1-2|2-3");
    assert_refused(read("0,0,0,0,1,note\n".repeat(6)), "--format matrix");
    assert_refused(read(",a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,0\nsum,1,1,0\n"), "totals");
    assert_refused(read(",a,b,c\na,0,1,0\nb,1,0,1,1\nc,0,1,0\n"), "line 3");
}
