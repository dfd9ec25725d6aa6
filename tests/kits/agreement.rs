//! The quick subset of `scripts/check-kits`, which holds the targets, on the kits that `scripts/setup` installs.

use crate::common::{Outcome, plugin, repo};
use crate::libraries::{self, SG13G2_LV};
use std::path::Path;
use std::process::Command;

fn check_kits(libraries: &Path, flags: &[&str]) -> Command {
    let mut command = Command::new(repo("scripts/check-kits"));
    command.args(["--quick", "--plugin"]).arg(plugin()).arg("--libraries").arg(libraries).args(flags);
    command
}

/// `expected` shows that the table is not empty.
#[track_caller]
fn assert_meets_targets(row: &str, expected: &str) {
    let table = Outcome::of(&mut check_kits(&libraries::folder(), &["--row", row])).success();
    assert!(table.contains(expected), "{table}");
}

#[test]
fn currents_agree_at_sizes_that_were_not_fitted() {
    assert_meets_targets("currents", "`sg13_hv_pmos`, tt, 125 °C");
}

#[test]
fn amplifiers_agree() {
    assert_meets_targets("amplifiers", "sky130, median of 3");
}

#[test]
fn cell_delays_agree_at_three_corners() {
    assert_meets_targets("cells", "sky130, ff");
}

#[test]
fn mismatch_has_the_foundrys_spread() {
    assert_meets_targets("mismatch", "m=9 mult=9");
}

#[test]
fn the_rf_mode_agrees() {
    assert_meets_targets("rf", "`sg13_lv_nmos`, median");
}

/// Scores the foundry's own `corner` as if it were our typical one.
fn score_the_foundry(corner: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    // The checker runs ngspice beside a link `kits` to the installed ones.
    let library =
        format!(".lib mos_tt\n.lib kits/ihp/models/ngspice/models/cornerMOSlv.lib {corner}\n.endl\n");
    std::fs::write(folder.path().join(SG13G2_LV.file), library).unwrap();
    Outcome::of(&mut check_kits(folder.path(), &["--row", "currents", "--kit", "sg13g2_lv"]))
}

#[test]
fn the_checker_finds_no_error_in_the_foundrys_model_and_refuses_another_corner() {
    let table = score_the_foundry("mos_tt").success();
    assert!(table.contains("`sg13_lv_pmos`, tt, 27 °C | 0.0 % | 0.0 % |"), "{table}");
    let misses = score_the_foundry("mos_ss").failure();
    assert!(misses.contains("missed: Currents of sg13g2_lv, RMS: `sg13_lv_pmos`, tt, 27 °C"), "{misses}");
}

#[test]
fn without_the_kits_the_checker_says_how_to_get_them() {
    let empty = tempfile::tempdir().unwrap();
    let message =
        Outcome::of(check_kits(&libraries::folder(), &[]).env("ACMOS_KITS", empty.path())).failure();
    assert!(message.contains("run scripts/setup"), "{message}");
}
