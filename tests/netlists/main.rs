//! The example netlists in plain ngspice: their goldens, their physics and their convergence.

mod cards;
mod cold_starts;
#[path = "../common/mod.rs"]
mod common;
mod convergence;
mod goldens;
mod physics;

use common::golden::Run;

/// A netlist as it is shipped, run to its end.
fn run(name: &str) -> Run {
    run_edited(name, |_, text| text)
}

fn run_edited(name: &str, edit: impl Fn(&str, String) -> String) -> Run {
    let run = Run::new(common::plugin(), name, edit);
    run.finished().unwrap_or_else(|why| panic!("{why}"));
    run
}
