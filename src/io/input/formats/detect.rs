//! Tells a text file's format from its first lines. Its name only breaks ties.

use super::count_lines::CountLines;
use super::{
    adjacency, decycler, dimacs, edge_index, konect, matrix_market, metis, pajek, sections, sif,
    tuples,
};
use crate::base::error::{Error, Result};
use crate::io::input::output::Output;
use crate::io::input::table::{Grid, Ragged, Table, has_two_word_names, judge_lists, judge_ragged};
use crate::io::input::text::{Sample, is_numeric};
use crate::io::input::{Delimiter, Format, ReadOptions};

/// The formats with a mark or a structure of their own.
pub(super) fn by_structure(sample: &Sample, extension: &str, out: &mut Output) -> Option<Format> {
    let options = out.options;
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
        return Some(format);
    }
    if options.describe_a_table() || matches!(extension, "adjlist" | "adjacency") {
        None
    } else if decycler::recognises(sample) {
        Some(Format::Decycler)
    } else if tuples::recognises(sample) {
        Some(Format::Tuples)
    } else if sections::is_lgl(sample, extension) {
        Some(Format::Lgl)
    } else if sections::is_tgf(sample, extension) {
        Some(Format::Tgf)
    } else if !options.has_two_sides() && metis::recognises(sample, extension) {
        Some(Format::Metis)
    } else {
        matrix_market::has_size_line(sample, extension).then_some(Format::MatrixMarket)
    }
}

/// Counts above a list. A header flag says what the first line is, and so rules them out.
pub(super) fn count_lines(
    sample: &Sample,
    extension: &str,
    options: &ReadOptions,
) -> Option<CountLines> {
    let is_list = extension == "adjlist" || options.format == Some(Format::AdjacencyList);
    CountLines::find(sample, is_list)
        .filter(|_| options.header.is_none() && !adjacency::is_stamped(sample))
}

/// The formats that are rows of fields and no more.
pub(super) fn by_values(sample: &Sample, extension: &str, out: &mut Output) -> Result<Format> {
    let options = out.options;
    if options.columns.is_some() || options.comments.is_some() {
        return Ok(Format::EdgeList);
    }
    let is_list = adjacency::is_stamped(sample) || extension == "adjlist";
    if !is_list && edge_index::recognises(sample, options) {
        return Ok(Format::EdgeIndex);
    }
    let grid = Some(Grid::new(sample, options)).filter(|_| !is_list);
    if grid.as_ref().is_some_and(Grid::is_matrix) {
        return Ok(Format::Matrix);
    }
    if grid.is_some_and(|grid| grid.is_nearly_matrix()) {
        return Err(Error::input(
            "this looks like a matrix, but its rows are uneven or hold text; --format matrix names \
             the line to mend, and if it is a list of edges, --columns names the ends",
        ));
    }
    if options.has_two_sides() {
        return Ok(Format::EdgeList);
    }
    if adjacency::recognises(sample, extension)? {
        return Ok(Format::AdjacencyList);
    }
    if sif::recognises(sample, extension, options) {
        return Ok(Format::Sif);
    }
    if options.delimiter.is_none() && adjacency::head_mark(sample).is_some() {
        return Ok(Format::AdjacencyList);
    }
    edges_or_neighbours(sample, out)
}

fn edges_or_neighbours(sample: &Sample, out: &mut Output) -> Result<Format> {
    let options = out.options;
    let table = Table::new(sample, options);
    if table.body.iter().all(|row| row.fields.len() <= 2) || table.names_its_ends() {
        return Ok(Format::EdgeList);
    }
    if table.body.len() == 3
        && !table.has_header()
        && table.body.iter().all(|row| row.fields.len() > 4 && row.filled().all(is_numeric))
        && table.body[0].filled().all(|it| !it.contains('.'))
    {
        let advice =
            "if each row is an edge, give --columns, and for an edge index remove the third";
        return Err(Error::input(format!(
            "three long rows may hold an edge in each column; {advice}"
        )));
    }
    let is_between_blanks = table.delimiter == Delimiter::BLANKS;
    let odd = table.body.iter().find(|row| row.fields.len() != table.body[0].fields.len());
    let cause = match odd {
        Some(row) => format!("line {}: the lines differ in length", row.number),
        None => format!("line {}: the lines have more than two ids", table.body[0].number),
    };
    let by_length = match judge_ragged(&table.body) {
        _ if options.describe_a_table() || (table.has_header() && !is_between_blanks) => {
            Ragged::Edges
        }
        Ragged::Edges if is_between_blanks && has_two_word_names(&table.body) => Ragged::Words,
        verdict => verdict,
    };
    let by_values = || judge_lists(&table.long_body(sample), sample.long().is_whole);
    let verdict = match by_length {
        Ragged::Words if is_between_blanks => by_length,
        Ragged::Neighbours => by_length,
        _ => by_values()
            .filter(|&it| it == Ragged::Neighbours || by_length == Ragged::Edges)
            .unwrap_or(by_length),
    };
    match verdict {
        Ragged::Neighbours => {
            let reading = "each is read as a node and its neighbours";
            let advice = "--format edgelist reads only two fields";
            out.warn("ragged", format_args!("{cause}, so {reading}; {advice}"));
            Ok(Format::AdjacencyList)
        }
        Ragged::Ambiguous => Err(Error::input(format!(
            "{cause}, so they could be edges with extra columns (--format edgelist) or nodes \
             with their neighbours (--format adjlist); say which"
        ))),
        Ragged::Words if is_between_blanks => Err(Error::input(format!(
            "{cause}; if names hold spaces, quote them or separate them by tabs; else say \
             whether the lines are edges (--format edgelist) or neighbours (--format adjlist)"
        ))),
        Ragged::Edges | Ragged::Words => Ok(Format::EdgeList),
    }
}
