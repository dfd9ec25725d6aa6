//! One table with what the user says about it: what the readers of currents, capacitances and junctions start from.

use super::site::site;
use super::{Gap, Notes, Swept};
use crate::measure::{Hints, MeasuredTable};

const ROOM_CELSIUS: f64 = 27.0;

/// What the user says about files that do not say it themselves.
#[derive(Clone, Debug, Default)]
pub struct Stated {
    pub polarity: Option<f64>,
    pub w: Option<f64>,
    pub l: Option<f64>,
    pub nf: Option<f64>,
    pub m: Option<f64>,
    pub ad: Option<f64>,
    pub pd: Option<f64>,
    pub celsius: Option<f64>,
    pub vgs: Option<f64>,
    pub vds: Option<f64>,
    pub vbs: Option<f64>,
    /// Replaces the search for noise and leakage.
    pub floor: Option<f64>,
    pub hints: Hints,
}

/// One table on its way to becoming curves.
pub(super) struct Reading<'a> {
    pub table: &'a MeasuredTable,
    pub stated: &'a Stated,
    pub notes: &'a mut Notes,
    /// From the file or the user; the data decide if neither says.
    pub polarity: Option<f64>,
    pub gaps: Vec<Gap>,
}

impl Reading<'_> {
    pub fn note(&mut self, text: impl Into<String>) {
        self.notes.about(&self.table.path, text);
    }

    /// Records that nothing states this, and gives a value to go on with.
    pub fn lacks(&mut self, gap: Gap) -> f64 {
        if !self.gaps.contains(&gap) {
            self.gaps.push(gap);
        }
        gap.stand_in()
    }

    /// Vgs and Vds in each row.
    pub fn gate_and_drain(&mut self) -> [Vec<f64>; 2] {
        [("vg", self.stated.vgs, Swept::Gate), ("vd", self.stated.vds, Swept::Drain)].map(
            |(name, flag, swept)| {
                self.against_source(name, flag)
                    .unwrap_or_else(|| vec![self.lacks(Gap::Voltage(swept)); self.table.rows()])
            },
        )
    }

    /// What tells its device from others of that size.
    pub fn site(&self) -> String {
        let (of_file, device) = (site(&self.table.path), &self.table.device);
        if of_file == *device { of_file } else { format!("{of_file} {device}").trim().to_owned() }
    }

    /// A terminal's voltage against the source in each row: from its column, or else from the flag.
    pub fn against_source(&self, name: &str, flag: Option<f64>) -> Option<Vec<f64>> {
        let source = |row: usize| self.table.values("vs").map_or(0.0, |values| values[row]);
        match self.table.values(name) {
            Some(values) => Some(values.iter().enumerate().map(|(row, v)| v - source(row)).collect()),
            None => flag.map(|value| vec![value; self.table.rows()]),
        }
    }

    /// The polarity, which is `seen` if nothing has stated it.
    pub fn polarity_or(&mut self, seen: f64) -> f64 {
        if self.polarity.is_none() {
            self.note(if seen > 0.0 {
                "taken as NMOS from its signs; for a PMOS given as magnitudes, use --type pmos"
            } else {
                "taken as PMOS from its signs"
            });
        }
        *self.polarity.get_or_insert(seen)
    }

    pub fn celsius(&mut self) -> f64 {
        let celsius = self.table.facts.temp.or(self.stated.celsius).unwrap_or_else(|| {
            self.note(format!("no temperature stated: {ROOM_CELSIUS} °C assumed (--temp)"));
            ROOM_CELSIUS
        });
        (celsius * 100.0).round() / 100.0
    }

    pub fn note_overruled_flags(&mut self) {
        let (facts, stated) = (self.table.facts, self.stated);
        let held = |name: &str| {
            self.against_source(name, None).filter(|volts| volts.iter().all(|&v| v == volts[0])).map(|v| v[0])
        };
        let pairs = [
            ("--type", facts.polarity, stated.polarity),
            ("--w", facts.w, stated.w),
            ("--l", facts.l, stated.l),
            ("--nf", facts.nf, stated.nf),
            ("--m", facts.m, stated.m),
            ("--temp", facts.temp, stated.celsius),
            ("--vgs", held("vg"), stated.vgs),
            ("--vds", held("vd"), stated.vds),
            ("--vbs", held("vb"), stated.vbs),
        ];
        for (flag, own, given) in pairs {
            if own.zip(given).is_some_and(|(own, given)| (own - given).abs() > 1e-6 * own.abs()) {
                self.note(format!("{flag} was not applied, as the file states another value"));
            }
        }
    }
}
