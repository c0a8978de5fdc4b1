//! `--memory` against the peak that the kernel reports, mapped pages included.
#![cfg(target_os = "linux")]

use std::io::Write;
use std::process::Stdio;

use crate::common::Sandbox;

/// Runs a job that must succeed with `--memory`, and checks its peak resident memory.
#[allow(unsafe_code, clippy::zombie_processes)]
fn assert_stays_within(sandbox: &Sandbox, job: &str, mebibytes: i64) {
    let child = sandbox
        .command(&format!("{job} --quiet --memory {mebibytes}M"))
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let mut status = 0;
    // SAFETY: `rusage` is plain data, and both pointers are valid for the call.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
        usage
    };
    assert_eq!(status, 0, "{job}");
    assert!(
        usage.ru_maxrss <= mebibytes * 1024,
        "{job} took {} KiB of {mebibytes} MiB",
        usage.ru_maxrss
    );
}

fn floor(nodes: i64) -> i64 {
    64 + (16 * nodes + (1 << 20) - 1) / (1 << 20)
}

#[test]
fn a_star_with_ten_million_leaves_stays_within_the_floor() {
    const LEAVES: i64 = 10_000_000;
    let sandbox = Sandbox::new();
    let mut file =
        std::io::BufWriter::new(std::fs::File::create(sandbox.path("star.txt")).unwrap());
    (1..=LEAVES).for_each(|leaf| writeln!(file, "0 {leaf}").unwrap());
    drop(file);
    for job in [
        "convert star.txt -o star.csr",
        "decycle star.csr",
        "run star.csr --effort fast -o set.txt",
        "verify star.csr set.txt -C 1",
    ] {
        assert_stays_within(&sandbox, job, floor(LEAVES + 1));
    }
    assert_eq!(sandbox.read("set.txt"), "0\n");
    let refusal = sandbox.fails("run star.csr --memory 100M", 3);
    assert!(refusal.contains(&format!("--memory {}M", floor(LEAVES + 1))), "{refusal}");
}

#[test]
fn a_graph_larger_than_the_budget_stays_within_the_floor() {
    let sandbox = Sandbox::new();
    for job in [
        "generate er --nodes 500000 --mean-degree 36 -o g.csr",
        "info g.csr",
        "run g.csr --method minsum --max-sweeps 6 --effort fast -o set.txt --curve curve.csv",
        "decycle g.csr --max-sweeps 4 --threads 200",
        "verify g.csr set.txt -C 1%",
    ] {
        assert_stays_within(&sandbox, job, floor(500_000));
    }
}

#[test]
fn an_order_and_a_budget_stay_within_the_floor() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 300000 --mean-degree 20 --rewire 0.001 -o g.csr");
    for job in [
        "order g.csr --time-limit 8s --threads 8 -o order.txt",
        "run g.csr --budget 2000 --minimise pairs --time-limit 8s -o set.txt --components parts.csv",
        "curve g.csr set.txt --json",
    ] {
        assert_stays_within(&sandbox, job, floor(300_000));
    }
}

/// The graph is far too large for one region. The loose bound has to do without regions.
#[test]
fn a_cut_stays_within_its_floor() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 150000 --mean-degree 30 --rewire 0.001 -o g.csr");
    for job in [
        "run g.csr --remove edges --effort fast -C 20 -o cut.txt",
        "run g.csr --remove edges --effort fast -C 30% --json",
        "verify g.csr cut.txt --remove edges -C 20",
    ] {
        assert_stays_within(&sandbox, job, floor(150_000 * 25 / 16));
    }
}

/// Annealing and the multilevel start take what memory there is, so each budget is another path.
#[test]
fn refinement_stays_within_any_budget() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 100000 --mean-degree 40 --rewire 0.001 -o g.csr");
    for (flags, mebibytes) in [
        ("", floor(100_000)),
        ("--costs degree --time-limit 4s", 100),
        ("--effort thorough --time-limit 4s --threads 8", 150),
    ] {
        assert_stays_within(&sandbox, &format!("run g.csr {flags}"), mebibytes);
    }
}

#[test]
fn the_largest_drawing_stays_within_the_floor() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 10000 --mean-degree 10 --rewire 0.001 -o g.csr");
    let job = "run g.csr --method degree --plot p.png --report r.html --draw d.png";
    assert_stays_within(&sandbox, job, floor(10_000));
}

#[test]
fn a_refusal_names_all_the_memory_that_the_verb_needs() {
    const NODES: usize = 400_000;
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("generate er --nodes {NODES} --mean-degree 0.5 -o g.csr"));
    sandbox.write("one.txt", "0 2\n");
    sandbox.write("set.txt", "1\n");
    sandbox.write("keep.txt", "2\n");
    let (costs, sizes) = ("--costs one.txt --default-cost 1", "--sizes one.txt --default-size 1");
    for job in [
        format!("curve g.csr set.txt {costs} --protect keep.txt"),
        format!("verify g.csr set.txt -C 1% {sizes} --components c.csv"),
        format!("run g.csr --method degree {costs} {sizes} --curve c.csv"),
        format!("compare g.csr --methods degree,ci {costs}"),
        format!("ensemble g.csr --method degree --runs 1 {sizes}"),
    ] {
        let refusal = sandbox.fails(&format!("{job} --memory 64M"), 3);
        let advised = refusal.split("--memory ").nth(1).and_then(|rest| rest.split('M').next());
        assert_stays_within(&sandbox, &job, advised.unwrap().parse().unwrap());
    }
}
