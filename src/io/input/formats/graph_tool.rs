//! graph-tool's `.gt`: a header, the list of each node's out-neighbours, and then the property maps.

use std::io::{self, BufRead, Read};

use super::limits;
use super::roster::Roster;
use crate::base::error::{Error, Result};
use crate::io::input::container::{Stream, damaged, read_failure, truncated};
use crate::io::input::output::{Output, check_node_limit};
use crate::io::input::text::decode;

/// The bytes of the value types bool, int16, int32, int64, double and long double. Then come the
/// string, the vectors of those seven, and a pickle.
const SCALAR_BYTES: [u64; 6] = [1, 2, 4, 8, 8, 16];
const STRING: usize = 6;
const PICKLE: usize = 14;

/// The properties in which graph-tool saves which nodes and edges a view shows.
pub(super) fn is_filter(name: &str) -> bool {
    matches!(name, "_Graph__save__vfilter" | "_Graph__save__efilter")
}

/// A filter hides where it is false, and the graph's own property of that name inverts it.
pub(super) fn check_filter(value: bool, is_of_graph: bool) -> Result<()> {
    let fault = "the graph was saved with a filter that hides nodes or edges; in graph-tool, save Graph(g, prune=True), or call g.clear_filters() to keep them";
    if value == is_of_graph { Err(Error::input(fault)) } else { Ok(()) }
}

pub(super) fn read(stream: Stream, out: &mut Output) -> Result<()> {
    let options = out.options;
    let mut file = Values { stream, is_big_endian: false };
    file.skip(6)?;
    let [version, endianness] = [file.number(1)?, file.number(1)?];
    if version != 1 {
        return Err(Error::input(format!(
            "version {version} of the gt format is not read; save the graph as GraphML"
        )));
    }
    file.is_big_endian = endianness == 1;
    file.skip_value(STRING)?;
    out.file.directed = file.number(1)? == 1;
    let nodes = file.number(8)?;
    check_node_limit(nodes)?;
    let is_renamed = options.node_attribute.as_ref().is_some_and(|name| name != "id");
    let mut roster = is_renamed.then(|| Roster::new(out.cx, options, None)).transpose()?;
    let (width, mut edges) =
        ([1, 2].into_iter().find(|width| nodes >> (8 * width) == 0).unwrap_or(4), 0);
    for node in 0..nodes {
        for _ in 0..file.number(8)? {
            let other = Some(file.number(width)?).filter(|&other| other < nodes);
            let other = other.ok_or_else(|| damaged("an edge ends past the last node"))?;
            edges += 1;
            match &mut roster {
                Some(roster) => roster.edge(&node.to_string(), &other.to_string())?,
                None => out.edge(node, other)?,
            }
        }
    }
    for _ in 0..file.number(8)? {
        let (owner, name, kind) =
            (file.number(1)? as usize, file.text()?, file.number(1)? as usize);
        let count =
            *[1, nodes, edges].get(owner).ok_or_else(|| damaged("a property has no owner"))?;
        match roster.as_mut().filter(|_| owner == 1).and_then(|it| it.is_name(&name).then_some(it))
        {
            Some(roster) => (0..nodes)
                .try_for_each(|node| roster.node(&node.to_string(), file.name(kind)?.as_deref()))?,
            None if is_filter(&name) && kind == 0 => {
                (0..count).try_for_each(|_| check_filter(file.number(1)? != 0, owner == 0))?
            }
            None => (0..count).try_for_each(|_| file.skip_value(kind))?,
        }
    }
    file.stream.drain()?;
    match roster {
        Some(mut roster) => {
            if roster.nodes() < nodes {
                roster.node("0", None)?;
            }
            roster.finish(false, out)
        }
        None => out.declare_nodes(0, nodes),
    }
}

struct Values<'a> {
    stream: Stream<'a>,
    is_big_endian: bool,
}

impl Values<'_> {
    fn number(&mut self, width: usize) -> Result<u64> {
        let mut bytes = [0; 8];
        self.stream.fill_buf().map_err(read_failure)?;
        self.stream.read_exact(&mut bytes[..width]).map_err(read_failure)?;
        if self.is_big_endian {
            bytes[..width].reverse();
        }
        Ok(u64::from_le_bytes(bytes))
    }

    fn text(&mut self) -> Result<String> {
        let length = usize::try_from(self.number(8)?).unwrap_or(usize::MAX);
        limits::check(length, 0)?;
        let mut bytes = vec![0; length];
        self.stream.read_exact(&mut bytes).map_err(read_failure)?;
        Ok(decode(&bytes).into_owned())
    }

    /// A value as a node's name, if it is a string or a whole number.
    fn name(&mut self, kind: usize) -> Result<Option<String>> {
        match kind {
            STRING => self.text().map(Some),
            1..=3 => {
                let spare = 64 - 8 * SCALAR_BYTES[kind];
                let number = self.number(SCALAR_BYTES[kind] as usize)?;
                Ok(Some(((number << spare) as i64 >> spare).to_string()))
            }
            _ => self.skip_value(kind).map(|()| None),
        }
    }

    fn skip_value(&mut self, kind: usize) -> Result<()> {
        if let Some(&bytes) = SCALAR_BYTES.get(kind) {
            return self.skip(bytes);
        }
        let length = self.number(8)?;
        match kind {
            STRING | PICKLE => self.skip(length),
            7..13 => self.skip(length.saturating_mul(SCALAR_BYTES[kind - 7])),
            13 => (0..length).try_for_each(|_| self.skip_value(STRING)),
            _ => Err(damaged("a property has an unknown type")),
        }
    }

    fn skip(&mut self, bytes: u64) -> Result<()> {
        self.stream.fill_buf().map_err(read_failure)?;
        let skipped = io::copy(&mut self.stream.by_ref().take(bytes), &mut io::sink());
        if skipped.map_err(read_failure)? == bytes { Ok(()) } else { Err(truncated()) }
    }
}
