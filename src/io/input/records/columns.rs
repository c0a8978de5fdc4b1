//! Which columns of a file about nodes hold the ids, and the costs or the flags.

use super::RecordKind;
use crate::base::error::{Error, Result};
use crate::io::input::NodeColumns;
use crate::io::input::table::{is_node_word, squeeze};
use crate::io::input::text::{Row, is_numeric};

/// The surest first.
const VALUE_WORDS: [&str; 6] = ["cost", "price", "weight", "value", "score", "degree"];
/// A column of such a name lists the members of a set, or flags them.
const MEMBER_WORDS: [&str; 9] =
    ["removed", "remove", "protected", "protect", "selected", "chosen", "flag", "inset", "set"];
const COUNTER_WORDS: [&str; 8] =
    ["", "step", "rank", "order", "index", "position", "no", "unnamed0"];

pub(super) fn truth(field: &str) -> Option<bool> {
    match &*field.to_ascii_lowercase() {
        "1" | "1.0" | "true" | "yes" | "t" | "y" | "x" => Some(true),
        "0" | "0.0" | "false" | "no" | "f" | "n" | "" => Some(false),
        _ => None,
    }
}

fn is_id_word(name: &str) -> bool {
    name != "index" && (is_node_word(name) || name.strip_suffix('s').is_some_and(is_node_word))
}

/// Whether a header may well have this name in it.
pub(super) fn is_known_name(name: &str, kind: RecordKind) -> bool {
    let name = squeeze(name);
    is_id_word(&name)
        || match kind {
            RecordKind::IdAndValue => VALUE_WORDS.iter().any(|word| name.contains(word)),
            RecordKind::Ids => MEMBER_WORDS[..4].contains(&&*name),
        }
}

/// The column of ids, and that of the costs or the flags. `header` is empty where there is none.
pub(super) fn choose(
    header: &[String],
    body: &[Row],
    kind: RecordKind,
    given: &NodeColumns,
) -> Result<(usize, Option<usize>)> {
    let flag = kind.flag();
    let given =
        given.0.iter().map(|column| column.resolve(header, flag)).collect::<Result<Vec<_>>>()?;
    let names: Vec<String> = header.iter().map(|name| squeeze(name)).collect();
    let narrowest = body.iter().map(|row| row.fields.len()).min().unwrap_or(0);
    let width = names.len().max(narrowest);
    // The paper's program prints its set as `S i`.
    let is_margin = |column: &usize| {
        names.get(*column).is_some_and(|name| COUNTER_WORDS.contains(&&**name))
            || body.iter().all(|row| matches!(row.field(*column), "" | "S"))
    };
    let id_besides = |taken: Option<usize>| {
        let columns = || (0..width).filter(|&column| Some(column) != taken);
        let named = columns().find(|&column| names.get(column).is_some_and(|it| is_id_word(it)));
        let spare = width.saturating_sub(if kind == RecordKind::Ids { 1 } else { 2 });
        named.or(columns().find(|column| *column >= spare || !is_margin(column))).unwrap_or(0)
    };
    let listed = || {
        if header.is_empty() {
            format!("1 to {width}")
        } else {
            format!("{:?}", &header[..header.len().min(20)])
        }
    };
    match (kind, &given[..]) {
        (_, &[id, second]) => Ok((id, Some(second))),
        (RecordKind::Ids, &[id]) => Ok((id, None)),
        (RecordKind::IdAndValue, &[value]) => Ok((id_besides(Some(value)), Some(value))),
        (RecordKind::IdAndValue, _) => {
            let id = id_besides(None);
            let holds_numbers = |column: &usize| {
                *column != id
                    && !is_margin(column)
                    && body.iter().any(|row| is_numeric(row.field(*column)))
            };
            let only =
                |columns: Vec<usize>| Some(columns).filter(|it| it.len() == 1).map(|it| it[0]);
            let named = |test: &dyn Fn(&str) -> bool| {
                Vec::from_iter((0..names.len()).filter(|&at| at != id && test(&names[at])))
            };
            let by_word = VALUE_WORDS
                .iter()
                .flat_map(|word| [named(&|it| it == *word), named(&|it| it.contains(word))]);
            let mut candidates = by_word
                .into_iter()
                .find(|columns| !columns.is_empty())
                .unwrap_or_else(|| (0..width).filter(holds_numbers).collect());
            // Between blanks, the words of a name count as columns.
            if candidates.is_empty()
                || (header.is_empty() && !body.iter().all(|row| is_numeric(row.field(id + 1))))
            {
                candidates = vec![if id + 1 < width.max(2) { id + 1 } else { 0 }];
            }
            let value = only(candidates).ok_or_else(|| {
                Error::input(format!(
                    "which of the columns {} holds the costs? Name it with {flag}",
                    listed()
                ))
            })?;
            Ok((id, Some(value)))
        }
        (RecordKind::Ids, _) => {
            let id = id_besides(None);
            let values = |column: usize| body.iter().map(move |row| row.field(column));
            let is_member =
                |column: &usize| MEMBER_WORDS.contains(&names[*column].trim_start_matches("is"));
            let has_flags =
                |column: &usize| *column != id && values(*column).all(|it| truth(it).is_some());
            // A counter that has got no further than 1, or a column of notes, is no column of flags.
            let is_mixed = |column: &usize| {
                let says_no = |it: &str| !it.is_empty() && truth(it) == Some(false);
                !is_margin(column)
                    && values(*column).any(says_no)
                    && values(*column).any(|it| truth(it) == Some(true))
            };
            let flags: Vec<usize> = (0..names.len()).filter(has_flags).collect();
            match (
                &Vec::from_iter(flags.iter().copied().filter(is_member))[..],
                flags.into_iter().find(is_mixed),
            ) {
                (&[column], _) => Ok((id, Some(column))),
                ([], None) => Ok((id, None)),
                ([], Some(column)) | (&[column, ..], _) => {
                    let [id, column] = [id, column].map(|at| &header[at]);
                    Err(Error::input(format!(
                        "the column {column:?} holds true or false; give {flag} \"{id},{column}\" for the rows where it is true, or \"{id}\" for all rows"
                    )))
                }
            }
        }
    }
}
