//! Junction tables. Each becomes a curve of the drain junction against its reverse bias.

use super::reading::Reading;
use super::sweeps::RowSweep;
use super::{Curve, Gap, Point, Quantity, leakage};
use crate::measure::MeasuredTable;
use crate::model::{Bias, ZERO_CELSIUS, thermal_voltage};

fn is_of_source(table: &MeasuredTable) -> bool {
    let varies = |name: &str| table.values(name).is_some_and(|v| v.iter().any(|&x| x != v[0]));
    table.column("cbs").is_some() && table.column("cbd").is_none() || varies("vs") && !varies("vd")
}

/// The area and perimeter of the junction that was measured.
pub fn geometry(reading: &mut Reading) -> [f64; 2] {
    let facts = &reading.table.facts;
    let (area, perimeter) =
        if is_of_source(reading.table) { (facts.as_, facts.ps) } else { (facts.ad, facts.pd) };
    let area = area.filter(|&area| area > 0.0).or(reading.stated.ad);
    let area = area.unwrap_or_else(|| reading.lacks(Gap::JunctionArea));
    [area, perimeter.or(reading.stated.pd).unwrap_or(0.0)]
}

pub fn curves(reading: &mut Reading, sweeps: &[RowSweep]) -> Vec<Curve> {
    let table = reading.table;
    let (quantity, values) = match (table.values("cbd").or(table.values("cbs")), table.values("ib")) {
        (Some(values), _) => (Quantity::JunctionCapacitance, values),
        (None, Some(values)) if !leakage::is_of_transistor(table) => (Quantity::JunctionCurrent, values),
        _ => return Vec::new(),
    };
    let at = |name: &str, row: usize| table.values(name).map_or(0.0, |values| values[row]);
    let diffusion = if is_of_source(table) { "vs" } else { "vd" };
    let mut curves = Vec::new();
    for RowSweep { rows, .. } in sweeps.iter().filter(|sweep| !sweep.is_cut) {
        let voltage = |row: usize| at(diffusion, row) - at("vb", row);
        let (first, last) = (rows[0], rows[rows.len() - 1]);
        if rows.len() < 3 || voltage(first) == voltage(last) {
            continue;
        }
        // Capacitance falls with reverse bias; a diode's current has no such rule once it leaks.
        let grows = (voltage(last) - voltage(first)) * (values[last].abs() - values[first].abs()) > 0.0;
        let seen = if grows { -1.0 } else { 1.0 };
        let polarity = reading.polarity_or(seen);
        let sign = if quantity == Quantity::JunctionCapacitance { seen } else { polarity };
        let point = |row: usize| {
            let bias = Bias { vd: sign * voltage(row) + 0.0, vg: 0.0, vs: 0.0 };
            Point::new(
                bias,
                values[row].abs(),
                quantity == Quantity::JunctionCapacitance && values[row] != 0.0,
                table.lines[row],
            )
        };
        let mut curve = Curve::new(&table.path, quantity, rows.iter().copied().map(point).collect());
        if quantity == Quantity::JunctionCurrent {
            let celsius = table.facts.temp.or(reading.stated.celsius).unwrap_or(27.0);
            count_exponential_part(&mut curve, thermal_voltage(celsius + ZERO_CELSIUS));
        }
        if curve.points.iter().any(|point| point.counted) {
            curves.push(curve);
        }
    }
    curves
}

/// Counts the forward points between the reach of recombination and that of series resistance.
fn count_exponential_part(curve: &mut Curve, phit: f64) {
    let slope = |p: &[Point]| {
        let usable = p[1].bias.vd < -3.0 * phit && p[1].value > 1e-10;
        if usable { (p[0].value / p[1].value).ln() / (p[1].bias.vd - p[0].bias.vd) } else { 0.0 }
    };
    let slopes: Vec<f64> = curve.points.windows(2).map(slope).collect();
    let steepest = slopes.iter().fold(0.0, |steepest: f64, &slope| steepest.max(slope));
    for (point, slope) in curve.points.iter_mut().zip(slopes) {
        point.counted = slope > 0.93 * steepest && slope * phit > 0.3;
    }
}
