//! The `.properties` file, which holds the size of a BV graph and the codes that it uses.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::bits::Code;
use crate::base::error::{AtPath, Error, Result};
use crate::io::input::text::{decode, trim};

const MAX_FILE_BYTES: u64 = 256 << 10;
/// Published graphs look back 7 to 100 lists.
const MAX_WINDOW: u64 = 1 << 16;

pub(super) struct Properties {
    pub nodes: u64,
    pub arcs: u64,
    pub window: u64,
    /// 0 if there are no intervals.
    pub shortest_interval: u64,
    pub degrees: Code,
    pub references: Code,
    pub block_counts: Code,
    pub blocks: Code,
    pub intervals: Code,
    pub residuals: Code,
}

impl Properties {
    pub fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        File::open(path).at(path)?.take(MAX_FILE_BYTES).read_to_end(&mut bytes).at(path)?;
        let text = decode(&bytes);
        let pairs = text.split(['\n', '\r']).filter_map(|line| line.split_once(['=', ':']));
        let values = pairs.map(|(key, value)| (trim(key), trim(value))).collect();
        Self::parse(&values).map_err(|fault| Error::input(format!("{}: {fault}", path.display())))
    }

    fn parse(values: &HashMap<&str, &str>) -> std::result::Result<Self, String> {
        let text = |key: &str, default| values.get(key).copied().unwrap_or(default);
        let number = |key: &str, default, highest: u64| {
            let value = text(key, default).parse().ok().filter(|&value: &u64| value <= highest);
            value.ok_or_else(|| format!("{key} is missing or out of range; fetch the file again"))
        };
        let class = text("graphclass", "BVGraph");
        if !class.ends_with("BVGraph") {
            return Err(unsupported(&format!("the class {class:?}")));
        }
        if text("endianness", "big") != "big" || number("version", "0", u64::MAX)? > 1 {
            return Err(unsupported("a little-endian or newer graph"));
        }
        let zeta = Code::Zeta(number("zetak", "3", 16)?.max(1));
        let flags: Vec<&str> = text("compressionflags", "").split('|').map(trim).collect();
        let code = |part: &str, default| match flags.iter().find_map(|flag| flag.strip_prefix(part))
        {
            None => Ok(default),
            Some(name) => {
                named_code(name, zeta).ok_or_else(|| unsupported(&format!("the code {name:?}")))
            }
        };
        let blocks = code("BLOCKS_", Code::Gamma)?;
        // The Rust writer, which alone states the endianness, counts blocks in the blocks' code.
        let block_counts = if values.contains_key("endianness") { blocks } else { Code::Gamma };
        Ok(Self {
            nodes: number("nodes", "", u64::MAX)?,
            arcs: number("arcs", "", u64::MAX)?,
            window: number("windowsize", "7", MAX_WINDOW)?,
            shortest_interval: number("minintervallength", "4", u32::MAX.into())?,
            degrees: code("OUTDEGREES_", Code::Gamma)?,
            references: code("REFERENCES_", Code::Unary)?,
            block_counts: code("BLOCK_COUNT_", block_counts)?,
            blocks,
            intervals: code("INTERVALS_", Code::Gamma)?,
            residuals: code("RESIDUALS_", zeta)?,
        })
    }
}

fn named_code(name: &str, zeta: Code) -> Option<Code> {
    match name.as_bytes() {
        b"UNARY" => Some(Code::Unary),
        b"GAMMA" => Some(Code::Gamma),
        b"DELTA" => Some(Code::Delta),
        b"ZETA" => Some(zeta),
        [b'Z', b'E', b'T', b'A', shrink @ b'1'..=b'7'] => Some(Code::Zeta((shrink - b'0').into())),
        _ => None,
    }
}

fn unsupported(what: &str) -> String {
    format!("{what} is not read; recompress the graph as a BVGraph with WebGraph's defaults")
}
