//! Dense matrices as text, in which each cell that is not zero is an edge. Only the end shows whether
//! rows and columns are the same nodes, so the edges wait in scratch space until then.

use std::collections::HashSet;

use crate::base::error::{Error, Result};
use crate::io::input::container::Reserve;
use crate::io::input::output::Output;
use crate::io::input::table::{Grid, cell_value, is_same_label, is_total};
use crate::io::input::text::{
    Fields, IdReader, Line, Lines, Sample, decode, excerpt, plain_number, trim,
};
use crate::storage::sort::Spool;

/// What a label takes beside its text, in the list and in the table that looks for repeats.
const LABEL_OVERHEAD: u64 = 96;

pub(super) fn read(lines: &mut Lines, sample: &Sample, out: &mut Output) -> Result<()> {
    let grid = Grid::new(sample, out.options);
    out.file.separator = Some(grid.delimiter.to_string());
    out.file.header = grid.has_top.then(|| "of labels".to_owned());
    lines.skip_through(grid.titles)?;
    let mut cells = Cells {
        is_in_top: grid.has_top,
        reserve: Reserve::new(&out.cx.memory, 4 << 20),
        edges: Spool::new(out.cx)?,
        grid,
        shape: Shape::default(),
        line: 0,
        position: 0,
        filled: 0,
    };
    lines.for_each_part(cells.grid.delimiter, |part, is_first| cells.read(part, is_first, out))?;
    cells.end_row()?;
    let Cells { edges, shape, .. } = cells;
    let names = shape.names(out)?;
    out.watch_symmetry();
    edges.close()?.reader()?.read_batches(shape.edges, |batch: &mut [[u32; 2]]| {
        batch.iter().try_for_each(|&[row, column]| {
            out.named_edge(&names[0][row as usize], &names[1][column as usize])
        })
    })?;
    for (side, names) in names.iter().enumerate() {
        names.iter().try_for_each(|name| out.node_on(side, name))?;
    }
    if shape.rows > 3 && shape.edges + shape.rows as u64 >= (shape.rows * shape.columns) as u64 {
        out.warn(
            "complete",
            "hardly any cell is zero, so all nodes are joined; set weak cells to zero first",
        );
    }
    Ok(())
}

#[derive(Default)]
struct Shape {
    rows: usize,
    columns: usize,
    edges: u64,
    top: Vec<String>,
    left: Vec<String>,
    label_bytes: u64,
}

struct Cells {
    grid: Grid,
    shape: Shape,
    edges: Spool,
    reserve: Reserve,
    is_in_top: bool,
    /// The current line, the fields of it that were read, and those up to the last that is not empty.
    line: u64,
    position: usize,
    filled: usize,
}

