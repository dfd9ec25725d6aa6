//! `acmos fit` finds the leakage that the data show, and no other.

use crate::prober::{Device, KNOWN};
use crate::terminal_currents::LEAKY;
use crate::{Lab, assert_same_errors, assert_within, common, files_with, pooled, rows_of};
use approx::assert_relative_eq;
use std::path::PathBuf;

const TUNNELLING: &str = "jgc=300 kgc=1 jgov=20u vtun=1.4 jgb=100";
const GIDL: &str = "jgidl=0.05 vgidl=22";
const IONISING: &str = "aii=3 bii=20 kii=0.9";
const SWITCHES: [&str; 6] = ["jgc", "jgov", "jgb", "jgv", "jgidl", "aii"];

/// Sweeps from accumulation on. `offset` adds to the drain current, and only the first `currents` of id, ig and ib
/// are saved.
fn csv(device: Device, currents: usize, offset: f64) -> String {
    let v = device.supply;
    let sweeps = [
        format!("dc vg {} {v} {} vd {} {v} {}", -0.6 * v, v / 40.0, 0.04 * v, 0.32 * v),
        format!("dc vd 0 {v} {} vg {} {v} {}", v / 30.0, 0.25 * v, 0.15 * v),
    ];
    let steps =
        [0.0, -0.4 * v].map(|vb| sweeps.clone().map(|sweep| format!("alter vb {vb}\n{sweep}"))).concat();
    let steps: Vec<&str> = steps.iter().map(String::as_str).collect();
    let mut text = format!("type,w,l,nf,m,temp,vg,vd,vb,{}\n", ["id", "ig", "ib"][..currents].join(","));
    for plot in common::simulate_with(common::plugin(), &device.circuit("0", "0"), &steps) {
        let [g, d, b, id, ig, ib] = ["g", "d", "b", "i(vd)", "i(vg)", "i(vb)"].map(|name| plot.real(name));
        for row in 0..g.len() {
            let values =
                [g[row], d[row], b[row], offset - id[row], -ig[row], -ib[row]].map(|v| format!("{v:.7e}"));
            text += &format!("{},{}\n", device.facts(), values[..3 + currents].join(","));
        }
    }
    text
}

/// The fit of one 3.3 V device with these effects.
fn fitted(effects: &str, currents: usize, offset: f64, options: &str) -> Lab {
    let model = format!("{KNOWN} {effects}");
    let lab = Lab::with(&[("iv.csv", &csv(Device::new(&model, 3.3, 1e-6), currents, offset))]);
    lab.fit(&format!("iv.csv --fix tox=4n{options}"), &[]);
    lab
}

fn switches(lab: &Lab) -> Vec<&'static str> {
    let on_card = lab.records("fit/parameters.csv");
    SWITCHES.into_iter().filter(|name| on_card.iter().any(|row| row["name"] == *name)).collect()
}

#[test]
fn known_leakage_is_found_again_from_the_three_currents() {
    let lab = fitted(&format!("{TUNNELLING} {GIDL} {IONISING} rb=300"), 3, 0.0, ",rb=300");
    assert_eq!(switches(&lab), ["jgc", "jgov", "jgb", "jgidl", "aii"]);
    let errors = lab.score("iv.csv", &[]);
    assert_same_errors(&lab.records("fit/errors.csv"), &errors);
    assert_within(&rows_of(&errors, &["Id"]), &[("error", 0.5), ("gds_error", 3.0)]);
    assert_within(&rows_of(&errors, &["Ioff", "Ig", "Ib"]), &[("error", 4.0)]);
    for (name, truth) in
        [("jgc", 300.0), ("jgov", 20e-6), ("jgb", 100.0), ("vtun", 1.4), ("vgidl", 22.0), ("bii", 20.0)]
    {
        assert_relative_eq!(lab.value(name), truth, max_relative = 0.15);
    }
    assert!(lab.text("fit/card.lib").contains("Fitted leakage: tunnelling to the channel,"));
}

#[test]
fn the_drain_current_alone_gives_gidl_and_impact_ionisation() {
    let effects = format!("{GIDL} {IONISING}");
    let lab = fitted(&effects, 1, 0.0, "");
    assert_eq!(switches(&lab), ["jgidl", "aii"]);
    assert!(lab.text("fit/card.lib").contains("implies"));
    // The bulk current was not among the data.
    lab.write("all.csv", &csv(Device::new(&format!("{KNOWN} {effects}"), 3.3, 1e-6), 3, 0.0));
    let errors = lab.score("all.csv", &[]);
    assert_within(&rows_of(&errors, &["Id"]), &[("error", 0.5), ("gds_error", 3.0)]);
    assert_within(&rows_of(&errors, &["Ioff"]), &[("error", 4.0)]);
    assert_within(&rows_of(&errors, &["Ib"]), &[("error", 50.0)]);
}

#[test]
fn an_upturn_is_no_impact_ionisation_where_the_bulk_stays_quiet() {
    let measured = csv(Device::new(&format!("{KNOWN} {IONISING}"), 3.3, 1e-6), 1, 0.0);
    let with_bulk =
        |(row, line): (usize, &str)| format!("{line},{}\n", if row == 0 { "ib" } else { "-1e-12" });
    let lab = Lab::with(&[("iv.csv", &measured.lines().enumerate().map(with_bulk).collect::<String>())]);
    lab.fit("iv.csv --fix tox=4n", &[]);
    assert_eq!(switches(&lab), [""; 0]);
}

