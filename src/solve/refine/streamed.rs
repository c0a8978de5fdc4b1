//! An epoch in a few bytes a node: one pass finds the components, and a few more sweep.

use super::chain::{Chain, STAGE};
use super::cooling::Cooling;
use super::labels::Labels;
use super::moves::{Move, TRY_WORK, Verdict};
use crate::base::error::Result;
use crate::base::parallel::map_with_buffers;
use crate::base::random::{Rng, derive};
use crate::graph::{Node, NodeSet, Rows};
use crate::presets::refining::pass_work;
use crate::problem::Problem;

/// The moves that all cores screen against one state.
const BATCH: usize = 2048;

/// The moves in one unit of parallel work. They are few, since a window may have only some hundreds,
/// and those of its hubs take most of the time.
const SCREENED_AT_ONCE: usize = 8;

/// The sweeps between two passes that find the components.
const SWEEPS: usize = 2;

/// A frozen node is tried again within this many epochs.
const THAW_EPOCHS: u64 = 8;

pub(super) fn epoch(
    problem: &Problem,
    chain: &mut Chain,
    cooling: &mut Cooling,
    epoch: u64,
    rng: &mut Rng,
) -> Result<()> {
    let (cx, graph) = (problem.cx, problem.graph);
    let mut labels = Labels::new(problem, &chain.removed)?;
    cooling.work += pass_work(graph) / 2;
    for (word, index) in chain.frozen.words_mut().iter_mut().zip(epoch..) {
        *word = if index % THAW_EPOCHS == 0 { 0 } else { *word };
    }
    let mut order = Vec::new();
    for _ in 0..SWEEPS {
        let is_awake = |node| chain.removed.contains(node) && !chain.frozen.contains(node);
        let awake = NodeSet::from_fn(cx, graph.nodes(), is_awake)?;
        let sweep = Screening { temperature: cooling.temperature(), key: rng.word() };
        graph.scan_only(cx, &awake, |rows| {
            order.clear();
            order.extend(awake.within(rows.nodes()));
            rng.shuffle(&mut order);
            for batch in order.chunks(BATCH) {
                if !cooling.is_overdue() {
                    cooling.work += sweep.try_batch(&mut labels, chain, rows, batch);
                }
            }
            cx.advance(STAGE, (cooling.progress().min(1.0) * 1e3) as u64, 1000)
        })?;
        if problem.costs.total(&chain.removed) < problem.costs.total(&chain.best) {
            chain.best.copy_from(&chain.removed);
        }
    }
    cooling.work += 1024;
    Ok(())
}

#[derive(Clone, Copy)]
struct Screening {
    temperature: f32,
    key: u64,
}

impl Screening {
    /// Judges all moves in parallel, then again one by one those that passed. Returns the work.
    fn try_batch(self, labels: &mut Labels, chain: &mut Chain, rows: &Rows, batch: &[Node]) -> u64 {
        let screen = |planned: &mut Move, nodes: &[Node]| {
            // Asking for all the labels first lets the cache misses overlap.
            nodes.iter().for_each(|&node| labels.prefetch(rows.neighbours(node)));
            nodes.iter().map(|&node| self.judge(planned, labels, rows, node)).collect()
        };
        let verdicts: Vec<Vec<_>> = map_with_buffers(batch.chunks(SCREENED_AT_ONCE), 2, screen);
        let (mut planned, mut work) = (Move::default(), 0);
        for (&node, verdict) in batch.iter().zip(verdicts.into_iter().flatten()) {
            let row = rows.neighbours(node);
            work += TRY_WORK + row.len() as u64;
            if verdict == Verdict::Hopeless {
                chain.frozen.insert(node);
            } else if verdict == Verdict::Accepted {
                work += TRY_WORK + row.len() as u64;
                if self.judge(&mut planned, labels, rows, node) == Verdict::Accepted {
                    labels.commit(&planned, node, row, &mut chain.removed);
                }
            }
        }
        work
    }

    /// The draws depend on the sweep and the node alone.
    fn judge(self, planned: &mut Move, labels: &Labels, rows: &Rows, node: Node) -> Verdict {
        let rng = &mut Rng::new(derive(self.key, node.into()));
        planned.judge(labels, node, rows.neighbours(node), self.temperature, rng)
    }
}
