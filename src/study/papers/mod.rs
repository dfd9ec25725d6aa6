//! The figures of the two papers that the model implements, simulated again in ngspice.

mod charges;
mod figure;
mod gmax;
mod overlap;
mod physics;
mod physics_charges;
mod physics_gain;
mod transistor;

use super::Results;
use crate::spice::Ngspice;
use anyhow::Result;

pub fn study(ngspice: &Ngspice) -> Result<Results> {
    let mut results = Results::new("The papers' figures, simulated with acmos");
    charges::add(ngspice, &mut results)?;
    overlap::add(ngspice, &mut results)?;
    physics_charges::add(ngspice, &mut results)?;
    physics_gain::add(ngspice, &mut results)?;
    Ok(results)
}
