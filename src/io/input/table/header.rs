//! Tells the titles and the header above a table from its first edges.

use super::column_names::{named_ends, paired_names, squeeze};
use crate::io::input::ReadOptions;
use crate::io::input::text::{Row, is_among, is_numeric, most};

const MAX_TITLES: usize = 10;

/// How a table starts: `titles` rows, then perhaps a header.
#[derive(Clone, Copy, Debug)]
pub(super) struct Top {
    pub titles: usize,
    pub has_header: bool,
}

pub(super) fn find_top(rows: &[Row], options: &ReadOptions) -> Top {
    let wanted = options.columns.as_ref().filter(|columns| columns.has_names());
    let candidates = || {
        let above_data = |&index: &usize| {
            is_pandas_default(&rows[index..]) || !rows[index].starts_with_two_numbers()
        };
        (0..rows.len().min(MAX_TITLES)).take_while(above_data)
    };
    let follows_titles =
        |&index: &usize| (0..index).all(|above| could_be_title(rows, above, index));
    let header = match (options.header, wanted) {
        (Some(false), _) => None,
        (_, Some(columns)) => {
            candidates().find(|&index| columns.resolve(&rows[index].fields).is_ok())
        }
        _ => (candidates().filter(follows_titles).find(|&index| names_the_ends(&rows[index..])))
            .or_else(|| {
                candidates()
                    .filter(follows_titles)
                    .filter(|&index| heads_numbers(&rows[index..]))
                    .last()
            }),
    };
    if let Some(titles) = header {
        return Top { titles, has_header: true };
    }
    let titles = candidates().take_while(|&index| is_title(&rows[index..])).count();
    let titles =
        if options.header == Some(false) && titles > 0 && is_lone(rows) { 0 } else { titles };
    // A file of one column has no table for its lines to be the titles of.
    let titles =
        if rows.get(titles).is_some_and(|row| row.filled().count() >= 2) { titles } else { 0 };
    Top { titles, has_header: options.header == Some(true) && !rows.is_empty() }
}

/// `,0,1` or `0,1`: columns that were never named, above a row index or above names.
fn is_pandas_default(rows: &[Row]) -> bool {
    let (row, body) = (&rows[0], &rows[1..]);
    let has_index = row.field(0).is_empty();
    let labels = &row.fields[usize::from(has_index)..];
    let is_counted = labels.len() >= 2 && (0..).zip(labels).all(|(at, it)| *it == at.to_string());
    let has_number = |row: &Row| row.filled().take(2).any(is_numeric);
    row.number == 1
        && is_counted
        && (has_index || (!body.is_empty() && !body.iter().any(has_number)))
}

/// Whether the first row is `0,1`, as pandas heads unnamed columns, and neither id comes again.
pub(super) fn may_be_pandas_default(rows: &[Row]) -> bool {
    let has_either = |row: &Row| row.filled().take(2).any(|id| matches!(id, "0" | "1"));
    rows.len() > 3
        && rows[0].fields.starts_with(&["0".into(), "1".into()])
        && !rows[1..].iter().any(has_either)
}

/// Whether the first row may be a node without an edge, as it is one word or others are alone too.
pub(super) fn is_lone(rows: &[Row]) -> bool {
    let mut body = rows.iter().skip_while(|row| row.fields.len() < 2);
    rows[0].fields.len() == 1
        && (!rows[0].field(0).contains(' ') || body.any(|row| row.fields.len() == 1))
}

/// Whether the first row has only words, unlike most others, that no other row has.
pub(super) fn may_be_header(rows: &[Row]) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let is_odd = |c: char| c.is_numeric() || ",@/:".contains(c);
    let is_word = |it: &str| it.len() > 1 && !it.trim_end_matches(['1', '2']).contains(is_odd);
    rest.len() >= 2
        && first.filled().all(|it| is_word(it) && !is_numeric(it))
        && !recurs(first, rest)
        && most(rest, |row| rest.len() > 200 || recurs(row, rest) || row.starts_with_two_numbers())
}

fn could_be_title(rows: &[Row], index: usize, header: usize) -> bool {
    let row = &rows[index];
    row.filled().count() != rows[header].filled().count()
        || row.field(0).ends_with(':')
        || most(&rows[header + 1..], Row::starts_with_two_numbers)
}

/// The first row has names such as `source` and `target`, which the rows below do not use as ids.
fn names_the_ends(rows: &[Row]) -> bool {
    let (header, body) = (&rows[0], &rows[1..]);
    let is_over_index = header.field(0).is_empty() && most(body, |row| !row.field(0).is_empty());
    if is_pandas_default(rows) || (is_over_index && header.filled().count() >= 2) {
        return true;
    }
    // A lone letter, as in `a b`, is an id more often than a name.
    let is_word = |columns: &[usize; 2]| header.field(columns[0]).len() > 1 && body.len() > 2;
    let paired = || paired_names(&header.fields).into_iter().find(is_word);
    let named = named_ends(&header.fields);
    let Some(columns) = named.or_else(paired) else { return false };
    // `node1 node2` is an edge if `node3` follows, and `Team A,Team B` if `Team C` does.
    let [from, to] = columns.map(|column| squeeze(header.field(column)));
    let stem = from.strip_suffix(['0', '1', 'a', 'u', 'i']).filter(|stem| to.starts_with(stem));
    let is_mark = |rest: &str| rest.len() <= 2 || is_numeric(rest);
    let is_alike =
        |id: &str| stem.is_some_and(|stem| squeeze(id).strip_prefix(stem).is_some_and(is_mark));
    let has_siblings = body.iter().any(|row| {
        row.fields != header.fields && columns.iter().any(|&column| is_alike(row.field(column)))
    });
    let is_telling = if stem.is_some() { !body.is_empty() } else { named.is_some() };
    !has_siblings && !recurs(header, body) && is_telling
}

/// The first row has words where the rows below have numbers.
fn heads_numbers(rows: &[Row]) -> bool {
    let (header, body) = (&rows[0], &rows[1..]);
    let is_word =
        |field: &str| !is_numeric(field) && !is_among(" na nan null none inf", &squeeze(field));
    let is_numeric_below = |column: usize| {
        let filled =
            body.iter().filter(|row| row.fields != header.fields && !row.field(column).is_empty());
        let (numbers, cells) = filled.fold((0, 0), |(numbers, cells), row| {
            (numbers + usize::from(is_numeric(row.field(column))), cells + 1)
        });
        cells > 0 && 4 * numbers > 3 * cells
    };
    header.filled().take(2).filter(|field| !is_numeric(field)).count() == 2
        && (0..header.fields.len())
            .any(|column| is_word(header.field(column)) && is_numeric_below(column))
        && !recurs(header, body)
}

/// The first row is text of another width than the table below.
fn is_title(rows: &[Row]) -> bool {
    let (row, body) = (&rows[0], &rows[1..]);
    let width = row.filled().count();
    let is_unlike_numbers =
        most(body, |below| below.starts_with_two_numbers() && below.filled().count() != width);
    !row.filled().next().is_some_and(is_numeric)
        && (width < 2 || is_unlike_numbers)
        && !recurs(row, body)
}

/// Whether one of the first two fields of `row` turns up again, other than in a copy of it.
fn recurs(row: &Row, body: &[Row]) -> bool {
    let names: Vec<&str> = row.filled().take(2).filter(|name| !is_numeric(name)).collect();
    let has_name = |other: &Row| other.filled().take(2).any(|field| names.contains(&field));
    body.iter().any(|other| other.fields != row.fields && has_name(other))
}
