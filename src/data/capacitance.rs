//! Gate C-V tables: which capacitance a column holds, and which way its voltage runs.

use super::reading::Reading;
use super::sweeps::RowSweep;
use super::{Curve, Gap, Point, Quantity, Swept};
use crate::measure::{Dimension, MeasuredColumn, MeasuredTable};
use crate::model::Bias;

pub fn curves(reading: &mut Reading, sweeps: &[RowSweep]) -> Vec<Curve> {
    let table = reading.table;
    let is_gate =
        |c: &&MeasuredColumn| c.quantity == Dimension::Capacitance && !["cbd", "cbs"].contains(&&*c.name);
    let (mut curves, mut has_magnitudes) = (Vec::new(), false);
    // Only the gate's curves show which way the voltages run, so they come first.
    let mut columns: Vec<&MeasuredColumn> = table.columns.iter().filter(is_gate).collect();
    columns.sort_by_key(|column| of_channel_ends(column).is_some());
    for column in columns {
        let (biases, values) = (biases(reading, column), signed(column));
        for sweep in sweeps.iter().filter(|sweep| sweep.rows.len() >= 3) {
            let point = |row: usize| Point::new(biases[row], values[row], true, table.lines[row]);
            let points: Vec<Point> = sweep.rows.iter().copied().map(point).collect();
            if points.iter().any(|point| point.value != 0.0) {
                curves.push(Curve {
                    is_cut: sweep.is_cut,
                    ..curve(reading, column, points, &mut has_magnitudes)
                });
            }
        }
    }
    curves
}

fn of_channel_ends(column: &MeasuredColumn) -> Option<Quantity> {
    Quantity::OF_CHANNEL_ENDS
        .into_iter()
        .find(|quantity| quantity.symbol().eq_ignore_ascii_case(&column.name))
}

/// Simulators give transcapacitances with either sign. Cds and Csd are negative where the channel conducts, which is
/// also where they are largest; the others are positive.
fn signed(column: &MeasuredColumn) -> Vec<f64> {
    let values = column.values.iter();
    if !matches!(of_channel_ends(column), Some(Quantity::Cds | Quantity::Csd)) {
        return values.map(|value| value.abs()).collect();
    }
    let largest = values.clone().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    values.map(|value| -largest.signum() * value).collect()
}

/// Whether source, drain and bulk were swept together against the gate: alone, the drain cannot go a volt both ways.
fn is_swept_from_below(table: &MeasuredTable, column: &MeasuredColumn) -> bool {
    let goes = |sign: f64| table.values("vd").is_some_and(|vd| vd.iter().any(|v| v * sign > 0.8));
    column.name == "cdg" && goes(1.0) && goes(-1.0)
}

/// The bias of each row, with the file's own signs.
fn biases(reading: &mut Reading, column: &MeasuredColumn) -> Vec<Bias> {
    let (table, stated) = (reading.table, reading.stated);
    let mut voltages = table.columns.iter().filter(|c| c.quantity == Dimension::Voltage);
    let only =
        voltages.next().filter(|c| voltages.next().is_none() && !["vd", "vs", "vb"].contains(&&*c.name));
    let gate = table.column("vg").or(only);
    if gate.is_none() && stated.vgs.is_none() {
        reading.lacks(Gap::Voltage(Swept::Gate));
    }
    let reversed = gate.and_then(|gate| gate.nodes.as_ref()).is_some_and(|[_, low]| low == "g");
    let from_below = is_swept_from_below(table, column);
    let bias = |row: usize| {
        let at = |name: &str| table.values(name).map(|values| values[row]);
        let vs = at("vs").unwrap_or(0.0);
        let vg = gate.map_or(vs + stated.vgs.unwrap_or(0.0), |gate| gate.values[row]);
        // The flags are meant for the I-V files beside it: a gate C-V sweep has the channel grounded.
        let (vd, vb) = (at("vd").unwrap_or(vs), at("vb").unwrap_or(vs));
        match () {
            _ if from_below => Bias { vd: 0.0, vg: vg - vd, vs: 0.0 },
            _ if reversed => Bias { vd: 0.0, vg: -vg, vs: 0.0 },
            _ => Bias { vd: vd - vb, vg: vg - vb, vs: vs - vb },
        }
    };
    (0..table.rows()).map(bias).collect()
}

