//! The factors on the channel's noise and on the resistances.

use crate::assert_close;
use crate::close::assert_all_close;
use crate::common::cards::Case;
use crate::core_equations::core;
use crate::devices::*;

/// What `more` multiplies a noise source of the long channel by.
fn ratio(source: &str, more: &str, [vd, vg]: [f64; 2]) -> f64 {
    let [with, without] = [more, ""].map(|more| {
        let mut device = long_channel().and("kf=1e-24").and(more).device();
        device.evaluate(&[vd, vg, 0.0, 0.0]);
        device.noise(1e3)[source]
    });
    with / without
}

#[test]
fn the_thermal_factors_act_in_saturation_each_in_its_own_region() {
    let factors = "factnw=2 factni=3";
    assert_close!(ratio("thermal", factors, [1.0, 0.2]), 2.0, 1e-4);
    assert_close!(ratio("thermal", factors, [20.0, 15.0]), 3.0, 1e-3);
    for vg in [0.2, 0.7, 3.0] {
        assert_eq!(ratio("thermal", factors, [0.0, vg]), 1.0);
        let ends = core(&long_channel(), [0.5, vg, 0.0]);
        let (saturation, full) = ((1.0 - ends.qr / ends.qf).powi(2), (2.0 + 3.0 * ends.qf) / (1.0 + ends.qf));
        assert_close!(ratio("thermal", factors, [0.5, vg]), 1.0 + saturation * (full - 1.0), 1e-7; "{vg}");
    }
}

#[test]
fn flicker_noise_follows_the_inversion_charge() {
    for vg in [0.2, 0.8, 3.0] {
        let ends = core(&long_channel(), [1.0, vg, 0.0]);
        assert_close!(ratio("flicker", "kfq=-0.7", [1.0, vg]), (1.0 + ends.qf).powf(-0.7), 1e-9; "{vg}");
        let rise = (1.0 + 2.0 * ends.n * PHIT * ends.qf).powi(2);
        assert_close!(ratio("flicker", "kfv=2", [1.0, vg]), rise, 1e-9; "{vg}");
        assert_eq!(ratio("flicker", "factnw=2 factni=3", [1.0, vg]), 1.0);
        assert_eq!(ratio("thermal", "kfq=1 kfv=2", [1.0, vg]), 1.0);
    }
}

#[test]
fn a_resistance_factor_equals_larger_resistances() {
    let case = short_channel().and("nf=4 ldif=1u cj=1m knqs=0.08");
    let case = case.and("rg=2 rshg=5 rgcon=8 rint=10p rb=20 rbw=1m rbf=40 rdbw=1m rsbw=2m");
    let response = |case: Case| {
        let mut device = case.device();
        let point = device.solve(&[1.0, 2.0, 0.0, 0.0]);
        [parts(&point.admittances(2e10)).concat(), parts(&device.terminal_noise(&point, 2e10)).concat()]
    };
    for (factor, plain) in [
        ("factrg=3", "rg=6 rshg=15 rgcon=24 rint=30p"),
        ("factrb=3", "rb=60 rbw=3m rbf=120"),
        ("factrj=3", "rdbw=3m rsbw=6m"),
    ] {
        for (actual, expected) in response(case.and(factor)).iter().zip(response(case.and(plain))) {
            assert_all_close(actual, &expected, 1e-10, factor);
        }
    }
}
