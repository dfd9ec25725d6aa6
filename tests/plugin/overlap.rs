//! The four overlap laws, in `acmos_ov` and at both ends of the transistor.

use crate::assert_close;
use crate::close::{highest, integral, slopes, steps};
use crate::common::cards::{INNER_NODES, Random};
use crate::common::host::{Device, Module};
use crate::common::values::{Values, values};
use crate::common::{plugin, simulate, simulate_with};
use crate::devices::population;
use std::f64::consts::TAU;

const PAPER: &str = "cold=25f co=25.3f vfbo=-0.6 mov=1.03 cpgd=24.16f";

fn capacitor(card: &Values) -> Device {
    Module::acmos_ov().device(card, &Values::default())
}

/// The drain's charge and the capacitance.
fn at(device: &mut Device, vdg: f64) -> (f64, f64) {
    let point = device.evaluate(&[0.0, vdg]);
    (point.charge("d"), point.c("d", "d"))
}

fn equation_12(card: &Values, vdg: f64) -> f64 {
    let x = (1.0 - vdg / card["vfbo"]).max(0.0);
    card["cpgd"] + 1.0 / (1.0 / card["cold"] + x.powf(card["mov"]) / card["co"])
}

#[test]
fn the_physical_law_is_equation_12_and_its_charge_is_the_integral() {
    for mov in [0.1, 0.3, 0.5, 0.75, 1.0, 1.03, 1.5, 2.0, 3.0, 5.0] {
        for others in ["", "cpgd=0", "cpgd=0 co=1f vfbo=-0.05", "cpgd=0 co=500f vfbo=-3"] {
            let card = values(PAPER).and(others).with("mov", mov);
            let (mut device, vfbo) = (capacitor(&card), card["vfbo"]);
            // From flat band, with the corner there stretched out.
            let charge = |vdg: f64| {
                let beyond = vdg - vfbo;
                integral(0.0, 1.0, 200, |t| {
                    equation_12(&card, vfbo + beyond * t.powi(6)) * 6.0 * beyond * t.powi(5)
                })
            };
            let near_corner = [-1e-6, 0.0, 1e-9, 1e-6, 1e-3].map(|beyond| vfbo + beyond);
            for vdg in steps(-4.0, 4.0, 37).chain(near_corner).chain([-100.0, 30.0, 100.0]) {
                let (stamped, capacitance) = at(&mut device, vdg);
                assert_close!(capacitance, equation_12(&card, vdg), 1e-6; "{card} at {vdg}");
                assert_close!(stamped, charge(vdg) - charge(0.0), 1e-6; "{card} at {vdg}");
            }
        }
    }
}

#[test]
fn every_law_stamps_the_derivative_of_a_charge_that_is_zero_at_zero_bias() {
    let mut random = Random(1);
    for _ in 0..200 {
        let mut card = random.case().card;
        card.0.retain(|name, _| Module::acmos_ov().parameters.iter().any(|known| known.name() == name));
        let mut device =
            capacitor(&if random.unit() < 0.5 { card.without("ovsmooth") } else { card.clone() });
        assert_close!(at(&mut device, 0.0).0, 0.0, 0.0, floor = 1e-24; "{card}");
        for _ in 0..20 {
            let vdg = random.between(-3.0, 3.0);
            let slope = slopes(1e-5, |change| vec![at(&mut device, vdg + change).0])[0];
            assert_close!(at(&mut device, vdg).1, slope, 1e-8; "{card} at {vdg}");
        }
    }
}

#[test]
fn without_a_depletion_term_the_capacitance_is_constant() {
    for (card, expected) in
        [(values(PAPER).and("co=0"), 49.16e-15), (values("ovmod=0 cgdo=7f cpgd=1p"), 7e-15)]
    {
        for vdg in [-2.0, 0.3, 2.0] {
            let (charge, capacitance) = at(&mut capacitor(&card), vdg);
            assert_close!(capacitance, expected, 1e-14);
            assert_close!(charge, expected * vdg, 1e-14);
        }
    }
}

#[test]
fn smoothing_rounds_the_corner_and_leaves_the_rest() {
    let sharp = values(PAPER).and("mov=0.5");
    let bend = |card: &Values| {
        let mut device = capacitor(card);
        let curve: Vec<f64> = steps(-0.7, -0.5, 200).map(|vdg| at(&mut device, vdg).1).collect();
        highest(curve.windows(3).map(|c| (c[0] - 2.0 * c[1] + c[2]).abs()))
    };
    let rounded = sharp.and("ovsmooth=0.05");
    assert!(bend(&rounded) < 0.005 * bend(&sharp));
    for vdg in [-2.0, 0.5, 2.0] {
        assert_close!(at(&mut capacitor(&rounded), vdg).1, equation_12(&sharp, vdg), 1e-3);
    }
}

/// The capacitance that ngspice finds between `g` and `d`, against Vdg.
fn simulated(devices: &str, biases: &[f64]) -> Vec<f64> {
    let steps: Vec<String> =
        biases.iter().map(|vdg| format!("alter vg dc = {}\nac lin 1 1meg 1meg", -vdg)).collect();
    let steps: Vec<&str> = steps.iter().map(String::as_str).collect();
    let plots = simulate_with(plugin(), &format!("{devices}\nvg g 0 0 ac 1\nvd d 0 0"), &steps);
    plots.iter().map(|plot| plot.complex("i(vd)")[0].im / (TAU * 1e6)).collect()
}

