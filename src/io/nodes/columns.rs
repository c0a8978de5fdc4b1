//! Which columns of a file about nodes hold the ids, and the numbers or the flags.

use std::collections::HashSet;

use super::request::{RecordKind, Request};
use crate::base::error::{Error, Result};
use crate::io::input::table::{first_columns, is_label, is_node_word, named_ends, squeeze};
use crate::io::input::text::{Line, Row, is_among, is_numeric, most};

/// A column of such a name lists the members of a set, or flags them.
const MEMBER_WORDS: &str = "removed remove protected protect selected chosen flag inset set cut";
const COUNTER_WORDS: &str = " step rank order index position no unnamed0";
/// These head a column of ids, but also stand in the names of nodes.
const THING_WORDS: &str = "bus station stop airport site city host person";

pub(super) fn truth(field: &str) -> Option<bool> {
    match &*field.to_ascii_lowercase() {
        "1" | "1.0" | "true" | "yes" | "t" | "y" | "x" => Some(true),
        "0" | "0.0" | "false" | "no" | "f" | "n" => Some(false),
        _ => None,
    }
}

fn is_id_word(name: &str) -> bool {
    name != "index" && (is_node_word(name) || name.strip_suffix('s').is_some_and(is_node_word))
}

/// The names of a column of numbers, the surest first.
fn value_words(kind: RecordKind) -> [&'static str; 3] {
    match kind {
        RecordKind::Sizes => ["size", "load population demand inhabitants", "weight value pop"],
        _ => ["cost", "price", "weight value"],
    }
}

/// Whether a row with this `flag` is a member. If the column `spells_false`, an empty cell says nothing.
pub(super) fn is_member(
    flag: &str,
    spells_false: bool,
    line: Line,
    kind: RecordKind,
) -> Result<bool> {
    truth(flag).or((flag.is_empty() && !spells_false).then_some(false)).ok_or_else(|| {
        let advice = format!("mend it, or take all rows by giving {} the ids alone", kind.flag());
        line.error(format_args!("the flag {flag:?} is neither true nor false; {advice}"))
    })
}

/// Whether a header may well have this name in it.
pub(super) fn is_known_name(name: &str, kind: RecordKind) -> bool {
    let name = squeeze(name);
    let mut values = value_words(kind).into_iter().flat_map(|words| words.split(' '));
    is_id_word(&name)
        || match kind.has_values() {
            true => values.any(|word| name.contains(word)) || is_among("score degree", &name),
            false => MEMBER_WORDS.split(' ').take(4).any(|word| word == name),
        }
}

/// The column of ids, and that of the numbers or the flags. `header` is empty where there is none.
pub(super) fn choose(
    header: &[String],
    body: &[Row],
    request: Request,
) -> Result<(usize, Option<usize>)> {
    let (table, given) = Table::new(header, body, request)?;
    match (request.kind.has_values(), &given[..]) {
        (_, &[_, _, _]) => Err(table.miscounted("one column or two, or add --remove edges")),
        (_, &[id, second]) => Ok((id, Some(second))),
        (false, &[id]) => Ok((id, None)),
        (true, &[value]) => Ok((table.ids(Some(value))?, Some(value))),
        (true, _) => {
            let id = table.ids(table.named_values(&[]).first().copied())?;
            Ok((id, Some(table.numbers(&[id])?)))
        }
        (false, _) => table.ids(None).and_then(|id| Ok((id, table.flags(&[id])?))),
    }
}

/// The same for the two columns of an edge's ends.
pub(super) fn choose_for_edges(
    header: &[String],
    body: &[Row],
    request: Request,
) -> Result<([usize; 2], Option<usize>)> {
    let (table, given) = Table::new(header, body, request)?;
    let found = named_ends(header).unwrap_or_else(|| first_columns(header));
    match (request.kind.has_values(), &given[..]) {
        (_, &[a, b, third]) => Ok(([a, b], Some(third))),
        (false, &[a, b]) => Ok(([a, b], None)),
        (true, &[a, b]) => Ok(([a, b], Some(table.numbers(&[a, b])?))),
        (true, &[value]) if !found.contains(&value) => Ok((found, Some(value))),
        (_, &[_]) => Err(table.miscounted("the two columns of the ends first, such as from,to")),
        (true, _) => Ok((found, Some(table.numbers(&found)?))),
        (false, _) => Ok((found, table.flags(&found)?)),
    }
}

struct Table<'a> {
    header: &'a [String],
    names: Vec<String>,
    body: &'a [Row],
    width: usize,
    request: Request<'a>,
}

impl<'a> Table<'a> {
    /// Also returns the columns that the user gave.
    fn new(
        header: &'a [String],
        body: &'a [Row],
        request: Request<'a>,
    ) -> Result<(Self, Vec<usize>)> {
        let given =
            request.columns.0.iter().map(|column| column.resolve(header, request.kind.flag()));
        let narrowest = body.iter().map(|row| row.fields.len()).min().unwrap_or(0);
        let (names, width) =
            (header.iter().map(|it| squeeze(it)).collect(), narrowest.max(header.len()));
        Ok((Self { header, names, body, width, request }, given.collect::<Result<_>>()?))
    }

    fn miscounted(&self, advice: &str) -> Error {
        Error::input(format!(
            "{} does not fit this kind of file; give {advice}",
            self.request.kind.flag()
        ))
    }

    fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &str> {
        self.body.iter().map(move |row| row.field(column))
    }

    fn is_numeric(&self, column: usize) -> bool {
        most(self.body, |row| is_numeric(row.field(column)))
    }

