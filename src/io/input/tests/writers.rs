//! Writes the binary formats and containers for the tests.

use std::io::{Cursor, Write};
use std::sync::Arc;

use parquet::basic::{Compression, Encoding};
use parquet::data_type::{ByteArray, ByteArrayType, Int64Type};
use parquet::file::properties::{WriterProperties, WriterVersion};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

type Compress = fn(&[u8]) -> Vec<u8>;

pub const COMPRESSORS: [Compress; 4] = [gzip, zstd, bzip2, xz];

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    liblzma::encode_all(bytes, 0).unwrap()
}

pub fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, name, *content).unwrap();
    }
    archive.into_inner().unwrap()
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// `style` picks the codec, the page version, the encoding, and numbers or text.
pub fn parquet(columns: &[(&str, &[Option<i64>])], style: u64) -> Vec<u8> {
    let codecs = [
        Compression::UNCOMPRESSED,
        Compression::SNAPPY,
        Compression::ZSTD(Default::default()),
        Compression::GZIP(Default::default()),
        Compression::LZ4_RAW,
    ];
    let (is_text, is_delta) = (style % 2 == 1, style % 3 == 1);
    let version =
        if style % 4 < 2 { WriterVersion::PARQUET_1_0 } else { WriterVersion::PARQUET_2_0 };
    let mut properties = WriterProperties::builder()
        .set_compression(codecs[style as usize % 5])
        .set_writer_version(version);
    if is_delta {
        let encoding =
            if is_text { Encoding::DELTA_BYTE_ARRAY } else { Encoding::DELTA_BINARY_PACKED };
        properties = properties.set_dictionary_enabled(false).set_encoding(encoding);
    }
    let kind = if is_text { "binary" } else { "int64" };
    let fields: String =
        columns.iter().map(|(name, _)| format!("optional {kind} {name};")).collect();
    let schema = Arc::new(parse_message_type(&format!("message edges {{ {fields} }}")).unwrap());
    let mut file =
        SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties.build())).unwrap();
    let mut group = file.next_row_group().unwrap();
    for (_, cells) in columns {
        let levels: Vec<i16> = cells.iter().map(|cell| cell.is_some().into()).collect();
        let numbers: Vec<i64> = cells.iter().flatten().copied().collect();
        let texts: Vec<ByteArray> = numbers.iter().map(|n| n.to_string().as_str().into()).collect();
        let mut column = group.next_column().unwrap().unwrap();
        match is_text {
            true => column.typed::<ByteArrayType>().write_batch(&texts, Some(&levels), None),
            false => column.typed::<Int64Type>().write_batch(&numbers, Some(&levels), None),
        }
        .unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    file.into_inner().unwrap()
}

/// Bits as the characters 0 and 1, which keeps the codes close to their definitions.
#[derive(Default)]
struct BitText(String);

impl BitText {
    fn gamma(&mut self, value: usize) {
        let binary = format!("{:b}", value + 1);
        self.0 += &("0".repeat(binary.len() - 1) + &binary);
    }

    fn zeta_3(&mut self, value: usize) {
        let steps = (value + 1).ilog2() as usize / 3;
        let (low, width) = (1 << (3 * steps), 3 * steps + 2);
        let (code, width) =
            if value + 1 < 2 * low { (value + 1 - low, width) } else { (value + 1, width + 1) };
        self.0 += &format!("{}1{code:0width$b}", "0".repeat(steps));
    }
}

/// The bits and the properties of a BV graph in which each list copies from the one before.
pub fn webgraph(lists: &[Vec<u32>]) -> (Vec<u8>, String) {
    let mut bits = BitText::default();
    for (node, list) in lists.iter().enumerate() {
        bits.gamma(list.len());
        if list.is_empty() {
            continue;
        }
        let before = if node > 0 { &lists[node - 1][..] } else { &[] };
        bits.0 += if before.is_empty() { "1" } else { "01" };
        if let Some(first) = before.first() {
            let mut blocks = if list.contains(first) { vec![] } else { vec![0] };
            blocks.extend(
                before.chunk_by(|a, b| list.contains(a) == list.contains(b)).map(<[u32]>::len),
            );
            blocks.pop();
            bits.gamma(blocks.len());
            (0..).zip(blocks).for_each(|(index, length)| bits.gamma(length - index.min(1)));
        }
        let extras: Vec<usize> =
            list.iter().filter(|n| !before.contains(n)).map(|&n| n as usize).collect();
        write_extras(&mut bits, node, &extras);
    }
    let byte =
        |bits: &[u8]| (0..8).fold(0, |byte, at| 2 * byte + u8::from(bits.get(at) == Some(&b'1')));
    let arcs: usize = lists.iter().map(Vec::len).sum();
    let properties =
        format!("nodes={}\narcs={arcs}\nwindowsize=1\nminintervallength=2\n", lists.len());
    (bits.0.as_bytes().chunks(8).map(byte).collect(), properties)
}

fn write_extras(bits: &mut BitText, node: usize, extras: &[usize]) {
    let near =
        |other: usize| if other >= node { 2 * (other - node) } else { 2 * (node - other) - 1 };
    let (intervals, residuals): (Vec<&[usize]>, Vec<_>) =
        extras.chunk_by(|a, b| a + 1 == *b).partition(|run| run.len() >= 2);
    if !extras.is_empty() {
        bits.gamma(intervals.len());
    }
    for (index, run) in intervals.iter().enumerate() {
        bits.gamma(if index == 0 {
            near(run[0])
        } else {
            run[0] - intervals[index - 1].last().unwrap() - 2
        });
        bits.gamma(run.len() - 2);
    }
    for (index, run) in residuals.iter().enumerate() {
        bits.zeta_3(if index == 0 { near(run[0]) } else { run[0] - residuals[index - 1][0] - 1 });
    }
}
