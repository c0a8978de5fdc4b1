//! One file for each format, and the reader that picks among them.

mod adjacency;
mod decycler;
mod detect;
mod dimacs;
mod edge_list;
mod konect;
mod matrix_market;
mod metis;
mod pajek;
#[cfg(feature = "parquet")]
mod parquet;
mod snap;
mod webgraph;

use super::container::{Content, Origin, Visitor, refuse_text};
use super::output::Output;
use super::table::Layout;
use super::text::{Line, Lines, decode, excerpt, whole_number, words};
use super::{Format, InputSummary, ReadOptions};
use crate::base::error::{Error, Result};

/// Reads file after file into one graph.
pub(super) struct GraphReader<'a> {
    options: &'a ReadOptions,
    out: Output<'a>,
    /// What the shards so far say about the next.
    layout: Option<Layout>,
    counts: snap::Counts,
    previous: Option<(Origin, Format)>,
}

impl<'a> GraphReader<'a> {
    pub fn new(options: &'a ReadOptions, out: Output<'a>) -> Self {
        Self { options, out, layout: None, counts: snap::Counts::default(), previous: None }
    }

    pub fn finish(mut self) -> Result<InputSummary> {
        self.counts.check(&mut self.out);
        Ok(self.out.total)
    }

    fn read_text(&mut self, origin: &Origin, mut lines: Lines) -> Result<Format> {
        refuse_text(lines.head()?, &origin.extension())?;
        let sample = lines.sample()?;
        self.out.file.encoding = Some(lines.encoding.to_owned());
        let format = match self.options.format {
            Some(format) => format,
            None => detect::detect(&sample, origin, self.options, &mut self.out)?,
        };
        self.check_company(origin, format)?;
        let (lines, out) = (&mut lines, &mut self.out);
        match format {
            Format::EdgeList | Format::Bipartite => {
                out.file.bipartite = format == Format::Bipartite;
                edge_list::read(lines, &sample, self.options, &mut self.layout, out)
            }
            Format::AdjacencyList => adjacency::read(lines, &sample, self.options, out),
            Format::Konect => konect::read(lines, &sample, self.options, out),
            Format::MatrixMarket => matrix_market::read(lines, out),
            Format::Metis => metis::read(lines, &sample, out),
            Format::Dimacs => dimacs::read(lines, out),
            Format::Pajek => pajek::read(lines, out),
            Format::Decycler => decycler::read(lines, out),
            Format::Parquet | Format::WebGraph => {
                Err(Error::input(format!("this is text, not {format}; leave --format out")))
            }
        }?;
        self.counts.add(origin, &sample, format, out.tally);
        Ok(format)
    }

    fn accept_binary(&mut self, origin: &Origin, format: Format) -> Result<Format> {
        if self.options.format.is_some_and(|asked| asked != format && asked != Format::Bipartite) {
            return Err(Error::input(format!("this is a {format} file; leave --format out")));
        }
        self.out.file.bipartite = self.options.format == Some(Format::Bipartite);
        self.check_company(origin, format).map(|()| format)
    }

    /// The files of a folder or an archive must be parts of one graph, not graphs of their own.
    fn check_company(&mut self, origin: &Origin, format: Format) -> Result<()> {
        let previous = self.previous.replace((origin.clone(), format));
        let in_same_bundle =
            |(other, _): &(Origin, Format)| other.bundle.is_some() && other.bundle == origin.bundle;
        let Some((other, other_format)) = previous.filter(in_same_bundle) else { return Ok(()) };
        let (name, other_name) = (origin.plain_name(), other.plain_name());
        if is_complete(format) || is_complete(other_format) {
            return Err(Error::input(format!(
                "this file ({format}) and {other_name} ({other_format}) are no shards of one \
                 graph; name the files that you want, unpacked"
            )));
        }
        let pattern =
            |name: &str| name.split(|c: char| c.is_ascii_digit()).next().map(str::to_owned);
        if pattern(&name) != pattern(&other_name) {
            let advice = "if they are not, name the files that you want";
            let message =
                format!("differently named files are read as parts of one graph; {advice}");
            self.out.warn("company", message);
        }
        Ok(())
    }
}

