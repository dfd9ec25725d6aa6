//! Each noise source against its closed form, and what ngspice makes of them.

use crate::assert_close;
use crate::close::{assert_all_close, integral};
use crate::common::cards::{Case, INNER_NODES, LEAKAGE};
use crate::common::simulate;
use crate::core_equations::core;
use crate::devices::*;
use num_complex::Complex64;
use std::f64::consts::TAU;

fn thermal(case: &Case, bias: [f64; 4]) -> f64 {
    let mut device = case.device();
    device.solve(&bias);
    device.noise(1.0)["thermal"]
}

#[test]
fn at_vds_zero_the_channel_is_a_resistor() {
    for (case, [_, vg, vs, vb]) in population(1, 300) {
        let mut device = case.without(INNER_NODES).device();
        device.evaluate(&[vs, vg, vs, vb]);
        let kelvin = case.instance.get("temp").unwrap_or(27.0) + 273.15;
        assert_close!(device.noise(1.0)["thermal"], 4.0 * K * kelvin * device.output("gds"), 1e-9; "{case:?}");
    }
}

#[test]
fn in_equilibrium_the_whole_device_has_the_noise_of_its_conductances() {
    for (case, [_, vg, _, vb]) in population(2, 100) {
        // With the gate at a voltage of its own, leakage would take the device out of equilibrium.
        let mut device = case.without(LEAKAGE).and("temp=27 nj=1").device();
        let point = device.solve(&[vb, vg, vb, vb]);
        let (noise, admittances) = (device.terminal_noise(&point, 1e-3), point.admittances(1e-3));
        let rounding = 1e-14 * point.g("d", "d");
        assert_close!(noise[0][0].re / (4.0 * KT), admittances[0][0].re, 1e-9, floor = rounding; "{case:?}");
    }
}

#[test]
fn the_long_channel_has_two_thirds_in_strong_and_shot_noise_in_weak_inversion() {
    for (case, sign) in [(long_channel(), 1.0), (long_channel().mirrored(), -1.0)] {
        let mut device = case.device();
        let gds0 = device.evaluate(&[0.0, sign * 10.0, 0.0, 0.0]).g("d", "d");
        assert_close!(
            thermal(&case, [sign * 12.0, sign * 10.0, 0.0, 0.0]) / (4.0 * KT * gds0),
            2.0 / 3.0,
            0.002
        );
        for slope in ["", "n0=0.3"] {
            let (case, weak) = (case.and(slope), [sign, sign * 0.2, 0.0, 0.0]);
            let id = sign * case.device().evaluate(&weak).current("d");
            assert_close!(thermal(&case, weak), 2.0 * Q * id, 1e-4; "{slope}");
        }
    }
}

#[test]
fn the_excess_grows_with_velocity_saturation_alone() {
    let excess = |case: Case, vd| {
        thermal(&case.and("nhot=2"), [vd, 3.0, 0.0, 0.0]) / thermal(&case, [vd, 3.0, 0.0, 0.0])
    };
    assert_eq!([excess(long_channel(), 3.0), excess(short_channel(), 0.0)], [1.0; 2]);
    let rising =
        ["l=8u", "l=0.8u", "l=0.1u", "vmax=0.01"].map(|shorter| excess(short_channel().and(shorter), 3.0));
    assert!(rising[0] > 1.0 && rising.is_sorted(), "{rising:?}");
    // The carriers are slowed by at most 1 + qf.
    let qf = core(&short_channel(), [3.0, 3.0, 0.0]).qf;
    assert_close!(rising[3], 1.0 + 2.0 * (qf / (1.0 + qf)).powi(2), 1e-5);
}

