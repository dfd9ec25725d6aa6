//! Finds what ngspice simulates wrongly in silence, or refuses without a cure, in a deck with our devices.

mod circuit;
mod model;
mod names;
mod options;

pub use circuit::in_wrapper;
pub use model::in_model;

use super::netlist::Netlist;
use crate::io::text::FileError;

/// What there is to say about a deck before it runs.
#[derive(Default)]
pub struct Findings {
    pub mistakes: Vec<FileError>,
    /// Limits that leave the simulation itself right.
    pub notes: Vec<FileError>,
}

impl Netlist {
    /// What ngspice would simulate wrongly in silence, or refuse without saying how to mend it.
    pub fn findings(&self) -> Findings {
        in_deck(self)
    }
}

/// Checks a deck and everything that it includes.
fn in_deck(netlist: &Netlist) -> Findings {
    let mut findings = Findings { mistakes: netlist.unread.clone(), notes: Vec::new() };
    if netlist.statements.iter().any(|statement| names::our_module(statement).is_some()) {
        let (mistakes, first_transistor) = circuit::in_netlist(netlist);
        findings.mistakes.extend(netlist.statements.iter().flat_map(in_model).chain(mistakes));
        findings.mistakes.extend(options::noise_figure_under_klu(netlist));
        findings.notes.extend(first_transistor.and_then(|path| options::unsaved_currents(netlist, &path)));
    }
    findings
}
