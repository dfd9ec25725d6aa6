//! Keysight EasyEXPERT's export: for each run, rows of settings and then `DataName` over rows of `DataValue`.

use super::cells::number_in;
use super::instrument::{Drive, Instrument, MAX_SOURCES, Ramp, Smu};
use super::label::Label;
use super::stretch::{HeadedRows, is_data};
use crate::measure::Dimension;
use crate::measure::csv_layout::CsvRow;
use crate::measure::notes::note;
use crate::measure::text_values::TextValues;
use std::collections::BTreeMap;

/// The first cells of rows that hold settings, in lower case.
const SETTING_TAGS: [&str; 5] =
    ["testparameter", "dutparameter", "analysissetup", "dimension1", "dimension2"];
/// Their rows hold the user's words, which may state a size.
const TITLE_TAGS: [&str; 4] = ["setuptitle", "primitivetest", "applicationtest", "metadata"];
const DATA_TAGS: [&str; 3] = ["dataname", "dataunit", "datavalue"];

fn has_tag(row: &CsvRow, tags: &[&str]) -> bool {
    tags.iter().any(|tag| row.cell(0).eq_ignore_ascii_case(tag))
}

/// An export without tags starts such rows with their keys.
fn is_setting(row: &CsvRow) -> bool {
    let group = row.cell(0).split_once('.').map(|(group, _)| group);
    has_tag(row, &SETTING_TAGS)
        || group.is_some_and(|group| {
            ["channel", "measurement", "timing", "output", "function", "analysis", "context", "testrecord"]
                .iter()
                .any(|known| group.eq_ignore_ascii_case(known))
        })
}

pub fn is_easyexpert(rows: &[CsvRow]) -> bool {
    rows.iter().any(|row| {
        has_tag(row, &["testparameter", "dataname"]) || row.cell(0).eq_ignore_ascii_case("Channel.VName")
    })
}

/// The runs without their tags, each with the settings in force. `known` outranks the parameters of the device.
pub fn runs(
    rows: Vec<CsvRow>,
    known: &TextValues,
    notes: &mut Vec<String>,
) -> Vec<(HeadedRows, Option<Instrument>)> {
    let mut runs = vec![HeadedRows::default()];
    for row in rows {
        let is_tagged = is_setting(&row) || has_tag(&row, &TITLE_TAGS);
        let is_value = !is_tagged && is_data(&row);
        match runs.last_mut() {
            Some(run) if is_value => run.body.push(row),
            Some(run) if run.body.is_empty() => run.head.push(row),
            Some(run) if !is_tagged && row.filled().count() < 2 => run.body.push(row),
            _ => runs.push(HeadedRows { head: vec![row], ..HeadedRows::default() }),
        }
    }
    let mut in_force = None;
    let plain = |mut run: HeadedRows| {
        let keys = SetupKeys::of(&run.head);
        if run.head.iter().any(|row| has_tag(row, &["setuptitle", "testparameter"]))
            || keys.instrument().is_some()
        {
            in_force = keys.instrument();
        }
        if keys.points().is_some_and(|points| run.body.len() < points) {
            note(notes, "a run has fewer rows than its header states: it was stopped early or cut off");
        }
        let device = keys.device(known, notes);
        run.head.retain(|row| !is_setting(row));
        for row in run.head.iter_mut().chain(&mut run.body) {
            if has_tag(row, &TITLE_TAGS) {
                row.cells = vec![format!("# {}", row.cells.join(", "))];
            } else if has_tag(row, &DATA_TAGS) {
                row.cells.remove(0);
            }
        }
        run.head.retain(|row| !row.is_blank());
        run.body.retain(|row| !row.is_blank());
        if let Some(line) = run.head.first().map(|row| row.line) {
            run.head.insert(0, CsvRow { line, cells: vec![device] });
        }
        (run, in_force.clone())
    };
    runs.into_iter().map(plain).collect()
}

/// The settings in rows that may stand on a sheet of their own.
pub fn instrument_of(rows: &[CsvRow]) -> Option<Instrument> {
    SetupKeys::of(rows).instrument()
}

/// The values of each setting, by its key in lower case.
#[derive(Default)]
struct SetupKeys {
    test: BTreeMap<String, Vec<String>>,
    device: BTreeMap<String, Vec<String>>,
}

impl SetupKeys {
    fn of(rows: &[CsvRow]) -> Self {
        let mut keys = Self::default();
        let mut names: &[String] = &[];
        for row in rows.iter().filter(|row| is_setting(row)) {
            let map = if has_tag(row, &["dutparameter"]) { &mut keys.device } else { &mut keys.test };
            let cells = &row.cells[usize::from(has_tag(row, &SETTING_TAGS[..3]))..];
            let Some((key, values)) = cells.split_first() else { continue };
            // An application test lists its parameters as a row of names over a row of values.
            match key.to_lowercase().as_str() {
                "name" => names = values,
                "value" => map.extend(
                    names.iter().zip(values).map(|(name, value)| (name.to_lowercase(), vec![value.clone()])),
                ),
                key => _ = map.insert(key.to_owned(), values.to_vec()),
            }
        }
        keys
    }

