//! Studies of one transistor in ngspice: RF figures, design tables and the papers' results.

mod bench;
pub mod card_text;
pub mod comparison;
mod curves;
pub mod design;
mod device;
mod figures;
pub mod gains;
pub mod overlap;
pub mod papers;
mod results;
pub mod rf;
pub mod sizing;
pub mod sparams;

pub use bench::{Analyses, Grid};
pub use device::{Model, Sweep};
pub use results::Results;
