//! `acmos overlap` on S-parameters that ngspice makes from a known card, and on measured gate C-V.

use crate::analyser::{Noise, Probe, Sweep, measure, touchstone};
use crate::common::extremes::highest;
use crate::{Desk, common};
use approx::assert_relative_eq;
use std::f64::consts::TAU;
use std::sync::OnceLock;

const WIDTH: f64 = 80e-6;
const LOV: f64 = 36e-9;
const COX: f64 = 3.9 * 8.8541878128e-12 / 4e-9;
/// The overlap paper's device, with COLD = C'ox·Lov, which comes to 24.9 fF.
const LAW: [(&str, f64); 5] = [
    ("cpgd", 24.16e-15 / WIDTH),
    ("cold", COX * LOV),
    ("co", 25.3e-15 / WIDTH),
    ("vfbo", -0.6),
    ("mov", 1.03),
];
const RESISTANCES: [(&str, f64); 3] = [("rg", 5.0), ("rs", 2.0), ("rd", 3.0)];
const LENGTHS: [f64; 4] = [0.18e-6, 0.25e-6, 0.35e-6, 0.5e-6];

/// Equation (12) of the paper, per metre of width.
fn true_overlap(vdg: f64) -> f64 {
    let [cpgd, cold, co, vfbo, mov] = LAW.map(|(_, value)| value);
    cpgd + 1.0 / (1.0 / cold + (1.0 - vdg / vfbo).max(0.0).powf(mov) / co)
}

struct Point {
    length: f64,
    vgs: f64,
    vds: f64,
    sweep: Sweep,
}

/// Every length at Vds = 0 from accumulation to inversion, and the shortest also at Vds = 1 V.
fn simulated() -> &'static [Point] {
    static POINTS: OnceLock<Vec<Point>> = OnceLock::new();
    POINTS.get_or_init(|| {
        let values: String = LAW.iter().chain(&RESISTANCES).map(|(name, value)| format!(" {name}={value:e}")).collect();
        let card = format!(
            ".model nch acmos tox=4n vto=0.46 gamma=0.5 phi=0.85 u0=0.035 theta=0.2 vmax=1e5 sigma=0.02 lc=20n\n\
             + cj=1m cjsw=0.1n ldif=0.5u rb=50 cgbo=0.1n dl={:e}{values}",
            -2.0 * LOV
        );
        let cold = LENGTHS.into_iter().flat_map(|length| (-15..=15).map(move |step| (length, step, 0.0)));
        let biases = cold.chain((0..=14).map(|step| (LENGTHS[0], step, 1.0)));
        let biases: Vec<_> = biases.map(|(length, step, vds)| (length, f64::from(step) / 10.0, vds)).collect();
        let probe = |&(length, vgs, vds): &(f64, f64, f64)| Probe { elements: format!("n@ d@ g@ 0 0 nch w={WIDTH} l={length} nf=16"), vgs, vds };
        let sweeps = measure(&card, &biases.iter().map(probe).collect::<Vec<_>>(), "lin 100 0.2g 20g");
        biases.into_iter().zip(sweeps).map(|((length, vgs, vds), sweep)| Point { length, vgs, vds, sweep }).collect()
    })
}

/// A folder `in` with the `wanted` points, under 0.5 % noise. A `sign` of −1 writes them as a PMOS.
fn measured(seed: u64, sign: f64, wanted: impl Fn(&Point) -> bool) -> Desk {
    let (desk, mut noise) = (Desk::new(), Noise { share: 0.005, seed });
    for (index, point) in simulated().iter().filter(|point| wanted(point)).enumerate() {
        let comment =
            format!("w={WIDTH} l={} nf=16 vgs={} vds={}", point.length, sign * point.vgs, sign * point.vds);
        desk.write(&format!("in/{index}.s2p"), touchstone(&comment, &noise.add_to(&point.sweep)));
    }
    desk
}

/// The largest relative error of the written card's capacitance, as ngspice simulates it, over tenths of a volt.
fn card_error(desk: &Desk, sign: f64, tenths: std::ops::RangeInclusive<i32>) -> f64 {
    let biases: Vec<f64> = tenths.map(|step| f64::from(step) / 10.0).collect();
    let element =
        |(i, vdg): (usize, &f64)| format!("v{i} d{i} 0 dc {} ac 1\nn{i} 0 d{i} dut w=1\n", sign * vdg);
    let elements: String = biases.iter().enumerate().map(element).collect();
    let plot = common::simulate(&(desk.result("card.lib") + &elements), "ac lin 1 1meg 1meg");
    let found = |index: usize| -plot.complex(&format!("i(v{index})"))[0].im / (TAU * 1e6);
    let errors =
        biases.iter().enumerate().map(|(index, &vdg)| (found(index) / true_overlap(vdg) - 1.0).abs());
    highest(errors)
}

/// A parameter's value, its standard deviation and its status.
fn parameter(desk: &Desk, name: &str) -> (f64, f64, String) {
    let table = desk.table("parameters.csv");
    let row = table.texts("name").iter().position(|known| *known == name).expect(name);
    (table.numbers("value")[row], table.numbers("sigma")[row], table.texts("status")[row].to_owned())
}

