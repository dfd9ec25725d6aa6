//! Finds by simulation how a kit's transistor is called, and writes the subcircuit that stands in for it.
//!
//! `mounting` gets one call to conduct. `junctions`, `counts` and `settings` then each explain some of the
//! parameters that are left in the `inquiry`. `spread` measures the mismatch.

mod counts;
mod error;
mod found;
mod inquiry;
mod junctions;
mod mounting;
mod notes;
mod settings;
mod spread;
mod subcircuit;
#[cfg(test)]
mod tests;

pub use error::WrapperError;
pub use found::Wrapper;
pub use spread::Spread;
