//! The nodes and edges of a format in which nodes have attributes. Only the end of the file shows
//! whether an attribute can name the nodes, so both wait in scratch space until then.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::base::error::{Error, Result};
use crate::io::input::ReadOptions;
use crate::io::input::container::Reserve;
use crate::io::input::output::Output;
use crate::io::input::text::{checked_id, plain_number};
use crate::storage::Context;
use crate::storage::sort::{ClosedSpool, Spool};

const LISTED_ATTRIBUTES: usize = 20;
/// What a node takes in the tables of names, beside their text.
const ENTRY_BYTES: u64 = 160;

pub(super) struct Roster {
    /// The attribute that names the nodes, and whether ids will do if it does not.
    attribute: Option<String>,
    is_optional: bool,
    /// Whether the first and the second ends of edges are places in the list of nodes, and not ids.
    pub has_positions: [bool; 2],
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
    pub fn new(cx: &Context, options: &ReadOptions, usual: Option<&str>) -> Result<Self> {
        let attribute = options.node_attribute.as_deref().or(usual).filter(|&name| name != "id");
        Ok(Self {
            attribute: attribute.map(str::to_owned),
            is_optional: options.node_attribute.is_none(),
            has_positions: [false; 2],
            nodes: Spool::new(cx)?,
            edges: Spool::new(cx)?,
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

    /// `may_have_positions` says that the ends are all numbers below that of the nodes. They are
    /// places in the list only if they are not all ids.
    pub fn finish(self, may_have_positions: bool, out: &mut Output) -> Result<()> {
        let Self { attribute, is_optional, mut has_positions, count, attributes, .. } = self;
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
        if may_have_positions {
            reserve.resize(count)?;
            let (mut is_id, place) = (vec![false; count as usize], |id: &str| {
                plain_number(id.as_bytes()).filter(|&it| it < count)
            });
            for_each_pair(&nodes, |[id, _]| {
                place(id).into_iter().for_each(|it| is_id[it as usize] = true);
                Ok(())
            })?;
            let is_known = |end: &&str| place(end).is_some_and(|it| is_id[it as usize]);
            for_each_pair(&edges, |ends| {
                has_positions = [has_positions[0] || !ends.iter().all(is_known); 2];
                Ok(())
            })?;
        }
        let has_table = is_renamed || has_positions[0];
        if has_table {
            let advice = "--node-attribute id needs no table of names";
            reserve.resize(self.text_bytes + ENTRY_BYTES * count).map_err(
                |error| match is_renamed {
                    true => Error::new(error.kind(), format_args!("{error}; {advice}")),
                    false => error,
                },
            )?;
            for_each_pair(&nodes, |pair| {
                table.push(pair.map(Box::<str>::from));
                Ok(())
            })?;
        } else {
            for_each_pair(&nodes, |[id, _]| out.node(id))?;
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
        // Nodes that are known by their places may share a name, and then keep the places.
        names.clear();
        let has_twins = has_positions[1] && !table.iter().all(|[id, _]| names.insert(id));
        drop(names);
        if has_twins {
            (0u64..).zip(&mut table).for_each(|(place, [id, _])| *id = place.to_string().into());
        }
        let name_of = |place: usize| Some(&*table.get(place)?[usize::from(is_renamed)]);
        (0..table.len()).filter_map(name_of).try_for_each(|name| out.node(name))?;
        let places: HashMap<&str, usize> = table.iter().map(|[id, _]| &**id).zip(0..).collect();
        let resolve = |end: &str, side: usize| {
            let place =
                if has_positions[side] { end.parse().ok() } else { places.get(end).copied() };
            place.and_then(name_of).ok_or_else(|| {
                Error::input(format!("an edge ends at {end:?}, which is not among the nodes; add that node, or use --node-attribute id"))
            })
        };
        for_each_pair(&edges, |[from, to]| match count {
            _ if has_table => out.named_edge(resolve(from, 0)?, resolve(to, 1)?),
            0 => out.raw_row([from, to]),
            _ => out.named_edge(from, to),
        })?;
        out.file.node_attribute =
            attribute.filter(|_| is_renamed).or((count > 0).then(|| "id".to_owned()));
        if count > 0 {
            out.expect_nodes(count, "an edge ends at a node that is not listed");
        }
        Ok(())
    }
}

fn write_pair(spool: &mut Spool, texts: [&str; 2]) -> Result<()> {
    spool.write(bytemuck::bytes_of(&texts.map(|text| text.len() as u32)))?;
    texts.iter().try_for_each(|text| spool.write(text.as_bytes()))
}

fn for_each_pair(
    spool: &ClosedSpool,
    mut visit: impl FnMut([&str; 2]) -> Result<()>,
) -> Result<()> {
    let (mut reader, mut lengths, mut bytes) =
        (ClosedSpool(spool.0.try_clone()?).reader()?, [0u32; 2], Vec::new());
    while !reader.is_at_end()? {
        reader.read(bytemuck::bytes_of_mut(&mut lengths))?;
        bytes.resize((lengths[0] + lengths[1]) as usize, 0);
        reader.read(&mut bytes)?;
        let (first, second) = bytes.split_at(lengths[0] as usize);
        visit([&String::from_utf8_lossy(first), &String::from_utf8_lossy(second)])?;
    }
    Ok(())
}