fn curve(
    reading: &mut Reading,
    column: &MeasuredColumn,
    points: Vec<Point>,
    has_magnitudes: &mut bool,
) -> Curve {
    let table = reading.table;
    let raw = Curve::new(&table.path, Quantity::Cgg, points);
    let direction = direction(&raw.points);
    let quantity = match column.name.as_str() {
        "cdg" if is_swept_from_below(table, column) => {
            reading.note("source, drain and bulk are swept together: read as the total gate capacitance");
            Quantity::Cgg
        }
        "cgg" | "cox" => Quantity::Cgg,
        "cgc" => Quantity::Cgc,
        "cgd" => Quantity::Cgd,
        "cgs" => Quantity::Cgs,
        "cgb" => Quantity::Cgb,
        "cdg" => Quantity::Cdg,
        _ => of_channel_ends(column).unwrap_or_else(|| unnamed_quantity(reading, &raw)),
    };
    // Inversion sets in more steeply than accumulation, which shows the direction of a curve that has it.
    let shows_direction = raw.swept == Swept::Gate && column.name != "cox" && quantity != Quantity::Cgb;
    let direction = match of_channel_ends(column) {
        Some(_) => has_magnitudes.then_some(1.0),
        None => direction.filter(|_| shows_direction),
    };
    let polarity = reading.polarity_or(direction.unwrap_or(1.0));
    let as_magnitudes = polarity < 0.0 && direction == Some(1.0);
    if as_magnitudes {
        *has_magnitudes = true;
        reading.note("PMOS voltages read as magnitudes");
    }
    let sign = if as_magnitudes { 1.0 } else { polarity };
    let mirrored = |point: &Point| {
        let Bias { vd, vg, vs } = point.bias;
        Point { bias: Bias { vd: sign * vd + 0.0, vg: sign * vg + 0.0, vs: sign * vs + 0.0 }, ..*point }
    };
    let mut curve = Curve::new(&table.path, quantity, raw.points.iter().map(mirrored).collect());
    let last = curve.points[curve.points.len() - 1];
    if quantity == Quantity::Cgg
        && column.name == "cox"
        && last.bias.vg > 0.0
        && last.value < 0.6 * curve.largest()
    {
        reading.note("the capacitor never inverts: modelled in deep depletion");
        for point in &mut curve.points {
            (point.bias.vd, point.bias.vs) = (last.bias.vg, last.bias.vg);
        }
    }
    curve
}

/// 1 if the steepest stretch, a twentieth of the sweep long, clearly goes up with the gate voltage; −1 if down.
fn direction(points: &[Point]) -> Option<f64> {
    const CLEARLY: f64 = 1.2;
    let stride = (points.len() / 20).max(1);
    let steps = points.iter().zip(&points[stride..]).map(|(a, b)| b.value - a.value);
    let steepest = |sign: f64| steps.clone().fold(0.0, |largest: f64, step| largest.max(sign * step));
    [1.0, -1.0].into_iter().find(|&sign| steepest(sign) > CLEARLY * steepest(-sign))
}

/// With the bulk in the bridge, a curve rises again in accumulation.
fn unnamed_quantity(reading: &mut Reading, curve: &Curve) -> Quantity {
    let least = curve.points.iter().map(|point| point.value).fold(f64::MAX, f64::min);
    let lower_end = curve.points[0].value.min(curve.points[curve.points.len() - 1].value);
    if lower_end - least > 0.05 * (curve.largest() - least) {
        reading
            .note("read from its shape as the total gate capacitance; name the column cgg or cgc to be sure");
        Quantity::Cgg
    } else {
        reading
            .note("read from its shape as gate to source and drain; name the column cgg or cgc to be sure");
        Quantity::Cgc
    }
}
