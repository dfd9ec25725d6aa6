//! The 28 GHz amplifier in both simulators, with the plugin and with the twin.

use crate::common::golden::Run;
use crate::common::{self, Plot};
use crate::twin;
use crate::vacask::vacask;
use num_complex::Complex64;
use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

const CARRIER: f64 = 28e9;

fn netlist(extension: &str) -> String {
    fs::read_to_string(common::repo(&format!("netlists/lna_28ghz.{extension}"))).unwrap()
}

fn in_vacask(osdi: &Path) -> [Plot; 3] {
    vacask(osdi, &netlist("sim"), ["lna_ac", "lna_noise", "lna_compression"])
}

#[test]
fn gain_match_and_noise_figure_agree_between_the_simulators() {
    let reference = Run::new(common::plugin(), "lna_28ghz", |_, text| text);
    reference.finished().unwrap();
    let sp = &reference.plots["lna_28ghz"];
    let (s11, s21, nf) = (sp.complex("s_1_1"), sp.complex("s_2_1"), sp.real("nf_db"));
    for osdi in [common::plugin(), twin()] {
        let [ac, noise, _] = in_vacask(osdi);
        let (input, output) = (ac.complex("in"), ac.complex("out"));
        let [total, load, source] = ["onoise", "n(rload)", "n(rsource)"].map(|name| noise.real(name));
        assert_eq!([nf.len(), input.len(), total.len()], [61; 3]);
        for at in 0..nf.len() {
            let figure = 10.0 * ((total[at] - load[at]) / source[at]).log10();
            assert!((input[at] - 1.0 - s11[at]).norm() < 1e-4, "S11 at point {at} with {osdi:?}");
            assert!((output[at] / s21[at] - 1.0).norm() < 1e-4, "S21 at point {at} with {osdi:?}");
            assert!((figure - nf[at]).abs() < 1e-3, "{figure} or {} dB with {osdi:?}", nf[at]);
        }
    }
}

/// The gain in decibels at an available input power, from a settled transient in ngspice.
fn transient_gain(dbm: f64) -> f64 {
    let amplitude = (8.0 * 50.0 * 1e-3 * 10f64.powf(dbm / 10.0)).sqrt();
    let text = netlist("cir");
    let elements = text.lines().skip(1).take_while(|&line| line != ".control");
    let circuit: Vec<_> = elements.filter(|line| !line.starts_with("vport")).collect();
    let circuit = format!(
        "{}\nvdrive drive 0 sin(0 {amplitude} {CARRIER})\nrsource drive in 50\nrload out 0 50\n.option reltol=1e-5",
        circuit.join("\n")
    );
    // The gate's bias settles with 5 ns. The last nanosecond holds 28 whole periods.
    let plot = common::simulate(&circuit, "save out\ntran 0.4p 21n 20n 0.4p");
    let (times, wave) = (plot.real("time"), plot.real("out"));
    let mixed = |at: usize| Complex64::from_polar(wave[at], TAU * CARRIER * times[at]);
    let sum: Complex64 =
        (1..times.len()).map(|at| (mixed(at - 1) + mixed(at)) * (times[at] - times[at - 1])).sum();
    20.0 * (2.0 * sum.norm() / 1e-9 / amplitude).log10()
}

/// The input power at which the gain is 1 dB below the first, among pairs of power and gain.
fn compression_point(curve: &[(f64, f64)]) -> f64 {
    let level = curve[0].1 - 1.0;
    let pair = curve.windows(2).find(|pair| pair[1].1 < level).expect("the gain falls by 1 dB");
    pair[0].0 + (pair[1].0 - pair[0].0) * (pair[0].1 - level) / (pair[0].1 - pair[1].1)
}

#[test]
fn harmonic_balance_finds_the_compression_point_of_ngspice_s_transients() {
    let expected = compression_point(&[-40.0, -20.0, -19.0, -18.0].map(|dbm| (dbm, transient_gain(dbm))));
    for osdi in [common::plugin(), twin()] {
        let [_, _, plot] = in_vacask(osdi);
        let rows = plot.real("frequency").into_iter().zip(plot.real("power")).zip(plot.complex("out"));
        let curve: Vec<_> = rows
            .filter(|((hertz, _), _)| *hertz == CARRIER)
            .map(|((_, dbm), out)| (dbm, 10.0 + 20.0 * out.norm().log10() - dbm))
            .collect();
        let found = compression_point(&curve);
        println!("P1dB at the input: {found:.3} dBm by harmonic balance, {expected:.3} dBm by transients");
        assert!((found - expected).abs() < 0.05, "{found} or {expected} dBm with {osdi:?}");
    }
}
