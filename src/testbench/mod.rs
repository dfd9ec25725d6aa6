//! The test bench: the only code that writes an instance line or measures a device in ngspice.
//!
//! `dut` knows how to call a model at a size in metres. The other files each make one kind of measurement.

mod calling;
pub mod calls;
mod dut;
pub mod listed;
mod mounted;
pub mod own_models;
pub mod points;
pub mod small_signal;
pub mod survey;
pub mod two_port;

pub use calling::{Calling, Fingers, SizeParam};
pub use dut::{Diffusions, Dimensions, Dut};
pub use mounted::{BenchBias, Mounted};
