//! The kinds of size and temperature term, and the ways in which they change a value. See `docs/scaling.md`.

/// How a term follows the size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizeTerm {
    Length,
    Halo,
    ShortChannel,
    Width,
    Edge,
    Area,
    Small,
}

/// A coefficient of another parameter's law.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// That parameter's position in its table.
    pub of: usize,
    pub size: Option<SizeTerm>,
    pub follows_temperature: bool,
}

/// How S, the sum of a parameter's terms, changes its value p.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScalingLaw {
    /// p + S, with the largest size term and the largest term per kelvin.
    Shift(f64, f64),
    /// p + S, with terms that cannot be negative and a sum that levels off.
    Barrier,
    /// p·e^S
    Factor,
    /// (1 + p)·e^S − 1
    SlopeFactor,
}

impl ScalingLaw {
    pub const LARGEST_BARRIER_LOWERING: f64 = 0.5;
    /// The terms together change a value by at most e to this power.
    pub const LARGEST_EXPONENT: f64 = 5.0;

    /// Whether the terms have the parameter's unit and follow T − Tnom, or are relative and follow ln(T/Tnom).
    pub const fn is_additive(self) -> bool {
        matches!(self, Self::Shift(..) | Self::Barrier)
    }

    pub const fn term_range(self, follows_temperature: bool) -> (f64, f64) {
        match self {
            Self::Shift(_, per_kelvin) if follows_temperature => (-per_kelvin, per_kelvin),
            Self::Shift(largest, _) => (-largest, largest),
            Self::Barrier => (0.0, Self::LARGEST_BARRIER_LOWERING),
            Self::Factor | Self::SlopeFactor => (-10.0, 10.0),
        }
    }
}
