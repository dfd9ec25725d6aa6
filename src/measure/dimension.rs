//! What a column or a stated value measures.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    Voltage,
    Current,
    Capacitance,
    /// Of a current, in A²/Hz.
    NoiseDensity,
    /// One real part of an S- or Y-parameter.
    PortParameter,
    Frequency,
    Length,
    Area,
    Count,
    Temperature,
    Polarity,
    Other,
}

impl Dimension {
    /// Read from an instrument, so a value may be missing.
    pub(super) fn is_measured(self) -> bool {
        matches!(self, Self::Current | Self::Capacitance | Self::NoiseDensity)
    }

    /// Measured against frequency.
    pub(super) fn is_spectral(self) -> bool {
        matches!(self, Self::NoiseDensity | Self::PortParameter)
    }

    /// Describes the device rather than one point.
    pub(super) fn is_fact(self) -> bool {
        matches!(self, Self::Length | Self::Area | Self::Count | Self::Temperature | Self::Polarity)
    }
}
