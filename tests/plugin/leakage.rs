//! Gate tunnelling, GIDL and impact ionisation: the equations of `docs/model.md`, their noise, and what they do in a
//! circuit.

use crate::assert_close;
use crate::close::{assert_all_close, largest, roughness};
use crate::common::cards::{Case, INNER_NODES, LEAKAGE, ONE_SIDED, Random};
use crate::common::simulate;
use crate::core_equations::{core, factor, pos};
use crate::devices::*;

const SHAPES: &str = "kgc vtun vgv vgidl vfbgidl kgidl bii kii cii dii vii";
/// The operating-point values, in the order of [`Leaks`].
const CURRENTS: [&str; 6] = ["igs", "igd", "igb", "igidl", "igisl", "isub"];

struct Leaks {
    currents: [f64; 6],
    through_channel: f64,
    /// Impact ionisation's share at the drain, and its pairs per carrier.
    at_drain: f64,
    pairs: f64,
}

/// Of an NMOS with the bulk at 0.
fn leaks(case: &Case, bias @ [vd, vg, vs]: [f64; 3]) -> Leaks {
    let (ends, p) = (core(case, bias), |name: &str| case.card.get(name).unwrap_or(0.0));
    let (w, l) = (case.instance["w"] + p("dw"), case.instance["l"] + p("dl"));
    let transparency = |v: f64| (1.0 + (v / p("vtun")).powi(2)).powi(2);
    let sign = |v: f64| v / v.hypot(0.1);

    let sag = 1.0 - 0.15 * ends.s * ends.delta / (ends.qh + 1.0);
    let per_charge = p("jgc") * w * l / 2.0 * ends.phie * factor(p("kgc") * ends.depletion) * sag;
    let [channel_s, channel_d] = [(vg - vs, 0.5), (vg - vd, -0.5)]
        .map(|(v, side)| per_charge * (ends.qm + side * ends.delta) * v * transparency(v));
    let [overlap_s, overlap_d] = [vg - vs, vg - vd].map(|v| p("jgov") * w * v * transparency(v));

    let oxide = ends.depletion + ends.phie * ends.qm;
    let supply = p("jgb") * pos(-oxide, 0.05).powi(2) + p("jgv") * pos(oxide - p("vgv"), 0.05).powi(2);
    let igb = w * l * supply * transparency(oxide) * sign(vg);

    let [igidl, igisl] = [vd, vs].map(|end| {
        let bending = pos(end - vg + p("kgidl") * end - p("vfbgidl"), 0.1);
        p("jgidl") * w * bending * (-p("vgidl") / bending).exp() * sign(end)
    });

    let (vx, drop) = (ends.s * (vd - vs), ends.s * ends.delta * ends.phie);
    let spent = drop / (1.0 + drop / p("vii"));
    let heating = pos(vx - p("kii") * spent, 0.1);
    let barrier = p("bii") * (1.0 + p("cii") * spent) * factor(p("dii") * (vd + vs - vx) / 2.0);
    let unbounded = p("aii") * heating * (-barrier / heating).exp();
    let pairs = unbounded / (1.0 + unbounded);
    let isub = pairs * ends.s * ends.id * sign((vd + vs + vx) / 2.0);
    Leaks {
        currents: [channel_s + overlap_s, channel_d + overlap_d, igb, igidl, igisl, isub],
        through_channel: channel_s + channel_d,
        at_drain: isub * (1.0 + ends.s) / 2.0,
        pairs,
    }
}

/// A plausible core with the named effects, and a bias of up to twice the usual one.
fn leaky(random: &mut Random, effects: &str) -> (Case, [f64; 3]) {
    let (core, all) = (core_case(random), random.case());
    let names = format!("{effects} {SHAPES} n0 nsat");
    let ([vd, vg, vs, vb], reach) = (random.bias(1.0), random.between(1.0, 2.0));
    (
        names.split(' ').fold(core, |case, name| case.with(name, all.card[name])),
        [vd, vg, vs].map(|v| reach * (v - vb)),
    )
}

/// Far below one electron a year.
const NOTHING: f64 = 1e-60;

