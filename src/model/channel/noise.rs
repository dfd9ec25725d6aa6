//! The channel's thermal noise, and the gate charge that it induces.

use super::current::{Channel, Flow, NO_CHARGE};
use super::excess::Excess;
use crate::math::Real;
use crate::model::constants::ELEMENTARY_CHARGE;

/// The gate charge that a noise current in the channel induces, per ampere, in two moments over the length.
pub struct Induction<T> {
    /// The time constant that turns the drain's noise into the correlated part of the gate's.
    pub correlated: T,
    /// The mean square of the time constant, which turns it into the whole.
    pub mean_square: T,
}

impl Channel {
    pub fn four_kt(&self) -> f64 {
        4.0 * ELEMENTARY_CHARGE * self.thermal_voltage()
    }

    /// In A²/Hz.
    pub fn thermal_noise(&self, flow: &Flow<f64>) -> f64 {
        let Excess { nhot, factnw, factni, .. } = self.excess;
        // A degraded slope lowers the conductance in weak inversion, but not the shot noise of the current.
        let saturation = (flow.delta / (flow.qh + NO_CHARGE)).square();
        let slope = flow.phie / self.thermal_voltage() / (1.0 + self.weak_slope * flow.weakness);
        let shot = 1.0 + (slope - 1.0).max(0.0) * saturation / (1.0 + flow.qh);
        let hot = 1.0 + nhot * (1.0 - flow.slowing.recip()).square();
        let saturated = 1.0 + saturation.min(1.0) * ((factnw + factni * flow.qh) / (1.0 + flow.qh) - 1.0);
        self.four_kt() * flow.conductance * flow.profile().1 * shot * hot * saturated
    }

    /// The factor by which the gate-referred flicker noise follows the inversion charge.
    pub fn flicker_rise(&self, flow: &Flow<f64>) -> f64 {
        let Excess { kfq, kfv, .. } = self.excess;
        (1.0 + flow.qh).powf(kfq.clamp(-3.0, 3.0)) * (1.0 + kfv * flow.n * flow.phie * flow.qh).square()
    }

    /// A current δi in the channel at a point where the charge is q̄ + Δ·z moves the gate charge by τ·z·δi.
    #[inline(always)]
    pub fn induction<T: Real>(&self, flow: &Flow<T>) -> Induction<T> {
        let (f, mean) = flow.profile();
        let tau = flow.slowing * flow.undepleted * self.capacitance
            / (flow.conductance * (flow.qm + 1.0) * flow.shortening);
        let z2 = (-f.square() + 3.0) * (1.0 / 36.0);
        let z3 = f * (f.square() * (1.0 / 108.0) - 1.0 / 60.0);
        let tilt = flow.delta / (mean + NO_CHARGE);
        Induction { correlated: tau * tilt * z2, mean_square: tau.square() * (z2 + tilt * z3) }
    }
}
