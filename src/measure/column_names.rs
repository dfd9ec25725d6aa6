//! The names that a user gives to the columns of a table.

use super::Dimension;
use super::csv_layout::{CurveTag, Layout};
use super::names::Heading;
use crate::io::text::excerpt;
use std::str::FromStr;

/// Stands for a column that is left out.
pub const LEFT_OUT: &str = "-";

/// Each name is spelled as in a header: `vgs`, `id[mA]`, `id@vgs=0.6`.
#[derive(Debug, Clone, PartialEq)]
pub enum ColumnNames {
    ByPosition {
        names: Vec<String>,
        repeats: bool,
    },
    /// The file's name, and the one to read in its place.
    ByName(Vec<(String, String)>),
    /// The voltages as `left\top`, and what the cells hold.
    Matrix {
        corner: String,
        cells: String,
    },
}

impl FromStr for ColumnNames {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut names = outside_brackets(list);
        let renames: Vec<_> = names.iter().filter_map(|name| renaming(name)).collect();
        if renames.len() == names.len() {
            renames.iter().try_for_each(|(_, name)| check(name))?;
            return Ok(Self::ByName(renames));
        } else if !renames.is_empty() {
            return Err("name the columns either all by position or all as OLD=NEW".to_owned());
        }
        if let Some((left, top)) = names[0].split_once('\\') {
            let is = |name: &str, test: fn(Dimension) -> bool| {
                Heading::parse(name).is_some_and(|heading| test(heading.quantity))
            };
            let is_voltage = |name: &str| is(name, |quantity| quantity == Dimension::Voltage);
            return match &names[1..] {
                [cells] if is_voltage(left) && is_voltage(top) && is(cells, Dimension::is_measured) => {
                    [left, top, cells].into_iter().try_for_each(check)?;
                    Ok(Self::Matrix { corner: names[0].clone(), cells: cells.clone() })
                }
                _ => {
                    Err("a matrix needs two voltages and what its cells hold, like 'vds\\vgs,id[mA]'"
                        .to_owned())
                }
            };
        }
        let repeats = names.pop_if(|last| last == "...").is_some();
        names.iter().try_for_each(|name| check(name))?;
        if Layout::parse(&names).is_none() {
            return Err(
                "the list needs a voltage and a current or capacitance, like 'vgs,id', or a frequency \
                        and what was measured against it"
                    .to_owned(),
            );
        }
        Ok(Self::ByPosition { names, repeats })
    }
}

/// Splits at the commas that no bracket encloses.
fn outside_brackets(list: &str) -> Vec<String> {
    let mut depth = 0;
    let is_end = |c: char| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        c == ',' && depth == 0
    };
    list.split(is_end).map(|name| name.trim().to_owned()).collect()
}

/// `V1=vgs`, but not `id@vgs=0.6`.
fn renaming(entry: &str) -> Option<(String, String)> {
    let (old, new) = entry.rsplit_once('=')?;
    let (old, new) = (old.trim(), new.trim());
    (!old.is_empty() && (new == LEFT_OUT || new.starts_with(char::is_alphabetic)))
        .then(|| (old.to_owned(), new.to_owned()))
}

fn check(name: &str) -> Result<(), String> {
    match CurveTag::split(name).and_then(|(name, _)| Heading::parse(name)) {
        Some(Heading { unit: Err(unit), name, .. }) => Err(format!("{unit} is not a unit of {name}")),
        None if !name.is_empty() && name != LEFT_OUT => Err(format!(
            "'{}' is not a known name like vgs, vds, vbs, id, ig, cgg, w or l; write - for a column to leave out",
            excerpt(name)
        )),
        _ => Ok(()),
    }
}
