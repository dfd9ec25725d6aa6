//! What measurement tables mean for a transistor: curves of known quantities, with the signs of an NMOS.

mod capacitance;
mod current;
mod floor;
mod junction;
mod lengths;
mod load;
mod network;
mod notes;
mod screen;

pub use load::{Stated, load, of_polarity};
pub use network::absorb;
pub use notes::Notes;

use crate::io::number::engineering_digits;
use crate::measure::Table;
use crate::model::params::Params;
use crate::model::{BULK, Bias, DRAIN, GATE, Instance, SOURCE, ZERO_CELSIUS};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    DrainCurrent,
    /// Gate to all other terminals.
    Cgg,
    /// Gate to source and drain.
    Cgc,
    Cgd,
    Cgs,
    Cgb,
    Cdg,
    JunctionCapacitance,
    /// The forward current of the drain junction.
    JunctionCurrent,
}

impl Quantity {
    /// For a capacitance: the terminal that carries the signal, and those whose current is sensed.
    pub fn bridge(self) -> Option<(usize, &'static [usize])> {
        match self {
            Self::Cgg => Some((GATE, &[DRAIN, SOURCE, BULK])),
            Self::Cgc => Some((GATE, &[DRAIN, SOURCE])),
            Self::Cgd => Some((DRAIN, &[GATE])),
            Self::Cgs => Some((SOURCE, &[GATE])),
            Self::Cgb => Some((BULK, &[GATE])),
            Self::Cdg => Some((GATE, &[DRAIN])),
            Self::JunctionCapacitance => Some((DRAIN, &[BULK])),
            Self::DrainCurrent | Self::JunctionCurrent => None,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::DrainCurrent => "Id",
            Self::Cgg => "Cgg",
            Self::Cgc => "Cgc",
            Self::Cgd => "Cgd",
            Self::Cgs => "Cgs",
            Self::Cgb => "Cgb",
            Self::Cdg => "Cdg",
            Self::JunctionCapacitance => "Cj",
            Self::JunctionCurrent => "Ij",
        }
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::DrainCurrent => Kind::Transistor,
            Self::JunctionCapacitance | Self::JunctionCurrent => Kind::Junction,
            _ => Kind::Gate,
        }
    }
}

/// What a test structure was measured for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Transistor,
    Gate,
    Junction,
}

/// The voltage that changes along a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swept {
    Gate,
    Drain,
    Bulk,
}

