//! Currents far below those of a transistor that is on: a unit applied twice, a damaged device or another material.

use super::magnitudes::unit_advice;
use crate::data::{Curve, Notes, Quantity, Specimen, Swept};
use crate::io::text::FileError;

/// Mobility times oxide capacitance, in A/V², as silicon usually has it.
const USUAL_GAIN: f64 = 1e-4;
/// Only thin films and organic transistors have less.
const LOW_GAIN: f64 = 5e-7;
/// And less than this only with an oxide so thick that they need tens of volts.
const LEAST_GAIN: f64 = 3e-9;
const LOW_VOLTS: f64 = 6.0;

/// Refuses only if every file is that weak: one among others is of a damaged device.
pub fn currents<'a>(
    files: impl Iterator<Item = (&'a Specimen, Vec<&'a Curve>)>,
    notes: &mut Notes,
) -> Option<FileError> {
    let mut refusals = Vec::new();
    for (specimen, curves) in files.filter(|(specimen, _)| specimen.gaps.is_none()) {
        let currents = curves.into_iter().filter(|curve| curve.quantity == Quantity::DrainCurrent);
        let Some(curve) = currents.max_by(|a, b| a.largest().total_cmp(&b.largest())) else { continue };
        let top = curve.points[curve.points.len() - 1];
        let [vgs, vds] = [Swept::Gate, Swept::Drain].map(|swept| swept.voltage(top.bias));
        let squares = specimen.size.w * specimen.size.m / specimen.size.l;
        let gain = top.value / (squares * vgs * vds.min(vgs / 2.0));
        let is_weak = vgs > 0.5 && gain > 0.0 && gain < LOW_GAIN && is_on(curve);
        let advice = unit_advice("Id", "A", gain / USUAL_GAIN);
        let message =
            format!("Id is far below that of a silicon transistor of this size. {advice}, or check the size");
        let is_refused = is_weak && gain < LEAST_GAIN && vgs < LOW_VOLTS;
        if is_weak && !is_refused {
            notes.about(&curve.file, "Id is far below that of a silicon transistor of this size: check its unit (A, mA) and the size");
        }
        refusals.push(is_refused.then(|| FileError::at(&curve.file, top.line, message)));
    }
    refusals.into_iter().collect::<Option<Vec<_>>>()?.into_iter().next()
}

/// Whether the curve rises smoothly, and is past the threshold at its end.
fn is_on(curve: &Curve) -> bool {
    let (upper, (_, end)) = (&curve.points[curve.points.len() / 2..], curve.range());
    let is_smooth = upper.len() >= 3 && upper.windows(2).all(|pair| pair[1].value > 0.98 * pair[0].value);
    let share_at = |volts: f64| curve.value_at(volts) / curve.value_at(end);
    match curve.swept {
        Swept::Gate => is_smooth && share_at(end - 0.1) > 0.5 && share_at(f64::MIN) < 0.3,
        // Below threshold the current saturates within 0.1 V.
        Swept::Drain => is_smooth && share_at(0.1) < 0.5,
        Swept::Bulk => false,
    }
}
