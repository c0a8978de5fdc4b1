//! Runs that are killed, stopped, starved of disk or given damaged checkpoints.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::common::{Sandbox, send};
use dismantle::{
    Budget, Engine, ErrorKind, Graph, Interrupt, Method, Node, Objective, Progress, Resources,
    Settings,
};

const RESUMABLE: &str = "--work-dir work --checkpoint-interval 0s -o set.txt";

fn with_graph(model: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("generate {model} -o g.txt"));
    sandbox
}

fn checkpoints(sandbox: &Sandbox) -> BTreeSet<PathBuf> {
    let entries = std::fs::read_dir(sandbox.path("work")).into_iter().flatten().flatten();
    entries
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|end| end == "checkpoint"))
        .collect()
}

/// Starts `job`, and returns once `is_ready` accepts its checkpoints or it has ended.
fn start_until(
    sandbox: &Sandbox,
    job: &str,
    is_ready: impl Fn(&BTreeSet<PathBuf>) -> bool,
) -> Child {
    let mut child =
        sandbox.command(&format!("{job} {RESUMABLE}")).stderr(Stdio::null()).spawn().unwrap();
    while !is_ready(&checkpoints(sandbox)) && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_micros(500));
    }
    child
}

fn has(name: &'static str) -> impl Fn(&BTreeSet<PathBuf>) -> bool {
    move |found| found.iter().any(|path| path.to_string_lossy().contains(name))
}

fn kill(mut child: Child) -> bool {
    child.kill().unwrap();
    !child.wait().unwrap().success()
}

#[test]
fn killed_at_every_checkpoint_a_run_still_gives_the_same_bytes() {
    for (model, job) in [
        ("er --nodes 20000 --mean-degree 3.5", "decycle g.txt"),
        ("er --nodes 3000 --mean-degree 3.5", "run g.txt"),
        ("small-world --nodes 2000 --mean-degree 6 --rewire 0.05", "run g.txt --costs degree"),
        ("small-world --nodes 100 --mean-degree 4 --rewire 0.1", "order g.txt"),
        ("small-world --nodes 600 --mean-degree 4 --rewire 0.1", "run g.txt --budget 100"),
        (
            "small-world --nodes 3000 --mean-degree 6 --rewire 0.1",
            "run g.txt --remove edges --budget 900",
        ),
    ] {
        let sandbox = with_graph(model);
        let expected = sandbox.ok(job);
        let (mut kills, mut seen) = (0, BTreeSet::new());
        loop {
            let child = start_until(&sandbox, job, |found| !found.is_subset(&seen));
            // The kill lands at varying points after a new checkpoint, also in the midst of one.
            std::thread::sleep(Duration::from_micros(kills % 4 * 1500));
            kill(child);
            if sandbox.path("set.txt").exists() {
                break;
            }
            seen.extend(checkpoints(&sandbox));
            kills += 1;
        }
        assert!(kills >= 2, "{job}");
        assert!(sandbox.read("set.txt") == expected, "{job}, after {kills} kills");
    }
}

/// Notes how far `stage` has come, in percent, and interrupts the job at `stop_at`.
struct Watcher {
    stage: &'static str,
    stop_at: u64,
    interrupt: Interrupt,
    seen: Mutex<Vec<u64>>,
}

impl Progress for Watcher {
    fn advance(&self, stage: &str, done: u64, total: u64) {
        if stage == self.stage {
            self.seen.lock().unwrap().push(100 * done / total);
            if 100 * done / total >= self.stop_at {
                self.interrupt.trigger();
            }
        }
    }

    fn note(&self, _message: &str) {}
}

/// Stops a job on `g.csr` late in `stage`. It must go on from there, to the set of an unbroken run.
fn assert_resumes_within(sandbox: &Sandbox, stage: &'static str, settings: &Settings, memory: u64) {
    let run = |stop_at, threads| -> (Result<Vec<Node>, ErrorKind>, Vec<u64>) {
        let mut resources = Resources::default();
        let (interrupt, seen) = (resources.interrupt.clone(), Mutex::default());
        let watcher = Arc::new(Watcher { stage, stop_at, interrupt, seen });
        (resources.work_dir, resources.memory) = (Some(sandbox.path("work")), Some(memory));
        resources.progress = Some(watcher.clone());
        resources.threads = std::num::NonZero::new(threads);
        let graph = Graph::open(sandbox.path("g.csr")).unwrap();
        let outcome = Engine::new(&resources).unwrap().run(&graph, settings);
        let set = outcome.map(|outcome| outcome.removed().to_vec()).map_err(|error| error.kind());
        (set, watcher.seen.lock().unwrap().clone())
    };
    let (expected, unbroken) = run(u64::MAX, 2);
    assert_eq!(run(80, 1).0, Err(ErrorKind::Interrupted));
    let (set, resumed) = run(u64::MAX, 1);
    assert!(unbroken[0] < 40 && resumed[0] >= 40, "{stage} started again at {}%", resumed[0]);
    assert!(set.is_ok() && set == expected);
}

