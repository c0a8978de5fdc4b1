//! What the user can say about a file where its content does not settle it.

use std::fmt::{self, Display};
use std::path::PathBuf;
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
    /// The attribute that names the nodes, in GraphML, GEXF, GML, JSON and graph-tool files.
    pub node_attribute: Option<String>,
    /// The sheet of a workbook, or the array of a NumPy archive, that holds the graph.
    pub sheet: Option<String>,
    /// The words that stand for a missing end. Without a list, `NA` and the like are an error.
    pub missing: Option<Vec<String>>,
    /// Whether the lines of a table that start with `#` or `%` are comments.
    pub comments: Option<bool>,
    /// The encoding of text, by a name such as `windows-1252` or `utf-16le`.
    pub encoding: Option<String>,
    /// Whether to read a file although it falls short of the counts that it gives.
    pub ignore_counts: bool,
    /// A table of numbers and names, or a list of names, for nodes that are numbered.
    pub names: Option<PathBuf>,
}

impl ReadOptions {
    /// Whether the options speak of a table, which rules the other text formats out.
    pub(in crate::io) fn describe_a_table(&self) -> bool {
        self.columns.is_some()
            || self.delimiter.is_some()
            || self.header.is_some()
            || self.comments.is_some()
    }

    /// Whether the two ends of an edge are different kinds of node.
    pub(in crate::io) fn has_two_sides(&self) -> bool {
        self.format == Some(Format::Bipartite)
    }
}

/// Declares each format with its name on the command line and its name in prose.
macro_rules! formats {
    ($($format:ident $flag:literal $prose:literal,)*) => {
        /// A graph file format. It parses from the name that `--format` takes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = concat!("`", $flag, "`: ", $prose, ".")] $format,)*
        }

        const FORMATS: [(Format, &str, &str); 24] = [$((Format::$format, $flag, $prose),)*];
    };
}

formats! {
    EdgeList "edgelist" "edge list",
    Bipartite "bipartite" "bipartite edge list",
    AdjacencyList "adjlist" "adjacency list",
    Konect "konect" "KONECT",
    MatrixMarket "mtx" "Matrix Market",
    Metis "metis" "METIS",
    Dimacs "dimacs" "DIMACS",
    Pajek "pajek" "Pajek",
    Decycler "decycler" "decycler",
    Parquet "parquet" "Parquet",
    WebGraph "webgraph" "WebGraph BV",
    Matrix "matrix" "dense matrix",
    EdgeIndex "edgeindex" "edge index",
    Tuples "tuples" "Python tuples",
    Sif "sif" "SIF",
    Lgl "lgl" "LGL",
    Tgf "tgf" "TGF",
    GraphMl "graphml" "GraphML",
    Gexf "gexf" "GEXF",
    Gml "gml" "GML",
    Json "json" "node-link JSON",
    GraphTool "gt" "graph-tool",
    NumPy "numpy" "NumPy",
    Workbook "xlsx" "Excel workbook",
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let squeeze = |name: &str| name.replace(['-', '_', ' '], "").to_ascii_lowercase();
        let wanted = match squeeze(text).as_str() {
            "csv" | "tsv" | "snap" | "edges" => "edgelist".to_owned(),
            "npy" | "npz" => "numpy".to_owned(),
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
pub struct Columns(pub(in crate::io) [Column; 2]);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::io) enum Column {
    /// From 0.
    Index(usize),
    Name(String),
}

impl Column {
    fn parse(text: &str) -> Option<Self> {
        match text.trim().parse::<u16>() {
            Ok(number) => number.checked_sub(1).map(|index| Self::Index(index.into())),
            Err(_) => Some(text.trim())
                .filter(|name| !name.is_empty())
                .map(|name| Self::Name(name.into())),
        }
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split(',').map(Column::parse).collect::<Vec<_>>().as_slice() {
            [Some(from), Some(to)] if from != to => Ok(Self([from.clone(), to.clone()])),
            _ => Err(Error::input(format!(
                "{text:?} does not name two different columns; give numbers from 1 or names from \
                 the header, as in 2,3 or source,target"
            ))),
        }
    }
}

/// The columns to read in a file about nodes, each by its number from 1 or by its name.
///
/// For a set, one column is that of the ids, and a second holds true or false for each. For costs
/// and sizes, one column is that of the numbers, and two are the ids and the numbers. By default they are detected.
/// For edges, two columns of ids stand in place of one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NodeColumns(pub(in crate::io) Vec<Column>);

impl FromStr for NodeColumns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split(',').map(Column::parse).collect::<Option<Vec<_>>>() {
            Some(columns)
                if columns.len() <= 3
                    && (1..columns.len()).all(|at| !columns[..at].contains(&columns[at])) =>
            {
                Ok(Self(columns))
            }
            _ => Err(Error::input(format!(
                "{text:?} does not name one column or two, or for edges up to three; give numbers from 1 or names from the header"
            ))),
        }
    }
}

/// What separates fields: `space` (any run of blanks), `tab`, `comma`, `semicolon`, or one
/// punctuation character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimiter(pub(in crate::io) u8);

impl Delimiter {
    pub(in crate::io) const BLANKS: Self = Self(b' ');
    pub(in crate::io) const TAB: Self = Self(b'\t');
    pub(in crate::io) const COMMA: Self = Self(b',');
    pub(in crate::io) const SEMICOLON: Self = Self(b';');
    /// Leaves a line as one field.
    pub(in crate::io) const NONE: Self = Self(b'\n');
    pub(in crate::io) const BAR: Self = Self(b'|');

    #[inline(always)]
    pub(in crate::io) fn matches(self, byte: u8) -> bool {
        byte == self.0 || (self == Self::BLANKS && byte == b'\t')
    }

    /// Whether `byte` is a blank that may stand around a field.
    #[inline(always)]
    pub(in crate::io) fn is_padding(self, byte: u8) -> bool {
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
