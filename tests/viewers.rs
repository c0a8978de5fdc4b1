//! The page in a real browser, and a PDF in a real reader: `cargo test viewers:: -- --ignored`.

use std::path::PathBuf;
use std::process::Command;

use crate::common::Sandbox;

const TITLE: &str = "Erdős–Rényi, Δίκτυο, Сеть <b>(1)\\";

fn on_path(names: &[&str]) -> Option<PathBuf> {
    let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let mut places =
        names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    places.find(|place| place.is_file())
}

fn with_figures(job: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 90 --mean-degree 3 -o g.csr");
    assert!(sandbox.command(job).args(["--title", TITLE]).output().unwrap().status.success());
    sandbox
}

fn standard_output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs Chromium, on PATH or in DISMANTLE_BROWSER"]
fn the_page_fits_a_desk_and_a_phone_and_no_text_is_cut_off_or_covered() {
    let named = std::env::var_os("DISMANTLE_BROWSER").map(PathBuf::from);
    let browser = named
        .or_else(|| on_path(&["chromium", "chromium-browser", "google-chrome"]))
        .expect("there is no chromium on PATH, and DISMANTLE_BROWSER is not set");
    let sandbox = with_figures("run g.csr -C 9 --report run.html");
    sandbox.ok(
        "compare g.csr -C 9 --costs degree --runs 2 --effort fast --log-y --report compare.html",
    );
    sandbox.write("inspect.html", include_str!("fixtures/inspect.html"));
    let mut command = Command::new(browser);
    command.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    command.args(["--disable-background-networking", "--disable-component-update"]);
    command.args(["--allow-file-access-from-files", "--dump-dom"]);
    command.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    // As root, Chromium does not start with its sandbox.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&sandbox.path("g.csr").metadata().unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    let dom = standard_output(command.arg(sandbox.path("inspect.html")));
    let json = dom.split_once("<output>").unwrap().1.split_once("</output>").unwrap().0;
    let pages: serde_json::Value = serde_json::from_str(json).unwrap();
    let expected = |heading: &str, figures: u32, dashes: u32| {
        let heading = heading.replace('<', "&lt;").replace('>', "&gt;");
        serde_json::json!({"heading": heading, "figures": figures, "dashes": dashes, "faults": []})
    };
    let (run, compare) = (expected(TITLE, 3, 1), expected("Dismantling g.csr", 2, 7));
    assert_eq!(pages, serde_json::json!([run, run, compare, compare]));
}

#[test]
#[ignore = "needs Poppler's pdftotext and pdffonts"]
fn a_pdf_carries_its_font_and_its_text_can_be_copied() {
    on_path(&["pdftotext"]).expect("there is no pdftotext on PATH");
    let sandbox = with_figures("compare g.csr -C 9 --methods minsum,ci --plot p.pdf");
    let text = standard_output(Command::new("pdftotext").arg(sandbox.path("p.pdf")).arg("-"));
    for line in [TITLE, "Min-Sum", "Collective Influence", "Bound: 9 nodes", "Nodes removed (%)"] {
        assert!(text.contains(line), "{line} is not in {text}");
    }
    let fonts = standard_output(Command::new("pdffonts").arg(sandbox.path("p.pdf")));
    assert!(fonts.lines().count() == 3 && fonts.contains("yes yes yes"), "{fonts}");
}
