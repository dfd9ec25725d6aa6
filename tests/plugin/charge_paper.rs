//! The intrinsic device against what the charge paper derives and shows.

use crate::assert_close;
use crate::close::{integral, steps};
use crate::common::cards::Case;
use crate::core_equations::core;
use crate::devices::*;

/// The channel that the paper's (6) gives for the plugin's current: dx = scale·(q + offset)·(−dq).
struct Profile {
    /// n·C'ox·φt, the unit of q.
    unit: f64,
    scale: f64,
    offset: f64,
    at_source: f64,
    at_drain: f64,
    unsaturated_length: f64,
}

impl Profile {
    fn new(case: &Case, bias: [f64; 3], id: f64) -> Self {
        let (ends, w) = (core(case, bias), case.instance["w"]);
        let unit = ends.n * EPSILON_OX / case.card["tox"] * PHIT;
        let scale = case.card["u0"] * w * unit * PHIT / id;
        let offset = 1.0 - case.card.get("vmax").map_or(0.0, |vmax| id / (w * vmax * unit));
        let unsaturated_length = ends.lambda * case.instance["l"];
        let (start, fall) = (ends.qf + offset, 2.0 * unsaturated_length / scale);
        let at_drain = ends.qf - fall / (start + (start * start - fall).sqrt());
        Self { unit, scale, offset, at_source: ends.qf, at_drain, unsaturated_length }
    }

    /// ∫ weight(q) dx from the source to where the charge is `to`.
    fn along(&self, to: f64, weight: impl Fn(f64) -> f64) -> f64 {
        integral(to, self.at_source, 4, |q| weight(q) * self.scale * (q + self.offset))
    }
}

#[test]
fn the_charges_are_the_integrals_of_equation_6() {
    for case in
        [long_channel(), short_channel(), short_channel().without("lc"), short_channel().without("vmax")]
    {
        let (mut device, w, l) = (case.device(), case.instance["w"], case.instance["l"]);
        for vg in [0.3, 0.7, 1.0, 2.0, 5.0] {
            for vd in [0.8, 1.5, 3.0, 5.0] {
                let point = device.evaluate(&[vd, vg, 0.0, 0.0]);
                let channel = Profile::new(&case, [vd, vg, 0.0], point.current("d"));
                let (end, leq) = (channel.at_drain, channel.unsaturated_length);
                let whole = channel.along(end, |q| q) + (l - leq) * end;
                let moment =
                    channel.along(end, |q| q * channel.along(q, |_| 1.0)) + (l * l - leq * leq) / 2.0 * end;
                let inversion = point.charge("d") + point.charge("s");
                assert_close!(inversion, -w * channel.unit * whole, 1e-10; "{case:?} at {vd} {vg}");
                assert_close!(point.charge("d"), -w * channel.unit * moment / l, 1e-10; "{case:?} at {vd} {vg}");
            }
        }
    }
}

#[test]
fn in_saturation_carriers_reach_the_drain_at_vmax() {
    for case in [short_channel(), short_channel().without("lc")] {
        for vg in [0.3, 0.7, 1.0, 2.0, 4.0] {
            let id = case.device().evaluate(&[5.0, vg, 0.0, 0.0]).current("d");
            let channel = Profile::new(&case, [5.0, vg, 0.0], id);
            assert_close!(channel.unit * channel.at_drain, id / (10e-6 * 1e5), 1e-9; "at {vg}");
        }
    }
}

#[test]
fn the_capacitances_have_their_closed_forms() {
    for sigma in [0.0, 0.02] {
        let case = long_channel().with("sigma", sigma);
        let (mut device, oxide) = (case.device(), oxide_capacitance(&case));
        for [vd, vg, vs] in
            [[0.0, 2.0, 0.0], [0.05, 0.6, 0.0], [0.5, 3.0, 0.2], [3.0, 2.0, 0.0], [0.1, 2.0, 0.9]]
        {
            let ends = core(&case, [vd, vg, vs]);
            let (n, qf, qr) = (ends.n, ends.qf, ends.qr);
            let alpha = (1.0 + qr) / (1.0 + qf);
            let shared = 2.0 / 3.0 * oxide / (1.0 + alpha).powi(2);
            let cgs0 = shared * (1.0 + 2.0 * alpha) * qf / (1.0 + qf);
            let cgd0 = shared * (alpha * alpha + 2.0 * alpha) * qr / (1.0 + qr);
            let [cgs, cgd] = [cgs0, cgd0].map(|long| long - (cgs0 + cgd0) * sigma / n);
            device.evaluate(&[vd, vg, vs, 0.0]);
            for (name, expected) in
                [("cgs", cgs), ("cgd", cgd), ("cbs", (n - 1.0) * cgs), ("cbd", (n - 1.0) * cgd)]
            {
                assert_close!(device.output(name), expected, 1e-9, floor = 1e-13 * oxide; "{name} at {vd} {vg} {vs}");
            }
        }
    }
}

/// An operating-point value against the drain voltage, at Vg = 5 V.
fn against_drain(case: &Case, name: &str) -> Vec<f64> {
    let mut device = case.device();
    let at = |vd| {
        device.evaluate(&[vd, 5.0, 0.0, 0.0]);
        device.output(name)
    };
    steps(0.0, 5.0, 50).map(at).collect()
}

#[test]
fn the_short_channel_effects_are_those_of_the_figures() {
    let plain = short_channel().without("vmax sigma lc");
    let (saturating, lowered) = (plain.and("vmax=1e5"), plain.and("vmax=1e5 sigma=0.02"));
    for charge in ["qs", "qd"] {
        assert!(against_drain(&saturating, charge)[50] < 1.05 * against_drain(&plain, charge)[50], "Fig. 1");
        let curve = against_drain(&lowered, charge);
        assert!(
            curve.iter().any(|&inside| inside > curve[0] && inside > 0.999 * curve[50]),
            "Fig. 2: {curve:?}"
        );
    }
    assert!(against_drain(&saturating, "cgd")[20] < 0.5 * against_drain(&plain, "cgd")[20], "Fig. 3");
    assert!(against_drain(&lowered, "cgd")[50] < 0.0, "Fig. 4");
    let mut device = short_channel().device();
    for vg in [-10.0, 10.0] {
        assert_close!(device.evaluate(&[0.0, vg, 0.0, 0.0]).c("g", "g"), oxide_capacitance(&plain), 0.005; "Fig. 5");
    }
}
