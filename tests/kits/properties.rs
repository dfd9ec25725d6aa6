//! Every device, at every corner, is as well behaved as the model is, at sizes inside and beyond its range.

use crate::common::cards::{Case, Random};
use crate::common::properties::*;
use crate::libraries::{CORNERS, LIBRARIES, Library};
use std::sync::OnceLock;

/// Finger width, length and fingers: the ends of the range and beyond them, and one size from each part of it.
fn sizes(library: &Library, shortest: f64, random: &mut Random) -> Vec<(f64, f64, u32)> {
    let ([narrowest, widest], longest) = (library.finger_widths, library.longest);
    let mut sizes = Vec::new();
    for beyond in [1.0, 1.4] {
        let (widths, lengths) =
            ([narrowest / beyond, widest * beyond.powi(5)], [shortest / beyond, longest * beyond.powi(5)]);
        sizes.extend(widths.into_iter().flat_map(|width| lengths.map(|length| (width, length, 1))));
    }
    let mut within =
        |low: f64, high: f64, part: u32| low * (high / low).powf((f64::from(part) + random.unit()) / 4.0);
    for part in 0..16 {
        let fingers = [1, 2, 1, 5, 16][part as usize % 5];
        sizes.push((within(narrowest, widest, part / 4), within(shortest, longest, part % 4), fingers));
    }
    sizes
}

/// The typical corner in its plain mode has all the sizes. The other cards take turns with them.
fn expand() -> Vec<(String, Case, f64)> {
    let (mut all, mut random) = (Vec::new(), Random(1));
    for library in &LIBRARIES {
        for (turn, corner) in CORNERS.into_iter().enumerate() {
            let mut calls = Vec::new();
            for (&(device, shortest), mode) in
                library.devices.iter().flat_map(|d| library.modes.iter().map(move |m| (d, m)))
            {
                let stride = if turn == 0 && mode.is_empty() { 1 } else { CORNERS.len() };
                let sizes = sizes(library, shortest, &mut random).into_iter().skip(turn).step_by(stride);
                calls.extend(
                    sizes.map(|(w, l, fingers)| format!("{} {mode}", library.call(device, w, l, fingers))),
                );
            }
            let cases = library.cases(corner, &calls).into_iter().zip(calls);
            all.extend(cases.map(|(case, call)| (format!("{corner} {call}"), case, library.supply)));
        }
    }
    all
}

fn cases() -> Vec<(String, Case, f64)> {
    static CASES: OnceLock<Vec<(String, Case, f64)>> = OnceLock::new();
    CASES.get_or_init(expand).clone()
}

#[test]
fn every_device_is_monotonic() {
    assert_all(cases(), is_monotonic);
}

#[test]
fn gm_over_id_has_no_bump_on_any_device() {
    assert_all(cases(), gm_over_id_has_no_bump);
}

#[test]
fn the_gummel_current_is_odd_and_smooth() {
    for (label, case, supply) in cases() {
        let vg = 0.6 * supply;
        let mut at = gummel(&case, vg);
        for vx in [1e-4, 0.01, 0.1, 0.5] {
            let ratio = odd_current(&at(-vx)) / odd_current(&at(vx));
            assert!((ratio + 1.0).abs() < 1e-10, "{label}: {ratio} at {vx}");
        }
        let rough = gummel_roughness(&case, vg);
        assert!(rough < ANALYTIC, "{label}: {rough:e}");
    }
}

#[test]
fn every_device_is_finite_at_100_volts() {
    let mut random = Random(2);
    for (label, case, _) in cases() {
        assert_eq!(is_finite(&mut case.without("temp").device(), &mut random, 20), Ok(()), "{label}");
    }
}
