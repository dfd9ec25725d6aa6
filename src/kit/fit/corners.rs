//! Another corner, as a change to the typical card.

use super::descent::{adjust, misfit};
use super::evidence::{EXTREMES, charges, currents, fingered, noise};
use super::families::CHANNEL;
use super::freedoms::Freedoms;
use super::goal::Goal;
use super::shape::Straightener;
use super::start::ROOM;
use super::typical::{Corner, Typical};
use super::{junctions, leaks, radio};
use crate::kit::reference::Reference;
use crate::model::Card;
use crate::model::params::cells::CellShape;
use crate::model::params::{Param::*, SizeTerm::*};
use anyhow::Result;

/// The map changes only if that leaves less than this share of the misfit.
const WORTH_A_NEW_MAP: f64 = 0.8;

impl Typical {
    /// The cards for the same transistor in another section.
    pub fn at_corner(&self, kit: &Reference) -> Result<Corner> {
        let (Self { knots, levels, corner: typical }, mut card) = (self, self.corner.card.clone());
        junctions::follow(&mut card, kit, knots, *levels)?;
        let goals = self.corner_goals(kit)?;
        let freedoms = follow_channel(&mut card, &goals);
        let mut straightener = Straightener::new(knots, levels.supply);
        let is_monotonic = straightener.straighten(&mut card, &freedoms, &Vec::from_iter(&goals), 0)?;
        leaks::follow(&mut card, kit, knots, *levels)?;
        let (mut freedoms, sizes) = (Freedoms::default(), knots.some(3, 2).crossings(|_, _| true));
        freedoms.values(&card, &[kf], 0.3);
        adjust(&mut card, &freedoms, &noise(kit, *levels, &sizes, ROOM)?, 5);
        let rf_card = typical.rf_card.as_ref().map(|own| radio::carried_over(own, &typical.card, &card));
        Ok(Corner { card, rf_card, is_monotonic })
    }

    fn corner_goals(&self, kit: &Reference) -> Result<Vec<Goal>> {
        let Self { knots, levels, .. } = self;
        let (few, fingered) = (knots.some(4, 3).crossings(|_, _| true), fingered(kit, knots));
        let mut goals = currents(kit, *levels, &knots.crossings(|_, _| true), ROOM, 1.8)?;
        // Between the knots, a shift of the sizes matters only where they are small.
        let between = knots.between().crossings(|row, column| row < 4 || column < 2);
        for (sizes, celsius) in
            [(&between, ROOM), (&fingered, ROOM), (&few, EXTREMES[0]), (&few, EXTREMES[1])]
        {
            goals
                .extend(currents(kit, *levels, sizes, celsius, 2.2)?.into_iter().map(|goal| goal.times(0.5)));
        }
        goals.extend(charges(kit, *levels, &few)?);
        Ok(goals)
    }
}

/// Moves the plain values and size terms. A corner that shifts the sizes of a binned kit changes each bin in its own
/// way, so the main cells may have to move too. Returns what was free.
fn follow_channel(card: &mut Card, goals: &[Goal]) -> Freedoms {
    let mut plain = Freedoms::default();
    plain.values(card, &[CHANNEL, &[tox, cgdo, cgdl, cfr, factq]].concat(), 0.2);
    plain.warming(card, &[vto, u0, vmax], 0.2);
    plain.terms(card, &[vto, u0], &[Length, Halo, ShortChannel, Width, Edge, Area, Small], 0.5);
    plain.terms(
        card,
        &[gamma, k2, n0, vmax, theta, lc, dits, sigmai, factq],
        &[Length, ShortChannel, Width],
        0.2,
    );
    let (mut with_cells, all) = (plain.clone(), Vec::from_iter(goals));
    with_cells.cells(card, &[vto, u0, n0, k2, sigma, vmax, theta, lc], false, &[CellShape::Surface], 0.4);
    adjust(card, &plain, goals, 5);
    let mut remapped = card.clone();
    adjust(&mut remapped, &with_cells, goals, 7);
    if misfit(&remapped, &all) > WORTH_A_NEW_MAP * misfit(card, &all) {
        return plain;
    }
    *card = remapped;
    with_cells
}
