//! The residuals of one bias against frequency: those of its Y-parameters, or those of its noise.

use super::predict;
use crate::data::{Response, Spectra, admittance_scatter};
use crate::model::{Bias, Device, Process};
use crate::rf::{Complex, Matrix, Network, ParameterSet, TwoPortMatrix};

/// Dense data are thinned to about this. Each bias keeps other frequencies, so that together they cover the band.
const BIASES_PER_DEVICE: usize = 48;
const POINTS_PER_DEVICE: usize = 300;
/// How well the model can follow a Y-parameter. A reading that scatters by more counts less.
const MODEL_ERROR: f64 = 0.03;
/// The real part of Y11 and Y22 counts by its own size, down to this share of the whole.
const LEAST_LOSS: f64 = 0.1;
/// The weights of the real and the imaginary part of each Y-parameter, at a bias with gain and at one without.
///
/// The gate resistance is read from the input's loss where there is no gain: a saturated channel has more loss than
/// the model's. And a real drain's junction lies outside part of its resistance, which the passive Y22 would shrink.
const ACTIVE: [[f64; 2]; 4] = [[0.35, 1.0], [1.0, 1.0], [1.0, 1.0], [1.0, 1.0]];
const PASSIVE: [[f64; 2]; 4] = [[2.5, 1.0], [1.0, 1.0], [1.0, 1.0], [0.3, 0.5]];
const GAIN_WEIGHT: f64 = 1.4;
/// No calibration is better than this, however smooth the S-parameters are.
const LEAST_SCATTER: f64 = 3e-5;
/// Added to the excess noise factor, of which so little cannot be measured.
const LEAST_EXCESS: f64 = 0.05;

#[derive(Clone)]
pub struct Band {
    bias: Bias,
    measured: Spectra,
    /// For each frequency of the Y-parameters.
    weights: Vec<PortWeights>,
}

#[derive(Clone)]
struct PortWeights {
    /// Of the real and of the imaginary part of each entry.
    entries: [Complex; 4],
    gain: f64,
}

/// `count` of the items or all of them, more densely at the start. `phase`, from 0 to 1, shifts the choice.
fn thinned<T: Clone>(items: &[T], count: usize, phase: f64) -> Vec<T> {
    if items.len() <= count {
        return items.to_vec();
    }
    let spare = (items.len() - count + 1) as f64;
    let index = |step: usize| step + (spare * ((step as f64 + phase) / count as f64).powf(1.5)) as usize;
    (0..count).map(|step| items[index(step)].clone()).collect()
}

/// A sequence from 0 to 1 that never falls into step with a grid.
fn golden(index: usize) -> f64 {
    (0.5 + index as f64 * 0.618_033_988_749_895).fract()
}

/// Some of the responses, each with its share of the points and its phase.
fn spread(responses: Vec<&Response>) -> impl Iterator<Item = (&Response, usize, f64)> {
    let share = BIASES_PER_DEVICE as f64 / responses.len() as f64;
    let count = POINTS_PER_DEVICE / responses.len().clamp(1, BIASES_PER_DEVICE);
    let kept = responses.into_iter().enumerate().filter(move |&(index, _)| golden(index) < share);
    kept.enumerate().map(move |(place, (_, response))| (response, count, golden(place)))
}

impl Band {
    pub fn of_admittances(responses: &[Response]) -> Vec<Self> {
        let band = |(response, count, phase): (&Response, usize, f64)| {
            let points: Vec<_> = response.measured.network.points(ParameterSet::Y).collect();
            let network = Network::new(ParameterSet::Y, thinned(&points, count, phase));
            let weights = network.values.iter().map(|&y| PortWeights::new(response, y)).collect();
            Self { bias: response.bias, measured: Spectra { network, drain_noise: Vec::new() }, weights }
        };
        spread(responses.iter().collect()).map(band).collect()
    }

    pub fn of_noise(responses: &[Response]) -> Vec<Self> {
        let band = |(response, count, phase): (&Response, usize, f64)| {
            let mut network = Network::new(ParameterSet::Y, []);
            network.noise = thinned(&response.measured.network.noise, count, phase);
            let drain_noise = thinned(&response.measured.drain_noise, count, phase);
            Self { bias: response.bias, measured: Spectra { network, drain_noise }, weights: Vec::new() }
        };
        let has_noise = |r: &&Response| r.measured.network.noise.len() + r.measured.drain_noise.len() > 0;
        spread(responses.iter().filter(has_noise).collect()).map(band).collect()
    }

