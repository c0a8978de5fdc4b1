//! NumPy files and workbooks.

use super::writers::{npy, npy_of, workbook, zip};
use super::*;

#[test]
fn arrays_of_every_type_and_order() {
    assert_graph(
        read(npy(">i2", true, &[3, 2], &[0, 1, 0, 2, 255, 255, 0, 2, 0, 3, 0, 1])),
        "-1-1|1-2|2-3",
    );
    assert_graph(read(npy("<U1", false, &[1, 2], &[0xe9, 0, 0, 0, b'b', 0, 0, 0])), "b-é");
    assert_graph(read(npy("|b1", false, &[2, 3], &[1, 0, 0, 0, 0, 1])), "L0-R0|L1-R2|R1");
    let floats =
        |values: [f64; 3]| npy("<f8", false, &[1, 3], values.map(f64::to_le_bytes).as_flattened());
    assert_graph(read(floats([1.0, 2.0, 0.5])), "1-2");
    assert_refused(read(floats([1.0, 2.5, 0.5])), "2.5");
    assert_refused(read(npy("|O", false, &[1, 2], b"a pickle")), "objects");
    assert_refused(read(npy("<i8", false, &[1 << 40, 2], &[0; 16])), "truncated");
    assert_refused(read(npy_of(&[3, 9], 2..29)), "--columns");
    assert_refused(read(npy_of(&[3, 5], 2..17)), "array[:2]");
    assert_graph(read(npy("|S1", false, &[4, 4], b"0100101001000000")), "0-1|1-2|3");
    assert_refused(read(npy("|S1", false, &[4, 4], b"abcdabcdabcdabcd")), "holds words");
}

#[test]
fn an_archive_of_arrays_gives_its_edges() {
    let (first, second, other) =
        (npy_of(&[2], [0, 1]), npy_of(&[2], [1, 2]), npy_of(&[1, 2], [7, 8]));
    assert_graph(
        read(zip(&[("x.npy", &other), ("src.npy", &first), ("dst.npy", &second)])),
        "0-1|1-2",
    );
    let counted = |counts: &[u64]| {
        let counts = npy_of(&[counts.len()], counts.iter().copied());
        read(zip(&[
            ("edge_index.npy", &npy_of(&[2, 3], [0, 1, 2, 1, 2, 0])),
            ("num_nodes_list.npy", &counts),
        ]))
    };
    assert_graph(counted(&[4]), "0-1|0-2|1-2|3");
    assert_refused(counted(&[3, 3]), "several graphs");
    let unnamed = zip(&[("x.npy", &first), ("y.npy", &other)]);
    assert_refused(read(&unnamed), "--sheet");
    assert_graph(
        read_with(
            "t",
            &unnamed,
            &ReadOptions { sheet: Some("y".into()), ..ReadOptions::default() },
        ),
        "7-8",
    );
    let coordinates = |side: u64| {
        let (shape, data) = (npy_of(&[2], [side; 2]), npy_of(&[2], [5, 0]));
        read(zip(&[
            ("row.npy", &first),
            ("col.npy", &second),
            ("shape.npy", &shape),
            ("data.npy", &data),
        ]))
    };
    assert_graph(coordinates(3), "0-1|2");
    assert_refused(coordinates(2), "disagree");
}

#[test]
fn a_workbook_gives_the_sheet_of_edges() {
    let rows = |text: &str| {
        text.split(';').map(|row| row.split('|').map(String::from).collect()).collect()
    };
    let book = |name: &str, text: &str| workbook(&[("Nodes", rows("7|8")), (name, rows(text))]);
    assert_graph(read(book("Edges", "Title;from|to;#a, \"b\"|2")), "#a, \"b\"-2");
    assert_graph(read(book("Other", "1|2")), "1-2");
    let rivals = |name| read(workbook(&[("Network", rows("1|2")), (name, rows("7|8"))]));
    assert_refused(rivals("Acknowledgements"), "--sheet");
    assert_graph(rivals("All links"), "7-8");
    assert_graph(read(book("Edges", "from|to;a|b;c")), "a-b|c");
    assert_refused(read(book("Edges", "from|to;a|b;c|#REF!")), "line 3: #REF! may stand");
    assert_refused(read(book("Edges", "from|to;a|b;=A2|=B2")), "FORMULA");
    let options = ReadOptions { sheet: Some("other".into()), ..ReadOptions::default() };
    assert_graph(read_with("t", book("Other", "1|2"), &options), "1-2");
    assert_refused(
        read(book("Edges", "1|2;2|3;3|1.2345678901234567e18")),
        "line 3: the id \"1.23457E+18\" was rounded",
    );
}
