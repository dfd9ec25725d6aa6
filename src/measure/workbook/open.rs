//! A workbook's sheets as rows of text.

use super::package::{self, Package, damaged, too_large, too_many_cells};
use crate::io::text::FileError;
use crate::measure::csv_layout::{CsvRow, MAX_COLUMNS, clean};
use crate::measure::limits::{MAX_CELLS, MAX_SHEETS, MAX_UNPACKED};
use crate::measure::refusal::Refusal;
use calamine::{Data, Ods, Reader, SheetType, Xls, XlsError, XlsOptions, Xlsx};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{Cursor, Read, Seek};
use std::panic;
use std::path::Path;
use std::sync::Once;

pub const EXTENSIONS: [&str; 4] = ["xls", "xlsx", "xlsm", "ods"];

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub struct Worksheet {
    pub name: String,
    /// From the first column that is used. A row's line is its number in the sheet.
    pub rows: Vec<CsvRow>,
}

pub fn worksheets(path: &Path, bytes: &[u8]) -> Result<Vec<Worksheet>, Refusal> {
    let refusal = |message: String| FileError::new(path, message);
    let open = if bytes.starts_with(COMPOUND_FILE) {
        xls
    } else {
        match package::check(bytes).map_err(refusal)? {
            Package::Xlsx => xlsx,
            Package::Ods => ods,
            Package::Other => {
                let message = "this archive is no .xlsx or .ods workbook: unpack it, or save it as one";
                return Err(Refusal::NoMeasurement(refusal(message.to_owned())));
            }
        }
    };
    Ok(catch_quietly(|| open(bytes))
        .unwrap_or_else(|| Err(damaged("it cannot be parsed")))
        .map_err(refusal)?)
}

/// `None` after a panic, which is how `calamine` meets some damaged files.
fn catch_quietly<T>(run: impl FnOnce() -> T + panic::UnwindSafe) -> Option<T> {
    thread_local!(static IS_CATCHING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_CATCHING.get() {
                report(panic);
            }
        }));
    });
    IS_CATCHING.set(true);
    let result = panic::catch_unwind(run);
    IS_CATCHING.set(false);
    result.ok()
}

fn xls(bytes: &[u8]) -> Result<Vec<Worksheet>, String> {
    let mut options = XlsOptions::default();
    options.max_cells = MAX_CELLS;
    let open = |filler: u8| {
        let mut padded = bytes.to_vec();
        padded.resize(bytes.len().next_multiple_of(512), filler);
        Xls::new_with_options(Cursor::new(padded), options.clone())
    };
    // Some instruments do not fill the last sector. Ones spoil a record that was cut off; a directory needs zeros.
    match open(0xff).or_else(|error| if matches!(error, XlsError::Cfb(_)) { open(0) } else { Err(error) }) {
        Ok(book) => of_ranges(book),
        Err(XlsError::CellLimitExceeded { .. }) => Err(too_many_cells()),
        Err(XlsError::Password) => Err("the workbook needs a password: save it without one".to_owned()),
        Err(error) => Err(damaged(error)),
    }
}

fn ods(bytes: &[u8]) -> Result<Vec<Worksheet>, String> {
    of_ranges(Ods::new(Cursor::new(bytes)).map_err(damaged)?)
}

fn of_ranges<Bytes: Read + Seek, Book: Reader<Bytes, Error: ToString>>(
    mut book: Book,
) -> Result<Vec<Worksheet>, String> {
    let mut sheets = SheetCollector::default();
    for name in names(&book)? {
        let range = book.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            sheets.add(top as usize + row, left as usize + column, value)?;
        }
        sheets.close(name);
    }
    Ok(sheets.closed)
}

/// Cell by cell, so that a far-away one costs no memory.
fn xlsx(bytes: &[u8]) -> Result<Vec<Worksheet>, String> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = SheetCollector::default();
    for name in names(&book)? {
        let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            sheets.add(row as usize, column as usize, &cell.get_value().clone().into())?;
        }
        sheets.close(name);
    }
    Ok(sheets.closed)
}

fn names<Bytes: Read + Seek>(book: &impl Reader<Bytes>) -> Result<Vec<String>, String> {
    let sheets = book.sheets_metadata();
    if sheets.len() > MAX_SHEETS {
        return Err(format!("the workbook has more than the limit of {MAX_SHEETS} sheets"));
    }
    Ok(sheets
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect())
}

/// Gathers cells into sheets, within the limits.
#[derive(Default)]
struct SheetCollector {
    closed: Vec<Worksheet>,
    /// The cells that the closed sheets span, and the bytes of all text.
    cells: usize,
    text: usize,
    rows: BTreeMap<usize, Vec<String>>,
    height: usize,
    width: usize,
}

impl SheetCollector {
    fn add(&mut self, row: usize, column: usize, value: &Data) -> Result<(), String> {
        let text = text_of(value);
        if text.is_empty() {
            return Ok(());
        }
        (self.height, self.width) = (self.height.max(row + 1), self.width.max(column + 1));
        self.text += text.len();
        if self.height.saturating_mul(self.width).saturating_add(self.cells) > MAX_CELLS {
            return Err(too_many_cells());
        } else if self.text > MAX_UNPACKED {
            return Err(too_large());
        }
        let cells = self.rows.entry(row).or_default();
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
        Ok(())
    }

    fn close(&mut self, name: String) {
        let first_used = |cells: &Vec<String>| cells.iter().position(|cell| !cell.is_empty());
        let left = self.rows.values().filter_map(first_used).min().unwrap_or(0);
        let width = (self.width - left).min(MAX_COLUMNS);
        let row = |(index, mut cells): (usize, Vec<String>)| {
            cells.drain(..left);
            cells.resize(cells.len().max(width), String::new());
            CsvRow { line: index + 1, cells }
        };
        let rows =
            std::mem::take(&mut self.rows).into_iter().map(row).filter(|row| !row.is_blank()).collect();
        self.closed.push(Worksheet { name, rows });
        self.cells += std::mem::take(&mut self.height) * std::mem::take(&mut self.width);
    }
}

fn text_of(value: &Data) -> String {
    match value {
        Data::Float(number) => number_text(*number),
        Data::String(text) => clean(text),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "a date".to_owned(),
        Data::Error(_) => "#N/A".to_owned(),
        Data::Int(_) | Data::Bool(_) | Data::Empty => value.to_string(),
    }
}

/// Instruments store single precision, in which 0.1 V is 0.100000001490116. It must equal the 0.1 of another file.
fn number_text(number: f64) -> String {
    let single = number as f32;
    let is_single = (f64::from(single) - number).abs() <= 1e-14 * number.abs();
    let text = if is_single { format!("{single:?}") } else { format!("{number:?}") };
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}