#[test]
fn neither_a_tight_device_nor_an_instruments_floor_gives_leakage() {
    for (currents, offset) in [(3, 0.0), (1, 0.0), (1, 3e-10)] {
        let lab = fitted("", currents, offset, "");
        assert_eq!(switches(&lab), [""; 0], "{offset}");
        assert_within(&rows_of(&lab.score("iv.csv", &[]), &["Id"]), &[("error", 1.5)]);
    }
    let lab = fitted(GIDL, 1, 3e-10, "");
    assert_eq!(switches(&lab), ["jgidl"]);
    assert_relative_eq!(lab.value("vto"), 0.48, epsilon = 0.02);
}

/// The fit of a device without leakage, whose Id, Ig and Ib gain what `stray` gives for Vg, Vd and Vb.
fn fitted_with_strays(stray: fn([f64; 3]) -> [f64; 3]) -> Lab {
    let clean = csv(Device::new(KNOWN, 3.3, 1e-6), 3, 0.0);
    let (header, rows) = clean.split_once('\n').unwrap();
    let spoil = |row: &str| {
        let cells: Vec<&str> = row.split(',').collect();
        let [g, d, b, id, ig, ib] = std::array::from_fn(|i| cells[6 + i].parse::<f64>().unwrap());
        let [to_id, to_ig, to_ib] = stray([g, d, b]);
        format!("{},{:e},{:e},{:e}\n", cells[..9].join(","), id + to_id, ig + to_ig, ib + to_ib)
    };
    let spoilt = format!("{header}\n{}", rows.lines().map(spoil).collect::<String>());
    let lab = Lab::with(&[("iv.csv", &spoilt), ("clean.csv", &clean)]);
    lab.fit("iv.csv --fix tox=4n", &[]);
    lab
}

#[test]
fn neither_a_leaky_junction_nor_a_leaky_pad_becomes_tunnelling_or_bends_the_channel() {
    let junction = |[_, d, b]: [f64; 3]| {
        let current = 2e-11 * ((d - b) / 1.2).exp_m1();
        [current, 1e-12, -current]
    };
    for stray in [junction, |[g, ..]: [f64; 3]| [0.0, 1e-10 * g, 0.0]] {
        let lab = fitted_with_strays(stray);
        assert!(switches(&lab).iter().all(|name| ["jgidl", "aii"].contains(name)), "{:?}", switches(&lab));
        assert_within(&rows_of(&lab.score("clean.csv", &[]), &["Id"]), &[("error", 2.0)]);
    }
}

#[test]
fn a_fixed_value_holds_and_a_start_card_keeps_what_the_data_lack() {
    let lab = fitted(&format!("{GIDL} {IONISING}"), 3, 0.0, ",jgidl=0,bii=20");
    assert_eq!([lab.value("jgidl"), lab.value("bii")], [0.0, 20.0]);
    assert_relative_eq!(lab.value("aii"), 3.0, max_relative = 0.2);

    lab.write("start.lib", &format!(".model dut {KNOWN} jgv=1m aii=1 jgidl=0"));
    lab.fit("iv.csv --start start.lib", &[]);
    assert_eq!(
        ["jgv", "aii", "jgidl"].map(|name| lab.parameter(name)["status"] == "from the start card"),
        [true, false, false]
    );
    assert_within(&rows_of(&lab.score("iv.csv", &[]), &["Ib"]), &[("error", 8.0)]);
}

/// In saturation BSIM4 keeps three quarters of its gate current, where acmos and IHP's silicon keep under half. Its
/// tunnelling to the bulk does not follow the drain at all, and is left off.
#[test]
fn the_laws_follow_bsim4s() {
    for (kind, supply, gate_error) in [("nmos", 1.4, 55.0), ("pmos", -1.4, 20.0)] {
        let model = format!("{kind} {} vth0={}", LEAKY.replace("igbmod=1", "igbmod=0"), supply / 3.5);
        let lab = Lab::with(&[("iv.csv", &csv(Device::new(&model, supply, 0.3e-6), 3, 0.0))]);
        lab.fit("iv.csv", &[]);
        let errors = lab.score("iv.csv", &[]);
        assert_within(&rows_of(&errors, &["Id"]), &[("error", 5.0)]);
        assert_within(&rows_of(&errors, &["Ig"]), &[("error", gate_error)]);
        assert_within(&rows_of(&errors, &["Ioff", "Ib"]), &[("error", 20.0)]);
    }
}

#[test]
fn gate_and_substrate_currents_of_ihp_sizes_that_the_card_has_not_seen() {
    const UNSEEN: [&str; 5] = ["W0u6_L0u5_", "W05u0_L10u0_", "W02u0_L0u13_", "W10u0_L0u14_", "W10u0_L2u0_"];
    let Some(data) = common::data("ihp-sg13g2") else { return };
    // No PMOS of these sizes has 200 pA in the bulk.
    for (polarity, targets) in [("nmos", &[("Ig", 20.0), ("Ib", 30.0)][..]), ("pmos", &[("Ig", 20.0)])] {
        let is_unseen = |file: &PathBuf| UNSEEN.iter().any(|size| file.to_string_lossy().contains(size));
        let mut files = files_with(&data.join(polarity), &["dc_id", "300K"]);
        // The narrowest devices have next to no leakage, and take most of the time.
        files.retain(|file| !file.to_string_lossy().contains("W0u1"));
        let (lab, (unseen, seen)) = (Lab::with(&[]), files.into_iter().partition::<Vec<_>, _>(is_unseen));
        lab.fit("", &seen);
        let errors = lab.score("", &unseen);
        for &(quantity, target) in targets {
            let error = pooled(&rows_of(&errors, &[quantity]));
            assert!(error <= target, "{quantity} of the {polarity}: {error} %");
        }
    }
}
