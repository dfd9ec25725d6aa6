//! The error measures that `fit` and `compare` report.

use super::predict::Modelled;
use crate::data::{Curve, Point, Quantity, Specimen, Swept};

/// A root mean square under construction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rms {
    squares: f64,
    pub count: usize,
}

impl Rms {
    fn add(&mut self, error: f64) {
        self.squares += error * error;
        self.count += 1;
    }

    pub fn merge(self, other: Self) -> Self {
        Self { squares: self.squares + other.squares, count: self.count + other.count }
    }

    /// NaN if nothing was added.
    pub fn percent(self) -> f64 {
        100.0 * (self.squares / self.count as f64).sqrt()
    }
}

/// The errors of one quantity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    /// ln(model/measured) for a current; for a capacitance, the difference over the curve's maximum.
    pub value: Rms,
    pub gm: Rms,
    pub gds: Rms,
    /// The relative error of the overlap capacitance below threshold.
    pub off_state: Rms,
}

impl Score {
    pub fn of(specimen: &Specimen, modelled: &Modelled, quantity: Quantity) -> Self {
        let mut score = Self::default();
        for (curve, values) in
            specimen.curves.iter().zip(modelled).filter(|(curve, _)| curve.quantity == quantity)
        {
            score.add(specimen, curve, values);
        }
        score
    }

    pub fn merge(self, other: Self) -> Self {
        Self {
            value: self.value.merge(other.value),
            gm: self.gm.merge(other.gm),
            gds: self.gds.merge(other.gds),
            off_state: self.off_state.merge(other.off_state),
        }
    }

    fn add(&mut self, specimen: &Specimen, curve: &Curve, values: &[f64]) {
        let counted = curve.points.iter().zip(values).filter(|(point, _)| point.counted);
        if curve.quantity.bridge().is_some() {
            let largest = curve.largest();
            counted.for_each(|(point, value)| self.value.add((value - point.value) / largest));
            curve.off_state().for_each(|i| self.off_state.add(values[i] / curve.points[i].value - 1.0));
            return;
        }
        counted.for_each(|(point, value)| self.value.add(log_error(value / point.value)));
        let slope = match (curve.quantity, curve.swept) {
            (Quantity::DrainCurrent, Swept::Gate) => &mut self.gm,
            (Quantity::DrainCurrent, Swept::Drain) => &mut self.gds,
            _ => return,
        };
        for (points, values) in curve.points.windows(2).zip(values.windows(2)) {
            if is_resolved(specimen, &points[0], &points[1]) {
                slope.add(log_error((values[1] - values[0]) / (points[1].value - points[0].value)));
            }
        }
    }
}

/// Whether both points count, and the current rises between them by clearly more than its noise.
fn is_resolved(specimen: &Specimen, low: &Point, high: &Point) -> bool {
    low.counted && high.counted && high.value - low.value > 5.0 * specimen.noise
}

/// The logarithm of a ratio, which stays finite when the model has the wrong sign or nothing at all.
fn log_error(ratio: f64) -> f64 {
    ratio.max(1e-6).ln()
}
