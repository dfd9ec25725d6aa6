//! The curves have the shapes that physics gives them: no bump, spike or wrong sign.

use crate::assert_close;
use crate::close::steps;
use crate::common::cards::{Case, Random};
use crate::common::curves::rebound;
use crate::common::properties::{assert_all, gm_over_id_has_no_bump, is_monotonic};
use crate::core_equations::core;
use crate::devices::*;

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

#[test]
fn a_rebound_is_seen_also_below_zero_and_nan_is_not_monotonic() {
    assert_eq!(rebound([4.0, 2.0, 3.0, 1.0].into_iter()), 0.5);
    assert_eq!(rebound([4.0, -2.0, -1.0].into_iter()), 0.5);
    assert!(rebound([4.0, f64::NAN, 1.0].into_iter()).is_nan());
}

#[test]
fn gm_over_id_has_no_bump_in_the_core() {
    assert_all(core_cases(1, 60), gm_over_id_has_no_bump);
}

#[test]
fn gm_over_id_has_no_bump_on_shipped_cards() {
    assert_all(shipped_cases(), gm_over_id_has_no_bump);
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
