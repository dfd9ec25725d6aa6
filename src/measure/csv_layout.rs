//! How a CSV file is laid out: its separator, its rows, and which column holds what.

use super::Dimension;
use super::device_names::DeviceColumns;
use super::limits::HEADER_SEARCH;
use super::names::{Heading, Unit};
use super::text_values::TextValues;
use crate::io::text::{FileError, excerpt};
use std::path::Path;

pub const MAX_COLUMNS: usize = 1000;

/// In order of preference; a space stands for any run of blanks.
pub const SEPARATORS: [u8; 5] = [b';', b'\t', b',', b'|', b' '];

#[derive(Clone, PartialEq)]
pub struct CsvRow {
    pub line: usize,
    /// Trimmed.
    pub cells: Vec<String>,
}

impl CsvRow {
    /// Empty, or a ruled line.
    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.chars().all(|c| "-=_".contains(c)))
    }

    /// The cells that hold something, with their positions.
    pub fn filled(&self) -> impl DoubleEndedIterator<Item = (usize, &str)> + Clone {
        self.cells.iter().map(String::as_str).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    /// Empty beyond the row's end.
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }
}

/// The cells of one line, without regard to quotation marks.
pub fn split_line(line: &str, separator: u8) -> Vec<String> {
    match separator {
        b' ' => words(line),
        _ => line.split(char::from(separator)).map(clean).collect(),
    }
}

/// The separator that makes one of the first lines a header row.
pub fn separator(text: &str) -> Option<u8> {
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    let mut bytes = 0;
    let lines = lines.take_while(|line| {
        bytes += line.len();
        bytes < 500 * HEADER_SEARCH
    });
    let lines: Vec<&str> = lines.take(HEADER_SEARCH).collect();
    let mut fallback = None;
    for (index, line) in lines.iter().enumerate() {
        for separator in SEPARATORS {
            let split = |line: &str| split_line(line, separator);
            let Some(layout) = Layout::parse(&split(line)) else { continue };
            // A title like "Id, Vg" reads as a header too, but no rows of numbers fit it.
            if lines[index + 1..].iter().take(10).any(|line| layout.fits(&split(line))) {
                return Some(separator);
            }
            fallback = fallback.filter(|&known| known != b' ').or(Some(separator));
        }
    }
    fallback
}

pub fn clean(cell: &str) -> String {
    let cell = cell.trim().trim_matches(['"', '\'']).trim();
    // East Asian keyboards type full-width brackets.
    if cell.is_ascii() { cell.to_owned() } else { cell.replace('\u{ff08}', "(").replace('\u{ff09}', ")") }
}

/// Splits at blanks, but keeps a unit in brackets with its name.
fn words(line: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in line.split_whitespace().filter(|word| *word != "#") {
        match cells.last_mut() {
            Some(name) if word.starts_with(['(', '[']) && !name.starts_with(['(', '[']) => {
                name.push_str(word)
            }
            _ => cells.push(clean(word)),
        }
    }
    cells
}

/// Calls `visit` for each row that is neither empty nor a ruled line.
pub fn for_each_row(
    path: &Path,
    text: &str,
    separator: u8,
    mut visit: impl FnMut(CsvRow) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let mut offer = |row: CsvRow| if row.is_blank() { Ok(()) } else { visit(row) };
    if separator == b' ' {
        let cells = |line: &str| {
            line.trim_start()
                .starts_with('#')
                .then(|| "#".to_owned())
                .into_iter()
                .chain(words(line))
                .collect()
        };
        return (1..)
            .zip(text.lines())
            .try_for_each(|(line, text)| offer(CsvRow { line, cells: cells(text) }));
    }
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    loop {
        let start = reader.position().clone();
        if !reader
            .read_record(&mut record)
            .map_err(|error| FileError::at(path, start.line() as usize, error))?
        {
            return Ok(());
        }
        let raw = &text.as_bytes()[start.byte() as usize..reader.position().byte() as usize];
        let line = start.line() as usize + raw.iter().take_while(|&&byte| byte == b'\n').count();
        if record.as_slice().contains('\n') && raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
            return Err(FileError::at(path, line, "a quotation mark is never closed"));
        }
        offer(CsvRow { line, cells: record.iter().map(clean).collect() })?;
    }
}

/// One known column.
pub struct KnownColumn {
    pub index: usize,
    pub heading: Heading,
    /// In a file with curves side by side, what tells this column's curve from the others.
    pub curve: Option<CurveTag>,
}

#[derive(Clone, PartialEq)]
pub enum CurveTag {
    /// `DrainI(2)`
    Numbered(u32),
    /// `Id (Vd = 50 mV)`
    At(TextValues),
}

impl CurveTag {
    /// A header's cell without its tag, and the tag; `None` if what follows `=` is not understood.
    pub fn split(cell: &str) -> Option<(&str, Option<Self>)> {
        const BEFORE_TAG: [char; 6] = [' ', '(', '[', '@', '_', ','];
        let numbered = cell.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
        if let Some((name, Ok(number))) = numbered.map(|(name, n)| (name, n.parse())) {
            return Some((name, Some(Self::Numbered(number))));
        }
        let Some((before, _)) = cell.split_once('=') else { return Some((cell, None)) };
        let start = before.trim_end().rfind(BEFORE_TAG)?;
        let stated = TextValues::in_text(&cell[start + 1..]);
        stated.entries().next()?;
        Some((before[..start].trim_end_matches(BEFORE_TAG).trim_end_matches(" at"), Some(Self::At(stated))))
    }
}

/// A header row.
pub struct Layout {
    pub fields: Vec<KnownColumn>,
    /// The number of cells, known or not.
    pub width: usize,
    pub devices: DeviceColumns,
    /// The position and heading of each other column, those of devices among them.
    pub unread: Vec<(usize, String)>,
}

