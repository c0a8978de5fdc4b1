//! Tables that would parse as edge lists but are probably something else.

use std::collections::HashSet;

use crate::base::error::{Error, Result};
use crate::io::input::text::{Row, is_numeric, most, whole_number};

/// What rows of uneven length between blanks are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::io::input) enum Ragged {
    /// They are even, or what follows the first two fields cannot be ids.
    Edges,
    ProbablyEdges,
    Neighbours,
    /// Edges with extra columns or lists of neighbours.
    Ambiguous,
    /// Edges with labels or names with spaces.
    Words,
}

pub(in crate::io::input) fn judge_ragged(rows: &[Row]) -> Ragged {
    let widths: HashSet<usize> = rows.iter().map(|row| row.fields.len()).collect();
    let has_labelled_heads =
        rows.iter().all(|row| row.field(0).strip_suffix(':').is_some_and(|head| !head.is_empty()));
    if has_labelled_heads && !rows.is_empty() {
        return Ragged::Neighbours;
    }
    let extras: Vec<&str> = rows
        .iter()
        .flat_map(|row| row.filled().skip(2).take_while(|field| *field != "#"))
        .collect();
    let is_whole = |field: &str| whole_number(field.as_bytes()).is_some();
    let has_numeric_ids = most(rows, |row| is_whole(row.field(0)));
    let could_be_id = |field: &&str| match has_numeric_ids {
        true => is_whole(field),
        false => !field.starts_with('{'),
    };
    let are_weights = !has_numeric_ids
        && extras.iter().all(|field| is_numeric(field))
        && !rows.iter().any(|row| is_numeric(row.field(1)));
    if widths.len() < 2 || extras.is_empty() || are_weights || !extras.iter().all(could_be_id) {
        return Ragged::Edges;
    }
    let heads: HashSet<&str> = rows.iter().map(|row| row.field(0)).collect();
    if heads.len() < rows.len() {
        return if has_numeric_ids { Ragged::Edges } else { Ragged::Words };
    }
    let is_closed = rows.iter().flat_map(Row::filled).all(|id| heads.contains(id));
    let is_known = |id: &&str| heads.contains(id) || rows.iter().any(|row| row.field(1) == *id);
    if (is_closed && (widths.contains(&1) || !has_numeric_ids))
        || (has_numeric_ids && widths.len() >= 4)
    {
        Ragged::Neighbours
    } else if !has_numeric_ids {
        Ragged::Words
    } else if widths.contains(&1) || extras.iter().all(is_known) {
        Ragged::Ambiguous
    } else {
        Ragged::ProbablyEdges
    }
}

/// The first two columns of an adjacency matrix would give a graph on the nodes 0 and 1.
pub(super) fn refuse_matrix(rows: &[Row], is_whole: bool) -> Result<()> {
    let Some((first, below)) = rows.split_first() else { return Ok(()) };
    let is_bit = |field: &str| field.parse().is_ok_and(|value: f64| value == 0.0 || value == 1.0);
    let width = first.fields.len();
    let is_square = width >= 3
        && is_whole
        && rows.len() == width
        && rows.iter().all(|row| row.fields.len() == width);
    let has_zero_diagonal = || (0..width).all(|at| rows[at].field(at).parse() == Ok(0.0));
    let is_bare = (is_square || width > 8) && rows.iter().all(|row| row.filled().all(is_bit));
    let is_weighted = is_square && width > 3 && has_zero_diagonal();
    let labels =
        &first.fields[usize::from(below.first().is_some_and(|row| row.fields.len() == width))..];
    let is_labelled = labels.len().min(below.len()) >= 3
        && (!is_whole || labels.len() == below.len())
        && (first.field(0).is_empty() || !is_numeric(first.field(0)))
        && labels.iter().zip(below).all(|(label, row)| label == row.field(0));
    if !(is_bare || is_weighted || is_labelled) {
        return Ok(());
    }
    Err(Error::input(
        "this looks like an adjacency matrix, which is read only in Matrix Market or Pajek form; \
         export its edges, or if it is a list of edges use --columns 1,2",
    ))
}
