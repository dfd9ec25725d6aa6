//! Why a file gave no table.

use crate::io::text::FileError;

#[derive(Debug)]
pub enum Refusal {
    /// Nothing in it is recognised as a measurement, so a folder or a workbook passes over it.
    NoMeasurement(FileError),
    Damaged(FileError),
}

impl From<FileError> for Refusal {
    fn from(error: FileError) -> Self {
        Self::Damaged(error)
    }
}

impl From<Refusal> for FileError {
    fn from(refusal: Refusal) -> Self {
        let (Refusal::NoMeasurement(error) | Refusal::Damaged(error)) = refusal;
        error
    }
}
