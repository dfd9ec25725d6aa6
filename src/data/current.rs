//! Drain-current tables, and which of their readings are the device's own.

use super::orientation::Orientation;
use super::reading::Reading;
use super::sweeps::RowSweep;
use super::{Curve, Point, Quantity, Swept, compliance};
use crate::io::text::FileError;

/// Below this |Vds| a current says more about offsets than about the device.
const SMALLEST_VDS: f64 = 0.04;

pub fn curves(reading: &mut Reading, sweeps: &[RowSweep]) -> Result<Vec<Curve>, FileError> {
    let table = reading.table;
    let Some(id) = table.column("id") else { return Ok(Vec::new()) };
    let orientation = Orientation::of(reading)?;
    let Orientation { vgs, vds, current_sign, .. } = &orientation;
    let limit = compliance::limit(id, Some(vgs), sweeps);
    if id.values.iter().any(|i| i.abs() >= limit) {
        reading.note("points at the current compliance were left out");
    }
    // A sweep with a low Vds throughout was meant so; the first steps of a drain sweep are offsets.
    let smallest_vds = SMALLEST_VDS.min(vds.iter().fold(0.0, |largest: f64, v| largest.max(v.abs()))) - 1e-9;
    let point = |row: usize| {
        let current = current_sign * id.values[row];
        let counted = vds[row].abs() >= smallest_vds && current * vds[row] > 0.0 && current.abs() < limit;
        Point::new(orientation.bias(row), current, counted, table.lines[row])
    };
    let curve = |sweep: &RowSweep| {
        let points = sweep.rows.iter().copied().map(point).collect();
        Curve { is_cut: sweep.is_cut, ..Curve::new(&table.path, Quantity::DrainCurrent, points) }
    };
    let mut curves: Vec<Curve> = sweeps.iter().map(curve).collect();
    // A cut along Vds = 0 shows only offsets.
    curves.retain(|curve| !curve.is_cut || curve.points.iter().any(|point| point.counted));
    curves.iter_mut().filter(|curve| curve.swept == Swept::Gate).for_each(count_low_drain_bias(limit));
    Ok(curves)
}

/// A gate sweep at 10 or 25 mV is the usual way to measure mobility, so it counts.
fn count_low_drain_bias(limit: f64) -> impl Fn(&mut Curve) {
    move |curve| {
        for point in &mut curve.points {
            let vds = Swept::Drain.voltage(point.bias);
            point.counted |= vds.abs() >= 0.005 && point.value * vds > 0.0 && point.value.abs() < limit;
        }
    }
}
