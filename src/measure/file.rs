//! Reading one file, in whichever format it is.

use super::network_files::{self, NetworkFormat};
use super::refusal::Refusal;
use super::{Hints, MeasuredTable, assemble, mdm, raw_file, tabular, touchstone, workbook};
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
    Ok(parse_bytes(path, &text::read_bytes(path)?, &Hints::default())?)
}

/// [`read`] for a file's contents, with what the user says about them.
pub fn parse_bytes(path: &Path, bytes: &[u8], hints: &Hints) -> Result<Vec<MeasuredTable>, Refusal> {
    let hints = &hints.with_name(path);
    if workbook::is_workbook(bytes) {
        workbook::tables(path, bytes, hints)
    } else if raw_file::is_raw(bytes) {
        raw_file::tables(path, bytes, hints)
    } else {
        parse_text(path, &text::decode(path, bytes)?, hints)
    }
}

/// [`read`] for a file's decoded text.
pub fn parse(path: &Path, text: &str) -> Result<Vec<MeasuredTable>, FileError> {
    Ok(parse_text(path, text, &Hints::default().with_name(path))?)
}

fn parse_text(path: &Path, text: &str, hints: &Hints) -> Result<Vec<MeasuredTable>, Refusal> {
    if let Some(ports) = touchstone::ports_of(&extension(path)).filter(|&ports| ports != 2) {
        return Err(
            FileError::new(path, format!("this is a {ports}-port file: only two-ports are read")).into()
        );
    }
    let format = Format::of(path, text);
    if text.trim().is_empty() {
        let refuse = if format == Format::Csv { Refusal::NoMeasurement } else { Refusal::Damaged };
        return Err(refuse(FileError::new(path, "the file is empty")));
    }
    if let Some(reason) = network_files::lacks_two_port(text) {
        return Err(Refusal::NoMeasurement(FileError::new(path, reason)));
    }
    let parsed = match format {
        Format::Mdm => mdm::parse(path, text),
        Format::Touchstone => touchstone::parse(path, text),
        Format::Network(format) => format.parse(path, text),
        Format::Csv => Ok(tabular::parse(path, text, hints)?),
    };
    Ok(assemble::tables(path, parsed?)?)
}
