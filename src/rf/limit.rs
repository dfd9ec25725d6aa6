//! The low-frequency limit of a quantity derived from noisy S-parameters.

use super::{Complex, Matrix, Network, ParameterSet, TwoPortMatrix};

/// An analyser's error grows with |S|, down to a floor: these are its likely shares of full scale.
const NOISE_FLOORS: [f64; 3] = [0.02, 0.2, 5.0];
/// The share by which a quantity may have left its limit at the top of the fitted band.
const GREATEST_BEND: f64 = 0.03;
const FEWEST_POINTS: usize = 6;

/// A value and its standard deviation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Uncertain {
    pub value: f64,
    pub sigma: f64,
}

impl Uncertain {
    pub fn scaled(self, factor: f64) -> Self {
        Self { value: self.value * factor, sigma: self.sigma * factor }
    }
}

/// A straight line through weighted points, about their centre, where level and slope are independent.
#[derive(Debug, Clone, Copy)]
pub struct FittedLine {
    pub centre: f64,
    pub level: Uncertain,
    pub slope: Uncertain,
    /// The RMS of the residuals in units of the points' sigmas; zero if no point is spare.
    pub scatter: f64,
}

impl FittedLine {
    /// `None` unless there are two different x.
    pub fn fit(points: &[(f64, Uncertain)]) -> Option<Self> {
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            points.iter().map(|(x, y)| term(*x, y.value) / y.sigma.powi(2)).sum()
        };
        let weight = sum(&|_, _| 1.0);
        let (centre, level) = (sum(&|x, _| x) / weight, sum(&|_, y| y) / weight);
        let spread = sum(&|x, _| (x - centre).powi(2));
        let slope = sum(&|x, y| (x - centre) * (y - level)) / spread;
        let residuals = sum(&|x, y| (y - level - slope * (x - centre)).powi(2));
        (slope.is_finite() && points.iter().any(|point| point.0 != points[0].0)).then(|| Self {
            centre,
            level: Uncertain { value: level, sigma: weight.sqrt().recip() },
            slope: Uncertain { value: slope, sigma: spread.sqrt().recip() },
            scatter: if points.len() > 2 { (residuals / (points.len() - 2) as f64).sqrt() } else { 0.0 },
        })
    }

    /// The same line with its uncertainties multiplied by `factor`.
    pub fn widened(mut self, factor: f64) -> Self {
        self.level.sigma *= factor;
        self.slope.sigma *= factor;
        self
    }

    pub fn at(&self, x: f64) -> Uncertain {
        let arm = x - self.centre;
        Uncertain {
            value: self.level.value + arm * self.slope.value,
            sigma: self.level.sigma.hypot(arm * self.slope.sigma),
        }
    }
}

/// Fits a + b·f² to `quantity(freq, y)` over the band in which b·f² stays small, and returns a.
///
/// Each frequency is weighted by how an error in S moves the quantity, so the lowest ones, where a
/// capacitance hardly shows, count little. The uncertainty comes from the scatter about the fit.
pub fn low_frequency_limit(network: &Network, quantity: impl Fn(f64, Matrix) -> f64) -> Option<Uncertain> {
    let mut samples = samples(network, quantity);
    if samples.len() < FEWEST_POINTS {
        return samples.first().map(|(_, y)| Uncertain { value: y.value, sigma: 0.01 * y.sigma });
    }
    loop {
        let line = FittedLine::fit(&samples)?;
        let line = line.widened(line.scatter);
        let (limit, top) = (line.at(0.0), samples[samples.len() - 1].0);
        let sure_bend = (line.slope.value.abs() - 3.0 * line.slope.sigma) * top;
        let keep = samples.len() * 6 / 7;
        // A poor fit hides the bend in its own scatter, but not the run of residuals with one sign.
        let residual = |(x, y): &(f64, Uncertain)| (y.value - line.at(*x).value) / y.sigma;
        let runs = samples.windows(2).map(|pair| residual(&pair[0]) * residual(&pair[1])).sum::<f64>();
        let is_bowed = runs > 0.7 * line.scatter.powi(2) * samples.len() as f64
            && (line.slope.value * top).abs() > GREATEST_BEND * limit.value.abs();
        if keep < FEWEST_POINTS || !(is_bowed || sure_bend > GREATEST_BEND * limit.value.abs()) {
            return Some(limit);
        }
        samples.truncate(keep);
    }
}

