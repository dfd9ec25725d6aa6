//! What the user asks for.

use super::span::Span;
use crate::io::text::FileError;
use crate::spice::ParsedSection;
use std::path::PathBuf;

/// Names are in lower case.
pub struct KitOrder {
    pub lib: PathBuf,
    /// The files that a deck includes before it names a section.
    pub includes: Vec<PathBuf>,
    /// The first is fitted whole, and the others as changes to it.
    pub sections: Vec<String>,
    pub devices: Vec<String>,
    pub span: Span,
}

impl KitOrder {
    pub fn read(&self, section: &str) -> Result<ParsedSection, FileError> {
        ParsedSection::read(&self.lib, Some(section))?.after(&self.includes)
    }
}
