//! Applies `--columns OLD=NEW` to the cells of a header and to the parameters that a line states.

use super::label::Label;
use crate::measure::column_names::LEFT_OUT;
use crate::measure::csv_layout::CsvRow;

/// True if anything was renamed.
pub fn rename(row: &mut CsvRow, renames: &[(String, String)]) -> bool {
    let mut is_renamed = false;
    for cell in row.cells.iter_mut().filter(|cell| !cell.is_empty()) {
        let with_keys = rename_keys(cell, renames);
        let mut label = Label::parse(&with_keys);
        let new = renames.iter().find(|(old, _)| is_called(&label.name, old) || same(cell, old));
        let renamed = match new {
            Some((_, new)) if new == LEFT_OUT => String::new(),
            Some((_, new)) => {
                label.rename(new);
                label.cell()
            }
            None => with_keys,
        };
        is_renamed |= new.is_some() || renamed != *cell;
        *cell = renamed;
    }
    is_renamed
}

fn same(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

/// The name may be followed by a unit, and a raw file wraps its sweep in `v()`.
fn is_called(name: &str, old: &str) -> bool {
    let name = name.trim_start_matches(['#', ' ']);
    let without_unit = name.rsplit_once(['(', '[']).map(|(name, _)| name.trim_end());
    same(name, old) || without_unit.is_some_and(|name| same(name, old)) || same(name, &format!("v({old})"))
}

/// Renames the words before each `=`.
fn rename_keys(text: &str, renames: &[(String, String)]) -> String {
    let rename = |piece: &str| {
        let Some(before) = piece.strip_suffix('=').map(str::trim_end) else { return piece.to_owned() };
        let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        match renames.iter().find(|(old, _)| same(&before[start.len()..], old)) {
            Some((_, new)) => format!("{start}{new}="),
            None => piece.to_owned(),
        }
    };
    text.split_inclusive('=').map(rename).collect()
}
