//! The one table type that every measurement file is read into.

use super::{Dimension, Facts};
use crate::rf::Network;
use std::ops::Range;
use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq)]
pub struct MeasuredColumn {
    /// Canonical (`vg`, `id`, `cgg`, `freq`) where the name is known, otherwise the file's, in lower case.
    pub name: String,
    pub quantity: Dimension,
    /// In SI units, and finite.
    pub values: Vec<f64>,
    /// The instrument's limit on the magnitude of a current.
    pub compliance: Option<f64>,
    /// The positive and negative node that an MDM header gives, in lower case. They can be wrong.
    pub nodes: Option<[String; 2]>,
}

impl MeasuredColumn {
    pub(super) fn new(name: &str, quantity: Dimension, values: Vec<f64>) -> Self {
        Self { name: name.to_owned(), quantity, values, compliance: None, nodes: None }
    }
}

/// One set of two-port data, with a network for each row of its table.
#[derive(Debug, Clone, PartialEq)]
pub struct NetworkSet {
    /// As the file spells it: `S`, `S_deemb`.
    pub name: String,
    pub networks: Vec<Network>,
}

/// The measurements of one device at one temperature, from one file.
#[derive(Debug, Clone, PartialEq)]
pub struct MeasuredTable {
    /// For a workbook with the sheet's name, as `book.xlsx[Run1]`.
    pub path: PathBuf,
    /// The file that `path` is, or is a sheet of.
    pub file: PathBuf,
    /// The line on which the data starts.
    pub line: usize,
    pub facts: Facts,
    /// The name that IC-CAP gives to the measurement, or empty.
    pub setup: String,
    /// The test module on the wafer, as an MDM header names it, or empty.
    pub module: String,
    /// The device, as a column names it, or empty.
    pub device: String,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// All of one length. A voltage that is absent was not stated.
    pub columns: Vec<MeasuredColumn>,
    /// The rows of each monotonic sweep; together they cover the table.
    pub sweeps: Vec<Range<usize>>,
    /// Empty unless the file holds S-parameters; a row is then one bias point.
    pub networks: Vec<NetworkSet>,
    /// What was assumed or left out, worded alike for every file.
    pub notes: Vec<String>,
    /// Those of the notes that are about a name which was not understood.
    pub unclear_names: Vec<String>,
    /// A column that was not read, though it tells apart the readings at one bias.
    pub hidden_step: Option<String>,
}

impl MeasuredTable {
    pub fn rows(&self) -> usize {
        self.sweeps.last().map_or(0, |sweep| sweep.end)
    }

    pub fn column(&self, name: &str) -> Option<&MeasuredColumn> {
        self.columns.iter().find(|column| column.name == name)
    }

    pub fn values(&self, name: &str) -> Option<&[f64]> {
        self.column(name).map(|column| column.values.as_slice())
    }
}
