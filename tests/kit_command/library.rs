//! The written library, in decks of the tests' own.

use crate::{FAST, common, currents, rms_error, shared};

const BIASES: [(f64, f64); 6] =
    [(0.37, 0.55), (0.48, 0.09), (0.52, 0.83), (0.77, 0.33), (1.13, 0.07), (1.17, 1.11)];

#[test]
fn it_follows_the_kit_at_both_corners_and_sizes_between() {
    let (desk, _) = shared();
    for call in [
        "nch_lv w=1.13 l=0.217 folds=1",
        "nch_lv w=1.37 l=0.263 folds=7 copies=3",
        "nch_lv w=1.21 l=0.234 hf=1",
    ] {
        let of = |file: &str, section| currents(&desk.path(file), section, call, &BIASES);
        let kit = ["tt", FAST].map(|section| of("foundry.lib", section));
        assert!(rms_error(&kit[0], &kit[1]) > 0.2, "the corners are too alike to be told apart");
        for (section, kit) in ["tt", FAST].into_iter().zip(kit) {
            let error = rms_error(&of("out/kit.lib", section), &kit);
            assert!(error < 0.05, "{call} in {section}: {error}");
        }
    }
}

#[test]
fn only_the_mismatch_section_draws() {
    let library = shared().0.path("out/kit.lib");
    let twins = |section| currents(&library, section, "nch_lv w=1.2 l=0.25", &[(0.5, 0.6); 2]);
    let [matched, drawn] = ["tt", "tt_mm"].map(twins);
    assert!((matched[0] / matched[1] - 1.0).abs() < 1e-9 && drawn[0] != drawn[1], "{matched:?} {drawn:?}");
}

#[test]
fn a_resistor_is_named_and_left_to_the_foundry() {
    let (desk, outcome) = shared();
    let library = desk.read("out/kit.lib");
    for text in [&library, &outcome.stdout, &desk.read("out/report.html")] {
        assert!(text.contains("Left to the foundry's model: poly does not behave as a MOSFET"), "{text}");
    }
    assert!(!library.contains(".subckt poly") && library.matches(".subckt nch_lv").count() == 3);
}

#[test]
fn the_credit_stays_a_comment() {
    let library = shared().0.read("out/kit.lib");
    assert!(library.starts_with(
        "* acmos transistors fitted to <script>alert(1)</script> & Co .end.\n* NOT FOR SIGN-OFF"
    ));
}

#[test]
fn an_unchanged_design_runs_with_it_at_the_designs_corner() {
    let (desk, _) = shared();
    let deck = format!(
        "amplifier\n.lib foundry.lib {FAST}\nvdd vdd 0 1.2\nvg g 0 0.5\nx1 d g 0 0 nch_lv w=1.2 l=0.25\n\
         x2 vdd vdd d d poly w=1 l=50\n.control\nset num_threads=1\nop\nprint i(vdd)\nquit\n.endc\n.end\n"
    );
    desk.write("amplifier.cir", &deck);
    let current = |outcome: common::Outcome| -> f64 {
        let printed = outcome.success();
        printed.lines().find_map(|line| line.strip_prefix("i(vdd) = ")).unwrap().trim().parse().unwrap()
    };
    let kit = current(desk.acmos("run amplifier.cir"));
    let ours = current(desk.acmos("run --kit out/kit.lib amplifier.cir"));
    assert!(ours != kit && (ours / kit - 1.0).abs() < 0.05, "{ours} against {kit}");
}
