//! Finds a device's noise and leakage, and leaves out the currents that they spoil.

use super::{Curve, Kind, Notes, Point, Specimen, Swept, median};

/// A current counts from this many standard deviations of the noise.
const NOISE_MARGIN: f64 = 50.0;
/// And from this multiple of the leakage, which the model does not have.
const LEAKAGE_MARGIN: f64 = 10.0;
/// A relative scatter that shows in the differences between neighbouring points.
const VISIBLE_JITTER: f64 = 1e-3;

pub fn apply(specimen: &mut Specimen, stated: Option<f64>, notes: &mut Notes) {
    if specimen.kind != Kind::Transistor {
        return;
    }
    let gate_sweeps = || specimen.curves.iter().filter(|curve| curve.swept == Swept::Gate);
    let off = gate_sweeps().flat_map(|curve| curve.points[..channel_start(curve)].windows(3));
    let bends = off.map(|p| (p[0].value - 2.0 * p[1].value + p[2].value).abs());
    // The median of a second difference of white noise is 1.65 standard deviations.
    specimen.noise = median(bends).map_or_else(|| noise_at_zero_bias(specimen), |bend| bend / 1.65);
    specimen.jitter = jitter(specimen);

    let size = specimen.size;
    let usual = 1e-9 * (size.w * size.m / (10.0 * size.l)).max(1.0);
    let noisy = round_up(NOISE_MARGIN * specimen.noise);
    specimen.floor = stated.unwrap_or(usual.max(noisy));
    let file = specimen.curves[0].file.clone();
    if stated.is_none() && noisy > usual {
        notes.about(&file, format!("currents below {NOISE_MARGIN} times the noise were left out (--floor)"));
    }
    if specimen.jitter > VISIBLE_JITTER {
        notes.about(&file, "the readings scatter, which adds to the errors of gm and gds");
    }
    let leakage = |curve: &Curve| match channel_start(curve) {
        start if curve.swept == Swept::Gate && start > 0 && stated.is_none() => {
            curve.points[start].value.abs()
        }
        _ => 0.0,
    };
    let least_leakage =
        specimen.curves.iter().map(leakage).filter(|&i| i > 0.0).reduce(f64::min).unwrap_or(0.0);
    for curve in &mut specimen.curves {
        let leaking = LEAKAGE_MARGIN * leakage(curve).max(least_leakage);
        let start = if leakage(curve) > 0.0 { channel_start(curve) } else { 0 };
        for (index, point) in curve.points.iter_mut().enumerate() {
            point.counted &= point.value.abs() >= specimen.floor;
            if point.counted && (index < start || point.value.abs() < leaking) {
                point.counted = false;
                notes.about(&curve.file, "points dominated by leakage were left out (--floor keeps them)");
            }
        }
    }
    if !specimen.points().any(|point| point.counted) {
        notes.about(&file, "skipped: no current above the floor flows with the drain voltage");
    }
}

/// The index below which a gate sweep no longer follows the channel's exponential fall.
fn channel_start(curve: &Curve) -> usize {
    // A sixth of the ideal subthreshold slope, in 1/V.
    const LEAST_SLOPE: f64 = 5.0;
    let points = &curve.points;
    let low = points.iter().rposition(|point| point.value.abs() < 1e-3 * curve.largest()).unwrap_or(0);
    let falls = |p: &[Point]| p[1].value / p[0].value > (LEAST_SLOPE * (p[1].bias.vg - p[0].bias.vg)).exp();
    // Steps of 25 mV or more, so that scatter on a fine sweep does not look like the end of the fall.
    let stride =
        points.iter().position(|point| point.bias.vg - points[0].bias.vg > 0.024).unwrap_or(1).max(1);
    (stride..=low).rev().find(|&i| !falls(&[points[i - stride], points[i]])).unwrap_or(0)
}

/// Without a gate sweep that turns the device off, the readings at Vds = 0 of the lowest curves show the noise.
fn noise_at_zero_bias(specimen: &Specimen) -> f64 {
    let largest = specimen.curves.iter().map(Curve::largest).fold(0.0, f64::max);
    let off = specimen
        .curves
        .iter()
        .filter(|curve| curve.swept == Swept::Drain && curve.largest() < 1e-3 * largest);
    let wrong_way = off.flat_map(|curve| &curve.points).filter(|p| p.value * (p.bias.vd - p.bias.vs) < 0.0);
    median(wrong_way.map(|point| point.value.abs())).map_or(0.0, |typical| typical / 0.67)
}

/// Fourth differences of ln Id cancel the curve and leave the scatter.
fn jitter(specimen: &Specimen) -> f64 {
    let differences = specimen.curves.iter().flat_map(|curve| {
        let least = (0.3 * curve.largest()).max(1e3 * specimen.noise);
        let strong = curve.points.windows(5).filter(move |p| p.iter().all(|p| p.counted && p.value > least));
        strong.map(|p| {
            p.iter().zip([1.0, -4.0, 6.0, -4.0, 1.0]).map(|(p, k)| k * p.value.ln()).sum::<f64>().abs()
        })
    });
    median(differences).map_or(0.0, |typical| typical / (0.67 * 70f64.sqrt()))
}

/// The next of 1, 2 and 5 times a power of ten.
fn round_up(value: f64) -> f64 {
    let decade = 10f64.powf(value.log10().floor());
    [1.0, 2.0, 5.0, 10.0].map(|step| step * decade).into_iter().find(|&step| step >= value).unwrap_or(0.0)
}
