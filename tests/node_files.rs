//! Set and cost files, and ids on their way out and back in.

use std::path::Path;

use crate::common::{Sandbox, outside_data};
use dismantle::{Engine, ErrorKind, Graph, Node, NodeFileOptions, Resources, Result};

const AWKWARD_NAMES: [&str; 24] = [
    "(a",
    "b)",
    "(0, 1)",
    "'x",
    "#tag",
    "%x",
    "// y",
    "*Vertices",
    "Smith, J.",
    "Smith",
    "a b",
    "a",
    "a;b",
    "a\tb",
    "a|b",
    "say \"hi\"",
    "\"a\"",
    "\"open",
    "id",
    "source",
    "7",
    "007",
    "7.5",
    "Zoë",
];

struct Loaded {
    sandbox: Sandbox,
    engine: Engine,
    graph: Graph,
}

impl Loaded {
    fn new(text: impl AsRef<[u8]>) -> Self {
        let (sandbox, engine) = (Sandbox::new(), Engine::new(&Resources::default()).unwrap());
        sandbox.write("graph", text);
        let graph = engine.load(&[sandbox.path("graph")], &Default::default()).unwrap();
        Self { sandbox, engine, graph }
    }

    fn with_awkward_names() -> Self {
        let quoted = AWKWARD_NAMES.map(|name| format!("\"{}\"", name.replace('"', "\"\"")));
        let lines = quoted.windows(2).map(|ends| ends.join(",") + "\n");
        Self::new("source,target\n".to_owned() + &lines.collect::<String>())
    }

    fn ids(&self, nodes: &[Node]) -> String {
        let mut text = Vec::new();
        self.engine.write_set(&self.graph, nodes, &mut text, Path::new("set")).unwrap();
        String::from_utf8(text).unwrap()
    }

    fn export(&self, name: &str) -> Vec<u8> {
        let mut text = Vec::new();
        self.engine.export(&self.graph, &[], &mut text, Path::new(name)).unwrap();
        text
    }

    fn set(&self, text: &str) -> Result<Vec<Node>> {
        self.sandbox.write("set.txt", text);
        self.engine.read_set(&self.graph, &self.sandbox.path("set.txt"))
    }

    fn costs(&self, text: &str) -> Result<Vec<f32>> {
        self.sandbox.write("costs.txt", text);
        self.engine.read_costs(&self.graph, &self.sandbox.path("costs.txt"))
    }
}

/// The same path with consecutive ids, sparse ones, and a name after them.
fn paths() -> [Loaded; 3] {
    ["1 2\n2 3\n3 4\n", "1 2\n2 3\n3 400\n", "1 2\n2 3\n3 x4\n"].map(Loaded::new)
}

fn assert_refused<T: std::fmt::Debug>(outcome: Result<T>, reason: &str) {
    let error = outcome.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(error.to_string().contains(reason), "{error}");
}

#[test]
fn a_set_keeps_its_order_and_counts_repeats_once() {
    for loaded in paths() {
        assert_eq!(loaded.set("# removed\n3\n1\n\n3\n").unwrap(), [2, 0]);
        assert_eq!(loaded.set("node,step\n2,1\n1,2\n").unwrap(), [1, 0]);
        assert!(loaded.set("").unwrap().is_empty());
        assert_eq!(loaded.ids(&[2, 0, 2]), "3\n1\n3\n");
    }
}

#[test]
fn an_unknown_id_is_an_error_with_its_line() {
    for loaded in paths() {
        assert_refused(loaded.set("1\n\n77\n"), "set.txt: line 3: the graph has no node \"77\"");
        assert_refused(loaded.set("0\n1\n"), "line 1");
        assert_refused(loaded.set("1\n#N/A\n"), "line 2");
        assert_refused(loaded.set("node,step\nNaN,1\n2,2\n"), "line 2");
        assert_refused(loaded.set("1\n02\n"), "line 2");
        assert_refused(loaded.engine.for_each_label(&loaded.graph, &[4], |_| Ok(())), "no node 4");
    }
    assert_refused(Loaded::new("ada bob\nbob cy\n").set("adda\nbob\n"), "line 1");
}

