//! The gate's resistance: that of the electrode, and with `knqs` a share of the channel's.

use super::branch::{Branch, Depends, Spectrum};
use super::node::{Ends, Node::*};
use super::overlaps::Overlaps;
use super::part::{Amount, At, Carried, Controls, Density, Part, Reported, Site, reported};
use super::resistor::conductance;
use crate::math::Real;
use crate::model::params::Instance;

/// The least gate resistance when the channel's share is on, since that share vanishes below threshold.
const SMALLEST_WITH_CHANNEL: f64 = 1e-3;

#[derive(Clone, Copy, Debug, Default)]
pub struct GateResistance {
    /// The electrode's conductance.
    electrode: f64,
    /// knqs, weighted by the channel's share of the gate capacitance.
    share: f64,
}

impl Part<2> for GateResistance {
    /// The conductance, and how it follows the bias.
    const BRANCHES: [Branch; 2] =
        [Branch::series(GI, G).noise(c"rg", Spectrum::White), Branch::new(GI, G).current(Depends::Bias)];
    const CONTROLS: &[Ends] = &[(GI, G)];
    const OUTPUTS: &[Reported<Self>] =
        &[reported!(rgate, "Ohm", "Gate resistance, with the channel's share", |gate, at, _| {
            if gate.conductance(at) > 0.0 { gate.conductance(at).recip() } else { 0.0 }
        })];

    fn new(site @ &Site { process, instance, local, .. }: &Site<'_>) -> Self {
        let (card, Instance { w, l, nf, m, .. }) = (&process.card, instance);
        // A finger is a distributed line: a third of its resistance from one end, a twelfth from both.
        let finger = card.rshg * (w / nf) / (3.0 * card.ngcon * card.ngcon * l) + card.rgcon / card.ngcon;
        let resistance = (card.rg + finger / nf + card.rint / (w * l)) * local.factrg;
        if card.knqs == 0.0 || card.is_distributed() || *m == 0.0 {
            return Self { electrode: conductance(resistance, *m), share: 0.0 };
        }
        let (oxide, overlaps) = (m * local.cox * local.w * local.l, Overlaps::new(site));
        let outside = overlaps.capacitance(&process.drain_overlap, 0.0)
            + overlaps.capacitance(&process.source_overlap, 0.0);
        Self {
            electrode: conductance(resistance.max(SMALLEST_WITH_CHANNEL), *m),
            share: card.knqs * (oxide / (oxide + outside)).powi(2),
        }
    }

    fn live(&self, _: &Site<'_>) -> [bool; 2] {
        [self.electrode > 0.0, self.share > 0.0]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, controls: Controls) -> [Carried<T>; 2] {
        let current = Amount::proportional(self.conductance(at), controls);
        [Carried::current(current), Carried::current(current.rest)]
    }

    /// Only the electrode is a noisy resistor; the channel's share makes the induced gate noise.
    fn noise(&self, at: &At<'_, f64>, _: Controls) -> [Density; 2] {
        let noisy =
            if self.share > 0.0 { self.conductance(at).square() / self.electrode } else { self.electrode };
        [Density::white(at.channel.four_kt() * noisy), Density::NONE]
    }
}

impl GateResistance {
    /// The channel's share fades with the channel's part in the gate capacitance, qm/(qm + 1), squared.
    #[inline(always)]
    fn conductance<T: Real>(&self, at: &At<'_, T>) -> T {
        if self.share == 0.0 {
            return T::constant(self.electrode);
        }
        let q = at.flow.qm + 1.0;
        let channel = at.flow.conductance * q.square() * q;
        channel / (channel * self.electrode.recip() + at.flow.qm.square() * self.share)
    }
}
