//! A mock OSDI host: it loads any plugin and evaluates one device without a simulator.
//!
//! ```text
//! let mut device = Module::acmos().device(&values("vto=0.4 rg=5"), &values("w=10u l=1u"));
//! let point = device.solve(&[vd, vg, vs, vb]);
//! (point.current("d"), point.c("gi", "gi"), device.output("gm"), device.noise(1e3)["thermal"])
//! ```
#![allow(unsafe_code)]

#[path = "../../../src/osdi/abi.rs"]
pub mod abi;
mod device;
mod module;
mod point;

pub use self::{device::*, module::*, point::*};
