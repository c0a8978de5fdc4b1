//! Matrix Market: a banner, comments, a size line and the entries. A square matrix is a graph on
//! its rows; a rectangular one joins rows to columns.

use super::{counts, index_pair, is_nonzero, require_count};
use crate::base::error::{Error, Result};
use crate::io::input::output::{Output, check_node_limit};
use crate::io::input::text::{Line, Lines, Sample, Shape, decode, read_in_blocks, words};

const SIZE_LINE: &str = "the size line of a Matrix Market file: rows, columns and entries";

/// Network Repository writes one percent sign where the standard has two.
fn banner(line: Line) -> Option<String> {
    let text = decode(line.text).to_ascii_lowercase();
    Some(text.trim_start_matches(['%', ' ', '\t']).strip_prefix("matrixmarket")?.to_owned())
}

pub(super) fn has_banner(sample: &Sample) -> bool {
    let mut top = sample.comments().chain(sample.data().next());
    top.any(|line| {
        banner(line).is_some_and(|text| text.contains("matrix") || text.contains("vector"))
    })
}

/// Without a banner, three counts over pairs that they bound still mark the format.
pub(super) fn has_size_line(sample: &Sample, extension: &str) -> bool {
    let mut lines = sample.data();
    let size = lines.next().and_then(|line| counts(line.text));
    let Some(&[rows, columns, entries]) = size.as_deref() else { return false };
    let is_pair = |line: Line| match counts(line.text).as_deref() {
        Some(&[row, column]) => (1..=rows).contains(&row) && (1..=columns).contains(&column),
        _ => false,
    };
    let found = sample.data().count() as u64 - 1;
    let could_be_all = if sample.is_whole { entries == found } else { entries >= found };
    extension == "mtx" || (rows == columns && found > 0 && could_be_all && lines.all(is_pair))
}

#[derive(Default)]
struct Header {
    banner: String,
    size: [u64; 2],
    entries: u64,
}

impl Header {
    fn says(&self, word: &str) -> bool {
        self.banner.split_whitespace().any(|said| said == word)
    }

    fn is_symmetric(&self) -> bool {
        self.says("symmetric") || self.says("skew-symmetric") || self.says("hermitian")
    }

    /// Between two sides, the half of a symmetric matrix that is not stored has edges of its own.
    fn deliver(&self, [row, column]: [u64; 2], out: &mut Output) -> Result<()> {
        out.edge(row, column)?;
        let is_mirrored = out.file.bipartite && row != column && self.is_symmetric();
        if is_mirrored { out.edge(column, row) } else { Ok(()) }
    }
}

pub(super) fn read(lines: &mut Lines, out: &mut Output) -> Result<()> {
    let header = read_header(lines)?;
    let [rows, columns] = header.size;
    out.file.bipartite |= rows != columns;
    let has_sides = out.file.bipartite;
    check_node_limit(if has_sides { rows.saturating_add(columns) } else { rows })?;
    if !header.is_symmetric() {
        out.watch_symmetry();
    }
    if rows != columns && header.is_symmetric() {
        return Err(Error::input(format!(
            "a symmetric matrix cannot have {rows} rows and {columns} columns; mend the header"
        )));
    }
    if header.says("array") {
        read_array(lines, &header, out)?;
    } else {
        let mut entries = 0;
        let mut read_entry = |line: Line, out: &mut Output| {
            if !line.is_data() {
                return Ok(());
            }
            entries += 1;
            header.deliver(index_pair(words(line.text), header.size, line)?, out)
        };
        // Where an entry stands for two edges, no line may take the fast path.
        let is_doubled = has_sides && header.is_symmetric();
        let highest = if is_doubled { [0; 2] } else { header.size };
        read_in_blocks(lines, &Shape { lowest: 1, highest, ..Shape::PAIR }, &mut read_entry, out)?;
        require_count(
            header.entries,
            if is_doubled { entries } else { out.tally.edges },
            "entries",
        )?;
    }
    if has_sides { out.declare_sides(1, header.size) } else { out.declare_nodes(1, rows) }
}

fn read_header(lines: &mut Lines) -> Result<Header> {
    let (mut header, mut commented) = (Header::default(), None);
    while let Some(line) = lines.peek()? {
        let number = line.number;
        if let Some(banner) = banner(line).filter(|_| header.banner.is_empty()) {
            header.banner = banner;
        } else if line.is_comment() {
            commented = counts(&line.text.trim_ascii()[1..]).filter(|size| size.len() == 3);
        } else if line.is_data() {
            let (size, is_own_line) = match counts(line.text) {
                Some(size) if size.len() == if header.says("array") { 2 } else { 3 } => {
                    (size, true)
                }
                // Network Repository sometimes puts the size line in a comment.
                _ => (commented.ok_or_else(|| line.expected(SIZE_LINE))?, false),
            };
            lines.skip_through(if is_own_line { number } else { 0 })?;
            return Ok(Header {
                size: [size[0], size[1]],
                entries: *size.get(2).unwrap_or(&0),
                ..header
            });
        }
        lines.skip_through(number)?;
    }
    Err(Error::input(format!("the file ends before {SIZE_LINE}; it is truncated")))
}

/// Column by column; a symmetric matrix has its lower triangle alone.
fn read_array(lines: &mut Lines, header: &Header, out: &mut Output) -> Result<()> {
    let ([rows, columns], skew) = (header.size, u64::from(header.says("skew-symmetric")));
    let (is_symmetric, parts) = (header.is_symmetric(), 1 + u64::from(header.says("complex")));
    let declared = if is_symmetric { rows * (rows + 1) / 2 - skew * rows } else { rows * columns };
    let (mut row, mut column, mut found, mut is_edge) = (1 + skew, 1, 0, false);
    while let Some(line) = lines.next()? {
        for word in words(line.text).filter(|_| line.is_data()) {
            is_edge |= is_nonzero(word, line)?;
            found += 1;
            if found % parts != 0 || found / parts > declared {
                continue;
            }
            if std::mem::take(&mut is_edge) {
                header.deliver([row, column], out)?;
            }
            row += 1;
            if row > rows {
                column += 1;
                row = if is_symmetric { column + skew } else { 1 };
            }
        }
    }
    require_count(declared * parts, found, "values")
}
