//! The capacitance between the drain's and the source's contacts and wires.

use super::branch::{Branch, Depends};
use super::node::Node::*;
use super::part::{At, Carried, Controls, Part, Reported, Site, reported};
use crate::math::Real;

#[derive(Clone, Copy, Debug, Default)]
pub struct DrainSource {
    capacitance: f64,
}

impl Part<1> for DrainSource {
    const BRANCHES: [Branch; 1] = [Branch::new(DI, SI).charge(Depends::Bias)];
    const OUTPUTS: &[Reported<Self>] =
        &[reported!(cdsol, "F", "Drain-source capacitance outside the channel", |it, _, _| it.capacitance)];

    fn new(&Site { process, instance, .. }: &Site<'_>) -> Self {
        Self { capacitance: instance.m * process.card.cdsw * instance.w }
    }

    fn live(&self, _: &Site<'_>) -> [bool; 1] {
        [self.capacitance > 0.0]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, _: Controls) -> [Carried<T>; 1] {
        [Carried::charge((at.bias.vd - at.bias.vs) * self.capacitance)]
    }
}
