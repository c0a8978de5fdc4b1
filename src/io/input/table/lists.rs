//! Tells lists of neighbours, and names with blanks in them, from edges with extra columns.

use std::collections::{HashMap, HashSet};

use super::evidence::{Evidence, SHARED, TELLING_ROWS};
use crate::io::input::text::{Row, is_numeric, most, whole_number};

/// What rows of uneven length between blanks are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::io) enum Ragged {
    /// They are even, or what follows the first two fields cannot be ids.
    Edges,
    Neighbours,
    /// Edges with extra columns or lists of neighbours.
    Ambiguous,
    /// Edges with labels or names with spaces.
    Words,
}

pub(in crate::io) fn judge_ragged(rows: &[Row]) -> Ragged {
    let widths: HashSet<usize> = rows.iter().map(|row| row.fields.len()).collect();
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
    let has_late_dictionary =
        |row: &Row| row.filled().position(|field| field.starts_with('{')).is_some_and(|at| at > 2);
    if !has_numeric_ids && rows.iter().any(has_late_dictionary) {
        return Ragged::Words;
    }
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
    if (is_closed && (widths.contains(&1) || !has_numeric_ids))
        || (has_numeric_ids && widths.len() >= 4)
    {
        Ragged::Neighbours
    } else if !has_numeric_ids {
        Ragged::Words
    } else {
        Ragged::Ambiguous
    }
}

/// What rows of any length are by their values: in lists, each node heads one row, and every column
/// holds such nodes. `None` if the values do not point to lists.
pub(in crate::io) fn judge_lists(rows: &[Row], is_whole: bool) -> Option<Ragged> {
    let width = rows.iter().map(|row| row.fields.len()).max().filter(|&width| width > 2)?;
    let mut heads = HashMap::new();
    let is_set = |row: &Row| row.filled().collect::<HashSet<_>>().len() == row.filled().count();
    if rows.len() < 4 || rows.iter().any(|row| heads.insert(row.field(0), row).is_some()) {
        return None;
    }
    let listed = || rows.iter().flat_map(|row| row.filled().skip(1).map(move |id| (row, id)));
    let inner = || listed().filter_map(|(row, id)| Some((row, *heads.get(id)?)));
    let is_mutual =
        |(row, other): (&Row, &Row)| other.filled().skip(1).any(|id| id == row.field(0));
    let has_sets = rows.iter().all(is_set);
    if has_sets && inner().count() >= TELLING_ROWS && inner().all(is_mutual) {
        return Some(Ragged::Neighbours);
    }
    let known_share = |columns: std::ops::Range<usize>| {
        let ids = || rows.iter().flat_map(|row| columns.clone().map(|column| row.field(column)));
        let ids = || ids().filter(|id| !id.is_empty());
        ids().filter(|id| heads.contains_key(id)).count() as f64 / ids().count().max(1) as f64
    };
    if !most(rows, |row| is_numeric(row.field(0))) {
        let are_nodes = known_share(1..2).min(known_share(2..width)) >= SHARED;
        return are_nodes.then_some(Ragged::Neighbours);
    }
    // Small weights are in the range of the heads too, but have fewer values than neighbours do.
    let evidence = Evidence::new(rows);
    let is_varied = |column| 2 * evidence.distinct(column) >= evidence.distinct(1);
    let are_nodes = match is_whole {
        true => known_share(1..width) >= 0.9 && (2..width.min(4)).all(is_varied),
        false => width > 3 && (2..4).all(|column| evidence.span_alike([1, column])),
    };
    let verdict = if width > 3 { Ragged::Neighbours } else { Ragged::Ambiguous };
    (are_nodes && has_sets && rows.len() >= TELLING_ROWS).then_some(verdict)
}

/// Whether the first two words are one name, as in `Ann Lee Bo Ray` or `Ann Lee Club`.
pub(in crate::io) fn has_two_word_names(rows: &[Row]) -> bool {
    let evidence = Evidence::new(rows);
    let is_word = |column| evidence.could_be_end(column) && !evidence.is_numeric(column);
    let (first, shares) = (evidence.pair([0, 1]), |columns| evidence.pair(columns).shared > 0.0);
    let has_two = is_word(3) && shares([0, 2]) && shares([1, 3]);
    // Such a pair recurs, and either word nearly fixes the other.
    let [fewer, pairs] =
        [evidence.distinct(0).min(evidence.distinct(1)) as f64, first.variety * rows.len() as f64];
    let has_one = first.variety <= 0.5
        && fewer >= 4.0
        && pairs <= 1.5 * fewer
        && evidence.distinct(2) as f64 > fewer / 2.0;
    (0..3).all(is_word) && first.shared < SHARED && (has_two || has_one)
}