#[test]
fn unlisted_nodes_need_a_default_and_wrong_costs_name_their_line() {
    for loaded in paths() {
        assert_refused(
            loaded.costs("id,cost\n3,0.5\n1,0\n3,0.5\n"),
            "such as \"2\"; add them, or give them one with --default-cost",
        );
        let mut options = NodeFileOptions::default();
        options.default = Some(7.0);
        let costs = loaded.engine.read_costs_with(
            &loaded.graph,
            &loaded.sandbox.path("costs.txt"),
            &options,
        );
        assert_eq!(costs.unwrap(), [0.0, 7.0, 0.5, 7.0]);
        assert_refused(loaded.costs(""), "lists no node");
        assert_refused(loaded.costs("1 1.125\n2 0,5\n3 0.5\n"), "line 1");
        for line in [
            "2 -1",
            "2 nan",
            "2 inf",
            "2 1e99",
            "2 much",
            "2",
            "77 1",
            "1 3",
            "2 1 200",
            "2 3 million",
        ] {
            assert_refused(loaded.costs(&format!("1 2\n{line}\n")), "costs.txt: line 2");
        }
        for line in ["2 -1", "2 nan", "2 inf", "2 much", "77 1"] {
            assert_refused(loaded.costs(&format!("{line}\n1 2\n")), "costs.txt: line 1");
        }
    }
}

#[test]
fn awkward_names_come_out_as_typed_and_read_back() {
    let loaded = Loaded::with_awkward_names();
    let count = AWKWARD_NAMES.len() as Node;
    for first in 0..count {
        let nodes: Vec<_> = (first..count).chain(0..first).collect();
        let text = loaded.ids(&nodes);
        assert!(AWKWARD_NAMES.iter().all(|&name| text.lines().any(|line| line == name)), "{text}");
        assert_eq!(loaded.set(&text).unwrap(), nodes);
        assert_eq!(loaded.set(&loaded.ids(&[first])).unwrap(), [first]);
    }
}

#[test]
fn awkward_names_survive_an_export() {
    let loaded = Loaded::with_awkward_names();
    for name in ["g.txt", "g.csv", "g.tsv.gz"] {
        assert_eq!(Loaded::new(loaded.export(name)).export("g.txt"), loaded.export("g.txt"));
    }
}

#[test]
fn a_file_without_nodes_is_refused_unless_a_run_may_have_written_it() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "a b\n");
    sandbox.write("nobody.txt", "# nobody\n");
    sandbox.ok("run g.txt -C 2 -o empty.txt");
    for command in [
        "decycle g.txt --protect nobody.txt",
        "decycle g.txt --protect empty.txt",
        "verify g.txt nobody.txt -C 2",
    ] {
        assert!(sandbox.fails(command, 2).contains("txt: the file lists no node"), "{command}");
    }
    let warnings = &sandbox.json("verify g.txt empty.txt -C 2 -q")["warnings"];
    assert!(warnings[0].as_str().unwrap().starts_with("empty.txt: the file is empty"));
}

#[test]
fn a_table_may_list_more_or_fewer_nodes_than_the_graph_if_a_flag_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "a b\nb c\n");
    sandbox.write("t.csv", "node,cost\nz,9\na,2\nb,NA\n");
    sandbox.write("set.txt", "a\nb\nc\n");
    let command = "verify g.txt set.txt -C 1 --costs t.csv";
    assert!(sandbox.fails(&format!("{command} --default-cost 5"), 2).contains("--skip-unknown"));
    assert!(sandbox.fails(&format!("{command} --skip-unknown"), 2).contains("--default-cost"));
    let summary = sandbox.json(&format!("{command} --skip-unknown --default-cost 5"));
    assert_eq!(summary["cost"], 12.0);
    assert_eq!(summary["warnings"][0], "t.csv: 1 ids are not in the graph, and are skipped");
}

