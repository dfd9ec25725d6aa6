//! Reading one file, in whichever format it is.

use super::network_files::NetworkFormat;
use super::{MeasuredTable, assemble, csv, mdm, touchstone};
use crate::io::text::{self, FileError};
use std::path::Path;

#[derive(PartialEq)]
pub(super) enum Format {
    Mdm,
    Touchstone,
    Network(NetworkFormat),
    Csv,
}

impl Format {
    /// The contents decide, so that a renamed file still reads; the extension only names a damaged one.
    pub(super) fn of(path: &Path, text: &str) -> Self {
        let extension = extension(path);
        if mdm::is_mdm(text) {
            Self::Mdm
        } else if let Some(format) = NetworkFormat::of(&extension, text) {
            Self::Network(format)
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

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Reads one file into a table for each device and temperature in it; there is at least one.
pub fn read(path: &Path) -> Result<Vec<MeasuredTable>, FileError> {
    parse(path, &text::read(path)?)
}

/// [`read`] for a file's decoded text.
pub fn parse(path: &Path, text: &str) -> Result<Vec<MeasuredTable>, FileError> {
    if let Some(ports) = touchstone::ports_of(&extension(path)).filter(|&ports| ports != 2) {
        return Err(FileError::new(path, format!("this is a {ports}-port file: only two-ports are read")));
    }
    if text.trim().is_empty() {
        return Err(FileError::new(path, "the file is empty"));
    }
    let parsed = match Format::of(path, text) {
        Format::Mdm => mdm::parse(path, text),
        Format::Touchstone => touchstone::parse(path, text),
        Format::Network(format) => format.parse(path, text),
        Format::Csv => csv::parse(path, text),
    };
    assemble::tables(path, parsed?)
}
