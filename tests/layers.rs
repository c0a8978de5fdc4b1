//! The shape of the source: imports point one way, and a name has one meaning.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 11] = [
    "base", "storage", "graph", "io", "problem", "presets", "solve", "pipeline", "analysis",
    "engine", "cli",
];

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() { entries(&path).flat_map(sources).collect() } else { vec![path] }
}

#[test]
fn each_layer_imports_only_those_before_it() {
    for folder in entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")) {
        let name = folder.file_name().unwrap().to_str().unwrap();
        if ["lib.rs", "main.rs", "testing.rs"].contains(&name) {
            continue;
        }
        let place = LAYERS.iter().position(|&layer| layer == name).expect(name);
        let is_code = |file: &PathBuf| file.extension().is_some_and(|suffix| suffix == "rs");
        for file in sources(folder.clone()).into_iter().filter(is_code) {
            let text = std::fs::read_to_string(&file).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            for path in code.flat_map(|line| line.split("crate::").skip(1)) {
                let used = path.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
                // The crate's root offers the public API, which only the command line may use.
                let is_public = name == "cli" && !LAYERS.contains(&used);
                let is_earlier = LAYERS[..=place].contains(&used);
                assert!(is_earlier || is_public || used == "testing", "{file:?} uses {path}");
            }
        }
    }
}

/// The modules that `file` names after `super::`, outside its tests.
fn siblings(file: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(file).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let paths = code.split("use super::").skip(1).map(|rest| rest.split(';').next().unwrap());
    let names = paths.flat_map(|path| match path.strip_prefix('{') {
        Some(list) => list.split(',').collect(),
        None => vec![path],
    });
    let is_apart = |letter: char| !letter.is_alphanumeric() && letter != '_';
    names.map(|name| name.trim().split(is_apart).next().unwrap().to_owned()).collect()
}

#[test]
fn no_two_files_import_each_other() {
    let files = sources(Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let name = |file: &Path| file.file_stem().unwrap().to_str().unwrap().to_owned();
    let mut pairs = Vec::new();
    for file in files.iter().filter(|file| file.extension().is_some_and(|suffix| suffix == "rs")) {
        for other in siblings(file).into_iter().map(|it| file.with_file_name(format!("{it}.rs"))) {
            if other > *file && other.exists() && siblings(&other).contains(&name(file)) {
                pairs.push((file.clone(), other));
            }
        }
    }
    assert_eq!(pairs, []);
}

/// The readers and the reports have words of their own, such as a `Line` of a file or of a figure.
#[test]
fn no_two_types_of_the_solver_or_below_it_share_a_name() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let layers = ["base", "storage", "graph", "problem", "presets", "solve", "pipeline"];
    let mut homes = BTreeMap::<String, Vec<PathBuf>>::new();
    for file in layers.into_iter().flat_map(|layer| sources(root.join(layer))) {
        let text = std::fs::read_to_string(&file).unwrap();
        for line in text.lines().filter(|line| !line.starts_with([' ', '/'])) {
            let mut words = line.split(|letter: char| !letter.is_alphanumeric());
            let is_type = words.any(|word| ["struct", "enum", "trait", "type"].contains(&word));
            if let Some(name) = words.next().filter(|_| is_type && !file.ends_with("tests.rs")) {
                homes.entry(name.to_owned()).or_default().push(file.clone());
            }
        }
    }
    assert!(homes.contains_key("Problem"));
    homes.retain(|_, files| files.len() > 1);
    assert_eq!(homes, BTreeMap::new());
}
