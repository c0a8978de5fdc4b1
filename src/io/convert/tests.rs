use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::{Builder, Conversion, export};
use crate::base::error::{ErrorKind, Result};
use crate::base::random::{Rng, mix};
use crate::graph::labels::{for_each_label, parse_decimal};
use crate::graph::{Graph, GraphWriter, LabelKind, MAX_NODES, Node, NodeSet};
use crate::io::input::{EdgeSink, ReadOptions, read_edges};
use crate::io::nodes::{NodeFile, RecordKind};
use crate::storage::Context;
use crate::testing;

type Adjacency = BTreeMap<String, BTreeSet<String>>;

const AMPLE_BYTES: u64 = 1 << 28;
const TIGHT_BYTES: u64 = 1 << 20;

type Spelling = fn(u64) -> String;

/// Ways to spell the id of a node, and the labels that they lead to.
const SPELLINGS: [(Spelling, LabelKind); 6] = [
    (|node| (node + 5).to_string(), LabelKind::Consecutive),
    (|node| (node + (1 << 40)).to_string(), LabelKind::Consecutive),
    (|node| (3 * node).to_string(), LabelKind::Numbers),
    (|node| mix(node).to_string(), LabelKind::Numbers),
    (
        |node| format!("http://example.org/{}", "é".repeat(node as usize % 9)) + &node.to_string(),
        LabelKind::Names,
    ),
    (|node| if node % 2 == 0 { node.to_string() } else { format!("0{node}") }, LabelKind::Names),
];

/// Random edges, with duplicates and a self-loop on each node.
fn random_edges(seed: u64, nodes: usize, spell: Spelling) -> Vec<[String; 2]> {
    let mut rng = Rng::new(seed);
    let mut edges: Vec<_> = (0..nodes).map(|_| [0; 2].map(|_| rng.below(nodes) as u64)).collect();
    edges.extend_from_within(..nodes / 3);
    edges.extend((0..nodes as u64).map(|node| [node; 2]));
    rng.shuffle(&mut edges);
    edges.into_iter().map(|edge| edge.map(spell)).collect()
}

fn build_with(
    cx: &Context,
    bytes: u64,
    feed: impl FnOnce(&mut Builder) -> Result<()>,
) -> Result<Graph> {
    let mut builder = Builder::new(cx, cx.scratch.file()?, None).within(bytes);
    feed(&mut builder)?;
    builder.finish(Conversion::default())
}

fn build(cx: &Context, edges: &[[String; 2]], bytes: u64) -> Graph {
    build_with(cx, bytes, |sink| edges.iter().try_for_each(|[a, b]| sink.named_edge(a, b))).unwrap()
}

fn labels(cx: &Context, graph: &Graph, nodes: &[Node], bytes: u64) -> Result<Vec<String>> {
    let mut labels = Vec::new();
    for_each_label(cx, graph, nodes, bytes, &mut |label| {
        labels.push(label.to_owned());
        Ok(())
    })?;
    Ok(labels)
}

fn all_labels(cx: &Context, graph: &Graph) -> Vec<String> {
    labels(cx, graph, &Vec::from_iter(0..graph.nodes() as Node), AMPLE_BYTES).unwrap()
}

fn adjacency(cx: &Context, graph: &Graph) -> Adjacency {
    let (labels, rows) = (all_labels(cx, graph), graph.pin(cx, 0).unwrap().unwrap());
    let label = |&node: &Node| labels[node as usize].clone();
    assert!(rows.nodes().all(|node| rows.neighbours(node).is_sorted_by(|a, b| a < b)));
    rows.nodes()
        .map(|node| (label(&node), rows.neighbours(node).iter().map(label).collect()))
        .collect()
}

fn plain_adjacency(edges: &[[String; 2]]) -> Adjacency {
    let mut adjacency = Adjacency::new();
    for (from, to) in edges.iter().flat_map(|[a, b]| [(a, b), (b, a)]) {
        adjacency.entry(from.clone()).or_default().extend((from != to).then(|| to.clone()));
    }
    adjacency
}

#[test]
fn any_ids_give_the_plain_graph_whatever_the_order_and_the_budget() {
    let cx = testing::context();
    for (spell, kind) in SPELLINGS {
        for nodes in [2, 70, 25_000] {
            let mut edges = random_edges(nodes as u64, nodes, spell);
            let (graph, expected) = (build(&cx, &edges, TIGHT_BYTES), plain_adjacency(&edges));
            assert!(adjacency(&cx, &graph) == expected, "{} nodes like {}", nodes, spell(1));
            assert_eq!(graph.label_kind(), kind);
            let order = |id: &String| parse_decimal(id).ok_or_else(|| id.clone());
            assert!(all_labels(&cx, &graph).iter().is_sorted_by_key(order));

            let notes = graph.conversion().unwrap();
            assert_eq!(notes.self_loops, edges.iter().filter(|[a, b]| a == b).count() as u64);
            assert_eq!(notes.self_loops + notes.duplicates + graph.edges(), edges.len() as u64);

            edges.reverse();
            assert_eq!(build(&cx, &edges, AMPLE_BYTES).fingerprint(), graph.fingerprint());
        }
    }
}

