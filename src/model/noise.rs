//! The noise sources. Simulators ask for them far less often than for currents, so they are computed on demand.

use super::channel::{Flow, NO_CHARGE};
use super::{Bias, Device, ELEMENTARY_CHARGE, GATE, Process};
use crate::math::Real;

/// The `ignmod` that correlates the gate's noise with the drain's.
pub const CORRELATED: f64 = 2.0;

/// Current densities at 1 Hz, in A²/Hz.
#[derive(Clone, Copy, Debug, Default)]
pub struct Noise {
    pub thermal: f64,
    /// Falls as f^−ef.
    pub flicker: f64,
    /// Rise as f². With `ignmod=2` they hold only the part that is independent of the drain's noise.
    pub induced_gate_source: f64,
    pub induced_gate_drain: f64,
    /// Of the series resistances, in terminal order.
    pub resistors: [f64; 4],
    pub drain_shot: f64,
    pub source_shot: f64,
}

/// The gate charge that a noise current in the channel induces, per ampere, in two moments over the length.
struct Induction<T> {
    /// The time constant that turns the drain's noise into the correlated part of the gate's.
    correlated: T,
    /// The mean square of the time constant, which turns it into the whole.
    mean_square: T,
}

impl Device {
    /// A current δi in the channel at a point where the charge is q̄ + Δ·z moves the gate charge by τ·z·δi.
    #[inline(always)]
    fn induction<T: Real>(&self, flow: &Flow<T>) -> Induction<T> {
        let (f, mean) = flow.profile();
        let tau = flow.slowing * self.channel.capacitance
            / (self.channel.unit_conductance(flow) * (flow.qm + 1.0) * flow.shortening);
        let z2 = (-f.square() + 3.0) * (1.0 / 36.0);
        let z3 = f * (f.square() * (1.0 / 108.0) - 1.0 / 60.0);
        let tilt = flow.delta / (mean + NO_CHARGE);
        Induction { correlated: tau * tilt * z2, mean_square: tau.square() * (z2 + tilt * z3) }
    }

    /// The charges on the inner drain, gate and source per ampere of thermal noise from drain to source.
    #[inline(always)]
    pub fn induced_charges<T: Real>(&self, flow: &Flow<T>) -> [T; 3] {
        let gate = self.induction(flow).correlated;
        [gate * (flow.s - 1.0) * 0.5, gate, gate * (flow.s + 1.0) * -0.5]
    }

    pub fn noise(&self, process: &Process, bias: Bias) -> Noise {
        if self.m == 0.0 {
            return Noise::default();
        }
        let (card, phit) = (&process.card, self.channel.thermal_voltage());
        let four_kt = 4.0 * ELEMENTARY_CHARGE * phit;
        let flow = self.channel.flow(bias);
        let gm = self.gradients(process, bias).flow.ids.partials()[GATE];

        // A degraded slope lowers the conductance in weak inversion, but not the shot noise of the current.
        let saturation = (flow.delta / (flow.qh + NO_CHARGE)).square();
        let shot = 1.0 + (flow.phie / phit - 1.0).max(0.0) * saturation / (1.0 + flow.qh);
        let hot = 1.0 + card.nhot * (1.0 - flow.slowing.recip()).square();
        let thermal = four_kt * self.channel.unit_conductance(&flow) * flow.profile().1 * shot * hot;

        let induction = self.induction(&flow);
        let time_squared = match card.ignmod {
            0.0 => 0.0,
            CORRELATED => induction.mean_square - induction.correlated.square(),
            _ => induction.mean_square,
        };
        let induced = thermal * time_squared.max(0.0) * std::f64::consts::TAU.square();

        let mut resistors = self.conductances.map(|conductance| four_kt * conductance);
        if self.has_nqs() {
            // Only the electrode is a noisy resistor; the channel's share makes the induced gate noise.
            resistors[GATE] = four_kt * self.gate_conductance(&flow).square() / self.conductances[GATE];
        }
        let junctions = &self.junctions;
        let [drain_shot, source_shot] =
            [(&junctions.drain, bias.vd), (&junctions.source, bias.vs)].map(|(junction, reverse)| {
                // The forward and the reverse flow are independent.
                2.0 * ELEMENTARY_CHARGE
                    * (2.0 * junction.saturation_current - junctions.current::<f64>(junction, reverse).0)
            });
        Noise {
            thermal,
            flicker: self.flicker * gm * gm,
            induced_gate_source: induced * (1.0 + flow.s) / 2.0,
            induced_gate_drain: induced * (1.0 - flow.s) / 2.0,
            resistors,
            drain_shot,
            source_shot,
        }
    }
}
