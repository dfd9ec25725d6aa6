//! A table's rows, divided wherever a new header may begin.

use super::cells::{is_number, number_in};
use super::label::{Label, corner};
use crate::measure::csv::COMMENT_MARKS;
use crate::measure::csv_layout::CsvRow;

/// Rows of text, and the rows of numbers below them.
#[derive(Clone, Default, PartialEq)]
pub struct HeadedRows {
    pub head: Vec<CsvRow>,
    /// Starts with numbers, but may hold remarks and lines like `Vds = 1.2`.
    pub body: Vec<CsvRow>,
    /// The columns that were not in the file, with their names.
    pub added: Vec<(usize, String)>,
}

impl HeadedRows {
    pub fn split(rows: Vec<CsvRow>) -> Vec<Self> {
        let mut all = vec![Self::default()];
        let mut text = Vec::new();
        let mut rows = rows.into_iter().peekable();
        while let Some(row) = rows.next() {
            let first = |row: &CsvRow| row.filled().next().map(|(index, _)| index);
            let follows_numbers = text.is_empty() && all.last().is_some_and(|last| !last.body.is_empty());
            // The top edge of a matrix with an empty corner.
            let is_edge = !follows_numbers && rows.peek().is_some_and(|next| first(next) < first(&row));
            if !is_data(&row) || (is_edge && row.filled().all(|(_, cell)| is_number(cell))) {
                text.push(row);
                continue;
            }
            Self::place(&mut all, &mut text);
            if let Some(last) = all.last_mut() {
                last.body.push(row);
            }
        }
        Self::place(&mut all, &mut text);
        all
    }

    fn place(all: &mut Vec<Self>, text: &mut Vec<CsvRow>) {
        match all.last_mut() {
            Some(last) if last.body.is_empty() => last.head.append(text),
            Some(last) if text.iter().all(is_remark) => last.body.append(text),
            _ => all.push(Self { head: std::mem::take(text), ..Self::default() }),
        }
    }

    pub fn data(&self) -> impl Iterator<Item = &CsvRow> {
        self.body.iter().filter(|row| is_data(row))
    }

    pub fn column(&self, index: usize) -> impl Iterator<Item = Option<f64>> {
        self.data().map(move |row| number_in(row.cell(index)))
    }

    /// The number of columns, without the empty ones at the end.
    pub fn width(&self) -> usize {
        self.data()
            .take(100)
            .filter_map(|row| row.filled().next_back())
            .map(|(last, _)| last + 1)
            .max()
            .unwrap_or(0)
    }

    pub fn into_rows(self) -> impl Iterator<Item = CsvRow> {
        self.head.into_iter().chain(self.body)
    }
}

fn is_comment(cell: &str) -> bool {
    COMMENT_MARKS.iter().any(|mark| cell.starts_with(mark))
}

fn is_remark(row: &CsvRow) -> bool {
    row.filled().count() < 2 || is_comment(row.cell(0)) || row.cell(0).starts_with("Step")
}

/// Numbers, perhaps after a tag, a name or a time of day.
pub fn is_data(row: &CsvRow) -> bool {
    let mut cells = row.filled().map(|(_, cell)| cell);
    let Some(first) = cells.next() else { return false };
    if is_number(first) || first.eq_ignore_ascii_case("DataValue") {
        return true;
    }
    let numbers = cells.clone().filter(|cell| is_number(cell)).count();
    let is_key = || {
        is_comment(first)
            || first.contains(['=', '\\'])
            || Label::parse(first).heading().is_some()
            || corner(first).is_some()
    };
    numbers >= 2 && 2 * numbers > cells.count() && !is_key()
}
