//! Node-link JSON, as NetworkX, D3 and Cytoscape write it: lists of `nodes` and of `links`,
//! `edges` or `adjacency`. A bare list of links, or one link on each line, is read too. One
//! record is in memory at a time.

mod guard;

use std::cell::Cell;
use std::fmt;
use std::io::BufReader;

use guard::Guard;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::roster::Roster;
use super::{Counted, at_line};
use crate::base::error::{Error, ErrorKind, Result};
use crate::io::input::ReadOptions;
use crate::io::input::container::{Stream, read_failure, truncated};
use crate::io::input::output::Output;
use crate::io::input::table::named_ends;
use crate::io::input::text::{EXACT_FLOATS, is_among};
use crate::storage::Context;

pub(super) fn read(stream: Stream, out: &mut Output) -> Result<()> {
    let options = out.options;
    let (mut text, record_bytes) = (Counted::new(stream), Cell::new(None));
    let mut document = Document {
        cx: out.cx,
        roster: Roster::new(out.cx, options, None)?,
        options,
        record_bytes: &record_bytes,
        refusal: None,
        keys: None,
        found: Found::default(),
    };
    let guard = Guard::new(&mut text, &record_bytes);
    let mut parser = serde_json::Deserializer::from_reader(BufReader::with_capacity(1024, guard));
    // `end` fails while another value follows, and otherwise as the next round would.
    while let Err(cause) = parser.end() {
        let outcome = if cause.is_io() {
            Err(cause)
        } else {
            Place::Top(&mut document).deserialize(&mut parser)
        };
        outcome.map_err(|cause| failure(cause, document.refusal.take()))?;
    }
    let Document { mut roster, found, keys, .. } = document;
    found.inner_fault.map_or(Ok(()), Err)?;
    if !found.has_links {
        return Err(Error::input(
            "this JSON has no list of \"links\" or \"edges\"; write it as node-link data, or export the edges as CSV",
        ));
    }
    roster.has_positions[0] = found.rows > 0;
    // Older writers give the places of the nodes in their list.
    let may_have_positions = found.highest_end.is_some_and(|end| end < roster.nodes());
    out.file.columns = keys.map(|keys| keys.join(","));
    out.file.directed = found.is_directed;
    roster.finish(may_have_positions, out)
}

fn failure(cause: serde_json::Error, refusal: Option<Error>) -> Error {
    let line = cause.line() as u64;
    match refusal {
        Some(refusal) => at_line(line, refusal),
        None if cause.is_io() => read_failure(cause.into()),
        None if cause.is_eof() => truncated(),
        None => {
            Error::input(format!("the JSON is malformed ({cause}); mend it, or export it again"))
        }
    }
}

#[derive(Default)]
struct Found {
    has_links: bool,
    is_directed: bool,
    /// A name counts as the highest of all numbers.
    highest_end: Option<u64>,
    /// The lists of neighbours, each of which belongs to the node in its place.
    rows: u64,
    /// Whether lists inside `graph` are being read, or have been. Beside others, they are attributes.
    is_in_graph: bool,
    has_inner_lists: bool,
    has_outer_lists: bool,
    inner_fault: Option<Error>,
}

struct Document<'a> {
    cx: &'a Context,
    roster: Roster,
    options: &'a ReadOptions,
    /// What has been read of the current record, if one is being read.
    record_bytes: &'a Cell<Option<usize>>,
    refusal: Option<Error>,
    /// Those of a link's ends, as the first link has them.
    keys: Option<[String; 2]>,
    found: Found,
}

/// Cytoscape wraps the keys of each record in `data`.
fn unwrapped(record: &Map<String, Value>) -> &Map<String, Value> {
    let is_bare = record.contains_key("id") || record.contains_key("source");
    record.get("data").and_then(Value::as_object).filter(|_| !is_bare).unwrap_or(record)
}

/// A tuple has become a list, and is spelled as Python prints it.
fn spelled(value: &Value) -> Result<String> {
    let part = |value: &Value| {
        value.as_str().map_or_else(|| spelled(value), |text| Ok(format!("'{text}'")))
    };
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Number(number) => match number.as_f64().filter(|_| number.is_f64()) {
            Some(float) if float.abs() >= EXACT_FLOATS => Err(Error::input(format!(
                "the id {number} is too long for a JSON number; write the ids as strings"
            ))),
            Some(float) => Ok(float.to_string()),
            None => Ok(number.to_string()),
        },
        Value::Array(parts) => {
            Ok(format!("({})", parts.iter().map(part).collect::<Result<Vec<_>>>()?.join(", ")))
        }
        // D3 puts the nodes themselves in the links.
        Value::Object(node) if node.contains_key("id") => spelled(&node["id"]),
        _ => Err(Error::input(
            "an id is missing, or is no string or number; mend or drop the record",
        )),
    }
}

