//! Finds the noise and the leakage in a device's drain current, and sets the points that they decide apart.

use super::{Curve, Notes, Point, Quantity, Specimen, Swept, median};

/// A current counts from this many standard deviations of the noise.
const NOISE_MARGIN: f64 = 50.0;
/// And as the channel's from this multiple of the leakage.
const LEAKAGE_MARGIN: f64 = 10.0;
/// A leakage is followed less closely than the channel, so it may lie nearer the noise.
pub const LEAKAGE_NOISE_MARGIN: f64 = 10.0;
/// Below this, in amperes, the leakage in a drain current is as likely that of the pads and cables.
const LEAST_LEAKAGE: f64 = 2e-11;
/// A relative scatter that shows in the differences between neighbouring points.
const VISIBLE_JITTER: f64 = 1e-3;

pub fn apply(specimen: &mut Specimen, stated: Option<f64>, notes: &mut Notes) {
    let gate_sweeps = || specimen.main_curves().filter(|curve| curve.swept == Swept::Gate);
    let off = gate_sweeps().flat_map(|curve| curve.points[..channel_start(curve)].windows(3));
    let bends = off.map(|p| (p[0].value - 2.0 * p[1].value + p[2].value).abs());
    // The median of a second difference of white noise is 1.65 standard deviations.
    specimen.noise = median(bends).map_or_else(|| noise_at_zero_bias(specimen), |bend| bend / 1.65);
    specimen.jitter = jitter(specimen);

    let size = specimen.size;
    let usual = 1e-9 * (size.w * size.m / (10.0 * size.l)).max(1.0);
    let noise = specimen.noise.max(backward_current(specimen));
    let noisy = round_up(NOISE_MARGIN * noise);
    specimen.floor = stated.unwrap_or(usual.max(noisy));
    let file = specimen.curves[0].file.clone();
    if stated.is_none() && noisy > usual {
        notes.about(&file, format!("currents below {NOISE_MARGIN} times the noise were left out (--floor)"));
    }
    if specimen.jitter > VISIBLE_JITTER {
        notes.about(&file, "the readings scatter, which adds to the errors of gm and gds");
    }
    sort_points(specimen, noise, stated, notes);
    if specimen.main_curves().next().is_none() {
        notes.about(&file, "skipped: gate and bulk currents need drain currents of the same device");
    } else if !specimen.points().any(|point| point.counted) {
        notes.about(&file, "skipped: no current above the floor flows with the drain voltage");
    }
}

/// Decides which drain currents are the channel's, which are leakage, and which are lost in the noise.
fn sort_points(specimen: &mut Specimen, noise: f64, stated: Option<f64>, notes: &mut Notes) {
    let leakage = |curve: &Curve| match channel_start(curve) {
        start if curve.swept == Swept::Gate && start > 0 => curve.points[start].value.abs(),
        _ => 0.0,
    };
    let levels = specimen.main_curves().map(|curve| (curve.points[0].bias.vd, leakage(curve)));
    let mut levels: Vec<(f64, f64)> = levels.filter(|&(_, level)| level > 0.0).collect();
    levels.sort_by(|a, b| a.0.total_cmp(&b.0));
    let least_leakage = levels.iter().map(|&(_, level)| level).reduce(f64::min).unwrap_or(0.0);
    // A junction leaks more as its bias rises, so an output curve has at least what a gate sweep shows below it.
    let leakage_at = |vd: f64| {
        let below = &levels[..levels.partition_point(|&(at, _)| at < 1.15 * vd)];
        below.last().map_or(0.0, |&(_, level)| level)
    };
    let audible = round_up(LEAKAGE_NOISE_MARGIN * noise).max(LEAST_LEAKAGE);
    let leakage_floor = stated.unwrap_or(audible);
    specimen.leakage_floors.insert(Quantity::OffCurrent, leakage_floor);
    for curve in specimen.curves.iter_mut().filter(|curve| curve.quantity == Quantity::DrainCurrent) {
        let (own, is_output) = (leakage(curve).max(least_leakage), curve.swept == Swept::Drain);
        let start = if leakage(curve) > 0.0 { channel_start(curve) } else { 0 };
        let mut lowest = f64::INFINITY;
        for (index, point) in curve.points.iter_mut().enumerate() {
            let size = point.value.abs();
            let level = if is_output { own.max(leakage_at(point.bias.vd)) } else { own };
            let leaks = index < start || size < LEAKAGE_MARGIN * level;
            // A fall that ends in the noise, or that goes on after a stray reading, shows no leakage.
            let underlying = if index < start { size } else { level };
            let is_seen = size >= leakage_floor && underlying >= audible && underlying < 3.0 * lowest;
            point.is_leakage = point.counted && leaks && is_seen;
            lowest = if index < start { lowest.min(size) } else { lowest };
            point.counted &= size >= specimen.floor;
            if point.counted && leaks && stated.is_none() {
                point.counted = false;
                notes.about(
                    &curve.file,
                    "points dominated by leakage are no part of the Id error (--floor keeps them)",
                );
            }
        }
    }
}

