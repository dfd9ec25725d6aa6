//! What must hold for any transistor, be it a random card, a shipped one or one of a kit's library.

use super::cards::{Case, INNER_NODES, LEAKAGE, ONE_SIDED, Random};
use super::curves::{rebound, roughness, steps};
use super::extremes::highest;
use super::host::abi::{ENABLE_LIM, INIT_LIM};
use super::host::{Device, EVERYTHING, Point};

/// At 27 °C.
const PHIT: f64 = 1.380649e-23 * 300.15 / 1.602176634e-19;

/// Runs `check` on the channel of every case, and reports all that fail.
#[track_caller]
pub fn assert_all(cases: Vec<(String, Case, f64)>, check: impl Fn(&Case, f64) -> Result<(), String>) {
    let failure = |(label, case, supply): &(String, Case, f64)| {
        check(&case.without(INNER_NODES).without(LEAKAGE), *supply).err().map(|why| format!("{label}: {why}"))
    };
    let failures: Vec<String> = cases.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{} of {} fail:\n{}", failures.len(), cases.len(), failures.join("\n"));
}

/// From its maximum in weak inversion, gm/Id only falls, and it stays below 1/φt.
pub fn gm_over_id_has_no_bump(case: &Case, supply: f64) -> Result<(), String> {
    let (mut device, polarity) = (case.and("temp=27 js=0 jsw=0 jswg=0").device(), case.card.polarity());
    for (vd, vb) in [(0.05, 0.0), (supply, 0.0), (supply / 2.0, -supply / 2.0)] {
        let at = |vg| {
            let point = device.evaluate(&[vd, vg, 0.0, vb].map(|voltage| polarity * voltage));
            polarity * point.g("d", "g") / point.current("d")
        };
        let curve: Vec<f64> = steps(-0.2, supply, 250).map(at).collect();
        let peak = (0..curve.len()).max_by(|&a, &b| curve[a].total_cmp(&curve[b])).unwrap();
        let (above, below) = (curve[peak..].iter().copied(), curve[..=peak].iter().rev().copied());
        let bump = highest([rebound(above), rebound(below)]);
        if bump.is_nan() || bump > 1e-3 || curve[peak] > 1.0 / PHIT {
            return Err(format!(
                "gm/Id peaks at {:.2} with a bump of {bump:.4} at vd={vd} vb={vb}",
                curve[peak]
            ));
        }
    }
    Ok(())
}

/// gm, gds ≥ 0 and Cgg > 0, within 1.2 times the supply.
pub fn is_monotonic(case: &Case, supply: f64) -> Result<(), String> {
    let (top, polarity) = (1.2 * supply, case.card.polarity());
    for celsius in [-40.0, 27.0, 125.0] {
        let mut device = case.and("js=0 jsw=0 jswg=0 factov=0 cfr=0 cgbo=0").with("temp", celsius).device();
        for vb in [0.3, 0.0, -top / 2.0, -top] {
            for vd in [0.0, 0.02, 0.1, 0.2].into_iter().chain(steps(0.3, top, 6)) {
                for vg in steps(-top, -0.2, 4).chain(steps(0.0, top, 24)) {
                    let point = device.evaluate(&[vd, vg, 0.0, vb].map(|voltage| polarity * voltage));
                    let (gm, gds, cgg) = (point.g("d", "g"), point.g("d", "d"), point.c("g", "g"));
                    // In saturation gds can be a difference that vanishes in rounding. Near 1e-100 A, one of its
                    // two terms is flushed to 0 before the other.
                    let id = point.current("d");
                    if !(gm >= 0.0 && (gds >= -1e-13 * gm || id.abs() < 1e-90) && cgg > 0.0) {
                        return Err(format!(
                            "id={id:.2e} gm={gm:.2e} gds={gds:.2e} cgg={cgg:.2e} at vd={vd:.2} vg={vg:.2} vb={vb:.2} temp={celsius}"
                        ));
                    }
                }
            }
        }
    }
    Ok(())
}

/// A symmetric device without inner nodes, as a function of Vx with Vd = Vx and Vs = −Vx.
pub fn gummel(case: &Case, vg: f64) -> impl FnMut(f64) -> Point + use<> {
    // With an even number of fingers the source has the larger junction.
    let mut device = case.without(INNER_NODES).without(ONE_SIDED).and("nf=1 temp=27").device();
    let polarity = case.card.polarity();
    move |vx| device.evaluate(&[vx, polarity * vg, -vx, polarity * -0.3])
}

pub fn odd_current(point: &Point) -> f64 {
    (point.current("d") - point.current("s")) / 2.0
}

/// The most `roughness` that rounding explains.
pub const ANALYTIC: f64 = 1e-12;
pub const SWING: f64 = PHIT / 4.0;

/// The `roughness` of the Gummel current's slope around Vx = 0.
pub fn gummel_roughness(case: &Case, vg: f64) -> f64 {
    let mut at = gummel(case, vg);
    roughness(|x| {
        let point = at(SWING * x);
        point.g("d", "d") - point.g("d", "s") - point.g("s", "d") + point.g("s", "s")
    })
}

const VOLTAGES: [f64; 9] = [-100.0, -100.0, -5.0, -0.7, 0.0, 0.7, 5.0, 100.0, 100.0];

/// Every number is finite and no noise is negative, at `tries` random biases, cold and hot.
pub fn is_finite(device: &mut Device, random: &mut Random, tries: usize) -> Result<(), String> {
    for celsius in [-55.0, 175.0] {
        device.celsius = celsius;
        device.set_up().map_err(|why| format!("{why:?} at {celsius}"))?;
        for _ in 0..tries {
            let voltages: Vec<f64> = (0..device.unknowns()).map(|_| random.pick(&VOLTAGES)).collect();
            let flags = EVERYTHING | random.pick(&[0, 0, 0, 0, ENABLE_LIM, ENABLE_LIM | INIT_LIM]);
            let stamped =
                device.evaluate_with(&voltages, flags).numbers().into_iter().map(|value| ("a stamp", value));
            let noise: Vec<_> = [1.0, 1e12].into_iter().flat_map(|hertz| device.noise(hertz)).collect();
            let negative = noise.iter().copied().find(|(_, density)| *density < 0.0);
            let infinite = stamped.chain(device.outputs()).chain(noise).find(|(_, value)| !value.is_finite());
            if let Some((name, value)) = infinite.or(negative) {
                return Err(format!("{name} is {value:e} at {voltages:?} and {celsius} degC"));
            }
        }
    }
    Ok(())
}
