//! One test structure at one temperature.

use super::{Curve, Gap, Gaps, Kind, Point, Quantity, Response};
use crate::io::number::engineering_digits;
use crate::model::params::{InstanceParam, Params};
use crate::model::{Bias, Instance, ZERO_CELSIUS};
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Size {
    /// Of all fingers of one of the `m` devices.
    pub w: f64,
    pub l: f64,
    pub nf: f64,
    pub m: f64,
    /// The area and perimeter of a junction structure.
    pub junction: Option<[f64; 2]>,
    /// `ad`, `pd`, `as` and `ps` of a two-port, where its file states them.
    pub diffusions: [Option<f64>; 4],
}

impl Size {
    pub fn single(w: f64, l: f64) -> Self {
        Self { w, l, nf: 1.0, m: 1.0, junction: None, diffusions: [None; 4] }
    }

    /// As a file of currents gives it.
    pub fn without_diffusions(self) -> Self {
        Self { diffusions: [None; 4], ..self }
    }

    pub fn finger(&self) -> f64 {
        self.w / self.nf
    }

    pub fn instance(&self) -> Instance {
        use InstanceParam::*;
        let mut values = vec![(w, self.w), (l, self.l), (nf, self.nf), (m, self.m)];
        if let Some([area, perimeter]) = self.junction {
            values.extend([(ad, area), (pd, perimeter), (r#as, 0.0), (ps, 0.0)]);
        }
        values
            .extend([ad, pd, r#as, ps].into_iter().zip(self.diffusions).filter_map(|(id, v)| Some((id, v?))));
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
    /// Where there are any, its size or bias holds stand-ins.
    pub gaps: Option<Gaps>,
    /// A specimen has these, or else responses.
    pub curves: Vec<Curve>,
    pub responses: Vec<Response>,
    /// The standard deviation of a small drain current.
    pub noise: f64,
    /// The relative standard deviation of a large one.
    pub jitter: f64,
    /// The smallest drain current that counts.
    pub floor: f64,
    /// The same for each of [`Quantity::LEAKAGES`] that was measured.
    pub leakage_floors: BTreeMap<Quantity, f64>,
    /// Gate and bulk currents that stay below their floor throughout. They only say how large a leakage is not.
    pub quiet_curves: Vec<Curve>,
    /// Shown and scored, but neither fitted nor part of a total.
    pub is_suspect: bool,
}

impl Specimen {
    pub fn kelvin(&self) -> f64 {
        self.celsius + ZERO_CELSIUS
    }

    /// The first of its files.
    pub fn file(&self) -> &Path {
        self.curves.first().map_or_else(|| &self.responses[0].file, |curve| &curve.file)
    }

    pub fn lacks(&self, gap: Gap) -> bool {
        self.gaps.as_ref().is_some_and(|gaps| gaps.all.contains(&gap))
    }

    /// Whether a card has the same curves for both.
    pub fn is_like(&self, other: &Self) -> bool {
        other.size == self.size && (other.celsius - self.celsius).abs() < 1.0
    }

    pub(super) fn size_label(&self) -> String {
        let Size { w, l, nf, m, junction, .. } = self.size;
        let side = |metres: f64, gap: Gap| if self.lacks(gap) { "?".to_owned() } else { length(metres) };
        let mut label = match junction {
            Some(_) if self.lacks(Gap::JunctionArea) => "junction of unknown area".to_owned(),
            Some([area, perimeter]) => format!("junction {:.0} µm², {} edge", area * 1e12, length(perimeter)),
            None if self.lacks(Gap::Width) && self.lacks(Gap::Length) => "of unknown size".to_owned(),
            None => format!("{} / {}", side(w, Gap::Width), side(l, Gap::Length)),
        };
        for (name, count) in [("nf", nf), ("m", m)].into_iter().filter(|&(_, count)| count != 1.0) {
            label += &format!(", {name}={count}");
        }
        label
    }

    pub fn label(&self) -> String {
        let mut label = format!("{}, {} °C", self.size_label(), self.celsius);
        if !self.site.is_empty() {
            label += &format!(", site {}", self.site);
        }
        if self.is_suspect { label + " (left out)" } else { label }
    }

    /// Whether anything of it counts.
    pub(super) fn is_usable(&self) -> bool {
        !self.responses.is_empty() || self.points().any(|point| point.counted)
    }

    /// What was measured, each once.
    pub fn quantities(&self) -> Vec<Quantity> {
        let mut quantities: Vec<_> = self.curves.iter().map(|curve| curve.quantity).collect();
        quantities.extend(self.points().any(|point| point.is_leakage).then_some(Quantity::OffCurrent));
        for response in &self.responses {
            use Quantity::*;
            let network = &response.measured.network;
            let groups: [(bool, &[Quantity]); 4] = [
                (!network.freq.is_empty(), &Quantity::ADMITTANCES),
                (response.amplifies(), &[Gmax]),
                (!network.noise.is_empty(), &[NfMin, Rn, GammaOpt]),
                (!response.measured.drain_noise.is_empty(), &[DrainNoise]),
            ];
            quantities.extend(groups.into_iter().filter(|group| group.0).flat_map(|group| group.1));
        }
        quantities.sort();
        quantities.dedup();
        quantities
    }

    /// Whether it shows the junctions and the series resistances of a whole transistor.
    pub fn shows_ends(&self) -> bool {
        self.kind == Kind::TwoPort
            || self.curves.iter().any(|curve| matches!(curve.quantity, Quantity::Cdd | Quantity::Css))
    }

    /// What the error of a capacitance is a share of. Those of the channel's ends can vanish along a whole curve.
    pub fn full_scale(&self, curve: &Curve) -> f64 {
        match Quantity::OF_CHANNEL_ENDS.contains(&curve.quantity) {
            true => self.curves.iter().map(Curve::largest).fold(0.0, f64::max),
            false => curve.largest(),
        }
    }

    pub fn biases(&self) -> impl Iterator<Item = Bias> + Clone {
        self.points().map(|point| point.bias).chain(self.responses.iter().map(|response| response.bias))
    }

    /// Those of the [`Self::main_curves`].
    pub fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.main_curves().flat_map(|curve| &curve.points)
    }

    /// All but the gate and bulk currents.
    pub fn main_curves(&self) -> impl Iterator<Item = &Curve> + Clone {
        self.curves.iter().filter(|curve| !curve.quantity.is_leakage())
    }

    /// The smallest value that counts; 0 for anything but a transistor's currents.
    pub fn floor_of(&self, quantity: Quantity) -> f64 {
        self.leakage_floors.get(&quantity).copied().unwrap_or(self.floor)
    }
}

pub fn length(metres: f64) -> String {
    engineering_digits(metres, "m", 4)
}
