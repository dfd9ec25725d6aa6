//! The curves have the shapes that physics gives them: no bump, spike or wrong sign.

use crate::assert_close;
use crate::close::{highest, steps};
use crate::common::cards::{Case, INNER_NODES, LEAKAGE, Random};
use crate::core_equations::core;
use crate::devices::*;

/// Runs `check` on the channel of every case, and reports all that fail.
#[track_caller]
fn assert_all(cases: Vec<(String, Case, f64)>, check: impl Fn(&Case, f64) -> Result<(), String>) {
    let failure = |(label, case, supply): &(String, Case, f64)| {
        check(&case.without(INNER_NODES).without(LEAKAGE), *supply).err().map(|why| format!("{label}: {why}"))
    };
    let failures: Vec<String> = cases.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{} of {} fail:\n{}", failures.len(), cases.len(), failures.join("\n"));
}

fn core_cases(seed: u64, count: usize) -> Vec<(String, Case, f64)> {
    let mut random = Random(seed);
    (0..count).map(|_| core_case(&mut random)).map(|case| (format!("{case:?}"), case, 2.5)).collect()
}

#[test]
fn the_slope_ratio_falls_from_its_weak_inversion_value_to_one() {
    let mut device = long_channel().device();
    let mut ratio = |vg| {
        let [low, high] = [0.01, 0.02].map(|vd| (device.evaluate(&[vd, vg, 0.0, 0.0]).current("d"), vd));
        let ((i1, v1), (i2, v2)) = (low, high);
        (i2 + i1) * (v2 - v1) / ((i2 - i1) * (v2 + v1))
    };
    let ratios: Vec<f64> = steps(0.0, 3.0, 300).map(&mut ratio).collect();
    let [i1, i2] = [0.01, 0.02].map(|vd: f64| 1.0 - (-vd / PHIT).exp());
    assert_close!(ratios[0], (i2 + i1) / (3.0 * (i2 - i1)), 1e-6);
    assert_close!(ratios[0], 1.315, 1e-3);
    assert!(ratios.windows(2).all(|pair| pair[1] < pair[0]), "{ratios:?}");
    assert_close!(ratios[300], 1.0, 0.005);
}

#[test]
fn gm_over_id_approaches_its_weak_inversion_limit_from_below() {
    let (case, mut nearest) = (long_channel(), 0.0f64);
    let mut device = case.device();
    for vg in steps(0.0, 3.0, 300) {
        device.evaluate(&[1.0, vg, 0.0, 0.0]);
        let ends = core(&case, [1.0, vg, 0.0]);
        let share = device.output("gmid") * ends.n * ends.phit;
        assert!(share < 1.0, "{share} at {vg}");
        nearest = nearest.max(share);
    }
    assert!(nearest > 0.97, "{nearest}");
}

/// How far a curve comes back after it has turned, at most, as a share of its value there. NaN if it has one.
fn rebound(falling: impl Iterator<Item = f64>) -> f64 {
    let mut lowest = f64::INFINITY;
    highest(falling.map(|value| {
        lowest = lowest.min(value);
        (value - lowest) / lowest.abs()
    }))
}

#[test]
fn a_rebound_is_seen_also_below_zero_and_nan_is_not_monotonic() {
    assert_eq!(rebound([4.0, 2.0, 3.0, 1.0].into_iter()), 0.5);
    assert_eq!(rebound([4.0, -2.0, -1.0].into_iter()), 0.5);
    assert!(rebound([4.0, f64::NAN, 1.0].into_iter()).is_nan());
}

/// From its maximum in weak inversion, gm/Id only falls, and it stays below 1/φt.
fn gm_over_id_has_no_bump(case: &Case, supply: f64) -> Result<(), String> {
    let (mut device, polarity) = (case.and("temp=27 js=0 jsw=0").device(), case.card.polarity());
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

#[test]
fn gm_over_id_has_no_bump_in_the_core() {
    assert_all(core_cases(1, 60), gm_over_id_has_no_bump);
}

#[test]
fn gm_over_id_has_no_bump_on_shipped_cards() {
    assert_all(shipped_cases(), gm_over_id_has_no_bump);
}

/// gm, gds ≥ 0 and Cgg > 0, within 1.2 times the supply.
fn is_monotonic(case: &Case, supply: f64) -> Result<(), String> {
    let (top, polarity) = (1.2 * supply, case.card.polarity());
    for celsius in [-40.0, 27.0, 125.0] {
        let mut device = case.and("js=0 jsw=0 factov=0 cfr=0 cgbo=0").with("temp", celsius).device();
        for vb in [0.3, 0.0, -top / 2.0, -top] {
            for vd in [0.0, 0.02, 0.1, 0.2].into_iter().chain(steps(0.3, top, 6)) {
                for vg in steps(-top, -0.2, 4).chain(steps(0.0, top, 24)) {
                    let point = device.evaluate(&[vd, vg, 0.0, vb].map(|voltage| polarity * voltage));
                    let (gm, gds, cgg) = (point.g("d", "g"), point.g("d", "d"), point.c("g", "g"));
                    // In saturation gds can be a difference that vanishes in rounding.
                    if !(gm >= 0.0 && gds >= -1e-13 * gm && cgg > 0.0) {
                        let id = point.current("d");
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

#[test]
fn the_core_is_monotonic() {
    assert_all(core_cases(2, 60), is_monotonic);
}

#[test]
fn shipped_cards_are_monotonic() {
    assert_all(shipped_cases(), is_monotonic);
}

#[test]
fn cgg_rises_into_accumulation_without_a_spike() {
    let random = population(3, 100).into_iter().take(100).map(|(case, _)| (format!("{case:?}"), case, 2.5));
    assert_all(random.chain(shipped_cases()).collect(), |case, _| {
        let (mut device, polarity) = (case.and("factov=0 cfr=0 cgbo=0").device(), case.card.polarity());
        let cgg = |vg: f64| device.evaluate(&[0.0, polarity * vg, 0.0, 0.0]).c("g", "g");
        let curve: Vec<f64> = steps(-4.0, 1.0, 500).map(cgg).collect();
        if curve.iter().any(|cgg| !cgg.is_finite()) {
            return Err("Cgg is not finite".into());
        }
        let valley = (0..curve.len()).min_by(|&a, &b| curve[a].total_cmp(&curve[b])).unwrap();
        let spike = rebound(curve[..=valley].iter().copied());
        if spike < 1e-3 { Ok(()) } else { Err(format!("a spike of {spike:.4}")) }
    });
}
