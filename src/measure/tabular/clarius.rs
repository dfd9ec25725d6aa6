//! The `Settings` sheet of a Keithley 4200 (Clarius or KITE): a block for each run, with a column for each terminal.

use super::cells::number_in;
use super::instrument::{Drive, Instrument, MAX_SOURCES, Ramp, Smu};
use super::label::{Label, terminal};
use crate::measure::csv_layout::CsvRow;
use std::collections::BTreeSet;

pub struct ClariusSettings(Vec<ClariusRun>);

pub struct ClariusRun {
    /// As [`key`] spells it; empty if the block has no title.
    name: String,
    pub instrument: Instrument,
    /// The columns that were computed, not measured.
    formulas: Vec<String>,
}

/// `Append 1` is the title of the sheet `Append1`.
fn key(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_lowercase()
}

impl ClariusSettings {
    /// `None` if the rows are no such sheet. `sheets` are the workbook's names.
    pub fn parse(rows: &[CsvRow], sheets: &[String]) -> Option<Self> {
        let sheets: BTreeSet<String> = sheets.iter().map(|name| key(name)).collect();
        let is_title = |row: &CsvRow| {
            let name = key(row.cell(0));
            let is_run = ["run", "append"].contains(&name.trim_end_matches(|c: char| c.is_ascii_digit()));
            row.filled().count() == 1 && (is_run || sheets.contains(&name))
        };
        let starts: Vec<usize> =
            (0..rows.len()).filter(|&at| key(rows[at].cell(0)) == "deviceterminal").collect();
        let run = |index: usize| {
            let before = &rows[index.checked_sub(1).map_or(0, |previous| starts[previous])..starts[index]];
            let block = &rows[starts[index]..starts.get(index + 1).copied().unwrap_or(rows.len())];
            let block = &block[..block.iter().position(is_title).unwrap_or(block.len())];
            let formulas = block
                .iter()
                .filter_map(|row| Some(key(row.filled().find_map(|(_, cell)| cell.split_once('='))?.0)));
            ClariusRun {
                name: before
                    .iter()
                    .rfind(|row| is_title(row))
                    .map(|row| key(row.cell(0)))
                    .unwrap_or_default(),
                instrument: instrument(block),
                formulas: formulas.collect(),
            }
        };
        (!starts.is_empty()).then(|| Self((0..starts.len()).map(run).collect()))
    }

    /// The block under the sheet's name. The first run of older versions is `Data`, and has no title.
    pub fn run(&self, sheet: &str, is_only_sheet: bool) -> Option<&ClariusRun> {
        let name = key(sheet);
        let untitled = || self.0.iter().find(|run| run.name.is_empty()).filter(|_| name == "data");
        let only = || self.0.first().filter(|_| is_only_sheet && self.0.len() == 1);
        self.0.iter().find(|run| run.name == name).or_else(untitled).or_else(only)
    }
}

impl ClariusRun {
    /// Takes the names from computed columns, so that one like `ID = ABS(DrainI)` or `W = 10` is not read as measured.
    pub fn hide_formulas(&self, header: &mut CsvRow) {
        for cell in &mut header.cells {
            if self.formulas.contains(&key(&Label::parse(cell).name)) {
                "computed".clone_into(cell);
            }
        }
    }
}

/// `block` starts with the row of terminals.
fn instrument(block: &[CsvRow]) -> Instrument {
    let smu = |(column, device_terminal): (usize, &str)| {
        let text = |keys: &[&str]| {
            block
                .iter()
                .find(|row| keys.contains(&key(row.cell(0)).as_str()))
                .map_or("", |row| row.cell(column))
        };
        let number = |keys: &[&str]| number_in(text(keys));
        let start = number(&["start/bias", "start/level", "start", "bias", "level"]);
        let ramp = Ramp::new(start, number(&["stop"]), number(&["step"]), number(&["numberofpoints"]));
        let mode = text(&["operationmode", "forcingfunction"]).to_lowercase();
        let is = |word: &str| mode.contains(word);
        let drive = match () {
            () if is("common") || is("ground") || key(text(&["instrument"])) == "gndu" => Drive::Held(0.0),
            () if is("current") => return None,
            () if is("sweep") => Drive::Swept(ramp.filter(|_| !is("log") && !is("list") && !is("segment"))),
            () if is("step") => Drive::Stepped(ramp),
            () if is("bias") => Drive::Held(start?),
            () => return None,
        };
        let name = Some(text(&["name"]))
            .filter(|name| name.ends_with(['V', 'v']) || Label::named(name).is_voltage());
        let voltage = name.map_or_else(|| format!("{device_terminal}V"), str::to_owned);
        Some(Smu {
            current: voltage.strip_suffix(['V', 'v']).map_or(String::new(), |stem| format!("{stem}I")),
            terminal: Label::named(&format!("v{device_terminal}"))
                .meaning()
                .and_then(terminal)
                .filter(|_| device_terminal.len() > 1 || "GDSgds".contains(device_terminal)),
            compliance: number(&["compliance"]),
            ..Smu::new(&voltage, drive)
        })
    };
    Instrument {
        sources: block[0].filled().skip(1).take(MAX_SOURCES).filter_map(smu).collect(),
        points: None,
    }
}
