//! Studies of one transistor in ngspice: RF figures, design tables and the papers' results.

mod biased;
pub mod card_text;
pub mod comparison;
mod curves;
pub mod design;
mod figures;
pub mod gains;
pub mod inspection;
pub mod kit;
pub mod overlap;
pub mod papers;
mod reach;
mod results;
pub mod rf;
pub mod side_by_side;
pub mod sizing;
pub mod sparams;
mod sweep;
mod unity_notes;

pub use results::Results;
pub use sweep::Sweep;
