//! Nothing happens at Vds = 0: the Gummel tests and reciprocity.

use crate::assert_close;
use crate::close::{largest, roughness, steps};
use crate::common::cards::{Case, INNER_NODES, Random};
use crate::common::host::Point;
use crate::common::properties::{ANALYTIC, SWING, gummel, gummel_roughness, odd_current};
use crate::devices::*;
use std::f64::consts::TAU;

fn gummel_cases(seed: u64) -> Vec<(Case, f64)> {
    let mut random = Random(seed);
    population(seed, 100).into_iter().map(|(case, _)| (case, random.between(0.2, 1.8))).collect()
}

#[test]
fn the_gummel_current_is_odd() {
    for (case, vg) in gummel_cases(1) {
        let mut at = gummel(&case, vg);
        assert_eq!(odd_current(&at(0.0)), 0.0);
        for vx in [1e-4, 0.01, 0.1, 0.5] {
            assert_close!(odd_current(&at(-vx)), -odd_current(&at(vx)), 1e-10; "{case:?} at {vg} {vx}");
        }
    }
}

#[test]
fn the_gummel_current_has_seven_continuous_derivatives() {
    // The measure sees a current u + u⁶|u|, with u = Vx/φt, whose seventh derivative jumps.
    assert!(roughness(|x| 1.0 + 7.0 * (SWING / PHIT).powi(6) * x.powi(5) * x.abs()) > 5.0 * ANALYTIC);
    for (case, vg) in gummel_cases(2) {
        let rough = gummel_roughness(&case, vg);
        assert!(rough < ANALYTIC, "{rough:e} for {case:?} at {vg}");
    }
}

#[test]
fn the_third_harmonic_rises_3_db_per_db() {
    for (case, vg) in gummel_cases(3) {
        let mut at = gummel(&case, vg);
        let mut third = |amplitude: f64| -> f64 {
            let phases = steps(0.0, TAU, 16).skip(1);
            phases.map(|phase| odd_current(&at(amplitude * phase.sin())) * (3.0 * phase).sin()).sum()
        };
        assert_close!((third(2e-4) / third(1e-4)).log2(), 3.0, 0.02; "{case:?} at {vg}");
    }
}

#[test]
fn the_capacitance_asymmetries_are_odd_and_smooth() {
    let measures: [fn(&Point) -> [f64; 2]; 2] =
        [|point| [point.c("g", "s"), point.c("g", "d")], |point| [point.c("s", "s"), point.c("d", "d")]];
    for (case, vg) in gummel_cases(4) {
        // The overlaps and junctions have corners of their own, which are not at Vds = 0.
        let intrinsic = case.and("factov=0 cfr=0 ldif=0 ldifo=0 cjswg=0");
        for measure in measures {
            let asymmetry = |point: Point| {
                let [source, drain] = measure(&point);
                (source - drain) / (source + drain)
            };
            let mut at = gummel(&case, vg);
            for vx in [0.0, 1e-3, 0.03, 0.3] {
                assert_close!(asymmetry(at(-vx)), -asymmetry(at(vx)), 1e-10, floor = 1e-12; "{case:?} at {vg} {vx}");
            }
            let mut at = gummel(&intrinsic, vg);
            let rough = roughness(|x| 1.0 + asymmetry(at(SWING * x)));
            assert!(rough < 10.0 * ANALYTIC, "{rough:e} for {case:?} at {vg}");
        }
    }
}

#[test]
fn at_vds_zero_the_two_ends_are_alike() {
    for (case, vg) in gummel_cases(5) {
        let point = gummel(&case, vg)(0.0);
        let floor = 1e-14 * largest(point.capacitances.iter().flatten());
        assert_close!(point.c("g", "s"), point.c("g", "d"), 1e-12, floor = floor; "{case:?}");
        assert_close!(point.c("d", "s"), point.c("s", "d"), 1e-12, floor = floor; "{case:?}");
        assert_close!(point.g("d", "d"), point.g("s", "s"), 1e-12; "{case:?}");
    }
}

#[test]
fn without_dibl_cgd_and_cdg_nearly_agree_at_vds_zero() {
    for case in [long_channel(), short_channel().without("sigma")] {
        let (mut device, floor) = (case.device(), 0.04 * oxide_capacitance(&case));
        for vg in steps(-2.0, 5.0, 140) {
            let point = device.evaluate(&[0.0, vg, 0.0, 0.0]);
            assert_close!(point.c("g", "d"), point.c("d", "g"), 0.0, floor = floor; "at {vg}");
        }
    }
}

#[test]
fn at_exactly_vds_zero_gds_is_positive_and_there_is_no_current_or_gm() {
    for (case, [_, vg, vs, vb]) in population(6, 300) {
        let mut device = case.without(INNER_NODES).device();
        let gds = [-1e-9, 1e-9, 0.0].map(|vds| {
            device.evaluate(&[vs + vds, vg, vs, vb]);
            device.output("gds")
        });
        assert!(gds[2] > 0.0, "{case:?}");
        assert_close!(gds[0], gds[2], 1e-6; "{case:?}");
        assert_close!(gds[1], gds[2], 1e-6; "{case:?}");
        assert_eq!(["ids", "gm"].map(|name| device.output(name)), [0.0; 2], "{case:?}");
    }
}
