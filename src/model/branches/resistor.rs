//! The series resistances of the drain, the source and the bulk.

use super::branch::{Branch, Spectrum};
use super::node::{Ends, Node};
use super::part::{Amount, At, Carried, Controls, Density, Part, Site};
use crate::math::Real;
use crate::model::bias::{DRAIN, SOURCE};

/// Anything less is a short: its conductance would swamp the rest of the matrix in rounding.
const SMALLEST: f64 = 1e-6;

/// Of `m` resistors in parallel; 0 stands for a short.
pub(super) fn conductance(resistance: f64, m: f64) -> f64 {
    if resistance < SMALLEST { 0.0 } else { m / resistance }
}

/// Between a terminal and its inner node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Resistor<const TERMINAL: usize> {
    conductance: f64,
}

#[cfg(feature = "cli")]
impl<const TERMINAL: usize> Resistor<TERMINAL> {
    pub fn voltage_at(&self, current: f64) -> f64 {
        if self.conductance > 0.0 { current / self.conductance } else { 0.0 }
    }
}

impl<const TERMINAL: usize> Part<1> for Resistor<TERMINAL> {
    const BRANCHES: [Branch; 1] = [Branch::series(Node::INNER[TERMINAL], Node::ALL[TERMINAL])
        .noise([c"rd", c"rg", c"rs", c"rb"][TERMINAL], Spectrum::White)];
    const CONTROLS: &'static [Ends] = &[Self::BRANCHES[0].ends];

    fn new(&Site { process, instance, local, kelvin }: &Site<'_>) -> Self {
        let (card, [drain, source]) = (&process.card, instance.series_resistances(&process.card));
        // Whether a node exists must not depend on temperature, so warming applies after that is decided.
        let (resistance, factor) = match TERMINAL {
            DRAIN | SOURCE if card.rfold == 1.0 => (0.0, 1.0),
            DRAIN => (drain, card.series_warming(kelvin)),
            SOURCE => (source, card.series_warming(kelvin)),
            _ => (card.rb + card.rbw / instance.w + card.rbf / instance.nf, local.factrb),
        };
        Self { conductance: conductance(resistance, instance.m) / factor }
    }

    fn live(&self, _: &Site<'_>) -> [bool; 1] {
        [self.conductance > 0.0]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, _: &At<'_, T>, _: Controls) -> [Carried<T>; 1] {
        [Carried::current(Amount::linear(self.conductance))]
    }

    fn noise(&self, at: &At<'_, f64>, _: Controls) -> [Density; 1] {
        [Density::white(at.channel.four_kt() * self.conductance)]
    }
}
