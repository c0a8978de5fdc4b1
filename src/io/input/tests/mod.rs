//! The readers' tests, which collect edges as text and compare them with what a file means.

mod arrays;
mod containers;
mod documents;
mod formats;
mod layouts;
mod properties;
mod tables;
mod writers;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{EdgeSink, InputSummary, ReadOptions, read_edges};
use crate::base::error::{Error, ErrorKind, Result};
use crate::storage::Context;
use crate::testing::context;

/// A simple undirected graph, as the builder would make it.
#[derive(Debug, Default, PartialEq)]
struct Collected {
    nodes: BTreeSet<String>,
    edges: BTreeSet<[String; 2]>,
}

impl Collected {
    /// Refusing more keeps the tests on false headers quick.
    const MAX_NODES: usize = 100_000;

    /// Edges as `a-b` and then isolated nodes, in order, between `|`.
    fn spelled(&self) -> String {
        let isolated =
            self.nodes.iter().filter(|node| !self.edges.iter().any(|edge| edge.contains(node)));
        self.edges
            .iter()
            .map(|edge| edge.join("-"))
            .chain(isolated.cloned())
            .collect::<Vec<_>>()
            .join("|")
    }
}

impl EdgeSink for Collected {
    fn numbered_edges(&mut self, edges: &[[u64; 2]]) -> Result<()> {
        edges.iter().try_for_each(|[from, to]| self.named_edge(&from.to_string(), &to.to_string()))
    }

    fn named_edge(&mut self, from: &str, to: &str) -> Result<()> {
        if from != to {
            self.edges.insert([from.min(to).into(), from.max(to).into()]);
        }
        self.named_node(from).and(self.named_node(to))
    }

    fn numbered_nodes(&mut self, first: u64, count: u64) -> Result<()> {
        (first..first + count).try_for_each(|id| self.named_node(&id.to_string()))
    }

    fn named_node(&mut self, name: &str) -> Result<()> {
        assert!(
            !name.is_empty() && !name.contains(['\n', '\r']) && name.trim() == name,
            "{name:?}"
        );
        self.nodes.insert(name.into());
        if self.nodes.len() > Self::MAX_NODES {
            Err(Error::input("too many nodes"))
        } else {
            Ok(())
        }
    }
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    }
}

type Outcome = Result<(Collected, InputSummary)>;

fn read_path(cx: &Context, path: &Path, options: &ReadOptions) -> Outcome {
    let mut graph = Collected::default();
    read_edges(cx, &[path.to_owned()], options, &mut graph).map(|summary| (graph, summary))
}

fn read_with(name: &str, content: impl AsRef<[u8]>, options: &ReadOptions) -> Outcome {
    read_path(&context(), &Folder::new().write(name, content), options)
}

fn read(content: impl AsRef<[u8]>) -> Outcome {
    read_with("input", content, &ReadOptions::default())
}

#[track_caller]
fn assert_graph(outcome: Outcome, expected: &str) {
    let (graph, summary) = outcome.unwrap_or_else(|error| panic!("{expected}: {error}"));
    assert_eq!((graph.spelled().as_str(), &summary.warnings[..]), (expected, &[][..]));
}

#[track_caller]
fn assert_warns(outcome: Outcome, expected: &str, warning: &str) {
    let (graph, summary) = outcome.unwrap_or_else(|error| panic!("{expected}: {error}"));
    assert_eq!(graph.spelled(), expected);
    assert!(
        summary.warnings.iter().any(|said| said.contains(warning)),
        "{warning}: {:?}",
        summary.warnings
    );
}

#[track_caller]
fn assert_refused(outcome: Outcome, reason: &str) {
    let error = outcome.map(|(graph, _)| graph.edges.len()).expect_err(reason);
    assert!(
        error.kind() == ErrorKind::Input && error.to_string().contains(reason),
        "{reason}: {error}"
    );
}
