//! What is measured against frequency at one bias: a two-port, its noise, and the drain's noise spectrum.

use crate::model::Bias;
use crate::rf::{Complex, Matrix, Network, ParameterSet, TwoPortMatrix};
use std::path::PathBuf;

/// The admittance of the analyser's ports.
const PORT: f64 = 0.02;
/// With fewer, the curve cannot be told from the scatter.
const LEAST_FREQUENCIES: usize = 12;

/// Measured or modelled. Any part may be empty.
#[derive(Clone, Debug)]
pub struct Spectra {
    /// As Y-parameters, with port 1 at the gate and port 2 at the drain.
    pub network: Network,
    /// Frequencies in rising order, each with the density of the drain's noise current in A²/Hz.
    pub drain_noise: Vec<(f64, f64)>,
}

#[derive(Clone, Debug)]
pub struct Response {
    pub file: PathBuf,
    pub bias: Bias,
    pub measured: Spectra,
    /// The standard deviation of an S-parameter.
    pub scatter: f64,
}

impl Response {
    pub(super) fn new(file: PathBuf, bias: Bias, measured: Spectra) -> Self {
        Self { file, bias, scatter: scatter(&measured.network), measured }
    }

    /// |Y21/Y12| over the lowest quarter of the frequencies, which is 1 for a passive device.
    pub(super) fn forwardness(&self) -> f64 {
        let values = &self.measured.network.values;
        let sum = |entry: fn(&Matrix) -> Complex| values[..values.len().div_ceil(4)].iter().map(entry).sum();
        Complex::norm(sum(|y| y.m21)) / Complex::norm(sum(|y| y.m12))
    }

    /// Whether the device has gain at this bias, so that its Gmax means something.
    pub fn amplifies(&self) -> bool {
        self.forwardness() > 2.0
    }
}

/// How far an error of `scatter` in each S-parameter moves each entry of `y`.
pub fn admittance_scatter(y: Matrix, scatter: f64) -> [f64; 4] {
    let loaded = y + Matrix::identity().scale(PORT);
    [(0, 0), (0, 1), (1, 0), (1, 1)]
        .map(|(row, column)| scatter * loaded.row(row).norm() * loaded.column(column).norm() / (2.0 * PORT))
}

/// A divided difference over six frequencies cancels the curve and leaves the scatter.
fn scatter(network: &Network) -> f64 {
    let points: Vec<_> = network.points(ParameterSet::S50).collect();
    let differences = points.windows(6).flat_map(|window| {
        let weight = |own: f64| {
            let others = window.iter().filter(|(hertz, _)| *hertz != own);
            others.map(|(hertz, _)| window[0].0 / (own - hertz)).product::<f64>()
        };
        let norm = window.iter().map(|&(hertz, _)| weight(hertz).powi(2)).sum::<f64>().sqrt();
        let sum: Matrix = window.iter().map(|&(hertz, s)| s.scale(weight(hertz) / norm)).sum();
        sum.entries().map(Complex::norm)
    });
    let mut sizes: Vec<f64> = differences.filter(|size| size.is_finite()).collect();
    sizes.sort_by(f64::total_cmp);
    // The lowest quarter is the least touched by the curve. For Gaussian noise it ends at 0.54 of the RMS.
    if points.len() < LEAST_FREQUENCIES {
        0.0
    } else {
        sizes.get(sizes.len() / 4).map_or(0.0, |size| size / 0.54)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scatter_is_found_under_a_curve_on_any_grid() {
        let noisy = |step: u32, hertz: f64, size: f64| {
            let error =
                |entry: usize| Complex::from_polar(size, f64::from(step * step) * (1.7 + entry as f64));
            (
                hertz,
                Matrix::from_fn(|row, column| {
                    Complex::new(1.0, hertz / 2e10).inv() + error(2 * row + column)
                }),
            )
        };
        for grid in [|step| 5e8 * f64::from(step), |step| 1e8 * 1.035_f64.powf(f64::from(step))] {
            let of =
                |size| scatter(&Network::new(ParameterSet::S50, (1..200).map(|i| noisy(i, grid(i), size))));
            assert!(of(0.0) < 1e-7 && (0.8e-3..1.3e-3).contains(&of(1e-3)), "{} {}", of(0.0), of(1e-3));
        }
    }
}
