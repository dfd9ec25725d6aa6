//! Keeps a kit's card monotonic and free of bumps, also where the kit is not.

use super::descent::refine;
use super::freedoms::Freedoms;
use super::goal::Goal;
use crate::data::Size;
use crate::fit::monotonic::Constraints;
use crate::fit::probe::Probe;
use crate::fit::solver::Effort;
use crate::fit::target::Target;
use crate::kit::knots::Knots;
use crate::model::{Card, Device};
use anyhow::Result;

const ROUNDS: usize = 14;
/// In units of the margins that the fit aims for.
const ENOUGH: f64 = 0.15;
/// Beyond this shortfall, and beyond this weight, a harder pull would only wreck the fit.
const LEVELS_OFF: f64 = 4.0;
const HEAVIEST: f64 = 60.0;

/// The knots, the sizes between them, and one beyond each end.
fn sizes(knots: &Knots) -> Vec<Size> {
    let beyond = |knots: &[f64]| [&[0.7 * knots[0]], knots, &[5.0 * knots[knots.len() - 1]]].concat();
    let wider = Knots { lengths: beyond(&knots.lengths), widths: beyond(&knots.widths) };
    let all = [wider, knots.between()].into_iter().flat_map(|knots| knots.crossings(|_, _| true));
    all.map(|size| Size::single(size.w, size.l)).collect()
}

/// The biases at which a card's slopes have been found too low.
pub struct Straightener {
    constraints: Constraints,
}

impl Straightener {
    pub fn new(knots: &Knots, supply: f64) -> Self {
        Self { constraints: Constraints::new(&sizes(knots), supply) }
    }

    /// Looks for more such biases, and returns the least slope and a goal for each size that has any.
    pub fn search(&mut self, card: &Card) -> Result<(f64, Vec<Goal>)> {
        let least = self.constraints.tighten(card)?;
        let goals = self.constraints.targets().map(|Target { instance, kelvin, probes, .. }| {
            let pull = |probe: &Probe, device: &Device| {
                probe.weight.min(HEAVIEST) * (probe.shortfall(device) / LEVELS_OFF).asinh()
            };
            Goal::new(instance, kelvin, move |device, _, residuals| {
                residuals.extend(probes.iter().map(|probe| pull(probe, device)))
            })
            .times(2.0)
        });
        Ok((least, goals.collect()))
    }

    /// Refines the card with those goals too, for `least_rounds` and then until no slope is too low. Returns whether
    /// that succeeded.
    pub fn straighten(
        &mut self,
        card: &mut Card,
        freedoms: &Freedoms,
        goals: &[&Goal],
        least_rounds: usize,
    ) -> Result<bool> {
        let mut damping = 30.0;
        for round in 0..ROUNDS {
            let (least, probes) = self.search(card)?;
            if least > ENOUGH && round >= least_rounds {
                return Ok(true);
            }
            let all: Vec<&Goal> = goals.iter().copied().chain(&probes).collect();
            // Late steps are short, so that they mend the slopes and spoil no others.
            if round >= least_rounds {
                damping = f64::max(damping, 30.0 * 1.5f64.powi((round - least_rounds) as i32));
            }
            damping =
                refine(card, freedoms, &all, damping, Effort { iterations: 2, tolerance: 0.003 }).min(300.0);
        }
        Ok(self.constraints.tighten(card)? > 0.0)
    }
}
