//! What is measured, and on which kind of structure.

use crate::model::{BULK, DRAIN, GATE, SOURCE};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    DrainCurrent,
    /// The drain current at the points where leakage rivals the channel. It is scored apart, but has no curves.
    OffCurrent,
    /// Into the gate.
    GateCurrent,
    /// Into the bulk, so negative where impact ionisation or GIDL causes it.
    BulkCurrent,
    /// Gate to all other terminals.
    Cgg,
    /// Gate to source and drain.
    Cgc,
    Cgd,
    Cgs,
    Cgb,
    Cdg,
    Cdd,
    Cds,
    Csg,
    Csd,
    Css,
    JunctionCapacitance,
    /// The forward current of the drain junction.
    JunctionCurrent,
    Y11,
    Y12,
    Y21,
    Y22,
    Gmax,
    NfMin,
    Rn,
    GammaOpt,
    /// The density of the drain's noise current.
    DrainNoise,
}

impl Quantity {
    pub const ADMITTANCES: [Self; 4] = [Self::Y11, Self::Y12, Self::Y21, Self::Y22];
    pub const LEAKAGES: [Self; 3] = [Self::OffCurrent, Self::GateCurrent, Self::BulkCurrent];
    /// The capacitances that a gate's C-V does not show.
    pub const OF_CHANNEL_ENDS: [Self; 5] = [Self::Cdd, Self::Cds, Self::Csg, Self::Csd, Self::Css];

    pub fn is_leakage(self) -> bool {
        Self::LEAKAGES.contains(&self)
    }

    /// For a capacitance: the terminal that carries the signal, and those whose current is sensed.
    pub fn bridge(self) -> Option<(usize, &'static [usize])> {
        match self {
            Self::Cgg => Some((GATE, &[DRAIN, SOURCE, BULK])),
            Self::Cgc => Some((GATE, &[DRAIN, SOURCE])),
            Self::Cgd => Some((DRAIN, &[GATE])),
            Self::Cgs => Some((SOURCE, &[GATE])),
            Self::Cgb => Some((BULK, &[GATE])),
            Self::Cdg => Some((GATE, &[DRAIN])),
            Self::Cdd => Some((DRAIN, &[GATE, SOURCE, BULK])),
            Self::Cds => Some((SOURCE, &[DRAIN])),
            Self::Csg => Some((GATE, &[SOURCE])),
            Self::Csd => Some((DRAIN, &[SOURCE])),
            Self::Css => Some((SOURCE, &[DRAIN, GATE, BULK])),
            Self::JunctionCapacitance => Some((DRAIN, &[BULK])),
            _ => None,
        }
    }

    /// Of a curve's values.
    pub fn unit(self) -> &'static str {
        if self.bridge().is_some() { "F" } else { "A" }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::DrainCurrent => "Id",
            Self::OffCurrent => "Ioff",
            Self::GateCurrent => "Ig",
            Self::BulkCurrent => "Ib",
            Self::Cgg => "Cgg",
            Self::Cgc => "Cgc",
            Self::Cgd => "Cgd",
            Self::Cgs => "Cgs",
            Self::Cgb => "Cgb",
            Self::Cdg => "Cdg",
            Self::Cdd => "Cdd",
            Self::Cds => "Cds",
            Self::Csg => "Csg",
            Self::Csd => "Csd",
            Self::Css => "Css",
            Self::JunctionCapacitance => "Cj",
            Self::JunctionCurrent => "Ij",
            Self::Y11 => "Y11",
            Self::Y12 => "Y12",
            Self::Y21 => "Y21",
            Self::Y22 => "Y22",
            Self::Gmax => "Gmax",
            Self::NfMin => "NFmin",
            Self::Rn => "Rn",
            Self::GammaOpt => "Gopt",
            Self::DrainNoise => "Sid",
        }
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::DrainCurrent | Self::OffCurrent | Self::GateCurrent | Self::BulkCurrent => Kind::Transistor,
            Self::JunctionCapacitance | Self::JunctionCurrent => Kind::Junction,
            Self::Cgg | Self::Cgc | Self::Cgd | Self::Cgs | Self::Cgb | Self::Cdg => Kind::Gate,
            _ if Self::OF_CHANNEL_ENDS.contains(&self) => Kind::Gate,
            Self::DrainNoise => Kind::Spectrum,
            _ => Kind::TwoPort,
        }
    }
}

/// What a test structure was measured for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Transistor,
    /// S-parameters, and noise parameters.
    TwoPort,
    Gate,
    Junction,
    /// The drain's noise.
    Spectrum,
}

impl Kind {
    /// Whether it shows how the channel conducts.
    pub fn shows_channel(self) -> bool {
        matches!(self, Self::Transistor | Self::TwoPort)
    }

    /// Whether it shows the gate's charge.
    pub fn shows_gate(self) -> bool {
        matches!(self, Self::Gate | Self::TwoPort)
    }
}
