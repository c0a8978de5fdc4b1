//! Numbered nodes that get their names from a second file.

use crate::common::Sandbox;

/// A star whose hub is its second node, numbered from `first` in steps of `step`.
fn star(first: u64, step: u64) -> Sandbox {
    let (sandbox, id) = (Sandbox::new(), |node: u64| first + node * step);
    sandbox.write("g.txt", [0, 2, 3].map(|leaf| format!("{} {}\n", id(1), id(leaf))).concat());
    sandbox
}

#[test]
fn a_table_or_a_list_names_the_nodes() {
    let cases = [
        (0, 1, "Oslo\r\nSan José, CR\r\n#3\r\nBern\r\n\r\n"),
        (1, 1, "name\nOslo\nSan José, CR\n3\nBern\n"),
        (0, 5, "id,code,name\n15,b,Bern\n5,s,\"San José, CR\"\n0,o,Oslo\n10,r,Rome\n7,x,Spare\n"),
        (0, 1, "# cities\n0 Oslo\n1 San José, CR\n2 New York\n3 Bern\n"),
        (
            0,
            1 << 40,
            "Oslo\t0\nSan José, CR\t1099511627776\nRome\t2199023255552\nBern\t3298534883328\n",
        ),
    ];
    for (first, step, names) in cases {
        let sandbox = star(first, step);
        sandbox.write("names", names);
        sandbox.ok("convert g.txt -o plain.csr");
        for input in ["g.txt", "plain.csr"] {
            assert_eq!(
                sandbox.json(&format!("convert {input} --names names -o g.csr"))["nodes"],
                4
            );
            assert_eq!(sandbox.ok("run g.csr -C 1"), "San José, CR\n", "{names}");
        }
        sandbox.write("set.txt", "Bern\nOslo\n");
        assert_eq!(sandbox.json("verify g.csr set.txt -C 2")["largest_component"], 2);
    }
}

#[test]
fn names_that_do_not_fit_are_refused_and_leave_no_output() {
    let sandbox = star(0, 1);
    for (names, reason) in [
        ("a\nb\nc\n", "3 names does not fit the nodes 0 to 3"),
        ("city\na\nb\nc\nd\n", "5 names"),
        ("a\n\nc\nd\n", "line 2"),
        ("a\nb\nc\na\n", "two nodes are named \"a\""),
        ("0,a\n1,b\n3,d\n", "node 2 has no name"),
        ("0,a\n1,b\n2,c\n3,d\n1,e\n", "node 1 has two names"),
        ("0,a\n1,b\n2,c\nx,d\n", "line 4"),
    ] {
        sandbox.write("names.txt", names);
        let message = sandbox.fails("convert g.txt --names names.txt -o g.csr", 2);
        assert!(message.contains("names.txt") && message.contains(reason), "{message}");
        assert!(!sandbox.path("g.csr").exists());
    }
}

#[test]
fn shuffled_names_beyond_the_memory_reach_their_nodes() {
    const NODES: u64 = 400_000;
    let (sandbox, name) = (Sandbox::new(), |node: u64| format!("{:040x}", node * 7919 % NODES));
    let rows =
        (0..NODES).map(|row| row * 104_729 % NODES).map(|it| format!("{it}\t{}.org\n", name(it)));
    sandbox.write("names.tsv", rows.collect::<String>());
    sandbox.write("g.txt", (1..NODES).map(|it| format!("{} {it}\n", it - 1)).collect::<String>());
    let edges = sandbox.ok("convert g.txt --names names.tsv --memory 70M -o -");
    let mut edges =
        Vec::from_iter(edges.lines().filter(|it| it.contains(".org")).map(str::to_owned));
    let mut expected =
        Vec::from_iter((1..NODES).map(|it| format!("{}.org\t{}.org", name(it - 1), name(it))));
    edges.iter_mut().for_each(|edge| *edge = edge.replace(' ', "\t"));
    edges.sort();
    expected.sort();
    assert!(edges == expected);
}

#[test]
fn a_common_crawl_folder_gives_its_hosts() {
    let sandbox = Sandbox::new();
    for folder in ["host/vertices", "host/edges"] {
        std::fs::create_dir_all(sandbox.path(folder)).unwrap();
    }
    sandbox.write("host/vertices/part-0.txt", "0\tcom.a\n1\tcom.hub\n");
    sandbox.write("host/vertices/part-1.txt", "2\torg.b\n3\torg.alone\n");
    sandbox.write("host/edges/part-2.txt", "0\t1\n1\t2\n");
    sandbox.write("host/cc-host-edges.paths", "projects/host/edges/part-2.txt\n");
    let summary = sandbox.json("info host");
    assert_eq!([&summary["nodes"], &summary["edges"]], [4, 2]);
    assert_eq!(sandbox.ok("run host -C 1"), "com.hub\n");
    assert_eq!(sandbox.ok("run host/edges -C 1"), "1\n");
    sandbox.write("host/cc-host-edges.paths", "edges/part-2.txt\nedges/part-3.txt\n");
    assert!(sandbox.fails("info host", 2).contains("part-3.txt, which is not in the folder"));
}