    fn text(&self, key: &str, index: usize) -> &str {
        self.test.get(key).and_then(|values| values.get(index)).map_or("", String::as_str)
    }

    fn number(&self, key: &str) -> Option<f64> {
        number_in(self.text(key, 0))
    }

    fn points(&self) -> Option<usize> {
        self.test.get("dimension1")?.iter().filter_map(|count| count.parse().ok()).max()
    }

    fn instrument(&self) -> Option<Instrument> {
        let sources =
            if self.test.contains_key("channel.vname") { self.channels() } else { self.application() };
        (!sources.is_empty()).then(|| Instrument { sources, points: self.points() })
    }

    fn ramp(&self, prefix: &str, sign: f64) -> Option<Ramp> {
        let value = |key: &str| self.number(&format!("{prefix}{key}"));
        let [start, stop, step] = ["start", "stop", "step"].map(|key| value(key).map(|volts| sign * volts));
        let is_linear = !self.text(&format!("{prefix}scale"), 0).to_lowercase().contains("log");
        Ramp::new(start, stop, step, value("count")).filter(|_| is_linear)
    }

    /// The channels of a classic test.
    fn channels(&self) -> Vec<Smu> {
        let count = self.test["channel.vname"]
            .iter()
            .take(MAX_SOURCES)
            .rposition(|name| !name.is_empty())
            .map_or(0, |last| last + 1);
        let function = |channel: usize| self.text("channel.func", channel).to_lowercase();
        let held: Vec<usize> = (0..count).filter(|&channel| function(channel) == "const").collect();
        let swept = (0..count).filter(|&channel| function(channel) == "var1").count();
        // These rows have a value for every channel, or only for those that are held.
        let of_held = |key: &str, channel: usize| {
            let listed = self.test.get(key)?.iter().rposition(|value| !value.is_empty())? + 1;
            let index =
                if listed == held.len() { held.iter().position(|&held| held == channel)? } else { channel };
            number_in(self.text(key, index))
        };
        let smu = |channel: usize| {
            let limit = |group: &str| self.number(&format!("measurement.{group}.compliance"));
            let (drive, compliance) = match (
                self.text("channel.mode", channel).to_lowercase().as_str(),
                function(channel).as_str(),
            ) {
                ("common", _) => (Drive::Held(0.0), None),
                ("i" | "ipulse", _) => return None,
                (_, "var1") => (
                    Drive::Swept(self.ramp("measurement.primary.", 1.0).filter(|_| swept == 1)),
                    limit("primary"),
                ),
                (_, "var2") => (Drive::Stepped(self.ramp("measurement.secondary.", 1.0)), limit("secondary")),
                (_, "var1'") => (Drive::Swept(None), None),
                (_, "const") => (
                    Drive::Held(of_held("measurement.bias.source", channel)?),
                    of_held("measurement.bias.compliance", channel),
                ),
                _ => return None,
            };
            let current = self.text("channel.iname", channel).to_owned();
            Some(Smu { current, compliance, ..Smu::new(self.text("channel.vname", channel), drive) })
        };
        (0..count).filter_map(smu).filter(|smu| !smu.voltage.is_empty()).collect()
    }

    /// The parameters of an application test: `VgStart`, `VgStop` and `VgStep`, or a held `Vd`.
    fn application(&self) -> Vec<Smu> {
        // For a P-channel device, such a test forces the negative of each parameter.
        let sign = self.polarity().unwrap_or(1.0);
        let smu = |key: &String| {
            let (name, drive) = match key.strip_suffix("start") {
                Some(name) => (name, Drive::Stepped(self.ramp(name, sign))),
                None if self.test.contains_key(&format!("{key}start")) => return None,
                None => (key.as_str(), Drive::Held(sign * self.number(key)?)),
            };
            Label::named(name).is_voltage().then(|| Smu::new(name, drive))
        };
        self.test.keys().filter_map(smu).take(MAX_SOURCES).collect()
    }

    fn polarity(&self) -> Option<f64> {
        Label::named("type").heading()?.value(self.device.get("polarity")?.first()?).ok()
    }

    /// A comment with the device's size and temperature. Operators often leave them at a test's defaults.
    fn device(&self, known: &TextValues, notes: &mut Vec<String>) -> String {
        let mut comment = "#".to_owned();
        for (key, values) in &self.device {
            let heading = Label::named(key).heading();
            let Some(heading) =
                heading.filter(|h| matches!(h.quantity, Dimension::Length | Dimension::Temperature))
            else {
                continue;
            };
            if let Some(value) = values
                .first()
                .and_then(|value| number_in(value))
                .filter(|_| known.get(heading.name).is_none())
            {
                comment += &format!(" {}={value:e};", heading.name);
                note(
                    notes,
                    &format!(
                        "{0} was taken from the test's device parameters, which may be defaults (--{0})",
                        heading.name
                    ),
                );
            }
        }
        comment
    }
}
