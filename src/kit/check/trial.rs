//! The errors of one device in one section at one temperature.

use super::biases::TrialBiases;
use super::both::{BothModels, Paired, RadioFigures, rough_ft};
use super::deviations::{Aspect, Deviations};
use super::sizes::TrialSize;
use crate::kit::reference::{ChargeSlopes, FourCurrents, NoiseSpectrum};
use crate::model::{BULK, Bias, DRAIN, GATE};
use crate::testbench::Dimensions;
use crate::testbench::survey::NOISE_HERTZ;
use anyhow::Result;
use rayon::prelude::*;

/// The steps of the gate and of the drain that give gm and gds, in volts.
const NUDGES: [f64; 2] = [0.01, 0.02];
/// Per volt. A slope of ln Id below this is near a change of sign, where a ratio says nothing.
const LEAST_SLOPES: [f64; 2] = [2e-2, 5e-4];
/// Noise is compared at every so many of the sizes.
const NOISE_STRIDE: usize = 3;

pub struct CornerTrial {
    pub section: String,
    pub celsius: f64,
    pub by_size: Vec<(TrialSize, Deviations)>,
    /// In the order of [`TrialBiases::all`].
    pub by_bias: Vec<Deviations>,
    /// The two-port of each size in the RF mode.
    pub radio: Vec<(Dimensions, Paired<Vec<RadioFigures>>)>,
}

impl CornerTrial {
    pub(super) fn run(
        both: &BothModels,
        (section, celsius): (&str, f64),
        [plain, radio]: [&[TrialSize]; 2],
        biases: &TrialBiases,
    ) -> Result<Self> {
        let mut trial = Self {
            section: section.into(),
            celsius,
            by_size: plain.iter().map(|&size| (size, Deviations::default())).collect(),
            by_bias: vec![Deviations::default(); biases.all.len()],
            radio: Vec::new(),
        };
        let sizes = Vec::from_iter(plain.iter().map(|plain| plain.size));
        trial.compare_currents(both, &sizes, biases)?;

        let places = biases.positions([0, 2, 3, 5, 7], [0, 3, 5]);
        let all =
            both.ask(&biases.at(&places), |model, biases| model.capacitances(&sizes, celsius, biases))?;
        for (index, own) in all.iter().enumerate() {
            (0..places.len()).for_each(|at| trial.add(index, places[at], capacitances(own, at)));
        }

        let (places, few) =
            (biases.positions([1, 3, 5], [2, 4]), Vec::from_iter(sizes.into_iter().step_by(NOISE_STRIDE)));
        let all = both.ask(&biases.at(&places), |model, biases| model.noise(&few, celsius, biases))?;
        for (index, (own, size)) in all.iter().zip(&few).enumerate() {
            (0..places.len())
                .for_each(|at| trial.add(index * NOISE_STRIDE, places[at], noise(own, at, size.l)));
        }

        let on = biases.at(&biases.positions([4, 5, 6], [4]));
        let all =
            radio.par_iter().map(|radio| both.radio(radio.size, celsius, &on)).collect::<Result<Vec<_>>>()?;
        for (&size, own) in radio.iter().zip(all) {
            trial.by_size.push((size, two_port(&own)));
            trial.radio.push((size.size, own));
        }
        Ok(trial)
    }

    pub fn overall(&self) -> Deviations {
        Deviations::pooled(self.by_size.iter().map(|(_, own)| own))
    }

    /// Over all sizes, at the biases in these positions.
    pub fn at_biases(&self, positions: impl IntoIterator<Item = usize>) -> Deviations {
        Deviations::pooled(positions.into_iter().map(|position| &self.by_bias[position]))
    }

    fn add(&mut self, size: usize, bias: usize, found: Deviations) {
        for sum in [Some(&mut self.by_size[size].1), self.by_bias.get_mut(bias)].into_iter().flatten() {
            *sum = Deviations::pooled([&*sum, &found]);
        }
    }

