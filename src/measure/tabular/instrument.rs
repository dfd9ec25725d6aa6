//! What a parameter analyser was set to do, which supplies the voltages that it did not record.

use super::cells::is_number;
use super::label::{Label, terminal};
use super::stretch::{HeadedRows, is_data};
use crate::io::text::excerpt;
use crate::measure::csv::LineFault;
use crate::measure::csv_layout::CsvRow;
use crate::measure::notes::note;

/// More than any analyser has.
pub const MAX_SOURCES: usize = 32;

#[derive(Clone)]
pub struct Instrument {
    pub sources: Vec<Smu>,
    /// In one sweep, where that is stated apart from its range.
    pub points: Option<usize>,
}

/// One source-measure unit that forces a voltage.
#[derive(Clone)]
pub struct Smu {
    /// The names of its columns.
    pub voltage: String,
    pub current: String,
    /// `g`, `d`, `s` or `b`, if more than those names tells.
    pub terminal: Option<char>,
    pub drive: Drive,
    pub compliance: Option<f64>,
}

#[derive(Clone, Copy)]
pub enum Drive {
    Held(f64),
    /// `None` where the values do not follow from the settings, as for a list.
    Swept(Option<Ramp>),
    /// Once for each sweep.
    Stepped(Option<Ramp>),
}

#[derive(Clone, Copy)]
pub struct Ramp {
    start: f64,
    step: f64,
    count: usize,
}

impl Ramp {
    /// From the start and any two of the others.
    pub fn new(start: Option<f64>, stop: Option<f64>, step: Option<f64>, count: Option<f64>) -> Option<Self> {
        let (start, count) = (start?, count.filter(|&count| count >= 1.0));
        let span = stop.map(|stop| stop - start);
        let step = match (step.filter(|&step| step != 0.0), span) {
            (Some(step), span) => step.copysign(span.unwrap_or(step)),
            _ if count == Some(1.0) || span == Some(0.0) => {
                return Some(Self { start, step: 0.0, count: count.unwrap_or(1.0) as usize });
            }
            (None, span) => span? / (count? - 1.0),
        };
        let count = count.or(span.map(|span| (span / step + 1e-4).floor() + 1.0))?;
        Some(Self { start, step, count: count as usize })
    }

    fn at(self, index: usize) -> Option<f64> {
        (index < self.count).then_some(self.start + self.step * index as f64)
    }
}

impl Smu {
    pub fn new(voltage: &str, drive: Drive) -> Self {
        Self { voltage: voltage.to_owned(), current: String::new(), terminal: None, drive, compliance: None }
    }

    fn terminal(&self) -> Option<char> {
        let of_current = || Label::named(&self.current).meaning()?.strip_prefix('i')?.chars().next();
        Label::named(&self.voltage).meaning().and_then(terminal).or_else(of_current).or(self.terminal)
    }

    /// The name by which its voltage is understood, if there is one.
    fn name(&self) -> String {
        let terminal = self.terminal().filter(|_| !Label::named(&self.voltage).is_voltage());
        terminal.map_or_else(|| self.voltage.clone(), |terminal| format!("v{terminal}"))
    }

    fn column_in(&self, labels: &[Label]) -> Option<usize> {
        let is_own = |label: &Label| {
            label.name.eq_ignore_ascii_case(&self.voltage)
                || self.terminal().is_some() && label.meaning().and_then(terminal) == self.terminal()
        };
        labels.iter().position(is_own)
    }
}

impl Instrument {
    /// Adds a column for each voltage that has none, and a line for the drain's compliance.
    pub(super) fn complete(
        &self,
        stretch: &mut HeadedRows,
        notes: &mut Vec<String>,
    ) -> Result<(), LineFault> {
        let Some(at) = self.header_row(stretch).filter(|_| !stretch.body.is_empty()) else { return Ok(()) };
        let line = stretch.head[at].line;
        let labels = self.understood_labels(&mut stretch.head[at], notes);
        let mut numbers: Vec<u32> =
            labels.iter().filter(|label| label.is_measured()).filter_map(|label| label.number).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let rows = stretch.data().count();
        let mut width = labels.len();
        for smu in self.sources.iter().filter(|smu| smu.column_in(&labels).is_none()) {
            let (name, shown) = (smu.name(), excerpt(&smu.voltage));
            let misfit =
                || (line, format!("{shown} has no column, and its values do not follow from the settings"));
            let mut add = |name: String, value: &dyn Fn(usize) -> Option<f64>| {
                width += 1;
                add_column(stretch, at, width - 1, name, value).ok_or_else(misfit)
            };
            match smu.drive {
                Drive::Held(volts) if volts == 0.0 && smu.terminal().is_none() => continue,
                Drive::Held(volts) => add(name, &|_| Some(volts))?,
                Drive::Stepped(ramp) if !numbers.is_empty() => {
                    for number in &numbers {
                        add(format!("{name}({number})"), &|_| ramp?.at((*number as usize).checked_sub(1)?))?;
                    }
                }
                Drive::Stepped(ramp) | Drive::Swept(ramp) => {
                    let length =
                        self.sweep_length(stretch, &labels, rows, numbers.is_empty()).ok_or_else(misfit)?;
                    let is_swept = matches!(smu.drive, Drive::Swept(_));
                    width += 1;
                    let value = |row: usize| ramp?.at(if is_swept { row % length } else { row / length });
                    add_column(stretch, at, width - 1, name, &value).ok_or_else(misfit)?;
                    if !is_swept && ramp.is_some_and(|ramp| rows < ramp.count.saturating_mul(length)) {
                        note(
                            notes,
                            "the table has fewer rows than its settings state: it was stopped early or cut off",
                        );
                    }
                }
            }
            note(
                notes,
                &match smu.terminal() {
                    Some(_) => format!("{shown} has no column, and was taken from the instrument's settings"),
                    None => {
                        format!("the settings state {shown}, which counts only if --columns says what it is")
                    }
                },
            );
        }
        let drain = self.sources.iter().find(|smu| smu.terminal() == Some('d'));
        if let Some(drain) = drain {
            let cells = vec![format!("# compliance={:e}", drain.compliance.unwrap_or(0.0))];
            stretch.head.insert(0, CsvRow { line, cells });
        }
        Ok(())
    }

