//! Two-port algebra: networks, gains, unity frequencies, noise and de-embedding.
//!
//! Port 1 is the gate and port 2 the drain of a common-source device.

mod asymptote;
mod deembed;
mod gains;
mod limit;
mod matrix;
mod network;
mod noise;
mod parameter_set;
mod sense;
mod smooth_gain;
mod unity;

pub use deembed::deembed;
pub use gains::{Gains, decibels};
pub use limit::{FittedLine, Uncertain, low_frequency_limit};
pub use matrix::{Complex, Matrix, TwoPortMatrix, diagonal};
pub use network::Network;
pub use noise::Noise;
pub use parameter_set::ParameterSet;
pub use sense::{check_ports, measured_unities};
pub use smooth_gain::ft_of_smooth_gain;
pub use unity::Unity;
