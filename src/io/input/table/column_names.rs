//! What the names of columns say about where an edge's ends are.

use crate::base::error::{Error, Result};
use crate::io::input::Columns;
use crate::io::input::options::Column;
use crate::io::input::text::is_numeric;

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
/// These pair two names that are otherwise the same, as in `fbus,tbus` or `Interactor A,Interactor B`.
const MARKS: [(&str, &str); 6] =
    [("f", "t"), ("i", "j"), ("0", "1"), ("s", "t"), ("left", "right"), ("first", "second")];
/// Kinds of node that data sets number apart.
const KINDS: [&str; 22] = [
    "user",
    "item",
    "movie",
    "film",
    "actor",
    "product",
    "customer",
    "author",
    "paper",
    "book",
    "song",
    "artist",
    "group",
    "tag",
    "drug",
    "disease",
    "plant",
    "pollinator",
    "student",
    "course",
    "row",
    "col",
];
const NODE_WORDS: [&str; 12] = [
    "id", "node", "nodeid", "vertex", "name", "user", "userid", "label", "idx", "index", "protein",
    "gene",
];
const INDEX_NAMES: [&str; 10] = [
    "",
    "unnamed01",
    "interactionid",
    "id",
    "index",
    "unnamed0",
    "edgeid",
    "row",
    "no",
    "indexlevel0",
];
const ATTRIBUTE_WORDS: [&str; 18] = [
    "weight",
    "value",
    "time",
    "date",
    "count",
    "score",
    "type",
    "rating",
    "dist",
    "length",
    "year",
    "layer",
    "relation",
    "latitude",
    "longitude",
    "lng",
    "degree",
    "strength",
];

/// In lower case, with letters and digits alone.
pub(in crate::io::input) fn squeeze(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(in crate::io::input) fn is_node_word(name: &str) -> bool {
    NODE_WORDS.contains(&name)
}

/// Whether a column of this squeezed name describes nodes, which may then share a value.
pub(in crate::io::input) fn is_label(name: &str) -> bool {
    ["name", "names", "label", "labels"].iter().any(|word| name.ends_with(word))
}

/// Whether a column of this name says something about an edge.
pub(super) fn is_attribute(name: &str) -> bool {
    let name = squeeze(name);
    matches!(&*name, "t" | "w" | "lat" | "lon")
        || ATTRIBUTE_WORDS.iter().any(|word| name.contains(word))
}

/// Whether the names are those of two kinds of node, as `userId` and `movieId` are.
pub(super) fn are_two_kinds(from: &str, to: &str) -> bool {
    let kind = |name: &str| KINDS.iter().position(|kind| squeeze(name).starts_with(kind));
    let is_own_id = |name: &str| squeeze(name).strip_suffix("id").is_some_and(|it| it.len() > 2);
    match (kind(from), kind(to)) {
        (Some(from), Some(to)) => from != to,
        (None, Some(_)) => is_own_id(from),
        _ => false,
    }
}

/// All the pairs of columns whose names could go together as an edge's ends. Those of ids come first.
pub(super) fn paired_names(names: &[String]) -> Vec<[usize; 2]> {
    let squeezed: Vec<String> = names.iter().map(|name| squeeze(name)).collect();
    let mut pairs: Vec<(bool, [usize; 2])> = Vec::new();
    for (from, name) in squeezed.iter().enumerate() {
        for &pair in ENDS.iter().chain(&LOOSE_ENDS).chain(&MARKS) {
            for (at, _) in name.match_indices(pair.0) {
                let (before, after) = (&name[..at], &name[at + pair.0.len()..]);
                let (other, rest) = ([before, pair.1, after].concat(), [before, after].concat());
                let is_name = !is_numeric(&rest) && !is_numeric(name) && !is_attribute(&rest);
                let to = squeezed.iter().position(|name| *name == other).filter(|_| is_name);
                pairs.extend(to.map(|to| (!rest.ends_with("id") && !rest.is_empty(), [from, to])));
            }
        }
    }
    pairs.sort_by_key(|&(is_other, _)| is_other);
    pairs.into_iter().map(|(_, columns)| columns).collect()
}

/// The two columns whose names surely go together as an edge's ends, as `FromNodeId` and `ToNodeId` do.
pub(in crate::io::input) fn named_ends(names: &[String]) -> Option<[usize; 2]> {
    let names: Vec<String> = names.iter().map(|name| squeeze(name)).collect();
    let find = |ends: &[(&str, &str)], accepts: &dyn Fn(&str, [usize; 2]) -> bool| {
        ends.iter().find_map(|&pair| {
            (0..names.len()).find_map(|from| {
                let (rest, partner) = partner(&names[from], pair)?;
                let columns = [from, names.iter().position(|name| *name == partner)?];
                (accepts(rest, columns) && !is_attribute(rest)).then_some(columns)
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
pub(super) fn first_columns(names: &[String]) -> ([usize; 2], bool) {
    let is_index = |at: &usize| {
        names.len() > at + 2
            && INDEX_NAMES.contains(&squeeze(&names[*at]).as_str())
            && (names[*at].is_empty() || !is_attribute(&names[at + 2]))
    };
    let first = (0..).take_while(is_index).count();
    let is_safe = names.iter().skip(first + 2).all(|name| is_attribute(name))
        && names.first().is_none_or(|name| names.len() == 2 || squeeze(name) != "id");
    ([first, first + 1], is_safe)
}

impl Columns {
    pub(in crate::io::input) fn has_names(&self) -> bool {
        self.0.iter().any(|column| matches!(column, Column::Name(_)))
    }

    /// The positions, from 0, in a table whose header has `names`.
    pub(in crate::io::input) fn resolve(&self, names: &[String]) -> Result<[usize; 2]> {
        let position = |column: &Column| column.resolve(names, "--columns");
        match [position(&self.0[0])?, position(&self.0[1])?] {
            [from, to] if from == to => Err(Error::input("--columns names one column twice")),
            columns => Ok(columns),
        }
    }
}

impl Column {
    /// The position, from 0, in a table whose header has `names`. The user gave it with `flag`.
    pub(in crate::io::input) fn resolve(&self, names: &[String], flag: &str) -> Result<usize> {
        let wanted = match self {
            Self::Index(index) => return Ok(*index),
            Self::Name(wanted) => wanted,
        };
        let exact = names.iter().position(|name| name == wanted);
        let loose = || names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
        exact.or_else(loose).ok_or_else(|| {
            Error::input(format!(
                "no column is named {wanted:?} among {:?}; give {flag} such names, or numbers from 1",
                &names[..names.len().min(20)]
            ))
        })
    }
}

/// For the summary: by name where there is one, else by number.
pub(in crate::io::input) fn describe_columns<const N: usize>(
    columns: [usize; N],
    names: &[String],
) -> String {
    let describe = |column: usize| match names.get(column).filter(|name| !name.is_empty()) {
        Some(name) => name.chars().filter(|c| !c.is_control()).take(40).collect(),
        None => (column + 1).to_string(),
    };
    columns.map(describe).join(",")
}
