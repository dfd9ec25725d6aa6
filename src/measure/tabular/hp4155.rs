//! The text that an HP 4155 or 4156 saves: `VD= 0 to 1.5 in 0.1 step` for each swept source, over a numbered list.

use super::cells::{is_number, number_in};
use super::instrument::{Drive, Instrument, Ramp, Smu};
use super::stretch::{HeadedRows, is_data};
use crate::measure::csv_layout::CsvRow;

/// The name and the range in such a line. A logarithmic sweep has `LOG` for its step.
fn range(row: &CsvRow) -> Option<(String, Option<Ramp>)> {
    row.filled().next_back().filter(|(_, last)| last.to_lowercase().ends_with("step"))?;
    let line = row.cells.join(" ");
    let (name, rest) = line.split_once('=')?;
    let words: Vec<&str> = rest.split_whitespace().collect();
    let is_keyword = |word: &&str| ["to", "in", "step"].iter().any(|known| word.eq_ignore_ascii_case(known));
    let values: Vec<Option<f64>> = words.split(is_keyword).map(|value| number_in(&value.concat())).collect();
    let [start @ Some(_), stop @ Some(_), step, None] = values[..] else { return None };
    Some((name.trim().to_owned(), Ramp::new(start, stop, step, None)))
}

pub fn is_hp4155(rows: &[CsvRow]) -> bool {
    rows.iter().any(|row| range(row).is_some())
}

/// Each list with its sweeps, of which the second is the stepped one.
pub fn runs(mut rows: Vec<CsvRow>, separator: u8) -> Vec<(HeadedRows, Option<Instrument>)> {
    if separator == b' ' {
        rows.iter_mut().filter(|row| is_data(row)).for_each(attach_units);
    }
    let plain = |mut run: HeadedRows| {
        let drives = [Drive::Swept, Drive::Stepped];
        let ranges = run.head.iter().filter_map(range).zip(drives);
        let sources: Vec<Smu> = ranges.map(|((name, ramp), drive)| Smu::new(&name, drive(ramp))).collect();
        run.head.retain(|row| range(row).is_none());
        // Between blanks, the empty unit of the rows' numbers is lost.
        if let [.., names, units] = &mut run.head[..]
            && names.cell(0).eq_ignore_ascii_case("NO.")
            && units.cells.len() + 1 == names.cells.len()
        {
            units.cells.insert(0, String::new());
        }
        (run, Some(Instrument { sources, points: None }))
    };
    HeadedRows::split(rows).into_iter().map(plain).collect()
}

/// Joins `1.25` and `mA`.
fn attach_units(row: &mut CsvRow) {
    row.cells.dedup_by(|unit, number| {
        let is_unit = unit.starts_with(char::is_alphabetic) && is_number(&format!("{number}{unit}"));
        if is_unit {
            number.push_str(unit);
        }
        is_unit
    });
}