impl Document<'_> {
    fn node(&mut self, value: &Value) -> Result<()> {
        let record = value.as_object().map(unwrapped);
        let id = record.map_or(Some(value), |record| {
            ["id", "key", "name"].iter().find_map(|&key| record.get(key))
        });
        let id = id.map_or_else(|| Ok(self.roster.nodes().to_string()), spelled)?;
        let name = record.into_iter().flatten().filter(|(key, _)| self.roster.is_name(key)).last();
        self.roster.node(&id, name.and_then(|(_, name)| spelled(name).ok()).as_deref())
    }

    fn link(&mut self, value: &Value) -> Result<()> {
        let ends = match value {
            Value::Array(ends) if matches!(ends.len(), 2 | 3) => [&ends[0], &ends[1]],
            Value::Object(record) => {
                let record = unwrapped(record);
                if self.keys.is_none() {
                    self.keys = Some(self.choose_keys(record)?);
                }
                let keys = self.keys.as_ref().map_or([""; 2], |[from, to]| [from, to]);
                keys.map(|key| record.get(key).unwrap_or(&Value::Null))
            }
            _ => {
                return Err(Error::input("a link is neither a record nor a pair; mend or drop it"));
            }
        };
        let numbers = ends.map(|end| end.as_u64().unwrap_or(u64::MAX));
        match ends {
            [Value::Null, node] | [node, Value::Null]
                if value.as_object().is_none_or(|it| {
                    self.keys.iter().flatten().all(|key| unwrapped(it).contains_key(key))
                }) =>
            {
                spelled(node).and_then(|id| self.roster.edge(&id, &id))
            }
            _ => {
                self.found.highest_end = self.found.highest_end.max(numbers.into_iter().max());
                self.roster.edge(&spelled(ends[0])?, &spelled(ends[1])?)
            }
        }
    }

    fn row(&mut self, value: &Value) -> Result<()> {
        let place = self.found.rows.to_string();
        self.found.rows += 1;
        let others =
            value.as_array().filter(|it| it.iter().all(Value::is_object)).ok_or_else(|| {
                Error::input(
                    "\"adjacency\" holds no lists of nodes; write the graph as node-link data",
                )
            })?;
        others.iter().try_for_each(|other| self.roster.edge(&place, &spelled(other)?))
    }

    /// A list of nodes or links starts at the top, so those inside `graph` were attributes.
    fn start_outer_list(&mut self) -> Result<()> {
        if self.found.has_inner_lists {
            (self.roster, self.keys) = (Roster::new(self.cx, self.options, None)?, None);
            self.found = Found { is_directed: self.found.is_directed, ..Found::default() };
        }
        self.found.has_outer_lists = true;
        Ok(())
    }

    fn choose_keys(&self, record: &Map<String, Value>) -> Result<[String; 2]> {
        let names: Vec<String> = record.keys().cloned().collect();
        let given = self.options.columns.as_ref().filter(|columns| columns.has_names());
        let columns = given
            .map(|columns| columns.resolve(&names))
            .transpose()?
            .or_else(|| named_ends(&names));
        columns.map(|columns| columns.map(|column| names[column].clone())).ok_or_else(|| {
            Error::input(format!(
                "a link has no source and target among {:?}; name its two ends with --columns",
                &names[..names.len().min(20)]
            ))
        })
    }

    /// A record of a list that is not named, in which nodes and links may be mixed.
    fn element(&mut self, value: &Value) -> Result<()> {
        let is_node = |record: &Map<String, Value>| {
            record
                .get("data")
                .and_then(Value::as_object)
                .is_some_and(|data| data.contains_key("id") && !data.contains_key("source"))
        };
        self.found.has_links = true;
        if value.as_object().is_some_and(is_node) { self.node(value) } else { self.link(value) }
    }

    fn refuse<E: de::Error>(&mut self, outcome: Result<()>) -> std::result::Result<(), E> {
        match outcome {
            // Only the end shows whether a list inside `graph` was the graph.
            Err(error) if self.found.is_in_graph && error.kind() == ErrorKind::Input => {
                self.found.inner_fault.get_or_insert(error);
                Ok(())
            }
            _ => outcome.map_err(|error| E::custom(self.refusal.insert(error))),
        }
    }
}

