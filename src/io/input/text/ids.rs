//! From a field to the id of a node.

use std::borrow::Cow;

use super::encoding::{decode_id, trim};
use super::fields::{is_among, is_numeric, whole_number};
use super::lines::{Line, excerpt};
use crate::base::error::{Error, Result};
use crate::graph::labels::MAX_LABEL_BYTES;
use crate::io::input::output::Output;

/// From here on, a 64-bit float no longer holds every whole number.
pub(in crate::io) const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

/// The whole number behind `7.0`, `7.000e+00` or `1e+05`, as NumPy, pandas and R write them.
/// `1e5` and `12e3` are more likely to be names.
fn float_as_whole(text: &str) -> Option<u64> {
    let is_float = match text.split_once(['e', 'E']) {
        Some((_, exponent)) => exponent.len() == 3 && exponent.starts_with('+'),
        None => {
            text.split_once('.').is_some_and(|(_, zeros)| whole_number(zeros.as_bytes()) == Some(0))
        }
    };
    let is_plain = matches!(text.as_bytes(), [b'1'..=b'9', ..] | [b'0', b'.', ..]);
    let value: f64 = (is_float && is_plain).then(|| text.parse().ok())??;
    (value.fract() == 0.0 && value < EXACT_FLOATS).then_some(value as u64)
}

/// A whole number in any of its spellings.
pub(in crate::io) fn number_in(field: &[u8]) -> Option<u64> {
    whole_number(field).or_else(|| float_as_whole(str::from_utf8(field).ok()?))
}

/// A spreadsheet saves 123456789012 as `1.23457E+11`, and different ids become the same.
fn is_rounded_by_spreadsheet(text: &str) -> bool {
    text.split_once("E+").is_some_and(|(digits, exponent)| {
        let is_long = whole_number(exponent.as_bytes()).is_some_and(|power| power >= 11);
        is_long && digits.len() <= 7 && digits.contains(['.', ',']) && is_numeric(digits)
    })
}

/// Whether `text` is how some program writes a missing value or a failed formula.
pub(in crate::io) fn is_missing(text: &str) -> bool {
    match text.as_bytes() {
        [b'#', .., b'!' | b'?'] => !text.contains(|c: char| c.is_lowercase() || c == ' '),
        [b'E', b'r', b'r', b':', b'5', _, _] => true,
        _ => {
            matches!(
                text,
                "NA" | "N/A" | "n/a" | "<NA>" | "NaN" | "nan" | "NAN" | "NaT" | "\\N" | "-"
            ) || matches!(text, "None" | "none" | "NONE" | "NULL" | "null" | "Null" | "(null)")
                || matches!(text, "#N/A" | "#NV" | "#N/D")
        }
    }
}

/// A name without its padding, if a set file can hold it.
pub(in crate::io) fn checked_id(name: &str) -> Result<&str> {
    let id = trim(name);
    let fault = if id.is_empty() {
        "is empty; give the node a name"
    } else if id.len() > MAX_LABEL_BYTES {
        "is longer than the limit of 65,536 bytes; check --columns and --delimiter"
    } else if id.bytes().any(|byte| byte.is_ascii_control() && byte != b'\t') {
        "has a line break or a control character, which a set file cannot hold; remove it"
    } else {
        return Ok(id);
    };
    Err(Error::input(format!("the id {} {fault}", excerpt(name.as_bytes()))))
}

#[derive(Clone, Copy, Debug)]
pub(in crate::io) struct IdReader {
    /// No sampled id has a fraction, so `7.0` is the number 7 and not a name like `7.1`.
    floats_are_whole: bool,
    /// No sampled id is a plain number, so `3.000` is 3 and not three thousand.
    are_all_floats: bool,
    /// The sampled ids are mostly numbers.
    pub expects_numbers: bool,
}

impl IdReader {
    pub fn new<'a>(sampled: impl Iterator<Item = &'a str>) -> Self {
        let (mut ids, mut plain, mut floats, mut fractions) = (0, 0, 0, 0);
        for id in sampled.filter(|id| !id.is_empty() && !is_missing(id)) {
            ids += 1;
            if id.bytes().all(|byte| byte.is_ascii_digit()) {
                plain += 1;
            } else if float_as_whole(id).is_some() {
                floats += 1;
            } else if id.contains('.') && is_numeric(id) {
                fractions += 1;
            }
        }
        Self {
            floats_are_whole: fractions == 0,
            are_all_floats: plain == 0,
            expects_numbers: 3 * (plain + floats) > 2 * ids,
        }
    }

    /// The number that `id` stands for, if it is written as a float.
    pub fn float(&self, id: &str) -> Option<u64> {
        let could_be_thousands = !self.are_all_floats && id.ends_with(".000");
        float_as_whole(id).filter(|_| self.floats_are_whole && !could_be_thousands)
    }

    /// Empty if the field is, or holds a word that means so.
    pub fn read<'a>(&self, field: &'a [u8], line: Line, out: &mut Output) -> Result<Cow<'a, str>> {
        let id = trim(decode_id(field).map_err(|error| line.error(error))?);
        let is_placeholder = self.expects_numbers
            && is_among("-- ? . na nan nil missing unknown", &id.to_lowercase());
        if out.is_gap(id, is_placeholder).map_err(|error| line.error(error))? {
            return Ok("".into());
        }
        checked_id(id).map_err(|error| line.error(error))?;
        if !id.starts_with(|c: char| c.is_ascii_digit()) && !self.expects_numbers
            || id.bytes().all(|byte| byte.is_ascii_digit())
        {
            return Ok(id.into());
        }
        if is_rounded_by_spreadsheet(id) {
            let fault = "was rounded by a spreadsheet; export the column again as text";
            return Err(line.error(format_args!("the id {id:?} {fault}")));
        }
        if let Some(number) = self.float(id) {
            let reading = format_args!("ids such as {id} are read as whole numbers: {number}");
            out.warn_at("floats", line, reading);
            return Ok(number.to_string().into());
        }
        if self.expects_numbers {
            out.warn_at("names", line, format_args!("{id:.60} is a name among numbers"));
        }
        Ok(id.into())
    }
}
