//! Files that are not read, each named for what it is so that none is parsed as an edge list.

use crate::base::error::{Error, Result};
use crate::graph::MAGIC;
use crate::io::input::Format;

const EXPORT: &str = "export its edges as CSV or as a plain edge list";
const UNPACK: &str = "unpack it first";
pub(super) const WORKBOOK: &str = "an office document or a spreadsheet other than xlsx";

const BINARY: [(&[u8], &str, &str); 14] = [
    (b"\xd0\xcf\x11\xe0", WORKBOOK, EXPORT),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"\x04\x22\x4d\x18", "LZ4-compressed", UNPACK),
    (b"\x1f\x9d", "compressed by `compress` (.Z)", UNPACK),
    (b"LZIP\x01", "lzip-compressed", UNPACK),
    (b"%PDF-", "a PDF document", EXPORT),
    (b"MATLAB 5.0", "a MATLAB file", EXPORT),
    (b"MATLAB 7.3", "a MATLAB file", EXPORT),
    (b"\x89HDF", "an HDF5 file", EXPORT),
    (b"ARROW1\0", "an Arrow (Feather) file", "write it as Parquet"),
    (b"SQLite format 3", "an SQLite database", EXPORT),
    (b"\x80\x04\x95", "a Python pickle", EXPORT),
    (b"\x80\x05\x95", "a Python pickle", EXPORT),
];

/// By how the text starts, in lower case and with each run of blanks as one space.
const TEXT: [(&str, &str); 13] = [
    ("section graph ", "a SteinLib graph"),
    ("section comment ", "a SteinLib graph"),
    ("33d32945 ", "a SteinLib graph"),
    ("<!doctype ", "XML"),
    ("<?xml", "XML"),
    ("nodedef>", "GDF"),
    ("leda.graph", "a LEDA graph"),
    ("(tlp ", "a Tulip graph"),
    ("*node data", "VNA"),
    (">>graph6<<", "graph6"),
    (">>sparse6<<", "sparse6"),
    ("adjacencygraph ", "a Ligra adjacency graph"),
    ("{\\rtf", "a rich text document (RTF)"),
];

/// The error for a format that this build leaves out.
#[cfg(not(all(feature = "numpy", feature = "parquet", feature = "xlsx", feature = "xml")))]
pub(in crate::io) fn missing_feature(feature: &str) -> Error {
    Error::input(format!("this build does not read such files; turn on the feature `{feature}`"))
}

pub(super) fn unread(what: &str) -> Error {
    refusal(what, EXPORT)
}

fn refusal(what: &str, way_out: &str) -> Error {
    Error::input(format!("this is {what}, which dismantle does not read; {way_out}"))
}

pub(super) fn refuse_binary(head: &[u8]) -> Result<()> {
    if head.starts_with(MAGIC.as_ref()) {
        return Err(Error::input(
            "this is a converted graph; give it by its path, uncompressed and on its own",
        ));
    }
    let known = BINARY.iter().find(|(magic, ..)| head.starts_with(magic));
    known.map_or(Ok(()), |(_, what, way_out)| Err(refusal(what, way_out)))
}

/// `head` is the start of the file as UTF-8. Returns its format, if that is one without lines.
pub(in crate::io) fn sniff_text(head: &[u8], extension: &str) -> Result<Option<Format>> {
    let is_binary = |byte: &&u8| matches!(byte, 0..=8 | 14..=25 | 28..=30);
    if head.contains(&0) || head.iter().filter(is_binary).count() * 20 > head.len() {
        return Err(Error::input(match extension {
            "graph" => {
                "this is binary data; a WebGraph file must be uncompressed, outside any archive, \
                 and have its .properties file beside it"
            }
            _ => {
                "this is binary data of an unknown kind; if it is UTF-16 text without a byte order mark, give --encoding utf-16le"
            }
        }));
    }
    let text = String::from_utf8_lossy(head).to_ascii_lowercase();
    let lines = text.lines().filter(|line| !line.starts_with('#') && !line.starts_with("//"));
    let start = lines.flat_map(str::split_whitespace).take(200).collect::<Vec<_>>().join(" ");
    if start.starts_with("version https://git-lfs") {
        return Err(Error::input("this is a Git LFS pointer, not the data; run `git lfs pull`"));
    }
    if is_web_page(&start) {
        return Err(Error::input(
            "this is a web page (HTML), not a graph; the download probably failed, so fetch the \
             file itself",
        ));
    }
    if let Some(format) = nested_format(&start, extension) {
        return Ok(Some(format));
    }
    let by_prefix = TEXT.iter().find(|(prefix, _)| start.starts_with(prefix)).map(|entry| entry.1);
    let by_extension =
        matches!(extension, "rb" | "rua" | "rsa" | "psa").then_some("a Rutherford-Boeing matrix");
    let what = by_prefix
        .or(is_ucinet(&start).then_some("UCINET DL"))
        .or(is_dot(&start).then_some("a Graphviz DOT graph"));
    let is_dictionary =
        start.strip_prefix('{').and_then(|rest| rest.split_once(':')).is_some_and(|(key, _)| {
            key.trim().starts_with(['\'', '(']) || key.trim().parse::<i64>().is_ok()
        });
    what.or(is_dictionary.then_some("a Python dictionary"))
        .or(by_extension)
        .map_or(Ok(None), |what| Err(unread(what)))
}

fn nested_format(start: &str, extension: &str) -> Option<Format> {
    let squeezed: String = start.split(' ').collect();
    let has_tag = |tag: &str| {
        start.starts_with('<')
            && (start.contains(&format!("<{tag}"))
                || start.contains(&format!(":{tag} "))
                || extension == tag)
    };
    // Keys and their values may come first, but no brace, as in DOT.
    let spaced = format!(" {}", start.replace('[', " [ ").replace("  ", " "));
    let is_gml = spaced.split_once(" graph [").is_some_and(|(before, after)| {
        !before.contains('{')
            && after.trim_start().starts_with(|c: char| c.is_alphabetic() || c == ']')
    });
    if has_tag("graphml") {
        Some(Format::GraphMl)
    } else if has_tag("gexf") {
        Some(Format::Gexf)
    } else if squeezed.starts_with("graph[") || (is_gml && start.starts_with(char::is_alphabetic)) {
        Some(Format::Gml)
    } else {
        ["{\"", "[{"].iter().any(|opening| squeezed.starts_with(opening)).then_some(Format::Json)
    }
}

fn is_ucinet(start: &str) -> bool {
    let mut words = start.split([' ', ',', '=', ':']).filter(|word| !word.is_empty());
    words.next() == Some("dl")
        && start.contains('=')
        && matches!(words.next(), Some("n" | "nr" | "nc" | "nm" | "format"))
}

fn is_web_page(start: &str) -> bool {
    let tags = ["<!doctype html", "<html", "<head>", "<body"];
    let root = ["graphml", "gexf"].iter().filter_map(|tag| start.find(&format!("<{tag}"))).min();
    start.starts_with('<')
        && tags.iter().any(|tag| start[..root.unwrap_or(start.len())].contains(tag))
}

fn is_dot(start: &str) -> bool {
    let opening = start.split_once('{').map_or("", |(opening, _)| opening);
    let words: Vec<&str> = opening.split_whitespace().collect();
    match words.strip_prefix(&["strict"]).unwrap_or(&words) {
        // `graph a {}` is an edge with no data, as NetworkX writes it.
        ["graph", _] => start.contains("--") || start.contains(';'),
        ["graph"] | ["digraph", ..] => true,
        ["graph", name, ..] => name.starts_with('"'),
        _ => false,
    }
}
