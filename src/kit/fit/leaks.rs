//! Fits gate tunnelling, GIDL and impact ionisation, and leaves off what the kit does not have.

use super::descent::{misfit, refine};
use super::direct;
use super::families::{LEAK_SHAPES, LEAKS};
use super::freedoms::{Freedoms, term};
use super::goal::Goal;
use super::start::{ROOM, typical};
use crate::fit::solver::Effort;
use crate::kit::knots::Knots;
use crate::kit::reference::Reference;
use crate::kit::sweeps::Levels;
use crate::model::Card;
use crate::model::params::cells::Shape;
use crate::model::params::{Params, SizeTerm};
use anyhow::Result;

/// A current stays on if it lowers the cost of each goal by this much, since every one slows the model.
const WORTHWHILE: f64 = 0.5;

fn goals(kit: &Reference, knots: &Knots, levels: Levels) -> Result<Vec<Goal>> {
    let (biases, mut goals) = (levels.leakage(), Vec::new());
    for (celsius, sizes) in [
        (ROOM, knots.some(12, 2).crossings(|_, _| true)),
        (ROOM, knots.some(2, 8).crossings(|_, _| true)),
        (125.0, knots.some(4, 2).crossings(|_, _| true)),
    ] {
        goals.extend(
            kit.currents(&sizes, celsius, &biases)?.iter().map(|size| direct::leakage(&biases, size)),
        );
    }
    Ok(goals)
}

pub fn fit(card: &mut Card, kit: &Reference, knots: &Knots, levels: Levels) -> Result<()> {
    let goals = goals(kit, knots, levels)?;
    let goals: Vec<&Goal> = goals.iter().collect();
    let usual = |id| typical(id, levels.supply, kit.wrapper.polarity);
    let (bare, cost_with) = (card.clone(), |card: &Card, id, value| {
        let mut trial = card.clone();
        trial.set(id, value);
        misfit(&trial, &goals)
    });
    LEAK_SHAPES.iter().for_each(|&id| card.set(id, usual(id)));
    // A current far from its true size has no slope to follow, so each is first tried by decades.
    for &id in LEAKS {
        let decades =
            (-6..=4).map(|power| usual(id) * 10f64.powi(power)).filter(|&value| value < Card::spec(id).max);
        let best = [0.0]
            .into_iter()
            .chain(decades)
            .map(|value| (cost_with(card, id, value), value))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        card.set(id, best.map_or(0.0, |(_, value)| value));
    }
    for effort in [12, 25].map(|iterations| Effort { iterations, tolerance: 0.003 }) {
        let (mut freedoms, both) = (Freedoms::default(), [LEAKS, LEAK_SHAPES].concat());
        freedoms.values(card, &both, 1.0);
        freedoms.warming(card, &both, 1.0);
        freedoms.cells(card, &both, false, &[Shape::Lengths, Shape::Widths], 1.0);
        freedoms.terms(
            card,
            &[
                crate::model::params::Param::vgidl,
                crate::model::params::Param::kgc,
                crate::model::params::Param::cii,
            ],
            &[SizeTerm::Length],
            1.0,
        );
        refine(card, &freedoms, &goals, 100.0, effort);
        for &id in LEAKS {
            if cost_with(card, id, 0.0) - misfit(card, &goals) < WORTHWHILE * goals.len() as f64 {
                card.set(id, 0.0);
            }
        }
    }
    if LEAKS.iter().all(|&id| card.value(id.into()) == 0.0) {
        *card = bare;
    }
    let _ = term;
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
