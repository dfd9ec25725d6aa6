//! What is measured, and on which kind of structure.

use crate::model::{BULK, DRAIN, GATE, SOURCE};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    DrainCurrent,
    /// Gate to all other terminals.
    Cgg,
    /// Gate to source and drain.
    Cgc,
    Cgd,
    Cgs,
    Cgb,
    Cdg,
    JunctionCapacitance,
    /// The forward current of the drain junction.
    JunctionCurrent,
}

impl Quantity {
    /// For a capacitance: the terminal that carries the signal, and those whose current is sensed.
    pub fn bridge(self) -> Option<(usize, &'static [usize])> {
        match self {
            Self::Cgg => Some((GATE, &[DRAIN, SOURCE, BULK])),
            Self::Cgc => Some((GATE, &[DRAIN, SOURCE])),
            Self::Cgd => Some((DRAIN, &[GATE])),
            Self::Cgs => Some((SOURCE, &[GATE])),
            Self::Cgb => Some((BULK, &[GATE])),
            Self::Cdg => Some((GATE, &[DRAIN])),
            Self::JunctionCapacitance => Some((DRAIN, &[BULK])),
            Self::DrainCurrent | Self::JunctionCurrent => None,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::DrainCurrent => "Id",
            Self::Cgg => "Cgg",
            Self::Cgc => "Cgc",
            Self::Cgd => "Cgd",
            Self::Cgs => "Cgs",
            Self::Cgb => "Cgb",
            Self::Cdg => "Cdg",
            Self::JunctionCapacitance => "Cj",
            Self::JunctionCurrent => "Ij",
        }
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::DrainCurrent => Kind::Transistor,
            Self::JunctionCapacitance | Self::JunctionCurrent => Kind::Junction,
            _ => Kind::Gate,
        }
    }
}

/// What a test structure was measured for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Transistor,
    Gate,
    Junction,
}
