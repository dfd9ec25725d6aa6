//! What the user knows beforehand.

#[derive(Clone, Copy, Default)]
pub struct Known {
    /// The magnitude of the threshold voltage.
    pub vth: Option<f64>,
    /// In ohms, of the shortest device.
    pub rg: Option<f64>,
    pub rs: Option<f64>,
    pub rd: Option<f64>,
    /// In farads per metre.
    pub cold: Option<f64>,
}
