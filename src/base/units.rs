//! Quantities as people read them in messages.

use num_format::{Locale, ToFormattedString};

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(count: impl TryInto<u64>) -> String {
    count.try_into().unwrap_or(u64::MAX).to_formatted_string(&Locale::en)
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
