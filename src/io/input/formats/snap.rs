//! The comment `# Nodes: N Edges: M` of SNAP's edge lists. It binds nobody, but it is the only
//! sign that a plain download was cut short.

use super::contradiction;
use crate::io::input::Format;
use crate::io::input::container::Origin;
use crate::io::input::output::{Output, Tally};
use crate::io::input::text::{Sample, whole_number, words};

/// Taken over all shards, since each may count itself or the whole.
#[derive(Default)]
pub(super) struct Counts {
    /// The first file with counts, and its nodes and edges.
    first: Option<(String, [u64; 2])>,
    declared: u64,
    lines: u64,
    loops: u64,
    /// The lines and loops of the files that have a count.
    counted: (u64, u64),
}

impl Counts {
    pub fn add(&mut self, origin: &Origin, sample: &Sample, format: Format, tally: Tally) {
        (self.lines, self.loops) = (self.lines + tally.edges, self.loops + tally.loops);
        if format != Format::EdgeList {
            return;
        }
        if let Some([nodes, edges]) = sample.comments().find_map(|line| declared(line.text)) {
            self.first.get_or_insert((origin.to_string(), [nodes, edges]));
            self.declared = self.declared.saturating_add(edges);
            self.counted = (self.counted.0 + tally.edges, self.counted.1 + tally.loops);
        }
    }

    pub fn check(&self, out: &mut Output) {
        let Some((name, [nodes, edges])) = &self.first else { return };
        let (counted_lines, counted_loops) = self.counted;
        if fits(*edges, self.lines, self.loops) {
            let cause = "nodes without edges are not listed, or its header is wrong";
            out.total.declared_nodes = Some((name.clone(), *nodes, cause));
        } else if !fits(self.declared, counted_lines, counted_loops) {
            out.warn_about(name, contradiction(self.declared, self.lines, "edges"));
        }
    }
}

fn declared(comment: &[u8]) -> Option<[u64; 2]> {
    match words(&comment.to_ascii_lowercase()).take(6).collect::<Vec<_>>()[..] {
        [b"#", b"nodes:", nodes, b"edges:", edges] => {
            Some([whole_number(nodes)?, whole_number(edges)?])
        }
        _ => None,
    }
}

/// SNAP counts lines, or pairs where a file has both directions, or both directions where it has
/// pairs; and a self-loop as none, a half or a whole of these.
fn fits(declared: u64, lines: u64, loops: u64) -> bool {
    let plain = lines - loops;
    let ways = [
        lines,
        plain,
        plain + loops / 2,
        lines / 2,
        plain / 2,
        plain / 2 + loops,
        2 * lines,
        2 * plain + loops,
    ];
    ways.contains(&declared)
}
