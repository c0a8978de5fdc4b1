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
    /// The attribute that names the nodes, in GraphML, GEXF, GML, JSON and graph-tool files.
    pub node_attribute: Option<String>,
    /// The sheet of a workbook, or the array of a NumPy archive, that holds the graph.
    pub sheet: Option<String>,
}

impl ReadOptions {
    /// Whether the options speak of a table, which rules the other text formats out.
    pub(super) fn describe_a_table(&self) -> bool {
        self.columns.is_some() || self.delimiter.is_some() || self.header.is_some()
    }

    /// Whether the two ends of an edge are different kinds of node.
    pub(super) fn has_two_sides(&self) -> bool {
        self.format == Some(Format::Bipartite)
    }
}

/// A graph file format. It parses from the name that `--format` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `edgelist`: one edge a line.
    EdgeList,
    /// `bipartite`: an edge list or a matrix whose two sides hold different nodes.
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
    /// `matrix`: a dense adjacency matrix, with or without labels.
    Matrix,
    /// `edgeindex`: two rows, which hold the first and the second end of each edge.
    EdgeIndex,
    /// `tuples`: pairs in brackets, as Python prints them.
    Tuples,
    /// `sif`: Cytoscape's simple interaction format.
    Sif,
    /// `lgl`: `# node` above the neighbours of each node.
    Lgl,
    /// `tgf`: the trivial graph format, with nodes, a `#` and edges.
    Tgf,
    /// `graphml`: GraphML.
    GraphMl,
    /// `gexf`: Gephi's GEXF.
    Gexf,
    /// `gml`: the graph modelling language.
    Gml,
    /// `json`: lists of nodes and links in JSON.
    Json,
    /// `gt`: graph-tool's binary format.
    GraphTool,
    /// `numpy`: an `.npy` array, or an `.npz` archive of arrays or of a SciPy matrix.
    NumPy,
    /// `xlsx`: a sheet of an Excel workbook.
    Workbook,
}

/// Each format with its name on the command line and its name in prose.
const FORMATS: [(Format, &str, &str); 24] = [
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
    (Format::Matrix, "matrix", "dense matrix"),
    (Format::EdgeIndex, "edgeindex", "edge index"),
    (Format::Tuples, "tuples", "Python tuples"),
    (Format::Sif, "sif", "SIF"),
    (Format::Lgl, "lgl", "LGL"),
    (Format::Tgf, "tgf", "TGF"),
    (Format::GraphMl, "graphml", "GraphML"),
    (Format::Gexf, "gexf", "GEXF"),
    (Format::Gml, "gml", "GML"),
    (Format::Json, "json", "node-link JSON"),
    (Format::GraphTool, "gt", "graph-tool"),
    (Format::NumPy, "numpy", "NumPy"),
    (Format::Workbook, "xlsx", "Excel workbook"),
];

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
pub struct Columns(pub(super) [Column; 2]);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Column {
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
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NodeColumns(pub(super) Vec<Column>);

impl FromStr for NodeColumns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split(',').map(Column::parse).collect::<Option<Vec<_>>>() {
            Some(columns)
                if columns.len() == 1 || (columns.len() == 2 && columns[0] != columns[1]) =>
            {
                Ok(Self(columns))
            }
            _ => Err(Error::input(format!(
                "{text:?} does not name one column or two; give numbers from 1 or names from the header"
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
