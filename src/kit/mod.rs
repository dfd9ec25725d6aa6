//! A library of acmos devices that stands in for the transistors of a foundry's kit.

#[allow(dead_code)]
pub mod provenance;
pub mod span;
pub mod wrapper;
