//! Nothing changes unnoticed, and the comparison notices small changes.

use crate::common::{self, golden, repo};
use crate::{run, run_edited};
use num_complex::Complex64;
use std::fs;

#[test]
fn every_netlist_matches_its_goldens() {
    let names = golden::netlists();
    let failures: Vec<String> =
        names.iter().filter_map(|name| golden::compare(common::plugin(), name).err()).collect();
    assert!(names.len() >= 16 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_osdi_0_3_flavour_matches_with_both_modules() {
    for name in ["inverter", "rf_bsim4_macro"] {
        golden::compare(common::plugin_0_3(), name).unwrap();
    }
}

#[test]
fn a_change_of_one_percent_in_cpgd_or_vmax_fails() {
    for (name, old, new) in [
        ("rf_acmos", "cpgd={24.16f/80u}", "cpgd={1.01*24.16f/80u}"),
        ("rf_bsim4_macro", "cpgd=24.16f", "cpgd=24.4016f"),
        ("common_source", "cpgd=0.2n", "cpgd=0.202n"),
        ("ring_oscillator", "cpgd=0.2n", "cpgd=0.202n"),
        ("rf_acmos", "vmax=1e5", "vmax=1.01e5"),
        ("iv_curves", "vmax=1.1e5", "vmax=1.111e5"),
        ("ring_oscillator", "vmax=1.1e5", "vmax=1.111e5"),
    ] {
        let result = run_edited(name, |_, text| text.replace(old, new)).compare();
        assert!(result.is_err_and(|why| why.contains("within")), "{name} passes with {new}");
    }
}

#[test]
fn other_time_steps_still_pass() {
    let finer = run_edited("inverter", |_, text| text.replace("tran 0.5p", "tran 0.37p"));
    let points = |run: &golden::Run| run.plots["inverter.pulse"].real("time").len();
    assert!(points(&finer) > points(&run("inverter")));
    finer.compare().unwrap();
}

#[test]
fn a_short_run_or_a_nan_fails() {
    let wave = |times: &[f64], values: &[f64]| {
        let complex = |values: &[f64]| values.iter().map(Complex64::from).collect();
        vec![("time".to_owned(), complex(times)), ("v(a)".to_owned(), complex(values))]
    };
    let golden = wave(&[0.0, 1.0, 2.0, 3.0], &[0.0, 0.5, 1.0, 1.0]);
    golden::compare_vectors(&golden, &wave(&[0.0, 2.0, 3.0], &[0.0, 1.0, 1.0])).unwrap();
    golden::compare_vectors(&golden, &wave(&[0.0, 2.0], &[0.0, 1.0])).unwrap_err();
    golden::compare_vectors(&golden, &wave(&[0.0, 2.0, 3.0], &[0.0, 1.0, f64::NAN])).unwrap_err();
}

#[test]
#[ignore = "rewrites netlists/golden; scripts/update-goldens runs it"]
fn regenerate() {
    let runs: Vec<golden::Run> = golden::netlists().iter().map(|name| run(name)).collect();
    let folder = repo("netlists/golden");
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir(&folder).unwrap();
    runs.iter().for_each(|run| run.write_goldens(&folder));
}
