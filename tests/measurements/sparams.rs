//! `acmos sparams` on a hybrid-pi transistor, whose figures have closed forms.

use crate::analyser::{Noise, Probe, measure, touchstone};
use crate::{Desk, largest_difference};
use approx::assert_relative_eq;
use std::f64::consts::TAU;
use std::fs;

const GM: f64 = 0.04;
const GDS: f64 = 2e-3;
const CGS: f64 = 80e-15;
const CGD: f64 = 25e-15;
const RG: f64 = 6.0;

const PADS: &str = "c1@ g@ 0 30f\nc2@ d@ 0 25f\nc3@ g@ d@ 2f";
const LEADS: &str = "r1@ g@ a@ 2\nl1@ a@ gi@ 40p\nr2@ d@ b@ 1\nl2@ b@ di@ 30p\nl3@ si@ 0 5p";

fn transistor([g, d, s]: [&str; 3], gm: f64) -> String {
    format!(
        "rg@ {g} x@ {RG}\ncgs@ x@ {s} {CGS}\ncgd@ x@ {d} {CGD}\ngm@ {d} {s} x@ {s} {gm}\nrds@ {d} {s} {}",
        1.0 / GDS
    )
}

fn bare(gm: f64) -> String {
    transistor(["g@", "d@", "0"], gm)
}

fn file(comment: &str, elements: String, sweep: &str) -> String {
    touchstone(comment, &measure("", &[Probe { elements, vgs: 0.0, vds: 0.0 }], sweep)[0])
}

/// A folder with a transistor in its pads, and the two dummies.
fn wafer(dummy_sweep: &str) -> Desk {
    let desk = Desk::new();
    let inside = transistor(["gi@", "di@", "si@"], GM);
    desk.write("dut.s2p", file("", format!("{PADS}\n{LEADS}\n{inside}"), "lin 100 1g 100g"));
    desk.write("open.s2p", file("", PADS.to_owned(), dummy_sweep));
    desk.write("short.s2p", file("", format!("{PADS}\n{LEADS}\nv1@ gi@ si@ 0\nv2@ di@ si@ 0"), dummy_sweep));
    desk
}

fn ft(gm: f64) -> f64 {
    gm / (TAU * ((CGS + CGD).powi(2) - CGD * CGD).sqrt())
}

fn fmax() -> f64 {
    GM / (2.0 * TAU * (RG * (CGS + CGD) * (GDS * (CGS + CGD) + GM * CGD)).sqrt())
}

#[test]
fn a_crossing_is_found_and_an_extrapolation_is_labelled() {
    let desk = wafer("lin 100 1g 100g");
    let said =
        desk.acmos(&[&"sparams", &"dut.s2p", &"--open", &"open.s2p", &"--short", &"short.s2p"]).success();
    let summary = desk.table("summary.csv");
    assert_relative_eq!(summary.numbers("ft")[0], ft(GM), max_relative = 1e-4);
    assert_relative_eq!(summary.numbers("fmax")[0], fmax(), max_relative = 1e-6);
    assert_relative_eq!(summary.numbers("cgd")[0], CGD, epsilon = 0.0, max_relative = 1e-3);
    assert_eq!([summary.texts("ft_method"), summary.texts("fmax_method")], [["crossing"], ["extrapolated"]]);
    assert!(said.contains("fmax is extrapolated") && !said.contains("interpolated"), "{said}");
    assert!(desk.result("report.html").contains("fmax is extrapolated"));
}

#[test]
fn an_extrapolation_sees_through_an_analyser_s_noise() {
    let desk = Desk::new();
    let sweep = &measure("", &[Probe { elements: bare(GM), vgs: 0.0, vds: 0.0 }], "lin 200 0.2g 40g")[0];
    for seed in 0..10 {
        desk.write(&format!("in/{seed}.s2p"), touchstone("", &Noise { share: 0.005, seed }.add_to(sweep)));
    }
    desk.acmos(&[&"sparams", &"in"]).success();
    let summary = desk.table("summary.csv");
    assert_relative_eq!(summary.numbers("fmax")[..], [fmax(); 10], max_relative = 0.05);
    assert_relative_eq!(summary.numbers("ft")[..], [ft(GM); 10], max_relative = 0.03);
}

#[test]
fn a_resonance_of_the_leads_is_no_ft() {
    let desk = Desk::new();
    let elements = "r1@ g@ a@ 2\nc1@ a@ 0 200f\nl1@ a@ b@ 0.3n\nr2@ b@ d@ 2\nc2@ d@ 0 30f";
    desk.write("off.s2p", file("", elements.to_owned(), "lin 100 1g 100g"));
    assert!(desk.acmos(&[&"sparams", &"off.s2p"]).success().contains("is off"));
    let summary = desk.table("summary.csv");
    assert_eq!(["ft", "ft_method", "fmax"].map(|name| summary.texts(name)[0]), ["", "off", ""]);
}

