//! The goals that direct currents set: of the channel, of its leakage and of the junctions.

use super::goal::Goal;
use crate::fit::target::{slope_error, tempered};
use crate::kit::reference::{FourCurrents, Surveyed};
use crate::kit::sweeps::Sweeps;
use crate::model::params::Param::{cfr, cgdl, cgdo, ckappad, dvtq, factov, factq, kqsat};
use crate::model::{BULK, Bias, DRAIN, GATE};

/// The current of a square device, in amperes, below which the error counts less and less.
const FAINT: f64 = 2e-10;
/// Beside that of ln Id.
const GM_WEIGHT: f64 = 0.6;
const GDS_WEIGHT: f64 = 0.5;

/// Id, with gm and gds as the differences between neighbouring points.
pub fn channel(sweeps: &Sweeps, size: &Surveyed<FourCurrents>) -> Goal {
    let faint = FAINT * (size.instance.w / (10.0 * size.instance.l)).max(1.0);
    let supply = sweeps.biases.iter().map(|bias| bias.vd - bias.vs).fold(0.0, f64::max);
    // The bias, the current and its weight; then the later point, the rise to it and its weight.
    let (mut points, mut rises) = (Vec::new(), Vec::new());
    for (curve, is_of_gate) in &sweeps.curves {
        let (biases, readings) = (&sweeps.biases[curve.clone()], &size.readings[curve.clone()]);
        let junctions = readings.iter().map(|all| all[BULK].abs()).fold(f64::INFINITY, f64::min);
        let mut before: Option<(f64, f64)> = None;
        for (&bias, all) in biases.iter().zip(readings) {
            let current = all[DRAIN] + all[BULK] + 0.5 * all[GATE];
            let above = |floor: f64| current / (current + floor + 5.0 * (all[GATE].abs() + junctions));
            let trust = 0.8 * above(faint) + 0.2 * above(faint / 300.0);
            if current <= 0.0 || trust < 0.06 {
                before = None;
                continue;
            }
            if let Some((last, last_trust)) = before.filter(|(last, _)| current > last * (1.0 + 1e-5)) {
                // An amplifier's gain rests on gds a little beyond saturation, at moderate gate voltages.
                let (vds, vgs) = (bias.vd - bias.vs, bias.vg - bias.vs);
                let amplifies = vds > 0.12 && vds < 0.65 * supply && vgs < 0.75 * supply + 0.2 * bias.vs;
                let weight = if *is_of_gate { GM_WEIGHT } else { GDS_WEIGHT * (1.0 + f64::from(amplifies)) };
                rises.push((points.len(), current - last, weight * last_trust * last_trust));
            }
            // Logic spends its time at the full gate voltage.
            let drive = 1.0 + ((bias.vg - bias.vs) / supply).max(0.0).powi(3);
            points.push((
                bias,
                current,
                trust * drive * if bias.vs > 0.6 * supply || bias.vs < 0.0 { 0.5 } else { 1.0 },
            ));
            before = Some((current, trust));
        }
    }
    Goal::of(size, points.len(), move |device, _, residuals| {
        let own: Vec<f64> = points.iter().map(|&(bias, ..)| device.channel.flow(bias).ids).collect();
        let of_point = |(&(_, current, weight), own): (&(Bias, f64, f64), &f64)| {
            weight * tempered((own / current).max(1e-300).ln())
        };
        residuals.extend(points.iter().zip(&own).map(of_point));
        residuals.extend(
            rises.iter().map(|&(to, rise, weight)| weight * slope_error((own[to] - own[to - 1]) / rise)),
        );
    })
    .seeing(|index| {
        [dvtq, kqsat, factq, factov, cfr, cgdo, cgdl, ckappad].iter().all(|&id| usize::from(id) != index)
    })
}

/// The gate's and the bulk's currents, where they are not lost beside the drain's.
pub fn leakage(biases: &[Bias], size: &Surveyed<FourCurrents>) -> Goal {
    let faint = 3e-13 * (size.instance.w / 1e-6).max(1.0);
    let point = |(&bias, all): (&Bias, &FourCurrents)| (bias, *all, [faint, faint + 2e-5 * all[DRAIN].abs()]);
    let points: Vec<_> = biases.iter().zip(&size.readings).map(point).collect();
    Goal::of(size, points.len(), move |device, process, residuals| {
        for &(bias, all, floors) in &points {
            let own = device.terminal_currents(process, bias);
            residuals.extend(
                [GATE, BULK]
                    .into_iter()
                    .zip(floors)
                    .map(|(terminal, floor)| apart(own[terminal], all[terminal], floor)),
            );
        }
    })
    .times(0.3)
}

/// The diode's reverse current is flat where a kit's may rise, so it is matched near the supply, where circuits see it.
pub fn junctions(biases: &[Bias], size: &Surveyed<FourCurrents>) -> Goal {
    let supply = biases.iter().map(|bias| bias.vs).fold(0.0, f64::max);
    let point = |(&bias, all): (&Bias, &FourCurrents)| {
        (bias, all[BULK], 0.1 + 0.6 * (bias.vs / supply).max(0.0).powi(2))
    };
    let points: Vec<_> = biases.iter().zip(&size.readings).map(point).collect();
    Goal::of(size, points.len(), move |device, process, residuals| {
        residuals.extend(points.iter().map(|&(bias, current, weight)| {
            weight * apart(device.terminal_currents(process, bias)[BULK], current, 1e-13)
        }));
    })
}

/// The logarithm of a ratio, which holds for either sign and fades below `floor`.
fn apart(own: f64, reference: f64, floor: f64) -> f64 {
    tempered((own / floor).asinh() - (reference / floor).asinh())
}
