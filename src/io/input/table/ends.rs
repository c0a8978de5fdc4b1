//! Chooses the two columns that hold an edge's ends: the names propose, and the values decide.

use super::column_names::{
    are_two_kinds, describe_columns, first_columns, is_attribute, is_label, named_ends,
    paired_names, squeeze,
};
use super::evidence::{Evidence, SHARED, Verdict};
use crate::base::error::{Error, Result};
use crate::io::input::output::Output;
use crate::io::input::text::{Row, is_among, is_numeric, most};

/// A table of so many rows may go on beyond its sample.
const MANY_ROWS: usize = 1000;

/// `names` is empty where there is no header.
pub(in crate::io) fn choose_ends(
    names: &[String],
    rows: &[Row],
    out: &mut Output,
) -> Result<[usize; 2]> {
    refuse_end_in_path(names, &out.origin.partition_keys())?;
    let (evidence, pairs) = (Evidence::new(rows), paired_names(names));
    let name = |column: usize| names.get(column).map_or(String::new(), |name| squeeze(name));
    let columns = match weigh(names, rows, &evidence) {
        // Two nodes may have one label, so ids win.
        Verdict::Keep(columns) if pairs.contains(&columns) => {
            let stem = |pair: [usize; 2]| name(pair[0]).trim_end_matches(['1', 'a']).to_owned();
            let distinct = |[from, to]: [usize; 2]| evidence.distinct(from) + evidence.distinct(to);
            let least = distinct(columns) + usize::from(!is_label(&stem(columns)));
            let are_ids = |it| ["id", "code"].iter().any(|word| stem(it).ends_with(word));
            pairs
                .iter()
                .copied()
                .find(|&it| are_ids(it) && distinct(it) >= least)
                .unwrap_or(columns)
        }
        Verdict::Keep(columns) => columns,
        Verdict::Switch(columns) => {
            let described = describe_columns(columns, names);
            let reading = "hold the same ids, and are read as an edge's ends";
            out.warn("columns", format_args!("columns {described} {reading}"));
            columns
        }
        Verdict::Unclear(columns) => {
            let columns = describe_columns(columns, &[]);
            return Err(Error::input(format!(
                "it is not clear which columns are an edge's ends; name them, as in --columns {columns}, and if names hold spaces, quote them or separate them by tabs"
            )));
        }
    };
    if !out.file.bipartite && !pairs.contains(&columns) {
        let may_collide = columns.iter().all(|&column| evidence.is_numeric(column))
            && (evidence.pair(columns).shared > 0.0 || rows.len() > MANY_ROWS);
        let [named, numbered] = [names, &[]].map(|names| describe_columns(columns, names));
        let refusal = Error::input(format!(
            "columns {named} look like two kinds of node that have the same numbers; give --format bipartite if they are, and --columns {numbered} if they are one kind"
        ));
        if may_collide && are_two_kinds(&name(columns[0]), &name(columns[1])) {
            return Err(refusal);
        }
        out.if_ranges_differ = (may_collide && evidence.meet_by_chance(columns)).then_some(refusal);
    }
    Ok(columns)
}

/// A partitioned table keeps some columns in the names of its folders, as in `source=7/`.
fn refuse_end_in_path(names: &[String], keys: &[String]) -> Result<()> {
    let is_harmless = |key: &String| {
        is_attribute(key)
            || is_among("part partition shard bucket batch day month hour dt ds", &squeeze(key))
    };
    match keys.iter().find(|key| !is_harmless(key) && paired_names(names).is_empty()) {
        Some(key) => Err(Error::input(format!(
            "the column {key:?} is in the names of the folders, and may be an edge's end; write the table without partitioning by it, or name two other columns with --columns"
        ))),
        None => Ok(()),
    }
}

fn weigh(names: &[String], rows: &[Row], evidence: &Evidence) -> Verdict {
    if let Some(named) = named_ends(names) {
        let could_be_times =
            ["from", "start"].iter().any(|it| squeeze(&names[named[0]]).starts_with(it));
        let rival = evidence.best_rival(named).filter(|(_, pair)| pair.shared >= SHARED);
        return match rival.filter(|_| could_be_times && evidence.is_period(named)) {
            Some((columns, _)) if columns[1] < named[0] => Verdict::Switch(columns),
            Some((columns, _)) if !evidence.is_numeric(columns[0]) => Verdict::Unclear(columns),
            _ => Verdict::Keep(named),
        };
    }
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    let margin = (0..width).take_while(|&column| evidence.distinct(column) == 0).count();
    let default @ [from, to] =
        first_columns(names.get(margin..).unwrap_or_default()).map(|column| margin + column);
    let shared = evidence.pair(default).shared;
    let is_better = |&pair: &[usize; 2]| {
        let could_be_ends = pair.iter().all(|&end| evidence.could_be_end(end));
        let shares_more =
            evidence.pair(pair).shared > 0.0 && evidence.pair(pair).shared >= 1.2 * shared;
        pair == default || rows.is_empty() || (could_be_ends && shares_more)
    };
    if let Some(paired) = paired_names(names).into_iter().find(is_better) {
        return Verdict::Keep(paired);
    }
    // The second field of `a -> b` or `a binds b` is no node.
    let middle = rows.first().map_or("", |row| row.field(to));
    let is_constant = width > to + 1 && rows.iter().all(|row| row.field(to) == middle);
    if is_constant && is_among("- -- -> => <-> pp pd", middle) {
        return Verdict::Keep([from, to + 1]);
    }
    let is_relation = is_constant
        && rows.len() > 2
        && !is_numeric(middle)
        && !most(rows, |row| is_numeric(row.field(to + 1)));
    // A column of types has too few values to be an end.
    let fewer = evidence.distinct(from).min(evidence.distinct(to));
    let is_varied = |column| evidence.distinct(column) > fewer / 4;
    // A third word may be an end, or part of a name with a space, unless it alone is of another kind.
    let is_word = |row: &Row, column| row.field(column).starts_with(char::is_alphabetic);
    let has_third_word = names.is_empty()
        && (shared == 0.0 || default.iter().any(|&end| evidence.pair([end, to + 1]).shared > 0.0))
        && is_varied(to + 1)
        && evidence.distinct(to + 1) > 2
        && most(rows, |row| is_word(row, to) && is_word(row, to + 1));
    let is_described = |column: usize| names.get(column).is_some_and(|name| is_attribute(name));
    let is_named_otherwise = is_described(from) || is_described(to);
    let has_rival_name = (to + 1..names.len()).any(|it| {
        !is_described(it)
            && evidence.could_be_end(it)
            && is_varied(it)
            && evidence.is_numeric(it) == evidence.is_numeric(to)
    });
    let is_doubtful = is_relation
        || has_third_word
        || (is_named_otherwise && shared < SHARED && (width > 2 || evidence.is_numeric(to)))
        || (has_rival_name && shared == 0.0 && !evidence.are_nested(default));
    match evidence.judge(default, is_named_otherwise) {
        Verdict::Keep(_) if is_doubtful => Verdict::Unclear(default),
        verdict => verdict,
    }
}
