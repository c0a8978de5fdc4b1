//! One file for each format, the reader that picks among them, and what several of them need.

mod adjacency;
mod count_lines;
mod decycler;
mod detect;
mod dimacs;
mod edge_index;
mod edge_list;
mod events;
mod gml;
mod graph_tool;
mod json;
mod konect;
mod limits;
mod matrix;
mod matrix_market;
mod metis;
#[cfg(feature = "numpy")]
mod numpy;
mod pajek;
#[cfg(feature = "parquet")]
mod parquet;
mod reader;
mod roster;
mod sections;
mod sif;
mod snap;
mod tuples;
mod webgraph;
#[cfg(feature = "xml")]
mod xml;

use limits::Counted;
pub(super) use reader::GraphReader;

use super::output::{Output, check_node_limit, contradiction};
use super::text::{Line, decode, excerpt, number_in, whole_number, words};
use crate::base::error::{Error, ErrorKind, Result};

/// Puts the line before a complaint about the content.
fn at_line(number: u64, error: Error) -> Error {
    if error.kind() == ErrorKind::Input { Line::new(number, &[]).error(error) } else { error }
}

/// All the words of `text` as whole numbers, if they are that and are few.
fn counts(text: &[u8]) -> Option<Vec<u64>> {
    let counts: Vec<u64> = words(text).take(9).map(whole_number).collect::<Option<_>>()?;
    (counts.len() < 9).then_some(counts)
}

/// One of the nodes `1..=count`.
fn index(word: &[u8], count: u64, line: Line) -> Result<u64> {
    let digits = word.strip_prefix(b"+").unwrap_or(word);
    match number_in(digits) {
        Some(index) if (1..=count).contains(&index) => Ok(index),
        _ => Err(line.error(format_args!(
            "{} is not a number from 1 to {count}, as the header requires; mend the line or the header",
            excerpt(word)
        ))),
    }
}

/// The next two of `words` as an edge, each end from 1 to its count.
fn index_pair<'a>(
    mut words: impl Iterator<Item = &'a [u8]>,
    counts: [u64; 2],
    line: Line,
) -> Result<[u64; 2]> {
    match (words.next(), words.next()) {
        (Some(from), Some(to)) => Ok([index(from, counts[0], line)?, index(to, counts[1], line)?]),
        _ => Err(line.expected("two node numbers")),
    }
}

fn require_count(declared: u64, found: u64, what: &str) -> Result<()> {
    if declared == found { Ok(()) } else { Err(Error::input(contradiction(declared, found, what))) }
}

/// Graph learning data sets list the number of nodes for each of their graphs.
fn declare_counted_nodes(counts: &[u64], out: &mut Output) -> Result<()> {
    let fault = "this counts the nodes of several graphs, or of none; save one graph on its own";
    let &[nodes] = counts else { return Err(Error::input(fault)) };
    check_node_limit(nodes).and_then(|()| out.declare_nodes(0, nodes))
}

/// Whether a cell of a dense matrix stands for an edge.
fn is_nonzero(word: &[u8], line: Line) -> Result<bool> {
    let value = decode(word).replace(['d', 'D'], "e").parse::<f64>();
    value
        .map(|value| value != 0.0)
        .map_err(|_| line.error(format_args!("{} is not a number", excerpt(word))))
}
