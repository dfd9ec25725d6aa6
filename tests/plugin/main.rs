//! The model and its plugin, through the plugin's own interface and in ngspice.

#[path = "../common/mod.rs"]
mod common;

mod close;
mod jacobians;
mod reference;
