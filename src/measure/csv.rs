//! Tables as spreadsheets and instruments export them, with titles, comments and unit rows around the data.

use super::assemble::{Block, Parsed};
use super::csv_layout::{CsvRow, KnownColumn, Layout, for_each_row, separator};
use super::csv_networks::{set_named, take_two_ports};
use super::fold::{fold_frequencies, has_networks};
use super::hidden_steps::{digest, is_hidden_step};
use super::limits::OVERFLOW;
use super::names::Heading;
use super::notes::note;
use super::text_values::TextValues;
use super::{Dimension, MeasuredColumn, device_names};
use crate::io::text::{FileError, excerpt};
use std::path::Path;

pub const COMMENT_MARKS: [&str; 5] = ["#", "!", "*", "%", "//"];
const MISSING: [&str; 9] = ["", "nan", "na", "n/a", "null", "-", "--", "---", "overflow"];
const SPREADSHEET_ERRORS: [&str; 7] = ["#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!"];

fn is_missing(cell: &str) -> bool {
    MISSING.iter().chain(&SPREADSHEET_ERRORS).any(|word| cell.eq_ignore_ascii_case(word))
}

pub fn has_header(text: &str) -> bool {
    separator(text).is_some()
}

pub fn parse(path: &Path, text: &str) -> Result<Parsed, FileError> {
    let Some(separator) = separator(text) else {
        let (line, start) =
            (1..).zip(text.lines()).find(|(_, line)| !line.trim().is_empty()).unwrap_or((1, ""));
        return Err(no_header(path, line, start));
    };
    parse_rows(path, separator, text.ends_with('\n'), |visit| for_each_row(path, text, separator, visit))
}

pub fn no_header(path: &Path, line: usize, start: &str) -> FileError {
    let wanted = "no header row names a voltage and a current or capacitance, like 'Vg, Vd, Id' or 'Vg, Cgg', or a frequency and S-parameters or Sid";
    let advice = "name the columns with --columns, like --columns 'vgs,id[mA]'";
    FileError::at(path, line, format!("{wanted}; the table starts with '{}'; {advice}", excerpt(start)))
}

/// Reads the rows that `rows` hands to its argument.
pub fn parse_rows(
    path: &Path,
    separator: u8,
    ends_with_newline: bool,
    rows: impl FnOnce(&mut dyn FnMut(CsvRow) -> Result<(), FileError>) -> Result<(), FileError>,
) -> Result<Parsed, FileError> {
    let mut reader = CsvReader { separator: char::from(separator), ..CsvReader::default() };
    rows(&mut |row| reader.row(row).map_err(|(line, e)| FileError::at(path, line, e)))?;
    let mut parsed =
        reader.finish(ends_with_newline).map_err(|(line, message)| FileError::at(path, line, message))?;
    for block in parsed.blocks.iter_mut().filter(|block| has_networks(block)) {
        let is_output = |column: &MeasuredColumn| column.quantity.is_measured();
        *block = fold_frequencies(path, std::mem::take(block), is_output, set_named)?;
    }
    Ok(parsed)
}

/// A line number and what is wrong there.
pub type LineFault = (usize, String);

#[derive(Default)]
struct CsvReader {
    separator: char,
    parsed: Parsed,
    stated: TextValues,
    /// The header row in force, and its line.
    layout: Option<(Layout, usize)>,
    /// The lines and the values of the rows since the last header or statement.
    lines: Vec<usize>,
    values: Vec<Vec<f64>>,
    devices: Vec<String>,
    /// The titles like `Device: A`, each with its line.
    titles: Vec<(usize, String)>,
    /// The digests of each unread column's cells.
    unread: Vec<Vec<u64>>,
    /// The previous row, if it held only names like `W, L`, whose values follow.
    names_above: Vec<String>,
    /// Unexplained text: a footer if no data follows it, a fault otherwise.
    stray: Option<LineFault>,
    /// The first decimal mark in the data, and its line.
    decimal_mark: Option<(char, usize)>,
    last_line: usize,
}

