//! The reported values are what an AC analysis sees, and what their names say.

use crate::assert_close;
use crate::close::{assert_all_close, largest};
use crate::common::cards::{INNER_NODES, LEAKAGE};
use crate::common::host::{Kind, Module};
use crate::common::{Plot, simulate};
use crate::core_equations::core;
use crate::devices::*;
use std::f64::consts::TAU;

fn save_everything(analysis: &str) -> String {
    let saves: String =
        Module::acmos().all(Kind::Output).map(|output| format!("save @n1[{}]\n", output.name())).collect();
    format!("save all\n{saves}{analysis}")
}

fn reported(plot: &Plot, name: &str) -> f64 {
    plot.scalar(&format!("@n1[{name}]"))
}

/// A reported capacitance matrix as derivatives of the charges.
fn derivatives(suffix: &str, value: impl Fn(&str) -> f64) -> Vec<f64> {
    let entry = |k: &str, j: &str| value(&format!("c{k}{j}{suffix}")) * if k == j { 1.0 } else { -1.0 };
    TERMINALS.map(|k| TERMINALS.map(|j| entry(k, j))).concat()
}

#[test]
fn ngspice_reports_what_its_ac_analysis_sees() {
    for (case, [vd, vg, vs, vb]) in sample(1, 3) {
        for bias in [[vd, vg, vs, vb], [vs, vg, vd, vb]] {
            let circuit =
                bench(&case.without(INNER_NODES).without(LEAKAGE).and("js=0 jsw=0 jswg=0 m=3"), bias);
            let plot = simulate(&circuit, &save_everything("op"));
            let [conductances, susceptances] = parts(&simulated_admittances(&circuit, 1.0 / TAU));
            assert_all_close(&derivatives("_tot", |name| reported(&plot, name)), &susceptances, 1e-9, &case);
            assert_close!(reported(&plot, "ids"), -plot.scalar("i(vd)"), 1e-9; "{case:?}");
            for (name, column) in [("gds", 0), ("gm", 1), ("gmb", 3)] {
                assert_close!(reported(&plot, name), conductances[column], 1e-9; "{name} of {case:?}");
            }
            assert_close!(reported(&plot, "ft"), conductances[1].abs() / (TAU * susceptances[5]), 1e-9);
            assert_close!(reported(&plot, "gmid"), (conductances[1] / plot.scalar("i(vd)")).abs(), 1e-9);
        }
    }
}

#[test]
fn the_totals_are_the_intrinsic_values_plus_the_named_parts() {
    for (case, bias) in population(2, 200) {
        let case = case.without(INNER_NODES);
        let (mut device, bare) = (
            case.device(),
            case.and("factov=0 cdsw=0 cfr=0 cgbo=0 cj=0 cjsw=0 cjswg=0").device().evaluate(&bias),
        );
        let point = device.evaluate(&bias);
        let mut sum = derivatives("", |name| device.output(name));
        assert_all_close(&sum, &bare.capacitances.concat(), 1e-11, &case);
        assert_all_close(&TERMINALS.map(|k| device.output(&format!("q{k}"))), &bare.charges, 1e-11, &case);
        for (name, a, b) in
            [("cgdol", 1, 0), ("cgsol", 1, 2), ("cgbol", 1, 3), ("cjd", 0, 3), ("cjs", 2, 3), ("cdsol", 0, 2)]
        {
            for (row, column, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
                sum[4 * row + column] += sign * device.output(name);
            }
        }
        assert_all_close(&sum, &point.capacitances.concat(), 1e-11, &case);
        assert_all_close(&sum, &derivatives("_tot", |name| device.output(name)), 1e-11, &case);
        assert_close!(device.output("sid"), device.noise(1.0)["thermal"], 1e-12);
    }
}

#[test]
fn threshold_saturation_voltage_and_inversion_coefficient_are_the_textbook_ones() {
    for (sign, sigma) in [(1.0, 0.0), (-1.0, 0.0), (1.0, 0.02)] {
        let nmos = long_channel().with("sigma", sigma);
        let mut device = if sign > 0.0 { nmos.device() } else { nmos.mirrored().device() };
        for vsb in [0.0f64, 1.0, 3.0] {
            let (vd, vth) =
                (vsb + 4.0, 0.7 + 0.6 * ((0.8 + vsb).sqrt() - 0.8f64.sqrt()) - sigma * (2.0 * vsb + 4.0));
            for overdrive in [-0.3, 0.0, 1.0] {
                let vg = vsb + vth + overdrive;
                let (point, ends) =
                    (device.evaluate(&[vd, vg, vsb, 0.0].map(|v| sign * v)), core(&nmos, [vd, vg, vsb]));
                let specific =
                    2.0 * ends.n * 0.05 * oxide_capacitance(&nmos) / 7.8e-6f64.powi(2) * PHIT * PHIT;
                let ic = sign * point.current("d") / specific;
                assert_close!(device.output("vth"), sign * vth, 0.0, floor = 0.005; "at {vsb} {overdrive}");
                assert_close!(device.output("ic"), ic, 1e-9);
                assert_close!(device.output("vdsat"), sign * PHIT * ((1.0 + 4.0 * ic).sqrt() + 3.0), 1e-9);
            }
        }
    }
}

