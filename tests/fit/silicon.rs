//! Fits of the public measurements, scored through ngspice.

use crate::{Lab, assert_within, common, files_with, pooled, rows_of};
use std::path::PathBuf;

#[test]
fn one_ihp_device_at_a_time() {
    let Some(data) = common::data("ihp-sg13g2") else { return };
    for polarity in ["nmos", "pmos"] {
        for (size, microns) in [("L0u13_", 0.13), ("L0u18_", 0.18), ("L0u5_", 0.5), ("L10u0_", 10.0)] {
            let (lab, files) = (Lab::with(&[]), files_with(&data.join(polarity), &["W10u0", size, "300K"]));
            lab.fit("", &files);
            let errors = lab.score(&format!("--floor {}n", f64::max(1.0 / microns, 1.0)), &files);
            assert_within(
                &rows_of(&errors, &["Id"]),
                &[("error", 2.0), ("gm_error", 3.0), ("gds_error", 15.0)],
            );
        }
    }
}

#[test]
fn one_sky130_device_at_a_time() {
    let Some(data) = common::data("sky130") else { return };
    let nmos = ["l0p15u_m1(8008", "l0p15u_m1(8392", "l0p18u_m1(8434_3_", "l8u_m1(8008"]
        .map(|site| ("nfet_01v8", site));
    let pmos = ["l0p15u_m1(8397", "l0p15u_m1(8413_4_", "l0p18u_m1(8404_4_", "l8u_m1(8397"]
        .map(|site| ("pfet_01v8", site));
    for (folder, site) in nmos.into_iter().chain(pmos) {
        let (lab, files) = (Lab::with(&[]), files_with(&data.join(folder), &["w7u", site]));
        lab.fit("", &files);
        assert_within(&rows_of(&lab.score("--floor 100n", &files), &["Id"]), &[("error", 4.0)]);
    }
}

#[test]
fn a_scalable_card_on_ihp_sizes_that_it_has_not_seen() {
    const UNSEEN: [&str; 4] = ["W0u6_L0u5_", "W05u0_L10u0_", "W10u0_L0u14_", "W10u0_L2u0_"];
    let Some(data) = common::data("ihp-sg13g2") else { return };
    for (polarity, limit) in [("nmos", 11.0), ("pmos", 8.0)] {
        let is_unseen = |file: &PathBuf| UNSEEN.iter().any(|size| file.to_string_lossy().contains(size));
        let (unseen, seen): (Vec<_>, _) =
            files_with(&data.join(polarity), &["dc_id", "300K"]).into_iter().partition(is_unseen);
        let lab = Lab::with(&[]);
        lab.fit("", &seen);
        let error = pooled(&rows_of(&lab.score("", &unseen), &["Id"]));
        assert!(error <= limit, "{polarity}: {error} %");
    }
}
