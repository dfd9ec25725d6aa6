//! The series resistances of the four terminals.

use super::{Card, Instance, ZERO_CELSIUS};

/// Anything less is a short: its conductance would swamp the rest of the matrix in rounding.
const SMALLEST: f64 = 1e-6;
/// The least gate resistance when the channel's share is on, since that share vanishes below threshold.
const SMALLEST_WITH_CHANNEL: f64 = 1e-3;

/// The conductances of all `m` devices together, in terminal order; 0 stands for a short.
pub fn series_conductances(card: &Card, instance: &Instance, kelvin: f64) -> [f64; 4] {
    let Instance { w, l, nf, m, .. } = *instance;
    // A finger is a distributed line: a third of its resistance from one end, a twelfth from both.
    let finger = card.rshg * (w / nf) / (3.0 * card.ngcon * card.ngcon * l) + card.rgcon / card.ngcon;
    let gate = (card.rg + finger / nf).max(if card.knqs > 0.0 { SMALLEST_WITH_CHANNEL } else { 0.0 });
    // Whether a node exists must not depend on temperature, so warming applies after that is decided.
    let warming = (card.tcr * (kelvin - card.tnom - ZERO_CELSIUS)).exp();
    let resistances = [
        (card.rd + card.rdw / w, warming),
        (gate, 1.0),
        (card.rs + card.rsw / w, warming),
        (card.rb + card.rbw / w, 1.0),
    ];
    resistances.map(|(nominal, factor)| if nominal < SMALLEST { 0.0 } else { m / (nominal * factor) })
}
