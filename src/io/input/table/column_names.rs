//! What the names of columns say about where an edge's ends are.

use crate::base::error::{Error, Result};
use crate::io::input::Columns;
use crate::io::input::options::Column;

/// Words for an edge's two ends, surest first.
const ENDS: [(&str, &str); 18] = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("head", "tail"),
    ("parent", "child"),
    ("citing", "cited"),
    ("follower", "followee"),
    ("caller", "callee"),
    ("subject", "object"),
];
/// These also name other things, as in `start,end` or `score1,score2`.
const LOOSE_ENDS: [(&str, &str); 4] = [("start", "end"), ("1", "2"), ("a", "b"), ("u", "v")];
const NODE_WORDS: [&str; 12] = [
    "id", "node", "nodeid", "vertex", "name", "user", "userid", "label", "idx", "index", "protein",
    "gene",
];
const INDEX_NAMES: [&str; 8] =
    ["", "id", "index", "unnamed0", "edgeid", "row", "no", "indexlevel0"];
const ATTRIBUTE_WORDS: [&str; 10] =
    ["weight", "value", "time", "date", "count", "score", "type", "rating", "dist", "length"];

/// In lower case, with letters and digits alone.
pub(in crate::io::input) fn squeeze(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(in crate::io::input) fn is_node_word(name: &str) -> bool {
    NODE_WORDS.contains(&name)
}

/// The two columns whose names go together as an edge's ends, as `FromNodeId` and `ToNodeId` do.
pub(in crate::io::input) fn named_ends(names: &[String]) -> Option<[usize; 2]> {
    let names: Vec<String> = names.iter().map(|name| squeeze(name)).collect();
    let find = |ends: &[(&str, &str)], accepts: &dyn Fn(&str, [usize; 2]) -> bool| {
        ends.iter().find_map(|&pair| {
            (0..names.len()).find_map(|from| {
                let (rest, partner) = partner(&names[from], pair)?;
                let columns = [from, names.iter().position(|name| *name == partner)?];
                accepts(rest, columns).then_some(columns)
            })
        })
    };
    let first = usize::from(names.len() > 2 && INDEX_NAMES.contains(&names[0].as_str()));
    find(&ENDS, &|rest, _| rest.is_empty() || is_node_word(rest))
        .or_else(|| find(&LOOSE_ENDS, &|rest, _| is_node_word(rest)))
        .or_else(|| find(&ENDS, &|rest, columns| rest.len() > 2 && columns == [first, first + 1]))
        .or_else(|| {
            find(&LOOSE_ENDS, &|rest, columns| rest.len() > 2 && columns == [first, first + 1])
        })
}

/// What `name` has beside the first word of `pair`, and the name with the second word instead.
fn partner<'a>(name: &'a str, (from, to): (&str, &str)) -> Option<(&'a str, String)> {
    let as_suffix = name.strip_suffix(from).map(|rest| (rest, format!("{rest}{to}")));
    as_suffix.or_else(|| name.strip_prefix(from).map(|rest| (rest, format!("{to}{rest}"))))
}

/// The columns to read where no names pair up, and whether the choice is safe.
pub(in crate::io::input) fn first_columns(names: &[String]) -> ([usize; 2], bool) {
    let is_attribute =
        |name: &String| ATTRIBUTE_WORDS.iter().any(|word| squeeze(name).contains(word));
    let has_index = names.len() > 2 && INDEX_NAMES.contains(&squeeze(&names[0]).as_str());
    let first = usize::from(has_index && (names[0].is_empty() || !is_attribute(&names[2])));
    let is_safe = !names.iter().skip(first).take(2).any(is_attribute)
        && names.iter().skip(first + 2).all(is_attribute)
        && (!has_index || squeeze(&names[0]) != "id");
    ([first, first + 1], is_safe)
}

impl Columns {
    pub(in crate::io::input) fn has_names(&self) -> bool {
        self.0.iter().any(|column| matches!(column, Column::Name(_)))
    }

    /// The positions, from 0, in a table whose header has `names`.
    pub(in crate::io::input) fn resolve(&self, names: &[String]) -> Result<[usize; 2]> {
        let position = |column: &Column| match column {
            Column::Index(index) => Ok(*index),
            Column::Name(wanted) => {
                let exact = names.iter().position(|name| name == wanted);
                let loose =
                    || names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
                exact.or_else(loose).ok_or_else(|| {
                    Error::input(format!(
                        "no column is named {wanted:?} among {:?}; give --columns two of these \
                         names, or numbers from 1",
                        &names[..names.len().min(20)]
                    ))
                })
            }
        };
        match [position(&self.0[0])?, position(&self.0[1])?] {
            [from, to] if from == to => Err(Error::input("--columns names one column twice")),
            columns => Ok(columns),
        }
    }
}

/// For the summary: by name where there is one, else by number.
pub(in crate::io::input) fn describe_columns(columns: [usize; 2], names: &[String]) -> String {
    let describe = |column: usize| match names.get(column).filter(|name| !name.is_empty()) {
        Some(name) => name.chars().filter(|c| !c.is_control()).take(40).collect(),
        None => (column + 1).to_string(),
    };
    columns.map(describe).join(",")
}