/// The index below which a gate sweep no longer follows the channel's exponential fall.
fn channel_start(curve: &Curve) -> usize {
    // A sixth of the ideal subthreshold slope, in 1/V.
    const LEAST_SLOPE: f64 = 5.0;
    let points = &curve.points;
    let largest = curve.largest();
    let low = points.iter().rposition(|point| point.value.abs() < 1e-3 * largest).unwrap_or(0);
    let falls = |p: &[Point]| p[1].value / p[0].value > (LEAST_SLOPE * (p[1].bias.vg - p[0].bias.vg)).exp();
    // Steps of 25 mV or more, so that scatter on a fine sweep does not look like the end of the fall.
    let stride =
        points.iter().position(|point| point.bias.vg - points[0].bias.vg > 0.024).unwrap_or(1).max(1);
    (stride..=low).rev().find(|&i| !falls(&[points[i - stride], points[i]])).unwrap_or(0)
}

/// Without a gate sweep that turns the device off, the readings at Vds = 0 of the lowest curves show the noise.
fn noise_at_zero_bias(specimen: &Specimen) -> f64 {
    let largest = specimen.main_curves().map(Curve::largest).fold(0.0, f64::max);
    let off = specimen
        .main_curves()
        .filter(|curve| curve.swept == Swept::Drain && curve.largest() < 1e-3 * largest);
    let wrong_way = off.flat_map(|curve| &curve.points).filter(|p| p.value * (p.bias.vd - p.bias.vs) < 0.0);
    median(wrong_way.map(|point| point.value.abs())).map_or(0.0, |typical| typical / 0.67)
}

/// The usual size of the readings that flow against the drain voltage where the gate is off, if they are many. Hum that
/// beats slowly with the sampling shows in these, and hardly in the differences between neighbours.
fn backward_current(specimen: &Specimen) -> f64 {
    const LEAST_COUNT: usize = 3;
    let gate_sweeps = specimen.main_curves().filter(|curve| curve.swept == Swept::Gate);
    let off = gate_sweeps.flat_map(|curve| {
        let largest = curve.largest();
        curve.points.iter().filter(move |point| point.value.abs() < 1e-2 * largest)
    });
    let is_backward = |p: &&Point| p.value * (p.bias.vd - p.bias.vs) < 0.0 && p.bias.vs >= 0.0;
    let sizes: Vec<f64> = off.filter(is_backward).map(|point| point.value.abs()).collect();
    if sizes.len() < LEAST_COUNT { 0.0 } else { median(sizes).unwrap_or(0.0) }
}

/// Fourth differences of ln Id cancel the curve and leave the scatter.
fn jitter(specimen: &Specimen) -> f64 {
    let differences = specimen.main_curves().flat_map(|curve| {
        let least = (0.3 * curve.largest()).max(1e3 * specimen.noise);
        let strong = curve.points.windows(5).filter(move |p| p.iter().all(|p| p.counted && p.value > least));
        strong.map(|p| fourth_difference(p, f64::ln))
    });
    median(differences).unwrap_or(0.0)
}

/// Of five points, scaled so that its median over white noise is the standard deviation.
pub fn fourth_difference(points: &[Point], of: fn(f64) -> f64) -> f64 {
    let terms = points.iter().zip([1.0, -4.0, 6.0, -4.0, 1.0]).map(|(point, k)| k * of(point.value));
    terms.sum::<f64>().abs() / (0.67 * 70f64.sqrt())
}

/// The next of 1, 2 and 5 times a power of ten.
pub fn round_up(value: f64) -> f64 {
    let decade = 10f64.powf(value.log10().floor());
    [1.0, 2.0, 5.0, 10.0].map(|step| step * decade).into_iter().find(|&step| step >= value).unwrap_or(0.0)
}