#[test]
fn a_conversion_that_was_stopped_in_its_last_merge_is_saved() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.txt",
        String::from_iter((0..70_000).map(|node| format!("n{node} n{}\n", node / 3))),
    );
    let mut resources = Resources::default();
    resources.work_dir = Some(sandbox.path("work"));
    let (stage, interrupt) = ("renumber the edges", resources.interrupt.clone());
    resources.progress =
        Some(Arc::new(Watcher { stage, stop_at: 1, interrupt, seen: Mutex::default() }));
    let (input, output) = (sandbox.path("g.txt").canonicalize().unwrap(), sandbox.path("g.csr"));
    let stopped = Engine::new(&resources).unwrap().convert(&[input], &Default::default(), &output);
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted);
    let log = sandbox.fails("convert g.txt -o g.csr --work-dir work", 0);
    assert!(log.contains("resuming from") && !log.contains("starts again"), "{log}");
    assert_eq!(sandbox.ok("convert g.csr -o -"), sandbox.ok("convert g.txt -o -"));
}

#[test]
fn annealing_goes_on_from_where_it_was_stopped() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 1000 --mean-degree 6 --rewire 0.1 -o g.csr");
    assert_resumes_within(&sandbox, "anneal", &Settings::default(), 1 << 30);
}

#[test]
fn the_search_for_an_order_goes_on_from_where_it_was_stopped() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 1500 --mean-degree 6 --rewire 0.1 -o g.csr");
    let mut settings = Settings::default();
    (settings.method, settings.checkpoint_interval) = (Method::Order, Duration::ZERO);
    assert_resumes_within(&sandbox, "search", &settings, 1 << 30);
}

#[test]
fn annealing_at_a_budget_goes_on_from_where_it_was_stopped() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate small-world --nodes 150 --mean-degree 6 --rewire 0.1 -o g.csr");
    let mut settings = Settings::default();
    (settings.budget, settings.minimise) = (Some(Budget::Cost(30.0)), Objective::Pairs);
    assert_resumes_within(&sandbox, "anneal at a budget", &settings, 1 << 30);
}

#[test]
fn an_order_and_a_budget_can_be_finished_early() {
    let sandbox = with_graph("er --nodes 3000 --mean-degree 4");
    for (job, snapshot, lines) in [
        ("order g.txt", "dismantle-answer", 2900),
        ("run g.txt --budget 300", "dismantle-answer", 200),
    ] {
        let finish = format!("{job} --work-dir work --finish");
        assert!(sandbox.fails(&finish, 2).contains("--finish found no"));
        assert!(kill(start_until(&sandbox, &format!("{job} --time-limit 20s"), has(snapshot))));
        assert!(sandbox.ok(&finish).lines().count() > lines);
        sandbox.ok("clean --work-dir work");
    }
}

const SLOW: &str = "decycle g.txt --gamma 0.0007";

#[test]
fn a_signal_saves_and_the_same_command_resumes() {
    let sandbox = with_graph("er --nodes 20000 --mean-degree 3.5");
    let expected = sandbox.ok(SLOW);
    for (signal, point) in [(libc::SIGINT, "round-0.sweeps"), (libc::SIGTERM, "round-1.sweeps")] {
        let mut child = start_until(&sandbox, SLOW, has(point));
        send(&child, signal);
        assert_eq!(child.wait().unwrap().code(), Some(128 + signal));
        assert_eq!(sandbox.listing(), ["g.txt", "work"]);
    }
    sandbox.write("work/mine.txt", "not ours");
    let resumed = sandbox.output(&format!("{SLOW} --work-dir work --threads 1 -o set.txt"));
    assert!(String::from_utf8_lossy(&resumed.stderr).contains("round-0.checkpoint"));
    assert!(sandbox.read("set.txt") == expected);
    assert_eq!(std::fs::read_dir(sandbox.path("work")).unwrap().count(), 1);
    assert_eq!(sandbox.read("work/mine.txt"), "not ours");
}

