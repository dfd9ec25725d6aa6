//! The values in force of the parameters whose defaults follow from others.

use super::constants::ZERO_CELSIUS;
use super::params::{Card, Instance, InstanceParam, Param, Params};

impl Card {
    /// `vto` or its default, with the sign of an NMOS.
    pub fn threshold(&self, polarity: f64) -> f64 {
        if self.given.vto { polarity * self.vto } else { 0.5 }
    }

    /// The card as a user reads it back.
    pub fn in_force(&self) -> Self {
        let (mut card, polarity) = (self.clone(), self.polarity().unwrap_or(1.0));
        card.set(Param::r#type, polarity);
        card.set(Param::vto, polarity * self.threshold(polarity));
        card
    }
}

impl Instance {
    /// The device's temperature in a circuit at `circuit_kelvin`.
    pub fn celsius(&self, circuit_kelvin: f64) -> f64 {
        self.dtemp + if self.given.temp { self.temp } else { circuit_kelvin - ZERO_CELSIUS }
    }

    /// The area and perimeter of the drain, then of the source. Fingers share diffusions, and with an even
    /// number the source has the two outer ones.
    pub fn diffusions(&self, card: &Card) -> [(f64, f64); 2] {
        let finger = self.w / self.nf;
        let (area, outline) =
            (finger * card.ldif, if card.ldif > 0.0 { 2.0 * (finger + card.ldif) } else { 0.0 });
        let drains = (self.nf / 2.0).ceil();
        let sources = self.nf + 1.0 - drains;
        let or = |given: bool, value: f64, default: f64| if given { value } else { default };
        let given = &self.given;
        [
            (or(given.ad, self.ad, drains * area), or(given.pd, self.pd, drains * outline)),
            (or(given.r#as, self.r#as, sources * area), or(given.ps, self.ps, sources * outline)),
        ]
    }

    /// The instance as a user reads it back.
    pub fn in_force(&self, card: &Card, circuit_kelvin: f64) -> Self {
        use InstanceParam::*;
        let (mut instance, [drain, source]) = (self.clone(), self.diffusions(card));
        let celsius = self.celsius(circuit_kelvin);
        for (id, value) in [(ad, drain.0), (pd, drain.1), (r#as, source.0), (ps, source.1), (temp, celsius)] {
            instance.set(id, value);
        }
        instance
    }

    /// What the line asks for and does not get, one sentence for each kind.
    pub fn ignored(&self) -> [Option<&'static str>; 2] {
        [
            (self.mult != 1.0 && self.mult != self.m)
                .then_some("mult has no effect: give the number of devices as m"),
            (self.sa + self.sb + self.sd > 0.0)
                .then_some("sa, sb and sd have no effect: stress from the layout is not modelled"),
        ]
    }
}
