//! How a curve is drawn.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Solid,
    Dashed,
    Dotted,
    DashDot,
    /// Unconnected dots, for measurements.
    Points,
}

impl Style {
    /// The line styles, in the order in which to hand them out.
    pub const LINES: [Self; 4] = [Self::Solid, Self::Dashed, Self::DashDot, Self::Dotted];

    pub(super) fn attributes(self) -> &'static str {
        match self {
            Self::Solid => "",
            Self::Dashed => r#" stroke-dasharray="6 5""#,
            Self::Dotted => r#" stroke-dasharray=".5 4""#,
            Self::DashDot => r#" stroke-dasharray="9 4 .5 4""#,
            Self::Points => r#" stroke-width="5" stroke-opacity=".55""#,
        }
    }
}
