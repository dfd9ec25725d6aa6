//! The extraction from gate C-V, where Cgc stands for −2·Im(Y12)/ω and Cgg − Cgc for equation (10).

use super::gate::{Gate, UncertainCurve, at, steepest_rise};
use super::laws::OverlapPoint;
use super::procedure::OverlapExtraction;
use crate::data::{Curve, Dataset, Kind, Quantity, Specimen, Swept};
use crate::rf::Uncertain;
use anyhow::{Result, ensure};

/// The repeatability of a bridge, as a share of the reading.
const NOISE: f64 = 1e-3;
/// How much test structures differ for other reasons than their length.
const MISMATCH: f64 = 0.01;

/// Runs the procedure on the gate structures nearest to room temperature. `cold` replaces C'ox·Lov.
pub fn from_cv(dataset: &Dataset, cold: Option<f64>) -> Result<OverlapExtraction> {
    let usable = || dataset.of_kind(Kind::Gate).filter(|specimen| channel_curve(specimen).is_some());
    let from_room = |specimen: &Specimen| (specimen.celsius - 27.0).abs();
    let nearest = usable().map(from_room).fold(f64::MAX, f64::min);
    let gates: Vec<Gate> =
        usable().filter(|specimen| from_room(specimen) < nearest + 5.0).filter_map(gate).collect();
    ensure!(
        !gates.is_empty(),
        "the files hold neither S-parameters nor a gate sweep of the capacitance from gate to source and drain (Cgc)"
    );
    OverlapExtraction::new(gates, dataset.polarity, cold, None, Vec::new())
}

fn curve_of(specimen: &Specimen, quantity: Quantity) -> Option<&Curve> {
    let is_cold =
        |curve: &Curve| curve.points.iter().all(|point| point.bias.vd == 0.0 && point.bias.vs == 0.0);
    specimen
        .curves
        .iter()
        .find(|curve| curve.quantity == quantity && curve.swept == Swept::Gate && is_cold(curve))
}

/// Cgc, or twice the capacitance of one side.
fn channel_curve(specimen: &Specimen) -> Option<Curve> {
    let sides = [(Quantity::Cgc, 1.0), (Quantity::Cgd, 2.0), (Quantity::Cgs, 2.0)];
    let (curve, factor) =
        sides.into_iter().find_map(|(quantity, factor)| Some((curve_of(specimen, quantity)?, factor)))?;
    let mut curve = Curve { quantity: Quantity::Cgc, ..curve.clone() };
    curve.points.retain(|point| point.value > 0.0);
    curve.points.iter_mut().for_each(|point| point.value *= factor);
    Some(curve)
}

fn gate(specimen: &Specimen) -> Option<Gate> {
    let width = specimen.size.w * specimen.size.m;
    let reading = |c: f64| Uncertain { value: c, sigma: MISMATCH * c.max(1e-18) }.scaled(width.recip());
    let sweep = |curve: &Curve| -> UncertainCurve {
        curve.points.iter().map(|p| (p.bias.vg, reading(p.value))).collect()
    };
    let curve = channel_curve(specimen)?;
    let channel = sweep(&curve);
    let difference = |(vgs, total): (f64, Uncertain)| {
        Some((vgs, Uncertain { value: total.value - at(&channel, vgs)?.value, ..total }))
    };
    let from_total =
        || Some(sweep(curve_of(specimen, Quantity::Cgg)?).into_iter().filter_map(difference).collect());
    let bulk = curve_of(specimen, Quantity::Cgb).map(sweep).or_else(from_total).unwrap_or_default();
    // A sweep that never reaches the channel shows the overlap all along.
    let threshold = steepest_rise(&channel);
    let is_all_off = threshold.is_none() && channel.last()?.1.value < 1.6 * channel[0].1.value;
    let off = if is_all_off { &channel[..] } else { &channel[curve.off_state()] };
    let edge =
        |&(vgs, c): &(f64, Uncertain)| OverlapPoint::new(0.0 - vgs, c.value / 2.0, NOISE * c.value / 2.0);
    Some(Gate {
        label: specimen.label(),
        length: specimen.size.l,
        threshold: threshold.unwrap_or(f64::INFINITY),
        off: off.iter().map(edge).collect(),
        saturated: Vec::new(),
        channel,
        bulk,
    })
}
