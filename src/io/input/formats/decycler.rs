//! The input of the paper's own program: `D i j` or `E i j` for an edge, and `F i h` for a field
//! on a node, of which only the node is kept.

use crate::base::error::Result;
use crate::io::input::output::Output;
use crate::io::input::text::{
    Line, Lines, Sample, Shape, decode, read_in_blocks, whole_number, words,
};

enum Statement<'a> {
    Edge(&'a [u8], &'a [u8]),
    Node(&'a [u8]),
}

fn parse<'a>(line: Line<'a>) -> Option<Statement<'a>> {
    let mut words = words(line.text);
    let (tag, first, second) = (words.next()?, words.next()?, words.next()?);
    whole_number(first)?;
    match tag {
        b"D" | b"E" => whole_number(second).map(|_| Statement::Edge(first, second)),
        b"F" => Some(Statement::Node(first)),
        _ => None,
    }
}

/// A majority decides, so that a broken line below is an error and not an edge at a node D.
pub(super) fn recognises(sample: &Sample) -> bool {
    let parsed = sample.data().filter(|&line| parse(line).is_some()).count();
    sample.data().next().and_then(parse).is_some() && 2 * parsed >= sample.data().count()
}

pub(super) fn read(lines: &mut Lines, out: &mut Output) -> Result<()> {
    let mut read_line = |line: Line, out: &mut Output| match parse(line) {
        Some(Statement::Edge(from, to)) => out.named_edge(&decode(from), &decode(to)),
        Some(Statement::Node(id)) => out.node(&decode(id)),
        None if line.is_data() => Err(line.expected("\"D i j\"; mend the line, or set --format")),
        None => Ok(()),
    };
    read_in_blocks(lines, &Shape { tags: b"DE", ..Shape::PAIR }, &mut read_line, out)
}
