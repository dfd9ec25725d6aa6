//! The source and drain resistances, and their folding into the channel.

use super::constants::ZERO_CELSIUS;
use super::params::{Card, Instance, Local};

impl Instance {
    /// Of one device's drain and source, at the card's own temperature.
    pub fn series_resistances(&self, card: &Card) -> [f64; 2] {
        [card.rd + card.rdw / self.w + card.rsh * self.nrd, card.rs + card.rsw / self.w + card.rsh * self.nrs]
    }
}

impl Card {
    /// The factor on those resistances at a temperature.
    pub fn series_warming(&self, kelvin: f64) -> f64 {
        (self.tcr * (kelvin - self.tnom - ZERO_CELSIUS)).exp()
    }
}

impl Local {
    /// The values of a channel that loses as much current as `rfold` takes the resistances to cost: by mobility
    /// loss, and where the carriers saturate, by a lower velocity.
    pub(super) fn folded(&self, card: &Card, instance: &Instance, kelvin: f64) -> Self {
        if card.rfold == 0.0 {
            return *self;
        }
        let ohms = instance.series_resistances(card).iter().sum::<f64>() * card.series_warming(kelvin);
        let slowness = ohms * self.cox * self.w;
        Self {
            theta: self.theta + slowness * self.u0 / self.l,
            vmax: self.vmax / (1.0 + 0.5 * slowness * self.vmax),
            ..*self
        }
    }
}