impl Layout {
    /// Reads a row that names at least a voltage and a current or capacitance, or a frequency and what is measured against it.
    pub fn parse(cells: &[String]) -> Option<Self> {
        let is_number = |cell: &String| cell.replace(',', ".").parse::<f64>().is_ok();
        if cells.len() > MAX_COLUMNS || cells.iter().any(is_number) {
            return None;
        }
        let mut fields: Vec<KnownColumn> =
            cells.iter().enumerate().filter_map(|(index, cell)| KnownColumn::parse(index, cell)).collect();
        for (index, cell) in cells.iter().enumerate() {
            let is_new = |new: &KnownColumn| {
                fields.iter().all(|f| f.index != index && f.heading.name != new.heading.name)
            };
            if let Some(field) = KnownColumn::guess(index, cell, &fields).filter(is_new) {
                fields.push(field);
            }
        }
        fields.sort_by_key(|field| field.index);
        let has = |test: fn(Dimension) -> bool| fields.iter().any(|field| test(field.heading.quantity));
        let is_spectrum = has(|q| q == Dimension::Frequency) && has(Dimension::is_spectral);
        (is_spectrum || has(|q| q == Dimension::Voltage) && has(Dimension::is_measured)).then_some(())?;
        let devices = DeviceColumns::among(cells);
        let is_read = |index: usize| fields.iter().any(|f| f.index == index);
        let unread =
            (0..cells.len()).filter(|&index| !is_read(index) && cells[index].contains(char::is_alphabetic));
        let unread = unread.map(|index| (index, excerpt(&cells[index]))).collect();
        Some(Self { fields, width: cells.len(), devices, unread })
    }

    /// Whether `cells` are a row of values under this header.
    fn fits(&self, cells: &[String]) -> bool {
        let is_value = |field: &KnownColumn| {
            cells.get(field.index).is_some_and(|cell| field.heading.value(&cell.replace(',', ".")).is_ok())
        };
        self.fields.iter().all(is_value)
    }

    /// Takes the units from a row like `V, mA`; false if it is another kind of row.
    pub fn read_units(&mut self, cells: &[String]) -> bool {
        let cell =
            |field: &KnownColumn| cells.get(field.index).map_or("", |cell| cell.trim_start_matches('#'));
        let unit = |field: &KnownColumn| Unit::parse(cell(field), field.heading.quantity);
        let is_unit_row =
            self.fields.iter().any(|f| cell(f).contains(char::is_alphabetic) && unit(f).is_some())
                && !self
                    .fields
                    .iter()
                    .any(|f| cell(f).starts_with(|c: char| c.is_ascii_digit()) && cell(f) != "1");
        if is_unit_row {
            for field in self.fields.iter_mut().filter(|field| field.heading.unit == Ok(Unit::Decade(0))) {
                field.heading.unit = unit(field).ok_or_else(|| format!("'{}'", excerpt(cell(field))));
            }
        }
        is_unit_row
    }

    /// Each curve's columns: its own and the shared ones.
    pub fn curves(&self) -> Result<Vec<(TextValues, Vec<usize>)>, String> {
        let mut curves: Vec<Option<&CurveTag>> = Vec::new();
        for curve in self.fields.iter().filter(|f| f.heading.quantity.is_measured()).map(|f| f.curve.as_ref())
        {
            if !curves.contains(&curve) {
                curves.push(curve);
            }
        }
        if curves.is_empty() {
            curves.push(None);
        }
        let columns_of = |curve: Option<&CurveTag>| {
            let mut members: Vec<usize> = Vec::new();
            for (position, field) in self.fields.iter().enumerate() {
                let is_shared = field.curve.is_none() && !field.heading.quantity.is_measured();
                if is_shared || field.curve.as_ref() == curve {
                    if let Some(&twin) =
                        members.iter().find(|&&m| self.fields[m].heading.name == field.heading.name)
                    {
                        let (first, second) = (self.fields[twin].index + 1, field.index + 1);
                        return Err(format!(
                            "columns {first} and {second} both stand for {}; --columns can leave one out",
                            field.heading.name
                        ));
                    }
                    members.push(position);
                }
            }
            Ok((
                if let Some(CurveTag::At(stated)) = curve { stated.clone() } else { TextValues::default() },
                members,
            ))
        };
        curves.into_iter().map(columns_of).collect()
    }
}

impl KnownColumn {
    /// A column that counts only if no other has its meaning: `Id_meas`, `T` beside a device's size, or `f`
    /// beside a spectrum.
    fn guess(index: usize, cell: &str, sure: &[Self]) -> Option<Self> {
        const QUALIFIERS: [&str; 6] = ["measured", "meas", "set", "forced", "force", "applied"];
        let lower = cell.to_lowercase();
        if lower == "t" && sure.iter().any(|field| field.heading.quantity == Dimension::Length) {
            return Self::parse(index, "temp");
        }
        if let Some(unit) = lower.strip_prefix('f').filter(|unit| !unit.starts_with(char::is_alphanumeric))
            && sure.iter().any(|field| field.heading.quantity.is_spectral())
        {
            return Self::parse(index, &format!("freq{unit}"));
        }
        let (before, after) = QUALIFIERS.iter().find_map(|word| lower.split_once(word))?;
        Self::parse(index, &format!("{}{after}", before.trim_end_matches([' ', '_'])))
    }

    fn parse(index: usize, cell: &str) -> Option<Self> {
        let (name, curve) = CurveTag::split(cell)?;
        let heading = Heading::parse(name)?;
        // A bare "t" is as often a time.
        let is_other = heading.name == "compliance" || cell.eq_ignore_ascii_case("t");
        (!is_other).then_some(Self { index, heading, curve })
    }
}