impl CsvReader {
    fn row(&mut self, mut row: CsvRow) -> Result<(), LineFault> {
        self.last_line = row.line;
        let is_comment =
            COMMENT_MARKS.iter().any(|mark| row.cells[0].starts_with(mark)) && !is_missing(&row.cells[0]);
        if self.separator == ' ' && row.cells[0] == "#" {
            row.cells.remove(0);
        }
        let starts_number =
            |cell: &String| cell.starts_with(|c: char| c.is_ascii_digit() || "+-.,\u{2212}".contains(c));
        let is_data = !is_comment
            && row
                .cells
                .iter()
                .find(|cell| !cell.is_empty())
                .is_some_and(|c| starts_number(c) || Heading::parse(c).is_none())
            && self.layout.as_ref().is_some_and(|(layout, _)| {
                let has_number =
                    |f: &KnownColumn| row.cells.get(f.index).is_some_and(|c| starts_number(c) && c != "-");
                layout.fields.iter().any(has_number)
                    && (layout.devices.contains(0) || !row.cells[0].contains('='))
            });
        if self.lines.is_empty()
            && self.layout.as_mut().is_some_and(|(layout, _)| layout.read_units(&row.cells))
        {
            return Ok(());
        }
        if is_data && self.names_above.is_empty() {
            return self.data(&row);
        }
        // Once there is data, a commented row of names is only a comment.
        if let Some(layout) = Layout::parse(&row.cells).filter(|_| !is_comment || self.lines.is_empty()) {
            self.close_block()?;
            (self.layout, self.stray) = (Some((layout, row.line)), None);
            self.names_above.clear();
            return Ok(());
        }
        self.titles.extend(device_names::in_title(&row.cells).map(|name| (row.line, name)));
        let stated = self.statements(&row.cells);
        if stated.entries().next().is_some() {
            self.close_block()?;
            self.stated.update(&stated);
        } else if !is_comment && self.layout.is_some() && self.stray.is_none() {
            let text = excerpt(&row.cells.join(" "));
            self.stray = Some((row.line, format!("expected numbers, not '{text}'")));
        }
        Ok(())
    }

    /// Reads `W = 10 um` in one cell, `W, 10, um` in several, or values below a row of their names.
    fn statements(&mut self, cells: &[String]) -> TextValues {
        let names = std::mem::take(&mut self.names_above);
        let filled = || cells.iter().filter(|cell| !cell.is_empty());
        let is_name = |cell: &String| !cell.contains('=') && Heading::parse(cell).is_some();
        if filled().count() > 1 && filled().all(is_name) {
            self.names_above = cells.to_vec();
            return TextValues::default();
        }
        let text: String = if !names.is_empty() {
            names.iter().zip(cells).map(|(name, value)| format!("{name}={value}; ")).collect()
        } else if cells.iter().any(|cell| cell.contains('=')) {
            // A comma between digits was a decimal mark before the row was split.
            cells.join(if self.separator == ',' { "," } else { " " })
        } else {
            let is_key = |at: usize, cell: &String| {
                is_name(cell)
                    && !cell.ends_with(':')
                    && (at == 0 || cell.len() > 1 || "WLwl".contains(cell.as_str()))
            };
            filled()
                .enumerate()
                .map(|(at, cell)| format!("{cell}{}", if is_key(at, cell) { '=' } else { ' ' }))
                .collect()
        };
        TextValues::in_text(&text)
    }

    fn data(&mut self, row: &CsvRow) -> Result<(), LineFault> {
        if let Some(problem) = self.stray.take() {
            return Err(problem);
        }
        let Some((layout, header_line)) = &self.layout else { return Ok(()) };
        let filled = row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        if filled > layout.width || layout.fields.iter().any(|field| field.index >= row.cells.len()) {
            let hint = if filled > layout.width && self.separator == ',' {
                "; decimal commas need ; between values"
            } else {
                ""
            };
            let found = format!("expected {} values as on line {header_line}, found {filled}", layout.width);
            return Err((row.line, found + hint));
        }
        self.values.resize(layout.fields.len(), Vec::new());
        for (field, values) in layout.fields.iter().zip(&mut self.values) {
            let (cell, heading) = (&row.cells[field.index], &field.heading);
            if let Some(mark) = cell.chars().find(|c| ".,".contains(*c)) {
                let (first, line) = *self.decimal_mark.get_or_insert((mark, row.line));
                if first != mark {
                    let cell = excerpt(cell);
                    return Err((
                        row.line,
                        format!("'{cell}' has another decimal mark than the '{first}' on line {line}"),
                    ));
                }
            }
            // Curves side by side may differ in length, so their own voltages may be missing too.
            let has_reading = |other: &KnownColumn| {
                other.curve == field.curve
                    && other.heading.quantity.is_measured()
                    && other
                        .heading
                        .value(&row.cells[other.index].replace(',', "."))
                        .is_ok_and(|value| value.abs() < OVERFLOW)
            };
            let may_be_missing = || {
                heading.quantity.is_measured()
                    || field.curve.is_some() && !layout.fields.iter().any(has_reading)
            };
            values.push(match heading.value(&cell.replace(',', ".")) {
                Ok(value) if value.abs() < OVERFLOW => value,
                Ok(_) if may_be_missing() => f64::NAN,
                Ok(_) => return Err((row.line, format!("'{}' is too large", excerpt(cell)))),
                Err(message) if heading.unit.is_err() => return Err((*header_line, message)),
                Err(_) if is_missing(cell) && may_be_missing() => f64::NAN,
                Err(_) if cell.is_empty() => {
                    return Err((row.line, format!("the value of {} is missing", heading.name)));
                }
                Err(message) => return Err((row.line, message)),
            });
        }
        self.unread.resize(layout.unread.len(), Vec::new());
        for ((index, _), digests) in layout.unread.iter().zip(&mut self.unread) {
            digests.push(digest(row.cells.get(*index)));
        }
        self.lines.push(row.line);
        self.devices.extend(layout.devices.name(&row.cells));
        Ok(())
    }

