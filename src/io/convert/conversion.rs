//! The notes that a graph file keeps on how it was made.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::base::error::Result;
use crate::base::units::counted;
use crate::graph::{Graph, Section, damaged};
use crate::io::input::InputSummary;

const MAX_NOTES_BYTES: u64 = 4 << 20;

/// Where a graph came from, and what was dropped to make it simple.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Conversion {
    /// How its input was read, if it came from files.
    #[serde(flatten)]
    pub input: InputSummary,
    /// The model and seed, if it was generated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    /// The edges that repeated an earlier one, in either direction.
    pub duplicates: u64,
    /// The edges from a node to itself. Their nodes are kept.
    pub self_loops: u64,
    /// Whether its reader refused what it was unsure of. The first releases guessed.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) strict: bool,
}

impl Display for Conversion {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.model {
            Some(model) => writeln!(formatter, "generated as: {model}")?,
            None if self.input.files > 0 => writeln!(formatter, "read as: {}", self.input)?,
            None => {}
        }
        let (duplicates, self_loops) =
            (counted(self.duplicates, "duplicate"), counted(self.self_loops, "self-loop"));
        let direction = if self.input.directed { ", and the direction of the edges" } else { "" };
        write!(formatter, "dropped: {duplicates}, {self_loops}{direction}")
    }
}

impl Graph {
    /// How this graph was made.
    pub fn conversion(&self) -> Result<Conversion> {
        let (file, range) = self.section(Section::Notes);
        if range.is_empty() {
            return Ok(Conversion::default());
        }
        let mut notes = vec![0; (range.end - range.start).min(MAX_NOTES_BYTES) as usize];
        file.read_at(&mut notes, range.start)?;
        serde_json::from_slice(&notes).map_err(|_| damaged(file.path(), "its notes are malformed"))
    }
}
