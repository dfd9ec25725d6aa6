//! Fits a card with a size map to a kit's transistor, and changes it for the other corners and an RF mode.

mod alternating;
mod corners;
mod descent;
mod direct;
mod envelope;
mod evidence;
mod families;
mod freedoms;
mod goal;
mod junctions;
mod leaks;
mod radio;
mod shape;
mod start;
mod typical;

pub use typical::{Corner, Typical};