#[test]
fn noisy_s_parameters_give_the_curve_within_one_percent_and_honest_uncertainties() {
    for seed in 1..=10 {
        let desk = measured(seed, 1.0, |_| true);
        desk.acmos(&[&"overlap", &"in"]).success();
        let error = card_error(&desk, 1.0, -15..=15);
        println!("seed {seed}: C(Vdg) is within {:.2} %", 100.0 * error);
        let mut worst = 0.0_f64;
        for (name, truth) in LAW.into_iter().chain(RESISTANCES).chain([("lov", LOV), ("cox", COX)]) {
            let (value, sigma, status) = parameter(&desk, name);
            println!(
                "  {name:5} {:+6.2} % ± {:5.2} %  {status}",
                100.0 * (value / truth - 1.0),
                100.0 * sigma / truth.abs()
            );
            worst = highest([worst, (value - truth).abs() / sigma]);
        }
        assert!(error < 0.01 && worst < 4.0, "seed {seed}: {error}, {worst} sigma");
    }
}

#[test]
fn a_pmos_gives_the_same_values() {
    let [nmos, pmos] = [1.0, -1.0].map(|sign| measured(1, sign, |_| true));
    for desk in [&nmos, &pmos] {
        desk.acmos(&[&"overlap", &"in"]).success();
    }
    assert_eq!(nmos.result("parameters.csv"), pmos.result("parameters.csv"));
    assert!(card_error(&pmos, -1.0, -15..=15) < 0.01);
}

#[test]
fn one_length_gives_the_curve_and_says_that_cold_is_unknown() {
    let desk = measured(1, 1.0, |point| point.length == LENGTHS[0]);
    let said = desk.acmos(&[&"overlap", &"in"]).success();
    assert!(said.contains("two gate lengths") && said.contains("--cold"), "{said}");
    assert!(card_error(&desk, 1.0, -1..=15) < 0.01);

    desk.acmos(&[&"overlap", &"in", &"--cold", &(COX * LOV).to_string()]).success();
    assert_relative_eq!(parameter(&desk, "cold").0, COX * LOV, epsilon = 0.0, max_relative = 1e-3);
    assert!(card_error(&desk, 1.0, -1..=15) < 0.01);
}

#[test]
fn the_papers_one_sweep_in_saturation_is_used_with_a_warning() {
    let desk = measured(1, 1.0, |point| point.vds > 0.0);
    let said = desk.acmos(&[&"overlap", &"in", &"--rg", &"5", &"--rs", &"2", &"--rd", &"3"]).success();
    assert!(said.contains("points in saturation"), "{said}");
    println!("saturation alone: C(Vdg) is within {:.2} %", 100.0 * card_error(&desk, 1.0, -4..=10));
    // Only below threshold is (1) the overlap alone; above, the stated sigma must cover the channel's share.
    assert!(card_error(&desk, 1.0, 9..=10) < 0.01);
    let curve = desk.table("overlap.csv");
    let [vdg, c, sigma] = ["vdg", "measured", "sigma"].map(|name| curve.numbers(name));
    assert!(vdg.len() == 15 && (0..15).all(|row| (c[row] - true_overlap(vdg[row])).abs() < 4.0 * sigma[row]));
}

#[test]
fn what_the_files_lack_is_named() {
    let desk = measured(1, 1.0, |point| point.vds > 0.0 && point.vgs < 0.25);
    assert!(desk.acmos(&[&"overlap", &"in"]).failure().contains("5 values of Vdg"));
    desk.write("a.s2p", touchstone("", &simulated()[0].sweep));
    assert!(
        desk.acmos(&[&"overlap", &"a.s2p"]).failure().contains("a.s2p: the file does not state its size")
    );
    let error = desk.acmos(&[&"overlap", &"a.s2p", &"--w", &"80u", &"--l", &"0.18u"]).failure();
    assert!(
        error.contains("a.s2p: the file does not state its bias") && !desk.path("out").exists(),
        "{error}"
    );
}

#[test]
fn measured_gate_cv_needs_a_law_that_depends_on_bias() {
    for polarity in ["nmos", "pmos"] {
        let Some(dir) = common::data(&format!("ihp-sg13g2/{polarity}")) else { return };
        let desk = Desk::new();
        println!("{}", desk.acmos(&[&"overlap", &dir]).success());
        let laws = desk.table("laws.csv");
        let [constant, physical, bsim4, diode] =
            ["constant", "physical", "bsim4", "diode"].map(|law| laws.numbers(&format!("{law}_pct"))[0]);
        assert_eq!(laws.numbers("l")[0], 0.13e-6);
        assert!(constant > 5.0 && physical < 1.0 && highest([bsim4, diode]) < constant / 5.0, "{polarity}");
    }
}

#[test]
fn on_a_transistor_solved_from_physics_it_finds_the_overlap_the_oxide_and_the_gate_resistance() {
    let folder = tempfile::tempdir().unwrap();
    common::acmos(&[&"overlap", &common::repo("tests/physics/overlap"), &"--out", &folder.path()]).success();
    let found = std::fs::read_to_string(folder.path().join("parameters.csv")).unwrap();
    let cold = 3.9 * 8.8541878128e-12 / 5e-9 * 30e-9;
    for (name, truth, within) in
        [("lov", 30e-9, 0.06), ("tox", 5e-9, 0.02), ("rg", 6.0, 0.05), ("cold", cold, 0.05)]
    {
        let cells = found.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(',')).unwrap();
        let value: f64 = cells.split(',').next().unwrap().parse().unwrap();
        assert!((value / truth - 1.0).abs() < within, "{name} is {value:e}, not {truth:e}");
    }
}
