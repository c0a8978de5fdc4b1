//! Picks the reader for each file, and sees that the files belong together.

use std::cell::Cell;

use encoding_rs::{Encoding, UTF_8};

use super::{
    adjacency, declare_counted_nodes, decycler, detect, dimacs, edge_index, edge_list, gml,
    graph_tool, json, konect, matrix, matrix_market, metis, pajek, sections, sif, snap, tuples,
    webgraph,
};
use crate::base::error::{Error, Result};
use crate::io::input::container::{Content, NODE_COUNT, Origin, Stream, Visitor, sniff_text};
use crate::io::input::output::Output;
use crate::io::input::table::Layout;
use crate::io::input::text::{Decoded, Lines, Sample, whole_number};
use crate::io::input::{Delimiter, Format, InputSummary, ReadOptions};

/// Reads file after file into one graph.
pub(in crate::io) struct GraphReader<'a> {
    options: &'a ReadOptions,
    out: Output<'a>,
    /// What the shards so far say about the next.
    layout: Option<Layout>,
    counts: snap::Counts,
    previous: Option<(Origin, Format)>,
    /// The header of the file before, and its name if that is unlike the current one's.
    columns: Option<String>,
    stranger: Option<String>,
}

impl<'a> GraphReader<'a> {
    pub fn new(out: Output<'a>) -> Self {
        Self {
            options: out.options,
            out,
            layout: None,
            counts: snap::Counts::default(),
            previous: None,
            columns: None,
            stranger: None,
        }
    }

    pub fn finish(mut self) -> Result<InputSummary> {
        self.counts.check(&mut self.out)?;
        self.out.finish()
    }

    fn read_encoded(&mut self, origin: &Origin, mut stream: Stream) -> Result<Format> {
        let given = self.options.encoding.as_ref().map(|name| {
            let advice = "give a name such as utf-8, utf-16le or windows-1252";
            Encoding::for_label_no_replacement(name.as_bytes())
                .ok_or_else(|| Error::input(format!("--encoding {name:?} is unknown; {advice}")))
        });
        let declared = given.transpose()?.or(declared_in_xml(stream.peek(200)?));
        let used = Cell::new(declared);
        let format = self.read_text(origin, Decoded::stream(stream, &used), None)?;
        let name = used.get().unwrap_or(UTF_8).name();
        if declared.is_none() && !name.starts_with("UTF") && self.out.tally.has_names {
            let advice = "if names come out misspelled, give --encoding";
            self.out.warn("encoding", format_args!("the text is read as {name}; {advice}"));
        }
        self.out.file.encoding = Some(name.to_owned());
        Ok(format)
    }

    /// `delimiter` is that of a sheet, which can only be a table.
    fn read_text(
        &mut self,
        origin: &Origin,
        stream: Stream,
        delimiter: Option<Delimiter>,
    ) -> Result<Format> {
        let (mut lines, extension) = (Lines::new(self.out.cx, stream), origin.extension());
        let asked = self
            .options
            .format
            .filter(|format| !matches!(format, Format::Bipartite | Format::Workbook));
        let nested = match asked {
            _ if delimiter.is_some() => None,
            Some(Format::GraphMl | Format::Gexf | Format::Gml | Format::Json) => asked,
            _ => sniff_text(lines.head()?, &extension)?,
        };
        if let Some(format) = nested {
            self.accept(origin, format)?;
            return self.read_nested(format, lines.into_stream()).map(|()| format);
        }
        let mut sample = lines.sample()?;
        sample.delimiter = delimiter;
        if self.options.comments == Some(false) {
            sample.read_comments_as_data();
        }
        let by_structure = || detect::by_structure(&sample, &extension, &mut self.out);
        let known = asked.or_else(|| delimiter.is_none().then(by_structure).flatten());
        let may_have_counts =
            matches!(known, None | Some(Format::EdgeList | Format::AdjacencyList | Format::Matrix));
        let counts = may_have_counts
            .then(|| detect::count_lines(&sample, &extension, self.options))
            .flatten();
        if let Some(counts) = &counts {
            sample = sample.without_top(counts.line);
            lines.skip_through(counts.line)?;
        }
        let format =
            known.map_or_else(|| detect::by_values(&sample, &extension, &mut self.out), Ok)?;
        self.accept(origin, format)?;
        self.read_lines(format, lines, &sample)?;
        counts
            .filter(|_| format != Format::Matrix)
            .map_or(Ok(()), |counts| counts.settle(&mut self.out))?;
        if format == Format::EdgeList {
            self.counts.add(origin, &sample, self.out.tally);
        }
        Ok(format)
    }

