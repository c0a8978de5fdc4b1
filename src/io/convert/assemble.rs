//! Sorted arcs and labels to the graph file.

use super::{Conversion, Names};
use crate::base::error::{Error, Result};
use crate::graph::{Graph, GraphWriter, LabelKind, MAX_NODES, Node, Ranks};
use crate::storage::sort::{ArcSorter, ClosedSpool, arc, ends};
use crate::storage::{Context, DataFile};

/// The arcs that are cut into rows at a time.
const STEP_ARCS: usize = 4096;

/// How far ahead the rank of a target is prefetched.
const LOOKAHEAD_ARCS: usize = 48;

pub(super) enum Labels {
    Consecutive { nodes: u64, first: u64 },
    Dense { nodes: u64, ids: Ranks },
    Spooled { nodes: u64, kind: LabelKind, bytes: u64, section: ClosedSpool },
}

/// What the ends of the sorted arcs are.
pub(super) enum Ends {
    Nodes,
    Ids,
}

impl Labels {
    pub fn of_dense(mut ids: Ranks) -> Self {
        let (nodes, first) = (ids.number(), ids.iter().next().unwrap_or(0));
        if ids.last().is_none_or(|last| last - first + 1 == nodes) {
            Self::Consecutive { nodes, first }
        } else {
            Self::Dense { nodes, ids }
        }
    }

    pub fn nodes(&self) -> u64 {
        let (Self::Consecutive { nodes, .. }
        | Self::Dense { nodes, .. }
        | Self::Spooled { nodes, .. }) = self;
        *nodes
    }

    /// The labels that `names` gives these nodes.
    pub fn named(&self, cx: &Context, names: &Names) -> Result<Self> {
        let (section, bytes) = names.labels(cx, &|visit| match self {
            &Self::Consecutive { nodes, first } => (0..nodes).try_for_each(|at| visit(first + at)),
            Self::Dense { ids, .. } => ids.iter().try_for_each(visit),
            Self::Spooled { kind: LabelKind::Names, .. } => Err(names.not_numbered()),
            Self::Spooled { nodes, section, .. } => ClosedSpool(section.0.try_clone()?)
                .reader()?
                .read_batches(*nodes, |ids: &mut [u64]| ids.iter().try_for_each(|&id| visit(id))),
        })?;
        Ok(Self::Spooled { nodes: self.nodes(), kind: LabelKind::Names, bytes, section })
    }

    fn kind(&self) -> LabelKind {
        match self {
            Self::Consecutive { .. } => LabelKind::Consecutive,
            Self::Dense { .. } => LabelKind::Numbers,
            Self::Spooled { kind, .. } => *kind,
        }
    }

    fn turn_ids_into_nodes(&self, arcs: &mut [u64]) {
        match *self {
            Self::Consecutive { first: 0, .. } | Self::Spooled { .. } => {}
            Self::Consecutive { first, .. } => {
                arcs.iter_mut().for_each(|ids| *ids -= arc(first as u32, first as u32));
            }
            Self::Dense { ref ids, .. } => (0..arcs.len()).for_each(|index| {
                if let Some(&upcoming) = arcs.get(index + LOOKAHEAD_ARCS) {
                    ids.prefetch(ends(upcoming)[1]);
                }
                let [source, target] = ends(arcs[index]);
                arcs[index] = arc(ids.of(source).0, ids.of(target).0);
            }),
        }
    }

    fn write(self, write: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        match self {
            Self::Consecutive { first, .. } => write(&first.to_le_bytes()),
            Self::Dense { ids, .. } => ids.iter().try_for_each(|id| write(&id.to_le_bytes())),
            Self::Spooled { bytes, section, .. } => {
                section.reader()?.read_batches(bytes, |piece| write(piece))
            }
        }
    }
}

/// Writes the graph to `file`. The `named` labels stand in for the ids, and `notes` gets the
/// number of distinct edges.
pub(super) fn assemble(
    file: DataFile,
    (labels, named): (Labels, Option<Labels>),
    (sorter, sorted_ends): (ArcSorter, Ends),
    notes: impl FnOnce(u64) -> Conversion,
) -> Result<Graph> {
    let nodes = labels.nodes();
    if nodes > MAX_NODES {
        return Err(too_many_nodes());
    }
    let mut rows = Rows { writer: GraphWriter::new(file, nodes as usize)?, current: 0, arcs: 0 };
    let prepare = |arcs: &mut [u64]| {
        if let Ends::Ids = sorted_ends {
            labels.turn_ids_into_nodes(arcs);
        }
    };
    sorter.finish(prepare, |arcs| arcs.chunks(STEP_ARCS).try_for_each(|step| rows.extend(step)))?;
    rows.move_to(nodes as Node)?;
    let notes = serde_json::to_vec(&notes(rows.arcs / 2)).map_err(Error::internal)?;
    let labels = named.unwrap_or(labels);
    rows.writer.finish_labelled(labels.kind(), |write| labels.write(write), &notes)
}

struct Rows {
    writer: GraphWriter,
    current: Node,
    arcs: u64,
}

impl Rows {
    fn extend(&mut self, arcs: &[u64]) -> Result<()> {
        let mut targets = [0; STEP_ARCS];
        targets.iter_mut().zip(arcs).for_each(|(target, &arc)| *target = ends(arc)[1]);
        // Rows are short and uneven, so their ends are found without a branch.
        let (mut row_ends, mut rows) = ([0u16; STEP_ARCS], 0);
        for (pair, end) in arcs.windows(2).zip(1..) {
            row_ends[rows % STEP_ARCS] = end;
            rows += usize::from(ends(pair[0])[0] != ends(pair[1])[0]);
        }
        row_ends[rows] = arcs.len() as u16;
        let mut start = 0;
        for &end in &row_ends[..=rows] {
            self.move_to(ends(arcs[start])[0])?;
            self.writer.extend_row(&targets[start..end.into()])?;
            start = end.into();
        }
        self.arcs += arcs.len() as u64;
        Ok(())
    }

    #[inline]
    fn move_to(&mut self, node: Node) -> Result<()> {
        (std::mem::replace(&mut self.current, node)..node).try_for_each(|_| self.writer.end_row())
    }
}

pub(super) fn too_many_nodes() -> Error {
    Error::input(format!(
        "the graph has more than {MAX_NODES} nodes, which is the limit; check its header and \
         --columns, or split it"
    ))
}
