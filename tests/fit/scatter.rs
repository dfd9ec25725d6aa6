//! Several devices of one size: the card's error against their centre, and their scatter.

use crate::prober::{Device, KNOWN, Reading, bare_csv};
use crate::{Lab, assert_within, number, rows_of};
use approx::assert_relative_eq;
use std::path::PathBuf;

/// Saves each device under the name of a die.
fn dies(lab: &Lab, length: &str, devices: impl IntoIterator<Item = Vec<Reading>>) -> Vec<PathBuf> {
    let save = |(die, readings): (usize, Vec<Reading>)| {
        let name = format!("nmos_w10u_l{length}_die{die}.csv");
        lab.write(&name, &bare_csv(&readings));
        name.into()
    };
    devices.into_iter().enumerate().map(save).collect()
}

fn with_gain(l: f64, gain: f64) -> Vec<Reading> {
    Device::new(KNOWN, 1.8, l).readings().into_iter().map(|[g, d, b, id]| [g, d, b, gain * id]).collect()
}

#[test]
fn the_error_at_the_centre_and_the_scatter_are_told_apart() {
    let lab = Lab::with(&[("c.lib", &format!(".model x {KNOWN}"))]);
    let gains = |l: f64, logs: &[f64]| logs.iter().map(|log| with_gain(l, log.exp())).collect::<Vec<_>>();
    let files = [
        dies(&lab, "0p5u", gains(0.5e-6, &[-0.05, 0.05, 0.25])),
        dies(&lab, "1u", gains(1e-6, &[-0.08, 0.12])),
        dies(&lab, "2u", gains(2e-6, &[0.03])),
    ];
    let errors = lab.compare("--card c.lib --model x", &files.concat());
    let of_three = (3.0, 5.0, 100.0 * ((0.01_f64 + 0.04) / 3.0).sqrt());
    for (row, (count, centre, scatter)) in
        errors.iter().zip([[of_three; 3].as_slice(), &[(2.0, 2.0, 10.0); 2]].concat())
    {
        assert_eq!(number(row, "like_devices"), count);
        assert_relative_eq!(number(row, "centre_error"), centre, max_relative = 1e-2);
        assert_relative_eq!(number(row, "scatter"), scatter, max_relative = 1e-2);
    }
    assert_relative_eq!(number(&errors[2], "error"), 25.0, max_relative = 1e-2);
    assert!(errors.len() == 6 && errors[5]["scatter"].is_empty(), "{errors:?}");
    let sentence =
        "3.0 % against the centre of each size and temperature (3), and 6.5 % against each device (6)";
    assert!(lab.text("compare/report.html").contains(sentence));
}

#[test]
fn devices_at_different_biases_have_no_centre() {
    let lab = Lab::with(&[("c.lib", &format!(".model x {KNOWN}"))]);
    let files = dies(&lab, "1u", [1.8, 1.57].map(|supply| Device::new(KNOWN, supply, 1e-6).readings()));
    let errors = lab.compare("--card c.lib --model x", &files);
    assert!(errors.len() == 2 && errors.iter().all(|row| row["centre_error"].is_empty()), "{errors:?}");
}

#[test]
fn a_fit_finds_the_median_of_a_wide_and_lopsided_spread() {
    let lab = Lab::with(&[]);
    let device = |millivolts: i32| {
        let model = KNOWN.replace("vto=0.48", &format!("vto={}m", 480 + millivolts));
        Device::new(&model, 1.8, 0.5e-6).readings()
    };
    let files = dies(&lab, "0p5u", [-150, -110, -60, 0, 10, 20, 30].map(device));
    let log = lab.fit("--fix tox=4n", &files).log();
    let errors = rows_of(&lab.records("fit/errors.csv"), &["Id"]);
    assert_within(&errors, &[("centre_error", 2.0)]);
    assert_within(&errors[3..4], &[("error", 2.0)]);
    assert!(number(&errors[0], "scatter") > 50.0);
    assert!(log.contains("Error at their centre") && lab.text("fit/card.lib").contains("scatter"), "{log}");
}