    /// The number of complex or real values.
    pub fn count(&self) -> usize {
        let Spectra { network, drain_noise } = &self.measured;
        4 * network.freq.len() + 3 * network.noise.len() + drain_noise.len()
    }

    /// Relative errors, each times its weight.
    pub fn errors(&self, device: &Device, process: &Process) -> Vec<f64> {
        let (measured, model) =
            (&self.measured, predict::spectra(device, process, self.bias, &self.measured));
        let mut errors = Vec::with_capacity(3 * self.count());
        for ((&y, &own), weights) in
            measured.network.values.iter().zip(&model.network.values).zip(&self.weights)
        {
            for (error, weight) in (own - y).entries().into_iter().zip(weights.entries) {
                errors.extend([error.re * weight.re, error.im * weight.im]);
            }
            if weights.gain > 0.0 {
                errors.push(weights.gain * (log_gain(own) - log_gain(y)));
            }
        }
        for (noise, own) in measured.network.noise.iter().zip(&model.network.noise) {
            let excess = |decibels: f64| 10f64.powf(decibels / 10.0) - 1.0 + LEAST_EXCESS;
            let source = (own.y_opt - noise.y_opt) / (own.y_opt.norm() + noise.y_opt.norm());
            errors.extend([(excess(own.nfmin_db) / excess(noise.nfmin_db)).ln(), (own.rn / noise.rn).ln()]);
            errors.extend([source.re, source.im]);
        }
        let densities = measured.drain_noise.iter().zip(&model.drain_noise);
        errors.extend(densities.map(|(point, own)| (own.1 / point.1).max(1e-30).ln()));
        // A device without any noise or gain has no such figure, and is as wrong as can be.
        errors.iter_mut().filter(|error| !error.is_finite()).for_each(|error| *error = 100.0);
        errors
    }
}

impl PortWeights {
    fn new(response: &Response, y: Matrix) -> Self {
        let blur = admittance_scatter(y, response.scatter.max(LEAST_SCATTER) / MODEL_ERROR);
        let sizes = y.entries();
        let weight = |entry: usize| {
            let (whole, real) = (sizes[entry].norm(), sizes[entry].re);
            // The ports' losses are small beside their susceptances, but set the gain and show the resistances.
            let loss =
                if [0, 3].contains(&entry) { real.hypot(LEAST_LOSS * whole).min(whole) } else { whole };
            let [re, im] = if response.amplifies() { ACTIVE[entry] } else { PASSIVE[entry] };
            Complex::new((loss / re).hypot(blur[entry]).recip(), (whole / im).hypot(blur[entry]).recip())
        };
        // Where the feedback is weak, the scatter hides the stability factor.
        let unclear = (2.0 * (y.m22.re * blur[0]).hypot(y.m11.re * blur[3]) / (y.m12 * y.m21).norm())
            .hypot(blur[1] / y.m12.norm());
        let gain =
            if response.amplifies() && unclear.is_finite() { GAIN_WEIGHT / unclear.hypot(1.0) } else { 0.0 };
        Self { entries: std::array::from_fn(weight), gain }
    }
}

/// ln Gmax, with the corner at K = 1 rounded, where its slope has no bound.
fn log_gain(y: Matrix) -> f64 {
    const ROUNDING: f64 = 0.1;
    let feedback = y.m12 * y.m21;
    let beyond = (2.0 * y.m11.re * y.m22.re - feedback.re) / feedback.norm() - 1.0;
    (y.m21.norm() / y.m12.norm()).ln() - (1.0 + 0.5 * (beyond + beyond.hypot(ROUNDING))).acosh()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_distinct_items_and_reaches_both_ends() {
        for length in [11, 20, 201] {
            let items: Vec<usize> = (0..length).collect();
            let choices: Vec<_> = (0..200).map(|index| thinned(&items, 10, golden(index))).collect();
            assert!(choices.iter().all(|kept| kept.len() == 10 && kept.is_sorted_by(|a, b| a < b)));
            assert!([0, length - 1].iter().all(|end| choices.iter().any(|kept| kept.contains(end))));
        }
    }
}