#[test]
fn a_damaged_checkpoint_is_noticed_and_never_trusted() {
    let sandbox = with_graph("er --nodes 20000 --mean-degree 3.5");
    let expected = sandbox.ok(SLOW);
    let damages: [fn(&mut Vec<u8>); 3] =
        [|bytes| bytes[200] ^= 4, |bytes| bytes.truncate(bytes.len() - 9), Vec::clear];
    for damage in damages {
        assert!(kill(start_until(&sandbox, SLOW, has("round-1.sweeps"))));
        for path in checkpoints(&sandbox) {
            let mut bytes = std::fs::read(&path).unwrap();
            damage(&mut bytes);
            std::fs::write(path, bytes).unwrap();
        }
        let output = sandbox.output(&format!("{SLOW} --work-dir work"));
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(log.contains("damaged") && !log.contains("resuming"), "{log}");
        assert!(output.stdout == expected.as_bytes());
    }
}

#[test]
fn a_work_directory_serves_one_job_at_a_time() {
    let sandbox = with_graph("er --nodes 20000 --mean-degree 3.5");
    sandbox.write("other.txt", "1 2\n");
    let child = start_until(&sandbox, SLOW, has("round-0"));
    send(&child, libc::SIGSTOP);
    assert!(sandbox.fails(&format!("{SLOW} --work-dir work"), 2).contains("another run is using"));
    assert!(sandbox.fails("clean --work-dir work", 2).contains("another run is using"));
    assert!(kill(child));

    let before = checkpoints(&sandbox);
    assert!(
        sandbox
            .fails(&format!("{SLOW} --work-dir work --seed 9"), 2)
            .contains("other settings (--seed 1)")
    );
    assert!(sandbox.fails("decycle other.txt --work-dir work", 2).contains("another graph"));
    assert_eq!(checkpoints(&sandbox), before);
    sandbox.write("work/notes.txt", "mine");
    assert_eq!(sandbox.json("clean --work-dir work")["deleted"], before.len());
    assert_eq!(std::fs::read_dir(sandbox.path("work")).unwrap().count(), 1);
}

/// A limit on file size fails writes as a full disk does, and needs no privileges.
#[test]
fn a_limit_on_file_size_anywhere_exits_with_3_and_the_run_resumes() {
    let sandbox = with_graph("er --nodes 20000 --mean-degree 3.5");
    sandbox.ok("convert g.txt -o g.csr");
    for job in
        ["run g.txt --method minsum", "run g.csr --method minsum", "run g.csr --method corehd"]
    {
        let (expected, mut failures) = (sandbox.ok(job), 0);
        for blocks in (0..).map(|power| (1 << power) - 1) {
            let script = format!("ulimit -f {blocks}; exec \"$0\" {job} {RESUMABLE}");
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &script, env!("CARGO_BIN_EXE_dismantle")])
                .current_dir(sandbox.path(""));
            let output = shell.output().unwrap();
            if output.status.success() {
                break;
            }
            let message = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.code() == Some(3) && message.contains("ulimit -f"), "{message}");
            assert_eq!(sandbox.listing(), ["g.csr", "g.txt", "work"]);
            failures += 1;
        }
        assert!(failures >= 5 && sandbox.read("set.txt") == expected, "{job}");
        std::fs::remove_file(sandbox.path("set.txt")).unwrap();
    }
}

/// A sandbox whose work directory has the files of these fixtures.
fn with_work_dir(fixtures: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("work")).unwrap();
    for fixture in fixtures {
        let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(fixture);
        let entries = std::fs::read_dir(folder).unwrap().flatten();
        for entry in entries.filter(|entry| entry.path().is_file()) {
            std::fs::copy(entry.path(), sandbox.path("work").join(entry.file_name())).unwrap();
        }
    }
    sandbox
}

/// The fixture is a work directory of `decycle` on the Petersen graph, stopped at its output.
#[test]
fn version_1_checkpoints_resume() {
    let sandbox = with_work_dir(&["work-v1"]);
    let summary = sandbox.json("decycle work/petersen.csr --work-dir work -o set.txt");
    assert_eq!(summary["stages"].as_array().unwrap().len(), 1, "only the check is left to do");
    assert_eq!(summary["removed"], 3);
}

