//! The card from which a fit starts.

use super::families::*;
use super::freedoms::term;
use crate::kit::knots::{Knots, single, within};
use crate::kit::reference::Reference;
use crate::kit::span::Span;
use crate::kit::sweeps::Levels;
use crate::model::params::cells::LENGTH_KNOTS;
use crate::model::params::{Param, Params};
use crate::model::size_map::{FIRST_LENGTH_KNOT, FIRST_WIDTH_KNOT, blocks};
use crate::model::{Bias, Card, DRAIN, GATE, OXIDE_PERMITTIVITY};
use anyhow::{Context, Result};

pub const ROOM: f64 = 27.0;
/// The supply for which the priors are stated.
const PRIOR_SUPPLY: f64 = 1.2;

/// Finds the threshold of a middling size: the gate voltage at which gm/Id has fallen to 60 % of its peak.
pub fn levels(kit: &Reference, span: &Span) -> Result<Levels> {
    const STEP: f64 = 0.02;
    let gates = (0..).map(|step| STEP * f64::from(step) - 0.8).take_while(|&vg| vg < span.supply);
    let biases: Vec<_> = gates.map(|vg| Bias { vd: 0.3 * span.supply, vg, vs: 0.0 }).collect();
    let size = single(within(span.widths, 0.5), within(span.lengths, 0.3));
    let readings = kit.currents(&[size], ROOM, &biases)?.remove(0).readings;
    let on = |pair: &[[f64; 4]]| pair[0][DRAIN] > 1e-11 * size.w / size.l;
    let slopes: Vec<f64> = readings
        .windows(2)
        .map(|pair| if on(pair) { (pair[1][DRAIN] / pair[0][DRAIN]).ln() } else { 0.0 })
        .collect();
    let peak = (0..slopes.len()).max_by(|&a, &b| slopes[a].total_cmp(&slopes[b])).unwrap_or(0);
    let fallen = (peak..slopes.len()).find(|&point| slopes[point] < 0.6 * slopes[peak]);
    let point = fallen.with_context(|| format!("it does not turn on at --supply {}", span.supply))?;
    Ok(Levels { supply: span.supply, threshold: biases[point].vg })
}

/// The value that the declaration calls typical, for this supply and polarity.
pub fn typical(id: Param, supply: f64, polarity: f64) -> f64 {
    Card::spec(id).prior.map_or(Card::default().value(id.into()), |prior| {
        let scale = (supply / PRIOR_SUPPLY).powf(prior.supply_power)
            * if polarity < 0.0 { prior.for_holes } else { 1.0 };
        (prior.typical * scale).clamp(prior.low, prior.high)
    })
}

/// Typical values, with the oxide, threshold and mobility of a large device. Like every card during a fit, it
/// describes an NMOS.
pub fn card(kit: &Reference, knots: &Knots, Levels { supply, threshold }: Levels) -> Result<Card> {
    use Param::*;
    let mut card = Card::with(&[
        (ovmod, 2.0),
        (rfold, 1.0),
        (opsign, 1.0),
        (tnom, ROOM),
        (lref, knots.lengths[0]),
        (wref, knots.widths[0]),
    ]);
    for (first, sizes) in [(FIRST_LENGTH_KNOT, &knots.lengths), (FIRST_WIDTH_KNOT, &knots.widths)] {
        sizes.iter().enumerate().for_each(|(knot, &size)| card.set_index(first + knot, size));
    }
    for &id in CHANNEL.iter().chain(CHARGES).chain(OVERLAP) {
        card.set(id, typical(id, supply, kit.wrapper.polarity));
        if let Some(index) = term(id, None, true) {
            card.set_index(index, Card::SPECS[index].prior.map_or(0.0, |prior| prior.typical));
        }
    }
    for (first, block) in
        blocks().filter(|(_, block)| ALL_CELLS.iter().any(|&id| usize::from(id) == block.of))
    {
        card.set_index(block.of, 0.0);
        let of_length = |l: f64| {
            let barrier = 0.001 + 0.02 * (knots.lengths[0] / l).powi(2);
            if block.of == sigma as usize { barrier } else { 0.2 * barrier / supply }
        };
        let columns = block.shape.cells() / LENGTH_KNOTS;
        for (row, &l) in knots.lengths.iter().enumerate() {
            (0..columns.min(knots.widths.len()))
                .for_each(|column| card.set_index(first + row * columns + column, of_length(l)));
        }
    }
    let large = single(knots.widths[knots.widths.len() - 1], knots.lengths[knots.lengths.len() - 1]);
    let on = [Bias { vd: 0.02, vg: threshold + 0.5, vs: 0.0 }];
    let oxide = kit.capacitances(&[large], ROOM, &on)?[0].readings[0][GATE][GATE] / (large.w * large.l);
    let mobility =
        kit.currents(&[large], ROOM, &on)?[0].readings[0][DRAIN] / (oxide * large.w / large.l * 0.5 * 0.02);
    let found = [
        (tox, OXIDE_PERMITTIVITY / oxide),
        (u0, 1.2 * mobility),
        (vto, threshold),
        (gamma, 0.3 * supply.sqrt()),
        (kqsat, 0.1),
    ];
    for (id, value) in found {
        card.set(id, value.clamp(Card::spec(id).min, Card::spec(id).max));
    }
    Ok(card)
}