    fn compare_currents(
        &mut self,
        both: &BothModels,
        sizes: &[Dimensions],
        biases: &TrialBiases,
    ) -> Result<()> {
        let nudged = |&bias: &Bias| {
            [bias, Bias { vg: bias.vg + NUDGES[0], ..bias }, Bias { vd: bias.vd + NUDGES[1], ..bias }]
        };
        let (points, celsius) =
            (Vec::from_iter(biases.all.iter().chain(&biases.off).flat_map(nudged)), self.celsius);
        for (index, own) in
            both.ask(&points, |model, biases| model.currents(sizes, celsius, biases))?.iter().enumerate()
        {
            for bias in 0..points.len() / 3 {
                self.add(index, bias, leakage(own, 3 * bias, sizes[index]));
                if bias < biases.all.len() {
                    self.add(index, bias, channel(own, 3 * bias, sizes[index]));
                }
            }
        }
        Ok(())
    }
}

/// At a bias that the two nudged ones follow.
fn channel(own: &Paired<FourCurrents>, at: usize, size: Dimensions) -> Deviations {
    let (mut found, id) = (Deviations::default(), own.at(at, |all| all[DRAIN]));
    if id[0] < 1e-9 * (size.w / (10.0 * size.l)).max(1.0) {
        return found;
    }
    found.add_ratio(Aspect::Id, id);
    for (nudge, aspect) in [Aspect::Gm, Aspect::Gds].into_iter().enumerate() {
        let moved = own.at(at + 1 + nudge, |all| all[DRAIN]);
        let slope = [0, 1].map(|model| (moved[model] - id[model]) / NUDGES[nudge]);
        if slope[0] > LEAST_SLOPES[nudge] * id[0] {
            found.add_ratio(aspect, slope);
        }
    }
    found
}

/// Where the kit's is above a picoampere for each micrometre, and not lost beside the drain's.
fn leakage(own: &Paired<FourCurrents>, at: usize, size: Dimensions) -> Deviations {
    let mut found = Deviations::default();
    let floor = 1e-12 * (size.w / 1e-6).max(1.0);
    let beside_drain = 1e-4 * own.readings[0][at][DRAIN].abs();
    for (aspect, terminal, floor) in
        [(Aspect::GateCurrent, GATE, floor), (Aspect::BulkCurrent, BULK, floor + beside_drain)]
    {
        let currents = own.at(at, |all| all[terminal]);
        if currents[0].abs() > floor {
            found.add_ratio(aspect, currents);
        }
    }
    found
}

fn capacitances(own: &Paired<ChargeSlopes>, at: usize) -> Deviations {
    let (mut found, cgg) = (Deviations::default(), own.at(at, |all| all[GATE][GATE]));
    found.add_ratio(Aspect::Cgg, cgg);
    // Without overlap, Cgd passes through zero in saturation.
    found.add_ratio(Aspect::Cgd, own.at(at, |all| all[GATE][DRAIN].abs() + 0.01 * cgg[0].abs()));
    found
}

/// At the frequencies at which the channel is quasi-static.
fn noise(own: &Paired<NoiseSpectrum>, at: usize, length: f64) -> Deviations {
    let mut found = Deviations::default();
    for index in (0..NOISE_HERTZ.len()).filter(|&index| NOISE_HERTZ[index] < 0.05 * rough_ft(length)) {
        found.add_ratio(Aspect::Noise, own.at(at, |all| all[index].sqrt()));
    }
    found
}

/// fT and fmax follow from the gains in the middle of the sweep, as if those fell by 20 dB a decade.
fn two_port(own: &Paired<Vec<RadioFigures>>) -> Deviations {
    let mut found = Deviations::default();
    for (at, spectrum) in own.readings[0].iter().enumerate() {
        let middle = spectrum.len() / 2;
        found.add_ratio(Aspect::Ft, own.at(at, |all| all[middle].gains.h21));
        found.add_ratio(Aspect::Fmax, own.at(at, |all| all[middle].gains.u.sqrt()));
        for index in 0..spectrum.len() {
            found.add_difference(Aspect::Gmax, own.at(at, |all| all[index].gmax_db()));
            found.add_difference(Aspect::Nfmin, own.at(at, |all| all[index].nfmin_db));
        }
    }
    found
}
