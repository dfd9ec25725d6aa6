//! What a fit needs to know, and neither a file nor the user has said.

use super::Swept;
use crate::io::text::FileError;
use crate::measure::MeasuredTable;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gap {
    Width,
    Length,
    JunctionArea,
    Voltage(Swept),
}

impl Gap {
    /// Stands in for the value, so that the rest of the file can still be checked and shown.
    pub(super) fn stand_in(self) -> f64 {
        match self {
            Self::Width | Self::Length => 1e-6,
            Self::JunctionArea => 1e-10,
            Self::Voltage(_) => 1.0,
        }
    }

    fn name_and_flag(self) -> (&'static str, &'static str) {
        match self {
            Self::Width => ("width", "--w"),
            Self::Length => ("length", "--l"),
            Self::JunctionArea => ("junction's area", "--ad"),
            Self::Voltage(Swept::Gate) => ("gate voltage", "--vgs"),
            Self::Voltage(Swept::Drain) => ("drain voltage", "--vds"),
            Self::Voltage(Swept::Bulk) => ("bulk voltage", "--vbs"),
        }
    }
}

/// Those of one file. Its device cannot be matched with that of another file, and is never fitted.
#[derive(Clone, Debug, PartialEq)]
pub struct Gaps {
    pub file: PathBuf,
    pub all: Vec<Gap>,
}

impl Gaps {
    /// Says how to fill them.
    pub(super) fn error(&self, table: &MeasuredTable) -> FileError {
        let is_bias = |gap: &&Gap| matches!(gap, Gap::Voltage(_));
        let (bias, size): (Vec<&Gap>, Vec<&Gap>) = self.all.iter().partition(is_bias);
        let advice = [(size, "give it with"), (bias, "put it in the file's name or give")];
        let sentences = advice.iter().filter(|(gaps, _)| !gaps.is_empty()).map(|(gaps, advice)| {
            let (names, flags): (Vec<_>, Vec<_>) = gaps.iter().map(|gap| gap.name_and_flag()).unzip();
            format!("the file does not state the {}: {advice} {}", names.join(" and "), flags.join(" and "))
        });
        FileError::new(&self.file, Vec::from_iter(sentences.chain(table.unclear_names.clone())).join("; "))
    }
}
