//! A Parquet column as ids.

use std::borrow::Cow;

use parquet::basic::{ConvertedType, SortOrder, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::Result as ParquetResult;
use parquet::schema::types::ColumnDescriptor;

use crate::io::input::text::{EXACT_FLOATS, decode, trim};

pub(super) enum Value {
    Number(u64),
    Negative(i64),
    Text(ByteArray),
    /// Null, or a float that is no whole number.
    Missing,
}

impl Value {
    fn signed(number: i64) -> Self {
        u64::try_from(number).map_or(Self::Negative(number), Self::Number)
    }

    /// pandas turns a column of integers into floats as soon as it meets a gap.
    fn float(number: f64, exact: f64) -> Self {
        if number.fract() == 0.0 && number.abs() < exact {
            Self::signed(number as i64)
        } else {
            Self::Missing
        }
    }

    /// `None` if a set file could not hold it.
    pub fn id(&self) -> Option<Cow<'_, str>> {
        let id = match self {
            Self::Number(number) => number.to_string().into(),
            Self::Negative(number) => number.to_string().into(),
            Self::Text(bytes) => match decode(bytes.data()) {
                Cow::Borrowed(text) => Cow::Borrowed(trim(text)),
                Cow::Owned(_) => return None,
            },
            Self::Missing => return None,
        };
        (!id.is_empty() && !id.bytes().any(|byte| byte.is_ascii_control() && byte != b'\t'))
            .then_some(id)
    }
}

pub(super) fn can_hold_ids(column: &ColumnDescriptor) -> bool {
    use ConvertedType::{DATE, DECIMAL, TIMESTAMP_MICROS, TIMESTAMP_MILLIS};
    let is_plain = match column.converted_type() {
        DECIMAL => column.type_scale() == 0 && column.physical_type() != Type::BYTE_ARRAY,
        other => !matches!(other, DATE | TIMESTAMP_MILLIS | TIMESTAMP_MICROS),
    };
    let is_scalar =
        !matches!(column.physical_type(), Type::BOOLEAN | Type::INT96 | Type::FIXED_LEN_BYTE_ARRAY);
    is_plain && is_scalar && column.max_rep_level() == 0
}

pub(super) struct Column {
    reader: ColumnReader,
    is_unsigned: bool,
    /// The definition level of a value that is not null.
    present: i16,
    pub values: Vec<Value>,
}

impl Column {
    pub fn new(reader: ColumnReader, column: &ColumnDescriptor) -> Self {
        let is_unsigned = column.sort_order() == SortOrder::UNSIGNED;
        Self { reader, is_unsigned, present: column.max_def_level(), values: Vec::new() }
    }

    /// Replaces `values` by those of the next `rows` rows.
    pub fn read(&mut self, rows: usize) -> ParquetResult<()> {
        let is_unsigned = self.is_unsigned;
        let integer = |signed: i64, unsigned: u64| {
            if is_unsigned { Value::Number(unsigned) } else { Value::signed(signed) }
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
            ColumnReader::ByteArrayColumnReader(reader) => batch.fill(reader, Value::Text),
            _ => Ok(()),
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
            if is_null { Value::Missing } else { values.next().unwrap_or(Value::Missing) }
        }));
        Ok(())
    }
}
