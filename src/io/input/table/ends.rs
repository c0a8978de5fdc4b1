//! Chooses the two columns that hold an edge's ends: the names propose, and the values decide.

use super::column_names::{
    are_two_kinds, describe_columns, first_columns, is_attribute, named_ends, paired_names,
};
use super::evidence::{Evidence, SHARED, Verdict};
use crate::io::input::output::Output;
use crate::io::input::text::{Row, is_numeric, most};

/// `names` is empty where there is no header. Any doubt is told to `out`.
pub(in crate::io::input) fn choose_ends(
    names: &[String],
    rows: &[Row],
    out: &mut Output,
) -> [usize; 2] {
    let evidence = Evidence::new(rows);
    let (columns, doubt) = weigh(names, rows, &evidence);
    let described = describe_columns(columns, names);
    let reading = format!("columns {described} are read as an edge's ends");
    match doubt {
        Doubt::None => {}
        Doubt::Guess => out.warn("columns", format_args!("{reading}; --columns chooses others")),
        Doubt::ByValues => out.warn(
            "columns",
            format_args!("{reading}, as they hold the same ids; --columns chooses others"),
        ),
        Doubt::ThirdWord => {
            let advice = "--columns chooses others, and names with spaces need quotes or tabs";
            out.warn("columns", format_args!("{reading}, but the next holds names too; {advice}"));
        }
        Doubt::Rival([from, to]) => {
            let other = format!("{},{}", from + 1, to + 1);
            let advice = format!("if those are the ends, use --columns {other}");
            out.warn("columns", format_args!("{reading}, but {other} are more alike; {advice}"));
        }
    }
    let collide = evidence.is_numeric(columns[0]) && evidence.pair(columns).shared > 0.0;
    let [from, to] = columns.map(|column| names.get(column).map_or("", String::as_str));
    let is_paired = paired_names(names).contains(&columns);
    if !out.file.bipartite
        && collide
        && !is_paired
        && (are_two_kinds(from, to) || evidence.are_two_numberings(columns))
    {
        let advice = "if so, use --format bipartite, or equal numbers are read as one node";
        out.warn(
            "sides",
            format_args!("columns {described} look like two kinds of node; {advice}"),
        );
    }
    columns
}

enum Doubt {
    None,
    /// Nothing speaks for the choice but its place.
    Guess,
    ByValues,
    ThirdWord,
    Rival([usize; 2]),
}

fn weigh(names: &[String], rows: &[Row], evidence: &Evidence) -> ([usize; 2], Doubt) {
    if let Some(named) = named_ends(names) {
        let rival = evidence.best_rival(named).filter(|(_, pair)| pair.shared >= SHARED);
        return match rival.filter(|_| evidence.is_period(named)) {
            Some((columns, _)) if columns[1] < named[0] => (columns, Doubt::ByValues),
            Some((columns, _)) if !evidence.is_numeric(columns[0]) => {
                (named, Doubt::Rival(columns))
            }
            _ => (named, Doubt::None),
        };
    }
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    let margin = (0..width).take_while(|&column| evidence.distinct(column) == 0).count();
    let (columns, is_safe) = first_columns(names.get(margin..).unwrap_or_default());
    let default @ [from, to] = columns.map(|column| margin + column);
    let shared = evidence.pair(default).shared;
    let is_better = |&pair: &[usize; 2]| {
        let could_be_ends = rows.is_empty() || pair.iter().all(|&end| evidence.could_be_end(end));
        pair == default || (could_be_ends && evidence.pair(pair).shared >= 1.2 * shared)
    };
    if let Some(paired) = paired_names(names).into_iter().find(is_better) {
        let is_sure = paired == default || evidence.pair(paired).shared > 0.0;
        return (paired, if is_sure { Doubt::None } else { Doubt::Guess });
    }
    // The second field of `a -> b` or `a binds b` is no node.
    let middle = rows.first().map_or("", |row| row.field(to));
    let is_constant = width > to + 1 && rows.iter().all(|row| row.field(to) == middle);
    if is_constant && matches!(middle, "-" | "--" | "->" | "=>" | "<->" | "pp" | "pd") {
        return ([from, to + 1], Doubt::None);
    }
    let is_relation = is_constant
        && rows.len() > 2
        && !is_numeric(middle)
        && !most(rows, |row| is_numeric(row.field(to + 1)));
    // A third word may be an end, or part of a name with a space, unless it alone is of another kind.
    let is_word = |row: &Row, column| row.field(column).starts_with(char::is_alphabetic);
    let has_third_end = names.is_empty()
        && (shared == 0.0 || default.iter().any(|&end| evidence.pair([end, to + 1]).shared > 0.0))
        && evidence.distinct(to + 1) > 2
        && most(rows, |row| is_word(row, to) && is_word(row, to + 1));
    let is_named_otherwise = names.iter().skip(from).take(2).any(|name| is_attribute(name));
    match evidence.judge(default, is_named_otherwise) {
        Verdict::Switch(columns) => (columns, Doubt::ByValues),
        Verdict::Unclear(columns) => (default, Doubt::Rival(columns)),
        Verdict::Keep if is_relation || is_named_otherwise || (!is_safe && shared < SHARED) => {
            (default, Doubt::Guess)
        }
        Verdict::Keep if has_third_end => (default, Doubt::ThirdWord),
        Verdict::Keep => (default, Doubt::None),
    }
}
