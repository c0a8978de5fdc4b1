//! Compression, archives and folders.

use super::writers::{COMPRESSORS, gzip, parquet, tar, webgraph, zip};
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
fn zeros_may_follow_a_member_and_nothing_else_may() {
    for compress in [COMPRESSORS[0], COMPRESSORS[2]] {
        let padded = [compress(b"1 2\n"), vec![0; 70_000], compress(b"2 3\n"), vec![0; 9]].concat();
        assert_graph(read(&padded), "1-2|2-3");
        assert_refused(read([&padded, &b"more text than a header"[..]].concat()), "damaged");
    }
}

#[test]
fn a_link_in_a_tar_stands_for_its_target() {
    let archive = |target: &str, is_old: bool| {
        let mut archive = tar::Builder::new(Vec::new());
        let header = |kind, size| {
            let mut header = if is_old { tar::Header::new_old() } else { tar::Header::new_gnu() };
            header.set_entry_type(kind);
            header.set_size(size);
            header
        };
        for (name, text) in [("d/.blobs/a", b"1 2"), ("d/part-0", b"2 3")] {
            archive.append_data(&mut header(tar::EntryType::Regular, 3), name, &text[..]).unwrap();
        }
        archive.append_link(&mut header(tar::EntryType::Symlink, 0), "d/part-1", target).unwrap();
        gzip(&archive.into_inner().unwrap())
    };
    assert_graph(read(archive("../d/.blobs/a", false)), "1-2|2-3");
    assert_graph(read(archive("part-0", true)), "2-3");
    assert_refused(read(archive("/elsewhere", false)), "d/part-1 is a link");
    assert_refused(read(archive("part-1", false)), "loop");
}

#[test]
fn a_delta_table_is_its_current_parts() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path().join("_delta_log")).unwrap();
    for (name, end) in [("old", 2), ("new one", 3)] {
        folder.write(name, parquet(&[("src", &[Some(1)]), ("dst", &[Some(end)])], 0));
    }
    let commit = |version: u32, actions: &str| {
        folder.write(&format!("_delta_log/{version:020}.json"), actions);
        read_path(&context(), folder.path(), &ReadOptions::default())
    };
    assert_graph(commit(0, r#"{"metaData":{}} {"add":{"path":"old"}}"#), "1-2");
    assert_graph(commit(1, r#"{"add":{"path":"new%20one"}} {"remove":{"path":"old"}}"#), "1-3");
    assert_refused(commit(2, r#"{"add":{"path":"old","deletionVector":{}}}"#), "deleted");
    let mapping = r#"{"metaData":{"configuration":{"delta.columnMapping.mode":"name"}}}"#;
    assert_refused(commit(2, mapping), "maps its columns");
    assert_refused(commit(4, ""), "start");
    assert_refused(read(tar(&[("t/a", b"1 2"), ("t/_delta_log/0.json", b"")])), "Delta");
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
    assert_graph(read(zip(&[("edges.zip", &zip(&[("9-node-graph.txt", b"1 2")]))])), "1-2");
    let table = parquet(&[("src", &[Some(1)]), ("dst", &[Some(2)])], 0);
    let (_, summary) = read(gzip(&tar(&[("t.parquet", &table)]))).unwrap();
    assert_eq!(
        summary.to_string(),
        "Parquet; gzip + tar; member t.parquet; columns src,dst; first edge \"1\" - \"2\""
    );
}

#[test]
fn doubtful_bundles_are_told() {
    let gephi = zip(&[("nodes.csv", b"id,name\n1,a\n"), ("edges.csv", b"1,2\n")]);
    assert_warns(read(gephi), "1-2", "nodes.csv is skipped");
    assert_refused(read(tar(&[("a.txt", b"1 2"), ("b.txt", b"2 3")])), "one graph");
    assert_refused(
        read(tar(&[("a.csv", b"from,to\n1,2"), ("b.csv", b"node,x\n2,3")])),
        "one graph",
    );
    assert_graph(read(tar(&[("a.csv", b"from,to\n1,2"), ("b.csv", b"from,to\n2,3")])), "1-2|2-3");
    assert_graph(read(tar(&[("xaa", b"1 2"), ("xab", b"2 3")])), "1-2|2-3");
    assert_graph(read(zip(&[("edge.csv", b"0,1"), ("num-node-list.csv", b"3")])), "0-1|2");
    let part = |folder: &str, to| {
        let table = parquet(&[("dst", &[Some(1)]), (to, &[Some(2)])], 0);
        read(zip(&[(&format!("{folder}/part-0.parquet"), &table)]))
    };
    assert_refused(part("src=7", "since"), "\"src\" is in the names of the folders");
    assert_graph(part("region=7", "src"), "1-2");
    assert_warns(
        read(zip(&[("train.csv", b"7,8"), ("edge.csv", b"1,2")])),
        "1-2",
        "train.csv is skipped",
    );
    assert_warns(read(tar(&[("g/g.mtx", MATRIX), ("g/g_title.txt", b"a b")])), "1-2", "skipped");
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

#[test]
fn a_webgraph_is_read_among_its_copies_and_side_files() {
    let (folder, (bits, properties)) = (Folder::new(), webgraph(&[vec![1], vec![], vec![]]));
    let add = |name: &str, bits: &[u8]| {
        folder.write(&format!("{name}.graph"), bits);
        folder.write(&format!("{name}.properties"), &properties);
        read_path(&context(), folder.path(), &ReadOptions::default())
    };
    folder.write("uk.indegree", "2\n1\n");
    assert_graph(add("uk", &bits), "0-1|2");
    assert_graph(add("uk-hc-t", &bits), "0-1|2");
    // Neither graph can be decoded now, so the refusal comes first.
    assert_refused(add("uk", b""), "truncated");
    assert_refused(add("uk-2007", b""), "two graphs");
}
