//! The sets of transistors that the circuits are tried with.

use crate::common::repo;
use std::fs;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cards {
    Example,
    Sg13g2,
    Sky130,
    Bsim4,
}

impl Cards {
    /// The cards, as models `nch` and `pch`.
    pub fn text(self) -> String {
        let read = |path: &str| fs::read_to_string(repo(path)).unwrap();
        let shipped = |file, stem| {
            let text = read(&format!("ngspice-plugin/cards/{file}.lib"));
            text.replace(&format!("{stem}_n"), "nch").replace(&format!("{stem}_p"), "pch")
        };
        match self {
            Self::Example => read("netlists/cards.lib"),
            Self::Sg13g2 => shipped("sg13g2", "sg13_lv"),
            Self::Sky130 => shipped("sky130", "sky130_01v8"),
            Self::Bsim4 => read("tests/netlists/bsim4.lib"),
        }
    }

    /// A built-in transistor is an M line.
    pub fn adapt(self, deck: &str) -> String {
        let is_transistor =
            |line: &str| line.starts_with('n') && (line.contains(" nch ") || line.contains(" pch "));
        let prefix = |line| if self == Self::Bsim4 && is_transistor(line) { "m" } else { "" };
        deck.lines().map(|line| format!("{}{line}\n", prefix(line))).collect()
    }
}
