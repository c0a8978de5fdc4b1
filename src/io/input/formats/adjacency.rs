//! Adjacency lists: a node, then any number of its neighbours, on each line.

use std::collections::HashSet;

use crate::base::error::{Error, Result};
use crate::io::input::Delimiter;
use crate::io::input::output::Output;
use crate::io::input::table::{Table, delimiter_of};
use crate::io::input::text::{
    Fields, IdReader, Line, Lines, Row, Sample, excerpt, whole_number, words,
};

/// NetworkX puts a date on adjacency lists, and none on edge lists.
pub(super) fn is_stamped(sample: &Sample) -> bool {
    sample.comments().nth(1).is_some_and(|line| line.text.starts_with(b"# GMT "))
}

/// By the name or the date stamp.
pub(super) fn recognises(sample: &Sample, extension: &str) -> Result<bool> {
    let is_list = is_stamped(sample) || matches!(extension, "adjlist" | "adj" | "adjacency");
    let has_data = |line: Line| words(line.text).skip(1).any(|word| word.starts_with(b"{"));
    if is_list && sample.data().any(has_data) {
        return Err(Error::input(
            "this is a multi-line adjacency list, which dismantle does not read; write it with \
             write_adjlist or write_edgelist",
        ));
    }
    Ok(is_list)
}

/// What parts each node from its list, as in `7: 1, 2` or `7 -> 1 2`, if anything does.
pub(super) fn head_mark(sample: &Sample) -> Option<&'static [u8]> {
    let is_number = |text: &[u8]| whole_number(text.trim_ascii()).is_some();
    let has_several = |list: &[u8]| words(list).nth(1).is_some() || list.contains(&b',');
    [&b":"[..], b"->", b"\t", b" "].into_iter().find(|&mark| {
        let split: Option<Vec<_>> = sample.data().map(|line| split_head(line.text, mark)).collect();
        let Some(split) = split.filter(|split| !split.is_empty()) else { return false };
        let heads: HashSet<&[u8]> = split.iter().map(|(head, _)| head.trim_ascii()).collect();
        let is_numbers = |list: &[u8]| {
            list.split(|byte| b", []".contains(byte)).all(|it| it.is_empty() || is_number(it))
        };
        let are_numbers = heads.len() == split.len()
            && split.iter().all(|(head, list)| is_number(head) && is_numbers(list));
        let has_commas =
            split.iter().any(|(_, list)| list.iter().filter(|&&it| it == b',').count() > 1);
        // The colons of a dictionary, a time or an address have more before them or nothing after.
        let is_plain = |(head, list): &(&[u8], &[u8])| {
            list.first().is_none_or(u8::is_ascii_whitespace)
                && !head.trim_ascii().is_empty()
                && (head.starts_with(b"(") || !head.iter().any(|byte| b"{\t,;".contains(byte)))
        };
        let is_one_word = |(head, _): &(&[u8], _)| words(head).nth(1).is_none();
        match mark {
            b":" => {
                are_numbers
                    || (split.iter().all(is_plain)
                        && (heads.len() == split.len() || split.iter().all(is_one_word)))
            }
            b"->" => {
                heads.len() == split.len()
                    && split
                        .iter()
                        .any(|(_, list)| list.contains(&b',') || (are_numbers && has_several(list)))
            }
            _ => are_numbers && has_commas && split.iter().all(|(_, list)| !list.contains(&b'\t')),
        }
    })
}

fn split_head<'a>(text: &'a [u8], mark: &[u8]) -> Option<(&'a [u8], &'a [u8])> {
    let text = text.trim_ascii();
    match memchr::memmem::find(text, mark) {
        Some(at) => Some((&text[..at], &text[at + mark.len()..])),
        None => mark.trim_ascii().is_empty().then_some((text, &[])),
    }
}

