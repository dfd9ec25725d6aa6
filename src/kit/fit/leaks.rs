//! Fits gate tunnelling, GIDL and impact ionisation, and leaves off what the kit does not have.

use super::descent::{misfit, refine};
use super::direct;
use super::evidence::EXTREMES;
use super::families::{LEAK_SHAPES, LEAKS};
use super::freedoms::Freedoms;
use super::goal::Goal;
use super::start::{ROOM, typical};
use crate::fit::solver::Effort;
use crate::kit::knots::Knots;
use crate::kit::reference::Reference;
use crate::kit::sweeps::Levels;
use crate::model::Card;
use crate::model::params::Param::{self, aii, bii, cii, jgidl, kgc, vgidl};
use crate::model::params::cells::CellShape;
use crate::model::params::{Params, SizeTerm};
use anyhow::Result;

/// A current stays on if it lowers the cost of each goal by this much, since every one slows the model.
const WORTHWHILE: f64 = 0.5;

fn goals(kit: &Reference, knots: &Knots, levels: Levels) -> Result<Vec<Goal>> {
    let (biases, mut goals) = (levels.leakage(), Vec::new());
    for (celsius, sizes) in [
        (ROOM, knots.some(12, 2).crossings(|_, _| true)),
        (ROOM, knots.some(2, 8).crossings(|_, _| true)),
        (EXTREMES[1], knots.some(4, 2).crossings(|_, _| true)),
    ] {
        goals.extend(
            kit.currents(&sizes, celsius, &biases)?.iter().map(|size| direct::leakage(&biases, size)),
        );
    }
    Ok(goals)
}

fn changed(card: &Card, values: &[(Param, f64)]) -> Card {
    let mut card = card.clone();
    values.iter().for_each(|&(id, value)| card.set(id, value.clamp(Card::spec(id).min, Card::spec(id).max)));
    card
}

/// A current far from its true size has no slope to follow, so each is first tried by decades, and with several
/// voltages in its exponent. One may stand in for another that is still off, which a second pass undoes.
fn first_values(card: &mut Card, goals: &[&Goal], usual: impl Fn(Param) -> f64) {
    let some: Vec<&Goal> = goals.iter().copied().step_by(3).collect();
    LEAK_SHAPES.iter().for_each(|&id| card.set(id, usual(id)));
    for &id in LEAKS.iter().rev().cycle().take(2 * LEAKS.len()) {
        let exponent =
            [(aii, bii), (jgidl, vgidl)].into_iter().find(|&(own, _)| own == id).map(|(_, voltage)| voltage);
        let mut trials = vec![changed(card, &[(id, 0.0)])];
        for share in if exponent.is_some() { &[0.4, 0.65, 1.0, 1.5][..] } else { &[1.0] } {
            let shaped = changed(card, exponent.map(|voltage| (voltage, share * usual(voltage))).as_slice());
            trials.extend((-6..=4).map(|power| changed(&shaped, &[(id, usual(id) * 10f64.powi(power))])));
        }
        let costs = trials.into_iter().map(|trial| (misfit(&trial, &some), trial));
        if let Some((_, best)) = costs.min_by(|a, b| a.0.total_cmp(&b.0)) {
            *card = best;
        }
    }
}

pub fn fit(card: &mut Card, kit: &Reference, knots: &Knots, levels: Levels) -> Result<()> {
    let goals = goals(kit, knots, levels)?;
    let goals: Vec<&Goal> = goals.iter().collect();
    let bare = card.clone();
    first_values(card, &goals, |id| typical(id, levels.supply, kit.wrapper.polarity));
    for effort in [12, 25].map(|iterations| Effort { iterations, tolerance: 0.001 }) {
        let (mut freedoms, both) = (Freedoms::default(), [LEAKS, LEAK_SHAPES].concat());
        freedoms.values(card, &both, 1.0);
        freedoms.warming(card, &both, 1.0);
        freedoms.cells(card, &both, false, &[CellShape::Lengths, CellShape::Widths], 1.0);
        freedoms.terms(card, &[vgidl, kgc, cii], &[SizeTerm::Length], 1.0);
        refine(card, &freedoms, &goals, 100.0, effort);
        let mut cost = misfit(card, &goals);
        for &id in LEAKS {
            let without = misfit(&changed(card, &[(id, 0.0)]), &goals);
            if without - cost < WORTHWHILE * goals.len() as f64 {
                card.set(id, 0.0);
                cost = without;
            }
        }
    }
    if LEAKS.iter().all(|&id| card.value(id.into()) == 0.0) {
        *card = bare;
    }
    Ok(())
}

/// Changes the size of a typical card's currents to that of another corner.
pub fn follow(card: &mut Card, kit: &Reference, knots: &Knots, levels: Levels) -> Result<()> {
    let (biases, mut freedoms) = (levels.leakage(), Freedoms::default());
    freedoms.values(card, LEAKS, 0.3);
    if !freedoms.knobs.is_empty() {
        let sizes = kit.currents(&knots.some(4, 2).crossings(|_, _| true), ROOM, &biases)?;
        let goals: Vec<Goal> = sizes.iter().map(|size| direct::leakage(&biases, size)).collect();
        refine(
            card,
            &freedoms,
            &goals.iter().collect::<Vec<_>>(),
            1.0,
            Effort { iterations: 8, tolerance: 0.003 },
        );
    }
    Ok(())
}
