//! Measurement files (IC-CAP MDM, CSV and Touchstone), read into one table type.
//!
//! This module settles spelling, units and layout. What the numbers mean for a transistor is left to its users.

mod analyser_csv;
mod assemble;
mod citi;
mod column_names;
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
mod hidden_steps;
mod hints;
mod limits;
mod mdif;
mod mdif_block;
mod mdm;
mod mdm_header;
mod names;
pub(crate) mod network_files;
mod network_rows;
mod notes;
mod path_facts;
mod port_names;
mod raw_file;
mod refusal;
mod table;
mod tabular;
mod text_values;
mod touchstone;
mod touchstone_options;
mod touchstone_writer;
mod two_ports;
mod workbook;

pub use column_names::ColumnNames;
pub use dimension::Dimension;
pub use facts::Facts;
pub use file::parse;
pub use folder::{FoundTables, read_all, read_each};
pub use hints::Hints;
pub use table::{MeasuredColumn, MeasuredTable, NetworkSet};
pub use touchstone_writer::{stream_touchstone, write_touchstone};
pub use two_ports::{Deembedding, TwoPort};

#[cfg(test)]
pub use {file::parse_bytes, tabular::tests as tabular_samples, workbook::tests as workbook_samples};
#[cfg(test)]
pub mod tests;
