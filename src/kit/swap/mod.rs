//! Runs an unchanged deck with a library's transistors in place of the foundry's.
//!
//! ngspice cannot hold two subcircuits of one name, and takes long to load a whole kit. So it gets a copy of
//! the deck, in one file, with our devices and only those of the kit's definitions that the circuit uses.

mod census;
mod choice;
mod circuit;
mod command;
mod copy;
mod paths;
mod plan;
mod sources;
mod stand_ins;
mod workspace;

pub use copy::Copies;
pub use plan::Swap;
pub use stand_ins::StandIns;
