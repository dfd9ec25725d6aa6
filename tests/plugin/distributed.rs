//! `nqsmod=1` against the channel's differential equation, and against a chain of quasi-static devices.

use crate::assert_close;
use crate::close::{assert_all_close, largest};
use crate::common::cards::{Case, INNER_NODES, Random};
use crate::common::{Plot, plugin, simulate, simulate_with};
use crate::core_equations::core;
use crate::devices::*;
use num_complex::Complex64;
use std::f64::consts::TAU;

const PIECES: usize = 60;
/// Transients run without these options of the bench, as a user's would.
const TIGHT: &str = "gmin=0 reltol=1e-9 vntol=1e-12 abstol=1e-13";

/// Without a body effect, the channel obeys the equation of [`exact`] to the letter.
fn plain() -> Case {
    long_channel().and("gamma=0 nqsmod=1")
}

/// Y11 and Y21 of the linearised channel, jω·δu/(1 + q) = δu'', by finite differences that crowd towards the drain.
fn exact(case: &Case, bias: [f64; 3], hertz: f64) -> [Complex64; 2] {
    const CELLS: usize = 2000;
    let (ends, oxide) = (core(case, bias), oxide_capacitance(case));
    let time = case.instance["l"].powi(2) / (case.card["u0"] * PHIT);
    let moved = core(case, [bias[0], bias[1] + 1e-7, bias[2]]);
    let u = |q: f64| q * q / 2.0 + q;
    let [source, drain] = [(ends.qf, moved.qf), (ends.qr, moved.qr)].map(|(q, next)| (u(next) - u(q)) / 1e-7);
    let x: Vec<f64> = (0..=CELLS).map(|k| 1.0 - (1.0 - k as f64 / CELLS as f64).powi(2)).collect();
    let store = |k: usize| {
        let level = (1.0 + 2.0 * (u(ends.qf) * (1.0 - x[k]) + u(ends.qr) * x[k])).sqrt();
        Complex64::new(0.0, TAU * hertz * time) * (x[(k + 1).min(CELLS)] - x[k.max(1) - 1]) / (2.0 * level)
    };
    // δu[k] = ahead[k]·δu[k + 1] + own[k]
    let (mut ahead, mut own) = (vec![Complex64::ZERO], vec![Complex64::from(source)]);
    for k in 1..CELLS {
        let (left, right) = (1.0 / (x[k] - x[k - 1]), 1.0 / (x[k + 1] - x[k]));
        let diagonal = left + right + store(k) - left * ahead[k - 1];
        ahead.push(right / diagonal);
        own.push(left * own[k - 1] / diagonal);
    }
    let (mut here, mut gate, mut into_drain) =
        (Complex64::from(drain), store(CELLS) * drain, store(CELLS) * drain);
    for k in (0..CELLS).rev() {
        here = ahead[k] * here + own[k];
        gate += store(k) * here;
        into_drain += store(k) * here * x[k];
    }
    [gate, source - drain - into_drain].map(|current| current * oxide * PHIT / time)
}

#[test]
fn a_long_channel_is_within_3_percent_of_the_exact_solution_up_to_10_ft() {
    for vg in [0.45, 0.7, 0.8, 0.9, 1.2, 2.0, 4.0] {
        for vd in [0.02, 0.1, 0.4, 1.0, 5.0] {
            let mut device = plain().device();
            let point = device.solve(&[vd, vg, 0.0, 0.0]);
            let ft = device.output("gm") / (TAU * device.output("cgg"));
            for hertz in [0.01, 0.3, 1.0, 3.0, 6.0, 10.0].map(|times| times * ft) {
                let (y, [y11, y21]) = (point.admittances(hertz), exact(&plain(), [vd, vg, 0.0], hertz));
                assert_close!(y[1][1].re, y11.re, 0.03; "Re Y11 at {vd} {vg} {hertz:e}");
                assert!(
                    (y[0][1] / y21 - 1.0).norm() < 0.03,
                    "Y21 is {}, not {y21}, at {vd} {vg} {hertz:e}",
                    y[0][1]
                );
            }
        }
    }
}

#[test]
fn dc_the_low_frequency_capacitances_and_the_operating_point_do_not_change() {
    for (case, bias) in population(1, 200) {
        let [mut with, mut without] =
            ["nqsmod=1", "nqsmod=0"].map(|mode| case.without(INNER_NODES).and(mode).device());
        let points = [with.solve(&bias), without.solve(&bias)];
        assert_eq!([with.unknowns(), without.unknowns()], [7, 4]);
        let rounding = 1e-14 * largest(&points[0].conductances.concat());
        for (ours, theirs) in points[0].currents.iter().zip(&points[1].currents) {
            assert_close!(*ours, *theirs, 1e-12, floor = rounding; "{case:?}");
        }
        let [ours, theirs] = points.map(|point| parts(&point.admittances(1e-2))[1].clone());
        assert_all_close(&ours, &theirs, 1e-8, &case);
        for (name, value) in without.outputs() {
            assert_close!(with.output(name), value, 1e-12; "{name}");
        }
    }
}