/// Where a value stands. One of an unexpected kind is an attribute, and is passed over.
enum Place<'d, 'a> {
    Top(&'d mut Document<'a>),
    Graph(&'d mut Document<'a>),
    Elements(&'d mut Document<'a>),
    Nodes(&'d mut Document<'a>),
    Links(&'d mut Document<'a>),
    Rows(&'d mut Document<'a>),
}

impl<'de> DeserializeSeed<'de> for Place<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> std::result::Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

macro_rules! pass_over {
    ($($visit:ident($kind:ty)),*) => {
        $(fn $visit<E: de::Error>(self, _: $kind) -> std::result::Result<(), E> { Ok(()) })*
    };
}

impl<'de> Visitor<'de> for Place<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("nodes and links")
    }

    pass_over!(visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn visit_unit<E: de::Error>(self) -> std::result::Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> std::result::Result<(), A::Error> {
        let (take, document): (fn(&mut _, &Value) -> _, _) = match self {
            Self::Graph(_) => return IgnoredAny.visit_seq(list).map(drop),
            Self::Top(document) | Self::Elements(document) => (Document::element, document),
            Self::Nodes(document) => (Document::node, document),
            Self::Links(document) => {
                document.found.has_links = true;
                (Document::link, document)
            }
            Self::Rows(document) => {
                document.found.has_links = true;
                (Document::row, document)
            }
        };
        loop {
            document.record_bytes.set(Some(0));
            let Some(record) = list.next_element::<Value>()? else { break };
            document.found.has_inner_lists |= document.found.is_in_graph;
            let outcome = take(document, &record);
            document.refuse(outcome)?;
        }
        document.record_bytes.set(None);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<(), A::Error> {
        let (is_top, has_keyed_nodes) =
            (matches!(self, Self::Top(_)), matches!(self, Self::Nodes(_)));
        let (Self::Top(document)
        | Self::Graph(document)
        | Self::Elements(document)
        | Self::Nodes(document)) = self
        else {
            return IgnoredAny.visit_map(map).map(drop);
        };
        let (mut rest, mut has_lists) = (Map::new(), false);
        while let Some(key) = map.next_key::<String>()? {
            let is_list = is_among("nodes vertices links edges elements adjacency", &key);
            if is_top {
                document.found.is_in_graph = key == "graph";
                let outcome = if is_list { document.start_outer_list() } else { Ok(()) };
                document.refuse(outcome)?;
            }
            let is_open =
                !(has_keyed_nodes || document.found.is_in_graph && document.found.has_outer_lists);
            let place = match &*key {
                "nodes" | "vertices" if is_open => Place::Nodes(document),
                "links" | "edges" if is_open => Place::Links(document),
                "graph" if is_open => Place::Graph(document),
                "elements" if is_open => Place::Elements(document),
                "adjacency" if is_open && is_top => Place::Rows(document),
                _ => {
                    let is_kept = has_keyed_nodes
                        || key == "directed"
                        || (is_top && !has_lists && rest.len() < 64);
                    document.record_bytes.set(is_kept.then_some(0));
                    let mut value = if is_kept {
                        map.next_value()?
                    } else {
                        map.next_value::<IgnoredAny>().map(|_| Value::Null)?
                    };
                    document.record_bytes.set(None);
                    document.found.is_directed |= key == "directed" && value == true;
                    if let Some(node) = value.as_object_mut().filter(|_| has_keyed_nodes) {
                        document.found.has_inner_lists |= document.found.is_in_graph;
                        node.insert("id".into(), key.into());
                        let outcome = document.node(&value);
                        document.refuse(outcome)?;
                    } else if is_kept && (value.is_string() || value.is_number()) {
                        rest.insert(key, value);
                    }
                    continue;
                }
            };
            has_lists = true;
            map.next_value_seed(place)?;
        }
        // An object at the top without such lists is a link on a line of its own.
        let is_link = is_top
            && !has_lists
            && (document.keys.is_some() || document.choose_keys(&rest).is_ok());
        let outcome = if is_link { document.element(&Value::Object(rest)) } else { Ok(()) };
        document.refuse(outcome)
    }
}
