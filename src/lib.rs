//! acmos: a charge-based MOSFET compact model, its OSDI plugin and the `acmos` command.
//!
//! The product's interfaces are the plugin and the command line; the only public Rust item is the
//! command's entry point.

mod math;
// The plugin leaves out what only the command asks of the model.
#[cfg(test)]
mod export;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod model;
mod osdi;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod data;
#[cfg(feature = "cli")]
mod fit;
#[cfg(all(test, feature = "cli"))]
mod fuzz;
#[cfg(feature = "cli")]
mod io;
#[cfg(feature = "cli")]
mod kit;
#[cfg(feature = "cli")]
mod measure;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod rf;
#[cfg(feature = "cli")]
mod spice;
#[cfg(feature = "cli")]
mod study;
#[cfg(feature = "cli")]
mod testbench;

#[cfg(feature = "cli")]
pub use cli::main;