    fn read_lines(&mut self, format: Format, mut text: Lines, sample: &Sample) -> Result<()> {
        let (lines, options, out) = (&mut text, self.options, &mut self.out);
        match format {
            Format::EdgeList => edge_list::read(lines, sample, options, &mut self.layout, out),
            Format::AdjacencyList => adjacency::read(lines, sample, out),
            Format::Matrix => matrix::read(lines, sample, out),
            Format::EdgeIndex => edge_index::read(lines, sample, out),
            Format::Tuples => tuples::read(text.into_stream(), out),
            Format::Sif => sif::read(lines, sample, out),
            Format::Lgl => sections::read_lgl(lines, out),
            Format::Tgf => sections::read_tgf(lines, out),
            Format::Konect => konect::read(lines, sample, out),
            Format::MatrixMarket => matrix_market::read(lines, out),
            Format::Metis => metis::read(lines, sample, out),
            Format::Dimacs => dimacs::read(lines, out),
            Format::Pajek => pajek::read(lines, out),
            Format::Decycler => decycler::read(lines, out),
            _ => Err(Error::input(format!("this is text, not {format}; leave --format out"))),
        }
    }

    fn read_nested(&mut self, format: Format, stream: Stream) -> Result<()> {
        match format {
            Format::Gml => gml::read(stream, &mut self.out),
            Format::Json => json::read(stream, &mut self.out),
            #[cfg(feature = "xml")]
            _ => super::xml::read(stream, &mut self.out),
            #[cfg(not(feature = "xml"))]
            _ => Err(crate::io::input::container::missing_feature("xml")),
        }
    }

    fn read_binary(&mut self, content: Content) -> Result<()> {
        let out = &mut self.out;
        match content {
            Content::GraphTool(stream) => graph_tool::read(stream, out),
            Content::WebGraph { bits, properties } => webgraph::read(bits, properties, out),
            #[cfg(feature = "numpy")]
            Content::Array(file) => super::numpy::read(file, out),
            #[cfg(feature = "numpy")]
            Content::Arrays(file) => super::numpy::read_archive(file, out),
            #[cfg(not(feature = "numpy"))]
            Content::Array(_) | Content::Arrays(_) => {
                Err(crate::io::input::container::missing_feature("numpy"))
            }
            #[cfg(feature = "parquet")]
            Content::Parquet(file) => super::parquet::read(file, out),
            #[cfg(not(feature = "parquet"))]
            Content::Parquet(_) => Err(crate::io::input::container::missing_feature("parquet")),
            Content::Text(_) | Content::Sheet { .. } => unreachable!("text has its own reader"),
        }
    }

    /// Checks that the flags suit a file of `format`, and that it goes with the files before it.
    fn accept(&mut self, origin: &Origin, format: Format) -> Result<()> {
        use Format::*;
        let can_have_sides = matches!(
            format,
            EdgeList
                | Konect
                | Matrix
                | MatrixMarket
                | EdgeIndex
                | Tuples
                | Parquet
                | NumPy
                | WebGraph
        );
        let suits = |asked| {
            asked == format
                || (asked == Bipartite && can_have_sides)
                || (asked == Workbook && self.out.file.part.is_some())
        };
        if !self.options.format.is_none_or(suits) {
            return Err(Error::input(format!("this is a {format} file; leave --format out")));
        }
        if self.options.node_attribute.is_some()
            && !matches!(format, GraphMl | Gexf | Gml | Json | GraphTool)
        {
            return Err(Error::input(format!(
                "the nodes of this file ({format}) have no attributes; leave --node-attribute out"
            )));
        }
        if self.options.sheet.is_some() && self.out.file.part.is_none() && format != NumPy {
            return Err(Error::input(format!(
                "this file ({format}) has no sheets; leave --sheet out"
            )));
        }
        self.out.file.bipartite = self.options.has_two_sides();
        self.check_company(origin, format)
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
        // Shards are numbered, or `split` has counted them off in letters.
        let stem = |name: &str| name.split(|c: char| c.is_ascii_digit()).next().map(str::to_owned);
        let start = |name: &str| name.get(..name.len().saturating_sub(2).max(1)).map(str::to_owned);
        let is_split = !name.contains('.') && start(&name) == start(&other_name);
        self.stranger = (stem(&name) != stem(&other_name) && !is_split).then_some(other_name);
        Ok(())
    }