#[test]
fn dummies_on_another_grid_are_interpolated_with_a_message() {
    let desk = wafer("lin 157 2.25g 80.25g");
    let said = desk.acmos(&[&"sparams", &".", &"--open", &"open.s2p", &"--short", &"short.s2p"]).success();
    assert!(said.contains("open has other frequencies") && said.contains("3 GHz to 80 GHz"), "{said}");
    assert_relative_eq!(desk.table("summary.csv").numbers("ft")[..], [ft(GM)], max_relative = 1e-3);

    desk.write("open.s2p", file("", PADS.to_owned(), "lin 3 1meg 3meg"));
    let error = desk.acmos(&[&"sparams", &"dut.s2p", &"--open", &"open.s2p"]).failure();
    assert!(error.contains("dut.s2p: the device and its dummies have no frequencies in common"), "{error}");
}

#[test]
fn an_open_alone_removes_the_pads() {
    let desk = wafer("lin 100 1g 100g");
    desk.write("bare.s2p", file("", bare(GM), "lin 100 1g 100g"));
    desk.write("padded.s2p", file("", format!("{PADS}\n{}", bare(GM)), "lin 100 1g 100g"));
    desk.acmos(&[&"sparams", &"bare.s2p"]).success();
    let expected = desk.table("gains.csv").scattering();
    desk.acmos(&[&"sparams", &"padded.s2p", &"--open", &"open.s2p"]).success();
    assert!(largest_difference(&desk.table("gains.csv").scattering(), &expected) < 1e-9);
}

#[test]
fn swapped_dummies_are_noticed() {
    let desk = wafer("lin 100 1g 100g");
    let said = desk.acmos(&[&"sparams", &"dut.s2p", &"--open", &"short.s2p", &"--short", &"open.s2p"]).log();
    assert!(said.contains("short.s2p was given as the open but looks like a short"), "{said}");
}

#[test]
fn a_folder_of_biases_gives_a_row_and_a_readable_file_for_each() {
    let (desk, gms) = (Desk::new(), [1e-5, 0.01, 0.03]);
    for (vgs, gm) in ["0p2", "0p6", "1p0"].into_iter().zip(gms) {
        desk.write(
            &format!("in/<b>_vgs{vgs}.s2p"),
            file("W = 80 µm, L = 0.18 µm, Vds = 1 V", bare(gm), "dec 40 1g 100g"),
        );
    }
    desk.write("in/notes.txt", "Probed on Monday.");
    let said = desk.acmos(&[&"sparams", &"in"]).success();
    assert!(said.contains("At 1 of 3 points |h21| is never above 1") && said.contains("notes.txt"), "{said}");
    assert!(desk.result("plots/ft_bias.svg").contains("Vgs") && !desk.result("report.html").contains("<b>"));

    fs::rename(desk.path("out/touchstone"), desk.path("copies")).unwrap();
    for folder in ["in", "copies"] {
        desk.acmos(&[&"sparams", &folder]).success();
        let summary = desk.table("summary.csv");
        assert_eq!(
            ["vgs", "vds", "w"].map(|name| summary.numbers(name)),
            [[0.2, 0.6, 1.0], [1.0; 3], [80e-6; 3]]
        );
        assert_eq!(summary.texts("ft_method"), ["no_gain", "crossing", "crossing"]);
        assert_relative_eq!(summary.numbers("ft")[1..], [ft(gms[1]), ft(gms[2])], max_relative = 1e-4);
    }
}

#[test]
fn bad_input_is_named_and_nothing_is_written() {
    let (desk, good) = (Desk::new(), file("", bare(GM), "lin 10 1g 10g"));
    desk.write("cut.s2p", &good[..good.len() - 60]);
    desk.write("iv.csv", "Vg,Id\n0,1n\n1,1m\n");
    fs::File::create(desk.path("huge.s2p")).unwrap().set_len(1 << 32).unwrap();
    for (name, message) in [
        ("cut.s2p", "cut.s2p:12: "),
        ("iv.csv", "iv.csv: the file holds no S-parameters"),
        ("huge.s2p", "huge.s2p: the file is over the limit of 64 MiB"),
        ("absent.s2p", "absent.s2p: cannot read"),
    ] {
        let error = desk.acmos(&[&"sparams", &name]).failure();
        assert!(error.contains(message) && !desk.path("out").exists(), "{error}");
    }

    desk.write("good.s2p", good);
    desk.write("out/gains.csv", "mine");
    assert!(desk.acmos(&[&"sparams", &"good.s2p"]).failure().contains("gains.csv exists"));
    assert_eq!((desk.result("gains.csv").as_str(), desk.path("out/report.html").exists()), ("mine", false));
}
