//! Delta tables, whose folders keep the parts that were overwritten. The log says which still count.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::base::error::{AtPath, Error, Result};

pub(super) const LOG_FOLDER: &str = "_delta_log";
pub(super) const EXPORT: &str = "write the table's current rows to Parquet files";

#[derive(Deserialize)]
struct Action {
    add: Option<Part>,
    remove: Option<Part>,
    #[serde(rename = "metaData", default)]
    settings: serde_json::Value,
}

#[derive(Deserialize)]
struct Part {
    path: String,
    #[serde(rename = "deletionVector")]
    deleted_rows: Option<IgnoredAny>,
}

/// The files of the latest version of the table in `folder`.
pub(super) fn current_parts(folder: &Path) -> Result<Vec<PathBuf>> {
    let refusal = |fault: &str| {
        Error::input(format!("{}: this Delta table {fault}; {EXPORT}", folder.display()))
    };
    let log = folder.join(LOG_FOLDER);
    let names = log.read_dir().at(&log)?.map(|entry| entry.map(|entry| entry.file_name()));
    let version =
        |name: &std::ffi::OsString| name.to_str()?.strip_suffix(".json")?.parse::<u64>().ok();
    let versions: BTreeSet<u64> =
        names.collect::<std::io::Result<Vec<_>>>().at(&log)?.iter().filter_map(version).collect();
    if versions.is_empty() || !versions.iter().copied().eq(0..versions.len() as u64) {
        return Err(refusal("has a log that does not go back to its start"));
    }
    // A part is known by its path and by whether rows are deleted from it.
    let mut parts = BTreeSet::new();
    for version in versions {
        let path = log.join(format!("{version:020}.json"));
        let actions =
            serde_json::Deserializer::from_reader(BufReader::new(File::open(&path).at(&path)?));
        let actions: Vec<Action> = actions
            .into_iter()
            .collect::<std::result::Result<_, _>>()
            .map_err(|_| refusal("has a damaged log"))?;
        let mapping = |it: &Action| {
            it.settings["configuration"]["delta.columnMapping.mode"]
                .as_str()
                .is_some_and(|mode| mode != "none")
        };
        if actions.iter().any(mapping) {
            return Err(refusal(
                "maps its columns, so its parts have other names and dropped columns",
            ));
        }
        let key = |part: &Part| (part.path.clone(), part.deleted_rows.is_some());
        for part in actions.iter().filter_map(|it| it.remove.as_ref()) {
            parts.remove(&key(part));
        }
        parts.extend(actions.iter().filter_map(|it| it.add.as_ref()).map(key));
    }
    let locate = |(path, has_deleted_rows): (String, bool)| {
        let path = unescape(&path);
        let is_inside = !path.contains("://")
            && !path.starts_with('/')
            && path.split('/').all(|part| part != "..");
        match (has_deleted_rows, is_inside) {
            (true, _) => Err(refusal("marks rows as deleted without rewriting them")),
            (_, false) => Err(refusal("has parts outside its folder")),
            _ => Ok(folder.join(path)),
        }
    };
    parts.into_iter().map(locate).collect()
}

/// Paths are URIs, with `%20` for a space.
fn unescape(path: &str) -> String {
    let mut parts = path.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let code = part
            .split_at_checked(2)
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)));
        let (byte, rest) = code.unwrap_or((b'%', part));
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
