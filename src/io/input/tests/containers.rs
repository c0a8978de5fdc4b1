//! Compression, archives and folders.

use super::writers::{COMPRESSORS, gzip, parquet, tar, zip};
use super::*;
use crate::storage::Memory;

const MATRIX: &[u8] = b"%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n";

#[test]
fn members_are_joined_and_every_cut_is_noticed() {
    for compress in COMPRESSORS {
        assert_graph(
            read([compress(b"1 2\n2"), compress(b""), compress(b" 3")].concat()),
            "1-2|2-3",
        );
        let bytes = compress(b"1 2\n2 3\n");
        for length in 6..bytes.len() {
            assert_refused(read(&bytes[..length]), "truncated");
        }
    }
}

#[test]
fn a_wide_window_is_leased() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(28).unwrap();
    std::io::Write::write_all(&mut encoder, b"1 2\n").unwrap();
    for bytes in [encoder.finish().unwrap(), liblzma::encode_all(&b"1 2\n"[..], 6).unwrap()] {
        assert_graph(read(&bytes), "1-2");
        let cx = Context { memory: Memory::new(32 << 20), ..context() };
        let outcome = read_path(&cx, &Folder::new().write("wide", &bytes), &ReadOptions::default());
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Memory);
    }
}

#[test]
fn the_graph_is_picked_from_a_bundle() {
    let konect: [(&str, &[u8]); 4] = [
        ("g/README.g", b"About it"),
        ("g/meta.g", b"name: g"),
        ("g/ent.g.name", b"a b"),
        ("g/out.g", b"% sym unweighted\n1 2\n"),
    ];
    let suitesparse = [("g/g_b.mtx", &b"other"[..]), ("g/g.mtx", MATRIX)];
    let repository = [("readme.html", &b"<p>"[..]), ("g.mtx", MATRIX), ("__MACOSX/._g.mtx", b"\0")];
    for members in [&konect[..], &suitesparse, &repository] {
        for bytes in [tar(members), gzip(&tar(members)), zip(members), gzip(&zip(members))] {
            assert_graph(read(bytes), "1-2");
        }
    }
    let table = parquet(&[("src", &[Some(1)]), ("dst", &[Some(2)])], 0);
    let (_, summary) = read(gzip(&tar(&[("t.parquet", &table)]))).unwrap();
    assert_eq!(summary.to_string(), "Parquet; gzip + tar; member t.parquet; columns src,dst");
}

#[test]
fn doubtful_bundles_are_told() {
    let gephi = zip(&[("nodes.csv", b"id,name\n1,a\n"), ("edges.csv", b"1,2\n")]);
    assert_warns(read(gephi), "1-2", "nodes.csv is skipped");
    assert_warns(read(tar(&[("a.txt", b"1 2"), ("b.txt", b"2 3")])), "1-2|2-3", "one graph");
    assert_refused(read(tar(&[("a.mtx", MATRIX), ("b.mtx", MATRIX)])), "no shards");
    assert_refused(read(tar(&[("README", b"1 2")])), "no file in it");
    assert_refused(read(tar(&[("a.txt", b"1 2\n3\n")])), "input: a.txt: line 2");
    assert_refused(read(&tar(&[("a.txt", b"1 2\n2 3\n")])[..516]), "truncated");
    assert_refused(read(zip(&[("[Content_Types].xml", b"")])), "xlsx");
    assert_refused(read((0..7).fold(b"1 2".to_vec(), |bytes, _| gzip(&bytes))), "too deeply");
}

#[test]
fn a_folder_of_shards_is_one_graph_under_the_first_header() {
    let folder = Folder::new();
    folder.write("part-0.csv", "time,src,dst\n9,1,2\n");
    folder.write("part-1.csv.gz", gzip(b"9,2,3\n"));
    folder.write("part-2.csv", "");
    folder.write("part-3.csv", "9,3,4\n");
    folder.write("_SUCCESS", "");
    folder.write(".part-0.csv.crc", [0]);
    let outcome = read_path(&context(), folder.path(), &ReadOptions::default());
    assert_eq!(outcome.as_ref().unwrap().1.files, 4);
    assert_graph(outcome, "1-2|2-3|3-4");
}

#[test]
fn an_interrupt_is_not_taken_for_damage() {
    let (cx, folder) = (context(), Folder::new());
    cx.interrupt.trigger();
    let outcome = read_path(&cx, &folder.write("g", gzip(b"1 2")), &ReadOptions::default());
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Interrupted);
}
