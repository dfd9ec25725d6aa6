//! All that was found in the files, whether or not it can be used.

use super::{Dataset, Notes, Specimen};
use crate::io::text::FileError;
use anyhow::{Result, bail};

pub struct Inventory {
    /// One for each polarity found, NMOS first.
    pub datasets: Vec<Dataset>,
    /// Files that are damaged, or make no sense as they were read.
    pub faults: Vec<FileError>,
    /// Files that lack a size or a voltage.
    pub gaps: Vec<FileError>,
}

impl Inventory {
    /// The devices that a card can be held against, if nothing is wrong or missing.
    pub fn usable(mut self, notes: &Notes) -> Result<Vec<Dataset>> {
        if let Some(error) = self.faults.into_iter().chain(self.gaps).next() {
            return Err(error.into());
        }
        self.datasets.iter_mut().for_each(|dataset| dataset.specimens.retain(Specimen::is_usable));
        self.datasets.retain(|dataset| !dataset.specimens.is_empty());
        if self.datasets.is_empty() {
            let reasons: String = notes.lines().map(|line| format!("\n  {line}")).collect();
            bail!("the files hold no transistor measurement that can be used{reasons}");
        }
        Ok(self.datasets)
    }
}
