//! An edge index, as graph learning libraries have it: one row of first ends above one of second ends.

use crate::base::error::{Error, Result};
use crate::io::input::ReadOptions;
use crate::io::input::output::Output;
use crate::io::input::table::delimiter_of;
use crate::io::input::text::{Fields, Line, Lines, Sample, excerpt, number_in};
use crate::storage::sort::Spool;

const WAY_OUT: &str = "if this is no edge index of two rows, use --format";

/// Two rows of whole numbers that are too long to be two edges, or a first row too long to see past.
pub(super) fn recognises(sample: &Sample, options: &ReadOptions) -> bool {
    if sample.data().nth(2).is_some() {
        return false;
    }
    let delimiter = delimiter_of(sample, options);
    let parse = |line: Line| {
        let fields = Fields::new(line.text, delimiter).filter(|field| !field.is_empty());
        fields.map(|field| number_in(&field)).collect::<Option<Vec<u64>>>()
    };
    match sample.data().map(parse).collect::<Option<Vec<_>>>().as_deref() {
        Some([from, to]) if sample.is_whole && from.len() == to.len() => {
            let common = from.iter().filter(|id| to.contains(id));
            from.len() > 8
                || (from.len() > 3
                    && 2 * common.count() >= from.len()
                    && from.iter().zip(to).all(|(a, b)| a != b))
        }
        Some([from, ..]) if !sample.is_whole => {
            2 * from.iter().filter(|&&id| id > 1).count() > from.len()
        }
        _ => false,
    }
}

pub(super) fn read(lines: &mut Lines, sample: &Sample, out: &mut Output) -> Result<()> {
    let delimiter = delimiter_of(sample, out.options);
    out.file.separator = Some(delimiter.to_string());
    let (mut first_row, mut reader) = (Some(Spool::new(out.cx)?), None);
    let (mut rows, mut lengths) = (0, [0u64; 2]);
    lines.for_each_part(delimiter, |part, is_first| {
        rows += usize::from(is_first && part.is_data());
        if let Some(spool) = first_row.take_if(|_| rows == 2) {
            reader = Some(spool.close()?.reader()?);
        }
        for field in Fields::new(part.text, delimiter).filter(|field| !field.is_empty()) {
            let id = number_in(&field).ok_or_else(|| {
                part.error(format_args!("{} is no node number; {WAY_OUT}", excerpt(&field)))
            })?;
            if rows > 2 || (rows == 2 && lengths[1] == lengths[0]) {
                return Err(
                    part.error(format_args!("the numbers go on past the last edge; {WAY_OUT}"))
                );
            }
            lengths[rows - 1] += 1;
            first_row.iter_mut().try_for_each(|spool| spool.write(&id.to_le_bytes()))?;
            if let Some(reader) = &mut reader {
                let mut from = [0; 8];
                reader.read(&mut from)?;
                out.edge(u64::from_le_bytes(from), id)?;
            }
        }
        Ok(())
    })?;
    match lengths {
        [first, second] if first == second => Ok(()),
        [first, second] => Err(Error::input(format!(
            "the first row has {first} ends and the second {second}; {WAY_OUT}"
        ))),
    }
}
