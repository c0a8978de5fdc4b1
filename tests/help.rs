//! `--help`, the completions and the man pages.

use crate::common::Sandbox;

fn verbs(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.ok("--help");
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let rows = listed.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let names = rows.filter_map(|line| line.split_whitespace().next());
    let verbs: Vec<_> = names.filter(|&name| name != "help").map(str::to_owned).collect();
    assert!(verbs.len() > 10, "{help}");
    verbs
}

#[test]
fn every_verb_has_an_example_a_completion_and_a_page() {
    let sandbox = Sandbox::new();
    sandbox.ok("man -o pages");
    let scripts = ["bash", "zsh", "fish"].map(|shell| sandbox.ok(&format!("completions {shell}")));
    for verb in verbs(&sandbox) {
        let help = sandbox.ok(&format!("{verb} --help"));
        let (_, examples) = help.split_once("Example").unwrap_or_default();
        assert!(examples.contains(&format!("dismantle {verb}")), "{help}");
        assert!(scripts.iter().all(|script| script.contains(&verb)), "{verb}");
        assert!(sandbox.read(&format!("pages/dismantle-{verb}.1")).contains("memory"), "{verb}");
    }
    assert_eq!(sandbox.ok("man"), sandbox.read("pages/dismantle.1"));
}
