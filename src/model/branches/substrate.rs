//! A junction that reaches the inner bulk through a resistance of its own.

use super::branch::{Branch, Depends, Spectrum};
use super::junctions::{Junction, JunctionLaw, Junctions};
use super::node::{Ends, Node};
use super::part::{Amount, At, Carried, Controls, Density, Part, Reported, Site, reported};
use super::resistor::conductance;
use crate::math::Real;
use crate::model::bias::{Bias, DRAIN};

/// Of the drain or the source. Without the resistance the junction is one of [`Junctions`], and only its noise and
/// its reported capacitance come from here.
#[derive(Clone, Copy, Debug, Default)]
pub struct Substrate<const END: usize> {
    conductance: f64,
    pub junction: Junction,
    pub law: JunctionLaw,
}

impl<const END: usize> Substrate<END> {
    const UNDER: Node = if END == DRAIN { Node::BD } else { Node::BS };

    #[inline(always)]
    fn reverse_bias<T: Real>(bias: Bias<T>, controls: Controls) -> T {
        (if END == DRAIN { bias.vd } else { bias.vs }) - controls[0]
    }

    fn capacitance(&self, at: &At<'_, f64>, controls: Controls) -> f64 {
        self.law.charge::<f64>(&at.process.layers, &self.junction, Self::reverse_bias(at.bias, controls)).1
    }
}

impl<const END: usize> Part<2> for Substrate<END> {
    const BRANCHES: [Branch; 2] = [
        Branch::series(Self::UNDER, Node::BI)
            .noise(if END == DRAIN { c"rdb" } else { c"rsb" }, Spectrum::White),
        Branch::new(Node::INNER[END], Self::UNDER)
            .current(Depends::Both)
            .charge(Depends::Both)
            .noise(if END == DRAIN { c"shotd" } else { c"shots" }, Spectrum::White),
    ];
    const CONTROLS: &'static [Ends] = &[(Self::UNDER, Node::BI)];
    const OUTPUTS: &'static [Reported<Self>] = &[match END {
        DRAIN => reported!(cjd, "F", "Drain junction capacitance", Self::capacitance),
        _ => reported!(cjs, "F", "Source junction capacitance", Self::capacitance),
    }];

    fn new(site: &Site<'_>) -> Self {
        let resistance = site.instance.under_diffusions(&site.process.card)[usize::from(END != DRAIN)];
        let Junctions { drain, source, law, .. } = Junctions::both(site);
        Self {
            conductance: conductance(resistance, site.instance.m) / site.local.factrj,
            junction: if END == DRAIN { drain } else { source },
            law,
        }
    }

    fn live(&self, _: &Site<'_>) -> [bool; 2] {
        [self.conductance > 0.0; 2]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, controls: Controls) -> [Carried<T>; 2] {
        let reverse = Self::reverse_bias(at.bias, controls);
        let [current, charge] = self.law.amounts(at, &self.junction, reverse.value());
        [
            Carried::current(Amount::linear(self.conductance)),
            Carried {
                current: of_both(reverse, current, controls),
                charge: of_both(reverse, charge, controls),
            },
        ]
    }

    fn noise(&self, at: &At<'_, f64>, controls: Controls) -> [Density; 2] {
        let shot = self.law.shot_noise(&self.junction, Self::reverse_bias(at.bias, controls));
        [Density::white(at.channel.four_kt() * self.conductance), Density::white(shot)]
    }
}

/// A function of the reverse bias, from its value and slope.
#[inline(always)]
fn of_both<T: Real>(reverse: T, (value, slope): (f64, f64), controls: Controls) -> Amount<T> {
    Amount { rest: reverse.chain(value + slope * controls[0], slope), ..Amount::linear(-slope) }
}
