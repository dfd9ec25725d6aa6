//! Which sheets of a workbook hold measurements, and which their settings.

use super::open::{Worksheet, worksheets};
use super::sheet_name;
use crate::io::text::{FileError, excerpt};
use crate::measure::notes::note;
use crate::measure::path_facts::PathFacts;
use crate::measure::refusal::Refusal;
use crate::measure::tabular::{self, CellRows, ClariusSettings, Instrument, easyexpert_setup};
use crate::measure::{Hints, MeasuredTable, assemble};
use std::path::{Path, PathBuf};

/// How many skipped sheets are named.
const MOST_NAMED: usize = 5;

pub fn tables(path: &Path, bytes: &[u8], hints: &Hints) -> Result<Vec<MeasuredTable>, Refusal> {
    let mut sheets = worksheets(path, bytes)?;
    sheets.retain(|sheet| !sheet.rows.is_empty());
    let settings = SettingsSheets::take(&mut sheets);
    let is_only_sheet = sheets.len() == 1;
    let hints = Hints { is_only_table: hints.is_only_table && is_only_sheet, ..hints.clone() };
    let (mut tables, mut skipped) = (Vec::new(), Vec::new());
    for mut sheet in sheets {
        let name = excerpt(&sheet.name);
        let shown = PathBuf::from(format!("{}[{}]", path.display(), name.replace('/', " ")));
        let (instrument, notes) = settings.of(&mut sheet, is_only_sheet);
        match sheet_tables(path, sheet, instrument, notes, &hints) {
            Ok(found) => {
                tables.extend(found.into_iter().map(|table| MeasuredTable { path: shown.clone(), ..table }))
            }
            Err(Refusal::Damaged(error)) => return Err(FileError { path: shown, ..error }.into()),
            Err(Refusal::NoMeasurement(error)) => skipped.push((name, FileError { path: shown, ..error })),
        }
    }
    let Some(first) = tables.first_mut() else {
        let reason = skipped.into_iter().next().map(|(_, error)| error);
        return Err(Refusal::NoMeasurement(
            reason.unwrap_or_else(|| FileError::new(path, "the workbook has no table")),
        ));
    };
    for (name, error) in skipped.iter().take(MOST_NAMED) {
        first.notes.push(format!("skipped the sheet '{name}': {}", error.message));
    }
    if skipped.len() > MOST_NAMED {
        first.notes.push(format!("skipped {} more sheets", skipped.len() - MOST_NAMED));
    }
    Ok(tables)
}

fn sheet_tables(
    path: &Path,
    sheet: Worksheet,
    instrument: Option<&Instrument>,
    notes: Vec<String>,
    hints: &Hints,
) -> Result<Vec<MeasuredTable>, Refusal> {
    let named = sheet_name::values(&sheet.name);
    let mut hints = hints.clone();
    hints.known.update(&named);
    let mut parsed = tabular::parse_cells(path, CellRows::whole(sheet.rows), instrument, &hints)?;
    parsed.notes.extend(notes);
    for block in &mut parsed.blocks {
        let mut stated = named.clone();
        stated.update(&block.stated);
        let taken: Vec<&str> =
            named.entries().map(|entry| entry.0).filter(|name| block.stated.get(name).is_none()).collect();
        if !taken.is_empty() {
            note(&mut parsed.notes, &format!("the sheet's name states {}", taken.join(", ")));
        }
        block.stated = stated;
    }
    let mut tables = assemble::tables(path, parsed)?;
    let as_file = PathFacts::of(Path::new(&format!("{}.csv", sheet.name.replace('/', "_"))));
    tables.iter_mut().for_each(|table| as_file.report_unclear(table, "the sheet"));
    Ok(tables)
}

/// The sheets that say how the others were measured.
#[derive(Default)]
struct SettingsSheets {
    clarius: Option<ClariusSettings>,
    /// EasyEXPERT's, each with what follows `Setup` in its name.
    setups: Vec<(String, Instrument)>,
}

impl SettingsSheets {
    fn take(sheets: &mut Vec<Worksheet>) -> Self {
        let names: Vec<String> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
        let mut settings = Self::default();
        sheets.retain(|sheet| {
            if settings.clarius.is_none() {
                settings.clarius = ClariusSettings::parse(&sheet.rows, &names);
                if settings.clarius.is_some() {
                    return false;
                }
            }
            let setup = sheet
                .name
                .strip_prefix("Setup")
                .and_then(|suffix| Some((suffix.to_owned(), easyexpert_setup(&sheet.rows)?)));
            let is_setup = setup.is_some() && names.iter().any(|name| name.starts_with("List"));
            settings.setups.extend(setup.filter(|_| is_setup));
            !is_setup
        });
        settings
    }

    /// The settings of `sheet`, and notes on them.
    fn of(&self, sheet: &mut Worksheet, is_only_sheet: bool) -> (Option<&Instrument>, Vec<String>) {
        let instrument = match &self.clarius {
            Some(clarius) => clarius.run(&sheet.name, is_only_sheet).map(|run| {
                run.hide_formulas(&mut sheet.rows[0]);
                &run.instrument
            }),
            None if self.setups.is_empty() => return (None, Vec::new()),
            None => self
                .setups
                .iter()
                .find(|(suffix, _)| sheet.name.strip_prefix("List") == Some(suffix))
                .map(|setup| &setup.1),
        };
        let missing =
            instrument.is_none().then(|| "the workbook has no settings under this sheet's name".to_owned());
        (instrument, Vec::from_iter(missing))
    }
}