#[test]
fn knqs_and_ignmod_add_nothing_to_it() {
    let [alone, with] = ["rg=5", "rg=5 knqs=0.0833 ignmod=2"].map(|more| {
        let mut device = short_channel().and("nqsmod=1").and(more).device();
        let point = device.solve(&[1.0, 2.0, 0.0, 0.0]);
        (point.admittances(1e10), device.terminal_noise(&point, 1e10))
    });
    assert_eq!(alone, with);
}

/// A [`bench`] whose device is cut into pieces along its length.
fn chain(case: &Case, bias: [f64; 4]) -> String {
    let piece = case.and("nqsmod=0").with("l", case.instance["l"] / PIECES as f64);
    let node = |k: usize| match k {
        0 => "s".into(),
        PIECES => "d".into(),
        _ => format!("c{k}"),
    };
    let line = |k: usize| format!("n{k}c {} g {} b dut {}\n", node(k + 1), node(k), piece.instance);
    let lines: String = (0..PIECES).map(line).collect();
    bench(&piece, bias).replace(&format!("n1 d g s b dut {}\n", piece.instance), &lines)
}

/// The charge that has flowed through a source, at 40 even times up to `end`.
fn delivered(plot: &Plot, source: &str, end: f64) -> Vec<f64> {
    let (times, currents) = (plot.real("time"), plot.real(&format!("i({source})")));
    let until = |time: f64| {
        let step =
            |k: usize| (times[k].min(time) - times[k - 1]).max(0.0) * (currents[k] + currents[k - 1]) / 2.0;
        (1..times.len()).map(step).sum()
    };
    (1..=40).map(|k| until(end * f64::from(k) / 40.0)).collect()
}

#[test]
fn a_fast_edge_moves_the_charge_of_a_chain_of_60_devices() {
    // The channel fills in about 0.3 ns. The edges take a thirtieth of that.
    let edges = [(0.0, 0.3, 3.0), (3.0, 0.3, 3.0), (0.0, 3.0, 0.3), (0.5, 3.0, 0.3), (3.0, 1.5, 3.0)];
    for (vd, from, to) in edges {
        for (case, sign) in [(plain(), 1.0), (long_channel().and("nqsmod=1").mirrored(), -1.0)] {
            let (bias, end) = ([sign * vd, sign * from, 0.0, 0.0], 1e-9);
            let edge = format!("pwl(0 {} 10p {0} 20p {})", sign * from, sign * to);
            let [ours, theirs] = [bench(&case, bias), chain(&case, bias)].map(|circuit| {
                let circuit = circuit.replace("ac 1", &edge).replace(TIGHT, "");
                simulate(&circuit, "tran 1p 1n 0 1p")
            });
            let full = oxide_capacitance(&case) * 2.3;
            for source in ["vd", "vg", "vs", "vb"] {
                for (ours, theirs) in
                    delivered(&ours, source, end).into_iter().zip(delivered(&theirs, source, end))
                {
                    assert_close!(ours, theirs, 0.0, floor = 0.025 * full; "{source} at {vd} V, from {from} to {to} V");
                }
            }
        }
    }
}

#[test]
fn edges_of_any_speed_converge_and_give_back_all_their_charge() {
    for (case, rise) in
        [(plain(), 1e-13), (plain().and("l=50u"), 1e-12), (short_channel().and("nqsmod=1"), 1e-12)]
    {
        let pulse = format!("pulse(1 5 1n {rise} {rise} 100n 1)");
        let circuit = bench(&case, [0.0, 1.0, 0.0, 0.0]).replace("ac 1", &pulse).replace(TIGHT, "");
        // A capacitor counts the gate's charge, with the simulator's own integration rule.
        let counted = format!("{circuit}f1 0 q vg 1\nc1 q 0 1p\nr1 q 0 1e12");
        let charge: Vec<f64> =
            simulate(&counted, "tran 1n 2u").real("q").iter().map(|volts| -1e-12 * volts).collect();
        let gate_charge = |vg: f64| case.and("nqsmod=0").device().evaluate(&[0.0, vg, 0.0, 0.0]).charge("g");
        let swing = gate_charge(5.0) - gate_charge(1.0);
        assert_close!(largest(&charge), swing, 0.01; "{case:?}");
        // Each edge may lose about reltol of it.
        assert_close!(charge[charge.len() - 1], 0.0, 0.0, floor = 3e-3 * swing; "{case:?}");
    }
}