/// The drain, gate and cross densities of a long channel, by summing the noise of each slice of its length.
fn sliced_channel(case: &Case, bias: [f64; 3], hertz: f64) -> (f64, f64, f64) {
    let (ends, oxide) = (core(case, bias), oxide_capacitance(case));
    let conductance = case.card["u0"] * oxide / case.instance["l"].powi(2) * ends.n * PHIT;
    // With u = q + 1, u² is linear in x, and a slice's noise current puts a step in it.
    let (source, drain) = (ends.qf + 1.0, ends.qr + 1.0);
    let span = source * source - drain * drain;
    let over = |to: f64, f: &dyn Fn(f64) -> f64| integral(to, source, 8, |u| f(u) * 2.0 * u / span);
    let whole = over(drain, &|u| (u * u - drain * drain) / span / u);
    let gain = |u: f64| TAU * hertz * oxide / conductance * (whole - over(u, &f64::recip));
    [0, 2, 1].map(|power| 4.0 * KT * conductance * over(drain, &|u| (u - 1.0) * gain(u).powi(power))).into()
}

#[test]
fn drain_and_gate_noise_are_the_sums_over_the_channels_slices() {
    for [vd, vg] in [[0.5, 0.5], [0.5, 0.8], [0.3, 2.0], [1.0, 3.0], [5.0, 3.0]] {
        let (drain, gate, cross) = sliced_channel(&long_channel(), [vd, vg, 0.0], 1e6);
        for (ignmod, gate, cross) in [(0.0, 0.0, 0.0), (1.0, gate, 0.0), (2.0, gate, cross)] {
            let mut device = long_channel().with("ignmod", ignmod).device();
            let point = device.solve(&[vd, vg, 0.0, 0.0]);
            let noise = device.terminal_noise(&point, 1e6);
            assert_close!(noise[0][0].re, drain, 1e-6; "ignmod={ignmod} at {vd} {vg}");
            assert_close!(noise[1][1].re, gate, 1e-6; "ignmod={ignmod} at {vd} {vg}");
            assert_close!(noise[1][0].im, cross, 1e-6; "ignmod={ignmod} at {vd} {vg}");
        }
    }
}

#[test]
fn induced_gate_noise_tends_to_van_der_ziels() {
    let mut device = long_channel().and("ignmod=2").device();
    let gds0 = device.solve(&[0.0, 20.0, 0.0, 0.0]).g("d", "d");
    let point = device.solve(&[25.0, 20.0, 0.0, 0.0]);
    let noise = device.terminal_noise(&point, 1e6);
    let gg = (TAU * 1e6 * device.output("cgs")).powi(2) / (5.0 * gds0);
    assert_close!(noise[1][1].re, 4.0 * KT * 4.0 / 3.0 * gg, 0.01);
    assert_close!(noise[1][0].im / (noise[0][0].re * noise[1][1].re).sqrt(), 0.395, 0.01);
}

#[test]
fn the_noise_node_changes_neither_dc_nor_ac() {
    for (case, bias) in population(3, 100) {
        let [with, without] = ["ignmod=2", "ignmod=0"].map(|choice| case.and(choice).device().solve(&bias));
        let [with, without] = [with, without].map(|point| parts(&point.admittances(1e10)).concat());
        assert_all_close(&with, &without, 1e-9, &case);
    }
}

#[test]
fn flicker_resistor_and_shot_noise_have_their_closed_forms() {
    let case = short_channel().and("kf=1e-24 ef=1.1 rd=20 rg=30 rs=10 rb=200 js=1u ad=4p as=6p m=3 temp=85");
    let mut device = case.device();
    let point = device.solve(&[1.0, 2.0, -0.4, 0.0]);
    let (noise, kt) = (device.noise(1e3), K * 358.15);
    let gate_referred = 1e-24 / (3.0 * oxide_capacitance(&case)) / 1e3f64.powf(1.1);
    assert_close!(noise["flicker"], gate_referred * point.g("di", "gi").powi(2), 1e-10);
    for name in ["rd", "rg", "rs", "rb"] {
        assert_close!(noise[name], 3.0 * 4.0 * kt / case.card[name], 1e-12; "{name}");
    }
    let saturation = noise["shotd"] / (2.0 * Q);
    let forward = (Q * (point.voltage("bi") - point.voltage("si")) / kt).exp();
    assert_close!(noise["shots"], 2.0 * Q * 1.5 * saturation * (forward + 1.0), 1e-9);
    assert_close!(noise["shots"], 2.0 * Q * point.current("b"), 1e-4);
}

