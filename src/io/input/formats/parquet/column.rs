//! A Parquet column as ids.

use std::borrow::Cow;

use parquet::basic::{ConvertedType, LogicalType, SortOrder, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType, Int96};
use parquet::errors::Result as ParquetResult;
use parquet::schema::types::ColumnDescriptor;

use crate::io::input::text::EXACT_FLOATS;

pub(super) enum Value {
    Number(u64),
    Negative(i64),
    Text(ByteArray),
    Null,
    /// A float that is no whole number.
    Inexact,
}

impl Value {
    fn signed(number: i64) -> Self {
        u64::try_from(number).map_or(Self::Negative(number), Self::Number)
    }

    /// pandas turns a column of integers into floats as soon as it meets a gap.
    fn float(number: f64, exact: f64) -> Self {
        if number.fract() == 0.0 && number.abs() < exact {
            Self::signed(number as i64)
        } else if number.is_nan() {
            Self::Null
        } else {
            Self::Inexact
        }
    }

    /// Empty for a null, and `None` for what is no id.
    pub fn id(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Number(number) => Some(number.to_string().into()),
            Self::Negative(number) => Some(number.to_string().into()),
            Self::Text(bytes) => str::from_utf8(bytes.data()).ok().map(Cow::Borrowed),
            Self::Null => Some("".into()),
            Self::Inexact => None,
        }
    }
}

pub(super) fn can_hold_ids(column: &ColumnDescriptor) -> bool {
    let is_half_float = matches!(column.logical_type_ref(), Some(LogicalType::Float16));
    column.physical_type() != Type::BOOLEAN && !is_half_float && column.max_rep_level() == 0
}

/// A decimal as it is written, unless it is a whole number.
fn decimal(unscaled: i128, scale: u32) -> Value {
    let Some(unit) = 10i128.checked_pow(scale) else { return Value::Inexact };
    let (whole, rest) = (unscaled / unit, (unscaled % unit).abs());
    let text = match u64::try_from(whole) {
        Ok(number) if rest == 0 => return Value::Number(number),
        _ if rest == 0 => whole.to_string(),
        _ => format!(
            "{}{}.{rest:02$}",
            if unscaled < 0 { "-" } else { "" },
            whole.abs(),
            scale as usize
        ),
    };
    Value::Text(text.into_bytes().into())
}

/// Big-endian, in two's complement.
fn decimal_of_bytes(bytes: &[u8], scale: u32) -> Value {
    let sign = -i128::from(bytes.first().is_some_and(|&first| first >= 0x80));
    let push = |number: i128, &byte: &u8| number.checked_mul(256)?.checked_add(byte.into());
    bytes.iter().try_fold(sign, push).map_or(Value::Inexact, |unscaled| decimal(unscaled, scale))
}

/// In hexadecimal digits, and with a UUID's hyphens if it has its length.
fn hexadecimal(bytes: &[u8]) -> Value {
    let digits = bytes.iter().enumerate().map(|(at, byte)| {
        let hyphen = if bytes.len() == 16 && matches!(at, 4 | 6 | 8 | 10) { "-" } else { "" };
        format!("{hyphen}{byte:02x}")
    });
    Value::Text(digits.collect::<String>().into_bytes().into())
}

/// The old timestamps, as nanoseconds since 1970 like the new ones.
fn nanoseconds(time: Int96) -> Value {
    const JULIAN_DAY_OF_1970: i128 = 2_440_588;
    let [low, high, day] = [0, 1, 2].map(|word| i128::from(time.data()[word]));
    decimal((day - JULIAN_DAY_OF_1970) * 86_400_000_000_000 + (high << 32 | low), 0)
}

pub(super) struct Column {
    reader: ColumnReader,
    is_unsigned: bool,
    /// The digits after the point, if it holds decimals.
    scale: Option<u32>,
    /// The definition level of a value that is not null.
    present: i16,
    pub values: Vec<Value>,
}

impl Column {
    pub fn new(reader: ColumnReader, column: &ColumnDescriptor) -> Self {
        let is_unsigned = column.sort_order() == SortOrder::UNSIGNED;
        let scale = (column.converted_type() == ConvertedType::DECIMAL)
            .then(|| column.type_scale().max(0) as u32);
        Self { reader, is_unsigned, scale, present: column.max_def_level(), values: Vec::new() }
    }

    /// Replaces `values` by those of the next `rows` rows.
    pub fn read(&mut self, rows: usize) -> ParquetResult<()> {
        let (is_unsigned, scale) = (self.is_unsigned, self.scale);
        let integer = |signed: i64, unsigned: u64| match scale {
            Some(scale) => decimal(signed.into(), scale),
            None if is_unsigned => Value::Number(unsigned),
            None => Value::signed(signed),
        };
        let mut batch = Batch { rows, present: self.present, values: &mut self.values };
        batch.values.clear();
        match &mut self.reader {
            ColumnReader::Int32ColumnReader(reader) => {
                batch.fill(reader, |n| integer(n.into(), (n as u32).into()))
            }
            ColumnReader::Int64ColumnReader(reader) => batch.fill(reader, |n| integer(n, n as u64)),
            ColumnReader::FloatColumnReader(reader) => {
                batch.fill(reader, |n| Value::float(n.into(), f64::from(1 << f32::MANTISSA_DIGITS)))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                batch.fill(reader, |n| Value::float(n, EXACT_FLOATS))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                batch.fill(reader, |bytes| match scale {
                    Some(scale) => decimal_of_bytes(bytes.data(), scale),
                    None => Value::Text(bytes),
                })
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => batch.fill(reader, |bytes| {
                scale.map_or_else(
                    || hexadecimal(bytes.data()),
                    |scale| decimal_of_bytes(bytes.data(), scale),
                )
            }),
            ColumnReader::Int96ColumnReader(reader) => batch.fill(reader, nanoseconds),
            ColumnReader::BoolColumnReader(_) => Ok(()),
        }
    }
}

struct Batch<'a> {
    rows: usize,
    present: i16,
    values: &'a mut Vec<Value>,
}

impl Batch<'_> {
    fn fill<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        convert: impl Fn(T::T) -> Value,
    ) -> ParquetResult<()> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        let (rows, ..) = reader.read_records(self.rows, Some(&mut levels), None, &mut values)?;
        let mut values = values.into_iter().map(convert);
        self.values.extend((0..rows).map(|row| {
            let is_null = levels.get(row).is_some_and(|&level| level < self.present);
            if is_null { Value::Null } else { values.next().unwrap_or(Value::Inexact) }
        }));
        Ok(())
    }
}