impl Visitor for GraphReader<'_> {
    fn file(&mut self, origin: &Origin, content: Content) -> Result<()> {
        self.out.start_file(origin);
        let format = match content {
            Content::Text(stream) => self.read_text(origin, Lines::new(self.out.cx, stream)?)?,
            #[cfg(not(feature = "parquet"))]
            Content::Parquet(file) => {
                drop(file);
                let advice = "this build reads no Parquet; turn on the feature `parquet`";
                return Err(crate::base::error::Error::input(format!("{origin}: {advice}")));
            }
            #[cfg(feature = "parquet")]
            Content::Parquet(file) => {
                let format = self.accept_binary(origin, Format::Parquet)?;
                parquet::read(file, self.options, &mut self.out).map(|()| format)?
            }
            Content::WebGraph { bits, properties } => {
                let format = self.accept_binary(origin, Format::WebGraph)?;
                webgraph::read(bits, properties, &mut self.out).map(|()| format)?
            }
        };
        self.out.file.format = format.to_string();
        self.out.finish_file()
    }

    fn skipped(&mut self, origin: &Origin) {
        let name = origin.plain_name();
        let message = format!("{name} is skipped, since its name suggests data about nodes");
        self.out.warn_about(&origin.to_string(), message);
    }
}

/// Whether a file of this format numbers its own nodes, so that it is a whole graph.
fn is_complete(format: Format) -> bool {
    use Format::*;
    matches!(format, Konect | MatrixMarket | Metis | Dimacs | Pajek | WebGraph)
}

/// All the words of `text` as whole numbers, if they are that and are few.
fn counts(text: &[u8]) -> Option<Vec<u64>> {
    let counts: Vec<u64> = words(text).take(9).map(whole_number).collect::<Option<_>>()?;
    (counts.len() < 9).then_some(counts)
}

/// One of the nodes `1..=count`.
fn index(word: &[u8], count: u64, line: Line) -> Result<u64> {
    let digits = word.strip_prefix(b"+").unwrap_or(word);
    match whole_number(digits).or_else(|| super::text::float_as_whole(&decode(digits))) {
        Some(index) if (1..=count).contains(&index) => Ok(index),
        _ => Err(line.error(format_args!(
            "{} is not a number from 1 to {count}, as the header requires; mend the line or the header",
            excerpt(word)
        ))),
    }
}

/// The next two of `words` as an edge, each end from 1 to its count.
fn index_pair<'a>(
    mut words: impl Iterator<Item = &'a [u8]>,
    counts: [u64; 2],
    line: Line,
) -> Result<[u64; 2]> {
    match (words.next(), words.next()) {
        (Some(from), Some(to)) => Ok([index(from, counts[0], line)?, index(to, counts[1], line)?]),
        _ => Err(line.expected("two node numbers")),
    }
}

/// The words for a count in a header that the body contradicts.
fn contradiction(declared: u64, found: u64, what: &str) -> String {
    let cause = if found < declared { "is truncated" } else { "has had lines added" };
    format!("{declared} {what} declared, {found} found; the file {cause} or its header is wrong")
}

fn require_count(declared: u64, found: u64, what: &str) -> Result<()> {
    if declared == found { Ok(()) } else { Err(Error::input(contradiction(declared, found, what))) }
}

/// Whether a cell of a dense matrix stands for an edge.
fn is_nonzero(word: &[u8], line: Line) -> Result<bool> {
    let value = decode(word).replace(['d', 'D'], "e").parse::<f64>();
    value
        .map(|value| value != 0.0)
        .map_err(|_| line.error(format_args!("{} is not a number", excerpt(word))))
}
