//! Tables as instruments, simulators and people lay them out.
//!
//! Each is rewritten into one header row over rows of numbers, which `csv` then reads. Lines keep their numbers.

mod cells;
mod clarius;
mod easyexpert;
mod header;
mod hp4155;
mod instrument;
mod label;
mod ltspice;
mod matrix;
mod probes;
mod read;
mod renaming;
mod side_by_side;
mod side_notes;
mod stretch;

pub use cells::CellRows;
pub use clarius::ClariusSettings;
pub use easyexpert::instrument_of as easyexpert_setup;
pub use instrument::Instrument;
pub use read::{parse, parse_cells};

#[cfg(test)]
pub mod tests;
