//! The folders in which crawls are published, where one graph lies among its copies and side files.

use std::collections::HashSet;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;

use super::names::{Role, plain_name};
use crate::base::error::{Error, Result};
use crate::io::input::text::is_among;

/// What LAW and Common Crawl add to the name of a transposed or renumbered copy.
const COPIES: &str = "t hc nat";
const MAX_LISTING_BYTES: u64 = 1 << 20;

/// Corrects the roles of a folder's `files`, and refuses it if it holds two graphs or half of one.
pub(super) fn sort_out(files: &mut [(PathBuf, Role)]) -> Result<()> {
    let vertices = files.iter().position(|(path, _)| lists_hosts(path));
    if let Some(first) = vertices.map(|at| files[at].0.clone()) {
        let is_part = |path: &Path| is_vertex_file(path) && path.parent() == first.parent();
        files
            .iter_mut()
            .filter(|it| it.1 == Role::NodeData && is_part(&it.0))
            .for_each(|it| it.1 = Role::Names);
        let edges = || files.iter().filter(|it| it.1 == Role::Edges).map(|it| &it.0);
        let apart = edges().find(|it| it.parent() != edges().next().and_then(|it| it.parent()));
        apart
            .zip(edges().next())
            .map_or(Ok(()), |(second, first)| Err(two_graphs(first, second)))?;
    }
    let is_webgraph = |path: &Path| webgraph_properties(path).is_some();
    let graphs = || files.iter().map(|it| &it.0).filter(|path| is_webgraph(path));
    if let Some(graph) = graphs().min_by_key(|path| path.as_os_str().len()).cloned() {
        let base = graph.with_extension("").to_string_lossy().into_owned();
        for (path, role) in files.iter_mut().filter(|it| it.1 != Role::Names) {
            let rest = path.to_string_lossy().strip_prefix(&base).map(str::to_owned);
            let marks = rest.as_deref().and_then(|it| it.strip_prefix('-')?.strip_suffix(".graph"));
            let is_copy = marks.is_some_and(|it| it.split('-').all(|mark| is_among(COPIES, mark)));
            *role = match rest {
                _ if *path == graph => Role::Edges,
                _ if is_webgraph(path) && !is_copy => return Err(two_graphs(&graph, path)),
                Some(_) if *role != Role::NodeData => Role::Paperwork,
                _ => Role::max(*role, Role::Perhaps),
            };
        }
    }
    let present: HashSet<String> = files.iter().map(|it| name_of(&it.0)).collect();
    for (listing, _) in files.iter().filter(|it| name_of(&it.0).ends_with(".paths")) {
        let parts = Vec::from_iter(first_lines(listing).map(|line| plain_name(&line)));
        let is_read = |it: &(PathBuf, Role)| {
            matches!(it.1, Role::Edges | Role::Names) && parts.contains(&name_of(&it.0))
        };
        if let Some(absent) =
            parts.iter().find(|it| !present.contains(*it)).filter(|_| files.iter().any(is_read))
        {
            return Err(Error::input(format!(
                "{}: it lists {absent}, which is not in the folder; fetch that, or name the parts that you want",
                listing.display()
            )));
        }
    }
    Ok(())
}

fn two_graphs(first: &Path, second: &Path) -> Error {
    let (first, second) = (first.display(), second.display());
    Error::input(format!(
        "{first}: this and {second} belong to two graphs; name the one that you want"
    ))
}

fn name_of(path: &Path) -> String {
    plain_name(&path.to_string_lossy())
}

fn is_vertex_file(path: &Path) -> bool {
    name_of(path).ends_with("vertices.txt")
        || path.parent().is_some_and(|it| it.ends_with("vertices"))
}

/// Common Crawl's vertex files have a number, a tab and a host on each line.
fn lists_hosts(path: &Path) -> bool {
    let is_row = |line: String| {
        let (number, host) = line.split_once('\t').unwrap_or_default();
        let is_host =
            host.contains('.') && host.starts_with(char::is_alphabetic) && !host.contains(' ');
        number.parse::<u64>().is_ok() && is_host
    };
    is_vertex_file(path) && first_lines(path).next().is_some_and(is_row)
}

fn first_lines(path: &Path) -> impl Iterator<Item = String> {
    let is_packed = path.extension().is_some_and(|it| it == "gz");
    let files = path.is_file().then(|| File::open(path).ok()).flatten().map(BufReader::new);
    files.into_iter().flat_map(move |file| {
        let text: Box<dyn Read> =
            if is_packed { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
        let lines = BufReader::new(text.take(MAX_LISTING_BYTES)).lines();
        lines.map_while(std::io::Result::ok).filter(|line| !line.is_empty())
    })
}

pub(super) fn webgraph_properties(graph: &Path) -> Option<PathBuf> {
    let properties = graph.with_extension("properties");
    (graph.extension()? == "graph" && properties.is_file()).then_some(properties)
}
