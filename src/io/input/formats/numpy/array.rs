//! One `.npy` array on disk, of which any stretch can be read. No pickle is ever loaded.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use crate::base::error::{Error, Result};
use crate::io::input::container::{damaged, guarded, read_failure, truncated};
use crate::io::input::table::cell_value;
use crate::io::input::text::EXACT_FLOATS;

/// NumPy itself refuses a longer header.
const MAX_HEADER_BYTES: u64 = 10_000;
const MAX_VALUE_BYTES: usize = 1024;
const BATCH_BYTES: usize = 256 << 10;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Whole(u64),
    /// A negative whole number too.
    Text(String),
    /// A fraction, or a float too large to be exact. A missing value is a NaN.
    Other(f64),
}

impl Value {
    /// As a cell of a matrix.
    pub fn is_zero(&self) -> Result<bool> {
        match self {
            Self::Whole(number) => Ok(*number == 0),
            Self::Other(number) => Ok(!number.is_finite()),
            Self::Text(text) => cell_value(text.trim()).map(|value| value == 0.0).ok_or_else(|| {
                Error::input("the array has the shape of a matrix, but holds words; if it lists edges, give --columns")
            }),
        }
    }

    pub fn into_text(self) -> String {
        match self {
            Self::Whole(number) => number.to_string(),
            Self::Text(text) => text,
            Self::Other(number) => number.to_string(),
        }
    }
}

pub(super) struct Array {
    file: File,
    pub shape: Vec<u64>,
    /// Whether the first index runs fastest.
    pub is_fortran: bool,
    kind: TypeChar,
    is_big_endian: bool,
    width: usize,
    start: u64,
}

impl Array {
    pub fn open(mut file: File) -> Result<Self> {
        let mut head = Vec::new();
        file.rewind()
            .and_then(|()| (&file).take(12 + MAX_HEADER_BYTES).read_to_end(&mut head))
            .map_err(read_failure)?;
        let (prefix, length) = match head.get(6..12).ok_or_else(truncated)? {
            &[1, _, low, high, ..] => (10, u64::from(u16::from_le_bytes([low, high]))),
            bytes => (12, u64::from(bytemuck::pod_read_unaligned::<u32>(&bytes[2..]).to_le())),
        };
        let text = head
            .get(..(prefix + length) as usize)
            .ok_or_else(|| damaged("the header is too long"))?;
        let brackets = text.iter().filter(|byte| b"([{".contains(byte)).count();
        let header = (brackets <= 8)
            .then(|| guarded(|| NpyHeader::from_reader(text).map_err(read_failure)))
            .transpose()?;
        let plain = header.and_then(|header| {
            if let DType::Plain(kind) = header.dtype() { Some((header, kind)) } else { None }
        });
        let is_read = |kind: &npyz::TypeStr| {
            matches!(
                (kind.type_char(), kind.num_bytes().unwrap_or(0)),
                (TypeChar::Bool | TypeChar::Int | TypeChar::Uint, 1..=8)
                    | (TypeChar::Float, 4 | 8)
                    | (TypeChar::ByteStr | TypeChar::UnicodeStr, 1..=MAX_VALUE_BYTES)
            )
        };
        let Some((header, kind)) = plain.filter(|(_, kind)| is_read(kind)) else {
            return Err(Error::input(
                "the array holds objects, records or values of a rare type; save it with astype(int) or astype(str)",
            ));
        };
        let (width, start) = (kind.num_bytes().unwrap_or(1), prefix + length);
        let bytes =
            header.shape().iter().try_fold(width as u64, |bytes, &side| bytes.checked_mul(side));
        let stored = file.metadata().map_err(read_failure)?.len() - start;
        match bytes {
            Some(bytes) if bytes == stored => {}
            Some(bytes) if bytes < stored => {
                return Err(Error::input("more data follows the array; save one array in a file"));
            }
            _ => return Err(truncated()),
        }
        Ok(Self {
            file,
            shape: header.shape().to_vec(),
            is_fortran: header.order() == Order::Fortran,
            kind: kind.type_char(),
            is_big_endian: kind.endianness() == Endianness::Big,
            width,
            start,
        })
    }

    pub fn len(&self) -> u64 {
        self.shape.iter().product()
    }

    pub fn is_boolean(&self) -> bool {
        self.kind == TypeChar::Bool
    }

    /// The `count` values from the `first`, each `stride` after the last, in the order of storage.
    pub fn values(
        &self,
        first: u64,
        stride: u64,
        count: u64,
    ) -> impl Iterator<Item = Result<Value>> {
        let (mut bytes, mut held) = (Vec::new(), 0..0);
        (0..count).map(move |step| {
            let index = first + step * stride;
            if !held.contains(&index) {
                held = index..self.len().min(index + (BATCH_BYTES / self.width) as u64);
                bytes.resize((held.end.saturating_sub(index) as usize).max(1) * self.width, 0);
                let mut file = &self.file;
                let place = SeekFrom::Start(self.start + index * self.width as u64);
                file.seek(place).and_then(|_| file.read_exact(&mut bytes)).map_err(read_failure)?;
            }
            Ok(self.decode(&bytes[(index - held.start) as usize * self.width..][..self.width]))
        })
    }

    pub fn all(&self) -> impl Iterator<Item = Result<Value>> {
        self.values(0, 1, self.len())
    }

    fn decode(&self, bytes: &[u8]) -> Value {
        let word = |bytes: &[u8]| match self.is_big_endian {
            true => bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
            false => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        let signed = |number: i64| {
            u64::try_from(number).map_or_else(|_| Value::Text(number.to_string()), Value::Whole)
        };
        let float = |number: f64, exact: f64| match number.fract() == 0.0 && number.abs() < exact {
            true => signed(number as i64),
            false => Value::Other(number),
        };
        match (self.kind, bytes.len()) {
            (TypeChar::Int, width) => {
                signed((word(bytes) << (64 - 8 * width)) as i64 >> (64 - 8 * width))
            }
            (TypeChar::Float, 4) => float(
                f32::from_bits(word(bytes) as u32).into(),
                f64::from(1 << f32::MANTISSA_DIGITS),
            ),
            (TypeChar::Float, _) => float(f64::from_bits(word(bytes)), EXACT_FLOATS),
            (TypeChar::ByteStr, _) => Value::Text(
                str::from_utf8(bytes).unwrap_or("\u{1}").trim_end_matches('\0').to_owned(),
            ),
            (TypeChar::UnicodeStr, _) => {
                let text: String = bytes
                    .chunks(4)
                    .map(|it| char::from_u32(word(it) as u32).unwrap_or('\u{1}'))
                    .collect();
                Value::Text(text.trim_end_matches('\0').to_owned())
            }
            _ => Value::Whole(word(bytes)),
        }
    }
}