#[test]
fn each_effect_alone_and_all_together_follow_their_equations() {
    let mut random = Random(1);
    for effects in LEAKAGE.split(' ').chain([LEAKAGE]) {
        let mut shown = 0;
        for _ in 0..200 {
            let (case, bias @ [vd, vg, vs]) = leaky(&mut random, effects);
            let (Leaks { currents, through_channel, at_drain, .. }, mut device) =
                (leaks(&case, bias), case.device());
            let point = device.evaluate(&[vd, vg, vs, 0.0]);
            let [igs, igd, igb, igidl, igisl, isub] = currents;
            // The charge at a saturated drain is a difference.
            let rounding = NOTHING + 1e-12 * largest(&currents);
            for (name, expected) in CURRENTS.into_iter().zip(currents).chain([("igc", through_channel)]) {
                assert_close!(device.output(name), expected, 1e-8, floor = rounding; "{name} of {case:?} at {bias:?}");
            }
            let ids = device.output("ids");
            let terminals = [
                ("d", ids + igidl + at_drain - igd, ids),
                ("g", igs + igd + igb, 0.0),
                ("s", igisl + isub - at_drain - igs - ids, ids),
                ("b", -(igb + igidl + igisl + isub), 0.0),
            ];
            for (node, expected, beside) in terminals {
                let floor = 1e-8 * largest(&currents) + 1e-12 * beside.abs() + NOTHING;
                for actual in [point.current(node), device.output(&format!("i{node}"))] {
                    assert_close!(actual, expected, 0.0, floor = floor; "in {node} of {case:?} at {bias:?}");
                }
            }
            shown += usize::from(largest(&currents) > 1e-18);
        }
        assert!(shown > 20, "{effects} shows at only {shown} biases");
    }
}

#[test]
fn the_noise_is_that_of_single_carriers_and_of_the_avalanche() {
    let mut random = Random(2);
    for _ in 0..300 {
        let (case, bias @ [vd, vg, vs]) = leaky(&mut random, LEAKAGE);
        let (expected, mut device) = (leaks(&case, bias), case.device());
        device.evaluate(&[vd, vg, vs, 0.0]);
        let (noise, phit) = (device.noise(1e3), core(&case, bias).phit);
        let floor = 2.0 * Q * (NOTHING + 1e-12 * largest(&expected.currents));
        let sources = [("gs", vg - vs), ("gd", vg - vd), ("gb", vg), ("gidl", vd), ("gisl", vs)];
        for ((name, volts), current) in sources.into_iter().zip(expected.currents) {
            // The backward flow is the forward one times exp(−V/φt).
            let both_ways = current / (volts / (2.0 * phit)).tanh();
            assert_close!(noise[&*format!("shot{name}")], 2.0 * Q * both_ways, 1e-8, floor = floor; "{name} of {case:?}");
        }
        let avalanche = |current: f64| 2.0 * Q * (1.0 + expected.pairs) * current.abs();
        assert_close!(noise["shotiid"], avalanche(expected.at_drain), 1e-8, floor = floor; "{case:?}");
        assert_close!(noise["shotiis"], avalanche(expected.currents[5] - expected.at_drain), 1e-8, floor = floor; "{case:?}");
    }
}

#[test]
fn at_one_voltage_nothing_flows_and_the_gate_has_the_noise_of_its_conductance() {
    for (case, [.., volts]) in population(3, 100) {
        let mut device = case.without(INNER_NODES).and("temp=27").device();
        let point = device.evaluate(&[volts; 4]);
        assert_eq!(point.currents, [0.0; 4], "{case:?}");
        let noise = device.terminal_noise(&point, 1e-6)[1][1].re;
        assert_close!(noise, 4.0 * KT * point.g("g", "g"), 1e-9; "{case:?}");
    }
}

#[test]
fn no_leakage_delivers_power_at_any_bias() {
    let mut random = Random(4);
    for round in 0..2000 {
        let case = if round % 2 == 0 { random.case() } else { random.extreme_case(0.1) };
        let mut device = case.without(INNER_NODES).without("opsign").device();
        let reach = random.pick(&[0.05, 1.0, 3.0, 100.0]);
        let bias @ [vd, vg, vs, _] = [reach, reach, reach, 0.0].map(|reach| random.between(-reach, reach));
        let (point, sign) = (device.evaluate(&bias), case.card.polarity());
        let [igs, igd, igb, igidl, igisl, isub] = CURRENTS.map(|name| device.output(name));
        let powers = [igs * (vg - vs), igd * (vg - vd), igb * vg, igidl * vd, igisl * vs];
        let rounding = 1e-12 * largest(&powers) + NOTHING;
        assert!(
            powers.iter().all(|&power| power >= -rounding),
            "{powers:?} for {case:?} at {:?}",
            point.voltages
        );
        // Where the two ends are close, both make pairs.
        let higher_end = (sign * vd).max(sign * vs);
        assert!(
            (vd - vs).abs() < 0.5 || higher_end.abs() < 0.05 || sign * isub * higher_end >= 0.0,
            "{case:?}"
        );
    }
}

