//! The cards in `cards/` give, in ngspice, what the released plugin gave: `results.csv`.
//!
//! After adding a case, write that file with the plugin of version 0.1.0, never with today's:
//! `ACMOS_RELEASED_PLUGIN=acmos.osdi cargo test --test released -- --ignored`.

use crate::common::cards::models;
use crate::common::extremes::largest;
use crate::common::{plugin, plugin_0_3, repo, simulate_with};
use std::fs;
use std::path::Path;

const RESULTS: &str = "tests/released/results.csv";
const TOLERANCE: f64 = 1e-9;
/// A small value may be a difference of its kind's large ones, and keeps their rounding.
const SHARE_OF_LARGEST: f64 = 1e-4;
/// A terminal's current is a conductance times the difference of two voltages, with their rounding.
const CURRENT_FLOOR: f64 = 1e-15;

const FILES: [&str; 4] = ["cards.lib", "sg13g2.lib", "sky130.lib", "every_parameter.lib"];
const TERMINALS: [&str; 4] = ["d", "g", "s", "b"];
/// The instance, the circuit's temperature and the terminals' voltages for an NMOS.
const CASES: [(&str, &str, f64, [f64; 4]); 4] = [
    ("saturated", "w=10u l=0.15u nf=4", 27.0, [1.0, 1.1, 0.0, 0.0]),
    ("linear", "w=0.5u l=2u m=3 delvto=0.02 factuo=0.9", -40.0, [0.15, 1.3, 0.1, -0.5]),
    ("reversed", "w=3u l=0.3u nf=3 ad=1p as=2p pd=5u ps=7u dtemp=10", 115.0, [0.0, 0.55, 0.7, -0.2]),
    ("accumulated", "w=20u l=1u nf=2 temp=70", 27.0, [0.3, -1.0, 0.0, 0.45]),
];
/// The operating-point values, by kind.
const REPORTED: [&str; 12] = [
    "ids",
    "gm gds gmb",
    "vth vdsat",
    "qg qd qs qb",
    "cgdol cgsol cgbol cjd cjs",
    "cdd cdg cds cdb cgd cgg cgs cgb csd csg css csb cbd cbg cbs cbb",
    "cdd_tot cdg_tot cds_tot cdb_tot cgd_tot cgg_tot cgs_tot cgb_tot csd_tot csg_tot css_tot csb_tot cbd_tot \
     cbg_tot cbs_tot cbb_tot",
    "ic",
    "gmid",
    "ft",
    "rgate",
    "sid",
];

/// Named values with one unit.
type Group = Vec<(String, f64)>;

/// DC currents, reported values, admittances at 5 GHz, and the noise of drain and gate at 1 kHz and 5 GHz.
fn measure(osdi: &Path, circuit: &str) -> Vec<Group> {
    let reported = || REPORTED.iter().map(|line| line.split_whitespace());
    let saved: Vec<String> = reported().flatten().map(|name| format!("@n1[{name}]")).collect();
    let mut steps = Vec::new();
    for (node, hertz) in [("d", "1k"), ("d", "5g"), ("g", "5g")] {
        steps.push(format!("noise v(noise_{node}) vg lin 2 {hertz} 10g\nsetplot previous"));
    }
    steps.push("ac lin 1 5g 5g".into());
    steps.push("alter @vg[acmag] = 0\nalter @vd[acmag] = 1\nac lin 1 5g 5g".into());
    steps.push(format!("save all {}\nop", saved.join(" ")));
    let plots = simulate_with(osdi, circuit, &steps.iter().map(String::as_str).collect::<Vec<_>>());
    let [drain_low, drain_high, gate_high, by_gate, by_drain, op] = &plots[..] else { unreachable!() };

    let mut groups: Vec<Group> =
        vec![TERMINALS.map(|node| (format!("i({node})"), -op.scalar(&format!("i(v{node})")))).into()];
    groups.extend(
        reported().map(|names| names.map(|name| (name.into(), op.scalar(&format!("@n1[{name}]")))).collect()),
    );
    for (driven, plot) in [("g", by_gate), ("d", by_drain)] {
        let parts = |node: &str| {
            let y = -plot.complex(&format!("i(v{node})"))[0];
            [(format!("re_y{node}{driven}"), y.re), (format!("im_y{node}{driven}"), y.im)]
        };
        groups.push(["d", "g", "b"].into_iter().flat_map(parts).collect());
    }
    for (name, plot) in [("noise_d_1k", drain_low), ("noise_d_5g", drain_high), ("noise_g_5g", gate_high)] {
        groups.push(vec![(name.into(), plot.scalar("onoise_spectrum"))]);
    }
    groups
}

/// Every model in every case, by a label.
fn measure_all(osdi: &Path) -> Vec<(String, Vec<Group>)> {
    let mut all = Vec::new();
    for text in FILES.map(|file| fs::read_to_string(repo("tests/released/cards").join(file)).unwrap()) {
        for (model, card) in models(&text) {
            for (case, instance, celsius, bias) in CASES {
                let [vd, vg, vs, vb] = bias.map(|volts| volts * card.polarity());
                let circuit = format!(
                    "{text}\n.option gmin=0 reltol=1e-9 vntol=1e-12 abstol=1e-14 temp={celsius}\n\
                     n1 d g s b {model} {instance}\n\
                     vd d 0 {vd} ac 0\nvg g 0 {vg} ac 1\nvs s 0 {vs}\nvb b 0 {vb}\n\
                     hd noise_d 0 vd 1\nhg noise_g 0 vg 1"
                );
                all.push((format!("{model} {case}"), measure(osdi, &circuit)));
            }
        }
    }
    all
}

#[test]
fn both_flavours_give_the_released_results() {
    let text = fs::read_to_string(repo(RESULTS)).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let mut differences = Vec::new();
    for osdi in [plugin(), plugin_0_3()] {
        let today = measure_all(osdi);
        assert_eq!(today.len(), rows.len() - 1);
        for ((label, groups), row) in today.iter().zip(&rows[1..]) {
            assert_eq!((label.as_str(), groups.concat().len()), (row[0], row.len() - 1));
            let released = |name: &str| row[rows[0].iter().position(|&known| known == name).unwrap()];
            for group in groups {
                let expected: Vec<f64> =
                    group.iter().map(|(name, _)| released(name).parse().unwrap()).collect();
                for ((name, new), old) in group.iter().zip(&expected) {
                    let floor = if name.starts_with("i(") { CURRENT_FLOOR } else { 0.0 };
                    let allowed = TOLERANCE * (old.abs() + SHARE_OF_LARGEST * largest(&expected)) + floor;
                    if (new - old).abs() > allowed || new.is_nan() {
                        differences.push(format!("{label}: {name} was {old:e} and is {new:e}"));
                    }
                }
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
#[ignore = "writes results.csv, and needs the released plugin"]
fn record_the_released_results() {
    let osdi = std::env::var_os("ACMOS_RELEASED_PLUGIN").expect("ACMOS_RELEASED_PLUGIN is not set");
    let all = measure_all(osdi.as_ref());
    let names: String = all[0].1.iter().flatten().map(|(name, _)| format!(",{name}")).collect();
    let mut text = format!("case{names}\n");
    for (label, groups) in all {
        let cells: String = groups.iter().flatten().map(|(_, value)| format!(",{value:.11e}")).collect();
        text += &format!("{label}{cells}\n");
    }
    fs::write(repo(RESULTS), text).unwrap();
}
