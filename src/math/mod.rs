//! Numbers with derivatives, and the special functions that the model needs.

mod antiderivative;
mod dual;
mod elementary;
mod omega;
mod real;

pub use antiderivative::Antiderivative;
pub use dual::{Dual, Gradient, Lanes};
pub use real::Real;
