//! `acmos rf` prints the figures that a model supports, and says why it leaves out the others.

use crate::{Desk, Row, assert_close, common};
use std::fs;

fn desk() -> Desk {
    let read = |path: &str| fs::read_to_string(common::repo(path)).unwrap();
    let desk = Desk::with_card(&read("tests/released/cards/sg13g2.lib"));
    desk.write("nqs.lib", &desk.read("card.lib").replace("knqs=0.0833", "nqsmod=1"));
    desk.write("truth.lib", &read("tests/decks/truth.lib"));
    desk.write("truth_nqs.lib", &desk.read("truth.lib").replace("rg=10", "rg=10 nqsmod=1"));
    desk
}

fn study(desk: &Desk, options: &str) -> (Vec<Row>, String) {
    let printed = desk.acmos(&format!("rf {options} --out out")).success();
    (desk.rows("out/summary.csv"), printed)
}

#[track_caller]
fn assert_left_out(row: &Row, reason: &str) {
    assert_eq!(["fmax", "fmax_20db", "fmax_method"].map(|column| row.text(column)), ["", "", reason]);
}

#[test]
fn rf_and_sparams_extrapolate_to_one_figure_near_the_true_crossing() {
    const DEVICE: &str = "--model nch --w 100u --l 0.5u --vgs 1 --vds 1.2";
    let desk = desk();
    let truth = study(&desk, &format!("--card truth_nqs.lib {DEVICE}")).0.remove(0);
    assert_eq!(truth.text("fmax_method"), "crossing");
    let wide = study(&desk, &format!("--card truth.lib {DEVICE}")).0[0].get("fmax");
    assert_close(wide, truth.get("fmax"), 0.1);
    for range in ["--fstart 100meg --fstop 20g --per-decade 8", "--fstop 20g", "--fstop 2g --per-decade 50"] {
        let simulated = study(&desk, &format!("--card truth.lib {DEVICE} {range}")).0.remove(0);
        desk.acmos(&format!("sparams out/{} --out measured", simulated.text("touchstone"))).success();
        let measured = desk.rows("measured/summary.csv").remove(0);
        assert_close(measured.get("ft"), simulated.get("ft"), 1e-5);
        for row in [simulated, measured] {
            assert_eq!(row.text("fmax_method"), "extrapolated");
            assert_close(row.get("fmax"), wide, 1e-3);
        }
    }
}

#[test]
fn a_long_quasi_static_channel_has_no_fmax_anywhere_and_the_distributed_one_has() {
    const DEVICE: &str = "--model sg13_lv_n --w 32u --nf 16 --l 1u --vgs 0.4 --vds 1.2";
    let desk = desk();
    let (rows, printed) = study(&desk, &format!("--card card.lib {DEVICE}"));
    assert_left_out(&rows[0], "quasi_static");
    assert!(rows[0].get("holds_to") < rows[0].get("spot"));
    for text in [printed, desk.read("out/report.html")] {
        assert!(
            text.contains("nqsmod=1") && text.contains("beyond model") && !text.contains("379 GHz"),
            "{text}"
        );
    }
    assert!(!desk.read("out/plots/gains_1.svg").contains(">fmax "));
    let (rows, _) = study(&desk, &format!("--card nqs.lib {DEVICE}"));
    assert_eq!(rows[0].text("fmax_method"), "crossing");
}

#[test]
fn every_quasi_static_fmax_of_a_saturated_channel_is_near_the_distributed_one() {
    let (rows, _) = study(
        &desk(),
        "--card card.lib --card nqs.lib --model sg13_lv_n --w 32u --nf 16 --l 0.13u,0.25u,0.5u,1u \
         --vgs 0.3,0.4,0.6,1.2 --vds 1.2",
    );
    let (quasi_static, distributed) = rows.split_at(rows.len() / 2);
    for (row, truth) in quasi_static.iter().zip(distributed) {
        if row.get("l") < 0.3e-6 && row.get("vgs") > 0.5 || !row.text("fmax").is_empty() {
            assert_close(row.get("fmax"), truth.get("fmax"), 0.2);
        }
    }
}

#[test]
fn each_other_missing_fmax_has_its_reason() {
    let desk = desk();
    desk.write(
        "wrapped.lib",
        ".include nqs.lib\n.subckt lv d g s b w=1u l=1u nf=1\nn1 d g s b sg13_lv_n w={w} l={l} nf={nf}\n.ends",
    );
    desk.write("bsim4_nqs.lib", &desk.read("bsim4.lib").replace("rgatemod=1", "rgatemod=1 acnqsmod=1"));
    for (options, reason, advice) in [
        ("--card card.lib --model sg13_lv_n --vgs 0", "off", "is off"),
        ("--card nqs.lib --model sg13_lv_n --vgs 0.3", "beyond_model", "above 10 fT"),
        ("--card wrapped.lib --model lv --vgs 0.3", "beyond_model", "above 10 fT"),
        ("--card bsim4.lib --model nch --vgs 0.3", "quasi_static", "RF model"),
        ("--card bsim4_nqs.lib --model nch --vgs 0.3", "beyond_model", "above 10 fT"),
        ("--card card.lib --model sg13_lv_n --vgs 1.2 --fstop 1g", "too_far", "higher --fstop"),
        // U is negative here, and falls at −20 dB/decade towards a frequency that means nothing.
        ("--card acmos.lib --model nch --vgs 0.4 --fstop 10g", "off_slope", "higher --fstop"),
    ] {
        let (rows, printed) = study(&desk, &format!("{options} --w 40u --nf 16 --l 0.13u --vds 1.2"));
        assert_left_out(&rows[0], reason);
        assert!(printed.contains(advice), "{options}: {printed}");
    }
}
