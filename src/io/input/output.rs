//! What every format writes to: it batches edges for the sink, keeps the two sides of a bipartite
//! file apart, counts what passes, and collects the summary.

use std::fmt::{Display, Write};

use super::container::Origin;
use super::text::{Line, plain_number};
use super::{EdgeSink, InputSummary};
use crate::base::error::{Error, Result};
use crate::base::random::derive;
use crate::graph::MAX_NODES;
use crate::storage::Context;

const BATCH_EDGES: usize = 8192;
const MAX_WARNINGS: usize = 20;
/// What the ids of a bipartite file's first and second column start with.
const SIDES: [char; 2] = ['L', 'R'];

/// What one file has given so far.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub edges: u64,
    pub loops: u64,
    /// The highest number at each end of an edge.
    pub highest: [u64; 2],
    /// Whether any end is the number 0, and whether any is no number.
    pub has_zero: bool,
    pub has_names: bool,
}

pub(super) struct Output<'a> {
    pub cx: &'a Context,
    sink: &'a mut dyn EdgeSink,
    batch: Vec<[u64; 2]>,
    names: [String; 2],
    pub tally: Tally,
    /// What is understood of the current file, and of those before it.
    pub file: InputSummary,
    pub total: InputSummary,
    file_name: String,
    /// The current file gets one warning on each topic.
    topics: Vec<&'static str>,
    /// If it is kept, a sum of hashes in which the two directions of an edge cancel.
    imbalance: Option<u64>,
}

impl<'a> Output<'a> {
    pub fn new(cx: &'a Context, sink: &'a mut dyn EdgeSink) -> Self {
        let (batch, names, tally, file, total, file_name, topics) = Default::default();
        Self { cx, sink, batch, names, tally, file, total, file_name, topics, imbalance: None }
    }

    pub fn start_file(&mut self, origin: &Origin) {
        let compression = Some(origin.layers.join(" + ")).filter(|layers| !layers.is_empty());
        let member = origin.member.clone();
        self.file = InputSummary { compression, member, files: 1, ..InputSummary::default() };
        (self.tally, self.file_name) = (Tally::default(), origin.to_string());
        self.topics.clear();
    }

    /// For a matrix, which is directed unless each edge comes in both directions.
    pub fn watch_symmetry(&mut self) {
        self.imbalance = Some(0);
    }

    pub fn finish_file(&mut self) -> Result<()> {
        if self.total.files > 0
            && self.total.bipartite != self.file.bipartite
            && self.tally.edges > 0
        {
            return Err(Error::input(
                "bipartite and ordinary files cannot form one graph; if all are parts of one \
                 bipartite edge list, use --format bipartite",
            ));
        }
        self.flush()?;
        self.file.directed |=
            self.imbalance.take().is_some_and(|sum| sum != 0) && !self.file.bipartite;
        self.total.absorb(std::mem::take(&mut self.file));
        Ok(())
    }

    pub fn edge(&mut self, from: u64, to: u64) -> Result<()> {
        self.batch.push([from, to]);
        self.count(&[[from, to]]);
        if self.batch.len() == BATCH_EDGES { self.flush() } else { Ok(()) }
    }

    pub fn edges(&mut self, edges: &[[u64; 2]]) -> Result<()> {
        self.flush()?;
        self.count(edges);
        self.send(edges)
    }

    pub fn named_edge(&mut self, from: &str, to: &str) -> Result<()> {
        if let (Some(from), Some(to)) = (plain_number(from.as_bytes()), plain_number(to.as_bytes()))
        {
            return self.edge(from, to);
        }
        self.note_first([from, to]);
        self.tally.has_names = true;
        self.tally.edges += 1;
        self.tally.loops += u64::from(from == to);
        if self.file.bipartite {
            self.send_sided([from, to])
        } else {
            self.sink.named_edge(from, to)
        }
    }

    pub fn node(&mut self, id: &str) -> Result<()> {
        self.sink.named_node(id)
    }

    /// Declares the nodes that a header counts. Call it once the body has borne the header out.
    pub fn declare_nodes(&mut self, first: u64, count: u64) -> Result<()> {
        if count == 0 { Ok(()) } else { self.sink.numbered_nodes(first, count) }
    }

    /// The same for the two sides of a bipartite file, each numbered from `first`.
    pub fn declare_sides(&mut self, first: u64, counts: [u64; 2]) -> Result<()> {
        // Each of these nodes costs time, so a job that cannot hold them stops first.
        self.cx.memory.require(4 * (counts[0] + counts[1]))?;
        for (side, count) in counts.into_iter().enumerate() {
            (first..first + count).try_for_each(|number| self.sided_node(side, number))?;
        }
        Ok(())
    }

