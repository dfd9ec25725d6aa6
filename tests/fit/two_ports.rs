//! Fits to S-parameters: of a device simulated from physics, and of cards whose values are known.

use crate::analyser::{RADIO, Trace};
use crate::prober::{Device, csv};
use crate::{Lab, assert_same_errors, assert_within, common, files_with, number, pooled, rows_of};
use approx::assert_relative_eq;

const Y: [&str; 4] = ["Y11", "Y12", "Y21", "Y22"];
const BIASES: [(f64, f64); 7] =
    [(0.0, 0.0), (0.0, 0.9), (0.0, 1.8), (0.7, 1.2), (1.0, 0.0), (1.8, 0.0), (1.5, 1.8)];
const BAND: &str = "lin 40 1g 79g";

fn device(model: &str, supply: f64) -> Device<'_> {
    Device { w: 40e-6, nf: 8, ..Device::new(model, supply, 0.25e-6) }
}

/// The devices' I-V curves as `iv.csv`, and a Touchstone file for each bias.
fn measured(devices: &[Device], scatter: f64) -> Lab {
    let lab = Lab::with(&[("iv.csv", &csv(devices))]);
    for trace in devices.iter().flat_map(|&device| BIASES.map(|bias| Trace::of(device, bias, BAND))) {
        lab.write(&trace.file_name(), &trace.scattered(scatter).touchstone());
    }
    lab
}

/// The largest error of a Y-parameter of the fitted card, at a bias that it was not fitted to.
fn error_elsewhere(lab: &Lab, device: Device) -> f64 {
    lab.write(".other.s2p", &Trace::of(device, (1.1, 0.9), BAND).touchstone());
    rows_of(&lab.score(".other.s2p", &[]), &Y).iter().map(|row| number(row, "error")).fold(0.0, f64::max)
}

/// The parameters in the sentence of the card's header that starts so.
fn named(lab: &Lab, lead: &str) -> Vec<String> {
    let header = lab.text("fit/card.lib").replace("\n* ", " ");
    let rest = header.split_once(&format!("{lead}: ")).unwrap_or_else(|| panic!("{header}")).1;
    rest.split('.').next().unwrap().split(' ').map(str::to_owned).collect()
}

#[test]
fn devices_simulated_from_physics_are_predicted_at_biases_left_out() {
    for (name, ohms, tox) in [("l0p25u", 6.0, 5e-9), ("second", 15.0, 7.5e-9)] {
        let all = files_with(&common::repo(&format!("tests/physics/sparams/{name}")), &[]);
        let (lab, mut errors) = (Lab::with(&[]), Vec::new());
        // Each bias is left out of one of three fits.
        for third in 0..3 {
            let part =
                |is_out| (0..all.len()).filter(move |i| (i % 3 == third) == is_out).map(|i| all[i].clone());
            let currents = common::repo(&format!("tests/physics/iv/{name}.csv"));
            lab.fit("", &Vec::from_iter(part(false).chain([currents])));
            assert_relative_eq!(lab.value("rg"), ohms, max_relative = 0.15);
            assert_relative_eq!(lab.value("tox"), tox, max_relative = 0.15);
            assert_within(&rows_of(&lab.records("fit/errors.csv"), &["Id"]), &[("error", 4.0)]);
            errors.extend(lab.score("--force", &Vec::from_iter(part(true))));
        }
        let each = Y.map(|y| pooled(&rows_of(&errors, &[y])));
        let decibels = pooled(&rows_of(&errors, &["Gmax"])) * std::f64::consts::LOG10_E / 10.0;
        println!(
            "{name}: {each:.1?}, together {:.1} %; Gmax {decibels:.2} dB",
            pooled(&rows_of(&errors, &Y))
        );
        assert!(pooled(&rows_of(&errors, &Y)) < 8.0 && decibels < 0.5);
    }
}

#[test]
fn a_known_card_is_found_again_with_its_kind_of_channel() {
    for nqsmod in [0.0, 1.0] {
        let model = format!("{RADIO} rg=12 nqsmod={nqsmod}");
        let lab = measured(&[device(&model, 1.8)], 0.0);
        lab.fit(".", &[]);
        assert_eq!((lab.value("nqsmod"), &*lab.parameter("nqsmod")["status"]), (nqsmod, "fitted"));
        let known = [
            ("rg", 12.0),
            ("tox", 4e-9),
            ("rsw", 2e-4),
            ("rdw", 2.6e-4),
            ("rbw", 3e-3),
            ("ldif", 5e-7),
            ("cdsw", 8e-11),
        ];
        for (name, value) in known {
            assert!((lab.value(name) / value - 1.0).abs() < 0.06, "{name} = {}", lab.value(name));
        }
        assert!(error_elsewhere(&lab, device(&model, 1.8)) < 0.5);
        assert!(named(&lab, "typical values are assumed").contains(&"cj".into()));
        assert_same_errors(&lab.records("fit/errors.csv"), &lab.score(".", &[]));
        let report = lab.text("fit/report.html");
        for title in ["|S21|", "Phase of S11", "Re Y22", "Im Y12", "Gmax", "|h21|", "U"] {
            assert!(report.contains(&format!("{title} against frequency")), "{title}");
        }
    }
}

