//! Measurement files (IC-CAP MDM, CSV and Touchstone), read into one table type.
//!
//! This module settles spelling, units and layout. What the numbers mean for a transistor is left to its users.

mod assemble;
mod conditions;
mod csv;
mod csv_layout;
mod csv_networks;
mod device_names;
mod dimension;
mod facts;
mod file;
mod fold;
mod folder;
mod limits;
mod mdm;
mod mdm_header;
mod names;
mod notes;
mod path_facts;
mod port_names;
mod table;
mod text_values;
mod touchstone;
mod touchstone_writer;
mod two_ports;

pub use dimension::Dimension;
pub use facts::Facts;
pub use file::parse;
pub use folder::{FoundTables, read_all, read_each};
pub use table::{MeasuredColumn, MeasuredTable, NetworkSet};
pub use touchstone_writer::write_touchstone;
pub use two_ports::{Deembedding, TwoPort};

#[cfg(test)]
pub mod tests;
