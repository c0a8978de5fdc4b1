//! What a file's name says: the files of a bundle that are not the graph, and hints at a format.

use super::delta;
use crate::base::error::{Error, Result};

const COMPRESSED: [&str; 6] = [".gz", ".zst", ".zstd", ".bz2", ".xz", ".bgz"];

/// Documentation, checksums and the companions of WebGraph, KONECT and DIMACS files.
const PAPERWORK_PREFIXES: [&str; 12] = [
    ".",
    "_",
    "~$",
    "readme",
    "license",
    "licence",
    "copying",
    "citation",
    "changelog",
    "meta.",
    "ent.",
    "rel.",
];
const PAPERWORK_EXTENSIONS: [&str; 24] = [
    "md",
    "html",
    "htm",
    "pdf",
    "rst",
    "bib",
    "png",
    "jpg",
    "svg",
    "log",
    "crc",
    "md5",
    "md5sums",
    "sha1",
    "sha256",
    "properties",
    "offsets",
    "obl",
    "ef",
    "stats",
    "ini",
    "db",
    "py",
    "sh",
];

/// Words that mark a table about nodes, which would read as nonsense edges.
const NODE_DATA_WORDS: [&str; 30] = [
    "rowname",
    "colname",
    "layers",
    "groups",
    "content",
    "mapping",
    "nodes",
    "nodelist",
    "nodename",
    "vertices",
    "labels",
    "label",
    "attrs",
    "attributes",
    "features",
    "feat",
    "featnames",
    "egofeat",
    "circles",
    "cmty",
    "communities",
    "target",
    "types",
    "idx",
    "indicator",
    "coord",
    "metadata",
    "gprops",
    "names",
    "costs",
];
const NODE_DATA_EXTENSIONS: [&str; 10] =
    ["co", "xyz", "clu", "vec", "json", "yaml", "yml", "urls", "ids", "csr"];
const EDGE_WORDS: [&str; 7] = ["edges", "edge", "edgelist", "links", "arcs", "out", "cites"];
/// Before a word for edges, these mark a count of them or the members of groups.
const QUALIFIERS: [&str; 3] = ["num", "group", "membership"];

/// What a file in a folder or an archive is taken for, the surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// The name says that it holds edges, so files whose names say nothing are not parts of its graph.
    Edges,
    Graph,
    /// JSON, which is the graph only where no other is known.
    Perhaps,
    /// Skipped without a word.
    Paperwork,
    /// Skipped with a warning, since the name alone is the evidence.
    NodeData,
}

/// `path` is relative to the bundle, with `/` between its parts.
pub(super) fn role(path: &str) -> Role {
    let (name, extension) = (plain_name(path), extension(path));
    let folders: Vec<&str> = path.rsplit('/').skip(1).filter(|&part| part != ".").collect();
    let is_shard = EDGE_WORDS.contains(&extension.as_str()) && !name.starts_with(['.', '_']);
    if folders.iter().any(|folder| folder.starts_with(['.', '_']) && *folder != "..") {
        return Role::Paperwork;
    }
    if is_shard || name.starts_with("out.") && extension != "log" {
        return Role::Edges;
    }
    if PAPERWORK_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        || PAPERWORK_EXTENSIONS.contains(&extension.as_str())
    {
        return Role::Paperwork;
    }
    // SuiteSparse keeps `name/name.mtx` beside extras such as `name/name_b.mtx`.
    let extra = folders
        .first()
        .and_then(|folder| name.strip_prefix(&format!("{}_", folder.to_lowercase())));
    if extension == "mtx" {
        return if extra.is_some() { Role::Paperwork } else { Role::Graph };
    }
    let words: Vec<&str> = name.split(|c: char| !c.is_alphabetic()).collect();
    let last_telling =
        words.iter().rev().find(|w| NODE_DATA_WORDS.contains(w) || EDGE_WORDS.contains(w));
    let says_edges = last_telling.is_some_and(|word| EDGE_WORDS.contains(word));
    let is_qualified =
        words.windows(2).any(|it| QUALIFIERS.contains(&it[0]) && EDGE_WORDS.contains(&it[1]));
    let has_data_extension = NODE_DATA_EXTENSIONS.contains(&extension.as_str());
    match (says_edges, last_telling.is_some()) {
        (true, _) if !is_qualified && (!has_data_extension || extension == "json") => Role::Edges,
        (false, false) if extension == "json" => Role::Perhaps,
        (false, false) if !has_data_extension && !name.starts_with("node.") => Role::Graph,
        _ => Role::NodeData,
    }
}

/// A table that keeps its old versions cannot be read as the sum of its files.
pub(super) fn refuse_versioned(path: &str) -> Result<()> {
    if path.split('/').any(|part| part == delta::LOG_FOLDER) {
        return Err(Error::input(
            "this holds a Delta table, whose log says which parts count; unpack it, and name its folder",
        ));
    }
    if path.split('/').any(|part| part == ".hoodie")
        || (path.contains("metadata/") && path.ends_with(".metadata.json"))
    {
        return Err(Error::input(format!(
            "this is an Iceberg or Hudi table, which keeps overwritten parts; {}",
            delta::EXPORT
        )));
    }
    Ok(())
}

/// The last part of `path` in lower case, without the suffix of a compressor.
pub(super) fn plain_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    COMPRESSED.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(&name).to_owned()
}

pub(super) fn extension(path: &str) -> String {
    plain_name(path).rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}
