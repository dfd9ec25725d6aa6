//! The overlap extraction of Lee and Lee (2015), from S-parameters or gate C-V.

mod laws;

pub use laws::{Form, LawFit, fit_law};
