//! The S-parameters of one device over bias, and the capacitances that they tend to at low frequency.

use super::gate::UncertainCurve;
use crate::io::number::engineering;
use crate::rf::{Matrix, Network, Uncertain, low_frequency_limit};
use std::f64::consts::TAU;

/// Below this, Vds and Vbs count as zero.
pub const ZERO_BIAS: f64 = 5e-3;
/// No reading counts as better than this share of itself, so that noise-free data still have weights.
const BEST_PRECISION: f64 = 3e-4;

pub struct Biased {
    pub vgs: f64,
    pub vds: f64,
    pub network: Network,
}

/// All bias points of one size, by rising Vgs.
pub struct MeasuredDevice {
    /// Of all fingers and parallel devices.
    pub width: f64,
    pub length: f64,
    pub threshold: f64,
    pub points: Vec<Biased>,
}

/// Equation (1).
pub fn gate_drain(freq: f64, y: Matrix) -> f64 {
    -y.m12.im / (TAU * freq)
}

/// Equation (10).
pub fn gate_bulk(freq: f64, y: Matrix) -> f64 {
    (y.m11 + 2.0 * y.m12).im / (TAU * freq)
}

/// Equation (10) without the substrate resistance, which is in series. It needs a capacitance well above the noise.
pub fn accumulated_gate_bulk(freq: f64, y: Matrix) -> f64 {
    -(TAU * freq * (y.m11 + 2.0 * y.m12).inv().im).recip()
}

impl Biased {
    pub fn limit(&self, quantity: impl Fn(f64, Matrix) -> f64) -> Option<Uncertain> {
        let limit = low_frequency_limit(&self.network, quantity)?;
        Some(Uncertain { sigma: limit.sigma.hypot(BEST_PRECISION * limit.value), ..limit })
            .filter(|x| x.sigma.is_normal())
    }

    /// The likely size of the channel's own Cgd in saturation. The drain moves the channel's charge as it
    /// moves its current, so that is about Cgs·gds/gm, of either sign.
    pub fn channel_share(&self, cgd: f64) -> Option<f64> {
        let (gm, gds) = (self.limit(|_, y| y.m21.re)?.value, self.limit(|_, y| y.m22.re)?.value);
        let cgg = self.limit(|freq, y| y.m11.im / (TAU * freq))?.value;
        Some((cgg - 2.0 * cgd).abs() * (gds / gm).abs().min(1.0))
    }
}

impl MeasuredDevice {
    pub fn label(&self) -> String {
        format!("{} / {}", engineering(self.width, "m"), engineering(self.length, "m"))
    }

    /// The points at Vds = 0.
    pub fn cold(&self) -> impl Iterator<Item = &Biased> {
        self.points.iter().filter(|point| point.vds.abs() < ZERO_BIAS)
    }

    /// The low-frequency `quantity` against Vgs at Vds = 0.
    pub fn cold_sweep(&self, quantity: impl Fn(f64, Matrix) -> f64 + Copy) -> UncertainCurve {
        self.cold().filter_map(|point| Some((point.vgs, point.limit(quantity)?))).collect()
    }

    /// Where gm reaches a quarter of its peak, at the highest Vds.
    pub fn gm_threshold(&self) -> Option<f64> {
        let top = self.points.iter().map(|point| point.vds).fold(2.0 * ZERO_BIAS, f64::max);
        let saturated = self.points.iter().filter(|point| point.vds > top - ZERO_BIAS);
        let gm: Vec<_> = saturated.filter_map(|p| Some((p.vgs, p.limit(|_, y| y.m21.re)?.value))).collect();
        let level = gm.iter().map(|point| point.1).fold(0.0, f64::max) / 4.0;
        let pair =
            gm.windows(2).rfind(|pair| pair[0].1 < level && pair[1].1 >= level).filter(|_| level > 1e-5)?;
        Some(pair[0].0 + (level - pair[0].1) / (pair[1].1 - pair[0].1) * (pair[1].0 - pair[0].0))
    }
}
