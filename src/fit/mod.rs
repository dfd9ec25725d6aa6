//! Extraction of a model card from measurements.

pub mod solver;
