//! Keeps a kit's card monotonic and free of bumps, also where the kit is not.

use super::descent::refine;
use super::freedoms::Freedoms;
use super::goal::Goal;
use crate::data::Size;
use crate::fit::monotonic::Constraints;
use crate::fit::solver::Effort;
use crate::kit::knots::Knots;
use crate::model::Card;
use anyhow::Result;

const ROUNDS: usize = 14;
/// In units of the margins that the fit aims for.
const ENOUGH: f64 = 0.15;

/// The knots, the sizes between them, and one beyond each end.
fn sizes(knots: &Knots) -> Vec<Size> {
    let beyond = |knots: &[f64]| [&[0.7 * knots[0]], knots, &[5.0 * knots[knots.len() - 1]]].concat();
    let wider = Knots { lengths: beyond(&knots.lengths), widths: beyond(&knots.widths) };
    let all = [wider, knots.between()].into_iter().flat_map(|knots| knots.crossings(|_, _| true));
    all.map(|size| Size::single(size.w, size.l)).collect()
}

/// Refines the card with the biases at which its slopes are wrong as further goals, until there are none.
/// Returns whether that succeeded.
pub fn straighten(
    card: &mut Card,
    freedoms: &Freedoms,
    goals: &[&Goal],
    knots: &Knots,
    supply: f64,
) -> Result<bool> {
    let mut constraints = Constraints::new(&sizes(knots), supply);
    for _ in 0..ROUNDS {
        let least = constraints.tighten(card)?;
        if crate::kit::knob("TRACE", 0.0) > 0.0 {
            let mut counts = [0; 5];
            constraints.targets().for_each(|t| t.probes.iter().for_each(|p| counts[p.slope] += 1));
            eprintln!("  least {least:.2} {counts:?}");
        }
        if least > ENOUGH {
            return Ok(true);
        }
        let probes = constraints.targets().map(|target| {
            let probes = target.probes;
            Goal::new(target.instance, target.kelvin, move |device, _, residuals| {
                residuals.extend(probes.iter().map(|probe| probe.residual(device)));
            })
            .times(crate::kit::knob("PROBE", 0.7))
        });
        let probes: Vec<Goal> = probes.collect();
        let all: Vec<&Goal> = goals.iter().copied().chain(&probes).collect();
        refine(
            card,
            freedoms,
            &all,
            crate::kit::knob("DAMPM", 30.0),
            Effort { iterations: crate::kit::knob("ITM", 2.0) as usize, tolerance: 0.01 },
        );
    }
    Ok(constraints.tighten(card)? > 0.0)
}
