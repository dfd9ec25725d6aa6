//! What lies between the device's nodes: one file for each [`Part`]. `network/list.rs` puts them together.

mod branch;
mod gate;
mod induced_noise;
mod intrinsic;
mod junctions;
mod node;
mod output;
mod overlaps;
mod part;
mod resistor;

pub use branch::{Branch, Depends, NoiseSource, Spectrum};
pub use gate::GateResistance;
pub use induced_noise::InducedNoise;
pub use intrinsic::Intrinsic;
pub use junctions::Junctions;
pub use node::{Ends, Node};
pub use output::Output;
pub(crate) use output::output;
pub use overlaps::Overlaps;
pub use part::{Amount, At, Density, MOST_CONTROLS, Part, Site};
pub use resistor::Resistor;
