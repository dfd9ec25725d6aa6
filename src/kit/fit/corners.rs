//! Another corner, as a change to the typical card.

use super::descent::adjust;
use super::evidence::{EXTREMES, charges, currents, fingered, noise};
use super::families::CHANNEL;
use super::freedoms::Freedoms;
use super::shape::Straightener;
use super::start::ROOM;
use super::typical::{Corner, Typical};
use super::{junctions, leaks, radio};
use crate::kit::reference::Reference;
use crate::model::params::{Param, SizeTerm};
use anyhow::Result;

impl Typical {
    /// The card for the same transistor in another section. Its map stays.
    pub fn at_corner(&self, kit: &Reference) -> Result<Corner> {
        use {Param::*, SizeTerm::*};
        let (Self { knots, levels, .. }, mut card) = (self, self.corner.card.clone());
        junctions::follow(&mut card, kit, knots, *levels)?;
        let (many, few) = (knots.some(12, 5), knots.some(4, 3).crossings(|_, _| true));
        let mut goals = currents(
            kit,
            *levels,
            &many.crossings(|row, column| row < 3 || (row + column) % 2 == 0),
            ROOM,
            1.6,
        )?;
        goals.extend(
            currents(kit, *levels, &fingered(kit, knots), ROOM, 2.2)?.into_iter().map(|goal| goal.times(0.5)),
        );
        for celsius in EXTREMES {
            goals.extend(currents(kit, *levels, &few, celsius, 2.2)?.into_iter().map(|goal| goal.times(0.5)));
        }
        goals.extend(charges(kit, *levels, &few)?);
        let mut freedoms = Freedoms::default();
        freedoms.values(&card, &[CHANNEL, &[tox, cgdo, cgdl, cfr, factq]].concat(), 0.2);
        freedoms.warming(&card, &[vto, u0, vmax], 0.2);
        freedoms.terms(&card, &[vto, u0], &[Length, Halo, ShortChannel, Width, Edge, Area, Small], 0.5);
        freedoms.terms(
            &card,
            &[gamma, k2, n0, vmax, theta, lc, dits, sigmai, factq],
            &[Length, ShortChannel, Width],
            0.2,
        );
        adjust(&mut card, &freedoms, &goals, 20);
        let is_monotonic = Straightener::new(knots, levels.supply).straighten(
            &mut card,
            &freedoms,
            &goals.iter().collect::<Vec<_>>(),
            0,
        )?;
        leaks::follow(&mut card, kit, knots, *levels)?;
        let mut freedoms = Freedoms::default();
        freedoms.values(&card, &[kf], 0.3);
        adjust(
            &mut card,
            &freedoms,
            &noise(kit, *levels, &knots.some(3, 2).crossings(|_, _| true), ROOM)?,
            5,
        );
        let rf_card = self
            .corner
            .rf_card
            .as_ref()
            .map(|rf_card| radio::carried_over(rf_card, &self.corner.card, &card));
        Ok(Corner { card, rf_card, is_monotonic })
    }
}
