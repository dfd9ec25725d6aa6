//! The card of the first section, with its size map.

use super::descent::refine;
use super::evidence::{EXTREMES, charges, currents, fingered, noise, resistive};
use super::families::{CHANNEL, CHARGES, NOISE, OVERLAP};
use super::freedoms::{EVERY_SHAPE, Freedoms, Link};
use super::goal::Goal;
use super::shape::Straightener;
use super::start::{self, ROOM};
use super::{junctions, leaks, radio};
use crate::fit::solver::Effort;
use crate::kit::knob;
use crate::kit::knots::Knots;
use crate::kit::reference::Reference;
use crate::kit::span::Span;
use crate::kit::sweeps::Levels;
use crate::model::Card;
use crate::model::params::{Param, Params};
use anyhow::Result;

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
    pub const STEPS: usize = 10;

    /// Calls `begin` with the name of each of its [`Self::STEPS`].
    pub fn fit(kit: &Reference, span: &Span, begin: &(dyn Fn(&str) + Sync)) -> Result<Self> {
        begin("choosing sizes");
        let levels = start::levels(kit, span)?;
        let knots = Knots::choose(kit, span, levels)?;
        if knob("TRACE", 0.0) > 0.0 {
            eprintln!("  vt {:.2} L {:?} W {:?}", levels.threshold, knots.lengths, knots.widths);
        }
        let mut card = start::card(kit, &knots, levels)?;
        begin("junctions");
        junctions::fit(&mut card, kit, &knots, levels)?;

        begin("measuring currents");
        let (all, half, fingered) = (
            knots.crossings(|_, _| true),
            |parity| knots.crossings(|row, column| (row + column) % 2 == parity),
            fingered(kit, &knots),
        );
        let mut first = currents(kit, levels, &all, ROOM, 1.0)?;
        let mut more = currents(
            kit,
            levels,
            &[knots.between().crossings(|_, _| true), fingered.clone()].concat(),
            ROOM,
            1.6,
        )?;
        let resistive = resistive(kit, &knots, levels)?;
        let has_resistance = !resistive.is_empty();
        more.extend(resistive);
        begin("measuring temperature");
        for celsius in EXTREMES {
            more.extend(
                currents(kit, levels, &all, celsius, 2.2)?
                    .into_iter()
                    .map(|goal| goal.times(knob("WARM", 0.6))),
            );
        }
        begin("measuring capacitances");
        first.extend(charges(kit, levels, &[half(0), fingered].concat())?);

        let (mut freedoms, both) = (Freedoms::default(), [CHANNEL, CHARGES].concat());
        let plain: Vec<_> = both.iter().chain(OVERLAP).copied().filter(|id| *id != Param::factov).collect();
        freedoms.values(&card, &plain, knob("BASE", 1.0));
        freedoms.cells(&card, &both, false, &EVERY_SHAPE, 1.0);
        begin("fitting sizes");
        let (mut straightener, mut probes) = (Straightener::new(&knots, span.supply), Vec::new());
        for (damping, iterations) in [(knob("DAMP", 1e4), 6), (100.0, 3), (10.0, knob("IT1", 4.0) as usize)] {
            let goals: Vec<&Goal> = first.iter().chain(&probes).collect();
            refine(&mut card, &freedoms, &goals, damping, Effort { iterations, tolerance: 0.005 });
            probes = straightener.search(&card)?.1;
        }
        begin("fitting temperature");
        let goals: Vec<&Goal> = first.iter().chain(&more).collect();
        let mut warming = Freedoms::default();
        warming.warming(&card, CHANNEL, 1.0);
        warming.cells(&card, CHANNEL, true, &EVERY_SHAPE, knob("WARMCELLS", 0.5));
        let away: Vec<&Goal> = more.iter().filter(|goal| goal.kelvin != first[0].kelvin).collect();
        refine(&mut card, &warming, &away, 100.0, Effort { iterations: 5, tolerance: 0.01 });
        freedoms.knobs.extend(warming.knobs);
        freedoms.ties.extend(warming.ties);
        if has_resistance {
            card.set(Param::rsh, 10.0);
            freedoms.free(&card, Param::rsh.into(), Link::Log(0.0), 4.0);
        }
        begin("fitting everything");
        let is_monotonic = knob("MONO", 1.0) == 0.0
            || straightener.straighten(&mut card, &freedoms, &goals, knob("IT2", 4.0) as usize)?;
        if knob("TRACE", 0.0) > 0.0 {
            let rms = |goals: &[&Goal]| (super::descent::misfit(&card, goals) / goals.len() as f64).sqrt();
            let (n, m) = (all.len(), first.len());
            eprintln!(
                "  rms: knots {:.2} caps {:.2} more {:.2} warm {:.2}",
                rms(&goals[..n]),
                rms(&goals[n..m]),
                rms(&goals[m..goals.len() - 2 * n]),
                rms(&goals[goals.len() - 2 * n..])
            );
        }
        begin("leakage");
        leaks::fit(&mut card, kit, &knots, levels)?;
        begin("noise");
        fit_noise(&mut card, kit, &knots, levels)?;
        let mut rf_card = None;
        if kit.wrapper.has_rf_mode() && knob("RF", 1.0) > 0.0 {
            begin("RF mode");
            rf_card = Some(radio::fit(&card, &kit.in_rf_mode()?, &knots, levels)?);
        }
        Ok(Self { corner: Corner { card, rf_card, is_monotonic }, knots, levels })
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
