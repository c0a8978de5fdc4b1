//! Signals, limits and other programs' doings during a long night.
#![cfg(unix)]

use std::fs::File;
use std::io::Write;
use std::process::{Child, Command, Stdio};

use crate::common::{Sandbox, send};

const ENDLESS: &str = "run g.csr --time-limit 1h --work-dir work -o set.txt";

fn with_graph() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 3000 --mean-degree 6 -o g.csr");
    sandbox
}

/// Starts `job`, and returns once a file in its work directory has `name` in its own.
fn start_until(sandbox: &Sandbox, mut job: Command, name: &str) -> Child {
    let mut child = job.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_for(sandbox, &mut child, name);
    child
}

fn wait_for(sandbox: &Sandbox, child: &mut Child, name: &str) {
    let entries = || std::fs::read_dir(sandbox.path("work")).into_iter().flatten().flatten();
    while !entries().any(|entry| entry.file_name().to_string_lossy().contains(name)) {
        assert!(child.try_wait().unwrap().is_none(), "the job ended before {name}");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
}

fn end(mut child: Child) -> (Option<i32>, String) {
    let _still_open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

fn in_shell(sandbox: &Sandbox, before: &str, arguments: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        &format!("{before}; exec \"$0\" {arguments}"),
        env!("CARGO_BIN_EXE_dismantle"),
    ]);
    shell.current_dir(sandbox.path(""));
    shell
}

#[test]
fn a_schedulers_signal_stops_in_order_unless_it_was_ignored() {
    for signal in [libc::SIGHUP, libc::SIGXCPU, libc::SIGUSR2] {
        let sandbox = with_graph();
        let child = start_until(&sandbox, sandbox.command(ENDLESS), "answer");
        send(&child, signal);
        let (status, log) = end(child);
        assert!(status == Some(128 + signal) && log.contains("the same command resumes"), "{log}");
    }
    let sandbox = with_graph();
    let mut child = start_until(&sandbox, in_shell(&sandbox, "trap '' HUP", ENDLESS), "job");
    send(&child, libc::SIGHUP);
    wait_for(&sandbox, &mut child, "step-1");
    send(&child, libc::SIGTERM);
    assert_eq!(end(child).0, Some(143));
}

#[test]
fn a_job_that_waits_for_its_input_can_be_stopped() {
    for (input, start) in [("-", ""), ("-", "1 2\n"), ("/dev/stdin", "1 2\n")] {
        let sandbox = Sandbox::new();
        let job = sandbox.command(&format!("convert {input} -o g.csr --work-dir work"));
        let mut child = start_until(&sandbox, job, "job");
        child.stdin.as_mut().unwrap().write_all(start.as_bytes()).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(50));
        send(&child, libc::SIGTERM);
        assert_eq!((end(child).0, sandbox.listing()), (Some(143), vec!["work".to_owned()]));
    }
}

