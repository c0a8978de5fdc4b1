//! Pajek networks: `*Vertices n`, then sections of pairs, lists or a matrix. A node's id is its
//! number, since labels need not be unique. Two-mode networks number both sides in one run.

use super::{index, index_pair, is_nonzero, require_count};
use crate::base::error::{Error, Result};
use crate::io::input::Delimiter;
use crate::io::input::output::{Output, check_node_limit};
use crate::io::input::text::{Line, Lines, Sample, whole_number, words};

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Start,
    Vertices,
    Pairs,
    Lists,
    Matrix,
    /// The partitions and vectors of a project file.
    Other,
}

fn keyword(line: Line) -> Option<Vec<u8>> {
    let rest = line.text.trim_ascii().strip_prefix(b"*")?.trim_ascii();
    Some(
        rest.iter()
            .take_while(|byte| byte.is_ascii_alphabetic())
            .map(u8::to_ascii_lowercase)
            .collect(),
    )
}

pub(super) fn recognises(sample: &Sample) -> bool {
    let keyword = sample.data().next().and_then(keyword);
    matches!(
        keyword.as_deref(),
        Some(
            b"vertices"
                | b"network"
                | b"edges"
                | b"arcs"
                | b"partition"
                | b"vector"
                | b"permutation"
                | b"cluster"
        )
    )
}

pub(super) fn read(lines: &mut Lines, out: &mut Output) -> Result<()> {
    let mut network = Network::default();
    lines.for_each_part(Delimiter::BLANKS, |part, is_first| {
        match keyword(part).filter(|_| is_first) {
            Some(keyword) => network.start_section(&keyword, part, out),
            None if part.text.trim_ascii().is_empty() => Ok(()),
            None => network.read(part, is_first, out),
        }
    })?;
    network.end_section(out)?;
    let nodes =
        network.nodes.ok_or_else(|| Error::input("a Pajek network needs a *Vertices line"))?;
    // Listing the vertices is optional, but a file that ends among them is cut short.
    if network.section == Section::Vertices && network.found > 0 {
        out.check_count(nodes, network.found, "vertices")?;
    }
    out.declare_nodes(1, nodes)
}

#[derive(Default)]
struct Network {
    nodes: Option<u64>,
    /// The size of the first side of a two-mode network, else 0.
    first_side: u64,
    section: Section,
    has_arcs: bool,
    /// The lines or cells of this section: what its heading declares, and what was read.
    declared: Option<u64>,
    found: u64,
    /// The node whose list is being read.
    head: u64,
}

impl Network {
    fn start_section(&mut self, keyword: &[u8], line: Line, out: &mut Output) -> Result<()> {
        self.end_section(out)?;
        let mut numbers = words(line.text)
            .skip_while(|word| word.starts_with(b"*") || word.eq_ignore_ascii_case(keyword))
            .map(whole_number);
        (self.declared, self.found) = (numbers.next().flatten(), 0);
        self.has_arcs = keyword.starts_with(b"arcs");
        self.section = match keyword {
            b"vertices" if self.section == Section::Other => Section::Other,
            b"network" | b"vertices" if self.nodes.is_some() => {
                return Err(line.error(
                    "a second network starts here; save the one that you want as a file of its own",
                ));
            }
            b"network" => Section::Start,
            b"vertices" => {
                let nodes = self.declared.ok_or_else(|| line.expected("the number of vertices"))?;
                check_node_limit(nodes)?;
                (self.nodes, self.first_side) =
                    (Some(nodes), numbers.next().flatten().unwrap_or(0));
                if self.first_side > nodes {
                    return Err(line.error("the first mode has more vertices than the network"));
                }
                Section::Vertices
            }
            b"edges" | b"arcs" | b"links" => Section::Pairs,
            b"edgeslist" | b"arcslist" => Section::Lists,
            b"matrix" => Section::Matrix,
            b"partition" | b"vector" | b"permutation" | b"cluster" | b"hierarchy"
            | b"description" => Section::Other,
            _ => return Err(line.expected("a Pajek section such as *Edges, *Arcslist or *Matrix")),
        };
        Ok(())
    }

    fn end_section(&self, out: &mut Output) -> Result<()> {
        match (self.section, self.declared) {
            (Section::Matrix, _) => {
                let [rows, columns] = self.matrix_size();
                require_count(rows * columns, self.found, "matrix cells")
            }
            (Section::Pairs, Some(declared)) => out.check_count(declared, self.found, "edges"),
            _ => Ok(()),
        }
    }

    fn matrix_size(&self) -> [u64; 2] {
        let nodes = self.nodes.unwrap_or(0);
        if self.first_side == 0 { [nodes; 2] } else { [self.first_side, nodes - self.first_side] }
    }

    fn read(&mut self, part: Line, is_first: bool, out: &mut Output) -> Result<()> {
        out.file.directed |= self.has_arcs;
        // `2: 5 7` is an edge of relation 2.
        let mut words = words(part.text).skip_while(|word| word.ends_with(b":"));
        match (self.section, self.nodes) {
            (Section::Other, _) => {}
            (Section::Start, _) | (_, None) => return Err(part.expected("a *Vertices line first")),
            (Section::Vertices | Section::Pairs, _) if !is_first => {}
            (Section::Vertices, Some(nodes)) => {
                index(words.next().unwrap_or_default(), nodes, part)?;
                self.found += 1;
            }
            (Section::Pairs, Some(nodes)) => {
                let [from, to] = index_pair(words, [nodes; 2], part)?;
                self.found += 1;
                out.edge(from, to)?;
            }
            (Section::Lists, Some(nodes)) => {
                if is_first {
                    self.head = index(words.next().unwrap_or_default(), nodes, part)?;
                }
                for word in words {
                    out.edge(
                        self.head,
                        index(word.strip_prefix(b"-").unwrap_or(word), nodes, part)?,
                    )?;
                }
            }
            (Section::Matrix, _) => words.try_for_each(|word| self.read_cell(word, part, out))?,
        }
        Ok(())
    }

    fn read_cell(&mut self, word: &[u8], line: Line, out: &mut Output) -> Result<()> {
        let [rows, columns] = self.matrix_size();
        if self.found == rows * columns {
            return Err(
                line.error(format_args!("the matrix goes on past its {rows} by {columns} cells"))
            );
        }
        let (row, column) = (self.found / columns, self.found % columns);
        self.found += 1;
        if is_nonzero(word, line)? {
            out.edge(row + 1, self.first_side + column + 1)
        } else {
            Ok(())
        }
    }
}
