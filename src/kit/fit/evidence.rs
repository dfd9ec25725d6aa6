//! Measures a kit's device at a list of sizes, and turns the readings into goals.

use super::goal::Goal;
use super::start::ROOM;
use super::{alternating, direct};
use crate::kit::knots::Knots;
use crate::kit::reference::Reference;
use crate::kit::sweeps::Levels;
use crate::testbench::Dimensions;
use anyhow::Result;

pub const EXTREMES: [f64; 2] = [-40.0, 125.0];

pub fn currents(
    kit: &Reference,
    levels: Levels,
    sizes: &[Dimensions],
    celsius: f64,
    coarseness: f64,
) -> Result<Vec<Goal>> {
    let sweeps = levels.currents(coarseness);
    Ok(kit
        .currents(sizes, celsius, &sweeps.biases)?
        .iter()
        .map(|size| direct::channel(&sweeps, size))
        .collect())
}

pub fn charges(kit: &Reference, levels: Levels, sizes: &[Dimensions]) -> Result<Vec<Goal>> {
    let biases = levels.capacitances();
    Ok(kit
        .capacitances(sizes, ROOM, &biases)?
        .iter()
        .map(|size| alternating::capacitances(&biases, size))
        .collect())
}

pub fn noise(kit: &Reference, levels: Levels, sizes: &[Dimensions], celsius: f64) -> Result<Vec<Goal>> {
    let biases = levels.noise();
    Ok(kit.noise(sizes, celsius, &biases)?.iter().map(|size| alternating::noise(&biases, size)).collect())
}

/// Short and middling devices with several fingers, if the kit has fingers.
pub fn fingered(kit: &Reference, knots: &Knots) -> Vec<Dimensions> {
    let (some, counts) =
        (knots.some(4, 4), if kit.wrapper.takes_fingers() { &[2.0, 3.0, 8.0, 40.0][..] } else { &[] });
    let few = some.crossings(|row, column| row < 2 && column == (row + 1).min(some.widths.len() - 1));
    counts
        .iter()
        .flat_map(|&nf| few.iter().map(move |size| Dimensions { w: size.w * nf, nf, ..*size }))
        .collect()
}

/// Short devices with about three times the diffusion that a layout has, if that changes their current.
pub fn resistive(kit: &Reference, knots: &Knots, levels: Levels) -> Result<Vec<Goal>> {
    let (some, mut goals) = (knots.some(4, 4), Vec::new());
    for column in (1..some.widths.len()).take(2) {
        let sizes = some.crossings(|row, own| row < 2 && own == column);
        if kit.wrapper.squares(sizes[0]).is_some() {
            goals.extend(currents(
                &kit.with_squares(3.0 * knots.lengths[0] / some.widths[column])?,
                levels,
                &sizes,
                ROOM,
                2.0,
            )?);
        }
    }
    Ok(goals)
}
