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
        ("who,whom,count\nAl,Bo,3\n", "Al-Bo"),
        ("1.0 1.1\n1.1 1.10\n", "1.0-1.1|1.1-1.10"),
        ("12e3 PAR1\n", "12e3-PAR1"),
        ("PAR1 BZh9\n", "BZh9-PAR1"),
    ];
    for (text, expected) in cases {
        assert_graph(read(text), expected);
    }
}

#[test]
fn guesses_are_told() {
    let cases = [
        ("1 2\n2 3\n3 hub\n", "1-2|2-3|3-hub", "line 3"),
        ("1.000000000000000000e+00 2.0\n2 1e+05\n", "1-2|100000-2", "whole numbers"),
        ("1;2\n2;3\n3;3.000\n", "1-2|2-3|3-3.000", "\"3.000\""),
        ("who,whom\nAl,Bo\nBo,Cy\n", "Al-Bo|Bo-Cy|who-whom", "--header"),
        ("Friends\nAl,Bo\n", "Al-Bo", "title"),
        ("from,to\nDoe, Al,Bo\nBo,Cy\nCy,Di\n", "Al-Doe|Bo-Cy|Cy-Di", "line 2: 3 fields"),
        ("source,weight\n1,2\n", "1-2", "--columns"),
        ("a #b\n#b c\n", "#b-a", "line 2: skipped as a comment"),
        ("4 3\n1 2\n2 3\n1 3\n", "1-2|1-3|2-3|3-4", "--header"),
        ("1 2 99\n2 3\n", "1-2|2-3", "--format adjlist"),
        ("# Nodes: 9 Edges: 7\n1 2\n2 3\n", "1-2|2-3", "7 edges declared, 2 found"),
        ("", "", "no edges"),
        ("Al Ng E1\nAl Ng E2\nBo Li E3\nBo Li E1\n", "Al-Ng|Bo-Li", "names with spaces"),
        ("Al Ng E1\nE1 Bo Li\nBo Li E2\nAl Ng E3\n", "Al-Ng|Bo-E1|Bo-Li", "--columns"),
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
    assert_graph(read("# Nodes: 3 Edges: 3\n1 2\n2 3\n1 1\n2 2\n"), "1-2|2-3");
}

#[test]
fn broken_or_ambiguous_tables_are_refused() {
    let cases = [
        ("1 2\n2 3\n3\n4 5\n", "input: line 3"),
        ("1\t2\n3\t\t5\n2\t3\n", "line 2"),
        ("a\nb\nc\n", "line 1"),
        ("from,to\n1,\n2,\n", "separator: comma"),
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
    for mark in ["\u{feff}", ""] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = format!("{mark}{text}").encode_utf16().flat_map(order).collect();
            assert_graph(read(&bytes), "Zoë-𝄞𝄞");
            assert_refused(read(&bytes[..bytes.len() - 1]), "UTF-16");
        }
    }
    let wide: Vec<u8> = "\u{feff}é b".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    assert_graph(read(wide), "b-é");
    assert_warns(read(b"Zo\xeb;\x80\n"), "Zoë-€", "Windows-1252");
    assert_graph(read(b"# caf\xe9\n1 2\n"), "1-2");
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
