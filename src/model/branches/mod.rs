//! What lies between the device's nodes: one file for each [`Part`]. `network/list.rs` puts them together.

mod branch;
mod bulk_tunnelling;
mod drain_source;
mod gate;
mod gate_tunnelling;
mod gidl;
mod induced_noise;
mod intrinsic;
mod ionisation;
mod junctions;
mod leak;
mod line;
mod node;
mod output;
mod overlaps;
mod part;
mod resistor;
mod substrate;

pub use branch::{Branch, Depends, NoiseSource, Spectrum};
pub use bulk_tunnelling::BulkTunnelling;
pub use drain_source::DrainSource;
pub use gate::GateResistance;
pub use gate_tunnelling::GateTunnelling;
pub use gidl::Gidl;
pub use induced_noise::InducedNoise;
pub use intrinsic::Intrinsic;
pub use ionisation::Ionisation;
pub use junctions::Junctions;
pub use line::Line;
pub use node::{Ends, Node};
pub use output::Output;
pub(crate) use output::output;
pub use overlaps::Overlaps;
pub use part::{Amount, At, Controls, Density, MOST_CONTROLS, Part, Site};
pub use resistor::Resistor;
pub use substrate::Substrate;
