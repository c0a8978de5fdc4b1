//! METIS graph files: `nodes edges [fmt [ncon]]`, then line `i` lists the neighbours of node `i`.
//! An empty line is a node without neighbours, and each edge is on the lines of both its ends.

use std::collections::HashSet;

use super::{contradiction, counts, index, require_count};
use crate::base::error::{Error, Result};
use crate::base::random::derive;
use crate::io::input::Delimiter;
use crate::io::input::output::{Output, check_node_limit};
use crate::io::input::text::{Line, Lines, Sample, whole_number, words};

#[derive(Clone, Copy)]
struct Header {
    line: u64,
    nodes: u64,
    edges: u64,
    /// The numbers before a line's first neighbour: the node's size and weights.
    leading: u64,
    has_edge_weights: bool,
    /// The 10th DIMACS challenge marks multigraphs with fmt 100, and counts each listed neighbour.
    counts_entries: bool,
    /// PACE 2022 lists each arc of a directed graph once, under fmt 0.
    is_directed: bool,
}

impl Header {
    fn parse(line: Line) -> Option<Self> {
        let text = line.text.split(|&byte| byte == b'%').next()?;
        let (nodes, edges, format, weights) = match counts(text)?[..] {
            [nodes, edges] => (nodes, edges, 0, 1),
            [nodes, edges, format] => (nodes, edges, format, 1),
            [nodes, edges, format, weights] => (nodes, edges, format, weights.max(1)),
            _ => return None,
        };
        let [sizes, has_weights, edge_weights] = [format / 100, format / 10 % 10, format % 10];
        (sizes <= 1 && has_weights <= 1 && edge_weights <= 1).then(|| Self {
            line: line.number,
            nodes,
            edges,
            leading: sizes.saturating_add(has_weights * weights),
            has_edge_weights: edge_weights == 1,
            counts_entries: false,
            is_directed: false,
        })
    }

    fn from_sample(sample: &Sample) -> Option<Self> {
        let line = sample.data().next()?;
        let header = Self::parse(line)?;
        let multigraph = Self { leading: 0, counts_entries: true, ..header };
        let variant = match words(line.text).nth(2) {
            Some(b"100") => multigraph,
            Some(b"0") => Self { is_directed: true, ..multigraph },
            _ => header,
        };
        Some(if !header.fits(sample) && variant.fits(sample) { variant } else { header })
    }

    /// Whether the word at `position` of a line, from 0, is a neighbour.
    fn is_neighbour(&self, position: u64) -> bool {
        position.checked_sub(self.leading).is_some_and(|at| !self.has_edge_weights || at % 2 == 0)
    }

    fn agrees_with(&self, entries: u64, loops: u64) -> bool {
        match self.counts_entries {
            true => entries == self.edges,
            false => [entries, entries + loops].contains(&self.edges.saturating_mul(2)),
        }
    }

    /// Whether the sampled lines are in range, and list each other.
    fn fits(&self, sample: &Sample) -> bool {
        let (mut unanswered, mut entries, mut loops) = (HashSet::new(), 0, 0);
        let rows = || sample.lines().filter(|line| line.number > self.line && !line.is_comment());
        let sampled = rows().count() as u64;
        for (node, line) in (1..).zip(rows()) {
            for (_, word) in (0..).zip(words(line.text)).filter(|(at, _)| self.is_neighbour(*at)) {
                let in_range = |other: &u64| (1..=self.nodes).contains(other) && node <= self.nodes;
                let Some(other) = whole_number(word).filter(in_range) else { return false };
                (entries, loops) = (entries + 1, loops + u64::from(other == node));
                if other > node && other <= sampled {
                    unanswered.insert((node, other));
                } else if other < node && !unanswered.remove(&(other, node)) && !self.counts_entries
                {
                    return false;
                }
            }
        }
        let is_complete = self.agrees_with(entries, loops) && sampled + 1 >= self.nodes;
        (unanswered.is_empty() || self.is_directed)
            && if sample.is_whole { is_complete } else { entries / 2 <= self.edges }
    }
}