#[test]
fn a_pmos_of_several_devices_is_found_under_an_analyser_s_scatter() {
    let model =
        format!("{RADIO} rg=20 nqsmod=1").replace("vto=0.48", "type=-1 vto=-0.48").replace("0.033", "0.01");
    let pmos = Device { m: 2, ..device(&model, -1.8) };
    let lab = measured(&[pmos], 2e-3);
    lab.fit(".", &[]);
    assert_eq!([lab.value("type"), lab.value("nqsmod")], [-1.0, 1.0]);
    assert_relative_eq!(lab.value("rg"), 20.0, max_relative = 0.05);
    assert!(error_elsewhere(&lab, pmos) < 2.0);
    assert_same_errors(&lab.records("fit/errors.csv"), &lab.score(".", &[]));
}

#[test]
fn several_layouts_give_the_laws_that_predict_another() {
    let model = format!("{RADIO} rshg=8 rint=20p");
    let layout = |w: f64, l: f64, nf: u32| Device { w, l, nf, ..device(&model, 1.8) };
    let lab =
        measured(&[layout(40e-6, 0.25e-6, 4), layout(40e-6, 0.25e-6, 16), layout(20e-6, 0.5e-6, 2)], 0.0);
    lab.fit(". --fix nqsmod=0", &[]);
    assert_relative_eq!(lab.value("rshg"), 8.0, max_relative = 0.1);
    assert!(error_elsewhere(&lab, layout(60e-6, 0.35e-6, 10)) < 5.0);
}

#[test]
fn what_is_fixed_stays_and_nothing_is_added_to_it() {
    let model = format!("{RADIO} rg=12 nqsmod=1");
    let lab = measured(&[device(&model, 1.8)], 0.0);
    lab.fit(". --fix nqsmod=0,rshg=3,rsw=230u,tox=4n", &[]);
    let card = lab.text("fit/card.lib");
    assert!(card.contains("Given, not fitted: tox rshg rsw nqsmod."), "{card}");
    assert!([" rg=", " rdw=", " dl="].iter().all(|word| !card.contains(word)), "{card}");
}

#[test]
fn one_file_without_currents_gives_a_card_that_says_what_it_lacks() {
    let model = format!("{RADIO} rg=12");
    let lab = Lab::with(&[("a.s2p", &Trace::of(device(&model, 1.8), (1.0, 1.2), BAND).touchstone())]);
    assert!(lab.fit("a.s2p", &[]).stdout.contains("no I-V curves were measured"));
    assert_within(&rows_of(&lab.score("a.s2p", &[]), &Y), &[("error", 2.0)]);
    let open = named(&lab, "Not determined by the data");
    assert!(open.contains(&"mj".into()) && !open.contains(&"rg".into()), "{open:?}");
}

#[test]
fn low_frequencies_under_scatter_leave_the_resistances_and_the_channel_open() {
    let model = format!("{RADIO} rg=3 nqsmod=1");
    let lab = Lab::with(&[("iv.csv", &csv(&[device(&model, 1.8)]))]);
    for trace in BIASES.map(|bias| Trace::of(device(&model, 1.8), bias, "lin 30 10meg 300meg")) {
        lab.write(&trace.file_name(), &trace.scattered(1e-3).touchstone());
    }
    lab.fit(".", &[]);
    let open = named(&lab, "Not determined by the data");
    assert!(["rg", "rbw", "nqsmod"].iter().all(|&name| open.contains(&name.into())), "{open:?}");
}

#[test]
fn the_currents_logged_with_s_parameters_stand_in_for_curves() {
    let model = format!("{RADIO} rg=12");
    let dut = device(&model, 1.8);
    let names = ["11", "21", "12", "22"].map(|entry| format!(",Re(S{entry}),Im(S{entry})")).concat();
    let mut text = format!("W,L,nf,Vgs,Vds,Id,freq{names}\n");
    for [vgs, vds, _, id] in dut.transfer().into_iter().filter(|[_, _, vbs, _]| *vbs == 0.0).step_by(8) {
        for (hertz, s) in Trace::of(dut, (vgs, vds), "dec 2 1g 100g").rows {
            let parts = s.map(|s| format!(",{:e},{:e}", s.re, s.im)).concat();
            text += &format!("40u,0.25u,8,{vgs},{vds},{id:e},{hertz}{parts}\n");
        }
    }
    let lab = Lab::with(&[("all.csv", &text)]);
    assert!(lab.fit("all.csv", &[]).stderr.contains("the drain currents at its biases were used"));
    assert_within(&rows_of(&lab.score("all.csv", &[]), &["Id", "Y21"]), &[("error", 1.0)]);
}

