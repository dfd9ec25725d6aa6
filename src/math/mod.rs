//! Numbers with derivatives, and the special functions that the model needs.

mod antiderivative;
mod dual;
mod elementary;
mod lanes;
mod omega;
mod real;

pub use antiderivative::Antiderivative;
pub use dual::{Dual, Gradient};
pub use lanes::Lanes;
pub use real::Real;
