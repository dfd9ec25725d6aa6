//! Two-port noise parameters and their correlation matrices (Hillbrand and Russer, 1976).

use super::{Complex, Matrix, TwoPortMatrix};

/// 4kT at 290 K, the temperature that defines the noise figure.
pub(super) const FOUR_KT0: f64 = 4.0 * 1.380649e-23 * 290.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Noise {
    pub freq: f64,
    pub nfmin_db: f64,
    /// The source admittance that gives the minimum noise figure.
    pub y_opt: Complex,
    /// The equivalent noise resistance in ohms.
    pub rn: f64,
}

impl Noise {
    /// From the optimum source reflection coefficient against the resistance `r0`.
    pub fn from_gamma(freq: f64, nfmin_db: f64, gamma_opt: Complex, rn: f64, r0: f64) -> Self {
        Self { freq, nfmin_db, y_opt: (1.0 - gamma_opt) / (1.0 + gamma_opt) / r0, rn }
    }

    /// From the Y-parameters and the one-sided spectra of the short-circuit noise currents:
    /// `currents.m12` is ⟨i1·i2*⟩ in A²/Hz.
    pub fn from_correlation(freq: f64, y: Matrix, currents: Matrix) -> Self {
        let to_input = input_to_ports(y).inverse();
        let input = (to_input * currents * to_input.adjoint()).scale(FOUR_KT0.recip());
        let rn = input.m11.re;
        let susceptance = input.m12.im / rn;
        let conductance = (input.m22.re / rn - susceptance * susceptance).max(0.0).sqrt();
        let factor = 1.0 + 2.0 * (input.m12.re + rn * conductance);
        Self { freq, nfmin_db: 10.0 * factor.log10(), y_opt: Complex::new(conductance, susceptance), rn }
    }

    /// The inverse of [`Self::from_correlation`].
    pub fn correlation(&self, y: Matrix) -> Matrix {
        let cross = (10f64.powf(self.nfmin_db / 10.0) - 1.0) / 2.0 - self.rn * self.y_opt.conj();
        let input =
            Matrix::new(self.rn.into(), cross, cross.conj(), (self.rn * self.y_opt.norm_sqr()).into());
        (input_to_ports(y) * input * input_to_ports(y).adjoint()).scale(FOUR_KT0)
    }

    pub fn gamma_opt(&self, r0: f64) -> Complex {
        (1.0 - self.y_opt * r0) / (1.0 + self.y_opt * r0)
    }
}

/// Maps a noise voltage and current at the input to the short-circuit currents of both ports.
fn input_to_ports(y: Matrix) -> Matrix {
    Matrix::new(-y.m11, Complex::ONE, -y.m21, Complex::ZERO)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rf::{Gains, ParameterSet, decibels, diagonal};
    use approx::assert_relative_eq;

    #[test]
    fn a_passive_network_at_290_kelvin_has_its_least_loss_as_noise_figure() {
        let (input, series, output) = (Complex::new(2e-3, 8e-3), Complex::new(0.03, -0.01), 5e-3);
        let y = Matrix::new(input + series, -series, -series, output + series);
        let currents = y.map(|entry| (FOUR_KT0 * entry.re).into());
        let noise = Noise::from_correlation(1e9, y, currents);
        assert_relative_eq!(
            noise.nfmin_db,
            -decibels(Gains::new(1e9, ParameterSet::Y, y).gmax),
            epsilon = 0.0,
            max_relative = 1e-12
        );
        assert!(noise.correlation(y).error_from(currents) < 1e-12);
    }

    #[test]
    fn the_best_source_tunes_out_the_gate_capacitance() {
        let y = Matrix::new(Complex::new(0.0, 3e-3), Complex::ZERO, 0.04.into(), 1e-3.into());
        let noise = Noise::from_correlation(1e9, y, diagonal(1e-24.into(), (FOUR_KT0 * 0.04).into()));
        assert_relative_eq!(noise.rn, 25.0, epsilon = 0.0, max_relative = 1e-12);
        assert_relative_eq!(noise.y_opt.im, -3e-3, epsilon = 0.0, max_relative = 1e-12);
    }
}