    fn close_block(&mut self) -> Result<(), LineFault> {
        let Some((layout, line)) = self.layout.as_ref().filter(|_| !self.lines.is_empty()) else {
            return Ok(());
        };
        let unread = std::mem::take(&mut self.unread);
        if !layout.unread.is_empty() {
            let set = layout
                .fields
                .iter()
                .zip(&self.values)
                .filter(|(field, _)| !field.heading.quantity.is_measured());
            let bias = |row: usize| {
                digest((
                    self.devices.get(row),
                    Vec::from_iter(set.clone().map(|(_, all)| all[row].to_bits())),
                ))
            };
            let biases = Vec::from_iter((0..self.lines.len()).map(bias));
            let mut columns = layout.unread.iter().map(|(_, name)| name).zip(&unread);
            if let Some((name, _)) = columns.find(|(name, cells)| is_hidden_step(name, cells, &biases)) {
                self.parsed.hidden_step = Some(name.clone());
            }
        }
        let unknown = layout.unread.iter().filter(|(index, _)| !layout.devices.contains(*index));
        let unknown = Vec::from_iter(unknown.map(|(_, name)| name.as_str()));
        if !unknown.is_empty() {
            let names = excerpt(&unknown.join(", "));
            note(&mut self.parsed.notes, &format!("columns with unknown names were not read: {names}"));
        }
        let devices = device_names::of_rows(std::mem::take(&mut self.devices));
        for (conditions, members) in layout.curves().map_err(|message| (*line, message))? {
            let mut block =
                Block { lines: self.lines.clone(), stated: self.stated.clone(), ..Block::default() };
            block.stated.update(&conditions);
            block.devices.clone_from(&devices);
            for member in members {
                let heading = &layout.fields[member].heading;
                block.columns.push(MeasuredColumn::new(
                    heading.name,
                    heading.quantity,
                    self.values[member].clone(),
                ));
            }
            // Beside currents or capacitances, a column such as a gain at one frequency is only a remark.
            let has = |test: fn(Dimension) -> bool| block.columns.iter().any(|column| test(column.quantity));
            let (has_others, has_frequency) =
                (has(Dimension::is_measured), has(|q| q == Dimension::Frequency));
            match take_two_ports(&mut block.columns) {
                Ok(parts) if has_frequency => block.columns.extend(parts),
                Err(message) if !has_others => return Err((*line, message)),
                _ => {}
            }
            self.parsed.blocks.push(block);
        }
        self.lines.clear();
        self.values.clear();
        Ok(())
    }

    fn finish(mut self, ends_with_newline: bool) -> Result<Parsed, LineFault> {
        // Cutting "1.5e-07" short leaves a valid number, but one far above the rest of its column.
        if !ends_with_newline
            && self.lines.last() == Some(&self.last_line)
            && let Some((last, others)) = self.values.last().and_then(|values| values.split_last())
        {
            let largest = others.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
            if last.is_nan() || (others.len() >= 5 && largest > 0.0 && last.abs() > 50.0 * largest) {
                return Err((self.last_line, "the last value is incomplete: the file is cut off".to_owned()));
            }
        }
        self.close_block()?;
        if self.parsed.blocks.is_empty() {
            return Err(self
                .stray
                .unwrap_or((self.last_line, "no rows of numbers follow the header".to_owned())));
        }
        // A single title tells nothing apart.
        if self.titles.windows(2).any(|pair| pair[0].1 != pair[1].1) {
            let above = |line: &usize| {
                let count = self.titles.partition_point(|(at, _)| at < line);
                self.titles[..count].last().map_or(String::new(), |(_, name)| name.clone())
            };
            for block in self.parsed.blocks.iter_mut().filter(|block| block.devices.is_empty()) {
                block.devices = block.lines.iter().map(above).collect();
            }
        }
        if self.stray.is_some() {
            note(&mut self.parsed.notes, "text after the last row of numbers was ignored");
        }
        Ok(self.parsed)
    }
}