pub(super) fn recognises(sample: &Sample, extension: &str) -> bool {
    let Some(header) = Header::from_sample(sample) else { return false };
    let widths: HashSet<usize> = sample.data().map(|line| words(line.text).count()).collect();
    if matches!(extension, "graph" | "metis" | "mgraph" | "chaco") {
        return widths.len() > 1 || extension != "graph" || header.fits(sample);
    }
    (widths.len() > 1 || sample.is_whole && header.edges > 1) && header.fits(sample)
}

pub(super) fn read(lines: &mut Lines, sample: &Sample, out: &mut Output) -> Result<()> {
    let header = Header::from_sample(sample).ok_or_else(|| {
        let line = sample.data().next().unwrap_or(Line::new(1, &[]));
        line.expected("a METIS header: nodes, edges and optionally fmt and ncon")
    })?;
    check_node_limit(header.nodes)?;
    lines.skip_through(header.line)?;
    let mut body =
        Body { header, node: 0, line: 0, position: 0, entries: 0, loops: 0, imbalance: 0 };
    lines.for_each_part(Delimiter::BLANKS, |part, is_first| body.read(part, is_first, out))?;
    body.finish(out)?;
    out.declare_nodes(1, header.nodes)
}

struct Body {
    header: Header,
    /// The current node, its line, and how many words of that were read.
    node: u64,
    line: u64,
    position: u64,
    entries: u64,
    loops: u64,
    /// A sum of hashes in which the two directions of an edge cancel.
    imbalance: u64,
}

impl Body {
    fn read(&mut self, part: Line, is_first: bool, out: &mut Output) -> Result<()> {
        if is_first {
            self.end_line()?;
            (self.node, self.line, self.position) = (self.node + 1, part.number, 0);
        }
        let (node, Header { nodes, edges, .. }) = (self.node, self.header);
        for word in words(part.text) {
            if node > nodes || self.entries / 2 > edges {
                return Err(part.error(format_args!(
                    "the header declares {nodes} nodes and {edges} edges, but the lists go on; \
                     mend the header, or if this is not METIS use --format"
                )));
            }
            self.position += 1;
            if !self.header.is_neighbour(self.position - 1) {
                continue;
            }
            let other = index(word, nodes, part)?;
            self.entries += 1;
            self.loops += u64::from(other == node);
            self.imbalance =
                self.imbalance.wrapping_add(derive(node, other)).wrapping_sub(derive(other, node));
            if node <= other || self.header.is_directed {
                out.edge(node, other)?;
            }
        }
        Ok(())
    }

    fn end_line(&self) -> Result<()> {
        let Header { nodes, leading, has_edge_weights, .. } = self.header;
        let is_complete = self
            .position
            .checked_sub(leading)
            .is_some_and(|rest| !has_edge_weights || rest % 2 == 0);
        if is_complete || self.node == 0 || self.node > nodes {
            return Ok(());
        }
        Err(Line::new(self.line, &[]).error("a weight that the header's fmt promises is missing"))
    }

    fn finish(self, out: &mut Output) -> Result<()> {
        self.end_line()?;
        let Header { nodes, edges, counts_entries, .. } = self.header;
        // Editors drop a final empty line.
        if self.node + 1 < nodes {
            require_count(nodes, self.node, "node lines")?;
        }
        if !self.header.agrees_with(self.entries, self.loops) {
            let declared = if counts_entries { edges } else { edges.saturating_mul(2) };
            let counts = contradiction(declared, self.entries, "neighbours");
            return Err(Error::input(format!("the header's {edges} edges make {counts}")));
        }
        out.file.directed = self.header.is_directed;
        if self.imbalance != 0 && !self.header.is_directed {
            return Err(Error::input(
                "some edge is listed at one end only, where METIS requires both; look for a lost or an extra line",
            ));
        }
        Ok(())
    }
}
