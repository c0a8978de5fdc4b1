//! Adjacency lists: a node, then any number of its neighbours, on each line.

use crate::base::error::{Error, Result};
use crate::io::input::ReadOptions;
use crate::io::input::output::Output;
use crate::io::input::table::{Table, has_colon_after_heads};
use crate::io::input::text::{Fields, IdReader, Lines, Sample, excerpt, words};

/// By the name, or by the date stamp that NetworkX puts on adjacency lists and not on edge lists.
pub(super) fn recognises(sample: &Sample, extension: &str) -> Result<bool> {
    let is_stamped = sample.comments().nth(1).is_some_and(|line| line.text.starts_with(b"# GMT "));
    let is_list = is_stamped || matches!(extension, "adjlist" | "adj" | "adjacency");
    if is_list
        && sample
            .data()
            .any(|line| words(line.text).nth(1).is_some_and(|word| word.starts_with(b"{")))
    {
        return Err(Error::input(
            "this is a multi-line adjacency list, which dismantle does not read; write it with \
             write_adjlist or write_edgelist",
        ));
    }
    Ok(is_list)
}

pub(super) fn read(
    lines: &mut Lines,
    sample: &Sample,
    options: &ReadOptions,
    out: &mut Output,
) -> Result<()> {
    let is_punctuated = has_colon_after_heads(sample);
    let delimiter = Table::new(sample, options).delimiter;
    let rows = sample.rows(delimiter);
    let ids = IdReader::new(rows.iter().flat_map(|row| row.filled()));
    out.file.separator = Some(delimiter.to_string());
    if let Some(header) = rows.first().filter(|_| options.header == Some(true)) {
        out.file.header = Some(excerpt(header.fields.join(",").as_bytes()));
        lines.skip_through(header.number)?;
    }
    let mut head: Option<String> = None;
    lines.for_each_part(delimiter, |part, is_first| {
        head.take_if(|_| is_first);
        let mut fields = Fields::new(part.text, delimiter);
        let mut has_edge = !is_first;
        for field in fields.by_ref() {
            let mark: &[u8] = if head.is_none() { b":" } else { b"," };
            let field = field.strip_suffix(mark).filter(|_| is_punctuated).unwrap_or(&field);
            let id = ids.read(field, part, out)?;
            match &head {
                _ if id.is_empty() => continue,
                Some(head) => out.named_edge(head, &id).map(|()| has_edge = true)?,
                None => head = Some(id.into_owned()),
            }
        }
        if fields.is_quote_open {
            return Err(part.error("a quote opens an id and does not close it on this line"));
        }
        head.as_ref().filter(|_| !has_edge).map_or(Ok(()), |head| out.node(head))
    })
}
