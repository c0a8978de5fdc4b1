//! Two small formats in which `#` is no comment. In LGL, `# node` stands above that node's
//! neighbours. In TGF, a lone `#` parts the nodes, each with a label, from the edges.

use std::collections::HashSet;

use crate::base::error::Result;
use crate::io::input::output::Output;
use crate::io::input::text::{
    Line, Lines, Sample, checked_id, decode, decode_id, is_numeric, words,
};

fn lgl_head<'a>(line: Line<'a>) -> Option<&'a [u8]> {
    let mut words = words(line.text.trim_ascii().strip_prefix(b"#")?);
    words.next().filter(|_| words.next().is_none())
}

fn is_divider(line: &Line) -> bool {
    line.text.trim_ascii() == b"#"
}

/// Comments can look like heads, but do not come between the lines and name what those name.
pub(super) fn is_lgl(sample: &Sample, extension: &str) -> bool {
    let comments = || sample.lines().filter(Line::is_comment);
    let heads: HashSet<&[u8]> = comments().filter_map(lgl_head).collect();
    let is_head = |line: Line| words(line.text).next().is_some_and(|id| heads.contains(id));
    let has_heads = !heads.is_empty() && comments().all(|it| lgl_head(it).is_some());
    let weights = || sample.data().map(|line| words(line.text).nth(1).map(decode));
    let is_neighbour = |line: Line| {
        words(line.text).count() <= 2 && !line.text.iter().any(|byte| b",;|".contains(byte))
    };
    // Whole numbers under numbered comments are as good a list of edges.
    let are_no_edges = weights().any(|it| it.is_none_or(|it| it.contains('.')))
        || heads.iter().any(|it| !it[0].is_ascii_digit());
    let has_form = comments().count() > sample.comments().count()
        && sample.data().next().and_then(|it| words(it.text).next())
            != sample.comments().last().and_then(lgl_head)
        && sample.data().all(is_neighbour)
        && weights().flatten().all(|it| is_numeric(&it))
        && (weights().all(|it| it.is_none()) || sample.data().any(is_head) && are_no_edges);
    has_heads && sample.comments().count() > 0 && (extension == "lgl" || has_form)
}

/// Without the extension, the lines above the `#` must not read as edges.
pub(super) fn is_tgf(sample: &Sample, extension: &str) -> bool {
    let sample = sample.long();
    let Some(divider) = sample.lines().skip_while(|line| !line.is_data()).find(is_divider) else {
        return extension == "tgf";
    };
    let (above, below): (Vec<Line>, Vec<Line>) =
        sample.data().partition(|it| it.number < divider.number);
    let nodes: HashSet<&[u8]> = above.iter().filter_map(|line| words(line.text).next()).collect();
    let joins_nodes = |line: &Line| words(line.text).take(2).all(|id| nodes.contains(id));
    let is_no_edge = |line: &Line| {
        let kinds = Vec::from_iter(words(line.text).take(2).map(|it| is_numeric(&decode(it))));
        kinds.len() == 1 || kinds == [true, false]
    };
    extension == "tgf"
        || (nodes.len() == above.len()
            && !below.is_empty()
            && below.iter().all(joins_nodes)
            && above.iter().all(is_no_edge))
}

fn id(word: &[u8], line: Line) -> Result<String> {
    decode_id(word).and_then(checked_id).map(str::to_owned).map_err(|error| line.error(error))
}

pub(super) fn read_lgl(lines: &mut Lines, out: &mut Output) -> Result<()> {
    let mut head = None;
    while let Some(line) = lines.next()? {
        match (lgl_head(line), words(line.text).next(), &head) {
            (Some(name), ..) => out.node(head.insert(id(name, line)?))?,
            (_, None, _) => {}
            (_, Some(other), Some(head)) if !line.is_comment() => {
                out.named_edge(head, &id(other, line)?)?
            }
            _ => return Err(line.expected("\"# node\"; if this is not LGL, use --format")),
        }
    }
    Ok(())
}

pub(super) fn read_tgf(lines: &mut Lines, out: &mut Output) -> Result<()> {
    let mut is_in_edges = false;
    while let Some(line) = lines.next()? {
        let mut words = words(line.text);
        match (words.next(), words.next()) {
            _ if line.is_comment() => is_in_edges |= is_divider(&line),
            (None, _) => {}
            (Some(node), _) if !is_in_edges => out.node(&id(node, line)?)?,
            (Some(from), Some(to)) => out.named_edge(&id(from, line)?, &id(to, line)?)?,
            _ => return Err(line.expected("two ids; if this is not TGF, use --format")),
        }
    }
    Ok(())
}
