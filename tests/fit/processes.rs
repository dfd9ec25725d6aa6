//! Fits of processes that the fitter was not built on: known cards, and ngspice's own BSIM models.

use crate::common::{self, cards::Random};
use crate::prober::{Device, KNOWN, bare_csv, csv};
use crate::{Lab, assert_within, number};
use approx::assert_relative_eq;

const BSIM4_1V: &str = "nmos level=54 version=4.8 toxe=1.25n toxp=1.25n toxm=1.25n vth0=0.42 k1=0.4 k2=0 u0=0.04 \
    vsat=1.7e5 rdsw=155 ndep=3e18 xj=14n eta0=0.006 etab=0 dsub=0.1 dvt0=1 dvt1=2 pclm=0.02 pdiblc1=0.001 \
    pdiblc2=0.001 nfactor=2.1 lpe0=0 lint=4n pscbe2=0";
const BSIM3_3V3: &str = "nmos level=8 version=3.3 tox=7.6n vth0=0.55 k1=0.6 k2=0.02 u0=420 vsat=1.2e5 rdsw=700 \
    nch=2.3e17 lint=30n wint=50n eta0=0.03 pclm=1.5 pscbe2=0";
const BSIM3_5V_PMOS: &str = "pmos level=8 version=3.3 tox=14n vth0=-0.92 k1=0.55 k2=0.01 u0=220 ua=3n \
    vsat=1.5e5 rdsw=2500 nch=1.7e17 lint=50n wint=0.2u eta0=0.1 pclm=2 pscbe2=0";

#[test]
fn a_known_card_is_found_again() {
    let lab = Lab::with(&[("iv.csv", &csv(&[Device::new(KNOWN, 1.8, 0.5e-6)]))]);
    lab.fit("iv.csv --fix tox=4n", &[]);
    assert_within(&lab.score("iv.csv", &[]), &[("error", 0.3), ("gm_error", 0.5), ("gds_error", 1.0)]);
    assert_relative_eq!(lab.value("vto"), 0.48, epsilon = 0.01);
    for (name, truth) in [("u0", 0.033), ("gamma", 0.5), ("vmax", 1e5), ("sigma", 0.012)] {
        assert_relative_eq!(lab.value(name), truth, max_relative = 0.1);
    }
}

#[test]
fn one_bsim_device_at_any_supply() {
    for (model, supply, l) in
        [(BSIM4_1V, 1.0, 45e-9), (BSIM3_3V3, 3.3, 0.35e-6), (BSIM3_5V_PMOS, -5.0, 0.6e-6)]
    {
        let lab = Lab::with(&[("iv.csv", &csv(&[Device::new(model, supply, l)]))]);
        assert!(lab.fit("iv.csv", &[]).stdout.contains("checked to be positive"));
        assert_within(&lab.score("iv.csv", &[]), &[("error", 3.0), ("gm_error", 6.0), ("gds_error", 10.0)]);
    }
}

#[test]
fn a_scalable_card_predicts_sizes_and_temperatures_between_the_measured_ones() {
    let device = |(w, l, celsius): (f64, f64, f64)| Device {
        w: w * 1e-6,
        celsius,
        ..Device::new(BSIM3_3V3, 3.3, l * 1e-6)
    };
    let sizes = [
        (10.0, 0.35),
        (10.0, 0.5),
        (10.0, 1.0),
        (10.0, 10.0),
        (3.0, 0.35),
        (3.0, 10.0),
        (1.0, 0.35),
        (1.0, 10.0),
    ];
    let warmed = [(10.0, 0.35, 125.0), (10.0, 10.0, 125.0)];
    let seen: Vec<_> = sizes.map(|(w, l)| (w, l, 27.0)).into_iter().chain(warmed).map(device).collect();
    let unseen = [(2.0, 0.7, 27.0), (20.0, 2.5, 27.0), (10.0, 1.0, 85.0)].map(device);
    let lab = Lab::with(&[("seen.csv", &csv(&seen)), ("unseen.csv", &csv(&unseen))]);
    lab.fit("seen.csv", &[]);
    assert_within(&lab.score("unseen.csv", &[]), &[("error", 8.0)]);
}

