//! Edge lists: separators, headers, quotes, encodings and ids.

use super::*;

#[test]
fn every_spelling_of_a_numbered_path_is_read() {
    let spellings = [
        "1 2\n2 3",
        "  1   2  \n\n\t2\t3\t\n",
        "1\t2\n2 3\n2\t3\n",
        "1\t\t2\n2\t\t3\n",
        "1,2\r\n2,3\r\n\x1a",
        "1, 2\r2 , 3\r",
        "1;2;0,5\r\r\n2;3;1,5\r\r\n;;\n",
        "1|2\n2|3\n",
        "1 2 0,5\n2 3 1,5\n",
        "1 2\t0.5\n2 3\t0.5\n",
        "1 -> 2\n2 -> 3\n",
        "# a, b\n% c\n// d\n1 2 # e\n# f\n2 3\n",
        "1\t2\t1\n2\t3\t0.5\t1700000000\n3\t2\t\n",
        "1 2 {}\n2 3 {'weight': 2, 'kind': 'a b'}\n",
        "\u{feff}1 2\n\u{feff}2 3\n",
        "\"1\",\"2\"\n\"2\",\"3\"\n",
        "left right\n1 2\n2 3\n",
        "Edges from A to B\n1 2\n2 3\n",
        "sep=;\nContacts;;\nfrom;to;weight\n1;2;5\n2;3;5\n",
        "weight,Target,Source\n9,1,2\n8,2,3\n",
        "from,to\n1,2\nfrom,to\n2,3\n",
        ",source,target\n0,1,2\n1,2,3\n",
        ",0,1\n0,1,2\n1,2,3\n",
        ",1,2\n,2,3\n",
        "\"x\" \"y\"\n\"7\" 1 2\n\"8\" 2 3\n",
        "from to\n1 1 2\n2 2 3\n3 2 1\n",
        "from,to\n1,2\n2,3\n3,\n,1\n",
        "1 2\n#7 8\n2 3\n",
        "a,b,time\n1,2,\"two\n7,8\nlines\"\n2,3,x\n",
    ];
    for text in spellings {
        println!("{text:?}");
        assert_graph(read(text), "1-2|2-3");
    }
}

#[test]
fn ids_come_out_as_typed() {
    let cases = [
        ("007 7\n7 118034567890123456789\n", "007-7|118034567890123456789-7"),
        (
            "18446744073709551615 18446744073709551616\n",
            "18446744073709551615-18446744073709551616",
        ),
        ("0 0\n1 2\n", "1-2|0"),
        ("# tags\nc# f#\nf# rust\n", "c#-f#|f#-rust"),
        ("New York\tSan Jose\nSan Jose\tRome\n", "New York-San Jose|Rome-San Jose"),
        ("Source,Target\n\"Doe, \"\"A\"\"\",Zoë\u{a0}\n", "Doe, \"A\"-Zoë"),
        ("Doe, Ann;Roe, Bo\nRoe, Bo;Cy\n", "Cy-Roe, Bo|Doe, Ann-Roe, Bo"),
        ("\"a b\" c\nc d\n", "a b-c|c-d"),
        ("a b {'w': 1, 'k': 2}\nb c {'w': 1, 'k': 2}\n", "a-b|b-c"),
        ("x/a,b x/c\nx/c x/d\nx/d x/e\n", "x/a,b-x/c|x/c-x/d|x/d-x/e"),
        ("node1 node2\nnode3 node4\n", "node1-node2|node3-node4"),
        ("source target\ntarget sink\n", "sink-target|source-target"),
        ("from,to,km\na,b,1\nc,,\nd,\n", "a-b|c|d"),
        ("a\tb\nc\t\r\nb\td\n", "a-b|b-d|c"),
        ("from to\n3 oak ash\n8 ash yew\n", "ash-oak|ash-yew"),
        ("from,to\n\"A, \\\"B\\\"\",\"5\\\", c\"\n\"C:\\\",\"d\"\n", "5\", c-A, \"B\"|C:\\-d"),
        ("#Drug\tGene\nx\ty\n", "x-y"),
        ("Total,Shell\nShell,BP\nTotal,BP\n", "BP-Shell|BP-Total|Shell-Total"),
        ("who,whom,count\nAl,Bo,3\n", "Al-Bo"),
        ("1 oak\n2 rows\n3 oak\n", "1-oak|2-rows|3-oak"),
        ("1.0 1.1\n1.1 1.10\n", "1.0-1.1|1.1-1.10"),
        ("12e3 PAR1\n", "12e3-PAR1"),
        ("PAR1 BZh9\n", "BZh9-PAR1"),
    ];
    for (text, expected) in cases {
        assert_graph(read(text), expected);
    }
}

