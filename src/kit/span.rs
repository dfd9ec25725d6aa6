//! The voltages and sizes that a library is to cover.

/// In volts and metres, whatever the kit's unit.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub supply: f64,
    /// The least and the greatest width of one finger.
    pub widths: [f64; 2],
    pub lengths: [f64; 2],
}
