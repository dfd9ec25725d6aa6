//! `acmos sparams` on the files of other tools, and on measurements that went wrong.

use crate::analyser::{Noise, Sweep, touchstone};
use crate::common::{Outcome, repo, venv_program};
use crate::{Desk, largest_difference};
use approx::assert_relative_eq;
use num_complex::Complex64;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

fn sample(name: &str) -> PathBuf {
    repo("tests/measurements/two_ports").join(name)
}

/// A sample that is written as real and imaginary parts against hertz.
fn sweep(name: &str) -> Sweep {
    let text = fs::read_to_string(sample(name)).unwrap();
    let rows = text.lines().filter_map(|line| line.split(' ').map(|word| word.parse().ok()).collect());
    rows.map(|row: Vec<f64>| (row[0], [1, 3, 5, 7].map(|at| Complex64::new(row[at], row[at + 1])))).collect()
}

fn changed(sweep: &Sweep, change: impl Fn([Complex64; 4]) -> [Complex64; 4]) -> String {
    touchstone("", &sweep.iter().map(|&(freq, s)| (freq, change(s))).collect())
}

#[track_caller]
fn assert_is_the_reference(desk: &Desk) {
    let summary = desk.table("summary.csv");
    assert_relative_eq!(summary.numbers("ft")[..], [7.06e9], max_relative = 1e-3);
    assert_relative_eq!(summary.numbers("cgd")[0], 32.9e-15, epsilon = 0.0, max_relative = 2e-3);
    let expected: Vec<_> = sweep("ref.s2p").into_iter().flat_map(|(_, s)| [s[0], s[2], s[1], s[3]]).collect();
    assert!(largest_difference(&desk.table("gains.csv").scattering(), &expected) < 1e-6);
}

#[test]
fn citi_and_an_analyser_s_csv_give_the_figures_of_the_touchstone_file() {
    for name in ["ref.s2p", "dut.cti", "dut_vna.csv"] {
        let desk = Desk::new();
        desk.write(&format!("in/{name}"), fs::read(sample(name)).unwrap());
        let said = desk.acmos(&[&"sparams", &"in"]).success();
        assert!(!said.contains("ignored") && !said.contains("skipped"), "{said}");
        assert_is_the_reference(&desk);
    }
}

#[test]
fn so_does_the_mdif_file_that_scikit_rf_writes() {
    let desk = Desk::new();
    let mut python = Command::new(venv_program("python"));
    python.arg(repo("tests/measurements/write_mdif.py")).arg(sample("ref.s2p")).arg(desk.path("dut.mdf"));
    Outcome::of(&mut python).success();
    desk.acmos(&[&"sparams", &"dut.mdf"]).success();
    assert_is_the_reference(&desk);
    assert_eq!(desk.table("summary.csv").numbers("vgs"), [1.0]);
}

#[test]
fn a_device_that_is_off_has_no_ft_or_fmax_whatever_its_noise() {
    let desk = Desk::new();
    desk.write("in/clean.s2p", fs::read(sample("off_with_leads.s2p")).unwrap());
    // An off transistor from 1 MHz, where it reflects everything and transmits less than the noise.
    let capacitors = |step: i32| {
        let freq = 1e6 * 1.05_f64.powi(step);
        let [own, through] =
            [1e-11, 3e-12].map(|seconds| Complex64::new(0.0, std::f64::consts::TAU * freq * seconds));
        (freq, [(-own).exp(), through / (1.0 + own), through / (1.0 + own), (-own / 2.0).exp()])
    };
    for (shape, clean) in [sweep("off_with_leads.s2p"), (0..200).map(capacitors).collect()].iter().enumerate()
    {
        let ones: Sweep = clean.iter().map(|&(freq, _)| (freq, [Complex64::ONE; 4])).collect();
        for seed in 0..10 {
            let errors = Noise { share: 1e-3, seed }.add_to(&ones);
            let noisy = clean
                .iter()
                .zip(errors)
                .map(|(&(freq, s), (_, error))| (freq, [0, 1, 2, 3].map(|at| s[at] + error[at] - 1.0)));
            desk.write(&format!("in/{shape}_{seed}.s2p"), touchstone("", &noisy.collect()));
        }
    }
    assert!(desk.acmos(&[&"sparams", &"in"]).success().contains("no gain"));
    let summary = desk.table("summary.csv");
    assert_eq!(["ft", "fmax"].map(|name| summary.texts(name)), [[""; 21], [""; 21]]);
}

#[test]
fn parameters_that_were_not_measured_are_named() {
    let (desk, whole) = (Desk::new(), sweep("ref.s2p"));
    let floor = Complex64::from(1e-10);
    desk.write("floor.s2p", changed(&whole, |[s11, s21, ..]| [s11, s21, floor, floor]));
    desk.write("copied.s2p", changed(&whole, |[s11, s21, ..]| [s11, s21, s21, s11]));
    desk.write("half.csv", "Frequency,S11 real,S11 imag,S21 real,S21 imag\n1e9,0.9,-0.1,-2,0.3\n");
    desk.write("open.s2p", changed(&sweep("off_with_leads.s2p"), |s| s));
    for file in [sample("nanovna.s2p"), "floor.s2p".into(), "copied.s2p".into(), "half.csv".into()] {
        let error = desk.acmos(&[&"sparams", &file, &"--open", &"open.s2p"]).failure();
        assert!(error.contains("S12 and S22") && error.contains(file.to_str().unwrap()), "{error}");
        assert!(!desk.path("out").exists());
    }
}

#[test]
fn swapped_ports_are_named_and_can_be_swapped_back() {
    let (desk, file) = (Desk::new(), sample("swapped_ports.s2p"));
    let error = desk.acmos(&[&"sparams", &file]).failure();
    assert!(error.contains("swapped_ports.s2p: the gain runs from port 2") && error.contains("--swap-ports"));
    desk.acmos(&[&"sparams", &file, &"--swap-ports"]).success();
    assert_is_the_reference(&desk);
}

#[test]
fn version_2_needs_its_order_and_may_break_a_line_anywhere() {
    let desk = Desk::new();
    let error = desk.acmos(&[&"sparams", &sample("no_order.ts")]).failure();
    assert!(error.contains("no_order.ts:6: version 2 needs '[Two-Port Data Order]"), "{error}");
    desk.acmos(&[&"sparams", &sample("split_pair.ts")]).success();
    let first = [(0.9, -20.0), (0.02, 80.0), (4.0, 160.0), (0.8, -10.0)];
    let expected = first.map(|(size, degrees): (f64, f64)| Complex64::from_polar(size, degrees.to_radians()));
    assert!(largest_difference(&desk.table("gains.csv").scattering()[..4], &expected) < 1e-11);
}