#[test]
fn what_changes_no_edge_is_only_noted() {
    let cases = [
        ("1 2\n2 3\n3 hub\n", "1-2|2-3|3-hub", "line 3"),
        ("1.000000000000000000e+00 2.0\n2 1e+05\n", "1-2|100000-2", "whole numbers"),
        ("1;2\n2;3\n3;3.000\n", "1-2|2-3|3-3.000", "3.000"),
        ("Friends\nAl,Bo\n", "Al-Bo", "title"),
        ("from,to\n1,2\n2,3\nTotal,2\n", "1-2|2-3", "totals"),
        ("from,to,n\na,b,1\nSum,,1\n", "a-b", "totals"),
        ("from,to,n\na,b,1\n,Grand total,1\n", "a-b", "totals"),
        ("", "", "no edges"),
    ];
    for (text, expected, warning) in cases {
        assert_warns(read(text), expected, warning);
    }
}

#[test]
fn snap_counts_in_any_of_its_ways_without_a_warning() {
    for edges in [2, 4, 8] {
        assert_graph(read(format!("# Nodes: 3 Edges: {edges}\n1 2\n2 1\n2 3\n3 2\n")), "1-2|2-3");
    }
    assert_graph(read("# Nodes: 4 Edges: 2\n0 1\n1 3\n"), "0-1|1-3|2");
    let lenient = ReadOptions { ignore_counts: true, ..ReadOptions::default() };
    assert_warns(read_with("t", "# Nodes: 9 Edges: 7\n1 2\n", &lenient), "1-2", "7 edges");
    assert_graph(read("# Nodes: 3 Edges: 3\n1 2\n2 3\n1 1\n2 2\n"), "1-2|2-3");
}

#[test]
fn broken_or_ambiguous_tables_are_refused() {
    let cases = [
        ("1 2\n2 3\n3\n4 5\n", "input: line 3"),
        ("1 2\n2 3\n3 1\n3 rows\n", "line 4: \"3 rows\" may be a remark or an edge"),
        ("a b\nb c\nc a\n3 Edges.\n", "line 4"),
        ("1\t2\n3\t\t5\n2\t3\n", "line 2"),
        ("a\nb\nc\n", "line 1"),
        ("from,to\n1,\n2,\n", "no row has two ends"),
        ("from,to\na,b\nc\n", "line 3"),
        ("from,to\na,b\nSource: a survey,\n", "line 3"),
        ("Ivy,\na,b\nb,c\n", "--no-header"),
        ("who,whom\nAl,Bo\nBo,Cy\n", "--header"),
        ("from,to\nDoe, Al,Bo\nBo,Cy\nCy,Di\n", "line 2"),
        ("from,to\n7,1,2\n3,2,3\n", "--columns 2,3"),
        ("source,weight\n1,2\n", "--columns"),
        ("a #b\n#b c\n", "line 2"),
        ("#a,x\n#b,x\n", "--no-comments"),
        ("4 3\n1 2\n2 3\n1 3\n", "--header"),
        ("1 2 99\n2 3\n", "--format adjlist"),
        ("# Nodes: 9 Edges: 7\n1 2\n2 3\n", "7 edges declared, 2 found"),
        ("Al Ng E1\nAl Ng E2\nBo Li E3\nBo Li E1\n", "if names hold spaces"),
        ("1 2 {'a': 'b\nc d'}\n2 3 {}\n3 4 {}\n", "line break"),
        ("1 2\n2 3\n3 ?\n", "--missing"),
        ("from,to\n#REF!,2\n1,2\n", "--missing"),
        ("% 5 nodes, 6 edges\n1 2\n2 1\n2 3\n3 2\n3 4\n4 3\n4 5\n5 4\n", "12 edges declared"),
        ("from,to\na,\"b\nc\"\n", "line 2: the id \"b\\nc\" has a line break"),
        ("from,to\na,b\nb,\"c\nc,d\n", "line 3: a quote"),
        ("1,2\n2,1.23457E+11\n", "spreadsheet"),
        ("1 2 3\n2 3\n3 1\n", "--format adjlist"),
        ("New York Rome\nRome Oslo\n", "if names hold spaces"),
        ("New York Rome {}\nRome New Haven {}\n", "if names hold spaces"),
    ];
    for (text, reason) in cases {
        assert_refused(read(text), reason);
    }
}

#[test]
fn options_override_detection() {
    let options =
        |columns: &str| ReadOptions { columns: columns.parse().ok(), ..ReadOptions::default() };
    assert_graph(read_with("t", "x 1 y 2\n", &options("4,2")), "1-2");
    assert_graph(read_with("t", "Title\nk,p,q\nx,a,b\n", &options("P,q")), "a-b");
    assert_graph(read_with("t", "# t From To\n5 1 2\n", &options("From,To")), "1-2");
    assert_refused(read_with("t", "k,p\n1,2\n", &options("p,z")), "no column is named \"z\"");
    let header = |header| ReadOptions { header: Some(header), ..ReadOptions::default() };
    assert_graph(read_with("t", "0 1\n1 2\n0 1\n", &header(true)), "0-1|1-2");
    assert_graph(read_with("t", "from to\n", &header(false)), "from-to");
    let colon = ReadOptions { delimiter: ":".parse().ok(), ..ReadOptions::default() };
    assert_graph(read_with("t", "a b:c\n", &colon), "a b-c");
    let sides = ReadOptions { format: "bipartite".parse().ok(), ..ReadOptions::default() };
    assert_graph(read_with("t", "1 1\n", &sides), "L1-R1");
    assert!(["0,1", "2,2", "1", "1,2,3"].iter().all(|text| options(text).columns.is_none()));
}

