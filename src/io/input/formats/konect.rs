//! KONECT's `out.*` files: an edge list under `% sym|asym|bip weights` and, optionally,
//! `% edges subjects objects`. The two columns of a `bip` file are numbered apart.

use super::{counts, edge_list, events};
use crate::base::error::Result;
use crate::io::input::ReadOptions;
use crate::io::input::output::{Output, check_node_limit};
use crate::io::input::text::{Line, Lines, Sample, words};

fn comment<'a>(line: Line<'a>) -> Option<&'a [u8]> {
    line.text.trim_ascii().strip_prefix(b"%")
}

fn structure(sample: &Sample) -> Option<&[u8]> {
    sample.comments().find_map(|line| {
        let words: Vec<&[u8]> = words(comment(line)?).take(4).collect();
        matches!(
            words[..],
            [b"sym" | b"asym" | b"bip"]
                | [b"sym" | b"asym" | b"bip", _]
                | [b"sym" | b"asym" | b"bip", _, _]
        )
        .then(|| words[0])
    })
}

pub(super) fn recognises(sample: &Sample) -> bool {
    structure(sample).is_some()
}

pub(super) fn read(lines: &mut Lines, sample: &Sample, out: &mut Output) -> Result<()> {
    let options = out.options;
    out.file.bipartite |= structure(sample) == Some(b"bip");
    let mut numbers = sample.comments().filter_map(|line| counts(comment(line)?));
    let sizes = numbers.find(|sizes| matches!(sizes.len(), 1..=3)).unwrap_or_default();
    let sides = sizes.get(1).map(|&subjects| [subjects, *sizes.get(2).unwrap_or(&subjects)]);
    if let Some([subjects, objects]) = sides {
        let is_bipartite = out.file.bipartite;
        check_node_limit(if is_bipartite {
            subjects.saturating_add(objects)
        } else {
            subjects.max(objects)
        })?;
    }
    let options = ReadOptions { header: options.header.or(Some(false)), ..options.clone() };
    out.file.directed = structure(sample) == Some(b"asym");
    let says_dynamic =
        |line: Line| comment(line).is_some_and(|text| words(text).nth(1) == Some(b"dynamic"));
    let rows = if sample.comments().any(says_dynamic) {
        events::read(lines, out)?
    } else {
        // The format fixes the columns, whatever their values suggest.
        let columns = options.columns.clone().or("1,2".parse().ok());
        edge_list::read(lines, sample, &ReadOptions { columns, ..options }, &mut None, out)?;
        out.tally.rows()
    };
    sizes.first().map_or(Ok(()), |&edges| out.check_count(edges, rows, "edges"))?;
    let Some(sides) = sides else { return Ok(()) };
    let sides = if out.file.bipartite { sides } else { [sides[0].max(sides[1]); 2] };
    for (count, highest) in sides.into_iter().zip(out.tally.highest) {
        if highest > count {
            out.warn(
                "nodes",
                format_args!(
                    "{count} nodes declared, but node {highest} found; the header is wrong"
                ),
            );
        }
    }
    if out.file.bipartite { out.declare_sides(1, sides) } else { out.declare_nodes(1, sides[0]) }
}
