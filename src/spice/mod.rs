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
mod flat;
mod hierarchy;
mod inclusion;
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

pub use batch::{Batch, Rewritten};
pub use contents::{Contents, InnerModel};
pub use deck::{Deck, check_name, comment};
pub use definition::ParsedSection;
pub use definition::{Definition, ModelKind};
pub use draws::SteppedDraws;
pub use fingerprint::Fingerprint;
pub use flat::{Flat, SourceLine};
pub use hierarchy::{Element, Frame, Placed};
pub use mistakes::Findings;
pub use netlist::{ANALYSES, Netlist, listed};
pub use ngspice::{Flavour, Ngspice};
pub use raw::Vectors;
pub use raw::parse as parse_raw;
pub use scope::{Scope, TOP, scopes};
pub use statement::{Statement, split as split_statements};
pub use subcircuit::{Offered, names_in, shortest};
pub use subset::{needed_by, used_by_deck};
