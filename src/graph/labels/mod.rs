//! The original ids of the nodes. They are only ever read in node order, so any other order, and
//! any search, goes through batches that fit the budget.

mod cursor;
mod decimal;
mod interner;
mod search;
mod table;

pub(crate) use cursor::LabelCursor;
pub(crate) use decimal::{parse_decimal, push_decimal};
pub(crate) use interner::Interner;
pub(crate) use search::LabelSearch;
pub(crate) use table::{LabelTable, edge_in_words, for_each_label};

/// The longest id, in bytes of UTF-8.
pub(crate) const MAX_LABEL_BYTES: usize = 1 << 16;

/// Whether a spreadsheet would run `id` as a formula, but for any apostrophes before it.
pub(crate) fn is_formula(id: &[u8]) -> bool {
    match id[id.iter().take_while(|&&byte| byte == b'\'').count()..].trim_ascii_start() {
        [b'-', digits @ ..] => digits.is_empty() || !digits.iter().all(u8::is_ascii_digit),
        [first, ..] => b"=+@".contains(first),
        [] => false,
    }
}