const BIASES: [f64; 9] = [-1.5, -0.6, -0.2, -0.02, 0.0, 0.1, 0.5, 1.2, 3.0];

#[test]
fn law_2_is_the_overlap_of_ngspices_bsim4() {
    for (word, polarity) in [("nmos", 1.0), ("pmos", -1.0)] {
        let (law, biases) = ("cgdo=0.2n cgdl=0.15n ckappad=0.7", BIASES.map(|vdg| polarity * vdg));
        let bsim4 = |overlap: &str| {
            let model = format!(".model b {word} level=54 version=4.8 capmod=2 xpart=-1 cf=0 {overlap}");
            simulated(&format!("{model}\nm1 d g 0 0 b w=10u l=1u"), &biases)
        };
        let (with, without) = (bsim4(law), bsim4("cgdo=0 cgdl=0"));
        let ours = simulated(&format!(".model ov acmos_ov {word} ovmod=2 {law}\nn1 g d ov w=10u"), &biases);
        for k in 0..BIASES.len() {
            assert_close!(ours[k], with[k] - without[k], 1e-9; "{word} at {}", biases[k]);
        }
    }
}

#[test]
fn law_3_is_the_capacitance_of_ngspices_diode() {
    let diode = simulated(".model j d cjo=30f vj=0.9 m=0.4 fc=0 is=1e-40\nd1 g d j", &BIASES);
    let ours = simulated(".model ov acmos_ov ovmod=3 cjov=30f vjov=0.9 mjov=0.4\nn1 g d ov", &BIASES);
    for k in 0..BIASES.len() {
        assert_close!(ours[k], diode[k], 1e-9; "at {}", BIASES[k]);
    }
}

#[test]
fn in_ngspice_the_overlap_device_follows_width_multiplier_and_polarity() {
    let mirrored = BIASES.map(|vdg| -vdg);
    for (word, line, biases, scale) in
        [("", "", BIASES, 1.0), ("", "w=0.5 m=6", BIASES, 3.0), ("type=-1", "", mirrored, 1.0)]
    {
        let found = simulated(&format!(".model ov acmos_ov {PAPER} {word}\nn1 g d ov {line}"), &biases);
        for (capacitance, vdg) in found.into_iter().zip(BIASES) {
            assert_close!(capacitance, scale * equation_12(&values(PAPER), vdg), 1e-6; "{word}{line} at {vdg}");
        }
    }
}

#[test]
fn a_transient_moves_the_integral_of_the_capacitance() {
    let circuit = format!(
        ".option reltol=1e-7\n.model ov acmos_ov {PAPER}\nn1 0 d ov\nvd d 0 pwl(0 0 1n 2 3n -2)\nf1 q 0 vd 1\nc1 q 0 1p\n.ic v(q)=0\nr1 q 0 1e15"
    );
    let plot = simulate(&circuit, "save all @n1[qg] @n1[cgdol]\ntran 1p 3n");
    let expected = integral(0.0, -2.0, 400, |vdg| equation_12(&values(PAPER), vdg));
    let last = |name| *plot.real(name).last().unwrap();
    assert_close!(1e-12 * last("q"), expected, 1e-4);
    assert_close!(last("@n1[qg]"), -expected, 1e-6);
    assert_close!(last("@n1[cgdol]"), 49.16e-15, 1e-9);
}

#[test]
fn each_end_of_the_transistor_has_the_overlap_device_with_its_own_values() {
    let drain = ["cgdo", "cpgd", "cold", "co", "vfbo", "mov", "cgdl", "ckappad", "cjov", "vjov", "mjov"];
    let source = [
        "cgso", "cpgs", "cold_s", "co_s", "vfbo_s", "mov_s", "cgsl", "ckappas", "cjov_s", "vjov_s", "mjov_s",
    ];
    for (index, (case, bias)) in population(2, 100).into_iter().take(100).enumerate() {
        let (mut case, own_values) = (case.without(INNER_NODES), index % 2 == 0);
        case.card.0.retain(|name, _| {
            !name.starts_with("factov") && (own_values || !source.contains(&name.as_str()))
        });
        let [with, without] = [&case, &case.and("factov=0")].map(|case| case.device().evaluate(&bias));
        let width = case.instance["w"] + case.instance["nf"] * case.card["dw"];
        for (node, names) in [("d", drain), ("s", if own_values { source } else { drain })] {
            let pairs =
                drain.into_iter().zip(names).chain(["type", "ovmod", "ovsmooth"].map(|name| (name, name)));
            let card = Values(pairs.map(|(to, from)| (to.into(), case.card[from])).collect());
            let alone = capacitor(&card).evaluate(&[bias[1], with.voltage(node)]);
            assert_close!(with.charge(node) - without.charge(node), width * alone.charge("d"), 1e-9; "{case:?}");
            assert_close!(with.c(node, "g") - without.c(node, "g"), width * alone.c("d", "g"), 1e-9; "{case:?}");
        }
    }
}
