//! The distributed channel of `nqsmod=1`, as a chain from the source to the drain beside the quasi-static one.
//!
//! The chain carries only the departure from the quasi-static current, so at DC its nodes rest at ground.

use super::branch::{Branch, Depends, Spectrum};
use super::node::{Ends, Node, Node::*};
use super::part::{Amount, At, Carried, Controls, Density, Part, Site};
use crate::math::Real;
use crate::model::channel::{Lagging, SECTION_RULE, STATES};

/// The fall of u per volt on a state's node. A full channel then swings by about a volt, which suits a simulator's
/// tolerances.
const PER_VOLT: f64 = 1e3;

#[derive(Clone, Copy, Debug, Default)]
pub struct Line;

const fn section(towards_drain: Node, towards_source: Node) -> Branch {
    Branch::new(towards_drain, towards_source).current(Depends::Both)
}

impl Part<13> for Line {
    const BRANCHES: [Branch; 13] = [
        section(X1, SI).noise(c"line1", Spectrum::White),
        section(X2, X1).noise(c"line2", Spectrum::White),
        section(X3, X2).noise(c"line3", Spectrum::White),
        section(DI, X3).noise(c"line4", Spectrum::White),
        Branch::new(X1, BI).charge(Depends::Both),
        Branch::new(X2, BI).charge(Depends::Both),
        Branch::new(X3, BI).charge(Depends::Both),
        Branch::new(DI, BI).charge(Depends::Both),
        Branch::new(GI, BI).charge(Depends::Both),
        Branch::new(SI, BI).charge(Depends::Both),
        Branch::state(X1),
        Branch::state(X2),
        Branch::state(X3),
    ];
    const CONTROLS: &[Ends] = &[(X1, Ground), (X2, Ground), (X3, Ground)];
    const RESTS_AT_DC: bool = true;

    fn new(_: &Site<'_>) -> Self {
        Self
    }

    fn live(&self, site: &Site<'_>) -> [bool; 13] {
        [site.process.card.is_distributed() && site.instance.m > 0.0; 13]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, controls: Controls) -> [Carried<T>; 13] {
        let conductance = at.channel.line_conductance(&at.flow) * PER_VOLT;
        let [x1, x2, x3] = controls;
        let charges = at.channel.line_charges(&at.flow, [-PER_VOLT * x1, -PER_VOLT * x2, -PER_VOLT * x3]);
        [
            current(conductance, 0, [1.0, 0.0, 0.0], controls),
            current(conductance, 1, [-1.0, 1.0, 0.0], controls),
            current(conductance, 2, [0.0, -1.0, 1.0], controls),
            current(conductance, 3, [0.0, 0.0, -1.0], controls),
            charge(charges.states[0], controls),
            charge(charges.states[1], controls),
            charge(charges.states[2], controls),
            charge(charges.drain, controls),
            charge(charges.gate, controls),
            charge(charges.source, controls),
            Carried::nothing(),
            Carried::nothing(),
            Carried::nothing(),
        ]
    }

    fn noise(&self, at: &At<'_, f64>, _: Controls) -> [Density; 13] {
        let (card, mut densities) = (&at.process.card, [Density::NONE; 13]);
        if card.is_distributed() {
            let sections = at.channel.line_noise(&at.flow, at.channel.thermal_noise(&at.flow));
            densities[..sections.len()].copy_from_slice(&sections.map(Density::white));
        }
        densities
    }
}

/// Of a section whose voltage is the states with these signs.
#[inline(always)]
fn current<T: Real>(conductance: T, section: usize, signs: [f64; STATES], controls: Controls) -> Carried<T> {
    let conductance = conductance * SECTION_RULE[section].1.recip();
    let (g, [a, b, c]) = (conductance.value(), signs);
    let voltage = a * controls[0] + b * controls[1] + c * controls[2];
    Carried::current(Amount { rest: conductance.chain(0.0, voltage), slopes: [a * g, b * g, c * g] })
}

#[inline(always)]
fn charge<T: Real>(Lagging { value, slopes: [a, b, c] }: Lagging<T>, controls: Controls) -> Carried<T> {
    Carried::charge(Amount::tangent(value, [-PER_VOLT * a, -PER_VOLT * b, -PER_VOLT * c], controls))
}
