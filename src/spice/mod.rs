//! Everything about ngspice: finding and running it, and its decks, cards and raw files.
//!
//! There is one reader. `statement` splits the text, `netlist` follows includes and sections, `scope`
//! sorts the statements into subcircuits, and `hierarchy` gives each instance its parameter values.

mod batch;
mod bins;
mod contents;
mod deck;
mod definition;
mod draws;
mod expression;
mod fingerprint;
mod hierarchy;
mod log;
mod mistakes;
mod netlist;
mod ngspice;
mod nominal;
mod raw;
mod scope;
mod search;
mod spiceinit;
mod statement;
mod subcircuit;
mod subset;
#[cfg(test)]
mod tests;

pub use batch::Batch;
pub use contents::{Contents, InnerModel};
pub use deck::{Deck, check_name, comment};
#[allow(unused_imports)]
pub use definition::ParsedSection;
pub use definition::{Definition, ModelKind};
pub use draws::SteppedDraws;
pub use hierarchy::Placed;
pub use mistakes::Findings;
pub use ngspice::{Flavour, Ngspice};
pub use raw::Vectors;
#[cfg(test)]
pub use raw::parse as parse_raw;
pub use subcircuit::{Offered, names_in, shortest};
