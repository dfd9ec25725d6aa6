//! The overlap extraction of Lee and Lee (2015), from S-parameters or gate C-V.

mod card;
mod from_cv;
mod from_networks;
mod gate;
mod geometry;
mod laws;
mod procedure;
mod report;
mod resistances;

pub use from_cv::from_cv;
pub use from_networks::{Known, from_networks};
pub use laws::{Form, fit_law};
pub use procedure::Extraction;