#[test]
fn csv_and_mdm_files_score_as_the_touchstone_file_does() {
    let model = format!("{RADIO} rg=12");
    let dut = device(&model, 1.8);
    let traces = [0.8, 1.2].map(|vgs| (vgs, Trace::of(dut, (vgs, 1.0), "dec 3 1g 50g")));
    let (mut polar, mut mdm) = (String::new(), String::new());
    for (vgs, trace) in &traces {
        mdm += &format!("BEGIN_DB\nICCAP_VAR vg {vgs}\n#freq");
        mdm += &["1,1", "2,1", "1,2", "2,2"].map(|entry| format!(" R:s({entry}) I:s({entry})")).concat();
        for (hertz, s) in &trace.rows {
            let parts = s.map(|s| format!(",{},{}", 20.0 * s.norm().log10(), s.arg().to_degrees()));
            polar += &format!("{vgs},{}{}\n", hertz / 1e9, parts.concat());
            mdm += &format!("\n{hertz}{}", s.map(|s| format!(" {:e} {:e}", s.re, s.im)).concat());
        }
        mdm += "\nEND_DB\n";
    }
    let names = ["11", "21", "12", "22"].map(|entry| format!(",S{entry} (dB),S{entry} phase")).concat();
    let header = "BEGIN_HEADER\nICCAP_INPUTS\nfreq F\nvg V\nvd V D GROUND SMU1 0.1 CON 1\nICCAP_OUTPUTS\ns S\nEND_HEADER";
    let lab = Lab::with(&[
        ("a.s2p", &traces[0].1.touchstone()),
        ("b.s2p", &traces[1].1.touchstone()),
        ("s.csv", &format!("# Vds = 1\nVgs,f (GHz){names}\n{polar}")),
        ("s.mdm", &format!("{header}\n{mdm}")),
        ("c.lib", &format!(".model x {RADIO} rg=20")),
    ]);
    let score =
        |files: &str| lab.compare(&format!("--card c.lib --model x --w 40u --l 0.25u --nf 8 {files}"), &[]);
    let expected = score("a.s2p b.s2p");
    assert!(number(&expected[0], "error") > 1.0);
    ["s.csv", "s.mdm"].iter().for_each(|file| assert_same_errors(&expected, &score(file)));
}

#[test]
fn errors_are_those_of_their_definitions() {
    // Twice the device has twice each admittance, and the same gain.
    let model = "nmos level=54 version=4.8 toxe=4n rgatemod=1 rshg=5";
    let text = Trace::of(device(model, 1.8), (1.0, 1.2), BAND).touchstone();
    let lab = Lab::with(&[("a.s2p", &text.replace("m=1", "m=2")), ("c.lib", &format!(".model x {model}"))]);
    let errors = lab.compare("--card c.lib --model x a.s2p", &[]);
    assert_eq!(
        Vec::from_iter(errors.iter().map(|row| &row["quantity"])),
        ["Y11", "Y12", "Y21", "Y22", "Gmax"]
    );
    errors[..4].iter().for_each(|row| assert_relative_eq!(number(row, "error"), 100.0, max_relative = 1e-4));
    assert!(number(&errors[4], "error_db") < 1e-3 && number(&errors[4], "points") == 40.0);
}

#[test]
fn pads_are_removed_before_the_comparison() {
    let (model, pads) = (format!("{RADIO} rg=12"), "\ncg g 0 30f\ncd d 0 20f");
    let [padded, open] = [format!("{model}{pads}"), format!("acmos vto=15 u0=1e-6 tox=1e-5{pads}")];
    let [dut, open] =
        [&padded, &open].map(|model| Trace::of(device(model, 1.8), (1.0, 1.2), BAND).touchstone());
    let lab = Lab::with(&[("dut.s2p", &dut), ("open.s2p", &open), ("c.lib", &format!(".model x {model}"))]);
    assert!(number(&lab.compare("--card c.lib --model x dut.s2p", &[])[0], "error") > 20.0);
    assert_within(&lab.compare("--card c.lib --model x . --open open.s2p", &[]), &[("error", 0.1)]);
}

#[test]
fn files_that_cannot_be_a_transistor_s_are_refused() {
    let model = format!("{RADIO} rg=12");
    let sound = Trace::of(device(&model, 1.8), (1.0, 1.2), BAND);
    let changed = |change: fn(&mut [num_complex::Complex64; 4])| {
        let mut trace = sound.clone();
        trace.rows.iter_mut().for_each(|row| change(&mut row.1));
        trace.touchstone()
    };
    for (name, text, expected) in [
        ("a.s2p", changed(|s| s.reverse()), "port 1 must be the gate"),
        ("a.s2p", changed(|s| s[2..].fill(0.0.into())), "needs all four"),
        ("a.s2p", sound.touchstone().replace("Vgs=1 ", ""), "give --vgs"),
        ("a.csv", "freq,S11 re,S11 im\n1,0,0\n".into(), "a.csv:1: S12 needs a real and an imaginary part"),
    ] {
        let message = Lab::with(&[(name, &text)]).run(&format!("fit --out fit {name}"), &[]).failure();
        assert!(message.contains(name) && message.contains(expected), "{message}");
    }
}
