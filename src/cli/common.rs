//! The flags that every verb takes, and the engine and output streams that they set up.

use std::io::Write;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::progress::Display;
use super::values::{parse_bytes, parse_duration};
use crate::{Engine, Error, Graph, Interrupt, Progress, Resources, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Resources and output")]
pub(super) struct CommonArgs {
    /// Bound on resident memory, such as 512M or 2G [default: half of the RAM, or of the job's limit]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_bytes, display_order = 100)]
    memory: Option<u64>,
    /// Number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N", display_order = 100)]
    threads: Option<NonZero<usize>>,
    /// Folder for scratch files and checkpoints
    #[arg(long, global = true, value_name = "DIR", display_order = 100)]
    work_dir: Option<PathBuf>,
    /// Time between checkpoints inside a long stage [default: 10m]
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_duration, display_order = 100)]
    checkpoint_interval: Option<Duration>,
    /// Print the summary as one JSON object on standard output
    #[arg(long, global = true, display_order = 100)]
    json: bool,
    /// Print no progress and no summary on standard error
    #[arg(long, short, global = true, display_order = 100)]
    quiet: bool,
    /// Pass over the rows of a cost, size, protect or set file whose id is not in the graph
    #[arg(long, global = true, help_heading = super::node_args::HEADING, display_order = 100)]
    skip_unknown: bool,
}

/// What a verb works with.
pub(super) struct Session {
    pub engine: Engine,
    pub json: bool,
    pub skip_unknown: bool,
    pub checkpoint_interval: Option<Duration>,
    display: Arc<Display>,
    start: Instant,
}

impl Session {
    pub fn start(args: CommonArgs, interrupt: Interrupt) -> Result<Self> {
        let display = Display::start(args.quiet);
        let resources = Resources {
            memory: args.memory,
            threads: args.threads,
            work_dir: args.work_dir,
            checkpoint_long_jobs: true,
            conversion_interval: args.checkpoint_interval,
            progress: Some(display.clone()),
            interrupt,
        };
        Ok(Self {
            engine: Engine::new(&resources)?,
            json: args.json,
            skip_unknown: args.skip_unknown,
            checkpoint_interval: args.checkpoint_interval,
            display,
            start: Instant::now(),
        })
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// Says something on standard error, unless `--quiet`. What starts with `warning: ` also goes
    /// into the JSON summary.
    pub fn note(&self, text: &str) {
        self.display.note(text);
    }

    /// Puts the warnings of a graph's conversion into the JSON summary, however long ago that was.
    pub fn recall_warnings(&self, graph: &Graph) -> Result<()> {
        let input = graph.conversion()?.input;
        let direction = input.directed.then_some("the direction of the edges is dropped");
        let warnings = input.warnings.iter().map(String::as_str).chain(direction);
        warnings.for_each(|warning| self.display.keep_warning(warning));
        Ok(())
    }

    /// Prints the answer of a verb whose product is text: `json` or `text` on standard output.
    pub fn answer(&self, json: &impl serde::Serialize, text: &str) -> Result<()> {
        let mut json = serde_json::to_value(json).map_err(Error::internal)?;
        if let Some(summary) = json.as_object_mut() {
            summary.insert("warnings".to_owned(), self.display.warnings().into());
        }
        self.to_stdout(|out| {
            let written = if self.json { writeln!(out, "{json}") } else { writeln!(out, "{text}") };
            written.map_err(|cause| Error::io(Path::new(STDOUT), cause))
        })
    }

    /// Sums up a verb whose product is a file: `json` on standard output, or `text` as a note.
    pub fn summarise(&self, json: &impl serde::Serialize, text: &str) -> Result<()> {
        if self.json {
            return self.answer(json, text);
        }
        self.display.clear();
        self.note(text);
        Ok(())
    }

    /// Runs `write` on buffered standard output. A reader that leaves early, like `head`, is
    /// no error.
    pub fn to_stdout(
        &self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        self.display.clear();
        let mut out = std::io::BufWriter::with_capacity(64 << 10, Stdout { reader_left: false });
        let outcome = write(&mut out)
            .and_then(|()| out.flush().map_err(|cause| Error::io(Path::new(STDOUT), cause)));
        if out.get_ref().reader_left { Ok(()) } else { outcome }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.display.clear();
    }
}

/// The name of standard output in messages.
pub(super) const STDOUT: &str = "standard output";

struct Stdout {
    reader_left: bool,
}

impl Stdout {
    fn watch<T>(&mut self, outcome: std::io::Result<T>) -> std::io::Result<T> {
        outcome
            .inspect_err(|cause| self.reader_left |= cause.kind() == std::io::ErrorKind::BrokenPipe)
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.watch(std::io::stdout().write(bytes))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.watch(std::io::stdout().flush())
    }
}
