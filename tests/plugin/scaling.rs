//! One card across sizes and temperatures, and the mismatch parameters.

use crate::close::{assert_all_close, highest, slopes, steps};
use crate::common::cards::{Case, INNER_NODES, Random, card_parameters, shipped};
use crate::devices::*;

const BIAS: [f64; 4] = [0.8, 1.1, 0.1, -0.2];

#[track_caller]
fn assert_same_device(case: &Case, expected: &Case, relative: f64) {
    for (case, expected, sign) in
        [(case.clone(), expected.clone(), 1.0), (case.mirrored(), expected.mirrored(), -1.0)]
    {
        let [point, other] = [&case, &expected].map(|case| case.device().evaluate(&BIAS.map(|v| sign * v)));
        assert_all_close(&point.currents, &other.currents, relative, &case);
        assert_all_close(&point.charges, &other.charges, relative, &case);
    }
}

#[test]
fn a_size_term_has_its_stated_value_at_the_reference_size_and_fades_beyond() {
    let base = short_channel().and("lref=0.8u wref=10u");
    let terms = [
        ("vto_l=0.1", "vto=0.8".into()),
        ("vto_halo=0.1 vto_sce=-0.15", "vto=0.65".into()),
        ("vto_w=0.05", "vto=0.75".into()),
        ("sigma_l=0.01 sigma_sce=0.02", "sigma=0.05".into()),
        ("gamma_l=-0.2", format!("gamma={}", 0.6 * (-0.2f64).exp())),
        ("u0_l=-0.2 u0_w=0.1", format!("u0={}", 0.05 * (-0.1f64).exp())),
    ];
    for (term, plain) in terms {
        assert_same_device(&base.and(term), &base.and(&plain), 1e-8);
        assert_same_device(&base.and(term).and("w=100 l=1"), &base.and("w=100 l=1"), 1e-3);
    }
}

#[test]
fn short_channel_terms_give_a_threshold_hump_and_dibl_that_falls_with_length() {
    let case = long_channel().and("lref=0.1u vto_halo=0.2 vto_sce=-0.15 sigma_sce=0.05");
    let vth = |l: f64, vd: f64| {
        let mut device = case.with("l", l).device();
        device.evaluate(&[vd, 0.7, 0.0, 0.0]);
        device.output("vth")
    };
    let lengths = [0.1e-6, 0.2e-6, 0.5e-6, 10e-6];
    let [short, hump, _, long] = lengths.map(|l| vth(l, 0.0));
    assert!(hump > short + 0.05 && hump > long + 0.05, "{short} {hump} {long}");
    let dibl = lengths.map(|l| vth(l, 0.0) - vth(l, 1.0));
    assert!(dibl.is_sorted_by(|a, b| a > b) && dibl[0] > 0.045 && dibl[3] < 1e-4, "{dibl:?}");
}

/// Halving the step of a smooth curve divides its third differences by 8; at a corner by 2, and at a bin's edge by 1.
#[test]
fn sweeps_of_width_length_and_temperature_are_smooth() {
    let mut random = Random(1);
    let mut cases: Vec<Case> = (0..6).map(|_| random.case()).collect();
    cases
        .extend(shipped().into_iter().map(|model| Case { card: model.card, ..Case::new("", "w=2u l=0.3u") }));
    for case in cases {
        let (mut device, bias) = (case.without(INNER_NODES).device(), BIAS.map(|v| v * case.card.polarity()));
        for (name, from, to) in
            [("l", 0.08e-6f64, 50e-6f64), ("w", 0.12e-6, 200e-6), ("temp", 218.15, 448.15)]
        {
            let sample = |log: f64| {
                let (value, nf) = (log.exp(), case.instance.get("nf").unwrap_or(1.0));
                device.alter(
                    name,
                    if name == "temp" {
                        value - 273.15
                    } else if name == "w" {
                        value * nf
                    } else {
                        value
                    },
                );
                device.set_up().unwrap();
                let point = device.evaluate(&bias);
                [point.current("d").abs().ln(), point.c("g", "g").ln()]
            };
            let curve: Vec<[f64; 2]> = steps(from.ln(), to.ln(), 400).map(sample).collect();
            for quantity in 0..2 {
                let [fine, coarse] = [1, 2].map(|stride| {
                    // Both are centred over the same range, since the largest may lie at its end.
                    let margin = 2 * (2 - stride);
                    let y: Vec<f64> = curve[margin..curve.len() - margin]
                        .iter()
                        .step_by(stride)
                        .map(|values| values[quantity])
                        .collect();
                    highest(y.windows(4).map(|y| (y[3] - 3.0 * y[2] + 3.0 * y[1] - y[0]).abs()))
                });
                assert!(
                    fine < coarse / 6.0 + 1e-9,
                    "{name}, quantity {quantity}: {fine:e} {coarse:e} for {case:?}"
                );
            }
            device.alter(name, case.instance.get(name).unwrap_or(27.0));
        }
    }
}

#[test]
fn threshold_mobility_and_velocity_follow_their_temperature_laws() {
    for celsius in [-55.0, 20.0, 175.0] {
        let (base, ratio) =
            (short_channel().and("tnom=20").with("temp", celsius), (celsius + 273.15) / 293.15f64);
        let by_hand = base.with("vto", 0.7 - 1e-3 * (celsius - 20.0));
        let by_hand = by_hand.with("u0", 0.05 * ratio.powf(-1.5)).with("vmax", 1e5 * ratio.powf(-0.4));
        assert_same_device(&base.and("vto_t=-1m u0_t=-1.5 vmax_t=-0.4"), &by_hand, 1e-7);
    }
}

#[test]
fn delvto_adds_to_vto_with_its_sign_and_factuo_multiplies_u0() {
    assert_same_device(
        &short_channel().and("delvto=0.03 factuo=1.1"),
        &short_channel().and("vto=0.73 u0=0.055"),
        1e-12,
    );
}

#[test]
fn every_parameter_changes_something() {
    let mut random = Random(2);
    // These change no result; see `voltage_limits` and `operating_point`.
    let only_reports = |name: &str| ["voxmax", "vdsmax", "vjmax", "opsign"].contains(&name);
    let mut idle: Vec<_> =
        card_parameters().iter().filter(|parameter| !only_reports(&parameter.name)).collect();
    // With a junction that conducts, and with the field for GIDL.
    for bias in [[0.6, 0.9, -0.7, 0.0]; 40].into_iter().chain([[2.0, 0.0, 0.0, 0.0]]) {
        let case = random.case().and("l=0.2u nf=2 w=1u nrd=0.1").without("as pd ps").and("ad=0");
        let results = |case: Case| {
            let mut device = case.device();
            let point = device.evaluate(&device.spread(&bias.map(|v| v * case.card.polarity())));
            [point.numbers(), device.noise(1e3).into_values().collect()].concat()
        };
        idle.retain(|parameter| {
            let (name, value) = (&parameter.name, case.card[&parameter.name]);
            if parameter.integer {
                return results(case.with(name, parameter.min)) == results(case.with(name, parameter.max));
            }
            slopes(1e-3, |change| results(case.with(name, value * (0.99 + change))))
                .iter()
                .all(|&slope| slope == 0.0 || slope.is_nan())
        });
    }
    assert!(idle.is_empty(), "{idle:?}");
}
