//! What one device contributes to the extraction, whichever way it was measured.

use super::laws::OverlapPoint;
use crate::rf::{FittedLine, Uncertain};

/// This far below threshold, the channel holds about a thousandth of the overlap's capacitance.
pub const OFF_MARGIN: f64 = 0.35;
/// This far below threshold, the gate-bulk capacitance is a good part of the oxide's.
pub const ACCUMULATION_MARGIN: f64 = 0.8;

/// Values against a rising voltage or length.
pub type UncertainCurve = Vec<(f64, Uncertain)>;

pub struct Gate {
    pub label: String,
    pub length: f64,
    pub threshold: f64,
    /// Gate to source and drain, at Vds = 0.
    pub channel: UncertainCurve,
    /// Gate to bulk, at Vds = 0: equation (10).
    pub bulk: UncertainCurve,
    /// One edge, with no channel: equation (1).
    pub off: Vec<OverlapPoint>,
    /// One edge in saturation. The sigmas include the channel's share, which (1) neglects.
    pub saturated: Vec<OverlapPoint>,
}

/// Where a gate-to-channel capacitance rises most steeply, if the sweep resolves the channel's onset.
pub fn steepest_rise(channel: &[(f64, Uncertain)]) -> Option<f64> {
    const WIDEST_STEP: f64 = 0.4;
    let (low, high) = (channel.first()?.1.value, channel.last()?.1.value);
    let half = (low + high) / 2.0;
    let pair = channel.windows(2).rfind(|pair| pair[0].1.value < half && pair[1].1.value >= half)?;
    let [(v0, c0), (v1, c1)] = [pair[0], pair[1]].map(|(vgs, c)| (vgs, c.value));
    // The overlap alone also rises with the gate voltage, but evenly and not so far.
    let mean_slope = (high - low) / (channel[channel.len() - 1].0 - channel[0].0);
    let is_channel = high > 1.6 * low || (c1 - c0) / (v1 - v0) > 2.0 * mean_slope;
    // The cube keeps the overlap's gentle slope from making the result depend on the length.
    let steps = channel.windows(2).filter(|pair| pair[1].0 > pair[0].0).map(|pair| {
        let span = pair[1].0 - pair[0].0;
        (pair[0].0 + span / 2.0, span * ((pair[1].1.value - pair[0].1.value) / span).max(0.0).powi(3))
    });
    let near = steps.filter(|(vgs, _)| (vgs - (v0 + v1) / 2.0).abs() < WIDEST_STEP);
    let (moment, total) = near.fold((0.0, 0.0), |(moment, total), (vgs, w)| (moment + vgs * w, total + w));
    (is_channel && v1 - v0 <= WIDEST_STEP + 1e-9 && total > 0.0).then_some(moment / total)
}

/// The upper part of `sweep` in inversion, against 1/(Vgs − Vth), on which the channel's terms depend linearly.
pub fn inverted<T: Copy>(sweep: &[(f64, T)], threshold: f64) -> Vec<(f64, T)> {
    const LEAST_OVERDRIVE: f64 = 0.1;
    let top = sweep.last().map_or(0.0, |(vgs, _)| vgs - threshold);
    let strong = sweep.iter().filter(|(vgs, _)| vgs - threshold >= LEAST_OVERDRIVE.max(0.45 * top));
    strong.map(|&(vgs, value)| ((vgs - threshold).recip(), value)).collect()
}

/// The weighted mean; `None` of nothing.
pub fn mean(values: impl IntoIterator<Item = Uncertain>) -> Option<Uncertain> {
    let add = |(sum, weight), x: Uncertain| (sum + x.value / x.sigma.powi(2), weight + x.sigma.powi(-2));
    let (sum, weight): (f64, f64) = values.into_iter().fold((0.0, 0.0), add);
    (weight > 0.0).then(|| Uncertain { value: sum / weight, sigma: weight.sqrt().recip() })
}

/// A line whose uncertainties grow if the points scatter by more than their own.
pub fn line(points: &[(f64, Uncertain)]) -> Option<FittedLine> {
    FittedLine::fit(points).map(|line| line.widened(line.scatter.max(1.0)))
}

/// Linear interpolation; `None` outside the sweep.
pub fn at(sweep: &[(f64, Uncertain)], vgs: f64) -> Option<Uncertain> {
    let upper = sweep.partition_point(|point| point.0 < vgs - 1e-6);
    let (v1, high) = *sweep.get(upper)?;
    if v1 <= vgs + 1e-6 {
        return Some(high);
    }
    let (v0, low) = sweep[upper.checked_sub(1)?];
    let value = low.value + (high.value - low.value) * (vgs - v0) / (v1 - v0);
    Some(Uncertain { value, sigma: low.sigma.max(high.sigma) })
}
