//! What the fitter believes of a parameter before it has seen any data.

/// The stage of a fit that first frees a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Seen by both C-V and I-V.
    Electrostatics,
    Mobility,
    Saturation,
    Charges,
    Temperature,
    Junctions,
    /// The resistances that the drain current passes. Only S-parameters tell them from mobility loss.
    Series,
    /// What else only S-parameters show.
    Radio,
    Noise,
    /// Gate tunnelling, GIDL and impact ionisation.
    Leakage,
}

/// What the data must hold for a parameter to be fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Needs {
    Never,
    Gate,
    Currents,
    BodyBias,
    ManyLengths,
    ManyWidths,
    GateCapacitance,
    /// Gate capacitance, and one of these values of `ovmod`.
    OverlapLaw(&'static [u8]),
    CapacitanceAndCurrents,
    CapacitanceLengths,
    /// With the oxide given, one gate's capacitance shows how much of its length holds charge.
    KnownOxideOneSize,
    /// The same, where the currents are of several lengths.
    KnownOxideOneGate,
    Temperatures,
    WarmBodyBias,
    SidewallCurrent,
    JunctionCapacitance,
    SidewallCapacitance,
    JunctionCapacitanceTemperatures,
    JunctionCurrent,
    JunctionCurrentTemperatures,
    /// A junction structure, or the S-parameters of a device whose junctions have a known area.
    JunctionOfKnownArea,
    /// S-parameters, of which some have junctions of unknown area.
    UnknownDiffusions,
    /// S-parameters, or the capacitances of drain and source.
    ChannelEnds,
    TwoPorts,
    /// S-parameters of several layouts.
    TwoPortSizes,
    TwoPortFingers,
    /// S-parameters, where all gate capacitance is of one length and the oxide is not given.
    OneGateOfUnknownOxide,
    NoiseParameters,
    NoiseSpectra,
    AnyNoise,
}

/// Values are those of a 1.2 V NMOS.
#[derive(Clone, Copy, Debug)]
pub struct Prior {
    pub stage: Stage,
    pub needs: Needs,
    pub typical: f64,
    pub low: f64,
    pub high: f64,
    pub spread: f64,
    /// The spread of each of the parameter's size terms; 0 leaves them unfitted.
    pub term_spread: f64,
    /// Whether those terms are fitted even where the parameter is not.
    pub frees_terms_alone: bool,
    /// Whether those terms are kept from being negative, where that would make gds negative below threshold.
    pub has_rising_terms: bool,
    /// Whether it is fitted by its logarithm, which then has the `spread`.
    pub is_logarithmic: bool,
    /// The power of the supply voltage with which the value goes from one process to another.
    pub supply_power: f64,
    /// The factor for a PMOS.
    pub for_holes: f64,
    /// Whether a card fitted to currents gets the typical value where the data cannot give one.
    pub is_assumed: bool,
    /// The positions of the parameters that add to the same element. If one is fixed, the element counts as given.
    pub rivals: &'static [usize],
}

impl Stage {
    pub const fn given(self, needs: Needs, [typical, low, high, spread]: [f64; 4]) -> Prior {
        Prior {
            stage: self,
            needs,
            typical,
            low,
            high,
            spread,
            term_spread: 0.0,
            frees_terms_alone: false,
            has_rising_terms: false,
            is_logarithmic: false,
            supply_power: 0.0,
            for_holes: 1.0,
            is_assumed: matches!(self, Self::Temperature),
            rivals: &[],
        }
    }
}

impl Prior {
    pub const fn terms(self, term_spread: f64) -> Self {
        Self { term_spread, ..self }
    }

    pub const fn terms_alone(self, term_spread: f64) -> Self {
        Self { term_spread, frees_terms_alone: true, ..self }
    }

    pub const fn rising(self) -> Self {
        Self { has_rising_terms: true, ..self }
    }

    pub const fn logarithmic(self) -> Self {
        Self { is_logarithmic: true, ..self }
    }

    pub const fn supply(self, supply_power: f64) -> Self {
        Self { supply_power, ..self }
    }

    pub const fn holes(self, for_holes: f64) -> Self {
        Self { for_holes, ..self }
    }

    pub const fn unless(self, rivals: &'static [usize]) -> Self {
        Self { rivals, ..self }
    }

    pub const fn assumed(self) -> Self {
        Self { is_assumed: true, ..self }
    }
}
