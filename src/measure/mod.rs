//! Measurement files (IC-CAP MDM, CSV and Touchstone), read into one table type.
//!
//! This module settles spelling, units and layout. What the numbers mean for a transistor is left to its users.

mod assemble;
mod csv;
mod csv_layout;
mod facts;
mod folder;
mod mdm;
mod mdm_header;
mod names;
mod stated;
mod table;
mod touchstone;
mod touchstone_writer;
mod two_ports;

pub use facts::Facts;
pub use folder::{Files, read_all};
pub use table::{Column, NetworkSet, Quantity, Table};
pub use touchstone_writer::write_touchstone;
pub use two_ports::{Fixture, TwoPort};

use crate::io::text::{self, FileError};
use std::path::Path;

/// A header row, and the comments that describe a device, must be among this many lines.
const HEADER_SEARCH: usize = 2000;

#[derive(PartialEq)]
enum Format {
    Mdm,
    Touchstone,
    Csv,
}

impl Format {
    /// The contents decide, so that a renamed file still reads; the extension only names a damaged one.
    fn of(path: &Path, text: &str) -> Self {
        let extension = extension(path);
        if mdm::is_mdm(text) {
            Self::Mdm
        } else if touchstone::is_touchstone(text)
            || touchstone::ports_of(&extension).is_some()
            || extension == "ts"
        {
            Self::Touchstone
        } else if extension == "mdm" {
            Self::Mdm
        } else {
            Self::Csv
        }
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Reads one file into a table for each device and temperature in it; there is at least one.
pub fn read(path: &Path) -> Result<Vec<Table>, FileError> {
    parse(path, &text::read(path)?)
}

/// [`read`] for a file's decoded text.
pub fn parse(path: &Path, text: &str) -> Result<Vec<Table>, FileError> {
    if let Some(ports) = touchstone::ports_of(&extension(path)).filter(|&ports| ports != 2) {
        return Err(FileError::new(path, format!("this is a {ports}-port file: only two-ports are read")));
    }
    if text.trim().is_empty() {
        return Err(FileError::new(path, "the file is empty"));
    }
    let parsed = match Format::of(path, text) {
        Format::Mdm => mdm::parse(path, text),
        Format::Touchstone => touchstone::parse(path, text),
        Format::Csv => csv::parse(path, text),
    };
    assemble::tables(path, parsed?)
}

#[cfg(test)]
pub mod tests;
