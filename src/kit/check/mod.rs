//! Runs the written library and the kit side by side in ngspice, at sizes and biases that were not fitted.

mod biases;
mod both;
mod checked;
mod deviations;
mod portrait;
mod sizes;
mod trial;

pub use biases::TrialBiases;
pub use both::{Paired, RadioFigures};
pub use checked::Checked;
pub use deviations::{Aspect, Deviations};
pub use portrait::Portrait;
pub use sizes::TrialSize;
pub use trial::CornerTrial;
