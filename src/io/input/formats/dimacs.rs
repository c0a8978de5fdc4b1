//! The line formats of the DIMACS challenges: `c` comments, one `p kind nodes edges`, then `a` or
//! `e` lines. The PACE challenges use the same with bare pairs.

use super::{index_pair, require_count};
use crate::base::error::{Error, Result};
use crate::io::input::output::{Output, check_node_limit};
use crate::io::input::text::{
    Line, Lines, Sample, Shape, decode, read_in_blocks, whole_number, words,
};

const PROBLEM_LINE: &str = "a DIMACS problem line, such as \"p edge 10 20\"";

fn is_comment(line: &Line) -> bool {
    !line.is_data() || line.text.trim_ascii().starts_with(b"c")
}

pub(super) fn recognises(sample: &Sample) -> bool {
    let is_c_line = |line: &Line| words(line.text).next() == Some(b"c");
    match sample.data().find(|line| !is_comment(line)) {
        Some(line) => problem(line).is_some() || line.text.starts_with(b"p aux "),
        // Comments can outlast the sample, but so can the edges of a hub named c.
        None => {
            !sample.is_whole
                && sample.data().all(|line| is_c_line(&line))
                && sample.data().any(|line| words(line.text).count() > 4)
        }
    }
}

/// The kind, the nodes and the edges.
fn problem(line: Line) -> Option<(String, u64, u64)> {
    match words(line.text).take(6).collect::<Vec<_>>()[..] {
        // The two sides of a crossing problem are counted apart, and numbered in one run.
        [b"p", b"ocr", first, second, edges, ..] => {
            let nodes = whole_number(first)?.saturating_add(whole_number(second)?);
            Some(("ocr".into(), nodes, whole_number(edges)?))
        }
        [b"p", kind, nodes, edges] | [b"p", kind, nodes, edges, _]
            if whole_number(kind).is_none() =>
        {
            Some((decode(kind).into_owned(), whole_number(nodes)?, whole_number(edges)?))
        }
        _ => None,
    }
}

pub(super) fn read(lines: &mut Lines, out: &mut Output) -> Result<()> {
    let (nodes, declared) = read_header(lines, out)?;
    check_node_limit(nodes)?;
    let is_bare =
        lines.peek()?.is_some_and(|line| line.text.first().is_some_and(u8::is_ascii_digit));
    let tags: &[u8] = if is_bare { b"" } else { b"ae" };
    let mut read_line = |line: Line, out: &mut Output| {
        let tags = match words(line.text).next() {
            _ if is_comment(&line) => return Ok(()),
            Some(b"a" | b"e") => 1,
            Some([b'0'..=b'9', ..]) => 0,
            // Supplies, terminals, coordinates and parameters.
            Some(b"n" | b"d" | b"v" | b"x" | b"s" | b"t") => return Ok(()),
            _ => return Err(line.expected("a DIMACS line that starts with a, e, n or c")),
        };
        index_pair(words(line.text).skip(tags), [nodes; 2], line)
            .and_then(|[from, to]| out.edge(from, to))
    };
    read_in_blocks(
        lines,
        &Shape { tags, lowest: 1, highest: [nodes; 2], ..Shape::PAIR },
        &mut read_line,
        out,
    )?;
    // Published colouring instances disagree on whether an edge counts once or twice.
    let found = out.tally.edges;
    if found == 0 || (declared != 2 * found && declared.saturating_mul(2) != found) {
        require_count(declared, found, "edges")?;
    }
    out.declare_nodes(1, nodes)
}

fn read_header(lines: &mut Lines, out: &mut Output) -> Result<(u64, u64)> {
    while let Some(line) = lines.next()? {
        if is_comment(&line) {
            continue;
        }
        return match problem(line) {
            Some((kind, nodes, edges)) if !kind.ends_with("cnf") && kind != "hs" => {
                out.file.directed = matches!(&*kind, "sp" | "max" | "min");
                Ok((nodes, edges))
            }
            _ => Err(line.expected(format_args!("{PROBLEM_LINE}, that describes a graph"))),
        };
    }
    Err(Error::input(format!("the file ends before {PROBLEM_LINE}")))
}