#[test]
fn the_gate_and_bulk_currents_are_even_and_smooth_in_vds() {
    let mut random = Random(5);
    for _ in 0..100 {
        // With so low a threshold, impact ionisation is there even around Vds = 0.
        let case = random
            .case()
            .without(INNER_NODES)
            .without(ONE_SIDED)
            .and("js=0 jsw=0 jswg=0 temp=27 bii=0.5 jgidl=0");
        let (vg, sign) = (random.between(0.2, 1.8), case.card.polarity());
        for (case, node) in
            [(case.clone(), "g"), (case.and("jgb=0 jgv=0"), "b"), (case.and("jgidl=1 vgidl=0.5"), "b")]
        {
            let mut device = case.device();
            let mut at = |vx: f64| device.evaluate(&[vx, sign * vg, -vx, sign * -0.3]).current(node);
            for vx in [1e-3, 0.03, 0.25, 1.0] {
                assert_close!(at(-vx), at(vx), 1e-9; "in {node} of {case:?} at {vx}");
            }
            let rough = roughness(|x| at(x * PHIT / 16.0));
            assert!(rough < 1e-11, "{rough:e} in {node} of {case:?}");
        }
    }
}

const IONISING: &str = "aii=2 bii=18 kii=0.9";

#[test]
fn gdsii_is_what_impact_ionisation_adds_to_the_output_conductance() {
    for (case, sign) in [(short_channel(), 1.0), (short_channel().mirrored(), -1.0)] {
        let bias = [5.0, 1.5, 0.0, 0.0].map(|volts| sign * volts);
        let circuit = bench(&case.and(IONISING).and("m=2"), bias);
        let plot = simulate(&circuit, "save @n1[gds] @n1[gdsii]\nop");
        let [gds, gdsii] = ["gds", "gdsii"].map(|name| plot.scalar(&format!("@n1[{name}]")));
        assert_close!(gds, case.and("m=2").device().evaluate(&bias).g("d", "d"), 1e-9);
        assert_close!(gds + gdsii, simulated_admittances(&circuit, 1.0)[0][0].re, 1e-9);
        assert!(gdsii > gds, "{gdsii:e} beside {gds:e}");
    }
}

#[test]
fn the_substrate_current_lifts_the_drain_current_through_rb() {
    let (case, ohms) = (short_channel().and(IONISING), 5e3);
    let currents = |circuit: String| {
        let plot = simulate(&circuit, "op");
        ["i(vd)", "i(vb)"].map(|source| -plot.scalar(source))
    };
    let bias = [5.0, 1.5, 0.0, 0.0];
    let ([grounded, _], lifted) =
        (currents(bench(&case, bias)), currents(bench(&case.with("rb", ohms), bias)));
    let inner_bulk = -lifted[1] * ohms;
    assert!(inner_bulk > 0.05 && lifted[0] > 1.03 * grounded, "{lifted:?} against {grounded}");
    assert_all_close(&lifted, &currents(bench(&case, [5.0, 1.5, 0.0, inner_bulk])), 1e-7, inner_bulk);
}

/// Nothing but the leakage decides where the gate and the bulk settle.
#[test]
fn ngspice_finds_a_floating_gate_and_a_floating_bulk() {
    let leaky = short_channel().and(IONISING).and("jgc=30 jgov=1u jgb=10 jgv=2 jgidl=0.01 js=1u ldif=1u");
    for Case { card, instance } in
        [leaky.clone(), leaky.and("nqsmod=1 rg=1k rb=1k"), leaky.and("knqs=0.1 rg=1k ignmod=2")]
    {
        for volts in [0.3, 1.5, 5.0, 30.0] {
            let circuit = format!(
                ".option gmin=0 reltol=1e-6 abstol=1e-16\n.model dut acmos {card}\nn1 d g 0 b dut {instance}\nvd d 0 {volts}\n"
            );
            let plot = simulate(&circuit, "save all @n1[ig] @n1[igs]\nop");
            let [gate, bulk, ig, igs] = ["g", "b", "@n1[ig]", "@n1[igs]"].map(|name| plot.scalar(name));
            assert!(0.0 < gate && gate < volts && 0.0 < bulk && bulk < 1.2, "{gate} and {bulk} at {volts}");
            assert!(ig.abs() < 1e-4 * igs, "{ig:e} beside {igs:e} at {volts}");
        }
    }
}
