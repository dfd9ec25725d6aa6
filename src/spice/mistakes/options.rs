//! Options that do not work with our devices.

use crate::io::text::{FileError, excerpt};
use crate::spice::netlist::Netlist;
use crate::spice::statement::{Field, Statement};

fn lines(netlist: &Netlist) -> impl Iterator<Item = &Statement> {
    netlist.statements.iter().filter(|statement| statement.text.starts_with('.')).chain(&netlist.commands)
}

/// The options that a statement or a control command sets.
fn options(statement: &Statement) -> Vec<Field> {
    let keyword = statement.keyword();
    let sets_options = keyword.trim_start_matches('.').starts_with("opt") || keyword.ends_with("set");
    if sets_options { statement.fields() } else { Vec::new() }
}

/// ngspice refuses `.noise` under KLU, but runs the noise of `.sp` and gets it wrong.
pub fn noise_figure_under_klu(netlist: &Netlist) -> Option<FileError> {
    let solvers = lines(netlist).flat_map(options).filter(|field| ["klu", "sparse"].contains(&&*field.name));
    solvers.last().filter(|solver| solver.name == "klu")?;
    let asks_for_noise = |line: &&Statement| {
        line.keyword().trim_start_matches('.') == "sp"
            && line.arguments().get(4).is_some_and(|&flag| flag != "0")
    };
    let analysis = lines(netlist).find(asks_for_noise)?;
    Some(analysis.error("ngspice gives a wrong noise figure under .option klu. Use the sparse solver"))
}

/// ngspice expands `savecurrents` by an element's first letter, and has no rule for N.
pub fn unsaved_currents(netlist: &Netlist, transistor: &str) -> Option<FileError> {
    let saves_ours = |line: &Statement| {
        line.keyword().trim_start_matches('.') == "save" && line.text.to_lowercase().contains("@n")
    };
    let asks = |line: &&Statement| options(line).iter().any(|field| field.name.starts_with("savecurrents"));
    let option = lines(netlist).find(asks).filter(|_| !lines(netlist).any(saves_ours))?;
    Some(option.error(format!(
        "ngspice's savecurrents skips plugin devices, so @{0}[id] is only its last value. \
         For a sweep or a waveform, add .save all @{0}[id], and likewise ig, is and ib",
        excerpt(transistor)
    )))
}
