//! From a stream of bytes to lines, fields and numbers.

mod blocks;
mod encoding;
mod fast;
mod fields;
mod ids;
mod lines;
mod recode;
mod sample;

pub(super) use blocks::{LineReader, read_in_blocks};
pub(super) use encoding::{decode, trim};
pub(super) use fast::Shape;
pub(super) use fields::{Fields, closing_bracket, is_numeric, plain_number, whole_number, words};
pub(crate) use ids::is_missing;
pub(super) use ids::{EXACT_FLOATS, IdReader, checked_id, float_as_whole};
pub(super) use lines::{Line, Lines, MAX_LINE_BYTES, excerpt};
pub(super) use recode::Utf8;
pub(super) use sample::{Row, Sample, most};
