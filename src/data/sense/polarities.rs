//! An NMOS and a PMOS in one table, with nothing to tell their rows apart.

use crate::data::{Curve, Point, Quantity, Swept, median};
use crate::io::text::FileError;

/// Leakage stays below this share of the largest current.
const CONDUCTING: f64 = 0.02;
const LEAST_POINTS: usize = 3;

pub fn mixed(curves: &[&Curve]) -> Option<FileError> {
    let currents = curves.iter().filter(|curve| curve.quantity == Quantity::DrainCurrent);
    let points: Vec<&Point> = currents.flat_map(|curve| &curve.points).collect();
    let size = |point: &Point| point.value.abs();
    let largest = points.iter().filter(|point| point.counted).map(|point| size(point)).reduce(f64::max)?;
    // The line of the largest current among the rows of one sign, if the gate turns those on with that sign.
    let turned_on = |sign: f64| {
        let volts = |swept: Swept, point: &Point| sign * swept.voltage(point.bias);
        let side = points.iter().copied().filter(|point| volts(Swept::Drain, point) > 0.0);
        let usual_gate = median(side.clone().map(|point| volts(Swept::Gate, point)))?;
        let strongest = side.clone().max_by(|a, b| size(a).total_cmp(&size(b)))?;
        let turns_off = |point: &Point| {
            (volts(Swept::Drain, point) - volts(Swept::Drain, strongest)).abs() < 1e-3
                && volts(Swept::Gate, point) < volts(Swept::Gate, strongest)
                && size(point) < CONDUCTING * size(strongest)
        };
        // A drain beyond the gate would become the source of a single device, and turn it on too. But then a weaker
        // gate would not turn it off.
        let is_switched = side.clone().any(turns_off);
        let conducts = |point: &&Point| {
            size(point) > CONDUCTING * largest
                && volts(Swept::Gate, point)
                    > if is_switched { 0.5 } else { volts(Swept::Drain, point).max(0.5) }
        };
        let is_on =
            volts(Swept::Gate, strongest) >= usual_gate && side.filter(conducts).count() >= LEAST_POINTS;
        is_on.then_some(strongest.line)
    };
    let (own, other) = (turned_on(1.0)?, turned_on(-1.0)?);
    let message = format!(
        "this row and line {} conduct at voltages of opposite sign, like an NMOS and a PMOS in one table: \
         add a column 'type' that says which is which, or split the file",
        own.min(other)
    );
    Some(FileError::at(&curves[0].file, own.max(other), message))
}
