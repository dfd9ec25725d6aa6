//! The overlap extraction of Lee and Lee (2015), from S-parameters or gate C-V.

mod device;
mod from_cv;
mod from_networks;
mod gate;
mod geometry;
mod known;
mod laws;
mod procedure;
mod resistances;

pub use from_cv::from_cv;
pub use from_networks::from_networks;
pub use geometry::Regression;
pub use known::Known;
pub use laws::{Form, LawFit, OverlapPoint, fit_law};
pub use procedure::OverlapExtraction;