    /// Files with unlike names are parts of one graph only if they have the same columns.
    fn check_columns(&mut self, origin: &Origin) -> Result<()> {
        let file = &self.out.file;
        let columns =
            file.header.clone().or(file.columns.clone().filter(|_| file.separator.is_none()));
        let before = std::mem::replace(&mut self.columns, columns);
        match self.stranger.take().filter(|_| before.is_none() || before != self.columns) {
            Some(other) => Err(Error::input(format!(
                "{} and {other} differ in their names and share no header, so they may not be parts of one graph; name the files that you want, unpacked",
                origin.plain_name()
            ))),
            None => Ok(()),
        }
    }
}

impl Visitor for GraphReader<'_> {
    fn file(&mut self, origin: &Origin, content: Content) -> Result<()> {
        // SuiteSparse keeps `name_anything.txt` beside `name.mtx`.
        let is_extra = |(other, format): &(Origin, Format)| {
            let stem = other.plain_name().replace(".mtx", "_");
            *format == Format::MatrixMarket
                && other.bundle.is_some()
                && other.bundle == origin.bundle
                && origin.plain_name().starts_with(&stem)
                && origin.extension() != "mtx"
        };
        if self.previous.as_ref().is_some_and(is_extra) {
            self.skipped(origin);
            return Ok(());
        }
        if origin.bundle.is_some() && origin.plain_name() == NODE_COUNT {
            let sample = Lines::new(self.out.cx, content.into_text()?).sample()?;
            let counts = sample.data().map(|line| whole_number(line.text.trim_ascii()));
            return declare_counted_nodes(
                &Option::from_iter(counts).unwrap_or(vec![]),
                &mut self.out,
            );
        }
        self.out.start_file(origin);
        let format = match content {
            Content::Text(stream) => self.read_encoded(origin, stream)?,
            Content::Sheet { text, name } => {
                self.out.file.part = Some(format!("sheet {name:?} of an {}", Format::Workbook));
                self.read_text(origin, text, Some(Delimiter::COMMA))?
            }
            binary => {
                let format = match binary {
                    Content::Parquet(_) => Format::Parquet,
                    Content::GraphTool(_) => Format::GraphTool,
                    Content::WebGraph { .. } => Format::WebGraph,
                    _ => Format::NumPy,
                };
                self.accept(origin, format)?;
                self.read_binary(binary).map(|()| format)?
            }
        };
        let is_two_sided_list = format == Format::EdgeList && self.options.has_two_sides();
        self.out.file.format =
            if is_two_sided_list { Format::Bipartite } else { format }.to_string();
        self.check_columns(origin)?;
        self.out.finish_file()
    }

    fn skipped(&mut self, origin: &Origin) {
        let name = origin.plain_name();
        let advice =
            "if it holds edges, name it as an input, and if it names the nodes, give it to --names";
        let message = format!(
            "{name} is skipped, since its name suggests other data than the graph; {advice}"
        );
        self.out.warn_about(&origin.to_string(), message);
    }

    #[cfg(feature = "xlsx")]
    fn sheet(&self) -> (Option<&str>, &'static str) {
        (self.options.sheet.as_deref(), "edge edgelist link arc branch branches")
    }
}

/// A document that calls itself UTF-8 or UTF-16 needs no help, and may be mistaken.
fn declared_in_xml(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = rest.split(|byte| b"\"'".contains(byte)).nth(1)?;
    Encoding::for_label(label).filter(|&it| it.is_ascii_compatible() && it != UTF_8)
}

/// Whether a file of this format numbers its own nodes, so that it is a whole graph.
fn is_complete(format: Format) -> bool {
    use Format::*;
    matches!(
        format,
        Konect
            | MatrixMarket
            | Metis
            | Dimacs
            | Pajek
            | WebGraph
            | Matrix
            | GraphMl
            | Gexf
            | Gml
            | GraphTool
    )
}