/// `quantity` against f², with sigmas for the noise floor that best explains its steps from point to point.
fn samples(network: &Network, quantity: impl Fn(f64, Matrix) -> f64) -> Vec<(f64, Uncertain)> {
    let mut candidates = NOISE_FLOORS.map(|_| Vec::new());
    for (freq, y) in network.points(ParameterSet::Y) {
        let (value, s) = (quantity(freq, y), ParameterSet::Y.convert(y, ParameterSet::S50));
        let slopes = sensitivities(s, |s| quantity(freq, ParameterSet::S50.convert(s, ParameterSet::Y)));
        for (samples, floor) in candidates.iter_mut().zip(NOISE_FLOORS) {
            let shares = s
                .entries()
                .into_iter()
                .zip(slopes)
                .map(|(s, slope)| slope * (s.norm() + floor) / (1.0 + floor));
            let sigma = shares.fold(0.0, f64::hypot);
            if value.is_finite() && sigma.is_normal() {
                samples.push((freq * freq, Uncertain { value, sigma }));
            }
        }
    }
    // The negative log-likelihood, at the best common factor of the sigmas.
    let misfit = |samples: &Vec<(f64, Uncertain)>| {
        let steps =
            samples.windows(2).map(|p| (p[1].1.value - p[0].1.value, p[1].1.sigma.hypot(p[0].1.sigma)));
        let squares: f64 = steps.clone().map(|(step, sigma)| (step / sigma).powi(2)).sum();
        steps.map(|(_, sigma)| sigma.ln() + 0.5 * squares.ln()).sum::<f64>()
    };
    // Noise makes successive steps opposite. Data without it say nothing about a floor.
    let turns =
        candidates[0].windows(3).filter(|p| (p[0].1.value < p[1].1.value) != (p[1].1.value < p[2].1.value));
    let considered = if 3 * turns.count() > candidates[0].len() { NOISE_FLOORS.len() } else { 1 };
    candidates.into_iter().take(considered).min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or_default()
}

/// How far `quantity` moves for a unit error in the real and in the imaginary part of each entry of `s`.
fn sensitivities(s: Matrix, quantity: impl Fn(Matrix) -> f64) -> [f64; 4] {
    const STEP: f64 = 1e-7;
    let here = quantity(s);
    let moved = |index: usize, direction: Complex| {
        let mut entries = s.entries();
        entries[index] += direction * STEP;
        let [m11, m12, m21, m22] = entries;
        (quantity(Matrix::new(m11, m12, m21, m22)) - here) / STEP
    };
    std::array::from_fn(|index| moved(index, Complex::ONE).hypot(moved(index, Complex::I)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;
    use std::f64::consts::TAU;

    #[test]
    fn a_line_has_the_textbook_uncertainties() {
        let points = [1.0, 2.0, 3.0].map(|x| (x, Uncertain { value: 2.0 * x - 1.0, sigma: 0.1 }));
        let origin = FittedLine::fit(&points).unwrap().at(0.0);
        assert_relative_eq!(origin.value, -1.0, epsilon = 0.0, max_relative = 1e-12);
        assert_relative_eq!(origin.sigma, 0.1 * (14.0f64 / 6.0).sqrt(), epsilon = 0.0, max_relative = 1e-12);
        assert!(FittedLine::fit(&[points[0], points[0]]).is_none());
    }

    #[test]
    fn a_capacitance_is_found_below_the_corner_of_its_series_resistance() {
        let y = |freq: f64| {
            let series = (200.0 + Complex::new(0.0, TAU * freq * 40e-15).inv()).inv();
            (freq, Matrix::new(series, -series, -series, series))
        };
        let network =
            Network::new(ParameterSet::Y, (0..=100).map(|step| y(1e7 * 10f64.powf(f64::from(step) / 20.0))));
        let limit = low_frequency_limit(&network, |freq, y| -y.m12.im / (TAU * freq)).unwrap();
        assert_relative_eq!(limit.value, 40e-15, epsilon = 0.0, max_relative = 3e-4);
    }
}