#[test]
fn ngspice_names_each_source_and_adds_them_up() {
    for (case, bias) in sample(4, 4) {
        let mut device = case.device();
        let point = device.solve(&bias);
        for (index, terminal, hertz) in [(0, "d", 1e3), (1, "g", 1e10)] {
            let plot = simulated_noise(&bench(&case, bias), terminal, hertz);
            let expected = device.terminal_noise(&point, hertz)[index][index].re;
            let named =
                device.noise(hertz).into_keys().map(|name| plot.scalar(&format!("onoise_n1_{name}")).powi(2));
            assert_close!(plot.scalar("onoise_spectrum").powi(2), expected, 1e-7; "{case:?}");
            assert_close!(named.sum(), expected, 1e-7; "{case:?}");
        }
    }
}

#[test]
fn in_ngspice_either_polarity_has_the_closed_forms_and_their_integral() {
    let nmos = long_channel().and("kf=1e-24 m=2");
    for (case, sign) in [(nmos.clone(), 1.0), (nmos.mirrored(), -1.0)] {
        let circuit = bench(&case, [sign * 3.0, sign * 2.0, 0.0, 0.0]);
        let gm = simulate(&circuit, "save @n1[gm]\nop").scalar("@n1[gm]");
        let white = 2.0 * sliced_channel(&long_channel(), [3.0, 2.0, 0.0], 1.0).0;
        let at_1_hz = 1e-24 * gm * gm / (2.0 * oxide_capacitance(&case));
        let plot = simulated_noise(&circuit, "d", 100.0);
        assert_close!(plot.scalar("onoise_n1_thermal").powi(2), white, 1e-8);
        assert_close!(plot.scalar("onoise_n1_flicker").powi(2), at_1_hz / 100.0, 1e-8);
        let totals = simulate(&format!("{circuit}h1 out 0 vd 1"), "noise v(out) vg dec 20 1 1meg 1");
        for name in ["onoise_total", "onoise_total_n1"] {
            assert_close!(totals.scalar(name).powi(2), white * 1e6 + at_1_hz * 1e6f64.ln(), 1e-3; "{name}");
        }
    }
}

#[test]
fn the_noise_figure_of_an_sp_analysis_follows_from_the_sources() {
    for (case, [vd, vg, ..]) in sample(5, 4) {
        let Case { card, instance } = case.and("w=60u nf=20 l=0.15u");
        let circuit = format!(
            ".option gmin=0 reltol=1e-9\n.model dut acmos {card}\nn1 d g 0 0 dut {instance}\n\
             vg g 0 dc {vg} ac 1 portnum 1 z0 50\nvd d 0 dc {vd} ac 0 portnum 2 z0 50"
        );
        let drain = simulate(&circuit, "op").scalar("d");
        let figure = simulate(&circuit, "sp lin 3 5g 6g 1").real("nf")[0];

        let mut device = Case { card, instance }.device();
        let point = device.solve(&[drain, vg, 0.0, 0.0]);
        let (y, noise) = (point.admittances(5e9), device.terminal_noise(&point, 5e9));
        let referred: Complex64 = -(0.02 + y[1][1]) / y[0][1];
        let added = noise[1][1] + referred.norm_sqr() * noise[0][0] + 2.0 * (referred * noise[0][1]).re;
        assert_close!(10f64.powf(figure / 10.0) - 1.0, added.re / (4.0 * KT * 0.02), 1e-5; "{case:?}");
    }
}
