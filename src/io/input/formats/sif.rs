//! Cytoscape's simple interaction format: a node, a relation and any number of other nodes, or a node
//! alone. If the file has a tab, only tabs separate, and names may hold spaces.

use std::collections::HashSet;

use crate::base::error::Result;
use crate::io::input::output::Output;
use crate::io::input::table::Table;
use crate::io::input::text::{Fields, IdReader, Lines, Row, Sample, is_numeric};
use crate::io::input::{Delimiter, ReadOptions};

fn delimiter_of(sample: &Sample, options: &ReadOptions) -> Delimiter {
    let has_tab = sample.long().data().any(|line| line.text.trim_ascii().contains(&b'\t'));
    options.delimiter.unwrap_or(if has_tab { Delimiter::TAB } else { Delimiter::BLANKS })
}

/// By the name, or by rows of uneven length whose second word is one of a few that are no nodes.
/// Under a header, further columns are no nodes, so that is read as a table.
pub(super) fn recognises(sample: &Sample, extension: &str, options: &ReadOptions) -> bool {
    let rows = sample.rows(delimiter_of(sample, options));
    let relations: HashSet<&str> = rows.iter().map(|row| row.field(1)).collect();
    let nodes: HashSet<&str> = rows.iter().map(|row| row.field(0)).collect();
    let lists_nodes =
        |row: &Row| row.filled().skip(3).any(|id| nodes.contains(id) && !is_numeric(id));
    let has_relations = 3 * relations.len() <= rows.len()
        && relations.iter().all(|word| !nodes.contains(word) && !is_numeric(word))
        && rows.iter().any(|row| nodes.contains(row.field(2)));
    let is_uneven = rows.iter().any(|row| row.fields.len() != rows[0].fields.len());
    let has_content = has_relations
        && is_uneven
        && rows.iter().any(|row| row.fields.len() == 1 || lists_nodes(row));
    let has_no_pairs = rows.iter().all(|row| row.fields.len() != 2);
    let is_named = extension == "sif" && rows.iter().any(|row| row.fields.len() > 2);
    (is_named || (has_content && has_no_pairs)) && !Table::new(sample, options).has_header()
}

pub(super) fn read(lines: &mut Lines, sample: &Sample, out: &mut Output) -> Result<()> {
    let delimiter = delimiter_of(sample, out.options);
    out.file.separator = Some(delimiter.to_string());
    let ids = IdReader::new(sample.rows(delimiter).iter().map(|row| row.field(0)));
    let (mut head, mut position) = (String::new(), 0);
    lines.for_each_part(delimiter, |part, is_first| {
        position = if is_first { 0 } else { position };
        for field in Fields::new(part.text, delimiter).filter(|field| !field.is_empty()) {
            position += 1;
            match position {
                1 => head = ids.read(&field, part, out)?.into_owned(),
                2 => {}
                _ => {
                    let other = ids.read(&field, part, out)?;
                    out.row(&head, &other)?;
                }
            }
        }
        match position {
            1 => out.row(&head, ""),
            2 => Err(part
                .expected("a node, a relation and another node; if this is not SIF, use --format")),
            _ => Ok(()),
        }
    })
}
