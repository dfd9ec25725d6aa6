//! The physics. No I/O, and nothing about any simulator.
//!
//! Values flow from a [`Card`] to a [`Process`] (once per model), to a [`Device`] (once per instance and
//! temperature), to an evaluation (once per Newton iteration). `docs/model.md` gives the equations.

mod bias;
pub mod branches;
pub mod channel;
mod constants;
mod depletion;
mod in_force;
pub mod network;
pub mod overlap;
pub mod params;
mod process;
pub mod ratings;
pub mod scaling;
mod series;
pub mod size_map;

pub use bias::*;
#[cfg(feature = "cli")]
pub use constants::*;
pub use network::Device;
pub use params::{Card, Instance, ParamError};
pub use process::Process;
