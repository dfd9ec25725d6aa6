//! The formats that hold only two-ports, other than Touchstone.

use super::assemble::Parsed;
use super::{analyser_csv, citi, csv, mdif, touchstone};
use crate::io::text::FileError;
use std::path::Path;

pub use analyser_csv::lacks_two_port;

const CITI_EXTENSIONS: [&str; 3] = ["cti", "citi", "cit"];
const MDIF_EXTENSIONS: [&str; 2] = ["mdf", "mdif"];

#[derive(PartialEq)]
pub enum NetworkFormat {
    Citi,
    Mdif,
    AnalyserCsv,
}

/// Whether a folder is searched for files with this extension.
pub fn is_extension(extension: &str) -> bool {
    CITI_EXTENSIONS.contains(&extension) || MDIF_EXTENSIONS.contains(&extension)
}

impl NetworkFormat {
    pub fn of(extension: &str, text: &str) -> Option<Self> {
        if citi::is_citi(text) {
            Some(Self::Citi)
        } else if mdif::is_mdif(text) {
            Some(Self::Mdif)
        } else if touchstone::is_touchstone(text) || touchstone::ports_of(extension).is_some() {
            None
        } else if analyser_csv::is_analyser_csv(text) || lacks_two_port(text).is_some() {
            Some(Self::AnalyserCsv)
        } else if CITI_EXTENSIONS.contains(&extension) {
            Some(Self::Citi)
        } else {
            MDIF_EXTENSIONS.contains(&extension).then_some(Self::Mdif)
        }
    }

    pub fn parse(&self, path: &Path, text: &str) -> Result<Parsed, FileError> {
        match self {
            Self::Citi => citi::parse(path, text),
            Self::Mdif => mdif::parse(path, text),
            Self::AnalyserCsv => match lacks_two_port(text) {
                Some(reason) => Err(FileError::new(path, reason)),
                None => csv::parse(path, &analyser_csv::as_plain_table(path, text)?),
            },
        }
    }
}

#[cfg(test)]
pub mod tests;
