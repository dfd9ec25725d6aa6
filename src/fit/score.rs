//! The error measures that `fit` and `compare` report.

use super::predict::Modelled;
use crate::data::{Curve, Point, Quantity, Response, Specimen, Spectra, Swept, admittance_scatter};
use crate::rf::{Gains, Noise, TwoPortMatrix};
use std::f64::consts::LN_10;

/// A Y-parameter counts from this many times its scatter.
const SCATTER_MARGIN: f64 = 10.0;

/// A root mean square under construction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rms {
    squares: f64,
    pub count: usize,
}

impl Rms {
    pub fn of(errors: &[f64]) -> Self {
        Self { squares: errors.iter().map(|error| error * error).sum(), count: errors.len() }
    }

    fn add(&mut self, error: f64) {
        self.squares += error * error;
        self.count += 1;
    }

    pub fn merge(self, other: Self) -> Self {
        Self { squares: self.squares + other.squares, count: self.count + other.count }
    }

    /// NaN if nothing was added.
    pub fn percent(self) -> f64 {
        100.0 * (self.squares / self.count as f64).sqrt()
    }

    /// Of the logarithms of power ratios.
    pub fn decibels(self) -> f64 {
        self.percent() / (10.0 * LN_10)
    }
}

/// The errors of one quantity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    /// ln(model/measured) for a current, a gain or noise; for a capacitance, the difference over the curve's
    /// maximum; for a Y-parameter, the complex difference over its magnitude.
    pub value: Rms,
    pub gm: Rms,
    pub gds: Rms,
    /// The relative error of the overlap capacitance below threshold.
    pub off_state: Rms,
}

impl Score {
    pub fn of(specimen: &Specimen, modelled: &Modelled, quantity: Quantity) -> Self {
        let mut score = Self::default();
        if quantity.is_leakage() {
            leakage_ratios(specimen, modelled, quantity)
                .for_each(|ratio| score.value.add(leakage_error(ratio)));
            return score;
        }
        for (curve, values) in
            specimen.curves.iter().zip(&modelled.curves).filter(|(curve, _)| curve.quantity == quantity)
        {
            score.add(specimen, curve, values);
        }
        for (response, spectra) in specimen.responses.iter().zip(&modelled.spectra) {
            spectral_errors(response, spectra, quantity).into_iter().for_each(|error| score.value.add(error));
        }
        score
    }

    pub fn merge(self, other: Self) -> Self {
        Self {
            value: self.value.merge(other.value),
            gm: self.gm.merge(other.gm),
            gds: self.gds.merge(other.gds),
            off_state: self.off_state.merge(other.off_state),
        }
    }

    fn add(&mut self, specimen: &Specimen, curve: &Curve, values: &[f64]) {
        let counted = curve.points.iter().zip(values).filter(|(point, _)| point.counted && !curve.is_cut);
        if curve.quantity.bridge().is_some() {
            let largest = specimen.full_scale(curve);
            counted.for_each(|(point, value)| self.value.add((value - point.value) / largest));
            curve.off_state().for_each(|i| self.off_state.add(values[i] / curve.points[i].value - 1.0));
            return;
        }
        counted.for_each(|(point, value)| self.value.add(log_error(value / point.value)));
        let slope = match (curve.quantity, curve.swept) {
            (Quantity::DrainCurrent, Swept::Gate) => &mut self.gm,
            (Quantity::DrainCurrent, Swept::Drain) => &mut self.gds,
            _ => return,
        };
        for (points, values) in curve.points.windows(2).zip(values.windows(2)) {
            if is_resolved(specimen, &points[0], &points[1]) {
                slope.add(log_error((values[1] - values[0]) / (points[1].value - points[0].value)));
            }
        }
    }
}

/// Model over measured, at each point that counts for one of [`Quantity::LEAKAGES`].
pub fn leakage_ratios(
    specimen: &Specimen,
    modelled: &Modelled,
    quantity: Quantity,
) -> impl Iterator<Item = f64> {
    specimen.curves.iter().zip(&modelled.curves).flat_map(move |(curve, values)| {
        let counts = move |point: &Point| match quantity {
            Quantity::OffCurrent => point.is_leakage && !curve.is_cut,
            _ => point.counted && curve.quantity == quantity,
        };
        let counted = curve.points.iter().zip(values).filter(move |(point, _)| counts(point));
        counted.map(|(point, value)| value / point.value)
    })
}

fn spectral_errors(response: &Response, model: &Spectra, quantity: Quantity) -> Vec<f64> {
    let measured = &response.measured;
    let is_clear = |index: usize, entry: usize| {
        let y = measured.network.values[index];
        y.entries()[entry].norm() > admittance_scatter(y, SCATTER_MARGIN * response.scatter)[entry]
    };
    let of_noise = |error: fn(&Noise, &Noise) -> f64| {
        model
            .network
            .noise
            .iter()
            .zip(&measured.network.noise)
            .map(|(own, noise)| error(own, noise))
            .collect()
    };
    let indices = 0..measured.network.freq.len();
    if let Some(entry) = Quantity::ADMITTANCES.iter().position(|&known| known == quantity) {
        let y = |spectra: &Spectra, index: usize| spectra.network.values[index].entries()[entry];
        let error = |index| (y(model, index) / y(measured, index) - 1.0).norm();
        return indices.filter(|&index| is_clear(index, entry)).map(error).collect();
    }
    match quantity {
        Quantity::Gmax if response.amplifies() => {
            let gains: [Vec<Gains>; 2] = [model, measured].map(|spectra| spectra.network.gains());
            let error = |index: usize| log_error(gains[0][index].gmax / gains[1][index].gmax);
            indices.filter(|&index| is_clear(index, 1)).map(error).collect()
        }
        Quantity::NfMin => of_noise(|own, noise| (own.nfmin_db.max(0.0) - noise.nfmin_db) * LN_10 / 10.0),
        Quantity::Rn => of_noise(|own, noise| log_error(own.rn / noise.rn)),
        Quantity::GammaOpt => {
            of_noise(|own, noise| (own.gamma_opt(50.0) - noise.gamma_opt(50.0)).norm().min(2.0))
        }
        Quantity::DrainNoise => model
            .drain_noise
            .iter()
            .zip(&measured.drain_noise)
            .map(|(own, at)| log_error(own.1 / at.1))
            .collect(),
        _ => Vec::new(),
    }
}

/// Whether both points count, and the current rises between them by clearly more than its noise.
fn is_resolved(specimen: &Specimen, low: &Point, high: &Point) -> bool {
    low.counted && high.counted && high.value - low.value > 5.0 * specimen.noise
}

/// A gate current passes through zero, and a card may place that a little off. The wrong sign therefore adds 100 %
/// to the error of the magnitude, so that one such point cannot outweigh all others.
fn leakage_error(ratio: f64) -> f64 {
    log_error(ratio.abs()).hypot(f64::from(ratio < 0.0))
}

/// The logarithm of a ratio, which stays finite when the model has the wrong sign or nothing at all.
pub fn log_error(ratio: f64) -> f64 {
    if ratio == f64::INFINITY { 1e6 } else { ratio.max(1e-6) }.ln()
}
