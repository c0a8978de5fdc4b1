//! From a field to the id of a node.

use std::borrow::Cow;

use super::encoding::{decode, trim};
use super::fields::{is_numeric, whole_number};
use super::lines::{Line, excerpt};
use crate::base::error::{Error, Result};
use crate::io::input::output::Output;

/// From here on, a 64-bit float no longer holds every whole number.
pub(in crate::io::input) const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

/// The whole number behind `7.0`, `7.000e+00` or `1e+05`, as NumPy, pandas and R write them.
/// `1e5` and `12e3` are more likely to be names.
pub(in crate::io::input) fn float_as_whole(text: &str) -> Option<u64> {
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

/// A spreadsheet saves 123456789012 as `1.23457E+11`, and different ids become the same.
fn is_rounded_by_spreadsheet(text: &str) -> bool {
    text.split_once("E+").is_some_and(|(digits, exponent)| {
        let is_long = whole_number(exponent.as_bytes()).is_some_and(|power| power >= 11);
        is_long && digits.len() <= 7 && digits.contains(['.', ',']) && is_numeric(digits)
    })
}

/// Whether `text` is how some program writes a missing value or a failed formula.
pub(crate) fn is_missing(text: &str) -> bool {
    matches!(
        text,
        "NA" | "N/A" | "n/a" | "<NA>" | "NaN" | "nan" | "NAN" | "None" | "NULL" | "null" | "\\N"
    ) || (text.starts_with('#')
        && (text == "#N/A"
            || (text.ends_with(['!', '?'])
                && !text.contains(|c: char| c.is_lowercase() || c == ' '))))
}

/// A name from a format that has no lines, without its padding.
pub(in crate::io::input) fn checked_id(name: &str) -> Result<&str> {
    let id = trim(name);
    if id.is_empty() || id.bytes().any(|byte| byte.is_ascii_control() && byte != b'\t') {
        return Err(Error::input(format!(
            "the id {} is empty or has a line break or a control character, which a set file \
             cannot hold; rename the node",
            excerpt(name.as_bytes())
        )));
    }
    Ok(id)
}

#[derive(Clone, Copy, Debug)]
pub(in crate::io::input) struct IdReader {
    /// No sampled id has a fraction, so `7.0` is the number 7 and not a name like `7.1`.
    floats_are_whole: bool,
    /// No sampled id is a plain number, so `3.000` is 3 and not three thousand.
    are_all_floats: bool,
    /// The sampled ids are mostly numbers, so a name among them is worth a warning.
    expects_numbers: bool,
}

impl IdReader {
    pub fn new<'a>(sampled: impl Iterator<Item = &'a str>) -> Self {
        let (mut ids, mut plain, mut floats, mut fractions) = (0, 0, 0, 0);
        for id in sampled {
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
            expects_numbers: 4 * (plain + floats) > 3 * ids,
        }
    }

    /// The number that `id` stands for, if it is written as a float.
    pub fn float(&self, id: &str) -> Option<u64> {
        let could_be_thousands = !self.are_all_floats && id.ends_with(".000");
        float_as_whole(id).filter(|_| self.floats_are_whole && !could_be_thousands)
    }

    /// Empty if the field is.
    pub fn read<'a>(&self, field: &'a [u8], line: Line, out: &mut Output) -> Result<Cow<'a, str>> {
        let id = match decode(field) {
            Cow::Borrowed(text) => Cow::Borrowed(trim(text)),
            Cow::Owned(text) => {
                out.guess_code_page(line, &text);
                Cow::Owned(trim(&text).to_owned())
            }
        };
        self.read_text(id, line, out)
    }

    fn read_text<'a>(
        &self,
        id: Cow<'a, str>,
        line: Line,
        out: &mut Output,
    ) -> Result<Cow<'a, str>> {
        if id.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(id);
        }
        self.refuse_broken(&id, line)?;
        if let Some(number) = self.float(&id) {
            out.warn_at(
                "floats",
                line,
                format_args!("ids such as {id} are read as whole numbers: {number}"),
            );
            return Ok(Cow::Owned(number.to_string()));
        }
        if self.expects_numbers || matches!(&*id, "NA" | "NaN" | "nan" | "NULL" | "#N/A" | "\\N") {
            out.warn_at(
                "names",
                line,
                format_args!("{id:?} is not a whole number, and is read as the name of a node"),
            );
        }
        Ok(id)
    }

    fn refuse_broken(&self, id: &str, line: Line) -> Result<()> {
        let fault = if id.contains(['\n', '\r']) {
            "has a line break, which a set file cannot hold; remove it"
        } else if id.bytes().any(|byte| byte.is_ascii_control() && byte != b'\t') {
            "has control characters; the file is damaged or is not text"
        } else if id.starts_with(|c: char| c.is_ascii_digit()) && is_rounded_by_spreadsheet(id) {
            "was rounded by a spreadsheet; export the column again as text"
        } else {
            return Ok(());
        };
        Err(line.error(format_args!("the id {} {fault}", excerpt(id.as_bytes()))))
    }
}
