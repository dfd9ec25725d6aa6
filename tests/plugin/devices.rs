//! The devices that the tests run on, and the constants of their expected values.

use crate::common::cards::{Case, Random, shipped};
use crate::common::values::Values;
use crate::common::{Plot, plugin, simulate, simulate_with};
use num_complex::Complex64;

pub const Q: f64 = 1.602176634e-19;
pub const K: f64 = 1.380649e-23;
pub const KT: f64 = K * 300.15;
pub const PHIT: f64 = KT / Q;
pub const EPSILON_OX: f64 = 3.9 * 8.8541878128e-12;
pub const TERMINALS: [&str; 4] = ["d", "g", "s", "b"];

/// An ideal long channel in a 0.8 µm process.
pub fn long_channel() -> Case {
    Case::new("tox=15n vto=0.7 gamma=0.6 phi=0.8 u0=0.05", "w=10u l=7.8u")
}

/// That process's shortest device, with the three effects of the charge paper.
pub fn short_channel() -> Case {
    long_channel().and("l=0.8u vmax=1e5 sigma=0.02 lc=50n")
}

/// C'ox·W·L
pub fn oxide_capacitance(case: &Case) -> f64 {
    EPSILON_OX / case.card["tox"] * case.instance["w"] * case.instance["l"]
}

/// A plausible NMOS with the charge paper's parameters alone.
pub fn core_case(random: &mut Random) -> Case {
    let Case { card, instance } = random.case();
    let core = ["tox", "gamma", "phi", "u0", "vmax", "sigma", "lc", "vclm", "dl", "dw"];
    let only =
        |values: &Values, names: &[&str]| Values(names.iter().map(|&n| (n.into(), values[n])).collect());
    Case {
        card: only(&card, &core).with("vto", card["vto"].abs()),
        instance: only(&instance, &["w", "l", "temp"]),
    }
}

/// Each shipped card with its supply, at sizes inside and outside those that it was fitted to.
pub fn shipped_cases() -> Vec<(String, Case, f64)> {
    let mut cases = Vec::new();
    for model in shipped() {
        for l in [0.7, 1.0, 1.3, 2.0, 3.5, 7.0, 15.0, 30.0, 80.0, 1500.0].map(|times| times * model.shortest)
        {
            for (w, nf) in [(0.12e-6, 1.0), (0.5e-6, 1.0), (16e-6, 8.0), (10e-6, 1.0), (500e-6, 1.0)] {
                let instance = Values::default().with("w", w).with("l", l).with("nf", nf);
                let label = format!("{} {instance}", model.name);
                cases.push((label, Case { card: model.card.clone(), instance }, model.supply));
            }
        }
    }
    cases
}

/// `count` random devices with every effect on, then the shipped ones, each with a random bias.
pub fn population(seed: u64, count: usize) -> Vec<(Case, [f64; 4])> {
    let mut random = Random(seed);
    let mut cases: Vec<Case> = (0..count).map(|_| random.case()).collect();
    cases.extend(shipped_cases().into_iter().step_by(3).map(|(_, case, _)| case));
    cases
        .into_iter()
        .map(|case| (random.bias(case.card.polarity()), case))
        .map(|(bias, case)| (case, bias))
        .collect()
}

/// A few of them, for tests that start ngspice.
pub fn sample(seed: u64, count: usize) -> Vec<(Case, [f64; 4])> {
    let mut random = Random(seed);
    let mut cases: Vec<Case> = (0..count).map(|_| random.case()).collect();
    cases.extend(shipped().into_iter().map(|model| Case { card: model.card, instance: random.instance() }));
    let conducting = |case: Case| {
        let bias = [random.between(0.3, 1.2), random.between(0.9, 1.3), random.between(0.0, 0.1), -0.1];
        let bias = bias.map(|voltage| voltage * case.card.polarity());
        (case, bias)
    };
    cases.into_iter().map(conducting).collect()
}

/// The device `n1` of the model `dut`, with the sources `vd`, `vg`, `vs` and `vb` on its terminals.
pub fn bench(Case { card, instance }: &Case, [vd, vg, vs, vb]: [f64; 4]) -> String {
    format!(
        ".option gmin=0 reltol=1e-9 vntol=1e-12 abstol=1e-13\n.model dut acmos {card}\nn1 d g s b dut {instance}\n\
         vd d 0 {vd} ac 0\nvg g 0 {vg} ac 1\nvs s 0 {vs} ac 0\nvb b 0 {vb} ac 0\n"
    )
}

/// The terminals' admittance matrix that ngspice finds on a [`bench`], by row.
pub fn simulated_admittances(circuit: &str, hertz: f64) -> Vec<Vec<Complex64>> {
    let drive = |driven: &str| {
        let levels = TERMINALS.map(|node| format!("alter @v{node}[acmag] = {}\n", u8::from(node == driven)));
        format!("{}ac lin 1 {hertz} {hertz}", levels.concat())
    };
    let plots = simulate_with(plugin(), circuit, &TERMINALS.map(drive).each_ref().map(String::as_str));
    let row = |node: &str| plots.iter().map(|plot| -plot.complex(&format!("i(v{node})"))[0]).collect();
    TERMINALS.map(row).into()
}

/// The real and the imaginary parts of a matrix.
pub fn parts(matrix: &[Vec<Complex64>]) -> [Vec<f64>; 2] {
    [matrix.iter().flatten().map(|y| y.re).collect(), matrix.iter().flatten().map(|y| y.im).collect()]
}

/// ngspice's noise densities in the shorted `terminal` of a [`bench`], as roots: the whole and each source's.
pub fn simulated_noise(circuit: &str, terminal: &str, hertz: f64) -> Plot {
    let circuit = format!("{circuit}hsense out 0 v{terminal} 1\n");
    simulate(&circuit, &format!("noise v(out) vg lin 2 {hertz} {} 1\nsetplot previous", 2.0 * hertz))
}
