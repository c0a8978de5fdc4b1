//! `.npz` archives: a SciPy sparse matrix, or named arrays of which one or two hold the edges.

use std::fs::File;
use std::io::BufReader;

use zip::ZipArchive;

use super::array::{Array, Value};
use super::{read_array, read_ends, with_shape};
use crate::base::error::{Error, Result};
use crate::io::input::container::{Stream, damaged, spool, zip_failure};
use crate::io::input::formats::declare_counted_nodes;
use crate::io::input::output::Output;
use crate::io::input::table::{named_ends, squeeze};
use crate::storage::Context;

const EDGE_ARRAYS: [&str; 8] =
    ["edgeindex", "edges", "edgelist", "links", "adj", "adjacency", "adjmatrix", "a"];

struct Archive<'a> {
    cx: &'a Context,
    zip: ZipArchive<BufReader<File>>,
    /// Without `.npy`.
    names: Vec<String>,
}

impl Archive<'_> {
    fn has(&self, name: &str) -> bool {
        self.names.iter().any(|it| it == name)
    }

    fn array(&mut self, name: &str) -> Result<Array> {
        let index = self.names.iter().position(|it| it == name).ok_or_else(|| {
            Error::input(format!(
                "no array is named {name:?} among {:?}; name one with --sheet",
                self.listed()
            ))
        })?;
        Array::open(spool(self.cx, Stream::new(self.zip.by_index(index).map_err(zip_failure)?))?)
    }

    fn listed(&self) -> &[String] {
        &self.names[..self.names.len().min(20)]
    }
}

pub(in crate::io) fn read_archive(file: File, out: &mut Output) -> Result<()> {
    let options = out.options;
    let zip = ZipArchive::new(BufReader::new(file)).map_err(zip_failure)?;
    let names = zip
        .file_names_raw()
        .map(|name| String::from_utf8_lossy(name).trim_end_matches(".npy").to_owned())
        .collect();
    let mut archive = Archive { cx: out.cx, zip, names };
    let mut prefixes = ["", "adj_", "adj_matrix."].into_iter();
    let has_parts = |prefix: &&str| {
        let has = |part| archive.has(&format!("{prefix}{part}"));
        has("shape") && (has("indptr") || has("row") || has("format"))
    };
    if let Some(prefix) = prefixes.find(has_parts).filter(|_| options.sheet.is_none()) {
        out.file.part = Some("SciPy sparse matrix".to_owned());
        return read_sparse(&mut archive, prefix, out);
    }
    let names = archive.names.clone();
    let given = options.columns.as_ref().filter(|columns| columns.has_names());
    let pair =
        given.map(|columns| columns.resolve(&names)).transpose()?.or_else(|| named_ends(&names));
    let usual =
        EDGE_ARRAYS.iter().find_map(|word| names.iter().find(|name| squeeze(name) == *word));
    let single = options
        .sheet
        .as_ref()
        .or(usual.filter(|_| given.is_none()))
        .or(names.first().filter(|_| names.len() == 1));
    match (single, pair) {
        (Some(name), _) => {
            out.file.part = Some(format!("array {name:?}"));
            read_array(&archive.array(name)?, out)?;
        }
        (None, Some(pair)) => {
            let [from, to] = [archive.array(&names[pair[0]])?, archive.array(&names[pair[1]])?];
            if from.len() != to.len() {
                return Err(Error::input(
                    "the two arrays of ends differ in length; choose others with --columns",
                ));
            }
            out.file.part = Some(format!("arrays {:?} and {:?}", names[pair[0]], names[pair[1]]));
            read_ends(from.all(), to.all(), out)?;
        }
        (None, None) => {
            return Err(Error::input(format!(
                "which of the arrays {:?} holds the graph? Name it with --sheet, or two arrays of ends with --columns",
                archive.listed()
            )));
        }
    }
    for name in ["num_nodes", "num_nodes_list"] {
        if archive.has(name) && !out.file.bipartite && !out.tally.has_names {
            let counts: Result<Vec<u64>> = archive.array(name)?.all().take(2).map(index).collect();
            declare_counted_nodes(&counts?, out)?;
        }
    }
    Ok(())
}

fn index(value: Result<Value>) -> Result<u64> {
    match value? {
        Value::Whole(index) => Ok(index),
        _ => Err(damaged("an index is no whole number")),
    }
}

fn read_sparse(archive: &mut Archive, prefix: &str, out: &mut Output) -> Result<()> {
    let part = |name: &str| format!("{prefix}{name}");
    let format = match archive.has(&part("format")) {
        true => archive.array(&part("format"))?.all().next().transpose()?.map(Value::into_text),
        false => Some(if archive.has(&part("row")) { "coo" } else { "csr" }.to_owned()),
    };
    let sides: Vec<u64> =
        archive.array(&part("shape"))?.all().take(3).map(index).collect::<Result<_>>()?;
    let (Some(format @ ("csr" | "csc" | "coo")), &[rows, columns]) =
        (format.as_deref(), &sides[..])
    else {
        return Err(Error::input("this kind of sparse matrix is not read; save matrix.tocsr()"));
    };
    let [major, minor] = if format == "coo" { ["row", "col"] } else { ["indptr", "indices"] };
    let (major, minor) = (archive.array(&part(major))?, archive.array(&part(minor))?);
    let data = archive.has(&part("data")).then(|| archive.array(&part("data")).ok()).flatten();
    let inconsistent = || damaged("the parts of the sparse matrix disagree");
    with_shape([rows, columns], out, |out| {
        let (mut others, mut weights) = (minor.all(), data.iter().flat_map(Array::all));
        let mut deliver = |own: u64| {
            let other = index(others.next().ok_or_else(inconsistent)?)?;
            let [row, column] = if format == "csc" { [other, own] } else { [own, other] };
            if row >= rows || column >= columns {
                return Err(inconsistent());
            }
            // SciPy's own nonzero() passes over a stored zero too.
            if weights.next().transpose()? == Some(Value::Whole(0)) {
                Ok(())
            } else {
                out.edge(row, column)
            }
        };
        let mut done = 0;
        for (place, value) in (0u64..).zip(major.all()) {
            let (own, end) = if format == "coo" {
                (index(value)?, place + 1)
            } else {
                (place.wrapping_sub(1), index(value)?)
            };
            (done..end).try_for_each(|_| deliver(own))?;
            done = Some(end).filter(|&end| end >= done).ok_or_else(inconsistent)?;
        }
        if done == minor.len() { Ok(()) } else { Err(inconsistent()) }
    })
}