pub(super) fn read(lines: &mut Lines, sample: &Sample, out: &mut Output) -> Result<()> {
    let options = out.options;
    let mark = head_mark(sample);
    let delimiter = match mark {
        Some(mark) => options.delimiter.unwrap_or_else(|| delimiter_of_lists(sample, mark)),
        None if is_stamped(sample) && sample.data().any(|line| line.text.starts_with(b"(")) => {
            options.delimiter.unwrap_or(Delimiter::BLANKS)
        }
        None => delimiter_of(sample, options),
    };
    let rows = sample.rows(delimiter);
    let ids = IdReader::new(rows.iter().flat_map(|row| row.filled()));
    out.file.separator = Some(delimiter.to_string());
    let table = Table::new(sample, options);
    if table.has_header() && mark.is_none() && !is_stamped(sample) {
        let header = rows.iter().find(|row| row.number == table.top_lines());
        out.file.header = header.map(|row| excerpt(row.fields.join(",").as_bytes()));
        lines.skip_through(table.top_lines())?;
    }
    if is_stamped(sample) {
        refuse_split_names(sample.long(), delimiter)?;
    }
    let (mut head, mut heads) = (None::<String>, 0);
    lines.for_each_part(delimiter, |part, is_first| {
        head.take_if(|_| is_first);
        let mut list = part.text;
        if let Some(mark) = mark.filter(|_| is_first && part.is_data()) {
            let (name, rest) = split_head(list, mark)
                .ok_or_else(|| part.expected("a node and its list, as on the lines above"))?;
            let name = Fields::new(name, Delimiter::TAB).next().unwrap_or_default();
            (head, list) =
                (Some(ids.read(&name, part, out)?.into_owned()).filter(|it| !it.is_empty()), rest);
        }
        let mut fields =
            Fields::new(if mark.is_some() { without_brackets(list) } else { list }, delimiter);
        let mut has_edge = !is_first;
        for field in fields.by_ref().take_while(|field| **field != *b"#") {
            let id =
                ids.read(if mark.is_some() { without_quotes(&field) } else { &field }, part, out)?;
            match &head {
                _ if id.is_empty() => continue,
                Some(head) => out.named_edge(head, &id).map(|()| has_edge = true)?,
                None => head = Some(id.into_owned()),
            }
        }
        if fields.is_quote_open {
            return Err(part.error("a quote opens an id and does not close it on this line"));
        }
        heads += u64::from(is_first && head.is_some());
        head.as_ref().filter(|_| !has_edge).map_or(Ok(()), |head| out.node(head))
    })?;
    if is_stamped(sample) {
        out.expect_nodes(
            heads,
            "NetworkX gives each node a line, so names may hold spaces or start with #",
        );
    }
    Ok(())
}

fn delimiter_of_lists(sample: &Sample, mark: &[u8]) -> Delimiter {
    let has = |delimiter: &Delimiter| {
        let lists = sample.data().filter_map(|line| split_head(line.text, mark));
        lists.into_iter().any(|(_, list)| Fields::new(list, *delimiter).nth(1).is_some())
    };
    [Delimiter::SEMICOLON, Delimiter::COMMA].into_iter().find(has).unwrap_or(Delimiter::BLANKS)
}

fn without_brackets(list: &[u8]) -> &[u8] {
    let list = list.trim_ascii();
    let list = list.strip_prefix(b"[").or(list.strip_prefix(b"{")).unwrap_or(list);
    list.strip_suffix(b"]").or(list.strip_suffix(b"}")).unwrap_or(list)
}

/// Python prints the names in a list with quotes, and the name before the list without.
fn without_quotes(id: &[u8]) -> &[u8] {
    id.strip_prefix(b"'").and_then(|id| id.strip_suffix(b"'")).unwrap_or(id)
}

/// In a list by NetworkX each node heads one line, unless its name has fallen into words.
fn refuse_split_names(sample: &Sample, delimiter: Delimiter) -> Result<()> {
    let (rows, mut heads) = (sample.rows(delimiter), HashSet::new());
    let repeated = rows.iter().filter(|row| !heads.insert(row.field(0))).min_by_key(|it| it.number);
    let is_open = |row: &&Row| sample.is_whole && row.filled().any(|id| !heads.contains(id));
    let open =
        rows.iter().find(is_open).filter(|_| 2 * rows.iter().filter(is_open).count() > rows.len());
    match repeated.or(open).filter(|row| whole_number(row.field(0).as_bytes()).is_none()) {
        None => Ok(()),
        Some(row) => Err(Line::new(row.number, &[]).error(
            "the words here are not each a node with a line of its own; if names hold spaces, \
             write the list with delimiter=\"\\t\"",
        )),
    }
}
