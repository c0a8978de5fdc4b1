//! The comment `# Nodes: N Edges: M` of SNAP's edge lists. It is the only sign that a plain
//! download was cut short.

use crate::base::error::{Error, Result};
use crate::io::input::container::Origin;
use crate::io::input::output::{Output, Tally, check_node_limit};
use crate::io::input::text::{Sample, whole_number};

/// Taken over all shards, since each may count itself or the whole.
#[derive(Default)]
pub(super) struct Counts {
    /// The first file with counts, and its nodes and edges.
    first: Option<(String, [u64; 2])>,
    declared: u64,
    /// The lines and loops of the files that have a count.
    counted: (u64, u64),
}

impl Counts {
    pub fn add(&mut self, origin: &Origin, sample: &Sample, tally: Tally) {
        if let Some([nodes, edges]) = sample.comments().find_map(|line| declared(line.text)) {
            self.first.get_or_insert((origin.to_string(), [nodes, edges]));
            self.declared = self.declared.saturating_add(edges);
            self.counted = (self.counted.0 + tally.edges, self.counted.1 + tally.loops);
        }
    }

    pub fn check(&self, out: &mut Output) -> Result<()> {
        let Some((name, [nodes, edges])) = &self.first else { return Ok(()) };
        let blame = |error| Error::input(format!("{name}: {error}"));
        let Tally { edges: lines, loops, highest, has_zero, has_names, .. } = out.all_files;
        if !fits(*edges, lines, loops) {
            // Well between once and twice the count, a list of both directions was cut short.
            let is_double = (11..19).contains(&(10 * lines / self.declared.max(1)));
            let declared = if is_double { 2 * self.declared } else { self.declared };
            let is_sum = fits(self.declared, self.counted.0, self.counted.1);
            return if is_sum {
                Ok(())
            } else {
                out.check_count(declared, lines, "edges").map_err(blame)
            };
        }
        out.total.declared_nodes = Some((name.clone(), *nodes, None));
        // Where the ids fit the count, those that are left out are nodes without an edge.
        let are_in_range = highest[0].max(highest[1]).saturating_add(has_zero.into()) <= *nodes;
        if are_in_range && !has_names && !out.total.bipartite && !out.options.ignore_counts {
            check_node_limit(*nodes).map_err(blame)?;
            out.declare_nodes((!has_zero).into(), *nodes)?;
        }
        Ok(())
    }
}

fn declared(comment: &[u8]) -> Option<[u64; 2]> {
    let comment = comment.to_ascii_lowercase();
    let words = comment.split(|it| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    match Vec::from_iter(words.take(5))[..] {
        [b"nodes" | b"vertices", nodes, b"edges", edges]
        | [nodes, b"nodes" | b"vertices", edges, b"edges"] => {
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