#[test]
fn a_name_on_the_last_line_keeps_the_numbers_before_it_in_order() {
    let cx = testing::context();
    let mut edges = random_edges(1, 40_000, |node| (7 * node).to_string());
    edges.push(["7".into(), "007".into()]);
    let graph = build(&cx, &edges, TIGHT_BYTES);
    assert!(adjacency(&cx, &graph) == plain_adjacency(&edges));
    let numbers = (0..40_000).map(|node| (7 * node).to_string());
    assert!(all_labels(&cx, &graph).into_iter().eq(numbers.chain(["007".into()])));
}

#[test]
fn declared_nodes_need_no_edges_and_may_not_pass_the_limit() {
    let cx = testing::context();
    let declare =
        |first, count| build_with(&cx, AMPLE_BYTES, |sink| sink.numbered_nodes(first, count));
    for (first, count) in [(0, 0), (1, 100), (u64::MAX - 2, 3)] {
        let expected: Vec<_> = (0..count).map(|step| (first + step).to_string()).collect();
        assert_eq!(all_labels(&cx, &declare(first, count).unwrap()), expected);
    }
    assert!(declare(0, MAX_NODES + 1).unwrap_err().to_string().contains("limit"));
}

#[test]
fn sets_go_to_ids_and_back_in_many_batches() {
    let (cx, folder) = (testing::context(), tempfile::tempdir().unwrap());
    let path = folder.path().join("set.txt");
    let some_are_long =
        |node: u64| format!("n{node}") + &"x".repeat(if node < 9 { 30_000 } else { 0 });
    for spell in SPELLINGS.map(|entry| entry.0).into_iter().chain([some_are_long as _]) {
        let graph = build(&cx, &random_edges(3, 20_000, spell), AMPLE_BYTES);
        let all = all_labels(&cx, &graph);
        let mut nodes = Vec::from_iter(0..graph.nodes() as Node);
        Rng::new(4).shuffle(&mut nodes[2000..]);
        let listed = labels(&cx, &graph, &nodes, 200_000).unwrap();
        assert!(listed.iter().eq(nodes.iter().map(|&node| &all[node as usize])));

        std::fs::write(&path, listed.join("\n")).unwrap();
        let (kind, options) = (RecordKind::Set, &Default::default());
        let file = NodeFile {
            is_of_edges: false,
            cx: &cx,
            graph: &graph,
            path: &path,
            kind,
            options,
            bytes: TIGHT_BYTES,
        };
        assert!(file.nodes().unwrap() == nodes);
    }
}

#[test]
fn an_export_in_many_passes_reads_back_as_what_was_kept() {
    let (cx, folder) = (testing::context_with_windows(2000), tempfile::tempdir().unwrap());
    for ((spell, _), name) in
        SPELLINGS.into_iter().zip(["g", "g.csv", "g.tsv.gz", "g.zst", "g", "g.csv"])
    {
        let graph = build(&cx, &random_edges(5, 500, spell), AMPLE_BYTES);
        let kept = NodeSet::from_fn(&cx, graph.nodes(), |node| node % 4 != 1).unwrap();
        let mut text = Vec::new();
        export(&cx, &graph, &kept, 3000, (&mut text, Path::new(name))).unwrap();
        let inputs = [folder.path().join(name)];
        std::fs::write(&inputs[0], text).unwrap();
        let read =
            |sink: &mut Builder| read_edges(&cx, &inputs, &ReadOptions::default(), sink).map(drop);

        let removed = Vec::from_iter(kept.complement().unwrap().iter());
        let mut expected = adjacency(&cx, &graph);
        for label in labels(&cx, &graph, &removed, AMPLE_BYTES).unwrap() {
            for other in expected.remove(&label).unwrap() {
                expected.get_mut(&other).unwrap().remove(&label);
            }
        }
        assert!(adjacency(&cx, &build_with(&cx, AMPLE_BYTES, read).unwrap()) == expected, "{name}");
    }
}

#[test]
fn crafted_labels_are_an_error() {
    let cx = testing::context();
    let endless = vec![b'x'; 1 << 20];
    let sections: [(LabelKind, &[u8]); 5] = [
        (LabelKind::Names, b""),
        (LabelKind::Names, b"a\nb"),
        (LabelKind::Names, b"a\n\xff\n"),
        (LabelKind::Names, &endless),
        (LabelKind::Consecutive, &[0xff; 8]),
    ];
    for (kind, section) in sections {
        let mut writer = GraphWriter::new(cx.scratch.file().unwrap(), 2).unwrap();
        (0..2).for_each(|_| writer.end_row().unwrap());
        let graph = writer.finish_labelled(kind, |write| write(section), b"{").unwrap();
        assert_eq!(labels(&cx, &graph, &[1, 0], 1 << 20).unwrap_err().kind(), ErrorKind::Input);
        assert_eq!(graph.conversion().unwrap_err().kind(), ErrorKind::Input);
    }
}
