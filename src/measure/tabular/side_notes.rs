//! Cells beside a table, such as `W | 10 | um` to the right of its header.

use super::cells::is_number;
use super::label::Label;
use super::stretch::HeadedRows;
use crate::measure::csv_layout::{CsvRow, Layout};
use crate::measure::notes::note;

/// Cuts them off where numbers would spoil the header row, and moves those that describe the device above it.
pub fn cut(stretch: &mut HeadedRows, notes: &mut Vec<String>) {
    let gap_in = |row: &CsvRow| {
        let (number, _) = row.filled().find(|(_, cell)| is_number(cell))?;
        row.cells[..number]
            .iter()
            .rposition(String::is_empty)
            .filter(|&gap| Layout::parse(&row.cells[..gap]).is_some())
    };
    let Some((header, gap)) =
        stretch.head.iter().enumerate().rev().find_map(|(at, row)| Some((at, gap_in(row)?)))
    else {
        return;
    };
    let mut statements = Vec::new();
    for row in stretch.head[header..].iter_mut().chain(&mut stretch.body).filter(|row| row.cells.len() > gap)
    {
        let cells: Vec<String> = row.cells.drain(gap..).filter(|cell| !cell.is_empty()).collect();
        let key = cells.first().and_then(|key| Label::named(key).heading());
        if key.is_some_and(|key| !key.quantity.is_measured())
            && cells.get(1).is_some_and(|cell| is_number(cell))
        {
            statements.push(CsvRow { line: row.line, cells });
        }
    }
    stretch.body.retain(|row| !row.is_blank());
    stretch.head.splice(header..header, statements);
    stretch.head.retain(|row| !row.is_blank());
    note(
        notes,
        "of the cells beside the table, only those that state a size, a temperature or a bias were read",
    );
}
