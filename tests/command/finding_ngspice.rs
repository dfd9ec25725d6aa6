//! `acmos run` with an ngspice that is missing, old or without OSDI. Scripts stand in for those.

use crate::common::{self, Outcome};
use crate::{CIRCUIT, Folder};
use std::fs;

/// Runs a good deck with a script as ngspice, which claims `version` and otherwise runs `body`.
fn run_with(folder: &Folder, version: u32, body: &str) -> Outcome {
    let banner = format!("case $1 in --version) echo '** ngspice-{version} : Circuit level'; exit;; esac");
    folder.write_script("bin/spice", &format!("{banner}\n{body}"));
    folder.write("deck.cir", &format!("{CIRCUIT}.control\nop\n.endc\n"));
    Outcome::of(folder.acmos(&["run", "deck.cir"]).env("ACMOS_NGSPICE", "bin/spice"))
}

#[track_caller]
fn assert_explains(outcome: Outcome, problem: &str) {
    let error = outcome.failure();
    assert!(
        [problem, "bookworm-backports", "--enable-osdi"].iter().all(|text| error.contains(text)),
        "{error}"
    );
}

#[test]
fn a_missing_ngspice_is_explained() {
    let folder = Folder::new();
    folder.write("deck.cir", &format!("{CIRCUIT}.op"));
    assert_explains(
        Outcome::of(folder.acmos(&["run", "deck.cir"]).env("PATH", folder.path(""))),
        "not found",
    );
}

#[test]
fn an_old_ngspice_or_one_without_osdi_is_explained() {
    assert_explains(run_with(&Folder::new(), 36, "exit 0"), "ngspice 36 is too old");
    let debian_12 = "echo 'osdi: no such command available in ngspice' >&2; exit 1";
    assert_explains(run_with(&Folder::new(), 39, debian_12), "ngspice 39 was built without OSDI");
    assert_explains(run_with(&Folder::new(), 46, "exit 0"), "did not load");
}

#[test]
fn the_flavour_follows_the_version() {
    for (version, expected) in
        [(39, common::plugin_0_3()), (43, common::plugin_0_3()), (44, common::plugin())]
    {
        let folder = Folder::new();
        let keep_plugin =
            "[ -z \"$SPICE_SCRIPTS\" ] || cp \"$SPICE_SCRIPTS/acmos.osdi\" loaded\nexec ngspice \"$@\"";
        run_with(&folder, version, keep_plugin).success();
        assert!(fs::read(folder.path("loaded")).unwrap() == fs::read(expected).unwrap(), "ngspice {version}");
    }
}

#[test]
fn an_old_ngspice_s_complaint_after_a_control_block_is_no_failure() {
    let complaint =
        "echo 'Note: No \".plot\", \".print\", or \".fourier\" lines; no simulations run' >&2; exit 1";
    let outcome = run_with(&Folder::new(), 39, &format!("ngspice \"$@\"\n{complaint}"));
    assert!(outcome.success().contains("No. of Data Rows"));
}

#[test]
fn a_crash_is_a_failure() {
    let crash_on_the_deck = "[ \"$2\" != deck.cir ] || kill -SEGV $$\nexec ngspice \"$@\"";
    assert!(run_with(&Folder::new(), 46, crash_on_the_deck).failure().contains("SIGSEGV"));
}
