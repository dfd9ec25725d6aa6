//! A matrix with one voltage along each edge.

use super::cells::is_number;
use super::label::{Label, corner, is_plain_header, unit_in};
use super::stretch::HeadedRows;
use crate::io::text::excerpt;
use crate::measure::Dimension;
use crate::measure::csv_layout::CsvRow;
use crate::measure::names::Heading;
use crate::measure::notes::note;

pub const ADVICE: &str =
    "name the left edge, the top edge and the cells with --columns, like --columns 'vds\\vgs,id[mA]'";

/// The column of the left edge.
fn left_column(stretch: &HeadedRows) -> Option<usize> {
    stretch.data().next()?.filled().next().map(|(index, _)| index)
}

/// Whether numbers stand over all the columns to the right of `left`.
fn is_edge(row: &CsvRow, left: usize, width: usize) -> bool {
    let mut cells = row.filled().filter(|&(index, _)| index > left);
    cells.clone().next_back().is_some_and(|(last, _)| last + 2 >= width && last < width)
        && cells.all(|(_, cell)| is_number(cell))
}

/// Writes the user's names into the corner and above the top edge.
pub fn name(stretch: &mut HeadedRows, corner: &str, cells: &str) {
    let width = stretch.width();
    let left = stretch.data().nth(1).and_then(|row| row.filled().next()).map(|(index, _)| index);
    let Some(left) = left else { return };
    let is_top = |row: &mut CsvRow| is_edge(row, left, width) && row.filled().count() + left + 1 >= width;
    let mut edge = stretch.head.pop_if(is_top).unwrap_or_else(|| stretch.body.remove(0));
    if edge.cells.len() < width {
        edge.cells.insert(0, String::new());
    }
    edge.cells.resize(width.max(edge.cells.len()), String::new());
    corner.clone_into(&mut edge.cells[left]);
    stretch.head.extend([CsvRow { line: edge.line, cells: vec![cells.to_owned()] }, edge]);
}

/// Turns the numbers of the top edge into cells like `Vgs=0.6`. The error is advice for a matrix that names too little.
pub fn label_edge(stretch: &mut HeadedRows, notes: &mut Vec<String>) -> Result<(), String> {
    let (width, Some(left)) = (stretch.width(), left_column(stretch)) else { return Ok(()) };
    let head = &mut stretch.head;
    let Some(at) = head.iter().rposition(|row| is_edge(row, left, width)).filter(|at| at + 3 >= head.len())
    else {
        return Ok(());
    };
    let is_numbered = |row: &CsvRow| row.cells.iter().any(|cell| Label::parse(cell).number.is_some());
    if head[at + 1..]
        .iter()
        .any(|row| is_plain_header(&row.cells) && row.filled().count() + left >= width && !is_numbered(row))
    {
        return Ok(());
    }
    let is_voltage = |cell: &&str| Label::named(cell).is_voltage();
    let own = head[at].cell(left);
    let above = head[..at].last();
    let mut names_above: Vec<&str> = above
        .iter()
        .flat_map(|row| row.filled())
        .filter(|&(index, _)| index > left)
        .map(|(_, cell)| cell)
        .collect();
    names_above.dedup();
    // A name over each column is a header, and the supposed edge a row that lacks its first value.
    let top_above =
        names_above.iter().copied().find(is_voltage).filter(|_| names_above.len() + left + 1 < width);
    let has_names_below = head.get(at + 1).is_some_and(|row| is_voltage(&row.cell(left)));
    let (left_name, top) = match (corner(own), top_above) {
        (Some((left_name, top)), _) => {
            note(
                notes,
                &format!(
                    "the matrix was read with {} down its left edge and {} along its top",
                    excerpt(left_name),
                    excerpt(top)
                ),
            );
            (left_name, top)
        }
        (None, top) if has_names_below => {
            match Some(own).filter(|own| Label::named(own).heading().is_some()).or(top) {
                Some(top) => ("", top),
                None => return Ok(()),
            }
        }
        (None, Some(top)) if is_voltage(&own) => (own, top),
        (None, Some(top)) if own.is_empty() => (above.map_or("", |row| row.cell(left)), top),
        _ if above.is_some_and(|row| is_plain_header(&row.cells)) && own.is_empty() => return Ok(()),
        _ => return Err(format!("the matrix does not name both of its edges; {ADVICE}")),
    };
    let (left_name, top) = (left_name.to_owned(), top.to_owned());
    for (index, cell) in head[at].cells.iter_mut().enumerate().skip(left) {
        if index == left {
            cell.clone_from(&left_name);
        } else if !cell.is_empty() {
            *cell = format!("{top}={cell}");
        }
    }
    Ok(())
}

/// The current or capacitance, with its unit, that the nearest title names: `Id (mA)`, `Drain current in mA`.
pub fn named_in_titles(titles: &[CsvRow]) -> Option<String> {
    let texts = || titles.iter().rev().take(20).flat_map(|row| row.filled()).map(|(_, cell)| cell);
    let name = texts().find_map(measured_in);
    let label = Label::named(name.as_deref().unwrap_or("Id"));
    let quantity = label.heading().map_or(Dimension::Current, |heading| heading.quantity);
    // A bare "A" or "F" is as often a word.
    let unit = texts()
        .flat_map(str::split_whitespace)
        .filter_map(|word| unit_in(word, quantity))
        .find(|unit| unit.chars().count() == 2 && unit.ends_with(['A', 'F']));
    match unit {
        Some(unit) if unit_in(&label.name, quantity).is_none() => Some(format!("{} ({unit})", label.name)),
        _ => name,
    }
}

fn measured_in(title: &str) -> Option<String> {
    let words: Vec<&str> = title.split([' ', ',', ';']).filter(|word| !word.is_empty()).take(50).collect();
    let phrases = (1..=4).rev().flat_map(|length| words.windows(length)).map(|phrase| phrase.join(" "));
    // "is" and "C" are words and units of temperature; a wrong unit is kept, to be reported.
    let is_name = |phrase: &String| {
        let heading = Heading::parse(phrase);
        heading.is_some_and(|heading| {
            heading.quantity.is_measured()
                && (heading.unit.is_ok() || phrase.ends_with([')', ']']) && phrase.contains('/'))
                && (!["is", "c", "compliance"].contains(&heading.name)
                    || heading.name == "c" && unit_in(phrase, heading.quantity).is_some())
        })
    };
    phrases.into_iter().find(is_name)
}
