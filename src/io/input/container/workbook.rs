//! A sheet of an Excel workbook as CSV in scratch space, with each row on the line of its number.

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Reserve, damaged, guarded, zip_failure};
use crate::base::error::{AtPath, Error, Result};
use crate::storage::Context;

/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
const EXACT_NUMBERS: f64 = 1e15;
/// The most that the parts of a workbook may hold when unpacked.
const MAX_BYTES: u64 = 2 << 30;
/// Strings and styles are held in memory, at up to this many times their text.
const GROWTH: u64 = 3;

pub(super) struct Sheet {
    pub name: String,
    /// The other sheets with cells, if the choice was a guess.
    pub rivals: Vec<String>,
    pub text: File,
}

/// Without a `wanted` name, it takes the first sheet with one of `words` in its name, or else the first table.
pub(super) fn read(
    cx: &Context,
    file: File,
    wanted: Option<&str>,
    words: &[&str],
) -> Result<Sheet> {
    let mut reserve = Reserve::new(&cx.memory, 4 << 20);
    reserve.resize(GROWTH * resident_bytes(&file)?)?;
    guarded(|| {
        let mut book = Xlsx::new(BufReader::new(file)).map_err(damaged)?;
        let sheets = book.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet);
        let sheets = sheets.filter(|it| it.visible == SheetVisible::Visible || wanted.is_some());
        let mut names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
        names.retain(|name| {
            book.worksheet_cells_reader(name)
                .is_ok_and(|mut cells| !matches!(cells.next_cell(), Ok(None)))
        });
        let has_word = |name: &String| words.iter().any(|word| name.to_lowercase().contains(word));
        let is_wide = |name: &String| {
            let Ok(mut cells) = book.worksheet_cells_reader(name) else { return false };
            let rows = std::iter::from_fn(|| Some(cells.next_cell().ok()??.get_position().0));
            Vec::from_iter(rows.take(100)).windows(2).any(|pair| pair[0] == pair[1])
        };
        let place = match wanted {
            Some(wanted) => names.iter().position(|name| name.eq_ignore_ascii_case(wanted)),
            None => names
                .iter()
                .position(has_word)
                .or_else(|| names.iter().position(is_wide))
                .or((!names.is_empty()).then_some(0)),
        };
        let place = place.ok_or_else(|| {
            Error::input(format!("the sheets with cells are {names:?}; name one with --sheet"))
        })?;
        let name = names.remove(place);
        let is_sure = wanted.is_some() || (has_word(&name) && !names.iter().any(has_word));
        let text = write_sheet(cx, &mut book, &name)?;
        Ok(Sheet { name, rivals: if is_sure { Vec::new() } else { names }, text })
    })
}

/// The unpacked size of the parts that are not streamed.
fn resident_bytes(file: &File) -> Result<u64> {
    let mut zip = zip::ZipArchive::new(BufReader::new(file)).map_err(zip_failure)?;
    let (mut all, mut resident) = (0u64, 0u64);
    for index in 0..zip.len() {
        let part = zip.by_index_raw(index).map_err(zip_failure)?;
        all = all.saturating_add(part.size());
        let is_resident = [&b"sharedStrings.xml"[..], b"styles.xml"]
            .iter()
            .any(|name| part.name_raw().ends_with(name));
        resident = resident.saturating_add(if is_resident { part.size() } else { 0 });
    }
    if all > MAX_BYTES {
        return Err(Error::input(format!(
            "the workbook unpacks to more than the limit of {} GiB; save the sheet as CSV",
            MAX_BYTES >> 30
        )));
    }
    Ok(resident)
}

fn write_sheet(cx: &Context, book: &mut Xlsx<BufReader<File>>, name: &str) -> Result<File> {
    let folder = cx.scratch.folder();
    let mut text = BufWriter::new(cx.scratch.file()?.handle().try_clone().at(folder)?);
    let (mut cells, mut place) = (book.worksheet_cells_reader(name).map_err(damaged)?, (0, 0));
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        cx.check_interrupt()?;
        let (row, column) = cell.get_position();
        if (row, column) < place || row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(damaged("a cell is out of order or outside the sheet"));
        }
        let Some(field) = field(cell.get_value()) else { continue };
        let commas = column - if row == place.0 { place.1 } else { 0 };
        let gap = "\n".repeat((row - place.0) as usize) + &",".repeat(commas as usize);
        write!(text, "{gap}{field}").at(folder)?;
        place = (row, column);
    }
    let mut text = text.into_inner().map_err(|failure| failure.into_error()).at(folder)?;
    text.rewind().at(folder)?;
    Ok(text)
}

fn field(value: &DataRef) -> Option<String> {
    // A line break becomes another control character, which no id may hold either.
    let quoted =
        |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], "\u{b}"));
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        // Excel has rounded such a number, and this is how it shows that.
        DataRef::Float(number) if number.abs() >= EXACT_NUMBERS => {
            format!("{number:.5E}").replace('E', "E+")
        }
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::SharedString(text) => quoted(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            quoted(text)
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let date =
                format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}");
            date.trim_end_matches("T00:00:00.000").to_owned()
        }
        DataRef::Error(error) => quoted(&error.to_string()),
    })
}
