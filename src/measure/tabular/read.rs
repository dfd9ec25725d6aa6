//! Takes a table through the steps that its layout needs.

use super::cells::{CellRows, separator_of_numbers};
use super::header::{Rewriter, is_understood};
use super::instrument::Instrument;
use super::stretch::{HeadedRows, is_data};
use super::{easyexpert, hp4155, ltspice, matrix, renaming, side_notes};
use crate::io::text::FileError;
use crate::measure::assemble::Parsed;
use crate::measure::csv_layout::CsvRow;
use crate::measure::limits::HEADER_SEARCH;
use crate::measure::notes::note;
use crate::measure::refusal::Refusal;
use crate::measure::{ColumnNames, Hints, csv};
use std::path::Path;

pub fn parse(path: &Path, text: &str, hints: &Hints) -> Result<Parsed, Refusal> {
    let mut bytes = 0;
    let lines = text.split_inclusive('\n').take(HEADER_SEARCH).take_while(|line| {
        bytes += line.len();
        bytes < 500 * HEADER_SEARCH
    });
    let start = &text[..lines.map(str::len).sum()];
    // A plain table is read row by row, without a copy in memory.
    let needs_rewriting = |&separator: &u8| {
        let Ok(cells) = CellRows::of_text(path, start, separator) else { return false };
        let original = cells.rows.clone();
        match plain_rows(path, cells.rows, separator, None, hints) {
            Ok(plain) => plain.rows != original || !plain.notes.is_empty(),
            Err(Refusal::Damaged(_)) => true,
            Err(Refusal::NoMeasurement(_)) => hints.columns.is_some() || !csv::has_header(text),
        }
    };
    match separator_of_numbers(start).filter(needs_rewriting) {
        Some(separator) => parse_cells(path, CellRows::of_text(path, text, separator)?, None, hints),
        None if csv::has_header(text) => Ok(csv::parse(path, text)?),
        None => csv::parse(path, text).map_err(Refusal::NoMeasurement),
    }
}

/// `instrument` has the settings that stand outside the rows.
pub fn parse_cells(
    path: &Path,
    cells: CellRows,
    instrument: Option<&Instrument>,
    hints: &Hints,
) -> Result<Parsed, Refusal> {
    let PlainRows { rows, notes } = plain_rows(path, cells.rows, cells.separator, instrument, hints)?;
    let mut parsed =
        csv::parse_rows(path, cells.separator, cells.is_whole, |visit| rows.into_iter().try_for_each(visit))?;
    parsed.notes.extend(notes);
    Ok(parsed)
}

/// Rows that `csv` can read, and what was assumed on the way.
struct PlainRows {
    rows: Vec<CsvRow>,
    notes: Vec<String>,
}

fn plain_rows(
    path: &Path,
    rows: Vec<CsvRow>,
    separator: u8,
    outer: Option<&Instrument>,
    hints: &Hints,
) -> Result<PlainRows, Refusal> {
    let first = rows.first().map_or((1, String::new()), |row| (row.line, row.cells.join(" ")));
    let mut rewriter = Rewriter::new(separator, &hints.known);
    let is_easyexpert = easyexpert::is_easyexpert(&rows);
    let stretches = if is_easyexpert {
        easyexpert::runs(rows, &hints.known, &mut rewriter.notes)
    } else if hp4155::is_hp4155(&rows) {
        hp4155::runs(rows, separator)
    } else {
        HeadedRows::split(rows).into_iter().map(|stretch| (stretch, None)).collect()
    };
    // One row of numbers among others is a preamble, like the values under `W, L`.
    let least_rows = if stretches.iter().any(|(stretch, _)| stretch.body.len() > 1) { 2 } else { 1 };
    let (mut rows, mut advice, mut has_header, mut used_columns) = (Vec::new(), None, false, false);
    for (mut stretch, instrument) in stretches {
        let Some(line) = stretch.body.first().map(|row| row.line) else {
            rows.extend(stretch.into_rows());
            continue;
        };
        let at_line = |(line, message)| FileError::at(path, line, message);
        side_notes::cut(&mut stretch, &mut rewriter.notes);
        if let Some(instrument) = instrument.as_ref().or(outer) {
            instrument.complete(&mut stretch, &mut rewriter.notes).map_err(at_line)?;
        }
        let columns = hints.columns.as_ref().filter(|_| stretch.body.len() >= least_rows);
        match name_columns(&mut stretch, &mut rewriter, columns, hints.is_only_table) {
            Ok(is_used) => used_columns |= is_used,
            Err(message) => _ = advice.get_or_insert(at_line((line, message))),
        }
        if is_understood(&stretch) {
            has_header = true;
        } else if is_easyexpert {
            note(&mut rewriter.notes, "a run without a known voltage and current or capacitance was skipped");
            continue;
        }
        if has_header {
            ltspice::read_steps(&mut stretch, &mut rewriter.notes).map_err(at_line)?;
        }
        rows.extend(stretch.into_rows());
    }
    if !has_header {
        return Err(Refusal::NoMeasurement(
            advice.unwrap_or_else(|| csv::no_header(path, first.0, &first.1)),
        ));
    }
    let mut notes = rewriter.notes;
    match &hints.columns {
        Some(_) if used_columns => note(&mut notes, "the columns were read as --columns names them"),
        Some(ColumnNames::ByName(_)) => {
            note(&mut notes, "--columns was not applied, as the table has none of those names")
        }
        Some(_) => note(
            &mut notes,
            "--columns was not applied, as the table names its own; give it as OLD=NEW to change one",
        ),
        None => {}
    }
    Ok(PlainRows { rows, notes })
}

/// True if the user's `columns` were applied. The error is advice.
fn name_columns(
    stretch: &mut HeadedRows,
    rewriter: &mut Rewriter,
    columns: Option<&ColumnNames>,
    is_only_table: bool,
) -> Result<bool, String> {
    let names_itself = || {
        let mut trial = HeadedRows {
            head: stretch.head.clone(),
            body: stretch.body.iter().take(100).cloned().collect(),
            added: Vec::new(),
        };
        !is_only_table && rewriter.clone().rewrite(&mut trial).is_ok() && is_understood(&trial)
    };
    match columns {
        Some(ColumnNames::ByName(renames)) => {
            let text = stretch.head.iter_mut().chain(stretch.body.iter_mut().filter(|row| !is_data(row)));
            let renamed =
                text.map(|row| renaming::rename(row, renames)).filter(|&is_renamed| is_renamed).count();
            rewriter.rewrite(stretch).map(|()| renamed > 0)
        }
        Some(ColumnNames::ByPosition { names, repeats }) if !names_itself() => {
            let named = rewriter.name_by_position(stretch, names, *repeats);
            // The file's own header must not stand in for names that do not fit.
            named.inspect_err(|_| stretch.head.clear()).map(|()| true)
        }
        Some(ColumnNames::Matrix { corner, cells }) if !names_itself() => {
            matrix::name(stretch, corner, cells);
            rewriter.rewrite(stretch).map(|()| true)
        }
        _ => rewriter.rewrite(stretch).map(|()| false),
    }
}
