//! From the rows in which a user names edges, in any order, to a list or to costs.

use super::edges::{Listed, key_of};
use super::{Edge, EdgeCosts, EdgeList, Graph};
use crate::base::error::Result;
use crate::storage::sort::{Pair, arc};
use crate::storage::{Context, TapeWriter};

/// The rows are all for a list, or all for costs.
pub(crate) struct EdgeRows<'a> {
    cx: &'a Context,
    graph: &'a Graph,
    /// A word is the row's number, and below it the bits of a cost or whether the ends are swapped.
    pairs: TapeWriter<Pair>,
}

/// The rows of one kind that do not fit, with the number and the ends of the first.
#[derive(Clone, Copy, Default)]
pub(crate) struct Misfits {
    pub count: u64,
    pub first: Option<(u64, Edge)>,
}

#[derive(Default)]
pub(crate) struct EdgeFaults {
    /// The rows whose edge the graph lacks.
    pub unknown: Misfits,
    /// Those whose edge has an earlier row, and those of them that give it another cost.
    pub repeated: Misfits,
    pub conflicting: Misfits,
    /// The edges without a cost.
    pub unpriced: Misfits,
}

impl Misfits {
    fn add(&mut self, row: u64, edge: Edge) {
        self.count += 1;
        self.first = Some(self.first.map_or((row, edge), |first| first.min((row, edge))));
    }
}

impl<'a> EdgeRows<'a> {
    pub fn new(cx: &'a Context, graph: &'a Graph) -> Result<Self> {
        Ok(Self { cx, graph, pairs: TapeWriter::new(cx)? })
    }

    pub fn push(&mut self, row: u64, edge: Edge, cost: Option<f32>) -> Result<()> {
        let word = match cost {
            Some(cost) => row.min(u32::MAX.into()) << 32 | u64::from(cost.to_bits()),
            None => row << 1 | u64::from(edge[0] > edge[1]),
        };
        self.pairs.push([key_of(edge), word])
    }

    /// The edges that the graph has, each in the place and the direction of its first row.
    pub fn into_list(self) -> Result<(EdgeList, EdgeFaults)> {
        let (mut placed, mut faults) = (TapeWriter::new(self.cx)?, EdgeFaults::default());
        self.graph.match_edges(self.cx, self.pairs.finish()?, &mut |[low, high], listed| {
            let typed = |word: u64| if word & 1 == 1 { [high, low] } else { [low, high] };
            match listed {
                Listed::No => {}
                Listed::First(word) => placed.push([word, arc(typed(word)[0], typed(word)[1])])?,
                Listed::Again(word) => faults.repeated.add(word >> 1, typed(word)),
                Listed::Unknown(word) => faults.unknown.add(word >> 1, typed(word)),
            }
            Ok(())
        })?;
        Ok((EdgeList::sorted(self.cx, self.graph, placed.finish()?)?, faults))
    }

    /// An edge without a row costs `default`. A loop is passed over, as the graph has dropped it too.
    pub fn into_costs(self, default: f32) -> Result<(EdgeCosts, EdgeFaults)> {
        let (Self { cx, graph, pairs }, mut faults, mut cost) = (self, EdgeFaults::default(), 0.0);
        let costs = EdgeCosts::new(cx, graph, |push| {
            graph.match_edges(cx, pairs.finish()?, &mut |edge, listed| {
                match listed {
                    Listed::No => {
                        faults.unpriced.add(0, edge);
                        push(default)?;
                    }
                    Listed::First(word) => {
                        cost = f32::from_bits(word as u32);
                        push(cost)?;
                    }
                    Listed::Again(word) if word as u32 == cost.to_bits() => {
                        faults.repeated.add(word >> 32, edge)
                    }
                    Listed::Again(word) => faults.conflicting.add(word >> 32, edge),
                    Listed::Unknown(_) if edge[0] == edge[1] => {}
                    Listed::Unknown(word) => faults.unknown.add(word >> 32, edge),
                }
                Ok(())
            })
        })?;
        Ok((costs, faults))
    }
}
