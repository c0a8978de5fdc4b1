//! What the user can say about a file where its content does not settle it.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::base::error::{Error, Result};

/// Overrides for what is otherwise detected from a file's content.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format of the files.
    pub format: Option<Format>,
    /// The two columns of a table that hold an edge's ends.
    pub columns: Option<Columns>,
    /// What separates the fields of a line.
    pub delimiter: Option<Delimiter>,
    /// Whether a table starts with a row of column names.
    pub header: Option<bool>,
}

impl ReadOptions {
    /// Whether the options speak of a table, which rules the other text formats out.
    pub(super) fn describe_a_table(&self) -> bool {
        self.columns.is_some() || self.delimiter.is_some() || self.header.is_some()
    }
}

/// A graph file format. It parses from the name that `--format` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `edgelist`: one edge a line.
    EdgeList,
    /// `bipartite`: an edge list whose two columns hold different nodes.
    Bipartite,
    /// `adjlist`: a node and its neighbours on each line.
    AdjacencyList,
    /// `konect`: the `out.*` files of KONECT.
    Konect,
    /// `mtx`: Matrix Market.
    MatrixMarket,
    /// `metis`: METIS graph files.
    Metis,
    /// `dimacs`: the formats of the DIMACS and PACE challenges that have a `p` line.
    Dimacs,
    /// `pajek`: Pajek networks.
    Pajek,
    /// `decycler`: `D i j` lines.
    Decycler,
    /// `parquet`: a Parquet table of edges.
    Parquet,
    /// `webgraph`: a WebGraph BV `.graph` file with its `.properties`.
    WebGraph,
}

/// Each format with its name on the command line and its name in prose.
const FORMATS: [(Format, &str, &str); 11] = [
    (Format::EdgeList, "edgelist", "edge list"),
    (Format::Bipartite, "bipartite", "bipartite edge list"),
    (Format::AdjacencyList, "adjlist", "adjacency list"),
    (Format::Konect, "konect", "KONECT"),
    (Format::MatrixMarket, "mtx", "Matrix Market"),
    (Format::Metis, "metis", "METIS"),
    (Format::Dimacs, "dimacs", "DIMACS"),
    (Format::Pajek, "pajek", "Pajek"),
    (Format::Decycler, "decycler", "decycler"),
    (Format::Parquet, "parquet", "Parquet"),
    (Format::WebGraph, "webgraph", "WebGraph BV"),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let squeeze = |name: &str| name.replace(['-', '_', ' '], "").to_ascii_lowercase();
        let wanted = match squeeze(text).as_str() {
            "csv" | "tsv" | "snap" | "edges" => "edgelist".to_owned(),
            "bv" => "webgraph".to_owned(),
            other => other.to_owned(),
        };
        let known =
            FORMATS.iter().find(|(_, flag, prose)| wanted == *flag || wanted == squeeze(prose));
        known.map(|entry| entry.0).ok_or_else(|| {
            let flags = FORMATS.map(|entry| entry.1).join(", ");
            Error::input(format!("unknown format {text:?}; choose from {flags}"))
        })
    }
}

impl Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = FORMATS.iter().find(|entry| entry.0 == *self);
        formatter.write_str(entry.map_or("", |entry| entry.2))
    }
}

/// Two columns, each by its number from 1 or by its name in the header: `2,3` or `from,to`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(super) [Column; 2]);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Column {
    /// From 0.
    Index(usize),
    Name(String),
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let column = |part: &str| match part.trim().parse::<u16>() {
            Ok(number) => number.checked_sub(1).map(|index| Column::Index(index.into())),
            Err(_) => Some(part.trim())
                .filter(|name| !name.is_empty())
                .map(|name| Column::Name(name.into())),
        };
        match text.split(',').map(column).collect::<Vec<_>>().as_slice() {
            [Some(from), Some(to)] if from != to => Ok(Self([from.clone(), to.clone()])),
            _ => Err(Error::input(format!(
                "{text:?} does not name two different columns; give numbers from 1 or names from \
                 the header, as in 2,3 or source,target"
            ))),
        }
    }
}

/// What separates fields: `space` (any run of blanks), `tab`, `comma`, `semicolon`, or one
/// punctuation character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimiter(pub(super) u8);

impl Delimiter {
    pub(super) const BLANKS: Self = Self(b' ');
    pub(super) const TAB: Self = Self(b'\t');
    pub(super) const COMMA: Self = Self(b',');
    pub(super) const SEMICOLON: Self = Self(b';');
    pub(super) const BAR: Self = Self(b'|');

    #[inline(always)]
    pub(super) fn matches(self, byte: u8) -> bool {
        byte == self.0 || (self == Self::BLANKS && byte == b'\t')
    }

    /// Whether `byte` is a blank that may stand around a field.
    #[inline(always)]
    pub(super) fn is_padding(self, byte: u8) -> bool {
        byte == b' ' || (byte == b'\t' && self != Self::TAB)
    }
}

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_bytes() {
            b"space" | b"spaces" | b"whitespace" | b" " => Ok(Self::BLANKS),
            b"tab" | b"tabs" | b"\\t" | b"\t" => Ok(Self::TAB),
            b"comma" => Ok(Self::COMMA),
            b"semicolon" => Ok(Self::SEMICOLON),
            &[byte] if byte.is_ascii_punctuation() && byte != b'"' => Ok(Self(byte)),
            _ => Err(Error::input(format!(
                "unknown delimiter {text:?}; choose space, tab, comma, semicolon or one \
                 punctuation character"
            ))),
        }
    }
}

impl Display for Delimiter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::BLANKS => formatter.write_str("space"),
            Self::TAB => formatter.write_str("tab"),
            Self::COMMA => formatter.write_str("comma"),
            Self::SEMICOLON => formatter.write_str("semicolon"),
            Self(byte) => write!(formatter, "{}", char::from(byte)),
        }
    }
}