    /// A node of the first or the second `side` of a bipartite file.
    pub fn sided_node(&mut self, side: usize, id: impl Display) -> Result<()> {
        self.cx.check_interrupt()?;
        spell(&mut self.names[0], SIDES[side], id);
        self.sink.named_node(&self.names[0])
    }

    /// Tells the user now, and keeps the message for the summary.
    pub fn warn(&mut self, topic: &'static str, message: impl Display) {
        if self.topics.contains(&topic) {
            return;
        }
        self.topics.push(topic);
        let name = std::mem::take(&mut self.file_name);
        self.warn_about(&name, message);
        self.file_name = name;
    }

    pub fn warn_at(&mut self, topic: &'static str, line: Line, message: impl Display) {
        self.warn(topic, format_args!("line {}: {message}", line.number));
    }

    /// A warning about another file than the current one.
    pub fn warn_about(&mut self, file_name: &str, message: impl Display) {
        let message = match self.total.warnings.len() {
            ..MAX_WARNINGS => message.to_string(),
            MAX_WARNINGS => "further warnings are left out".to_owned(),
            _ => return,
        };
        if !self.total.warnings.contains(&message) {
            self.cx.note(&format!("warning: {file_name}: {message}"));
            self.total.warnings.push(message);
        }
    }

    /// Has the ids counted in the end, and a warning given with `cause` if they are not `nodes`.
    pub fn expect_nodes(&mut self, nodes: u64, cause: &'static str) {
        let is_alone = self.total.files == 0;
        self.file.declared_nodes = is_alone.then(|| (self.file_name.clone(), nodes, cause));
    }

    pub fn guess_code_page(&mut self, line: Line, id: &str) {
        self.file.encoding = Some("Windows-1252".to_owned());
        let advice = "if names come out wrong, save the file as UTF-8";
        let message =
            format_args!("the text is not UTF-8, so {id:?} is read as Windows-1252; {advice}");
        self.warn_at("encoding", line, message);
    }

    fn count(&mut self, edges: &[[u64; 2]]) {
        edges.first().into_iter().for_each(|&edge| self.note_first(edge));
        let Tally { mut loops, mut highest, mut has_zero, .. } = self.tally;
        for &[from, to] in edges {
            loops += u64::from(from == to);
            highest = [highest[0].max(from), highest[1].max(to)];
            has_zero |= from.min(to) == 0;
        }
        if let Some(sum) = &mut self.imbalance {
            for &[from, to] in edges {
                *sum = sum.wrapping_add(derive(from, to)).wrapping_sub(derive(to, from));
            }
        }
        let edges = self.tally.edges + edges.len() as u64;
        self.tally = Tally { edges, loops, highest, has_zero, ..self.tally };
    }

    fn note_first(&mut self, ends: [impl Display; 2]) {
        if self.file.first_edge.is_none() {
            let side = |end: usize| Some(SIDES[end]).filter(|_| self.file.bipartite);
            let spelled = |end: usize| {
                side(end).into_iter().chain(ends[end].to_string().chars()).take(60).collect()
            };
            self.file.first_edge = Some([0, 1].map(spelled));
        }
    }

    fn flush(&mut self) -> Result<()> {
        let mut batch = std::mem::take(&mut self.batch);
        self.send(&batch)?;
        batch.clear();
        self.batch = batch;
        Ok(())
    }

    fn send(&mut self, edges: &[[u64; 2]]) -> Result<()> {
        if self.file.bipartite || edges.is_empty() {
            return edges.iter().try_for_each(|&edge| self.send_sided(edge));
        }
        self.cx.check_interrupt()?;
        self.sink.numbered_edges(edges)
    }

    fn send_sided(&mut self, ends: [impl Display; 2]) -> Result<()> {
        for ((name, side), id) in self.names.iter_mut().zip(SIDES).zip(ends) {
            spell(name, side, id);
        }
        self.sink.named_edge(&self.names[0], &self.names[1])
    }
}

fn spell(name: &mut String, side: char, id: impl Display) {
    name.clear();
    name.push(side);
    write!(name, "{id}").expect("a string takes any text");
}

/// Refuses a header at once if it declares more nodes than a graph can have.
pub(super) fn check_node_limit(nodes: u64) -> Result<()> {
    if nodes <= MAX_NODES {
        return Ok(());
    }
    Err(Error::input(format!(
        "the header declares {nodes} nodes, and the limit is {MAX_NODES}; check the header, or \
         split the graph"
    )))
}