#[test]
fn the_threshold_does_not_move_with_the_gate_voltage() {
    for (case, [vd, vg, vs, vb]) in population(4, 100) {
        let mut device = case.without(INNER_NODES).device();
        let [vth, other] = [vg, vg + 1.0].map(|vg| {
            device.evaluate(&[vd, vg, vs, vb]);
            device.output("vth")
        });
        assert_close!(other, vth, 1e-12; "{case:?}");
    }
}

/// At pinch-off qf = 1. The drain and body terms are left out, since `vth` has them to first order only.
#[test]
fn threshold_saturation_voltage_and_inversion_coefficient_belong_to_the_end_that_acts_as_the_source() {
    let mut device = short_channel().device();
    for name in ["vth", "vdsat", "ic"] {
        let [forward, reversed] = [[1.5, 2.0, 0.3, 0.0], [0.3, 2.0, 1.5, 0.0]].map(|bias| {
            device.evaluate(&bias);
            device.output(name)
        });
        assert_close!(reversed, forward, 1e-12; "{name}");
    }
}

#[test]
fn at_the_threshold_the_source_end_pinches_off() {
    for (mut case, _) in population(5, 100) {
        case.card
            .0
            .retain(|name, _| !["sigma", "k2", "k3", "dits"].iter().any(|term| name.starts_with(term)));
        let (mut device, sign) = (case.without(INNER_NODES).device(), case.card.polarity());
        device.evaluate(&[2.0 * sign, 0.0, 0.0, -0.5 * sign]);
        device.evaluate(&[2.0 * sign, device.output("vth"), 0.0, -0.5 * sign]);
        assert_close!(device.output("ic"), 0.75, 1e-9; "{case:?}");
    }
}

#[test]
fn values_follow_a_dc_sweep_and_a_transient() {
    let (case, _) = sample(3, 1).remove(0);
    let case = case.without(INNER_NODES);
    let (mut device, sign) = (case.device(), case.card.polarity());
    let circuit = bench(&case, [sign, 0.0, 0.0, -0.3 * sign])
        .replace("ac 1", &format!("pwl(0 {} 1n {})", -2.0 * sign, 2.0 * sign));
    for analysis in ["dc vg -2 2 0.25", "tran 0.1n 1n"] {
        let plot = simulate(&circuit, &save_everything(analysis));
        let evaluate = |vg: f64| {
            device.evaluate(&[sign, vg, 0.0, -0.3 * sign]);
            device.outputs()
        };
        let expected: Vec<_> = plot.real("g").into_iter().map(evaluate).collect();
        for name in expected[0].keys() {
            let curve: Vec<f64> = expected.iter().map(|outputs| outputs[name]).collect();
            assert!(largest(&curve) > 0.0 || *name == "rgate", "{name}");
            assert_all_close(&plot.real(&format!("@n1[{name}]")), &curve, 1e-7, (name, analysis));
        }
    }
}

#[test]
fn with_opsign_a_pmos_and_a_reversed_device_read_as_a_forward_nmos() {
    let nmos = short_channel().and("kf=1e-27");
    let [vd, vg, vs, vb] = [1.7, 1.5, 0.2, -0.1];
    let mut forward = nmos.device();
    forward.evaluate(&[vd, vg, vs, vb]);
    for (case, bias) in [
        (nmos.mirrored(), [-vd, -vg, -vs, -vb]),
        (nmos.clone(), [vs, vg, vd, vb]),
        (nmos.mirrored(), [-vs, -vg, -vd, -vb]),
    ] {
        let mut device = case.and("opsign=1").device();
        device.evaluate(&bias);
        for name in "ids id is vgs vds vsb vth vgt vdss gm gds gmbs gmid fug qd cgs cgd cdg cgsb cdd_tot sfl"
            .split(' ')
        {
            assert_close!(device.output(name), forward.output(name), 1e-9; "{name} at {bias:?}");
        }
    }
}

#[test]
fn the_names_of_bsim4_and_psp_mean_what_they_do_there() {
    let mut device = short_channel().and("kf=1e-27 m=3").device();
    let point = device.evaluate(&[1.7, 1.5, 0.2, -0.1]);
    for (theirs, ours) in [("gmbs", "gmb"), ("vdss", "vdsat"), ("fug", "ft")] {
        assert_eq!(device.output(theirs), device.output(ours));
    }
    assert_close!(device.output("vsb"), 0.3, 1e-12);
    assert_close!(device.output("vgt"), 1.3 - device.output("vth"), 1e-12);
    assert_close!(device.output("cgsb"), point.capacitances[1][2], 1e-9);
    assert_close!(device.output("sfl"), device.noise(1.0)["flicker"], 1e-12);
}
