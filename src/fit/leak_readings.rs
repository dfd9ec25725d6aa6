//! The readings of one device that its leakage is fitted to.

use super::predict;
use crate::data::{Curve, Point, Quantity, Specimen, Swept};
use crate::model::{Bias, Device, Process};

/// Each of a device's currents is thinned to about this many readings, and as many ceilings.
const MOST_READINGS: usize = 120;
/// An off-state current shows the transistor's leakage from this multiple of its curve's least. Below that it may be
/// the junction's or the instrument's.
const ABOVE_LEAST: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct LeakReading {
    quantity: Quantity,
    bias: Bias,
    measured: f64,
    /// Whether the model has only to stay below the magnitude of `measured`.
    pub is_ceiling: bool,
}

impl LeakReading {
    pub fn all(specimen: &Specimen) -> Vec<Self> {
        let mut all = Vec::new();
        for quantity in [Quantity::DrainCurrent, Quantity::GateCurrent, Quantity::BulkCurrent] {
            let curves = specimen
                .curves
                .iter()
                .chain(&specimen.quiet_curves)
                .filter(|curve| curve.quantity == quantity);
            let readings: Vec<Self> = match quantity {
                Quantity::DrainCurrent => curves.flat_map(|curve| of_drain(specimen, curve)).collect(),
                _ => curves.flat_map(|curve| of_gate_or_bulk(specimen, curve)).collect(),
            };
            for is_ceiling in [false, true] {
                let alike: Vec<&Self> = readings.iter().filter(|one| one.is_ceiling == is_ceiling).collect();
                // Steps of the golden ratio do not fall in with the length of the sweeps.
                let share = MOST_READINGS as f64 / alike.len() as f64;
                let is_kept = |index: usize| (index as f64 * 0.618_033_988_75).fract() < share;
                all.extend((0..alike.len()).filter(|&index| is_kept(index)).map(|index| *alike[index]));
            }
        }
        all
    }

    /// Model over measured.
    pub fn ratio(&self, device: &Device, process: &Process) -> f64 {
        predict::value(device, process, self.quantity, self.bias) / self.measured
    }

    /// The logarithm of the ratio, continued smoothly through 0 to currents of the wrong sign.
    pub fn error(&self, device: &Device, process: &Process) -> f64 {
        const KNEE: f64 = 0.02;
        match self.ratio(device, process) {
            ratio if self.is_ceiling => ratio.abs().max(1.0).ln(),
            ratio => (ratio / KNEE).asinh() - KNEE.recip().asinh(),
        }
    }
}

fn of_drain(specimen: &Specimen, curve: &Curve) -> Vec<LeakReading> {
    let size = |index: &usize| curve.points[*index].value.abs();
    let dip = (0..curve.points.len()).min_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
    let floor = specimen.floor_of(Quantity::OffCurrent);
    // Above the dip, the channel decides.
    let below_dip = if curve.swept == Swept::Gate { &curve.points[..dip] } else { &[] };
    let reading = |point: &Point| {
        let is_ceiling = !point.is_leakage || point.value < ABOVE_LEAST * size(&dip);
        let measured = if is_ceiling { point.value.abs().max(floor) } else { point.value };
        LeakReading { quantity: curve.quantity, bias: point.bias, measured, is_ceiling }
    };
    below_dip.iter().map(reading).collect()
}

fn of_gate_or_bulk(specimen: &Specimen, curve: &Curve) -> Vec<LeakReading> {
    let floor = specimen.floor_of(curve.quantity);
    let reading = |point: &Point| LeakReading {
        quantity: curve.quantity,
        bias: point.bias,
        measured: if point.counted { point.value } else { floor },
        is_ceiling: !point.counted,
    };
    let is_own = |point: &&Point| point.counted || point.value.abs() <= floor;
    curve.points.iter().filter(is_own).map(reading).collect()
}
