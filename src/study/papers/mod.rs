//! The figures of the two papers that the model implements, simulated again in ngspice.

mod charges;
mod figure;
mod gmax;
mod overlap;
mod transistor;

use super::Results;
use crate::spice::Ngspice;
use anyhow::Result;

pub fn study(ngspice: &Ngspice) -> Result<Results> {
    let mut results = Results::new("The papers' figures, simulated with acmos");
    charges::add(ngspice, &mut results)?;
    overlap::add(ngspice, &mut results)?;
    Ok(results)
}