#[test]
fn sizes_are_exact_and_each_node_needs_one() {
    let loaded = Loaded::new("1 2\n2 3\n");
    let sizes = |text: &str| {
        loaded.sandbox.write("sizes.csv", text);
        loaded.engine.read_sizes(&loaded.graph, &loaded.sandbox.path("sizes.csv"))
    };
    let table = "bus,cost,Load (MW)\n3,5,1000000000001\n1,5,0\n2,5,0.1\nTotal,15,1e12\n";
    assert_eq!(sizes(table).unwrap(), [0.0, 0.1, 1_000_000_000_001.0]);
    assert_refused(sizes("1,2\n2,-1\n3,1\n"), "sizes.csv: line 2: the size -1 is negative");
    assert_refused(sizes("1,2\n2,\n3,1\n"), "sizes.csv: line 2");
    assert_refused(sizes("1,2\n3,1\n"), "--default-size");
    assert!(loaded.sandbox.fails("decycle graph --sizes degree", 2).contains("sizes"));
}

#[test]
fn flags_pick_columns_and_the_summary_names_them() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "1 2\n2 3\n");
    sandbox.write("t.csv", "bus,x,y,hub\n1,5,7,no\n2,6,8,yes\n3,1,1,no\n");
    let command = "verify g.txt t.csv -C 1 --costs t.csv --cost-column y --set-column bus,hub";
    assert_eq!(sandbox.json(command)["cost"], 8.0);
    let log = sandbox.fails(command, 0);
    assert!(log.contains("costs from column y") && log.contains("where hub is true"), "{log}");
    assert_eq!(sandbox.json("run g.txt -C 1 --protect t.csv --protect-column 1,4")["removed"], 2);
}

#[test]
fn a_slip_in_the_first_id_is_no_heading() {
    let [numbers, _, names] = paths();
    assert_eq!(numbers.set("stations\n1\n").unwrap(), [0]);
    assert_refused(numbers.set("3x\n1\n"), "\"3x\"");
    assert_refused(names.set("xa\n1\n"), "heading");
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn published_node_files_are_understood_or_refused() {
    let folder = outside_data().join("inputs/node-files");
    let [numbers, names] = ["graph.txt", "graph-named.csv"]
        .map(|name| Loaded::new(std::fs::read(folder.join(name)).unwrap()));
    let text = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    for name in ["cost-hash-header.txt", "cost-gephi.csv"] {
        assert_eq!(numbers.costs(&text(name)).unwrap(), [1.5, 2.25, 1200.5, 0.75, 4.0, 3.0]);
    }
    assert_eq!(numbers.costs(&text("cost-points.csv")).unwrap()[2], 1200.0);
    assert_refused(
        numbers.costs(&text("cost-wide-unknown.csv")),
        "\"expense\"] holds the costs? Name it with --cost-column",
    );
    assert_refused(names.costs(&text("cost-dollar.csv")), "$1.5");
    for (name, ids) in
        [("set-flags.csv", "3\n"), ("protect-flags2.csv", "3\n"), ("set-rank.csv", "3\n1400\n")]
    {
        assert_eq!(numbers.ids(&numbers.set(&text(name)).unwrap()), ids);
    }
    for name in ["set-empty-cell.csv", "set-sep.csv"] {
        assert_eq!(names.ids(&names.set(&text(name)).unwrap()), "Eva Falk\nGus Holm\n");
    }
    assert_refused(numbers.set(&text("protect-typo.txt")), "3x");
    assert_refused(names.set(&text("protect-names-header.txt")), "heading");
}

#[test]
#[ignore = "needs DISMANTLE_TEST_DATA"]
fn doubtful_node_files_are_understood_or_refused() {
    let folder = outside_data().join("inputs/node-files");
    let text = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let [numbers, names] = ["star.txt", "star-named.csv"].map(|name| Loaded::new(text(name)));
    for name in ["spaced-thousands", "with-word", "mixed-marks"] {
        assert_refused(numbers.costs(&text(&format!("cost-{name}.txt"))), "line 1");
    }
    assert_refused(numbers.costs(&text("cost-id-and-node.csv")), "--cost-column");
    assert_refused(numbers.costs(&text("cost-empty.txt")), "lists no node");
    assert_refused(numbers.set(&text("protect-id-and-node.csv")), "holds the ids");
    assert_refused(numbers.set(&text("protect-two-words.txt")), "\"node 7\"");
    assert_refused(numbers.set(&text("set-flag-missing.csv")), "line 4");
    assert_eq!(numbers.ids(&numbers.set(&text("protect-counter.csv")).unwrap()), "7\n3\n");
    assert_eq!(names.ids(&names.set(&text("protect-title.csv")).unwrap()), "Bexley\n");
}
