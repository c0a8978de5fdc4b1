//! Tells a text file's format from its first lines. Its name only breaks ties.

use super::{adjacency, decycler, dimacs, konect, matrix_market, metis, pajek};
use crate::base::error::{Error, Result};
use crate::io::input::container::Origin;
use crate::io::input::output::Output;
use crate::io::input::table::{Ragged, Table, judge_ragged};
use crate::io::input::text::Sample;
use crate::io::input::{Delimiter, Format, ReadOptions};

pub(super) fn detect(
    sample: &Sample,
    origin: &Origin,
    options: &ReadOptions,
    out: &mut Output,
) -> Result<Format> {
    let extension = origin.extension();
    let marked = [
        (Format::MatrixMarket, matrix_market::has_banner(sample)),
        (Format::Konect, konect::recognises(sample)),
        (Format::Pajek, pajek::recognises(sample)),
        (Format::Dimacs, dimacs::recognises(sample)),
    ];
    if let Some((format, _)) = marked.into_iter().find(|(_, is_marked)| *is_marked) {
        if options.describe_a_table() && format != Format::Konect {
            let message =
                format_args!("--columns, --delimiter and --header do not apply to {format}");
            out.warn("options", message);
        }
        return Ok(format);
    }
    if adjacency::recognises(sample, &extension)? {
        return Ok(Format::AdjacencyList);
    }
    if options.describe_a_table() {
        return Ok(Format::EdgeList);
    }
    if decycler::recognises(sample) {
        Ok(Format::Decycler)
    } else if metis::recognises(sample, &extension, out) {
        Ok(Format::Metis)
    } else if matrix_market::has_size_line(sample, &extension) {
        Ok(Format::MatrixMarket)
    } else {
        edges_or_neighbours(&Table::new(sample, options), out)
    }
}

fn edges_or_neighbours(table: &Table, out: &mut Output) -> Result<Format> {
    let is_between_blanks = table.delimiter == Delimiter::BLANKS;
    let odd = table.body.iter().find(|row| row.fields.len() != table.body[0].fields.len());
    let uneven = format!("line {}: the lines differ in length", odd.map_or(1, |row| row.number));
    match judge_ragged(&table.body) {
        _ if table.has_header() && !is_between_blanks => Ok(Format::EdgeList),
        Ragged::Neighbours => {
            let reading = "each is read as a node and its neighbours";
            let advice = "--format edgelist reads only the first two fields";
            out.warn("ragged", format_args!("{uneven}, so {reading}; {advice}"));
            Ok(Format::AdjacencyList)
        }
        Ragged::Ambiguous if is_between_blanks => Err(Error::input(format!(
            "{uneven}, so they could be edges with extra columns (--format edgelist) or nodes \
             with their neighbours (--format adjlist); say which"
        ))),
        Ragged::Words if is_between_blanks => Err(Error::input(format!(
            "{uneven}; if names hold spaces, quote them or separate them by tabs; else say \
             whether the lines are edges (--format edgelist) or neighbours (--format adjlist)"
        ))),
        Ragged::Ambiguous | Ragged::ProbablyEdges => {
            let advice = "if all fields are neighbours, use --format adjlist";
            out.warn("ragged", format_args!("{uneven}, and two fields of each are read; {advice}"));
            Ok(Format::EdgeList)
        }
        Ragged::Edges | Ragged::Words => Ok(Format::EdgeList),
    }
}
