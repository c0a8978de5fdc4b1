//! A sheet of an Excel workbook as CSV in scratch space, with each row on the line of its number.

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Reserve, damaged, guarded, zip_failure};
use crate::base::error::{AtPath, Error, Result};
use crate::io::input::text::is_among;
use crate::storage::Context;

/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
const EXACT_NUMBERS: f64 = 1e15;
/// The most that the parts of a workbook may hold when unpacked.
const MAX_BYTES: u64 = 2 << 30;
/// Strings and styles are held in memory, at up to this many times their text.
const GROWTH: u64 = 3;

/// Sheets of these names hold no edges, and no other choice needs to beat them.
const SIDE_WORDS: &str = "node nodelist vertex vertices attribute readme note about info legend";

/// The name and the text of the `wanted` sheet, or else of the only one with one of `words` in its
/// name, or else of the only table.
pub(super) fn read(
    cx: &Context,
    file: File,
    (wanted, words): (Option<&str>, &str),
) -> Result<(String, File)> {
    let mut reserve = Reserve::new(&cx.memory, 4 << 20);
    reserve.resize(GROWTH * resident_bytes(&file)?)?;
    guarded(|| {
        let mut book = Xlsx::new(BufReader::new(file)).map_err(damaged)?;
        let sheets = book.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet);
        let sheets =
            Vec::from_iter(sheets.map(|it| (it.name.clone(), it.visible == SheetVisible::Visible)));
        let (mut filled, mut tables) = (Vec::new(), Vec::new());
        for sheet in &sheets {
            let Ok(mut cells) = book.worksheet_cells_reader(&sheet.0) else { continue };
            let rows = std::iter::from_fn(|| Some(cells.next_cell().ok()??.get_position().0));
            let rows = Vec::from_iter(rows.take(100));
            filled.extend(rows.first().map(|_| sheet));
            tables.extend(rows.windows(2).any(|pair| pair[0] == pair[1]).then_some(sheet));
        }
        let is_word = |words, it: &str| {
            is_among(words, it) || it.strip_suffix('s').is_some_and(|it| is_among(words, it))
        };
        let has = |words, name: &str| {
            name.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|it| is_word(words, it))
        };
        let among = |sheets: &[&(String, bool)], test: &dyn Fn(&str) -> bool| {
            Vec::from_iter(sheets.iter().filter(|it| test(&it.0)).map(|&it| it.clone()))
        };
        let choices = match wanted {
            Some(wanted) => vec![among(&filled, &|it| it.to_lowercase() == wanted.to_lowercase())],
            None => vec![
                among(&filled, &|it| is_word(words, &it.to_lowercase())),
                among(&filled, &|it| has(words, it)),
                among(&tables, &|it| !has(SIDE_WORDS, it)),
                among(&filled, &|_| true),
            ],
        };
        let mut choice = choices.into_iter().find(|it| !it.is_empty()).unwrap_or_default();
        // A hidden sheet may be an old copy or the real thing, so it is read only on request.
        choice.retain(|it| it.1 || wanted.is_some() || filled.len() == 1);
        let [(name, _)] = &choice[..] else {
            return Err(Error::input(format!(
                "which of the sheets {:?} is meant? Name that of a graph with --sheet, or save the sheet as CSV",
                Vec::from_iter(filled.iter().map(|it| &it.0))
            )));
        };
        Ok((name.clone(), write_sheet(cx, &mut book, name)?))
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
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        cx.check_interrupt()?;
        let (row, column) = cell.pos;
        if (row, column) < place || row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(damaged("a cell is out of order or outside the sheet"));
        }
        // Programs that write formulas leave their values to Excel.
        let unsolved = cell.formula.map(|_| "\"#FORMULA_WITHOUT_A_SAVED_VALUE!\"".to_owned());
        let Some(field) = field(&cell.value).or(unsolved) else { continue };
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
