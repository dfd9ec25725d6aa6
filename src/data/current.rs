//! Drain-current tables: their signs, whatever convention the file follows, and the instrument's compliance.

use super::reading::Reading;
use super::{Curve, Point, Quantity, Swept};
use crate::io::text::FileError;
use crate::measure::MeasuredColumn;
use crate::model::Bias;

/// Below this |Vds| a current says more about offsets than about the device.
const SMALLEST_VDS: f64 = 0.04;

pub fn curves(reading: &mut Reading) -> Result<Vec<Curve>, FileError> {
    let (table, stated) = (reading.table, reading.stated);
    let Some(id) = table.column("id") else { return Ok(Vec::new()) };
    let mut vgs =
        reading.against_source("vg", stated.vgs).ok_or_else(|| reading.lacks("the gate voltage", "--vgs"))?;
    let mut vds = reading
        .against_source("vd", stated.vds)
        .ok_or_else(|| reading.lacks("the drain voltage", "--vds"))?;
    let mut vbs = reading.against_source("vb", stated.vbs).unwrap_or_else(|| {
        reading.note("no bulk voltage stated: Vbs = 0 assumed (--vbs)");
        vec![0.0; table.rows()]
    });
    let mut current = id.values.clone();

    // The device is on where the current is large, and there Vds and Vgs have the sign of the polarity.
    let sign_when_on =
        |values: &[f64]| values.iter().zip(&id.values).map(|(v, i)| v * i.abs()).sum::<f64>().signum();
    let drain_sign = sign_when_on(&vds);
    let gate_sign = gate_sign(&vgs, &id.values).unwrap_or(drain_sign);
    let polarity = reading.polarity_or(gate_sign);
    if polarity > 0.0 && gate_sign < 0.0 && drain_sign < 0.0 {
        return Err(FileError::new(
            &table.path,
            "the device is said to be an NMOS, but it has the signs of a PMOS",
        ));
    }
    let as_magnitudes = polarity < 0.0 && gate_sign > 0.0;
    if as_magnitudes {
        reading.note("PMOS voltages read as magnitudes");
    }
    scale(&mut vgs, if as_magnitudes { 1.0 } else { polarity });
    scale(&mut vds, if polarity < 0.0 { drain_sign } else { 1.0 });
    scale(&mut vbs, polarity);
    // No junction stands this much forward bias, and magnitudes have no sign to go by.
    let forward = vbs.iter().fold(0.0, |largest: f64, &v| largest.max(v));
    if vbs.iter().all(|&v| v >= 0.0) && (forward > 0.75 || as_magnitudes && forward > 0.0) {
        reading.note("the bulk voltage was read as a reverse bias");
        scale(&mut vbs, -1.0);
    }
    let power: f64 = current.iter().zip(&vds).map(|(i, v)| i * v).sum();
    scale(&mut current, power.signum());

    let limit = compliance(id, &vgs, &table.sweeps);
    if id.values.iter().any(|i| i.abs() >= limit) {
        reading.note("points at the current compliance were left out");
    }
    // A sweep with a low Vds throughout was meant so; the first steps of a drain sweep are offsets.
    let smallest_vds = SMALLEST_VDS.min(vds.iter().fold(0.0, |largest: f64, v| largest.max(v.abs()))) - 1e-9;
    let point = |row: usize| Point {
        // Adding zero turns the −0 of a mirrored PMOS into 0.
        bias: Bias { vd: vds[row] - vbs[row] + 0.0, vg: vgs[row] - vbs[row] + 0.0, vs: 0.0 - vbs[row] },
        value: current[row],
        counted: vds[row].abs() >= smallest_vds
            && current[row] * vds[row] > 0.0
            && current[row].abs() < limit,
    };
    let curve = |rows: &std::ops::Range<usize>| {
        Curve::new(&table.path, Quantity::DrainCurrent, rows.clone().map(point).collect())
    };
    let mut curves: Vec<Curve> = table.sweeps.iter().filter(|rows| !rows.is_empty()).map(curve).collect();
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

fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}

/// 1 if the current grows with the gate voltage and −1 if it falls; `None` if the gate is held.
fn gate_sign(vgs: &[f64], current: &[f64]) -> Option<f64> {
    let mean = vgs.iter().sum::<f64>() / vgs.len() as f64;
    let varies = vgs.iter().any(|v| (v - mean).abs() > 1e-3);
    varies.then(|| vgs.iter().zip(current).map(|(v, i)| (v - mean) * i.abs()).sum::<f64>().signum())
}

/// The magnitude from which a reading is the instrument's limit and not the device's current.
fn compliance(id: &MeasuredColumn, vgs: &[f64], sweeps: &[std::ops::Range<usize>]) -> f64 {
    const NEAR: f64 = 0.995;
    let largest = id.values.iter().fold(0.0, |largest: f64, i| largest.max(i.abs()));
    if let Some(stated) = id.compliance.filter(|&stated| stated > 0.0 && largest < 1.05 * stated) {
        return NEAR * stated;
    }
    let within = |share: f64| (0..vgs.len()).filter(move |&row| id.values[row].abs() >= share * largest);
    // A transistor's largest current belongs to one gate voltage, and does not stay exactly level along a sweep.
    let (low, high) =
        within(0.999).fold((f64::MAX, f64::MIN), |(low, high), row| (low.min(vgs[row]), high.max(vgs[row])));
    let span = vgs.iter().fold(0.0, |span: f64, v| span.max((v - vgs[0]).abs()));
    let level_across_gate = high - low > 0.02 * span.max(0.5) && within(0.999).count() >= 2;
    let round = (largest / 10f64.powf(largest.log10().floor() - 1.0) + 0.5).fract() - 0.5;
    let level_at_round_value = round.abs() < 0.01
        && sweeps.iter().any(|rows| within(0.9999).filter(|r| rows.contains(r)).count() >= 3);
    if level_across_gate || level_at_round_value { NEAR * largest } else { f64::INFINITY }
}
