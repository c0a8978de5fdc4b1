//! The flags that name a graph and say how to read it.

use std::path::{Path, PathBuf};

use super::common::Session;
use crate::base::units::{counted, grouped};
use crate::{Columns, Delimiter, Format, Graph, ReadOptions, Result};

#[derive(clap::Args)]
pub(super) struct GraphArgs {
    /// A converted graph, any readable graph file or folder, or - for standard input
    #[arg(value_name = "GRAPH")]
    pub path: PathBuf,
    #[command(flatten)]
    read: ReadArgs,
}

impl GraphArgs {
    pub fn new(path: PathBuf, read: ReadArgs) -> Self {
        Self { path, read }
    }

    /// Opens the graph without a word.
    pub fn open(&self, session: &Session) -> Result<Graph> {
        explain_overwriting(&self.path);
        let graph = session.engine.load(std::slice::from_ref(&self.path), &self.read.options())?;
        session.recall_warnings(&graph).map(|()| graph)
    }

    /// Opens the graph, and says what was understood if it had to be converted.
    pub fn load(&self, session: &Session) -> Result<Graph> {
        self.announce(session, self.open(session)?)
    }

    /// Like `load`, for a job that should not convert again when it resumes.
    pub fn load_resumably(&self, session: &Session) -> Result<Graph> {
        explain_overwriting(&self.path);
        self.announce(session, session.engine.load_resumably(&self.path, &self.read.options())?)
    }

    fn announce(&self, session: &Session, graph: Graph) -> Result<Graph> {
        session.recall_warnings(&graph)?;
        if !Graph::is_converted(&self.path) {
            session.note(&GraphFacts::of(&graph)?.to_string());
        }
        Ok(graph)
    }
}

/// A mapped file that is cut short would end the process with a bare `Bus error`.
pub(super) fn explain_overwriting(graph: &Path) {
    #[cfg(unix)]
    crate::storage::platform::explain_bus_errors(format!(
        "\nerror: {}: {}\n",
        graph.display(),
        crate::graph::CHANGED
    ));
    #[cfg(not(unix))]
    let _ = graph;
}

#[derive(Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct ReadArgs {
    /// Format of the input, such as edgelist, bipartite, adjlist or matrix [default: by content]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    format: Option<Format>,
    /// The two columns with an edge's ends, by number from 1 or by name
    #[arg(long, value_name = "A,B", help_heading = HEADING)]
    columns: Option<Columns>,
    /// What separates fields: space, tab, comma, semicolon or a character
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    delimiter: Option<Delimiter>,
    /// The first row names the columns
    #[arg(long, conflicts_with = "no_header", help_heading = HEADING)]
    header: bool,
    /// The first row is an edge, and no header or counts
    #[arg(long, help_heading = HEADING)]
    no_header: bool,
    /// The attribute that names the nodes in GraphML, GEXF, GML, JSON or gt, such as label
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    node_attribute: Option<String>,
    /// The sheet of a workbook, or the array of an .npz file
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    sheet: Option<String>,
    /// The words that stand for a missing end, such as NA,NULL; the other end is then only a node
    #[arg(long, value_name = "WORDS", value_delimiter = ',', allow_hyphen_values = true, help_heading = HEADING)]
    missing: Option<Vec<String>>,
    /// NA, None and the like are names of nodes
    #[arg(long, conflicts_with = "missing", help_heading = HEADING)]
    no_missing: bool,
    /// Lines that start with # or % are comments, even if they look like edges
    #[arg(long, conflicts_with = "no_comments", help_heading = HEADING)]
    comments: bool,
    /// Lines that start with # or % are edges
    #[arg(long, help_heading = HEADING)]
    no_comments: bool,
    /// Encoding of the text, such as windows-1252 or utf-16le [default: by content]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<String>,
    /// Read the file although it does not have the nodes or edges that it declares
    #[arg(long, help_heading = HEADING)]
    ignore_counts: bool,
    /// Name numbered nodes from a table of number and name, or a list with one name a line
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub names: Option<PathBuf>,
}

const HEADING: &str = "Reading the graph";

impl ReadArgs {
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            columns: self.columns.clone(),
            delimiter: self.delimiter,
            header: (self.header || self.no_header).then_some(self.header),
            node_attribute: self.node_attribute.clone(),
            sheet: self.sheet.clone(),
            missing: self.missing.clone().or(self.no_missing.then(Vec::new)),
            comments: (self.comments || self.no_comments).then_some(self.comments),
            encoding: self.encoding.clone(),
            ignore_counts: self.ignore_counts,
            names: self.names.clone(),
        }
    }
}

/// What `info`, `convert` and `generate` report of a graph.
#[derive(serde::Serialize)]
pub(super) struct GraphFacts {
    pub nodes: usize,
    pub edges: u64,
    pub max_degree: usize,
    #[serde(flatten)]
    conversion: crate::Conversion,
    /// How the input was read, whose keys also stand on their own.
    input: crate::InputSummary,
}

impl GraphFacts {
    pub fn of(graph: &Graph) -> Result<Self> {
        let (nodes, edges, max_degree) = (graph.nodes(), graph.edges(), graph.max_degree());
        let conversion = graph.conversion()?;
        Ok(Self { nodes, edges, max_degree, input: conversion.input.clone(), conversion })
    }
}

impl std::fmt::Display for GraphFacts {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (nodes, edges) = (counted(self.nodes, "node"), counted(self.edges, "edge"));
        let max_degree = grouped(self.max_degree);
        writeln!(out, "graph: {nodes}, {edges}, largest degree {max_degree}")?;
        write!(out, "{}", self.conversion)
    }
}
