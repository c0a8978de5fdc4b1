//! From a stream of bytes to lines, fields and numbers.

mod blocks;
mod encoding;
mod fast;
mod fields;
mod ids;
mod lines;
mod sample;

pub(in crate::io) use blocks::{LineReader, read_in_blocks};
pub(in crate::io) use encoding::{Decoded, decode, decode_id, trim};
pub(in crate::io) use fast::Shape;
pub(in crate::io) use fields::{
    Fields, closing_bracket, is_among, is_numeric, plain_number, whole_number, words,
};
pub(in crate::io) use ids::{EXACT_FLOATS, IdReader, checked_id, is_missing, number_in};
pub(in crate::io) use lines::{Line, Lines, MAX_LINE_BYTES, excerpt};
pub(in crate::io) use sample::{Row, Sample, most};
