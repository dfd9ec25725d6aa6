//! Fits the junctions: their capacitance, their current, and the sizes that they have by default.

use super::descent::refine;
use super::evidence::EXTREMES;
use super::families::{DEPLETION, DIODES};
use super::freedoms::Freedoms;
use super::goal::Goal;
use super::start::{ROOM, typical};
use super::{alternating, direct};
use crate::fit::solver::Effort;
use crate::kit::knots::{Knots, within};
use crate::kit::reference::Reference;
use crate::kit::sweeps::Levels;
use crate::model::params::{Param, Params};
use crate::model::{Card, Instance};
use crate::testbench::{Diffusions, Dimensions};
use anyhow::Result;

const EFFORT: Effort = Effort { iterations: 60, tolerance: 1e-4 };

/// Short devices with the kit's own diffusions, with usual ones, and with much area or much perimeter.
fn sizes(kit: &Reference, knots: &Knots) -> Vec<Dimensions> {
    let (l, widths) = (knots.lengths[0], [knots.widths[0], knots.widths[knots.widths.len() - 1]]);
    let mut all = Vec::new();
    for finger in [0.25, 0.6].map(|share| within(widths, share)) {
        let counts: &[f64] = if kit.wrapper.takes_fingers() { &[1.0, 2.0, 5.0] } else { &[1.0] };
        all.extend(counts.iter().map(|&nf| Dimensions { w: finger * nf, l, nf, junction: None }));
        let outlines = [2.0 * l, 4.0 * l].map(|length| (finger * length, 2.0 * (finger + length)));
        for (area, perimeter) in
            outlines.into_iter().chain([(100.0 * finger * l, 3.0 * finger), (finger * l, 40.0 * finger)])
        {
            let junction = Some(Diffusions::Stated([area, perimeter, area, perimeter].map(Some)));
            all.extend(kit.wrapper.takes_junctions().then_some(Dimensions {
                w: finger,
                l,
                nf: 1.0,
                junction,
            }));
        }
    }
    all
}

fn goals(kit: &Reference, knots: &Knots, levels: Levels, temperatures: &[f64]) -> Result<[Vec<Goal>; 2]> {
    let (sizes, biases, mut charges, mut currents) =
        (sizes(kit, knots), levels.junctions(), Vec::new(), Vec::new());
    // The odd shapes only have to tell the area's share from the perimeter's.
    let weight = |size: &Instance| {
        if size.pd > 10.0 * size.w || size.ad > 20.0 * size.w * size.l { 0.15 } else { 1.0 }
    };
    for &celsius in temperatures {
        let measured = kit.capacitances(&sizes, celsius, &biases)?;
        charges.extend(
            measured.iter().map(|size| alternating::junctions(&biases, size).times(weight(&size.instance))),
        );
        currents.extend(
            kit.currents(&sizes, celsius, &biases)?.iter().map(|size| direct::junctions(&biases, size)),
        );
    }
    Ok([charges, currents])
}

fn refine_both(card: &mut Card, goals: &[Vec<Goal>; 2], families: [&[Param]; 2], looseness: f64) {
    for (goals, family) in goals.iter().zip(families) {
        let mut freedoms = Freedoms::default();
        freedoms.values(card, family, looseness);
        refine(card, &freedoms, &goals.iter().collect::<Vec<_>>(), 100.0, EFFORT);
    }
}

pub fn fit(card: &mut Card, kit: &Reference, knots: &Knots, levels: Levels) -> Result<()> {
    use Param::*;
    for id in [cj, pb, mj, cjsw, tcj, tpb, js, jsw, nj, eg] {
        card.set(id, typical(id, levels.supply, 1.0));
    }
    for (id, value) in [(cjswg, 1e-10), (pbsw, 0.8), (mjsw, 0.33), (tcjsw, card.tcj), (jswg, card.jsw)] {
        card.set(id, value);
    }
    if kit.wrapper.has_default_junctions() {
        [(ldif, 3.0 * knots.lengths[0]), (ldifo, 3.0 * knots.lengths[0]), (difmod, 1.0)]
            .into_iter()
            .for_each(|(id, value)| card.set(id, value));
    }
    refine_both(card, &goals(kit, knots, levels, &[ROOM, EXTREMES[1]])?, [DEPLETION, DIODES], 3.0);
    Ok(())
}

/// Changes a typical card's junctions to those of another corner.
pub fn follow(card: &mut Card, kit: &Reference, knots: &Knots, levels: Levels) -> Result<()> {
    use Param::*;
    refine_both(card, &goals(kit, knots, levels, &[ROOM])?, [&[cj, cjsw, cjswg], &[js]], 0.3);
    Ok(())
}
