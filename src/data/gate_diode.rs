//! Test structures often have a diode between the gate's pad and the bulk, against charging. Its current is not the
//! transistor's.

use super::leakage_floor::least_current;
use super::{Notes, Point, Quantity, Specimen, Swept};
use crate::model::thermal_voltage;

/// The gate-bulk voltages at which such a diode conducts, while the channel has yet to accumulate.
const CONDUCTING: std::ops::Range<f64> = -0.7..-0.2;
/// A little more than a good diode's, so that its current is not underrated.
const IDEALITY: f64 = 1.1;
/// A reading does not count if the diode may carry more of it than this.
const LARGEST_SHARE: f64 = 0.2;

/// Leaves out the gate and bulk currents that such a diode spoils. It shows as a gate current that rises far more
/// steeply than tunnelling does.
pub fn leave_out(specimen: &mut Specimen, notes: &mut Notes) {
    let phit = thermal_voltage(specimen.kelvin());
    let is_forward = |pair: &&[Point]| {
        let steep = ((pair[1].bias.vg - pair[0].bias.vg) / (2.0 * phit)).exp();
        CONDUCTING.contains(&pair[0].bias.vg)
            && pair[0].value < (steep * pair[1].value).min(-least_current(Quantity::BulkCurrent))
    };
    let sweeps =
        specimen.curves.iter().filter(|c| c.quantity == Quantity::GateCurrent && c.swept == Swept::Gate);
    let forward = sweeps.flat_map(|curve| curve.points.windows(2)).filter(is_forward).map(|pair| pair[0]);
    let Some(strongest) = forward.min_by(|a, b| a.value.total_cmp(&b.value)) else { return };
    for curve in specimen.curves.iter_mut().filter(|curve| curve.quantity.is_leakage()) {
        for point in curve.points.iter_mut().filter(|point| point.bias.vg < 0.0) {
            let diode = -strongest.value * ((strongest.bias.vg - point.bias.vg) / (IDEALITY * phit)).exp();
            if diode > LARGEST_SHARE * point.value.abs() {
                point.counted = false;
                notes.about(
                    &curve.file,
                    "points of Ig and Ib at which a diode on the gate conducts were left out",
                );
            }
        }
    }
}
