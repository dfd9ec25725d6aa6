//! The values in force of the parameters whose defaults follow from others.

use super::constants::ZERO_CELSIUS;
use super::params::{Card, Instance, InstanceParam, Param, Params};

impl Card {
    /// `vto` or its default, with the sign of an NMOS.
    pub fn threshold(&self, polarity: f64) -> f64 {
        if self.given.vto { polarity * self.vto } else { 0.5 }
    }

    /// Whether the channel is a distributed line, which brings its own resistance and gate noise.
    pub fn is_distributed(&self) -> bool {
        self.nqsmod == 1.0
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

    /// How many drains and sources there are. Fingers share them, and with an even number the source has the two
    /// outer ones.
    fn diffusion_counts(&self) -> [f64; 2] {
        let drains = (self.nf / 2.0).ceil();
        [drains, self.nf + 1.0 - drains]
    }

    /// The resistance between the inner bulk and the drain's junctions, then the source's.
    pub fn under_diffusions(&self, card: &Card) -> [f64; 2] {
        let ([drains, sources], finger) = (self.diffusion_counts(), self.w / self.nf);
        [card.rdbw / (drains * finger), card.rsbw / (sources * finger)]
    }

    /// The area and perimeter of the drain, then of the source.
    pub fn diffusions(&self, card: &Card) -> [(f64, f64); 2] {
        let finger = self.w / self.nf;
        let ([drains, sources], outer_drains) = (self.diffusion_counts(), self.nf % 2.0);
        let [drain, source] =
            [(drains, outer_drains), (sources, 2.0 - outer_drains)].map(|(count, outer)| {
                let length = count * card.ldif + outer * (card.ldifo - card.ldif);
                (finger * length, if length > 0.0 { 2.0 * (count * finger + length) } else { 0.0 })
            });
        let or = |given: bool, value: f64, default: f64| {
            if given && (value > 0.0 || card.difmod == 0.0) { value } else { default }
        };
        let given = &self.given;
        [
            (or(given.ad, self.ad, drain.0), or(given.pd, self.pd, drain.1)),
            (or(given.r#as, self.r#as, source.0), or(given.ps, self.ps, source.1)),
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
    pub fn ignored(&self, card: &Card) -> [Option<&'static str>; 4] {
        let [is_length_outside, is_width_outside] = card.is_outside_map(self);
        [
            (self.mult != 1.0 && self.mult != self.m)
                .then_some("mult has no effect: give the number of devices as m"),
            (self.sa + self.sb + self.sd > 0.0)
                .then_some("sa, sb and sd have no effect: stress from the layout is not modelled"),
            is_length_outside
                .then_some("l is outside the fitted range, from the card's first lknot to its last"),
            is_width_outside
                .then_some("w/nf is outside the fitted range, from the card's first wknot to its last"),
        ]
    }
}
