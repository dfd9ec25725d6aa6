//! The limit that the instrument sets to a current.

use super::levels::span;
use super::sweeps::RowSweep;
use crate::measure::MeasuredColumn;

/// The magnitude from which a reading is the instrument's limit and not the device's current. `vgs` is for a current
/// that rises with the gate voltage throughout.
pub fn limit(current: &MeasuredColumn, vgs: Option<&[f64]>, sweeps: &[RowSweep]) -> f64 {
    const NEAR: f64 = 0.995;
    let values = &current.values;
    let largest = values.iter().fold(0.0, |largest: f64, i| largest.max(i.abs()));
    if let Some(stated) = current.compliance.filter(|&stated| stated > 0.0 && largest < 1.05 * stated) {
        return NEAR * stated;
    }
    let within = |share: f64| (0..values.len()).filter(move |&row| values[row].abs() >= share * largest);
    // A transistor's largest current belongs to one gate voltage, and does not stay exactly level along a sweep.
    let level_across_gate = vgs.is_some_and(|vgs| {
        let (low, high) = within(0.999)
            .fold((f64::MAX, f64::MIN), |(low, high), row| (low.min(vgs[row]), high.max(vgs[row])));
        high - low > 0.02 * span(vgs).max(0.5) && within(0.999).count() >= 2
    });
    let round = (largest / 10f64.powf(largest.log10().floor() - 1.0) + 0.5).fract() - 0.5;
    let is_level = |sweep: &RowSweep| {
        sweep.rows.iter().filter(|&&row| values[row].abs() >= 0.9999 * largest).count() >= 3
    };
    let level_at_round_value = round.abs() < 0.01 && sweeps.iter().any(is_level);
    if level_across_gate || level_at_round_value { NEAR * largest } else { f64::INFINITY }
}
