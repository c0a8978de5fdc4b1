//! What the names of columns say about where an edge's ends are.

use std::collections::HashMap;

use crate::base::error::{Error, Result};
use crate::io::input::Columns;
use crate::io::input::options::Column;
use crate::io::input::text::{is_among, is_numeric};

/// Words for an edge's two ends, surest first.
const ENDS: &str = "source-target source-destination source-dest src-dst src-dest src-tgt src-trg \
    from-to sender-receiver sender-recipient origin-destination origin-dest head-tail parent-child \
    citing-cited follower-followee caller-callee subject-object";
/// These also name other things, as in `start,end` or `score1,score2`.
const LOOSE_ENDS: &str = "start-end 1-2 a-b u-v";
/// These pair two names that are otherwise the same, as in `fbus,tbus` or `Interactor A,Interactor B`.
const MARKS: &str = "f-t i-j 0-1 s-t left-right first-second";
/// Kinds of node that data sets number apart. People go by many names, which may share their numbers.
const PEOPLE: &str = "user actor author person customer student";
const THINGS: &str = "paper gene item movie film product book song artist group tag drug disease \
    plant pollinator course class club event";
const NODE_WORDS: &str = "id node nodeid vertex name user userid label idx index protein gene";
const INDEX_NAMES: &str = " unnamed01 interactionid id index unnamed0 edgeid row no indexlevel0";
const ATTRIBUTE_WORDS: &str = "weight value time date count score type rating dist length year \
    layer relation latitude longitude lng degree strength";
/// These hold such a word, but name nodes.
const LOOKALIKES: &str = "countr county counterpart account district distributor candidate player";
/// A longer text is no name of a column, and pairing it would take the square of its length.
const MAX_NAME_CHARS: usize = 100;

/// In lower case, with letters and digits alone.
pub(in crate::io) fn squeeze(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(in crate::io) fn is_node_word(name: &str) -> bool {
    is_among(NODE_WORDS, name)
}

/// Whether a column of this squeezed name describes nodes, which may then share a value.
pub(in crate::io) fn is_label(name: &str) -> bool {
    ["name", "names", "label", "labels"].iter().any(|word| name.ends_with(word))
}

/// Whether a column of this name says something about an edge.
pub(super) fn is_attribute(name: &str) -> bool {
    let name = LOOKALIKES.split(' ').fold(squeeze(name), |name, word| name.replace(word, " "));
    is_among("t w lat lon", &name) || ATTRIBUTE_WORDS.split(' ').any(|word| name.contains(word))
}

/// Whether the squeezed names are those of two kinds of node, as `userId` and `movieId` are.
pub(super) fn are_two_kinds(from: &str, to: &str) -> bool {
    let kind = |kinds: &str, name: &str| kinds.split(' ').position(|kind| name.starts_with(kind));
    let [is_person, is_other_person] = [from, to].map(|name| kind(PEOPLE, name).is_some());
    match [from, to].map(|name| kind(THINGS, name)) {
        [Some(from), Some(to)] => from != to,
        // Papers cite papers, and genes act on genes.
        [None, Some(thing)] => {
            is_person || (thing > 1 && from.ends_with("id") && !from.ends_with(to))
        }
        [thing, None] => thing.is_some() && is_other_person,
    }
}

/// Two columns whose names differ by one of the pairs of words in `ends`.
struct Pairing {
    columns: [usize; 2],
    /// What the names have in common, and whether that is all on one side of the word.
    rest: String,
    is_at_edge: bool,
}

fn pairings(names: &[String], ends: &str) -> Vec<Pairing> {
    let short =
        |name: &String| if name.len() > MAX_NAME_CHARS { String::new() } else { squeeze(name) };
    let names = Vec::from_iter(names.iter().map(short));
    let places: HashMap<&str, usize> = (0..names.len()).rev().map(|at| (&*names[at], at)).collect();
    let mut found = Vec::new();
    for (word, partner) in ends.split(' ').filter_map(|pair| pair.split_once('-')) {
        for (from, name) in names.iter().enumerate().filter(|(_, name)| !is_numeric(name)) {
            for (at, _) in name.match_indices(word) {
                let (before, after) = (&name[..at], &name[at + word.len()..]);
                let (rest, is_at_edge) =
                    ([before, after].concat(), before.is_empty() || after.is_empty());
                let to = places.get(&*[before, partner, after].concat());
                let to = to.filter(|_| !is_numeric(&rest) && !is_attribute(&rest));
                found.extend(to.map(|&to| Pairing { columns: [from, to], rest, is_at_edge }));
            }
        }
    }
    found
}

/// All the pairs of columns whose names could go together as an edge's ends. Those of ids come first.
pub(super) fn paired_names(names: &[String]) -> Vec<[usize; 2]> {
    let mut pairs = pairings(names, &[ENDS, LOOSE_ENDS, MARKS].join(" "));
    pairs.sort_by_key(|it| (!it.rest.ends_with("id") && !it.rest.is_empty(), it.columns[0]));
    pairs.into_iter().map(|it| it.columns).collect()
}

/// The two columns whose names surely go together as an edge's ends, as `FromNodeId` and `ToNodeId` do.
pub(in crate::io) fn named_ends(names: &[String]) -> Option<[usize; 2]> {
    let first = usize::from(names.len() > 2 && is_among(INDEX_NAMES, &squeeze(&names[0])));
    let rank = |is_loose: bool, Pairing { columns, rest, is_at_edge }: Pairing| {
        let is_plain = is_node_word(&rest) || (rest.is_empty() && !is_loose);
        let is_in_front = rest.len() > 2 && columns == [first, first + 1];
        (is_at_edge && (is_plain || is_in_front))
            .then(|| ((!is_plain, is_label(&rest), is_loose), columns))
    };
    let ranked = [(false, ENDS), (true, LOOSE_ENDS)].into_iter().flat_map(|(is_loose, ends)| {
        pairings(names, ends).into_iter().filter_map(move |pairing| rank(is_loose, pairing))
    });
    ranked.min_by_key(|(rank, _)| *rank).map(|(_, columns)| columns)
}

/// The first two columns after any row index.
pub(in crate::io) fn first_columns(names: &[String]) -> [usize; 2] {
    let is_index = |at: &usize| {
        names.len() > at + 2
            && is_among(INDEX_NAMES, &squeeze(&names[*at]))
            && (names[*at].is_empty() || !is_attribute(&names[at + 2]))
    };
    let first = (0..).take_while(is_index).count();
    [first, first + 1]
}

impl Columns {
    pub(in crate::io) fn has_names(&self) -> bool {
        self.0.iter().any(|column| matches!(column, Column::Name(_)))
    }

    /// The positions, from 0, in a table whose header has `names`.
    pub(in crate::io) fn resolve(&self, names: &[String]) -> Result<[usize; 2]> {
        let position = |column: &Column| column.resolve(names, "--columns");
        match [position(&self.0[0])?, position(&self.0[1])?] {
            [from, to] if from == to => Err(Error::input("--columns names one column twice")),
            columns => Ok(columns),
        }
    }
}

impl Column {
    /// The position, from 0, in a table whose header has `names`. The user gave it with `flag`.
    pub(in crate::io) fn resolve(&self, names: &[String], flag: &str) -> Result<usize> {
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
pub(in crate::io) fn describe_columns<const N: usize>(
    columns: [usize; N],
    names: &[String],
) -> String {
    let describe = |column: usize| match names.get(column).filter(|name| !name.is_empty()) {
        Some(name) => name.chars().filter(|c| !c.is_control()).take(40).collect(),
        None => (column + 1).to_string(),
    };
    columns.map(describe).join(",")
}