impl Swept {
    /// The voltage that changes most between the first and the last bias.
    fn of(points: &[Point]) -> Self {
        let (first, last) = (points[0].bias, points[points.len() - 1].bias);
        let span = |swept: Self| (swept.voltage(last) - swept.voltage(first)).abs();
        [Self::Drain, Self::Bulk]
            .into_iter()
            .fold(Self::Gate, |a, b| if span(b) > span(a) + 1e-9 { b } else { a })
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Gate => "Vgs",
            Self::Drain => "Vds",
            Self::Bulk => "Vbs",
        }
    }

    /// Its value against the source.
    pub fn voltage(self, bias: Bias) -> f64 {
        match self {
            Self::Gate => bias.vg - bias.vs,
            Self::Drain => bias.vd - bias.vs,
            Self::Bulk => -bias.vs,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub bias: Bias,
    pub value: f64,
    /// False for a point that is shown but neither fitted nor scored.
    pub counted: bool,
}

/// One sweep, in rising order of its voltage.
#[derive(Clone, Debug)]
pub struct Curve {
    pub file: PathBuf,
    pub quantity: Quantity,
    pub swept: Swept,
    pub points: Vec<Point>,
}

impl Curve {
    fn new(file: &Path, quantity: Quantity, mut points: Vec<Point>) -> Self {
        let swept = Swept::of(&points);
        points.sort_by(|a, b| swept.voltage(a.bias).total_cmp(&swept.voltage(b.bias)));
        Self { file: file.to_owned(), quantity, swept, points }
    }

    pub fn largest(&self) -> f64 {
        self.points.iter().fold(0.0, |largest, point| point.value.abs().max(largest))
    }

    /// The points of a gate-to-channel curve that see the overlaps alone: those well below the rise of the channel.
    pub fn off_state(&self) -> std::ops::Range<usize> {
        const MARGIN: f64 = 0.35;
        let slope = |pair: &[Point]| (pair[1].value - pair[0].value) / (pair[1].bias.vg - pair[0].bias.vg);
        let steepest = self.points.windows(2).max_by(|a, b| slope(a).total_cmp(&slope(b)));
        match steepest {
            Some(pair) if self.quantity == Quantity::Cgc && self.swept == Swept::Gate => {
                0..self.points.partition_point(|point| point.bias.vg < pair[0].bias.vg - MARGIN + 1e-9)
            }
            _ => 0..0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Size {
    /// Of all fingers of one of the `m` devices.
    pub w: f64,
    pub l: f64,
    pub nf: f64,
    pub m: f64,
    /// The area and perimeter of a junction structure.
    pub junction: Option<[f64; 2]>,
}

impl Size {
    pub fn single(w: f64, l: f64) -> Self {
        Self { w, l, nf: 1.0, m: 1.0, junction: None }
    }

    pub fn finger(&self) -> f64 {
        self.w / self.nf
    }

    pub fn instance(&self) -> Instance {
        use crate::model::params::InstanceParam::*;
        let mut values = vec![(w, self.w), (l, self.l), (nf, self.nf), (m, self.m)];
        if let Some([area, perimeter]) = self.junction {
            values.extend([(ad, area), (pd, perimeter), (r#as, 0.0), (ps, 0.0)]);
        }
        Instance::with(&values)
    }
}

/// Everything measured on one structure at one temperature.
#[derive(Clone, Debug)]
pub struct Specimen {
    pub kind: Kind,
    pub size: Size,
    pub celsius: f64,
    /// Tells devices of one size apart; often empty.
    pub site: String,
    pub curves: Vec<Curve>,
    /// The standard deviation of a small drain current.
    pub noise: f64,
    /// The relative standard deviation of a large one.
    pub jitter: f64,
    /// The smallest drain current that counts.
    pub floor: f64,
    /// Shown and scored, but neither fitted nor part of a total.
    pub is_suspect: bool,
}

impl Specimen {
    pub fn kelvin(&self) -> f64 {
        self.celsius + ZERO_CELSIUS
    }

    pub fn label(&self) -> String {
        let Size { w, l, nf, m, junction } = self.size;
        let mut label = match junction {
            Some([area, perimeter]) => format!("junction {:.0} µm², {} edge", area * 1e12, length(perimeter)),
            None => format!("{} / {}", length(w), length(l)),
        };
        for (name, count) in [("nf", nf), ("m", m)].into_iter().filter(|&(_, count)| count != 1.0) {
            label += &format!(", {name}={count}");
        }
        label += &format!(", {} °C", self.celsius);
        if !self.site.is_empty() {
            label += &format!(", site {}", self.site);
        }
        if self.is_suspect { label + " (left out)" } else { label }
    }

    /// What was measured, each once.
    pub fn quantities(&self) -> Vec<Quantity> {
        let mut quantities: Vec<_> = self.curves.iter().map(|curve| curve.quantity).collect();
        quantities.sort();
        quantities.dedup();
        quantities
    }

    pub fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.curves.iter().flat_map(|curve| &curve.points)
    }
}

pub fn length(metres: f64) -> String {
    engineering_digits(metres, "m", 4)
}

/// All measurements of one polarity.
#[derive(Clone, Debug)]
pub struct Dataset {
    /// 1 for NMOS and −1 for PMOS.
    pub polarity: f64,
    pub specimens: Vec<Specimen>,
    /// Tables of S-parameters.
    pub networks: Vec<Table>,
    /// In ohms, of each device with S-parameters, once they are absorbed.
    pub gate_resistances: Vec<(Size, f64)>,
}

impl Dataset {
    fn add(&mut self, curve: Curve, size: Size, celsius: f64, site: String) {
        let kind = curve.quantity.kind();
        let same = |s: &&mut Specimen| {
            (s.kind, s.size, &s.site) == (kind, size, &site) && (s.celsius - celsius).abs() < 1.0
        };
        match self.specimens.iter_mut().find(same) {
            Some(specimen) => specimen.curves.push(curve),
            None => self.specimens.push(Specimen {
                kind,
                size,
                celsius,
                site,
                curves: vec![curve],
                noise: 0.0,
                jitter: 0.0,
                floor: 0.0,
                is_suspect: false,
            }),
        }
    }

    /// Without the suspects.
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Specimen> + Clone {
        self.specimens.iter().filter(move |specimen| specimen.kind == kind && !specimen.is_suspect)
    }

    pub fn polarity_name(&self) -> &'static str {
        if self.polarity > 0.0 { "NMOS" } else { "PMOS" }
    }
}

/// The middle value, or `None` of nothing.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
