//! A table of numbers and text, written as CSV for programs or as HTML and aligned text for people.

use super::text::{escape, printable, takes_prefix};
use crate::io::number::engineering;

/// Significant digits that people see, unless the column says otherwise.
const DIGITS: usize = 4;

#[derive(Clone, Debug)]
pub struct Column {
    name: String,
    heading: String,
    unit: String,
    decimals: Option<usize>,
    is_text: bool,
}

impl Column {
    /// `name` heads the CSV column, whose values are in `unit`; people see `heading` and prefixed values.
    pub fn number(name: &str, heading: &str, unit: &str) -> Self {
        Self { name: name.into(), heading: heading.into(), unit: unit.into(), decimals: None, is_text: false }
    }

    pub fn text(name: &str, heading: &str) -> Self {
        Self { is_text: true, ..Self::number(name, heading, "") }
    }

    /// Shows people a fixed number of decimals and no prefix, as suits dB, % and counts.
    pub fn decimals(self, decimals: usize) -> Self {
        Self { decimals: Some(decimals), ..self }
    }

    fn show(&self, cell: &Cell) -> String {
        let value = match *cell {
            Cell::Text(ref text) => return printable(text),
            Cell::Number(value) if !value.is_finite() => return "–".into(),
            Cell::Number(value) => value + 0.0,
        };
        let digits = match self.decimals {
            Some(decimals) if value.abs() < 0.5 * 0.1_f64.powi(decimals as i32) => {
                format!("{:.decimals$}", 0.0)
            }
            Some(decimals) => format!("{value:.decimals$}"),
            None if takes_prefix(&self.unit) => return engineering(value, &self.unit),
            None => rounded(value, DIGITS),
        };
        format!("{digits} {}", self.unit).trim_end().into()
    }
}

/// A number that is not finite stands for "no value": empty in CSV, a dash elsewhere.
#[derive(Clone, Debug)]
pub enum Cell {
    Number(f64),
    Text(String),
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<Option<f64>> for Cell {
    fn from(value: Option<f64>) -> Self {
        Self::Number(value.unwrap_or(f64::NAN))
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    columns: Vec<Column>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        Self { columns: columns.into_iter().collect(), rows: Vec::new() }
    }

    /// Adds a row, which must have one cell for each column.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) -> &mut Self {
        let cells: Vec<_> = cells.into_iter().collect();
        assert_eq!(cells.len(), self.columns.len(), "a row must fill the table's columns");
        self.rows.push(cells);
        self
    }

    /// The named columns, in the order of `names`.
    pub fn select(&self, names: &[&str]) -> Self {
        let find = |name: &&str| self.columns.iter().position(|column| column.name == *name);
        let picked: Vec<_> = names.iter().filter_map(find).collect();
        Self {
            columns: picked.iter().map(|&index| self.columns[index].clone()).collect(),
            rows: self
                .rows
                .iter()
                .map(|row| picked.iter().map(|&index| row[index].clone()).collect())
                .collect(),
        }
    }

    /// UTF-8 with one header row, and numbers to 12 digits without prefixes.
    pub fn csv(&self) -> String {
        let mut bytes = Vec::new();
        write_csv(&mut bytes, &self.columns, &self.rows)
            .expect("rows are equally long, and memory takes any write");
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// Aligned lines for a terminal.
    pub fn terminal(&self) -> String {
        let headings = self.columns.iter().map(|column| printable(&column.heading)).collect();
        let lines: Vec<Vec<_>> = std::iter::once(headings).chain(self.shown()).collect();
        let width = |index: usize| lines.iter().map(|line| line[index].chars().count()).max().unwrap_or(0);
        let widths: Vec<_> = (0..self.columns.len()).map(width).collect();
        let pad = |((text, column), &width): ((&String, &Column), &usize)| {
            if column.is_text { format!("{text:<width$}  ") } else { format!("{text:>width$}  ") }
        };
        let line = |line: &Vec<String>| {
            format!(
                "{}\n",
                line.iter().zip(&self.columns).zip(&widths).map(pad).collect::<String>().trim_end()
            )
        };
        lines.iter().map(line).collect()
    }

    pub(super) fn html(&self) -> String {
        let row = |tag: &str, texts: Vec<String>| {
            let cell = |(text, column): (&String, &Column)| {
                format!(
                    "<{tag}{}>{}</{tag}>",
                    if column.is_text { " class=\"text\"" } else { "" },
                    escape(text)
                )
            };
            format!("<tr>{}</tr>\n", texts.iter().zip(&self.columns).map(cell).collect::<String>())
        };
        let head = row("th", self.columns.iter().map(|column| column.heading.clone()).collect());
        let body: String = self.shown().map(|texts| row("td", texts)).collect();
        format!("<table><thead>{head}</thead><tbody>\n{body}</tbody></table>")
    }

    fn shown(&self) -> impl Iterator<Item = Vec<String>> {
        self.rows
            .iter()
            .map(|row| row.iter().zip(&self.columns).map(|(cell, column)| column.show(cell)).collect())
    }
}

/// [`Table::csv`] for rows that are made as they are written.
pub fn write_csv(
    out: &mut dyn std::io::Write,
    columns: &[Column],
    rows: impl IntoIterator<Item = impl AsRef<[Cell]>>,
) -> std::io::Result<()> {
    let field = |cell: &Cell| match cell {
        Cell::Number(value) if value.is_finite() => rounded(*value, 12),
        Cell::Number(_) => String::new(),
        Cell::Text(text) => spreadsheet_text(text),
    };
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(columns.iter().map(|column| spreadsheet_text(&column.name)))?;
    rows.into_iter().try_for_each(|row| writer.write_record(row.as_ref().iter().map(field)))?;
    writer.flush()
}

/// The shortest text for `value` rounded to `digits` significant digits.
fn rounded(value: f64, digits: usize) -> String {
    let value = format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0;
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// A leading apostrophe keeps a spreadsheet from running the text as a formula.
fn spreadsheet_text(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}
