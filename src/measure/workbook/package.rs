//! Measures a zipped workbook before it is opened: a small file can stand for gigabytes.

use crate::measure::limits::{MAX_CELLS, MAX_UNPACKED};
use quick_xml::events::{BytesStart, Event};
use std::io::{self, BufReader, Cursor, Read};
use zip::ZipArchive;

pub enum Package {
    Xlsx,
    Ods,
    /// An archive of something else.
    Other,
}

pub fn too_many_cells() -> String {
    format!(
        "the sheets span more than the limit of {MAX_CELLS} cells; delete far-away cells, or split the workbook"
    )
}

pub fn too_large() -> String {
    format!("the workbook unpacks to more than the limit of {} MiB", MAX_UNPACKED >> 20)
}

pub fn damaged(cause: impl ToString) -> String {
    format!(
        "the workbook is damaged or of an unknown kind ({})",
        crate::io::text::excerpt(&cause.to_string())
    )
}

pub fn check(bytes: &[u8]) -> Result<Package, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let package = match () {
        () if archive.index_for_name("content.xml").is_some() => Package::Ods,
        () if archive.index_for_name("xl/workbook.xml").is_some() => Package::Xlsx,
        () => return Ok(Package::Other),
    };
    // The sizes that the archive states may be wrong.
    let mut left = MAX_UNPACKED as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        left.checked_sub(part.size()).ok_or_else(too_large)?;
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    if matches!(package, Package::Ods) {
        check_repeats(BufReader::new(archive.by_name("content.xml").map_err(damaged)?))?;
    }
    Ok(package)
}

/// How far a sheet of an `.ods` file reaches, as far as it is read.
#[derive(Default)]
struct OdsExtent {
    rows: usize,
    columns: usize,
    /// Up to the last cell with a value.
    used_rows: usize,
    used_columns: usize,
}

/// An `.ods` file repeats cells and rows by a count, and `calamine` expands them all at once.
fn check_repeats(content: impl io::BufRead) -> Result<(), String> {
    let mut reader = quick_xml::Reader::from_reader(content);
    let (mut buffer, mut sheet) = (Vec::new(), OdsExtent::default());
    let (mut earlier_sheets, mut written_out, mut text) = (0_usize, 0_usize, 0_usize);
    // Of the row and the cell that are open.
    let (mut row_repeats, mut cell_repeats) = (1_usize, 0_usize);
    loop {
        buffer.clear();
        let size = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) | Event::Empty(tag) => match tag.name().as_ref() {
                "table:table" => {
                    earlier_sheets += sheet.used_rows * sheet.used_columns;
                    sheet = OdsExtent::default();
                    0
                }
                "table:table-row" => {
                    row_repeats = count(&tag, "table:number-rows-repeated");
                    (sheet.rows, sheet.columns, cell_repeats) =
                        (sheet.rows.saturating_add(row_repeats), 0, 0);
                    0
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    // Only a row's last empty cells are not written out.
                    written_out = written_out.saturating_add(cell_repeats);
                    cell_repeats = count(&tag, "table:number-columns-repeated");
                    sheet.columns = sheet.columns.saturating_add(cell_repeats);
                    let has_value = tag.contains("office:") || tag.contains("table:formula");
                    if has_value {
                        (sheet.used_rows, sheet.used_columns) =
                            (sheet.rows, sheet.used_columns.max(sheet.columns));
                    }
                    if tag.contains("string-value") || tag.contains("table:formula") { tag.len() } else { 0 }
                }
                "text:s" => count(&tag, "text:c"),
                _ => 0,
            },
            Event::Text(words) => words.trim().len(),
            _ => 0,
        };
        text = text.saturating_add(size.saturating_mul(row_repeats).saturating_mul(cell_repeats));
        if earlier_sheets.saturating_add(sheet.used_rows.saturating_mul(sheet.used_columns)).max(written_out)
            > MAX_CELLS
        {
            return Err(too_many_cells());
        } else if text > MAX_UNPACKED {
            return Err(too_large());
        }
    }
}

fn count(tag: &BytesStart, attribute: &str) -> usize {
    let value = tag.try_get_attribute(attribute).ok().flatten();
    value.map_or(1, |attribute| attribute.value.parse().unwrap_or(usize::MAX))
}