    /// Row numbers, an empty column, or the `S` that the paper's program prints before each node.
    fn is_margin(&self, column: usize) -> bool {
        (column < self.names.len() && is_among(COUNTER_WORDS, self.name(column)))
            || self.values(column).all(|it| matches!(it, "" | "S"))
    }

    fn which(&self, columns: &[usize], what: &str) -> Error {
        let title = |&at: &usize| self.header.get(at).cloned().unwrap_or((at + 1).to_string());
        let (titles, kind) =
            (Vec::from_iter(columns.iter().take(20).map(title)), self.request.kind);
        let form = if kind.has_values() && what == "id" { " ID,VALUE" } else { "" };
        Error::input(format!(
            "which of the columns {titles:?} holds the {what}s? Name it with {}{form}",
            kind.flag()
        ))
    }

    fn ids(&self, taken: Option<usize>) -> Result<usize> {
        let mut free = Vec::from_iter((0..self.width).filter(|&it| Some(it) != taken));
        let is_named = |name: &str| {
            is_id_word(name) || is_among(THING_WORDS, name.strip_suffix("id").unwrap_or(name))
        };
        let mut rivals = Vec::from_iter(free.iter().copied().filter(|&it| is_named(self.name(it))));
        if rivals.is_empty() {
            let needed = 1 + usize::from(self.request.kind.has_values() && taken.is_none());
            let spare = free.len().saturating_sub(needed);
            free.drain(..free[..spare].iter().take_while(|&&it| self.is_margin(it)).count());
            let Some(&first) = free.first() else { return Ok(0) };
            // A column that counts the rows may hold the ids or only number them.
            let counts_from =
                |start| (start..).zip(self.values(first)).all(|(n, it)| it.parse() == Ok(n));
            let could_be_ids = |&it: &usize| {
                let ids = self.values(it).filter(|id| id.parse::<u64>().is_ok());
                !self.is_margin(it) && ids.collect::<HashSet<_>>().len() == self.body.len()
            };
            let may_count =
                !self.header.is_empty() && free.len() > needed && (0..2u64).any(counts_from);
            rivals.push(first);
            rivals.extend(free[1..].iter().copied().filter(|it| may_count && could_be_ids(it)));
        }
        let is_like_graph = |column| self.is_numeric(column) != self.request.has_names;
        for test in [&is_like_graph as &dyn Fn(usize) -> bool, &|it| !is_label(self.name(it))] {
            if rivals.iter().any(|&it| test(it)) {
                rivals.retain(|&it| test(it));
            }
        }
        let agree = rivals.iter().all(|&it| self.values(it).eq(self.values(rivals[0])));
        if agree { Ok(rivals[0]) } else { Err(self.which(&rivals, "id")) }
    }

    /// The columns with the surest name for numbers of this kind.
    fn named_values(&self, ids: &[usize]) -> Vec<usize> {
        let [own, near, any] = value_words(self.request.kind);
        let tests = [(own, true), (near, true), (own, false), (near, false), (any, true)];
        let named = |(words, is_exact): (&str, bool)| {
            let fits = |at: usize, word| match is_exact {
                true => self.name(at) == word,
                false => self.name(at).contains(word) && self.is_numeric(at),
            };
            let fits =
                |&at: &usize| !ids.contains(&at) && words.split(' ').any(|word| fits(at, word));
            Vec::from_iter((0..self.names.len()).filter(fits))
        };
        tests.into_iter().map(named).find(|columns| !columns.is_empty()).unwrap_or_default()
    }

    fn numbers(&self, ids: &[usize]) -> Result<usize> {
        let (mut columns, id) = (self.named_values(ids), ids.iter().copied().max().unwrap_or(0));
        let holds_numbers = |&at: &usize| {
            !ids.contains(&at) && !self.is_margin(at) && self.values(at).any(is_numeric)
        };
        // Between blanks, the words of a name count as columns.
        if columns.is_empty() && (!self.header.is_empty() || self.values(id + 1).all(is_numeric)) {
            columns.extend((0..self.width).filter(holds_numbers));
        }
        match columns[..] {
            [] => Ok(if id + 1 < self.width.max(ids.len() + 1) { id + 1 } else { 0 }),
            [column] => Ok(column),
            _ => Err(self.which(&columns, self.request.kind.noun())),
        }
    }

    fn flags(&self, ids: &[usize]) -> Result<Option<usize>> {
        let others =
            || (0..self.names.len()).filter(|at| !ids.contains(at) && !self.is_margin(*at));
        let is_named = |at: usize| is_among(MEMBER_WORDS, self.name(at).trim_start_matches("is"));
        let has = |at: usize, answer| self.values(at).any(|it| truth(it) == Some(answer));
        let is_flag = |it: &str| truth(it).is_some() || !is_numeric(it);
        let is_mixed =
            |&at: &usize| has(at, true) && has(at, false) && self.values(at).all(is_flag);
        let named =
            Vec::from_iter((0..self.names.len()).filter(|at| !ids.contains(at) && is_named(*at)));
        match (&named[..], others().find(is_mixed)) {
            (&[column], _) => Ok(Some(column)),
            ([], None) => Ok(None),
            ([], Some(column)) | (&[column, ..], _) => {
                let id = Vec::from_iter(ids.iter().map(|&at| &*self.header[at])).join(",");
                let (column, flag) = (&self.header[column], self.request.kind.flag());
                Err(Error::input(format!(
                    "the column {column:?} holds true or false; give {flag} \"{id},{column}\" for the rows where it is true, or \"{id}\" for all rows"
                )))
            }
        }
    }
}
