//! A graph as a text edge list that reads back as the same graph.

use std::io::Write;
use std::path::Path;

use super::EdgeText;
use crate::base::error::Result;
use crate::graph::labels::{LabelCursor, LabelTable};
use crate::graph::{Graph, LabelKind, Node, NodeSet};
use crate::storage::Context;

/// Writes each edge between `kept` nodes once, and a self-loop for each that has none.
///
/// The labels of the second ends come from a table of about `bytes`. If it cannot hold them all,
/// there is one pass over the graph for each tableful.
pub(crate) fn export(
    cx: &Context,
    graph: &Graph,
    kept: &NodeSet,
    bytes: u64,
    (out, name): (&mut dyn Write, &Path),
) -> Result<()> {
    let mut text = EdgeText::new(name);
    match graph.label_kind() {
        LabelKind::Names => text.push_opening_for_names(),
        _ => text.push_opening("One edge a line. A node without an edge is listed as a self-loop."),
    }
    let nodes = graph.nodes() as Node;
    let mut table = LabelTable::new(cx, graph, graph.nodes(), bytes)?;
    let mut table_cursor = LabelCursor::new(cx, graph);
    let mut tabled = 0..0;
    while tabled.end < nodes {
        let count = table.fill(&mut table_cursor, tabled.end..nodes)?;
        tabled = tabled.end..tabled.end + count as Node;
        let mut cursor = LabelCursor::new(cx, graph);
        graph.scan_only(cx, kept, |rows| {
            cx.advance("write the edges", rows.nodes().start.into(), nodes.into())?;
            for node in kept.within(rows.nodes()).take_while(|&node| node < tabled.end) {
                let label = cursor.label(node)?.as_bytes();
                let others = rows.neighbours(node).iter().filter(|&&other| kept.contains(other));
                let alone = others.clone().next().is_none().then_some(&node);
                for &other in others.filter(|&&other| other > node).chain(alone) {
                    if tabled.contains(&other) {
                        text.push_fields([label, table.get((other - tabled.start) as usize)]);
                        text.write_if_full(out)?;
                    }
                }
            }
            Ok(())
        })?;
    }
    text.write(out)
}

/// The edges between `kept` nodes, and the most that one node has.
#[cfg(feature = "cli")]
pub(crate) fn size_within(cx: &Context, graph: &Graph, kept: &NodeSet) -> Result<(u64, usize)> {
    let (mut arcs, mut max_degree) = (0, 0);
    graph.scan_only(cx, kept, |rows| {
        for node in kept.within(rows.nodes()) {
            let degree =
                rows.neighbours(node).iter().filter(|&&other| kept.contains(other)).count();
            (arcs, max_degree) = (arcs + degree as u64, max_degree.max(degree));
        }
        Ok(())
    })?;
    Ok((arcs / 2, max_degree))
}
