//! Finds which of a transistor's gate and bulk currents stand out from what the instrument adds.

use super::floor::{LEAKAGE_NOISE_MARGIN, fourth_difference, round_up};
use super::{Curve, Notes, Point, Quantity, Specimen, Swept, median};
use crate::model::Bias;

/// A current counts from this many times what flows with next to no voltage.
const OFFSET_MARGIN: f64 = 5.0;
/// Up to this many volts across the terminal, tunnelling and ionisation give next to nothing.
const IDLE_VOLTS: f64 = 0.11;
/// And up to this, far less than in proportion to the voltage.
const LOW_VOLTS: f64 = 0.26;

/// A current must exceed this to count, in amperes, however good the instrument is.
pub fn least_current(quantity: Quantity) -> f64 {
    if quantity == Quantity::GateCurrent { 50e-12 } else { 200e-12 }
}

/// Sets the curves of a quantity aside if it has no point left.
pub fn apply(specimen: &mut Specimen, notes: &mut Notes) {
    for quantity in [Quantity::GateCurrent, Quantity::BulkCurrent] {
        let mut curves: Vec<Curve> =
            specimen.curves.extract_if(.., |curve| curve.quantity == quantity).collect();
        let Some(file) = curves.first().map(|curve| curve.file.clone()) else { continue };
        let (symbol, least) = (quantity.symbol(), least_current(quantity));
        let above_noise = least.max(round_up(LEAKAGE_NOISE_MARGIN * noise(&curves)));
        if is_ohmic(&curves, above_noise) || is_proportional(&curves, above_noise) {
            notes.about(
                &file,
                format!("{symbol} was left out: it flows at low voltages too, like a short or an offset"),
            );
            continue;
        }
        let floor = above_noise.max(round_up(OFFSET_MARGIN * offset(&curves)));
        curves.iter_mut().for_each(|curve| count_above(curve, floor, floor > least));
        if !points(&curves).any(|point| point.counted) {
            let reason = match floor > least {
                true => "it does not stand out from its noise and offset".to_owned(),
                false => format!("it has no reading between {:.0} pA and the compliance", 1e12 * least),
            };
            notes.about(&file, format!("{symbol} was left out: {reason}"));
            // A column of zeros was not measured.
            if points(&curves).any(|point| point.value != 0.0) {
                specimen.leakage_floors.insert(quantity, floor);
                specimen.quiet_curves.append(&mut curves);
            }
            continue;
        }
        if floor > least {
            notes.about(&file, format!("points of {symbol} near its noise or offset were left out"));
        }
        specimen.leakage_floors.insert(quantity, floor);
        specimen.curves.append(&mut curves);
    }
}

fn points(curves: &[Curve]) -> impl Iterator<Item = &Point> {
    curves.iter().flat_map(|curve| &curve.points)
}

/// A noisy instrument also gives lone spikes, so there a reading needs a neighbour that bears it out.
fn count_above(curve: &mut Curve, floor: f64, is_noisy: bool) {
    let values: Vec<f64> = curve.points.iter().map(|point| point.value).collect();
    for (index, point) in curve.points.iter_mut().enumerate() {
        let mut neighbours = [index.wrapping_sub(1), index + 1].into_iter().filter_map(|i| values.get(i));
        let is_borne_out = !is_noisy || neighbours.any(|value| value * point.value.signum() > 0.5 * floor);
        point.counted &= point.value.abs() > floor && is_borne_out;
    }
}

/// The standard deviation of a small reading.
fn noise(curves: &[Curve]) -> f64 {
    let windows = || curves.iter().flat_map(|curve| curve.points.windows(5));
    // A smooth curve turns once or twice, however coarse its steps are.
    let turns = windows().filter(|p| (p[2].value - p[1].value) * (p[3].value - p[2].value) < 0.0).count();
    if turns <= 2 * curves.len() {
        return 0.0;
    }
    let size = |p: &[Point]| p.iter().map(|point| point.value.abs()).sum::<f64>();
    let usual = median(windows().map(size)).unwrap_or(0.0);
    let roughness = |p: &[Point]| fourth_difference(p, |value| value);
    median(windows().filter(|p| size(p) <= usual).map(roughness)).unwrap_or(0.0)
}

/// The largest voltage between any two terminals.
fn span(Bias { vd, vg, vs }: Bias) -> f64 {
    vd.max(vg).max(vs).max(0.0) - vd.min(vg).min(vs).min(0.0)
}

fn offset(curves: &[Curve]) -> f64 {
    let idle = points(curves).filter(|point| span(point.bias) < IDLE_VOLTS);
    median(idle.map(|point| point.value.abs())).unwrap_or(0.0)
}

/// Whether the terminal conducts about as well at low voltages as it does at high ones.
fn is_ohmic(curves: &[Curve], floor: f64) -> bool {
    let conductance = |volts: std::ops::Range<f64>| {
        let chosen = points(curves).filter(|p| p.value.abs() > floor && volts.contains(&span(p.bias)));
        chosen.map(|point| point.value.abs() / span(point.bias)).reduce(f64::max)
    };
    let (low, high) = (conductance(0.04..LOW_VOLTS), conductance(3.0 * LOW_VOLTS..f64::INFINITY));
    low.zip(high).is_some_and(|(low, high)| low > 0.5 * high)
}

/// Whether a leak too weak to show at low voltages is still a plain resistor from the gate's pad to ground.
fn is_proportional(curves: &[Curve], floor: f64) -> bool {
    let readings = || points(curves).filter(|point| point.value.abs() > floor);
    let volts = |point: &Point| Swept::Gate.voltage(point.bias);
    let Some(conductance) = median(readings().map(|point| point.value / volts(point))) else { return false };
    let alike = || readings().filter(|point| (point.value / volts(point) / conductance - 1.0).abs() < 0.1);
    let sizes = || alike().map(|point| volts(point).abs());
    let spans = sizes().fold(0.0, f64::max) > 1.4 * sizes().fold(f64::INFINITY, f64::min);
    spans && 10 * alike().count() >= 8 * readings().count()
}
