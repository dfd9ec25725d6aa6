//! The intrinsic transistor. The symbols are those of `docs/model.md`, and charge densities q are in units of
//! −n·C'ox·φe.
//!
//! Nothing here swaps source and drain or takes a magnitude, so every derivative is continuous at Vds = 0.

mod charges;
mod current;
mod distributed;
mod excess;
mod knee;
mod noise;

pub use current::{Channel, Flow};
pub use distributed::{Lagging, SECTION_RULE, STATES};
