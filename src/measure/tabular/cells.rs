//! A table's rows of cells, before anything is known about its header.

use crate::io::number;
use crate::io::text::FileError;
use crate::measure::csv_layout::{CsvRow, SEPARATORS, for_each_row, split_line};
use crate::measure::limits::MAX_CELLS;
use std::path::Path;

pub struct CellRows {
    /// None is blank.
    pub rows: Vec<CsvRow>,
    pub separator: u8,
    /// False if the last number may be cut off.
    pub is_whole: bool,
}

impl CellRows {
    /// Rows that come from no text.
    pub fn whole(rows: Vec<CsvRow>) -> Self {
        Self { rows, separator: b'\t', is_whole: true }
    }

    pub(super) fn of_text(path: &Path, text: &str, separator: u8) -> Result<Self, FileError> {
        let (mut rows, mut cells) = (Vec::new(), 0);
        for_each_row(path, text, separator, |row| {
            cells += row.cells.len();
            if cells > MAX_CELLS {
                return Err(FileError::at(
                    path,
                    row.line,
                    format!("the table is over the limit of {MAX_CELLS} cells"),
                ));
            }
            rows.push(row);
            Ok(())
        })?;
        Ok(Self { rows, separator, is_whole: text.ends_with('\n') })
    }
}

/// A number with either decimal mark, and perhaps a unit.
pub fn number_in(cell: &str) -> Option<f64> {
    if !cell.starts_with(|c: char| c.is_ascii_digit() || "+-.,\u{2212}".contains(c)) {
        return None;
    }
    cell.parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .or_else(|| number::parse(&cell.replace(',', ".")).ok())
}

pub fn is_number(cell: &str) -> bool {
    number_in(cell).is_some()
}

/// The separator that splits the last lines of `text` into the most numbers and the least else.
pub fn separator_of_numbers(text: &str) -> Option<u8> {
    let score = |separator: u8| -> usize {
        let of_line = |line: &str| {
            let cells = split_line(line, separator);
            let filled = cells.iter().filter(|cell| !cell.is_empty());
            let numbers = filled.clone().filter(|cell| is_number(cell)).count();
            if numbers < 2 { 0 } else { 100 * numbers / filled.count() }
        };
        text.lines()
            .rev()
            .filter(|line| line.contains(|c: char| c.is_ascii_digit()))
            .take(100)
            .map(of_line)
            .sum()
    };
    // Blanks also split the numbers in a title, which must not decide.
    let scores = SEPARATORS.map(score);
    let best = scores.into_iter().max().filter(|&best| best > 0)?;
    SEPARATORS
        .into_iter()
        .zip(scores)
        .find(|&(_, score)| 5 * score >= 4 * best)
        .map(|(separator, _)| separator)
}
