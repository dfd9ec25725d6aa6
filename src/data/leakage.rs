//! A transistor's gate and bulk currents, as currents into the terminal of an NMOS.
//!
//! Files differ in the sign of each column, and some give magnitudes. The signs are therefore taken from the biases at
//! which the current can flow only one way.

use super::leakage_floor::least_current;
use super::orientation::Orientation;
use super::reading::Reading;
use super::sweeps::RowSweep;
use super::{Curve, Point, Quantity, Swept, compliance};
use crate::io::text::FileError;
use crate::measure::{Dimension, MeasuredTable};
use crate::model::Bias;

/// Voltages within this of each other count as equal.
const SAME_VOLTS: f64 = 1e-3;

/// Whether its `ig` and `ib` are a transistor's: `ib` alone is a junction's unless the gate has a voltage of its own.
pub fn is_of_transistor(table: &MeasuredTable) -> bool {
    let at = |name: &str, row: usize| table.values(name).map_or(0.0, |values| values[row]);
    let is_driven = |row| ["vd", "vs", "vb"].iter().all(|other| (at("vg", row) - at(other, row)).abs() > 0.2);
    let has_channel = table.column("vg").is_some()
        && (0..table.rows()).any(|row| is_driven(row) && at("vd", row) != at("vs", row));
    let is_of_capacitances = table.columns.iter().any(|column| column.quantity == Dimension::Capacitance);
    table.column("id").is_some()
        || !is_of_capacitances
            && (has_channel || table.column("ig").is_some() && table.column("ib").is_none())
}

pub fn curves(reading: &mut Reading, sweeps: &[RowSweep]) -> Result<Vec<Curve>, FileError> {
    let (table, mut all) = (reading.table, Vec::new());
    let has_bias = reading.against_source("vg", reading.stated.vgs).is_some()
        && reading.against_source("vd", reading.stated.vds).is_some();
    for (name, quantity) in [("ig", Quantity::GateCurrent), ("ib", Quantity::BulkCurrent)] {
        let Some(column) = table.column(name).filter(|_| has_bias && is_of_transistor(table)) else {
            continue;
        };
        let orientation = Orientation::of(reading)?;
        let limit = compliance::limit(column, None, sweeps);
        if limit > 0.0 && column.values.iter().any(|i| i.abs() >= limit) {
            reading.note(format!("points of {} at the current compliance were left out", quantity.symbol()));
        }
        let point = |row: usize| {
            Point::new(
                orientation.bias(row),
                column.values[row],
                column.values[row].abs() < limit,
                table.lines[row],
            )
        };
        let sweeps = sweeps.iter().filter(|sweep| !sweep.is_cut).map(|sweep| sweep.rows.iter().copied());
        let mut curves: Vec<Curve> =
            sweeps.map(|rows| Curve::new(&table.path, quantity, rows.map(point).collect())).collect();
        if column.values.iter().all(|&i| i >= 0.0) {
            curves.iter_mut().for_each(restore_signs);
        } else {
            let sign = column_sign(&curves, quantity).unwrap_or(orientation.current_sign);
            curves.iter_mut().flat_map(|curve| &mut curve.points).for_each(|point| point.value *= sign);
        }
        all.append(&mut curves);
    }
    Ok(all)
}

/// The sign of the current into the terminal, at a bias that leaves no doubt.
fn direction(quantity: Quantity, Bias { vd, vg, vs }: Bias) -> Option<f64> {
    /// From here on a junction outweighs all else, in volts.
    const CONDUCTING: f64 = 0.6;
    let (low, high) = (vd.min(vs), vd.max(vs));
    let (is_inward, is_outward) = match quantity {
        Quantity::GateCurrent => (vg > high - SAME_VOLTS, vg < low + SAME_VOLTS),
        _ => (low < -CONDUCTING, low.min(vg) > -SAME_VOLTS),
    };
    (is_inward != is_outward).then_some(if is_inward { 1.0 } else { -1.0 })
}

/// The factor that a signed column needs, if its currents are large enough to tell.
fn column_sign(curves: &[Curve], quantity: Quantity) -> Option<f64> {
    let points =
        curves.iter().flat_map(|curve| &curve.points).filter(|p| p.value.abs() > least_current(quantity));
    // In squares, so that a few real currents outvote much noise.
    let vote: f64 = points.filter_map(|p| Some(direction(quantity, p.bias)? * p.value * p.value.abs())).sum();
    (vote != 0.0).then_some(vote.signum())
}

/// For a curve of magnitudes.
fn restore_signs(curve: &mut Curve) {
    /// The forward bias from which a bulk current is taken to be the junction's, in volts.
    const FORWARD: f64 = 0.3;
    let (quantity, swept) = (curve.quantity, curve.swept);
    let sizes: Vec<f64> = curve.points.iter().map(|point| point.value).collect();
    let dip = (0..sizes.len()).min_by(|&a, &b| sizes[a].total_cmp(&sizes[b])).unwrap_or(0);
    // A gate current rises with Vgs and falls with Vds, so it changes its sign where its magnitude dips.
    let outward = match swept {
        Swept::Gate if sizes[0] > 2.0 * sizes[dip] => 0..dip + 1,
        Swept::Drain if sizes[sizes.len() - 1] > 2.0 * sizes[dip] => dip..sizes.len(),
        _ => 0..0,
    };
    for (index, point) in curve.points.iter_mut().enumerate() {
        let (known, Bias { vd, vs, .. }) = (direction(quantity, point.bias), point.bias);
        let is_outward = match quantity {
            Quantity::GateCurrent => outward.contains(&index),
            _ => vd.min(vs) > -FORWARD,
        };
        point.value *= known.unwrap_or(if is_outward { -1.0 } else { 1.0 });
        // The dip itself may lie on either side.
        point.counted &=
            !(quantity == Quantity::GateCurrent && known.is_none() && is_outward && index == dip);
    }
}
