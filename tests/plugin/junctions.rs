//! The source and drain junctions, and the gate-bulk overlap.

use crate::assert_close;
use crate::close::{integral, steps};
use crate::common::cards::{Case, Random};
use crate::common::simulate;
use crate::devices::*;

/// A transistor that stays off, with a junction at its drain alone.
fn diode(card: &str) -> Case {
    Case::new(&format!("vto=20 phi=3 {card}"), "ad=4p pd=12u as=0 ps=0")
}

/// SPICE's law, as a share of the capacitance at zero bias.
fn depletion(forward: f64, potential: f64, grading: f64, fc: f64) -> f64 {
    if forward < fc * potential {
        return (1.0 - forward / potential).powf(-grading);
    }
    (1.0 - fc).powf(-1.0 - grading) * (1.0 - fc * (1.0 + grading) + grading * forward / potential)
}

#[test]
fn the_charge_is_the_integral_of_the_depletion_capacitance() {
    let mut random = Random(1);
    for _ in 0..60 {
        let (potential, fc) = (random.between(0.3, 1.2), random.between(0.0, 0.95));
        let any = random.between(0.0, 2.0);
        let grading = random.pick(&[0.0, 0.5, 1.0, 1.0 + 1e-9, any, any, any]);
        let bottom = diode(&format!("cj=1m pb={potential} mj={grading} fc={fc}"));
        let sidewall = diode(&format!("cjsw=0.1n pbsw={potential} mjsw={grading} fc={fc}"));
        for (case, at_zero) in [(bottom, 4e-15), (sidewall, 1.2e-15)] {
            let (mut device, law) =
                (case.device(), |forward| at_zero * depletion(forward, potential, grading, fc));
            for forward in [-100.0, -5.0, -0.4, 0.0, 0.2, fc * potential, potential, 1.5] {
                let (point, knee) =
                    (device.evaluate(&[-forward, -5.0, 0.0, 0.0]), forward.min(fc * potential));
                let charge = -integral(0.0, knee, 2000, law) - integral(knee, forward, 1, law);
                assert_close!(point.c("d", "d"), law(forward), 1e-7; "{case:?} at {forward}");
                assert_close!(point.charge("d"), charge, 1e-7, floor = 1e-12 * at_zero; "{case:?} at {forward}");
            }
        }
    }
}

#[test]
fn the_current_is_the_diode_law_at_any_temperature() {
    for celsius in [-55.0, 27.0, 175.0] {
        let mut device = diode("js=1u jsw=2p nj=1.2 eg=1.1 xti=2.5 tnom=20").with("temp", celsius).device();
        let (kelvin, nominal) = (celsius + 273.15, 293.15);
        let phit = 1.2 * K * kelvin / Q;
        let growth = ((kelvin / nominal - 1.0) * 1.1 / phit).exp() * (kelvin / nominal).powf(2.5 / 1.2);
        for forward in [-10.0, -0.05, -1e-3, 1e-3, 0.3, 0.7] {
            let point = device.evaluate(&[-forward, -5.0, 0.0, 0.0]);
            let expected = (4e-18 + 24e-18) * growth * (forward / phit).exp_m1();
            assert_close!(point.current("b"), expected, 1e-10; "at {forward} and {celsius}");
        }
    }
}

#[test]
fn a_junction_is_ngspices_diode() {
    let Case { card, instance } = diode("cj=1m pb=0.9 mj=0.4 fc=0.6 js=10u nj=1.1");
    let circuit = format!(
        ".option gmin=0 reltol=1e-9 abstol=1e-25\n.model t acmos {card}\nn1 d g 0 0 t {instance}\nvg g 0 -5\nvd d 0 0\n\
         .model j d cjo=4f vj=0.9 m=0.4 fc=0.6 is=4e-17 n=1.1\nd1 0 k j\nvk k x 0\ne1 x 0 d 0 1"
    );
    let plot = simulate(&circuit, "dc vd -0.85 0.05 0.04");
    // ngspice's diode has older values of k and q.
    for (ours, theirs) in plot.real("i(vd)").into_iter().zip(plot.real("i(vk)")) {
        assert_close!(ours, theirs, 1e-4);
    }
    for vd in [-0.8, -0.3, 2.0] {
        let plot = simulate(&circuit, &format!("alter vd dc = {vd}\nalter @vd[acmag] = 1\nac lin 1 1g 1g"));
        assert_close!(plot.complex("i(vd)")[0].im, plot.complex("i(vk)")[0].im, 1e-6; "at {vd}");
    }
}

#[test]
fn areas_and_perimeters_follow_from_the_fingers_unless_given() {
    // Fingers share diffusions, and an even number leaves the two outer ones to the source.
    for (nf, drains, sources) in [(1.0, 1.0, 1.0), (2.0, 1.0, 2.0), (3.0, 2.0, 2.0), (16.0, 8.0, 9.0)] {
        let case = Case::new("ldif=0.5u cj=1m cjsw=0.1n", "").with("nf", nf).with("w", nf * 2e-6);
        let one = 1e-3 * 1e-12 + 0.1e-9 * 5e-6;
        let expected = [
            ("", drains * one, sources * one),
            ("ad=3p pd=0", 3e-15, sources * one),
            ("ldif=0 ps=1u", 0.0, 1e-16),
        ];
        for (given, cjd, cjs) in expected {
            let mut device = case.and(given).device();
            device.evaluate(&[0.0; 4]);
            assert_close!(device.output("cjd"), cjd, 1e-8; "nf={nf} {given}");
            assert_close!(device.output("cjs"), cjs, 1e-8; "nf={nf} {given}");
        }
    }
}