#[test]
fn the_default_memory_is_half_of_what_is_allowed() {
    let sandbox = with_graph();
    let limits = [
        "export SLURM_MEM_PER_NODE=1024",
        "export SLURM_MEM_PER_CPU=256 SLURM_CPUS_PER_TASK=4",
        #[cfg(target_os = "linux")]
        "ulimit -v 1048576",
    ];
    for limit in limits {
        let output =
            in_shell(&sandbox, limit, "run g.csr --dry-run --json --threads 2").output().unwrap();
        let plan: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(plan["memory_budget"], 512 << 20, "{limit}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_work_directory_in_ram_gets_a_warning() {
    let (sandbox, folder) = (with_graph(), tempfile::tempdir_in("/dev/shm").unwrap());
    let log = sandbox.fails(&format!("info g.csr --work-dir {}", folder.path().display()), 0);
    assert!(log.contains("in RAM"), "{log}");
}

#[test]
fn a_new_job_file_lets_no_second_run_in() {
    let sandbox = with_graph();
    let child = start_until(&sandbox, sandbox.command(ENDLESS), "answer");
    std::fs::remove_file(sandbox.path("work/dismantle-job.json")).unwrap();
    let second = sandbox.output("run g.csr --work-dir work");
    send(&child, libc::SIGKILL);
    end(child);
    assert!(String::from_utf8_lossy(&second.stderr).contains("another run"));
}

#[test]
fn an_overwritten_graph_file_gets_a_message_and_the_checkpoints_stay() {
    for is_cut in [true, false] {
        let sandbox = with_graph();
        let original = std::fs::read(sandbox.path("g.csr")).unwrap();
        let child = start_until(&sandbox, sandbox.command(ENDLESS), "answer");
        let mut file =
            File::options().write(true).truncate(is_cut).open(sandbox.path("g.csr")).unwrap();
        file.write_all(&vec![0xff; if is_cut { 0 } else { original.len() }]).unwrap();
        let (status, log) = end(child);
        assert!(
            status == Some(3) && log.contains("g.csr: the graph file was overwritten"),
            "{log}"
        );
        sandbox.write("g.csr", original);
        sandbox.ok(&format!("{ENDLESS} --finish"));
    }
}

#[test]
fn an_input_that_was_edited_in_place_is_read_again() {
    let sandbox = Sandbox::new();
    let ring: String =
        (100..900).map(|node| format!("{node} {}\n", 100 + (node + 1) % 800)).collect();
    sandbox.write("g.txt", ring.clone() + "100 500\n");
    let date = sandbox.path("g.txt").metadata().unwrap().modified().unwrap();
    // The output fails last, when the converted graph has been kept.
    sandbox.fails("run g.txt --work-dir work -o /dev/full", 3);
    sandbox.write("g.txt", ring + "100 999\n");
    File::options().write(true).open(sandbox.path("g.txt")).unwrap().set_modified(date).unwrap();
    assert!(sandbox.fails("run g.txt --work-dir work", 2).contains("another graph"));
}

#[test]
fn a_stopped_conversion_goes_on_unless_its_input_has_changed() {
    for prefix in ["", "n"] {
        let sandbox = Sandbox::new();
        let line =
            |line: u64| format!("{prefix}{} {prefix}{}\n", line % 50_021, line * line % 49_999);
        let text: String = (0..300_000).map(line).collect();
        let job = "convert g.txt -o g.csr --work-dir work --checkpoint-interval 0s";
        let stop = || {
            sandbox.write("g.txt", format!("{text}broken\n"));
            assert!(sandbox.fails(job, 2).contains("the same command resumes"));
        };
        for (text, remark) in
            [(text.clone(), "resuming from"), (text.replacen('1', "2", 1), "has changed")]
        {
            stop();
            sandbox.write("g.txt", text);
            let log = sandbox.fails(job, 0);
            assert!(
                log.contains(remark) && (remark == "has changed" || !log.contains("starts again")),
                "{log}"
            );
            sandbox.ok("convert g.txt -o whole.csr");
            assert!(
                std::fs::read(sandbox.path("g.csr")).unwrap()
                    == std::fs::read(sandbox.path("whole.csr")).unwrap()
            );
            assert_eq!(std::fs::read_dir(sandbox.path("work")).unwrap().count(), 0);
        }
    }
}

#[test]
fn a_signal_saves_the_conversion_of_a_pipe() {
    let sandbox = Sandbox::new();
    let text: String = (0..400_000).map(|line| format!("{line} {}\n", line / 3)).collect();
    let job = "convert - -o g.csr --work-dir work";
    let mut child = start_until(&sandbox, sandbox.command(job), "job");
    child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    send(&child, libc::SIGTERM);
    assert!(end(child).1.contains("the same command resumes"));
    sandbox.write("g.txt", text);
    let resumed =
        sandbox.command(job).stdin(File::open(sandbox.path("g.txt")).unwrap()).output().unwrap();
    assert!(String::from_utf8_lossy(&resumed.stderr).contains("resuming from"));
    assert_eq!(sandbox.ok("convert g.csr -o -"), sandbox.ok("convert g.txt -o -"));
}
