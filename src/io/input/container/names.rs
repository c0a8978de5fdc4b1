//! What a file's name says: the files of a bundle that are not the graph, and hints at a format.

use super::delta;
use crate::base::error::{Error, Result};
use crate::io::input::text::is_among;

const COMPRESSED: [&str; 6] = [".gz", ".zst", ".zstd", ".bz2", ".xz", ".bgz"];

/// Where the Open Graph Benchmark keeps the number of nodes.
pub(in crate::io) const NODE_COUNT: &str = "num-node-list.csv";

/// Documentation, checksums and the companions of WebGraph, KONECT and DIMACS files.
const PAPERWORK_PREFIXES: &str =
    ". _ ~$ readme license licence copying citation changelog meta. ent. rel.";
const PAPERWORK_EXTENSIONS: &str = "md html htm pdf rst bib png jpg svg log crc md5 md5sums sha1 \
    sha256 properties offsets obl ef stats ini db py sh paths";

/// Words that mark a table about nodes, which would read as nonsense edges.
const NODE_DATA_WORDS: &str = "rowname colname layers groups content mapping nodes nodelist nodename \
    vertices labels label attrs attributes features feat featnames egofeat circles cmty communities \
    target types idx indicator coord metadata gprops names costs ranks";
const NODE_DATA_EXTENSIONS: &str = "co xyz clu vec json yaml yml urls ids csr";
const EDGE_WORDS: &str = "edges edge edgelist links arcs out cites";
/// Before a word for edges, these mark a count of them or the members of groups.
const QUALIFIERS: &str = "num group membership";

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
    /// A crawl's vertex files, which are read on their own.
    Names,
    /// Read beside the edges, whatever those are called.
    NodeCount,
}

/// `path` is relative to the bundle, with `/` between its parts.
pub(super) fn role(path: &str) -> Role {
    let (name, extension) = (plain_name(path), extension(path));
    let folders: Vec<&str> = path.rsplit('/').skip(1).filter(|&part| part != ".").collect();
    let is_shard = is_among(EDGE_WORDS, &extension) && !name.starts_with(['.', '_']);
    if folders.iter().any(|folder| folder.starts_with(['.', '_']) && *folder != "..") {
        return Role::Paperwork;
    }
    if name == NODE_COUNT {
        return Role::NodeCount;
    }
    if is_shard || name.starts_with("out.") && extension != "log" {
        return Role::Edges;
    }
    if PAPERWORK_PREFIXES.split(' ').any(|prefix| name.starts_with(prefix))
        || is_among(PAPERWORK_EXTENSIONS, &extension)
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
    // The shards of `edges/` or `vertices/` have names that say nothing.
    let folder = folders.iter().copied().take(1).find(|it| is_among("edges vertices nodes", it));
    let words = Vec::from_iter(folder.into_iter().chain(name.split(|c: char| !c.is_alphabetic())));
    let last_telling =
        words.iter().rev().find(|w| is_among(NODE_DATA_WORDS, w) || is_among(EDGE_WORDS, w));
    let says_edges = last_telling.is_some_and(|word| is_among(EDGE_WORDS, word));
    let is_qualified =
        words.windows(2).any(|it| is_among(QUALIFIERS, it[0]) && is_among(EDGE_WORDS, it[1]));
    let has_data_extension = is_among(NODE_DATA_EXTENSIONS, &extension);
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
