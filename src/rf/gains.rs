//! The figures of merit of a two-port at one frequency.

use super::{Matrix, ParameterSet, TwoPortMatrix};
use std::f64::consts::TAU;

/// Gains as plain ratios. A figure that does not exist, like the MSG of a unilateral device, is not finite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gains {
    pub freq: f64,
    /// Magnitude of the short-circuit current gain; an amplitude ratio.
    pub h21: f64,
    /// Mason's unilateral power gain; negative where a neutralised port has negative resistance.
    pub u: f64,
    /// Rollett's stability factor.
    pub k: f64,
    /// Maximum stable power gain.
    pub msg: f64,
    /// Maximum available power gain, which exists only where the device is unconditionally stable.
    pub mag: Option<f64>,
    /// MAG where it exists, otherwise MSG.
    pub gmax: f64,
    /// −Im(Y12)/ω in farads.
    pub cgd: f64,
}

impl Gains {
    pub fn new(freq: f64, kind: ParameterSet, matrix: Matrix) -> Self {
        let (y, h) = (kind.convert(matrix, ParameterSet::Y), kind.convert(matrix, ParameterSet::H));
        // K, MSG and MAG have the same form in Y and H, and a through line has only H.
        let p = if y.is_finite() { y } else { h };
        let feedback = p.m12 * p.m21;
        let margin = 2.0 * p.m11.re * p.m22.re - feedback.re;
        let k = margin / feedback.norm();
        let msg = p.m21.norm() / p.m12.norm();
        // MSG·(K − √(K² − 1)), in a form that holds without feedback and does not cancel at large K.
        let mag = (k > 1.0 && p.m11.re > 0.0)
            .then(|| p.m21.norm_sqr() / (margin + (margin * margin - feedback.norm_sqr()).max(0.0).sqrt()));
        Self {
            freq,
            h21: if y.is_finite() { y.m21.norm() / y.m11.norm() } else { h.m21.norm() },
            u: (y.m21 - y.m12).norm_sqr() / (4.0 * (y.m11.re * y.m22.re - y.m12.re * y.m21.re)),
            k,
            msg,
            mag,
            gmax: mag.unwrap_or(msg),
            cgd: -y.m12.im / (TAU * freq),
        }
    }
}

/// The magnitude of a power ratio in decibels; square an amplitude ratio first.
pub fn decibels(power_ratio: f64) -> f64 {
    10.0 * power_ratio.abs().log10()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rf::{Complex, diagonal};
    use approx::assert_relative_eq;

    const GM: f64 = 0.04;
    const GDS: f64 = 2e-3;
    const CGS: f64 = 80e-15;
    const RG: f64 = 6.0;

    fn transistor(freq: f64, cgd: f64) -> Gains {
        let jw = Complex::new(0.0, TAU * freq);
        let inner = Matrix::new(jw * (CGS + cgd), -jw * cgd, GM - jw * cgd, GDS + jw * cgd);
        Gains::new(freq, ParameterSet::Z, inner.inverse() + diagonal(RG.into(), Complex::ZERO))
    }

    #[test]
    fn a_hybrid_pi_has_the_textbook_gains() {
        let (freq, cgd) = (5e9, 25e-15);
        let (gains, w, cgg) = (transistor(freq, cgd), TAU * freq, CGS + cgd);
        assert_relative_eq!(gains.h21, GM.hypot(w * cgd) / (w * cgg), epsilon = 0.0, max_relative = 1e-12);
        let u = GM * GM / (4.0 * w * w * RG * cgg * (GDS * cgg + GM * cgd));
        assert_relative_eq!(gains.u, u, epsilon = 0.0, max_relative = 1e-10);
        assert_relative_eq!(
            gains.cgd,
            cgd / (1.0 + (w * RG * cgg).powi(2)),
            epsilon = 0.0,
            max_relative = 1e-12
        );
        assert!(gains.k < 1.0 && gains.mag.is_none());
        assert_relative_eq!(gains.gmax, GM.hypot(w * cgd) / (w * cgd), epsilon = 0.0, max_relative = 1e-12);
    }

    #[test]
    fn without_feedback_the_available_gain_is_masons() {
        let gains = transistor(5e9, 0.0);
        let expected = (GM / (TAU * 5e9 * CGS)).powi(2) / (4.0 * RG * GDS);
        assert_relative_eq!(gains.gmax, expected, epsilon = 0.0, max_relative = 1e-12);
        assert_relative_eq!(gains.u, expected, epsilon = 0.0, max_relative = 1e-12);
    }

    #[test]
    fn a_matched_attenuator_gains_its_loss() {
        for s21 in [0.1, 1.0] {
            let s = Matrix::new(Complex::ZERO, s21.into(), s21.into(), Complex::ZERO);
            assert_relative_eq!(
                Gains::new(1e9, ParameterSet::S50, s).gmax,
                s21 * s21,
                epsilon = 0.0,
                max_relative = 1e-7
            );
        }
    }
}
