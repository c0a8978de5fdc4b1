//! What a file's name says: the files of a bundle that are not the graph, and hints at a format.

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
const NODE_DATA_WORDS: [&str; 24] = [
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
const EDGE_WORDS: [&str; 6] = ["edges", "edge", "edgelist", "links", "arcs", "out"];

/// What a file in a folder or an archive is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Graph,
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
        return Role::Graph;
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
    if last_telling.is_some_and(|word| NODE_DATA_WORDS.contains(word))
        || NODE_DATA_EXTENSIONS.contains(&extension.as_str())
    {
        return Role::NodeData;
    }
    Role::Graph
}

/// The last part of `path` in lower case, without the suffix of a compressor.
pub(super) fn plain_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    COMPRESSED.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(&name).to_owned()
}

pub(super) fn extension(path: &str) -> String {
    plain_name(path).rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}
