//! The charge of a graded depletion layer. The junctions and the diode overlap law share it.

use crate::math::{Antiderivative, Real};

/// The capacitance x^−m of a layer at x = 1 + reverse bias/potential, and its integral from x = 1.
/// Below the knee, where the power law would run to its pole, the capacitance follows its tangent.
#[derive(Clone)]
pub struct Depletion {
    grading: f64,
    knee: f64,
    at_knee: (f64, f64),
    table: Antiderivative,
}

/// ∫ t^−m dt from 1 to x, also at and near m = 1.
pub fn power_integral(x: f64, m: f64) -> f64 {
    if m == 1.0 { x.ln() } else { ((1.0 - m) * x.ln()).exp_m1() / (1.0 - m) }
}

#[inline(never)]
fn power_law(x: f64, m: f64) -> (f64, f64) {
    (power_integral(x, m), x.powf(-m))
}

impl Depletion {
    pub fn new(grading: f64, knee: f64) -> Self {
        let table = Antiderivative::new(|x| x.powf(-grading), 1.0, 0.0);
        Self { grading, knee, at_knee: power_law(knee, grading), table }
    }

    /// The integral and the capacitance.
    #[inline(always)]
    pub fn at<T: Real>(&self, x: f64) -> (f64, f64) {
        if x < self.knee {
            let (integral, capacitance) = self.at_knee;
            let rise = capacitance * self.grading * (1.0 - x / self.knee);
            return (integral + (x - self.knee) * (capacitance + 0.5 * rise), capacitance + rise);
        }
        match self.table.at::<T>(x) {
            Some(tabulated) => tabulated,
            None => power_law(x, self.grading),
        }
    }
}
