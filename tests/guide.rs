//! Follows docs/guide.md command by command, and checks the links of the whole manual.
//!
//! The guide downloads a real network, which a fresh clone does not have. So one test follows it on
//! the generated network that it offers to readers who are offline, and compares every word of the
//! output but no figure. The other needs the outside data, and compares the figures too.

use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Each line of a page, with the language of the fenced block that it is in.
fn lines_of(page: &Path) -> Vec<(Option<String>, String)> {
    let (mut lines, mut block) = (Vec::new(), None);
    for line in std::fs::read_to_string(page).unwrap().lines() {
        match line.strip_prefix("```") {
            Some(language) => block = block.is_none().then(|| language.to_owned()),
            None => lines.push((block.clone(), line.to_owned())),
        }
    }
    lines
}

#[cfg(unix)]
mod following {
    use std::process::{Command, Stdio};
    use std::time::{Duration, Instant};

    use super::{Path, lines_of, root};
    use crate::common::{self, Sandbox};

    /// The name under which the guide saves its download.
    const NETWORK: &str = "network.txt.gz";

    /// A command of a `console` block, and the output that the guide shows under it.
    struct Step {
        command: String,
        shown: Vec<String>,
    }

    fn steps() -> Vec<Step> {
        let mut steps: Vec<Step> = Vec::new();
        for (block, line) in lines_of(&root().join("docs/guide.md")) {
            if block.as_deref() != Some("console") {
                continue;
            }
            match (line.strip_prefix("$ "), steps.last_mut()) {
                (Some(command), _) => steps.push(Step { command: command.into(), shown: vec![] }),
                (None, Some(step)) if step.command.ends_with('\\') => {
                    step.command.pop();
                    step.command.push_str(&line);
                }
                (None, step) => step.expect("a command comes first").shown.push(line),
            }
        }
        steps
    }

