//! The numbers of nodes and edges above a list, on one line or on two. Two numbers on one line look
//! just like an edge, so that line is held back until the rest of the file has shown what it is.

use super::{contradiction, counts};
use crate::base::error::Result;
use crate::io::input::Delimiter;
use crate::io::input::output::{Output, Tally, check_node_limit};
use crate::io::input::text::{Line, Row, Sample, whole_number};

pub(super) struct CountLines {
    /// The number of the last of them.
    pub line: u64,
    /// The nodes, unless it stands alone and turns out to count the edges.
    first: u64,
    edges: Option<u64>,
    could_be_edge: bool,
}

impl CountLines {
    /// `is_list` says that the file is known to be an adjacency list.
    pub fn find(sample: &Sample, is_list: bool) -> Option<Self> {
        let numbers = |line: Line| {
            let numbers = counts(&with_blanks_for(b",;", line))?;
            (!line.text.trim_ascii().starts_with(b"0")).then_some((line.number, numbers))
        };
        let mut lines = sample.data();
        let (mut line, mut top) = numbers(lines.next()?).filter(|(_, top)| top.len() <= 2)?;
        let is_one_line = top.len() == 2;
        let mut body: Vec<Line> = lines.collect();
        if let Some((next, second)) = body.first().and_then(|&line| numbers(line))
            && (top.len(), second.len()) == (1, 1)
        {
            (line, top) = (next, [top, second].concat());
            body.remove(0);
        }
        let fields = |&line: &Line| {
            Row::new(Line::new(0, &with_blanks_for(b",;:|", line)), Delimiter::BLANKS).fields
        };
        let rows: Vec<Vec<String>> = body.iter().map(fields).collect();
        let &first = top.first().filter(|_| rows.iter().any(|it| it.len() > 1))?;
        let ids = || rows.iter().flat_map(|row| row.iter().take(2));
        let is_above_all = ids().all(|id| whole_number(id.as_bytes()).is_none_or(|id| id <= first));
        // A lone number may also be a node without neighbours, at the top of an adjacency list.
        let is_over_pairs = !is_list && rows.iter().all(|row| row.len() == rows[0].len());
        let starts_anew = rows.iter().zip(1..).all(|(row, at)| {
            row.first()
                .and_then(|it| it.parse::<u64>().ok())
                .is_some_and(|head| at - 1 <= head && head <= at)
        });
        let heads_all = starts_anew && (!sample.is_whole || rows.len() as u64 == first);
        let has_colons = body.iter().all(|line| line.text.contains(&b':'));
        let has_names = ids().any(|id| whole_number(id.as_bytes()).is_none());
        let has_numbers = ids().any(|id| whole_number(id.as_bytes()).is_some());
        let could_be_edge =
            is_one_line && has_numbers && !has_colons && rows.iter().any(|row| row.len() == 2);
        let fits = match could_be_edge {
            true => is_above_all && !has_names && top[1].saturating_mul(2) >= rows.len() as u64,
            false if is_one_line => is_above_all && (!is_list || has_colons || heads_all),
            false => {
                is_over_pairs
                    || has_colons
                    || heads_all
                    || (top.len() == 2 && is_above_all && !is_list)
            }
        };
        fits.then(|| Self { line, first, edges: top.get(1).copied(), could_be_edge })
    }

    /// Checks the counts against what `out` has been given, and declares the nodes.
    pub fn settle(self, out: &mut Output) -> Result<()> {
        let Tally { edges: found, highest, has_zero, has_names, .. } = out.tally;
        let (nodes, highest, line) =
            (self.first, highest[0].max(highest[1]), Line::new(self.line, &[]));
        let counts_rows =
            |edges: u64| [edges, edges.saturating_mul(2)].contains(&found) || edges == 2 * found;
        let are_in_range = has_names || highest.saturating_add(has_zero.into()) <= nodes;
        if let Some(edges) = self.edges.filter(|_| self.could_be_edge) {
            // Unless the second number is too high to be a node, it may be one.
            let matches = are_in_range
                && counts_rows(edges)
                && edges <= found
                && edges > 2
                && highest >= nodes.div_ceil(2);
            let could_be_cut =
                are_in_range && edges > nodes.saturating_add(1).max(found) && found > 2;
            if (matches && edges <= highest)
                || (!matches && could_be_cut && !out.options.ignore_counts)
            {
                return Err(line.error(format_args!(
                    "\"{nodes} {edges}\" may be an edge, or the numbers of nodes and edges, of which {found} follow; --no-header reads it as an edge, and --header skips it"
                )));
            }
            if !matches && !could_be_cut {
                out.file.first_edge = None;
                return out.edge(nodes, edges);
            }
        } else if let Some(edges) =
            self.edges.filter(|&it| !counts_rows(it) && !out.options.ignore_counts)
        {
            let advice = "--no-header reads the line as an edge, and --ignore-counts as counts";
            return Err(
                line.error(format_args!("{}; {advice}", contradiction(edges, found, "edges")))
            );
        }
        let counts_edges = self.edges.is_none()
            && nodes == found
            && (has_names || !(highest..=highest.saturating_add(1)).contains(&nodes));
        out.file.header = Some(match (self.edges, counts_edges) {
            (Some(edges), _) => format!("of counts ({nodes} nodes, {edges} edges)"),
            (None, true) => format!("of counts ({nodes} edges)"),
            (None, false) => format!("of counts ({nodes} nodes)"),
        });
        if counts_edges || out.file.bipartite {
            return Ok(());
        }
        if has_names || !are_in_range {
            out.expect_nodes(nodes, "the count at the top of the file does not fit its ids");
            return Ok(());
        }
        check_node_limit(nodes)?;
        out.declare_nodes(u64::from(!has_zero), nodes)
    }
}

fn with_blanks_for(marks: &[u8], line: Line) -> Vec<u8> {
    line.text.iter().map(|&byte| if marks.contains(&byte) { b' ' } else { byte }).collect()
}