#[test]
fn a_loaded_drain_converges_through_edges_far_faster_than_the_channel() {
    for (l, rise, top) in [("50u", "1p", 5), ("10u", "10f", 5), ("10u", "10p", 5), ("100u", "1n", 20)] {
        let circuit = |nqsmod: u8| {
            format!(
                ".model t acmos tox=15n vto=0.7 nqsmod={nqsmod}\nn1 d g 0 0 t w=10u l={l}\nrd dd d 1k\nvd dd 0 3\n\
                 vg g 0 pulse(-1 {top} 1n {rise} {rise} 400n 500n)"
            )
        };
        let [ours, settled] =
            [1, 0].map(|nqsmod| *simulate(&circuit(nqsmod), "tran 1n 890n").real("d").last().unwrap());
        assert_close!(ours, settled, 1e-3; "{l} {rise}");
    }
}

#[test]
fn the_noise_is_that_of_the_chain_with_its_correlation() {
    for [vd, vg] in [[0.5, 0.6], [0.0, 2.0], [0.5, 2.0], [3.0, 2.0]] {
        let (bias, mut device) = ([vd, vg, 0.0, 0.0], plain().device());
        device.solve(&[3.0, vg, 0.0, 0.0]);
        for hertz in [0.1, 1.0, 3.0].map(|times| times * device.output("ft")) {
            // The source's noise holds the other two with their correlation.
            for terminal in ["d", "g", "s"] {
                let [ours, theirs] = [bench(&plain(), bias), chain(&plain(), bias)].map(|circuit| {
                    simulated_noise(&circuit, terminal, hertz).scalar("onoise_spectrum").powi(2)
                });
                assert_close!(ours, theirs, 0.03; "in {terminal} at {vd} {vg} {hertz:e}");
            }
        }
    }
}

#[test]
fn at_low_frequencies_the_noise_is_the_quasi_static_channels() {
    for (case, bias) in population(2, 100) {
        let [with, without] = ["nqsmod=1 kf=0", "nqsmod=0 kf=0"].map(|mode| {
            let mut device = case.without(INNER_NODES).and(mode).device();
            let point = device.solve(&bias);
            device.terminal_noise(&point, 1e-3)[0][0].re
        });
        assert_close!(with, without, 1e-9, floor = 1e-60; "{case:?}");
    }
    let mut device = plain().device();
    let point = device.solve(&[25.0, 20.0, 0.0, 0.0]);
    let noise = device.terminal_noise(&point, 1e6);
    assert_close!(noise[1][0].im / (noise[0][0].re * noise[1][1].re).sqrt(), 0.395, 0.01);
}

#[test]
fn short_channels_are_stable_and_passive_at_vds_zero() {
    let mut random = Random(3);
    for _ in 0..300 {
        let case = core_case(&mut random).and("nqsmod=1").with("l", random.decades(0.06e-6, 0.5e-6));
        let mut device = case.device();
        let point = device.solve(&[0.0, case.card["vto"] + random.between(0.1, 1.5), 0.0, 0.0]);
        for hertz in [1e8, 1e9, 1e10, 1e11, 1e12] {
            let y = point.admittances(hertz);
            let (input, output, across) = (y[1][1].re, y[0][0].re, (y[0][1] + y[1][0].conj()).norm() / 2.0);
            assert!(input > 0.0 && input * output > across * across, "{case:?} at {hertz:e}");
        }
    }
    // With the terminals held, the states decay if their two matrices are positive definite, at any bias.
    for (case, bias) in population(3, 300) {
        let point = case.without(INNER_NODES).and("nqsmod=1").device().solve(&bias);
        for matrix in [&point.conductances, &point.capacitances] {
            let m = nalgebra::Matrix3::from_fn(|row, column| matrix[4 + row][4 + column]);
            assert!((m - m.transpose()).norm() < 1e-12 * m.norm() && m.cholesky().is_some(), "{case:?}");
        }
    }
}

#[test]
fn ngspice_integrates_the_states_of_a_card_that_gains_them_later() {
    let circuit = |case: Case| {
        let circuit =
            bench(&case.and("ldif=1u cj=1m"), [1.0, 1.0, 0.0, 0.0]).replace("ac 1", "pwl(0 1 50p 3)");
        circuit.replace(TIGHT, "") + "n2 d g s b dut w=1u l=3u"
    };
    let steps =
        ["tran 1p 0.3n", "altermod dut nqsmod=1\ntran 1p 0.3n", "altermod dut rdbw=0.1\ntran 1p 0.3n"];
    let changed = simulate_with(plugin(), &circuit(long_channel()), &steps);
    for (plot, values) in changed.iter().zip(["", "nqsmod=1", "nqsmod=1 rdbw=0.1"]) {
        // The older flavour always declares every charge.
        let fresh =
            simulate_with(crate::common::plugin_0_3(), &circuit(long_channel().and(values)), &steps[..1]);
        assert_all_close(&plot.real("i(vb)"), &fresh[0].real("i(vb)"), 1e-9, values);
    }
}
