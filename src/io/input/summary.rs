//! What the readers understood, for the user to check.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result};
use crate::storage::Context;

/// How the input was read. Where several files differ, a field lists each value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct InputSummary {
    /// The format, such as `edge list` or `Matrix Market`.
    pub format: String,
    /// The compression and archive layers, outermost first, such as `gzip + tar`.
    pub compression: Option<String>,
    /// The first file that was read from an archive.
    pub member: Option<String>,
    /// The text encoding. Binary formats have none.
    pub encoding: Option<String>,
    /// What separates the fields of a table.
    pub separator: Option<String>,
    /// The row of column names, which was not read as an edge.
    pub header: Option<String>,
    /// The number of title rows above the table, which were not read as edges.
    pub titles: u64,
    /// The two columns that were read as an edge's ends.
    pub columns: Option<String>,
    /// Whether the file has two sides, whose ids were given the prefixes `L` and `R`.
    pub bipartite: bool,
    /// The sheet of a workbook, or the array of a NumPy archive, that was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
    /// The attribute or the file that names the nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node_attribute: Option<String>,
    /// The ends of the first edge as they were understood, each cut to 60 characters.
    pub first_edge: Option<[String; 2]>,
    /// Whether the input says or shows that its edges have a direction, which was dropped.
    pub directed: bool,
    /// The number of files that were read.
    pub files: u64,
    /// Remarks on how the input was read, such as the files that were skipped.
    pub warnings: Vec<String>,
    /// A file, the nodes that it counts, and why more would be an error, until the ids are counted.
    #[serde(skip)]
    pub(super) declared_nodes: Option<(String, u64, Option<&'static str>)>,
}

impl InputSummary {
    /// Refuses more nodes than the input declared.
    pub(crate) fn check_nodes(&mut self, cx: &Context, nodes: u64) -> Result<()> {
        let Some((file, declared, cause)) = self.declared_nodes.take() else { return Ok(()) };
        let counts = format!("{declared} nodes declared, {nodes} found");
        if let Some(cause) = cause.filter(|_| nodes > declared) {
            let advice = "--ignore-counts takes every id for a node";
            return Err(Error::input(format!("{file}: {counts}; {cause}; {advice}")));
        }
        if nodes != declared {
            cx.note(&format!("warning: {file}: {counts}"));
            self.warnings.push(counts);
        }
        Ok(())
    }

    /// Adds what was understood of one more file.
    pub(super) fn absorb(&mut self, file: Self) {
        add_value(&mut self.format, &file.format);
        let details = [
            (&mut self.compression, file.compression),
            (&mut self.encoding, file.encoding),
            (&mut self.separator, file.separator),
            (&mut self.header, file.header),
            (&mut self.columns, file.columns),
            (&mut self.part, file.part),
            (&mut self.node_attribute, file.node_attribute),
        ];
        for (values, value) in details {
            if let Some(value) = value {
                add_value(values.get_or_insert_default(), &value);
            }
        }
        self.member = self.member.take().or(file.member);
        self.first_edge = self.first_edge.take().or(file.first_edge);
        self.declared_nodes = file.declared_nodes;
        self.directed |= file.directed;
        self.bipartite |= file.bipartite;
        self.titles += file.titles;
        self.files += file.files;
    }
}

/// Lists the first few different values.
fn add_value(values: &mut String, value: &str) {
    const BETWEEN: &str = " / ";
    if values.is_empty() {
        values.push_str(value);
    } else if values.len() < 200
        && values != value
        && values.split(BETWEEN).all(|known| known != value)
    {
        values.extend([BETWEEN, value]);
    }
}

impl Display for InputSummary {
    /// One line, without the warnings.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.format)?;
        if self.files > 1 {
            write!(formatter, " in {} files", self.files)?;
        }
        let details = [
            ("", &self.compression),
            ("member ", &self.member),
            ("", &self.part),
            ("", &self.encoding),
            ("separator ", &self.separator),
            ("header ", &self.header),
            ("columns ", &self.columns),
            ("nodes named by ", &self.node_attribute),
        ];
        for (label, value) in details {
            if let Some(value) = value {
                write!(formatter, "; {label}{value}")?;
            }
        }
        if self.separator.is_some() && self.header.is_none() {
            formatter.write_str("; no header")?;
        }
        if self.titles > 0 {
            write!(formatter, "; title rows {}", self.titles)?;
        }
        if self.bipartite {
            formatter.write_str("; two sides, whose ids start with L and R")?;
        }
        match &self.first_edge {
            Some([from, to]) => write!(formatter, "; first edge {from:?} - {to:?}"),
            None => Ok(()),
        }
    }
}