/// The fixtures were stopped within the first round of Min-Sum, by a release whose fields filled
/// a cell. The graph is 4-regular on 100 nodes, so no decycling set is below 34.
#[test]
fn the_first_release_s_round_of_messages_starts_again() {
    for (fixture, flags) in [("unit", ""), ("degree", " --costs degree")] {
        let sandbox = with_work_dir(&["sweeps-v1", &format!("sweeps-v1/{fixture}")]);
        let job = format!("decycle work/regular.csr --gamma 0.0001{flags} -o set.txt");
        let resumed = sandbox.json(&format!("{job} --work-dir work"));
        assert_eq!(resumed["removed"], 34);
        assert_eq!(resumed["warnings"], serde_json::json!([]));
        assert!(checkpoints(&sandbox).is_empty());
    }
}

/// The second release was stopped in its second round, and itself went on with 3,998 of 4,400 sweeps.
#[test]
fn the_second_release_s_messages_resume_at_their_sweep() {
    let sandbox = with_work_dir(&["sweeps-v1", "named-v1/sweeps"]);
    let resumed =
        sandbox.json("decycle work/regular.csr --gamma 0.0001 -o set.txt --work-dir work");
    assert_eq!((&resumed["minsum"]["sweeps"], &resumed["removed"]), (&3998.into(), &34.into()));
}

/// Each figure is what the second release itself gave for the fixture with `--finish`.
#[test]
fn the_second_release_s_best_answers_can_be_finished_and_resumed() {
    for (fixture, job, key, saved, finished_step) in [
        ("bound", "run work/ring.csr -C 20", "removed", 72.0, "step-1"),
        ("budget", "run work/ring.csr --budget 40", "largest_component", 95.0, "probe-0-at-12"),
        ("order", "order work/ring.csr", "robustness", 0.1051375, "answer"),
    ] {
        let sandbox = with_work_dir(&[&format!("named-v1/{fixture}")]);
        sandbox.write("work/ring.csr", include_bytes!("fixtures/rounds-v1/ring.csr"));
        let (job, before) = (format!("{job} --work-dir work -o out.txt"), checkpoints(&sandbox));
        assert_eq!(sandbox.json(&format!("{job} --finish"))[key].as_f64(), Some(saved));
        assert_eq!(checkpoints(&sandbox), before);
        let resumed = sandbox.output(&format!("{job} --json"));
        let log = String::from_utf8(resumed.stderr).unwrap();
        assert!(
            log.contains(&format!("{finished_step}.checkpoint")) && !log.contains("warning"),
            "{log}"
        );
        let summary: serde_json::Value = serde_json::from_slice(&resumed.stdout).unwrap();
        assert!(summary[key].as_f64().unwrap() <= saved);
    }
}

/// The fixture is a run on a small world that the first release was stopped in, during its second
/// round of annealing.
#[test]
fn version_1_rounds_can_be_finished_and_resumed() {
    let sandbox = with_work_dir(&["rounds-v1"]);
    let job = "run work/ring.csr -C 20 --work-dir work -o set.txt";
    let (before, finished) = (checkpoints(&sandbox), sandbox.json(&format!("{job} --finish")));
    assert_eq!(checkpoints(&sandbox), before);
    let greedy = sandbox.json("run work/ring.csr -C 20 --method corehd");
    assert!(finished["removed"].as_u64() < greedy["removed"].as_u64());

    let log = String::from_utf8(sandbox.output(job).stderr).unwrap();
    for name in ["corehd", "step-0", "answer"] {
        let is_loaded = |line: &str| line.starts_with("resuming") && line.contains(name);
        assert!(log.lines().any(is_loaded) && !log.contains("warning"), "{name}: {log}");
    }
    let resumed = sandbox.json("verify work/ring.csr set.txt -C 20");
    assert!(resumed["removed"].as_u64() <= finished["removed"].as_u64());
}

#[test]
fn finish_writes_the_best_set_of_a_run_that_is_still_going() {
    let sandbox = with_graph("small-world --nodes 3000 --mean-degree 6 --rewire 0.05");
    let job = "run g.txt --time-limit 1h";
    let finish = format!("{job} --work-dir work --finish -o early.txt");
    assert!(sandbox.fails(&finish, 2).contains("no saved set"));

    let child = start_until(&sandbox, job, has("step-1"));
    let (early, other) = (sandbox.output(&finish), sandbox.output(&format!("{finish} --seed 2")));
    assert!(kill(child) && early.status.success());
    assert!(String::from_utf8_lossy(&other.stderr).contains("other settings"));
    let early = sandbox.json("verify g.txt early.txt -C 1%");
    let greedy = sandbox.json("run g.txt --method corehd");
    assert!(early["removed"].as_u64() < greedy["removed"].as_u64());
    assert!(sandbox.json(&finish)["removed"].as_u64() <= early["removed"].as_u64());
}