    /// What a terminal shows for a `command` that must succeed.
    fn shell(sandbox: &Sandbox, command: &str) -> String {
        let folder = Path::new(env!("CARGO_BIN_EXE_dismantle")).parent().unwrap();
        let output = Command::new("sh")
            .args(["-c", &format!("exec 2>&1; {command}")])
            .current_dir(sandbox.path(""))
            .env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()))
            .env("XDG_CACHE_HOME", sandbox.path("cache"))
            .output()
            .unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success(), "$ {command}\n{text}");
        text
    }

    /// The same for a long run, which gets Ctrl-C once it has saved a set in the folder `work`.
    fn interrupted(sandbox: &Sandbox, command: &str) -> String {
        let arguments = command.strip_prefix("dismantle ").unwrap();
        let mut child = sandbox.command(arguments).stderr(Stdio::piped()).spawn().unwrap();
        let has_saved = || {
            let mut files = sandbox.path("work").read_dir().into_iter().flatten().flatten();
            files.any(|file| file.file_name().to_string_lossy().ends_with("answer.checkpoint"))
        };
        let patience = Instant::now() + Duration::from_secs(60);
        while !has_saved() && Instant::now() < patience {
            assert!(child.try_wait().unwrap().is_none(), "$ {command}\nended by itself");
            std::thread::sleep(Duration::from_millis(10));
        }
        common::send(&child, libc::SIGINT);
        let output = child.wait_with_output().unwrap();
        let text = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(128 + libc::SIGINT), "$ {command}\n{text}");
        text
    }

    /// `line` with single spaces, and with `#` for each time or, unless `is_exact`, each figure.
    fn masked(line: &str, is_exact: bool) -> String {
        let line = line.split_whitespace().collect::<Vec<_>>().join(" ");
        let (mut result, mut rest) = (String::new(), line.as_str());
        while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
            let tail = &rest[start..];
            let end = tail.find(|c: char| !c.is_ascii_digit() && !".,".contains(c));
            let figure = tail[..end.unwrap_or(tail.len())].trim_end_matches(['.', ',']);
            let after = &tail[figure.len()..];
            let has_two_decimals = figure.split_once('.').is_some_and(|(_, part)| part.len() == 2);
            let is_time = has_two_decimals && !after.starts_with('%');
            result += &rest[..start];
            result += if is_exact && !is_time { figure } else { "#" };
            rest = after;
        }
        result + rest
    }

    /// Whether `text` is what is `shown`, in which `...` stands for anything.
    fn agrees(shown: &str, text: &str) -> bool {
        let Some((start, rest)) = shown.split_once("...") else { return shown == text };
        let Some(text) = text.strip_prefix(start) else { return false };
        // A line of dots may also stand for no line at all.
        let rest = if start.ends_with('\n') { rest.trim_start_matches('\n') } else { rest };
        (0..=text.len()).filter_map(|skip| text.get(skip..)).any(|text| agrees(rest, text))
    }

    /// Runs every command but the two that fetch the network.
    fn follow(sandbox: &Sandbox, has_real_network: bool) {
        let fetches = |step: &Step| step.command.ends_with(&format!("-o {NETWORK}"));
        for Step { command, shown } in steps().into_iter().filter(|step| !fetches(step)) {
            let is_stopped = shown.iter().any(|line| line == "^C");
            let text = if is_stopped { interrupted } else { shell }(sandbox, &command);

            let is_exact = has_real_network && !command.contains("--time-limit");
            let tidy = |text: &str| -> String {
                let is_progress = |line: &str| line.starts_with('[') && line.contains(" s] ");
                let lines = text.lines().filter(|&line| line != "^C" && !is_progress(line));
                lines.map(|line| format!("\n{}", masked(line, is_exact))).collect::<String>() + "\n"
            };
            let shown = shown.join("\n");
            assert!(
                agrees(&tidy(&shown), &tidy(&text)),
                "$ {command}\nThe guide shows:\n{shown}\nThe command printed:\n{text}"
            );
            let words: Vec<_> = command.split_whitespace().collect();
            let outputs = ["-o", "--curve", "--components", "--plot", "--plot-sizes", "--report"];
            for pair in words.windows(2).filter(|pair| outputs.contains(&pair[0])) {
                let is_written = sandbox.path(pair[1]).metadata().is_ok_and(|file| file.len() > 0);
                assert_eq!(is_written, !is_stopped, "$ {command}\n{}", pair[1]);
            }
        }
    }

    #[test]
    fn the_guide_works_without_a_download() {
        let (sandbox, steps) = (Sandbox::new(), steps());
        let generate = steps.iter().find(|step| step.command.starts_with("dismantle generate"));
        shell(&sandbox, &generate.unwrap().command);
        // The real file has tabs, and `info` says so.
        shell(&sandbox, &format!("gzip -dc {NETWORK} | tr ' ' '\\t' | gzip >t; mv t {NETWORK}"));
        follow(&sandbox, false);
    }

    #[test]
    #[ignore = "needs DISMANTLE_TEST_DATA"]
    fn the_guide_shows_the_figures_of_its_download() {
        let sandbox = Sandbox::new();
        let download = common::outside_data().join("graphs/as20000102.txt.gz");
        std::fs::copy(download, sandbox.path(NETWORK)).unwrap();
        follow(&sandbox, true);
    }

    #[test]
    fn only_times_and_dots_are_forgiven() {
        assert_eq!(
            masked(" 1,204 (2.29%)  in 0.22 s, R 0.0085.", true),
            "1,204 (2.29%) in # s, R 0.0085."
        );
        assert_eq!(masked("1,204 nodes, 7 edges", false), "# nodes, # edges");
        assert!(agrees("\na\n...\nd ...\n", "\na\nb\nc\nd e\n"));
        assert!(agrees("\na\n...\nb\n", "\na\nb\n"));
        assert!(!agrees("\na\n...\nb\n", "\na\nb\nc\n"));
        assert!(!agrees("\na\n", "\na\nb\n"));
    }
}

/// The anchors that GitHub gives to the headings of a page.
fn anchors(page: &Path) -> Vec<String> {
    let lines = lines_of(page).into_iter();
    let headings = lines.filter(|(block, line)| block.is_none() && line.starts_with('#'));
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).collect()
    };
    headings.map(|(_, heading)| anchor(&heading)).collect()
}

#[test]
fn every_link_of_the_manual_leads_somewhere() {
    let mut pages: Vec<PathBuf> = vec![root().join("README.md")];
    pages.extend(root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()));
    pages.retain(|page| page.extension().is_some_and(|ending| ending == "md"));
    let mut broken = Vec::new();
    for page in &pages {
        for (_, line) in lines_of(page).into_iter().filter(|(block, _)| block.is_none()) {
            let links = line.split("](").skip(1).filter_map(|rest| rest.split(')').next());
            for link in links.filter(|link| !link.starts_with("http")) {
                let (name, anchor) = link.split_once('#').unwrap_or((link, ""));
                let target = if name.is_empty() { page.clone() } else { page.with_file_name(name) };
                let has_anchor = || anchors(&target).iter().any(|other| other == anchor);
                if !target.exists() || !(anchor.is_empty() || has_anchor()) {
                    broken.push(format!("{}: {link}", page.display()));
                }
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
