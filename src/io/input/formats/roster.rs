//! The nodes and edges of a format in which nodes have attributes. Only the end of the file shows
//! whether an attribute can name the nodes, so both wait in scratch space until then.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::base::error::{Error, Result};
use crate::io::input::ReadOptions;
use crate::io::input::container::Reserve;
use crate::io::input::output::Output;
use crate::io::input::text::checked_id;
use crate::storage::sort::{ClosedSpool, Spool};

const LISTED_ATTRIBUTES: usize = 20;
/// What a node takes in the tables of names, beside their text.
const ENTRY_BYTES: u64 = 160;

pub(super) struct Roster {
    /// The attribute that names the nodes, and whether ids will do if it does not.
    attribute: Option<String>,
    is_optional: bool,
    /// Whether the ends of edges are places in the list of nodes, and not ids.
    pub has_positions: bool,
    nodes: Spool,
    edges: Spool,
    count: u64,
    text_bytes: u64,
    /// The first node without the attribute, and the attributes that nodes have.
    unnamed: Option<String>,
    attributes: BTreeSet<String>,
}

impl Roster {
    /// `usual` is the attribute that names the nodes by default, if each has a different one.
    pub fn new(options: &ReadOptions, usual: Option<&str>, out: &Output) -> Result<Self> {
        let attribute = options.node_attribute.as_deref().or(usual).filter(|&name| name != "id");
        Ok(Self {
            attribute: attribute.map(str::to_owned),
            is_optional: options.node_attribute.is_none(),
            has_positions: false,
            nodes: Spool::new(out.cx)?,
            edges: Spool::new(out.cx)?,
            count: 0,
            text_bytes: 0,
            unnamed: None,
            attributes: BTreeSet::new(),
        })
    }

    /// Whether this attribute of nodes is the one that names them.
    pub fn is_name(&mut self, attribute: &str) -> bool {
        if self.attributes.len() < LISTED_ATTRIBUTES && !self.attributes.contains(attribute) {
            self.attributes.insert(attribute.chars().take(40).collect());
        }
        self.attribute.as_deref() == Some(attribute)
    }

    pub fn nodes(&self) -> u64 {
        self.count
    }

    pub fn node(&mut self, id: &str, name: Option<&str>) -> Result<()> {
        let (id, name) = (checked_id(id)?, name.and_then(|name| checked_id(name).ok()));
        if name.is_none() && self.unnamed.is_none() {
            self.unnamed = Some(id.to_owned());
        }
        self.count += 1;
        self.text_bytes += (id.len() + name.map_or(0, str::len)) as u64;
        write_pair(&mut self.nodes, [id, name.unwrap_or(id)])
    }

    pub fn edge(&mut self, from: &str, to: &str) -> Result<()> {
        write_pair(&mut self.edges, [checked_id(from)?, checked_id(to)?])
    }

    pub fn finish(self, out: &mut Output) -> Result<()> {
        let Self { attribute, is_optional, has_positions, count, attributes, .. } = self;
        let mut is_renamed = attribute.is_some() && self.unnamed.is_none() && count > 0;
        if let Some(attribute) = attribute.as_ref().filter(|_| !is_renamed && !is_optional) {
            return Err(Error::input(format!(
                "node {:?} has no attribute {attribute:?} that is one line of text; choose from \
                 {attributes:?} with --node-attribute, or leave that out",
                self.unnamed.unwrap_or_default()
            )));
        }
        let (nodes, edges) = (self.nodes.close()?, self.edges.close()?);
        let (mut table, mut reserve) = (Vec::new(), Reserve::new(&out.cx.memory, 4 << 20));
        if is_renamed || has_positions {
            let advice = "--node-attribute id needs no table of names";
            reserve.resize(self.text_bytes + ENTRY_BYTES * count).map_err(
                |error| match is_renamed {
                    true => Error::new(error.kind(), format_args!("{error}; {advice}")),
                    false => error,
                },
            )?;
            for_each_pair(nodes, |pair| {
                table.push(pair.map(Box::<str>::from));
                Ok(())
            })?;
        } else {
            for_each_pair(nodes, |[id, _]| out.node(id))?;
        }
        let mut names = HashSet::new();
        if let Some([_, name]) = table.iter().find(|[_, name]| is_renamed && !names.insert(name)) {
            if !is_optional {
                return Err(Error::input(format!(
                    "two nodes are named {name:?} and would become one; choose another of \
                     {attributes:?} with --node-attribute, or leave that out"
                )));
            }
            is_renamed = false;
        }
        drop(names);
        let name_of = |place: usize| Some(&*table.get(place)?[usize::from(is_renamed)]);
        (0..table.len()).filter_map(name_of).try_for_each(|name| out.node(name))?;
        let places: HashMap<&str, usize> = table.iter().map(|[id, _]| &**id).zip(0..).collect();
        let resolve = |end: &str| {
            let place = if has_positions { end.parse().ok() } else { places.get(end).copied() };
            place.and_then(name_of).ok_or_else(|| {
                Error::input(format!("an edge ends at {end:?}, which is not among the nodes; add that node, or use --node-attribute id"))
            })
        };
        for_each_pair(edges, |[from, to]| match is_renamed || has_positions {
            true => out.named_edge(resolve(from)?, resolve(to)?),
            false => out.named_edge(from, to),
        })?;
        out.file.node_attribute =
            attribute.filter(|_| is_renamed).or((count > 0).then(|| "id".to_owned()));
        if count > 0 {
            out.expect_nodes(
                count,
                "an edge ends at a node that is not listed, or two nodes have one id",
            );
        }
        if out.tally.edges == 0 {
            out.warn("empty", "the file holds no edges");
        }
        Ok(())
    }
}

fn write_pair(spool: &mut Spool, texts: [&str; 2]) -> Result<()> {
    spool.write(bytemuck::bytes_of(&texts.map(|text| text.len() as u32)))?;
    texts.iter().try_for_each(|text| spool.write(text.as_bytes()))
}

fn for_each_pair(spool: ClosedSpool, mut visit: impl FnMut([&str; 2]) -> Result<()>) -> Result<()> {
    let (mut reader, mut lengths, mut bytes) = (spool.reader()?, [0u32; 2], Vec::new());
    while !reader.is_at_end()? {
        reader.read(bytemuck::bytes_of_mut(&mut lengths))?;
        bytes.resize((lengths[0] + lengths[1]) as usize, 0);
        reader.read(&mut bytes)?;
        let (first, second) = bytes.split_at(lengths[0] as usize);
        visit([&String::from_utf8_lossy(first), &String::from_utf8_lossy(second)])?;
    }
    Ok(())
}
