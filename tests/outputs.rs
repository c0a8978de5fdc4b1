//! Outputs that could be lost, mislabelled or left lying about.
#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use crate::common::Sandbox;

fn with_path() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "1 2\n2 3\n");
    sandbox
}

#[test]
fn an_open_descriptor_is_written_where_it_stands() {
    let sandbox = with_path();
    sandbox.write("log", "earlier\n");
    for name in ["/dev/stdout", "/dev/fd/1"] {
        let log = File::options().append(true).open(sandbox.path("log")).unwrap();
        assert!(
            sandbox
                .command(&format!("run g.txt -C 1 -q -o {name}"))
                .stdout(log)
                .status()
                .unwrap()
                .success()
        );
    }
    assert_eq!(sandbox.read("log"), "earlier\n2\n2\n");
}

#[test]
fn a_replaced_file_keeps_its_mode_and_a_link_its_target() {
    let sandbox = with_path();
    for (name, job) in [("set.txt", "run g.txt -C 1"), ("g.csr", "convert g.txt")] {
        sandbox.write(name, "old");
        fs::set_permissions(sandbox.path(name), Permissions::from_mode(0o640)).unwrap();
        sandbox.ok(&format!("{job} -o {name}"));
        assert_eq!(sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }
    std::os::unix::fs::symlink("later.txt", sandbox.path("link")).unwrap();
    sandbox.ok("run g.txt -C 1 -o link");
    assert_eq!(sandbox.read("later.txt"), "2\n");
}

#[test]
fn no_two_outputs_and_no_input_share_a_file() {
    let sandbox = with_path();
    sandbox.write("costs", "1 2\n");
    std::os::unix::fs::symlink("f", sandbox.path("link")).unwrap();
    for flags in ["-o f --curve f", "-o ./f --components link", "--report f --plot ./f"] {
        assert!(sandbox.fails(&format!("run missing.txt {flags}"), 2).contains("of its own"));
    }
    assert!(sandbox.fails("order missing.txt -o f --curve f", 2).contains("of its own"));
    assert!(sandbox.fails("decycle g.txt --costs costs -o costs", 2).contains("also an input"));
    assert_eq!(sandbox.listing(), ["costs", "g.txt", "link"]);
    sandbox.ok("run g.txt -o /dev/null --curve /dev/null");
}

#[test]
fn an_ending_is_honoured_or_refused() {
    let sandbox = with_path();
    sandbox.ok("run g.txt -C 1 -o set.txt.gz --curve curve.tsv.zst");
    let mut set = String::new();
    flate2::read::GzDecoder::new(File::open(sandbox.path("set.txt.gz")).unwrap())
        .read_to_string(&mut set)
        .unwrap();
    assert_eq!(set, "2\n");
    assert!(
        zstd::decode_all(File::open(sandbox.path("curve.tsv.zst")).unwrap())
            .unwrap()
            .starts_with(b"step\t")
    );
    for job in [
        "run g.txt -o s.png",
        "run g.txt --plot p.jpg",
        "run g.txt --report r.pdf",
        "run g.txt --curve c.xlsx",
        "convert g.txt -o g.json",
        "convert g.txt -o g.csr.gz",
    ] {
        assert!(sandbox.fails(job, 2).contains("cannot be written"), "{job}");
    }
}

#[test]
fn an_id_is_no_formula_in_an_exported_table_and_reads_back() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "=1+1 @x\n@x '=y\n'=y -5\n");
    sandbox.ok("convert g.txt -o g.csv");
    let table = sandbox.read("g.csv").replace('"', "");
    assert!(table.split([',', '\n']).all(|cell| !cell.starts_with(['=', '@'])), "{table}");
    sandbox.ok("convert g.csv -o again.txt");
    assert_eq!(sandbox.ok("convert again.txt -o -"), sandbox.ok("convert g.txt -o -"));
}

#[test]
fn a_conversion_counts_what_it_wrote() {
    let sandbox = with_path();
    sandbox.write("set.txt", "3\n");
    let summary = sandbox.json("convert g.txt --without set.txt -o rest.txt");
    assert_eq!([&summary["nodes"], &summary["edges"], &summary["max_degree"]], [2, 1, 1]);
    assert_eq!(summary["input"]["format"], "edge list");
}

#[test]
fn the_next_run_removes_what_a_killed_one_left_but_not_what_a_live_one_has() {
    let sandbox = with_path();
    let mut waiting = sandbox.command("run - -o other.txt").stdin(Stdio::piped()).spawn().unwrap();
    while sandbox.listing().len() < 2 {
        std::thread::yield_now();
    }
    sandbox.ok("run g.txt -o set.txt");
    assert_eq!(sandbox.listing().len(), 3);
    waiting.kill().and_then(|()| waiting.wait()).unwrap();
    sandbox.ok("run g.txt -o set.txt");
    assert_eq!(sandbox.listing(), ["g.txt", "set.txt"]);
}
