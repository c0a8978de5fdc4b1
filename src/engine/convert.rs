//! `Engine`: files and edges to graphs, and graphs back to text.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Engine;
use super::node_files::{require_nodes, search_bytes};
use crate::base::error::Result;
use crate::graph::{Graph, Node, NodeSet};
use crate::io::convert::{
    self, Builder, Conversion, Names, Resumable, converted_input, copy_graph, is_stdin,
    require_room, write_graph_file,
};
use crate::io::input::{EdgeSink, READER_BYTES, ReadOptions, read_edges};
use crate::storage::{Checkpoints, Context, DataFile, OutputFile};

const BATCH_EDGES: usize = 16 << 10;

/// Even long names, listed in both directions, seldom shrink more than this in a graph file.
const GREATEST_SHRINKAGE: u64 = 16;

impl Engine {
    /// Reads `inputs` as one graph into the file `output`, which appears whole or not at all.
    /// `-` is standard input. A conversion that was stopped goes on from its checkpoint, as a run does.
    pub fn convert(
        &self,
        inputs: &[PathBuf],
        options: &ReadOptions,
        output: &Path,
    ) -> Result<Graph> {
        OutputFile::refuse_to_replace(output, &[inputs, options.names.as_slice()].concat())?;
        self.convert_resumably(inputs, options, |checkpoints| {
            self.convert_with(inputs, options, output, checkpoints)
        })
    }

    pub(super) fn convert_with(
        &self,
        inputs: &[PathBuf],
        options: &ReadOptions,
        output: &Path,
        checkpoints: &Checkpoints,
    ) -> Result<Graph> {
        self.execute(|cx| {
            write_graph_file(output, |file| match converted_input(cx, inputs)? {
                Some(source) if options.names.is_some() => {
                    rename(cx, source, inputs, options, file)
                }
                Some(mut source) => copy_graph(cx, &mut source, file, &inputs[0]),
                None => convert(cx, inputs, options, file, checkpoints),
            })
        })
    }

    /// Opens a converted graph at once, and converts any other input into scratch space.
    pub fn load(&self, inputs: &[PathBuf], options: &ReadOptions) -> Result<Graph> {
        self.execute(|cx| match converted_input(cx, inputs)? {
            Some(source) if options.names.is_some() => {
                rename(cx, source, inputs, options, cx.scratch.file()?)
            }
            Some(mut source) if is_stdin(&inputs[0]) => {
                copy_graph(cx, &mut source, cx.scratch.file()?, &inputs[0])
            }
            Some(_) => Graph::open(&inputs[0]),
            None => convert(cx, inputs, options, cx.scratch.file()?, &Checkpoints::default()),
        })
    }

    /// A graph in scratch space with the nodes `0..nodes`, whose ids are their indices.
    pub fn graph_from_edges(
        &self,
        nodes: usize,
        mut edges: impl Iterator<Item = [Node; 2]> + Send,
    ) -> Result<Graph> {
        self.execute(|cx| {
            cx.memory.require(0)?;
            let mut builder = Builder::new(cx, cx.scratch.file()?, None);
            builder.numbered_nodes(0, nodes as u64)?;
            let mut batch = Vec::new();
            loop {
                batch.clear();
                batch.extend(edges.by_ref().take(BATCH_EDGES));
                require_nodes(batch.as_flattened(), nodes)?;
                cx.check_interrupt()?;
                builder.extend(&batch)?;
                if batch.len() < BATCH_EDGES {
                    return builder.finish(Conversion::default());
                }
            }
        })
    }

    /// Tests every checksum of `graph`, which reads the whole file once.
    pub fn check(&self, graph: &Graph) -> Result<()> {
        self.execute(|cx| graph.check(cx))
    }

    /// Writes `graph`, less the nodes `without`, as a text edge list that reads back as the same
    /// graph: a node that has no edge is listed as a self-loop.
    ///
    /// `name` stands for `out` in errors. Its ending selects compression (`.gz`, `.zst`) and the
    /// separator (`.csv`, `.tsv`).
    pub fn export(
        &self,
        graph: &Graph,
        without: &[Node],
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<()> {
        require_nodes(without, graph.nodes())?;
        self.execute_on(graph, 5, |cx| {
            let _without = cx.memory.lease(size_of_val(without) as u64)?;
            let kept = NodeSet::of(cx, graph.nodes(), without)?.complement()?;
            convert::export(cx, graph, &kept, search_bytes(cx), (out, name))
        })
    }

    /// The edges and the largest degree of what [`export`](Self::export) writes.
    #[cfg(feature = "cli")]
    pub(crate) fn size_without(&self, graph: &Graph, without: &[Node]) -> Result<(u64, usize)> {
        self.execute_on(graph, 5, |cx| {
            convert::size_within(cx, graph, &NodeSet::of(cx, graph.nodes(), without)?.complement()?)
        })
    }
}

/// Gives the nodes of the converted graph in `source` their names.
fn rename(
    cx: &Context,
    mut source: Box<dyn Read + '_>,
    inputs: &[PathBuf],
    options: &ReadOptions,
    file: DataFile,
) -> Result<Graph> {
    let graph = match is_stdin(&inputs[0]) {
        true => copy_graph(cx, &mut source, cx.scratch.file()?, &inputs[0])?,
        false => Graph::open(&inputs[0])?,
    };
    cx.memory.require(0)?;
    let _reader = cx.memory.lease(READER_BYTES + graph.longest_row_bytes())?;
    match Names::read(cx, inputs, options)? {
        Some(names) => names.apply(cx, &graph, file),
        None => Ok(graph),
    }
}

fn convert(
    cx: &Context,
    inputs: &[PathBuf],
    options: &ReadOptions,
    file: DataFile,
    checkpoints: &Checkpoints,
) -> Result<Graph> {
    cx.memory.require(0)?;
    let size = |input: &PathBuf| Some(input.metadata().ok().filter(|file| file.is_file())?.len());
    let input_bytes: Option<u64> = inputs.iter().map(size).sum();
    require_room(&file, input_bytes.unwrap_or(0) / GREATEST_SHRINKAGE)?;
    let _reader = cx.memory.lease(READER_BYTES)?;
    let notes = |input| Conversion { input, strict: true, ..Conversion::default() };
    // A fault in the names shows before hours go into the edges.
    let names = &Names::read(cx, inputs, options)?;
    let read = |sink: &mut dyn EdgeSink| {
        let input = read_edges(cx, inputs, options, sink)?;
        names.iter().try_for_each(|names| names.declare_nodes(sink)).map(|()| input)
    };
    let Some(work_dir) = checkpoints.work_dir() else {
        let mut builder = Builder::new(cx, file, input_bytes).with_names(names.as_ref());
        let input = read(&mut builder)?;
        return builder.finish(notes(input));
    };
    let is_reading = Arc::new(AtomicBool::new(true));
    let steady = Context { interrupt: cx.interrupt.with_pause(is_reading.clone()), ..cx.clone() };
    loop {
        let builder = Builder::new(&steady, file.try_clone()?, input_bytes);
        let mut sink = Resumable::new(cx, builder.with_names(names.as_ref()), checkpoints)?;
        let outcome = read(&mut sink);
        let outcome = sink.end(outcome);
        if sink.has_other_input {
            work_dir.remove_checkpoints(convert::SNAPSHOT)?;
            // A pipe cannot be read again.
            if inputs.iter().all(|input| input.is_file() || input.is_dir()) {
                cx.note("warning: the input has changed, so its conversion starts again");
                continue;
            }
        }
        return sink.finish(notes(outcome?), || is_reading.store(false, Ordering::Relaxed));
    }
}
