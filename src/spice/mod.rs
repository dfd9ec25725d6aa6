//! Everything about ngspice: finding and running it, and its decks, cards and raw files.

mod batch;
mod card;
mod deck;
mod log;
mod mistakes;
mod netlist;
mod ngspice;
mod raw;
mod statement;

pub use batch::Batch;
pub use card::Card;
pub use deck::{Deck, check_name, comment};
pub use ngspice::{Flavour, Ngspice};
pub use raw::Plot;
#[cfg(test)]
pub use raw::parse as parse_raw;