impl Cells {
    fn read(&mut self, part: Line, is_first: bool, out: &mut Output) -> Result<()> {
        if is_first {
            self.end_row()?;
            self.line = part.number;
        }
        for field in Fields::new(part.text, self.grid.delimiter) {
            self.position += 1;
            let text = decode(&field);
            let is_label = self.is_in_top || (self.grid.has_left && self.position == 1);
            if trim(&text).is_empty() {
                continue;
            }
            self.filled = self.position;
            if is_label {
                let label =
                    IdReader::new(std::iter::once(&*text)).read(&field, part, out)?.into_owned();
                self.shape.label_bytes += 2 * (label.len() as u64 + LABEL_OVERHEAD);
                self.reserve.resize(self.shape.label_bytes)?;
                let labels =
                    if self.is_in_top { &mut self.shape.top } else { &mut self.shape.left };
                labels.resize(
                    if self.is_in_top { self.position - 1 } else { labels.len() },
                    String::new(),
                );
                labels.push(label);
                continue;
            }
            let value = cell_value(trim(&text)).ok_or_else(|| {
                part.error(format_args!("{} is no number, in what looks like a matrix; if this is a list of edges, use --format edgelist", excerpt(&field)))
            })?;
            if value != 0.0 {
                let column = self.position - 1 - usize::from(self.grid.has_left);
                self.edges.write(bytemuck::bytes_of(&[self.shape.rows as u32, column as u32]))?;
                self.shape.edges += 1;
            }
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        let (fields, filled) =
            (std::mem::take(&mut self.position), std::mem::take(&mut self.filled));
        let (shape, left) = (&mut self.shape, usize::from(self.grid.has_left));
        if filled == 0 {
            return Ok(());
        }
        if std::mem::take(&mut self.is_in_top) {
            let has_corner = self.grid.has_left && !self.grid.is_top_short;
            shape.top.drain(..usize::from(has_corner));
            shape.columns = shape.top.len();
            return Ok(());
        }
        shape.rows += 1;
        if shape.columns == 0 {
            shape.columns = filled - left;
        }
        let line = Line::new(self.line, &[]);
        if shape.left.len() != left * shape.rows {
            return Err(
                line.error("this row of the matrix has no label; give it one, or remove it")
            );
        }
        // Between labels, a triangle leaves the rest of each row out.
        let may_be_short = self.grid.has_top && self.grid.has_left;
        if filled - left > shape.columns || (fields - left < shape.columns && !may_be_short) {
            return Err(line.error(format_args!(
                "{} cells, where the matrix has {} columns; mend the row, or if this is no matrix use --format",
                filled - left,
                shape.columns
            )));
        }
        Ok(())
    }
}

impl Shape {
    /// The ids of the rows and of the columns. It tells `out` if they need a prefix to stay apart.
    fn names(&self, out: &mut Output) -> Result<[Vec<String>; 2]> {
        for labels in [&self.top, &self.left] {
            let mut seen = HashSet::new();
            if let Some(label) =
                labels.iter().find(|label| label.is_empty() || !seen.insert(*label))
            {
                return Err(Error::input(format!(
                    "the label {label:?} is empty or stands twice on one side of the matrix; give each node its own"
                )));
            }
        }
        let mut last_labels = [&self.top, &self.left].into_iter().filter_map(|it| it.last());
        if let Some(label) = last_labels.find(|it| is_total(it)) {
            return Err(Error::input(format!(
                "the last label is {label:?}; remove the totals from the matrix, or if it is a node, rename it"
            )));
        }
        let or_numbers = |labels: &Vec<String>, count: usize| match labels.is_empty() {
            true => (0..count).map(|number| number.to_string()).collect(),
            false => labels.clone(),
        };
        let [left, top] = [or_numbers(&self.left, self.rows), or_numbers(&self.top, self.columns)];
        let is_square = self.rows == self.columns && !out.file.bipartite;
        let is_default = |labels: &[String]| {
            let number =
                |label: &String| plain_number(label.trim_start_matches(['V', 'X']).as_bytes());
            (0..2).any(|first| (first..).zip(labels).all(|(at, label)| number(label) == Some(at)))
        };
        let is_repeated = top.iter().zip(&left).all(|(top, left)| is_same_label(top, left));
        let rows = HashSet::<&String>::from_iter(&left);
        let common = top.iter().filter(|label| rows.contains(label)).count();
        let has_both = !self.top.is_empty() && !self.left.is_empty();
        let has_names =
            has_both && top.iter().any(|label| plain_number(label.as_bytes()).is_none());
        if !out.file.bipartite
            && has_both
            && (common == top.len() && is_square
                || has_names && common > 0 && !(is_square && is_repeated))
        {
            return Ok([left, top]);
        }
        if is_square && (is_repeated || is_default(&top)) {
            return Ok([left.clone(), left]);
        }
        if is_square && self.left.is_empty() {
            return Ok([top.clone(), top]);
        }
        if !out.file.bipartite && self.rows <= self.columns && (common > 0 || !has_both) {
            return Err(Error::input(format!(
                "the {} rows and the {} columns are not the same nodes; if they are two kinds of node, give --format bipartite, and otherwise the matrix is cut short or its labels differ",
                self.rows, self.columns
            )));
        }
        out.file.bipartite |= common > 0;
        Ok([left, top])
    }
}
