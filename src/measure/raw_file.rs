//! The DC sweeps in an ngspice raw file.

use super::assemble::{self, Parsed};
use super::csv_layout::CsvRow;
use super::limits::MAX_CELLS;
use super::notes::note;
use super::refusal::Refusal;
use super::tabular::{self, CellRows};
use super::{Hints, MeasuredTable};
use crate::io::text::{self, FileError, excerpt};
use crate::spice::{Vectors, parse_raw};
use std::path::Path;

/// The start of the file, without the zeros and the byte-order mark of an encoding.
fn opening(bytes: &[u8]) -> String {
    bytes.iter().take(2000).filter(|byte| (1..128).contains(*byte)).map(|&byte| char::from(byte)).collect()
}

pub fn is_raw(bytes: &[u8]) -> bool {
    let opening = opening(bytes);
    opening.starts_with("Title:") && opening.contains("Plotname:")
}

pub fn tables(path: &Path, bytes: &[u8], hints: &Hints) -> Result<Vec<MeasuredTable>, Refusal> {
    let plots = plots(path, bytes)?;
    let (sweeps, others): (Vec<_>, Vec<_>) = plots.iter().partition(|plot| is_dc(plot));
    let values: usize = sweeps.iter().flat_map(|plot| &plot.vectors).map(|(_, values)| values.len()).sum();
    if values > MAX_CELLS {
        return Err(FileError::new(path, format!("the file is over the limit of {MAX_CELLS} values")).into());
    }
    let title = opening(bytes).lines().next().unwrap_or_default().to_owned();
    let mut all = Parsed::default();
    let mut reason = FileError::new(path, "the raw file holds no DC sweep");
    let mut skipped: Vec<&str> = others.iter().map(|plot| plot.name.as_str()).collect();
    for plot in sweeps {
        match tabular::parse_cells(path, CellRows::whole(rows(&title, plot)), None, hints) {
            Ok(parsed) => {
                all.blocks.extend(parsed.blocks);
                parsed.notes.iter().for_each(|text| note(&mut all.notes, text));
            }
            Err(Refusal::NoMeasurement(_)) => {
                let names: Vec<&str> = plot.vectors.iter().map(|(name, _)| name.as_str()).collect();
                reason.message = format!(
                    "the vectors '{}' do not name a terminal's voltage and current; name them with --columns, \
                     like --columns 'v-sweep=vgs,i(v1)=id'",
                    excerpt(&names.join(", "))
                );
                skipped.push(&plot.name);
            }
            Err(Refusal::Damaged(error)) => return Err(without_line(error).into()),
        }
    }
    if all.blocks.is_empty() {
        return Err(Refusal::NoMeasurement(reason));
    }
    for name in skipped {
        note(
            &mut all.notes,
            &format!("the plot '{}' was skipped: it is no DC sweep of a transistor", excerpt(name)),
        );
    }
    Ok(assemble::tables(path, all).map_err(without_line)?)
}

fn plots(path: &Path, bytes: &[u8]) -> Result<Vec<Vectors>, FileError> {
    let opening = opening(bytes);
    let is_ltspice = opening.lines().any(|line| line.starts_with("Command:") && line.contains("LTspice"));
    if is_ltspice {
        return Err(FileError::new(path, "this raw file is LTspice's: use its File > Export data as text"));
    }
    let plots = if bytes.windows(9).any(|window| window == b"\nBinary:\n") {
        parse_raw(bytes)
    } else {
        parse_raw(text::decode(path, bytes)?.as_bytes())
    };
    plots.map_err(|error| FileError::new(path, error))
}

fn is_dc(plot: &Vectors) -> bool {
    let name = plot.name.to_lowercase();
    name.starts_with("dc ") || name == "operating point"
}

/// A row's line is the number of its point. Vectors that are shorter than the sweep are left out, and so are
/// the last digits, in which a sweep gathers rounding errors.
fn rows(title: &str, plot: &Vectors) -> Vec<CsvRow> {
    let points = plot.vectors.iter().map(|(_, values)| values.len()).max().unwrap_or(0);
    let vectors: Vec<_> = plot.vectors.iter().filter(|(_, values)| values.len() == points).collect();
    let names = vectors.iter().map(|(name, _)| name.clone()).collect();
    let head = [vec![format!("# {title}")], names].map(|cells| CsvRow { line: 0, cells });
    let row = |point: usize| CsvRow {
        line: point + 1,
        cells: vectors.iter().map(|(_, values)| format!("{:.11e}", values[point].re)).collect(),
    };
    head.into_iter().chain((0..points).map(row)).filter(|row| !row.is_blank()).collect()
}

fn without_line(error: FileError) -> FileError {
    let place =
        error.line.filter(|&point| point > 0).map_or(String::new(), |point| format!("point {}: ", point - 1));
    FileError::new(&error.path, place + &error.message)
}
