//! Extraction of a model card from measurements, and the comparison of any card with them.

mod bands;
mod coverage;
mod extract;
mod extraction;
mod guess;
mod leak_readings;
mod leakage;
pub mod monotonic;
mod objective;
pub mod overlap;
mod plan;
pub mod predict;
pub mod probe;
pub mod score;
pub mod solver;
mod stages;
pub mod target;
mod ties;
mod validity;

pub use extract::{Fitted, Request, fit};
pub use stages::STEPS;
pub use validity::Origin;
pub use validity::{EXCESS_NOISE, ONE_LAYOUT};
