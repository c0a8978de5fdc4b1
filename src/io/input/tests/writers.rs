//! Writes the binary formats and containers for the tests.

use std::io::{Cursor, Write};
use std::sync::Arc;

use parquet::basic::{Compression, Encoding};
use parquet::data_type::{ByteArray, ByteArrayType, FixedLenByteArrayType, Int64Type};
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

/// One edge, in two columns of a `physical` and a `logical` type.
pub fn fixed_parquet(physical: &str, logical: &str, ends: [&[u8]; 2]) -> Vec<u8> {
    let fields =
        ["src", "dst"].map(|name| format!("required {physical} {name} {logical};")).concat();
    let schema = Arc::new(parse_message_type(&format!("message edges {{ {fields} }}")).unwrap());
    let mut file = SerializedFileWriter::new(Vec::new(), schema, Default::default()).unwrap();
    let mut group = file.next_row_group().unwrap();
    for end in ends {
        let mut column = group.next_column().unwrap().unwrap();
        column
            .typed::<FixedLenByteArrayType>()
            .write_batch(&[end.to_vec().into()], None, None)
            .unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    file.into_inner().unwrap()
}

pub fn npy(kind: &str, is_fortran: bool, shape: &[usize], data: &[u8]) -> Vec<u8> {
    let shape: String = shape.iter().map(|side| format!("{side},")).collect();
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data]
        .concat()
}

pub fn npy_of(shape: &[usize], values: impl IntoIterator<Item = u64>) -> Vec<u8> {
    npy("<i8", false, shape, &Vec::from_iter(values.into_iter().flat_map(u64::to_le_bytes)))
}

/// Each node has the property `name`, which is `n` and its number from 1.
pub fn graph_tool(lists: &[Vec<u32>], is_big_endian: bool) -> Vec<u8> {
    let number = |value: usize, width: usize| {
        let mut bytes = (value as u64).to_le_bytes()[..width].to_vec();
        if is_big_endian {
            bytes.reverse();
        }
        bytes
    };
    let text = |text: &str| [number(text.len(), 8), text.into()].concat();
    let mut file = [
        "\u{26fe} gt".into(),
        vec![1, is_big_endian.into()],
        text("note"),
        vec![0],
        number(lists.len(), 8),
    ]
    .concat();
    for list in lists {
        file.extend(number(list.len(), 8));
        file.extend(
            list.iter()
                .flat_map(|&other| number(other as usize, if lists.len() < 256 { 1 } else { 2 })),
        );
    }
    file.extend(
        [
            number(2, 8),
            vec![0],
            text("tags"),
            vec![13],
            number(1, 8),
            text("tag"),
            vec![1],
            text("name"),
            vec![6],
        ]
        .concat(),
    );
    file.extend((1..=lists.len()).flat_map(|node| text(&format!("n{node}"))));
    file
}

/// Sheets with their names and rows. A cell that reads as a number is stored as one.
pub fn workbook(sheets: &[(&str, Vec<Vec<String>>)]) -> Vec<u8> {
    let cell = |text: &String| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) if text.starts_with('=') => format!("<c><f>{}</f><v></v></c>", &text[1..]),
        Err(_) => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
    };
    let (mut parts, mut listed, mut links) = (Vec::new(), String::new(), String::new());
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    for (id, (name, rows)) in (1..).zip(sheets) {
        let rows: String = rows
            .iter()
            .map(|row| format!("<row>{}</row>", String::from_iter(row.iter().map(cell))))
            .collect();
        parts.push((
            format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
        listed += &format!("<sheet name=\"{name}\" sheetId=\"{id}\" r:id=\"r{id}\"/>");
        links += &format!(
            "<Relationship Id=\"r{id}\" Type=\"{kind}/worksheet\" Target=\"worksheets/{id}.xml\"/>"
        );
    }
    let root = format!(
        "<Relationship Id=\"r\" Type=\"{kind}/officeDocument\" Target=\"xl/workbook.xml\"/>"
    );
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!("<workbook xmlns:r=\"{kind}\"><sheets>{listed}</sheets></workbook>"),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
    ]);
    zip(&Vec::from_iter(parts.iter().map(|(name, text)| (name.as_str(), text.as_bytes()))))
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
