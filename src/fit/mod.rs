//! Extraction of a model card from measurements.

pub mod overlap;
pub mod solver;
