//! Measures a kit's mismatch without chance, one draw at a time, and states it as draws of ours.

mod acting;
mod controls;
mod laws;
mod measured;
mod polish;
mod response;
mod sparse;
mod term;

pub use measured::Spread;
