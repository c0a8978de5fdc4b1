//! Quantities as people read them in messages.

use num_format::{Locale, ToFormattedString};

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(count: impl TryInto<u64>) -> String {
    count.try_into().unwrap_or(u64::MAX).to_formatted_string(&Locale::en)
}

/// `1 edge` or `1,234 edges`, for a `noun` whose plural ends in s.
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = grouped(count);
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// A byte count in the notation of `--memory`, rounded up so that it can be passed back.
pub(crate) fn format_bytes(bytes: u64) -> String {
    const GIB: u64 = 1 << 30;
    if bytes >= 10 * GIB || (bytes > 0 && bytes.is_multiple_of(GIB)) {
        format!("{}G", bytes.div_ceil(GIB))
    } else {
        format!("{}M", bytes.div_ceil(1 << 20))
    }
}

/// A number from 0 to 1 with five significant digits, and no exponent.
pub(crate) fn significant(share: f64) -> String {
    let zeros = if share > 0.0 { (-share.log10()).max(0.0) as usize } else { 0 };
    format!("{share:.0$}", 5 + zeros)
}

/// A size, a cost or a number of pairs. It is written without a point if it is whole.
#[derive(Clone, Copy)]
pub(crate) struct Amount(pub f64);

impl serde::Serialize for Amount {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let whole = self.0 as u64;
        if whole < u64::MAX && whole as f64 == self.0 {
            out.serialize_u64(whole)
        } else {
            out.serialize_f64(self.0)
        }
    }
}

/// `1234.5` as `1,234.5`, to twelve digits.
impl std::fmt::Display for Amount {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0 >= 1e19 || self.0 > 0.0 && self.0 < 1e-6 {
            return write!(out, "{:e}", self.0);
        }
        let decimals = (11.0 - self.0.max(1e-6).log10().floor()).max(0.0) as usize;
        let text = format!("{:.decimals$}", self.0);
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let (whole, fraction) =
            (grouped(whole.parse().unwrap_or(0u64)), fraction.trim_end_matches('0'));
        write!(out, "{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." })
    }
}

/// For serde's `serialize_with`.
pub(crate) fn as_amount<S: serde::Serializer>(value: &f64, out: S) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&Amount(*value), out)
}
