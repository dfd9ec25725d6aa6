//! The cards of the first section, with their size map.

use super::descent::refine;
use super::evidence::{EXTREMES, charges, currents, fingered, noise, resistive};
use super::families::{CHANNEL, CHARGES, NOISE, OVERLAP};
use super::freedoms::{EVERY_SHAPE, Freedoms, Link};
use super::goal::Goal;
use super::shape::Straightener;
use super::start::{self, ROOM};
use super::{junctions, leaks, radio};
use crate::fit::solver::Effort;
use crate::kit::knots::Knots;
use crate::kit::reference::Reference;
use crate::kit::span::Span;
use crate::kit::sweeps::Levels;
use crate::model::Card;
use crate::model::params::{Param, Params};
use anyhow::Result;

/// The weight of the currents at the extremes of temperature.
const WARM_WEIGHT: f64 = 0.6;

pub struct Typical {
    pub corner: Corner,
    pub knots: Knots,
    pub levels: Levels,
}

/// The cards of one section, with the signs of an NMOS.
#[derive(Clone)]
pub struct Corner {
    pub card: Card,
    pub rf_card: Option<Card>,
    /// Whether gm, gds and Cgg stay positive, and gm/Id free of bumps.
    pub is_monotonic: bool,
}

impl Typical {
    /// Without that of an RF mode.
    pub const STEPS: usize = 10;

    /// Calls `begin` with the name of each of its [`Self::STEPS`].
    pub fn fit(kit: &Reference, span: &Span, begin: &(dyn Fn(&str) + Sync)) -> Result<Self> {
        begin("choosing sizes");
        let levels = start::levels(kit, span)?;
        let knots = Knots::choose(kit, span, levels)?;
        let mut card = start::card(kit, &knots, levels)?;
        begin("junctions");
        junctions::fit(&mut card, kit, &knots, levels)?;
        let is_monotonic =
            ChannelGoals::measure(kit, &knots, levels, begin)?.fit(&mut card, &knots, span.supply, begin)?;
        begin("leakage");
        leaks::fit(&mut card, kit, &knots, levels)?;
        begin("noise");
        fit_noise(&mut card, kit, &knots, levels)?;
        let mut rf_card = None;
        if kit.wrapper.has_rf_mode() {
            begin("RF mode");
            rf_card = Some(radio::fit(&card, &kit.in_rf_mode()?, &knots, levels)?);
        }
        Ok(Self { corner: Corner { card, rf_card, is_monotonic }, knots, levels })
    }
}

struct ChannelGoals {
    /// Currents and capacitances at the knots, which give the map its shape.
    at_knots: Vec<Goal>,
    /// Currents halfway between, and with fingers.
    between: Vec<Goal>,
    resistive: Vec<Goal>,
    warm: Vec<Goal>,
}

impl ChannelGoals {
    fn measure(kit: &Reference, knots: &Knots, levels: Levels, begin: &dyn Fn(&str)) -> Result<Self> {
        begin("measuring currents");
        let (all, fingered) = (knots.crossings(|_, _| true), fingered(kit, knots));
        let mut at_knots = currents(kit, levels, &all, ROOM, 1.0)?;
        let others = [knots.between().crossings(|_, _| true), fingered.clone()].concat();
        let (between, resistive) =
            (currents(kit, levels, &others, ROOM, 1.6)?, resistive(kit, knots, levels)?);
        begin("measuring temperature");
        let mut warm = Vec::new();
        for celsius in EXTREMES {
            warm.extend(
                currents(kit, levels, &all, celsius, 2.2)?.into_iter().map(|goal| goal.times(WARM_WEIGHT)),
            );
        }
        begin("measuring capacitances");
        let every_other = knots.crossings(|row, column| (row + column) % 2 == 0);
        at_knots.extend(charges(kit, levels, &[every_other, fingered].concat())?);
        Ok(Self { at_knots, between, resistive, warm })
    }

    /// Returns whether the card is monotonic.
    fn fit(&self, card: &mut Card, knots: &Knots, supply: f64, begin: &dyn Fn(&str)) -> Result<bool> {
        begin("fitting sizes");
        let (mut freedoms, mapped) = (Freedoms::default(), [CHANNEL, CHARGES].concat());
        // The overlap's own values already do what a constant factov would.
        let plain: Vec<_> = mapped.iter().chain(OVERLAP).copied().filter(|&id| id != Param::factov).collect();
        freedoms.values(card, &plain, 1.0);
        freedoms.cells(card, &mapped, false, &EVERY_SHAPE, 1.0);
        // Wrong slopes are hard to mend at the end, so they are looked for from the start.
        let (mut straightener, mut probes) = (Straightener::new(knots, supply), Vec::new());
        for (damping, iterations) in [(1e4, 6), (100.0, 3), (10.0, 4)] {
            let goals: Vec<&Goal> = self.at_knots.iter().chain(&probes).collect();
            refine(card, &freedoms, &goals, damping, Effort { iterations, tolerance: 0.005 });
            probes = straightener.search(card)?.1;
        }

        begin("fitting temperature");
        let mut warming = Freedoms::default();
        warming.warming(card, CHANNEL, 1.0);
        warming.cells(card, CHANNEL, true, &EVERY_SHAPE, 0.5);
        refine(card, &warming, &Vec::from_iter(&self.warm), 100.0, Effort { iterations: 5, tolerance: 0.01 });

        begin("fitting everything");
        freedoms.knobs.extend(warming.knobs);
        freedoms.ties.extend(warming.ties);
        if !self.resistive.is_empty() {
            card.set(Param::rsh, 10.0);
            freedoms.free(card, Param::rsh.into(), Link::Log(0.0), 4.0);
        }
        let goals = Vec::from_iter(
            [&self.at_knots, &self.between, &self.resistive, &self.warm].into_iter().flatten(),
        );
        straightener.straighten(card, &freedoms, &goals, 4)
    }
}

fn fit_noise(card: &mut Card, kit: &Reference, knots: &Knots, levels: Levels) -> Result<()> {
    let mut goals = noise(
        kit,
        levels,
        &knots.crossings(|row, column| (row + column) % 2 == 1 || knots.widths.len() < 3),
        ROOM,
    )?;
    goals.extend(noise(kit, levels, &knots.some(3, 2).crossings(|_, _| true), EXTREMES[1])?);
    NOISE.iter().for_each(|&id| card.set(id, start::typical(id, levels.supply, 1.0)));
    let mut freedoms = Freedoms::default();
    freedoms.values(card, NOISE, 1.0);
    freedoms.warming(card, NOISE, 1.0);
    freedoms.cells(card, NOISE, false, &EVERY_SHAPE, 1.0);
    refine(
        card,
        &freedoms,
        &goals.iter().collect::<Vec<_>>(),
        100.0,
        Effort { iterations: 40, tolerance: 0.002 },
    );
    Ok(())
}