    fn header_row(&self, stretch: &HeadedRows) -> Option<usize> {
        let is_name = |cell: &str| {
            let label = Label::parse(cell);
            let is_own = |smu: &Smu| {
                [&smu.voltage, &smu.current].iter().any(|name| label.name.eq_ignore_ascii_case(name))
            };
            !label.name.is_empty() && (label.is_measured() || self.sources.iter().any(is_own))
        };
        stretch.head.iter().rposition(|row| {
            row.filled().any(|(_, cell)| is_name(cell)) && !row.filled().any(|(_, cell)| is_number(cell))
        })
    }

    /// Gives the columns of a known terminal names that say so, and numbers the columns that stand once for each step.
    fn understood_labels(&self, header: &mut CsvRow, notes: &mut Vec<String>) -> Vec<Label> {
        let width = header.filled().next_back().map_or(0, |(last, _)| last + 1);
        let mut labels: Vec<Label> = header.cells[..width].iter().map(|cell| Label::parse(cell)).collect();
        let names: Vec<String> = labels.iter().map(|label| label.name.clone()).collect();
        for (index, label) in labels.iter_mut().enumerate() {
            let original = label.clone();
            let count = |names: &[String]| names.iter().filter(|name| **name == original.name).count();
            if label.number.is_none()
                && self.steps() > 1
                && count(&names) == self.steps()
                && !label.name.is_empty()
            {
                label.number = u32::try_from(count(&names[..=index])).ok();
            }
            for (smu, terminal) in self.sources.iter().filter_map(|smu| Some((smu, smu.terminal()?))) {
                for (own, kind) in [(&smu.voltage, 'v'), (&smu.current, 'i')] {
                    if !own.is_empty() && label.name.eq_ignore_ascii_case(own) && label.heading().is_none() {
                        label.name = format!("{kind}{terminal}");
                        note(
                            notes,
                            &format!(
                                "'{}' was read as {}, after the instrument's settings",
                                excerpt(own),
                                label.name
                            ),
                        );
                    }
                }
            }
            if *label != original {
                header.cells[index] = label.cell();
            }
        }
        labels
    }

    fn steps(&self) -> usize {
        let count =
            |smu: &Smu| if let Drive::Stepped(ramp) = smu.drive { ramp.map(|ramp| ramp.count) } else { None };
        self.sources.iter().find_map(count).unwrap_or(1)
    }

    /// The rows of one sweep. It may go out and back, and the last one may have been stopped.
    fn sweep_length(
        &self,
        stretch: &HeadedRows,
        labels: &[Label],
        rows: usize,
        is_stacked: bool,
    ) -> Option<usize> {
        let steps = if is_stacked { self.steps().max(1) } else { 1 };
        let swept = self.sources.iter().find(|smu| matches!(smu.drive, Drive::Swept(_)));
        let ramp = swept.and_then(|smu| if let Drive::Swept(ramp) = smu.drive { ramp } else { None });
        let stated = self.points.or(ramp.map(|ramp| ramp.count)).filter(|&points| points > 0);
        let recorded =
            swept.and_then(|smu| smu.column_in(labels)).or_else(|| labels.iter().position(Label::is_voltage));
        let values: Vec<f64> = recorded
            .iter()
            .flat_map(|&column| stretch.column(column))
            .map(|v| v.unwrap_or(f64::NAN))
            .collect();
        let step = values.get(1).map_or(0.0, |second| (second - values[0]).abs());
        let is_near = |a: &f64, b: &f64| (a - b).abs() <= 0.25 * step;
        let starts_alike = |sweep: &[f64]| sweep.iter().zip(&values).take(2).all(|(a, b)| is_near(a, b));
        let restarts_after = |length: usize| {
            let first = values.get(2..length.min(values.len())).unwrap_or_default();
            values.chunks(length).all(starts_alike) && (step == 0.0 || !first.windows(2).any(starts_alike))
        };
        let comes_back =
            |&length: &usize| values.get(length - 1).is_some_and(|last| is_near(last, &values[0]));
        let out_and_back = stated
            .into_iter()
            .flat_map(|points| [0, 1].map(|once| points.saturating_mul(2) - once))
            .filter(comes_back);
        let mut lengths =
            stated.into_iter().chain(out_and_back).chain(rows.is_multiple_of(steps).then_some(rows / steps));
        lengths.find(|&length| length > 0 && rows.div_ceil(length) <= steps && restarts_after(length))
    }
}

/// `None` if a row has no value. A row that is too short stays so, to be reported.
fn add_column(
    stretch: &mut HeadedRows,
    header: usize,
    index: usize,
    name: String,
    value: &dyn Fn(usize) -> Option<f64>,
) -> Option<()> {
    for row in stretch.head[header + 1..].iter_mut().filter(|row| row.cells.len() >= index) {
        row.cells.insert(index, String::new());
    }
    stretch.head[header].cells.insert(index, name.clone());
    stretch.added.push((index, name));
    for (number, row) in stretch.body.iter_mut().filter(|row| is_data(row)).enumerate() {
        if row.cells.len() >= index {
            // Whole nanovolts need no decimal mark, which might not be the file's.
            row.cells.insert(index, format!("{:.0}e-9", value(number)? * 1e9));
        }
    }
    Some(())
}
