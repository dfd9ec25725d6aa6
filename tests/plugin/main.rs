//! The model and its plugin, through the plugin's own interface and in ngspice.

#[path = "../common/mod.rs"]
mod common;

mod buried_junctions;
mod changed_setup;
mod charge_paper;
mod close;
mod closed_forms;
mod core_equations;
mod devices;
mod diffusions;
mod distributed;
mod errors;
mod factors;
mod finite;
mod folded_resistance;
mod jacobians;
mod junctions;
mod layout_parameters;
mod leakage;
mod library;
mod loads;
mod ngspice_habits;
mod noise;
mod operating_point;
mod overlap;
mod reference;
mod resistances;
mod scaling;
mod scaling_terms;
mod shape;
mod silicon_terms;
mod size_map;
mod substrate;
mod symmetry;
mod variants;
mod voltage_limits;