#[test]
fn the_gate_bulk_overlap_counts_every_finger() {
    let bias = [0.4, 1.0, 0.1, -0.2];
    let case = long_channel().and("nf=4 dl=0.2u");
    let [with, without] = [case.and("cgbo=0.1n"), case].map(|case| case.device().evaluate(&bias));
    assert_close!(with.charge("g") - without.charge("g"), 0.1e-9 * 8e-6 * 4.0 * 1.2, 1e-10);
    assert_close!(with.charge("b") - without.charge("b"), -0.1e-9 * 8e-6 * 4.0 * 1.2, 1e-10);
}

/// The plugin skips all parasitics on a card that has none, so each has to count as one.
#[test]
fn each_parasitic_acts_when_it_is_the_only_one() {
    let at_zero = |card: &str| diode(card).device().evaluate(&[0.0, -5.0, 0.0, 0.0]);
    let capacitances = [
        ("cj=1m", 4e-15),
        ("cjsw=0.1n", 1.2e-15),
        ("cfr=0.1n", 1e-16),
        ("ovmod=0 cgdo=0.2n cgso=0", 2e-16),
        ("ovmod=0 cgso=0.2n", 0.0),
    ];
    for (card, expected) in capacitances {
        assert_close!(at_zero(card).c("d", "d"), expected, 1e-8, floor = 1e-30; "{card}");
    }
    assert_close!(at_zero("ovmod=0 cgso=0.2n").c("s", "s"), 2e-16, 1e-8);
    for (card, saturation) in [("js=1u", 4e-18), ("jsw=2p", 24e-18)] {
        assert_close!(at_zero(card).g("d", "d"), saturation / PHIT, 1e-10; "{card}");
    }
}

#[test]
fn capacitance_and_potential_have_their_temperature_slopes() {
    let capacitance = |case: Case, celsius: f64| {
        case.with("temp", celsius).device().evaluate(&[1.0, -5.0, 0.0, 0.0]).c("d", "d")
    };
    for (card, at_zero) in
        [("cj=1m pb=0.7 tcj=1m tpb=2m", 4e-15), ("cjsw=0.1n mjsw=0.5 pbsw=0.7 tcjsw=1m tpbsw=2m", 1.2e-15)]
    {
        let linear = at_zero * 1.002 * depletion(-1.0, 0.696, 0.5, 0.5);
        assert_close!(capacitance(diode(card), 29.0), linear, 2e-5; "{card}");
    }
}

/// A linear law would take this card's potential below zero at 127 °C.
#[test]
fn a_hot_junction_keeps_a_positive_potential_and_a_transient_runs() {
    let card = "ldif=0.5u cj=1m cjsw=0.1n js=1u pb=0.4 tpb=4m";
    for celsius in steps(-55.0, 400.0, 91) {
        let mut device = diode(card).with("temp", celsius).device();
        let curve: Vec<f64> =
            steps(-1.0, 3.0, 8).map(|vd| device.evaluate(&[vd, -5.0, 0.0, 0.0]).c("d", "d")).collect();
        assert!(curve.windows(2).all(|pair| pair[0] > pair[1] && pair[1] > 0.0), "{curve:?} at {celsius}");
    }
    let inverter = format!(
        ".temp 175\n.model n acmos {card}\n.model p acmos pmos {card}\nn1 out in 0 0 n w=2u\nn2 out in dd dd p w=2u\n\
         vdd dd 0 1.5\nvin in 0 pulse(0 1.5 0.1n 10p 10p 1n 2n)"
    );
    let out = simulate(&inverter, "tran 10p 4n").real("out");
    assert!(out.iter().any(|&v| v < 0.01) && *out.last().unwrap() > 1.49);
}

#[test]
fn newton_reaches_a_forward_junction_without_stepping() {
    for (drive, polarity) in
        [("i1 d 0 10m", 1.0), ("v1 x 0 -50\nr1 x d 100", 1.0), ("v1 x 0 50\nr1 x d 100", -1.0)]
    {
        let Case { card, instance } = diode("js=1u").with("type", polarity).with("vto", 20.0 * polarity);
        let circuit = format!(
            ".option gminsteps=0 srcsteps=0 itl1=25 reltol=1e-6\n.model t acmos {card}\nn1 d 0 0 0 t {instance}\n{drive}"
        );
        let forward = -polarity * simulate(&circuit, "optran 1 0 0 0 0 0\nop").scalar("d");
        let current = if drive.starts_with('i') { 0.01 } else { (50.0 - forward) / 100.0 };
        assert_close!(forward, PHIT * (current / 4e-18).ln(), 1e-6; "{drive}");
    }
}