#[test]
fn every_encoding_gives_the_same_names() {
    // Long enough for a surrogate pair to straddle two chunks.
    let text = "Zoë 𝄞𝄞\r\n𝄞𝄞 Zoë\n".repeat(4000);
    let given = |name: &str| ReadOptions { encoding: Some(name.into()), ..ReadOptions::default() };
    for (order, name) in
        [(u16::to_le_bytes as fn(_) -> _, "utf-16le"), (u16::to_be_bytes, "utf-16be")]
    {
        let bytes: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(order).collect();
        assert_graph(read(&bytes), "Zoë-𝄞𝄞");
        assert_graph(read_with("t", &bytes[2..], &given(name)), "Zoë-𝄞𝄞");
        assert_refused(read(&bytes[2..]), "--encoding");
        assert_refused(read(&bytes[..bytes.len() - 1]), "truncated");
    }
    for name in ["Zoë", "Malmö", "Genève", "Muñoz", "Århus", "São Paulo", "O’Neil", "Françoise"]
    {
        let text = format!("from;to\n{name};b\n");
        let (graph, _) = read(encoding_rs::WINDOWS_1252.encode(&text).0).unwrap();
        assert!(graph.nodes.contains(name), "{graph:?}");
    }
    let late = ["1,2\n".repeat(300_000).as_bytes(), b"Zo\xeb,2\n"].concat();
    assert_warns(read(late), "1-2|2-Zoë", "windows-1252");
    assert_graph(read_with("t", b"\xc8\xed b\n", &given("windows-1251")), "b-Ин");
    assert_refused(read(b"Zo\xc3\xab b\nZo\xeb c\n"), "only in part");
    assert_graph(read(b"# caf\xe9\n1 2\n"), "1-2");
}

#[test]
fn a_word_for_a_missing_value_is_a_node_or_none_only_if_the_user_says_which() {
    let missing = |words: &[&str]| {
        let missing = Some(words.iter().map(|&it| it.into()).collect());
        ReadOptions { missing, ..ReadOptions::default() }
    };
    for word in ["NA", "None", "NULL", "\\N", "nan", "#N/A", "#DIV/0!"] {
        let table = format!("from,to\na,b\nc,{word}\n");
        assert_refused(read(&table), "--no-missing");
        assert_refused(read(format!("[('a', '{word}')]")), "--no-missing");
        assert_graph(read_with("t", &table, &missing(&[word])), "a-b|c");
        assert_eq!(read_with("t", &table, &missing(&[])).unwrap().0.nodes.len(), 4);
    }
    assert_graph(read_with("t", "1 2\n3 0\n", &missing(&["0"])), "1-2|3");
}

#[test]
fn a_flag_says_whether_marked_lines_are_comments() {
    let comments = |answer| ReadOptions { comments: Some(answer), ..ReadOptions::default() };
    assert_graph(read_with("t", "#a,x\nb,x\n#c,b\n", &comments(false)), "#a-x|#c-b|b-x");
    assert_graph(read_with("t", "#a,x\nb,x\n#c,b\n", &comments(true)), "b-x");
}

#[test]
fn long_ids_are_read_up_to_the_limit() {
    for letter in ["a", "1", "(", "st"] {
        let id = letter.repeat(60_000 / letter.len());
        let (graph, _) = read(format!("{id},x,1\nx,y,1\ny,{id},1\n")).unwrap();
        assert!(graph.edges.len() == 3 && graph.nodes.contains(&id));
    }
    assert_refused(read(format!("x y\ny {}\n", "a".repeat(65_537))), "line 2: the id");
}

#[test]
fn a_line_with_no_end_is_refused_with_its_number() {
    assert_refused(read(format!("1 2\n2 3\n{}", "7".repeat(3 << 20))), "line 3: no line end");
    assert_refused(read("7 ".repeat(1 << 20)), "edge index");
}

#[test]
fn line_numbers_hold_across_blocks_on_any_number_of_threads() {
    for (threads, end) in [(1, "\n"), (3, "\r\n"), (2, "\r")] {
        let line = |number: u32| match number % 40_000 {
            7 => format!("# note{end}"),
            8..2000 => end.to_owned(),
            _ => format!("{} 100000{}{end}", number % 3, number % 7),
        };
        let text: String = (0..200_000).map(line).collect();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_refused(pool.install(|| read(text + "5")), "line 200001:");
    }
}

#[test]
fn a_quoted_field_that_spans_blocks_hides_the_numbers_in_it() {
    assert_graph(read(format!("1,2,\"{}\"\n2,3,x\n", "\n8,9".repeat(200_000))), "1-2|2-3");
}
