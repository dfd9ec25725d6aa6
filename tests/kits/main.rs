//! The shipped kit libraries: against the foundries' models, in plain ngspice, and as transistors.

#[path = "../common/mod.rs"]
mod common;

mod agreement;
mod libraries;
mod loading;
mod properties;
mod smoothness;
