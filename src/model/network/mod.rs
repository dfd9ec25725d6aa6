//! The device as a network: the list of its parts, what follows from that list, and its solution.

mod device;
pub mod layout;
pub mod limiting;
mod list;
pub mod operating_point;
mod roster;
#[cfg(feature = "cli")]
mod solution;
mod stamps;
mod tangent;
#[cfg(feature = "cli")]
mod terminal_currents;
mod voltages;

pub use device::Device;
pub use tangent::Tangent;
#[cfg(feature = "cli")]
pub use voltages::NO_DROPS;
pub use voltages::Voltages;
