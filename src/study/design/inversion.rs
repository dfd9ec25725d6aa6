//! The inversion coefficient and threshold voltage of a model that does not report them.

use super::point::DesignPoint;
use crate::testbench::BenchBias;

/// That of a saturated acmos channel at its threshold.
const THRESHOLD_IC: f64 = 0.75;

/// Fills in one gate sweep. In the charge-based law, gm/Id is 2/(1 + √(1 + 4·IC)) of its weak-inversion value.
pub fn estimate(sweep: &mut [DesignPoint], biases: &[BenchBias]) {
    if !sweep[0].ic.is_nan() || biases[0].vds == 0.0 {
        return;
    }
    let log_current = |point: &DesignPoint| point.id.abs().ln();
    let mut curve: Vec<_> =
        sweep.iter().map(|point| (log_current(point), point.gm / point.id.abs())).collect();
    curve.retain(|&(current, efficiency)| current.is_finite() && efficiency.is_finite());
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some(&(peak_current, peak)) = curve.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { return };
    let specific =
        falling_crossing(&curve, peak * 2.0 / (1.0 + 5f64.sqrt())).map(|crossing| crossing.1.exp());
    // A peak outside weak inversion is only the end of the sweep.
    let Some(specific) = specific.filter(|specific| peak_current.exp() < 0.05 * specific) else { return };

    let conducting = sweep.iter().zip(biases).filter(|(point, _)| point.gm > 0.0);
    let mut transfer: Vec<_> = conducting.map(|(point, bias)| (bias.vgs, log_current(point))).collect();
    transfer.sort_by(|a, b| b.1.total_cmp(&a.1));
    let vth =
        falling_crossing(&transfer, (THRESHOLD_IC * specific).ln()).map_or(f64::NAN, |crossing| crossing.1);
    sweep.iter_mut().for_each(|point| (point.ic, point.vth) = (point.id.abs() / specific, vth));
}

/// The last place where y falls through `level`: the index of the point before it, and the interpolated x.
pub fn falling_crossing(curve: &[(f64, f64)], level: f64) -> Option<(usize, f64)> {
    let index = curve.windows(2).rposition(|pair| pair[0].1 >= level && pair[1].1 < level)?;
    let ((x0, y0), (x1, y1)) = (curve[index], curve[index + 1]);
    Some((index, x0 + (x1 - x0) * (y0 - level) / (y0 - y1)))
}
