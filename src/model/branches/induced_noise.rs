//! The gate noise that the channel's noise induces.
//!
//! A simulator's sources are uncorrelated. To correlate the two, the channel's noise current passes a small
//! conductance, and the gate's charge follows the voltage across that.

use super::branch::{Branch, Depends, Spectrum};
use super::node::{Ends, Node::*};
use super::part::{Amount, At, Carried, Controls, Density, Part, Site};
use crate::math::Real;
use crate::model::params::Card;
use std::f64::consts::TAU;

/// The `ignmod` that correlates the gate's noise with the drain's.
const CORRELATED: f64 = 2.0;
/// The conductance that measures the noise current, per device. Its value cancels; a small one keeps a start
/// from inconsistent initial voltages from putting charge on the gate.
const SENSE: f64 = 1e-6;

/// A distributed channel induces the noise by itself.
fn mode(card: &Card) -> f64 {
    if card.is_distributed() { 0.0 } else { card.ignmod }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct InducedNoise {
    sense: f64,
}

impl Part<3> for InducedNoise {
    const BRANCHES: [Branch; 3] = [
        Branch::series(NI, SI),
        Branch::new(GI, SI).charge(Depends::Both).noise(c"igs", Spectrum::PowerLaw),
        Branch::new(GI, DI).charge(Depends::Both).noise(c"igd", Spectrum::PowerLaw),
    ];
    const CONTROLS: &[Ends] = &[(NI, SI)];

    fn new(site: &Site<'_>) -> Self {
        Self { sense: if mode(&site.process.card) == CORRELATED { SENSE * site.instance.m } else { 0.0 } }
    }

    fn live(&self, _: &Site<'_>) -> [bool; 3] {
        [self.sense > 0.0; 3]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, controls: Controls) -> [Carried<T>; 3] {
        let (half, s) = (at.channel.induction(&at.flow).correlated * (0.5 * self.sense), at.flow.s);
        [
            Carried::current(Amount::linear(self.sense)),
            Carried::charge(Amount::proportional(half * (s + 1.0), controls)),
            Carried::charge(Amount::proportional(half * (-s + 1.0), controls)),
        ]
    }

    /// With correlation, the sources hold only the part that is independent of the drain's noise.
    fn noise(&self, at: &At<'_, f64>, _: Controls) -> [Density; 3] {
        let (card, induction) = (&at.process.card, at.channel.induction(&at.flow));
        let time_squared = match mode(card) {
            0.0 => 0.0,
            CORRELATED => induction.mean_square - induction.correlated.square(),
            _ => induction.mean_square,
        };
        let whole = at.channel.thermal_noise(&at.flow) * time_squared.max(0.0) * TAU.square();
        let towards = |end: f64| Density { power: whole * (1.0 + end * at.flow.s) / 2.0, exponent: -2.0 };
        [Density::NONE, towards(1.0), towards(-1.0)]
    }
}