#[test]
fn one_gate_sweep_gives_a_card_that_says_what_it_could_not_find() {
    let readings = Device::new(BSIM3_3V3, 3.3, 1e-6).transfer();
    let rows: String = readings[..51].iter().map(|[vg, _, _, id]| format!("{vg},{id:e}\n")).collect();
    let lab = Lab::with(&[("idvg.csv", &format!("Vgs,Id\n{rows}"))]);
    let flags = "idvg.csv --w 10u --l 1u --vds 50m";
    assert!(lab.fit(flags, &[]).stderr.contains("Vbs = 0 assumed"));
    assert_within(&lab.score(flags, &[]), &[("error", 3.0)]);
    assert_eq!(
        ["vto", "vmax", "tox"].map(|name| lab.parameter(name)["status"].clone()),
        ["fitted", "not determined", "assumed"]
    );
}

#[test]
fn noise_and_wild_readings_do_not_reach_the_card() {
    let (clean, mut random) = (Device::new(KNOWN, 1.8, 0.5e-6).readings(), Random(5));
    let mut noisy = clean.clone();
    for (row, reading) in noisy.iter_mut().enumerate() {
        let wild = if row % 97 == 50 { 3.0 } else { 1.0 };
        reading[3] = wild * reading[3] * random.between(0.985, 1.015) + random.between(-2e-10, 2e-10);
    }
    let lab = Lab::with(&[("clean.csv", &bare_csv(&clean)), ("noisy.csv", &bare_csv(&noisy))]);
    assert!(lab.fit("noisy.csv --w 10u --l 0.5u", &[]).stderr.contains("scatter"));
    assert_within(&lab.score("clean.csv --w 10u --l 0.5u", &[]), &[("error", 2.0), ("gds_error", 15.0)]);
}

#[test]
fn a_device_with_the_wrong_width_is_left_out() {
    let devices = [0.5, 0.55, 0.6, 0.7, 0.8].map(|l| Device::new(KNOWN, 1.8, l * 1e-6));
    let wrong = bare_csv(&Device { w: 40e-6, ..Device::new(KNOWN, 1.8, 0.65e-6) }.readings());
    let lab = Lab::with(&[("good.csv", &csv(&devices)), ("nmos_w10u_l650n.csv", &wrong)]);
    let notes = lab.fit("good.csv nmos_w10u_l650n.csv", &[]).stderr;
    assert!(
        notes.lines().any(|note| note.contains("left out: its gain") && note.contains("l650n")),
        "{notes}"
    );
    assert_within(&lab.score("good.csv", &[]), &[("error", 0.5)]);
}

#[test]
fn gate_capacitance_gives_the_oxide_and_the_overlap() {
    let model = format!("{KNOWN} cpgd=0.1n cold=0.3n co=0.5n vfbo=-0.6");
    let device = Device::new(&model, 1.8, 1e-6);
    let lab = Lab::with(&[("iv.csv", &csv(&[device])), ("cv.csv", &device.capacitance_csv())]);
    lab.fit("iv.csv cv.csv", &[]);
    assert_relative_eq!(lab.value("tox"), 4e-9, max_relative = 0.01);
    assert_relative_eq!(lab.value("u0"), 0.033, max_relative = 0.1);
    let errors = lab.score("cv.csv", &[]);
    assert_within(&errors, &[("error", 0.5)]);
    assert!(number(&errors[1], "off_state_error") < 0.5);
}

#[test]
fn the_example_of_the_manual_runs() {
    let lab = Lab::with(&[]);
    std::os::unix::fs::symlink(common::repo("netlists"), lab.0.path().join("netlists")).unwrap();
    let manual = std::fs::read_to_string(common::repo("docs/fit.md")).unwrap();
    let example = manual.split("```sh\n").nth(1).and_then(|rest| rest.split_once("```")).unwrap().0;
    example.lines().for_each(|line| _ = lab.run(line.strip_prefix("acmos ").unwrap(), &[]).success());
    let errors = lab.records("fit/errors.csv");
    assert_eq!(errors.len(), 4);
    assert_within(&errors, &[("error", 3.0)]);
    assert!(lab.text("fit/report.html").matches("<figure>").count() >= 4 * 6);
}
