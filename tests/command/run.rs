//! `acmos run`: the kinds of deck that it runs, and its exit code.

use crate::common::{self, Outcome, Plot};
use crate::{CIRCUIT, Folder};
use std::fs;

const PRINT_CURRENT: &str = ".control\nop\nprint i(v1)\n.endc\n.end\n";

#[test]
fn it_runs_dot_analyses_and_control_blocks_and_leaves_no_files() {
    for (analysis, expected) in [
        (".op", "v1#branch"),
        (".dc v1 0 1 0.5\n.print dc i(v1)", "v1#branch"),
        (".tran 1n 5n\n.meas tran peak max v(d)", "peak"),
        (".tran 1n 5n", "No. of Data Rows"),
        (".op\n.control\nrun\nprint i(v1)\nquit\n.endc", "i(v1) = -"),
        (".tran 1n 5n\n.control\nstop when time > 2n\nrun\nprint length(time)\n.endc", "length(time) ="),
        (PRINT_CURRENT, "i(v1) = -"),
    ] {
        let folder = Folder::new();
        let stdout = folder.run(&format!("{CIRCUIT}{analysis}")).success();
        assert!(stdout.contains(expected), "{analysis}:\n{stdout}");
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}

#[test]
fn any_failed_analysis_fails_the_run() {
    for ending in [
        "v2 d 0 2\n.op",
        "v2 d 0 2\n.tran 1n 5n",
        "v2 d 0 2\n.control\nop\nquit\n.endc",
        ".control\ndc v9 0 1 1\nop\nquit 0\n.endc",
        ".dc v1 0 1 1\n.print dc v(nowhere)",
        "n2 d d 0 0 unknown\n.control\nop\nquit\n.endc",
        ".include absent.lib\n.op",
        ".control\nop\nquit 3\n.endc",
        "",
    ] {
        let error = Folder::new().run(&format!("{CIRCUIT}{ending}\n.end\n")).failure();
        assert!(error.contains("error: deck.cir: "), "{ending}:\n{error}");
    }
}

#[test]
fn a_parameter_out_of_range_is_named() {
    let outcome =
        Folder::new().run(&format!("{CIRCUIT}.model bad acmos tox=-4n\nn2 d d 0 0 bad\n{PRINT_CURRENT}"));
    let error = outcome.failure();
    assert!(error.lines().last().unwrap().contains("tox"), "{error}");
}

#[test]
fn includes_are_found_beside_a_deck_with_an_awkward_path() {
    let folder = Folder::new();
    let dir = "-my \"designs\" $HOME `id`;µ";
    folder.write(&format!("{dir}/models/top.lib"), ".include n.lib\n");
    folder.write(&format!("{dir}/models/n.lib"), ".model nch acmos\n");
    let circuit = "title\n.include models/top.lib\nv1 d 0 1\nn1 d d 0 0 nch\n";
    folder.write(
        &format!("{dir}/a b.cir"),
        &format!("{circuit}.control\nop\nwrdata current.txt i(v1)\n.endc\n"),
    );
    let mut command = folder.acmos(&["run", "--", &format!("{dir}/a b.cir")]);
    Outcome::of(command.env("TMPDIR", folder.path(dir))).success();
    // As in plain ngspice, results go to the working folder.
    assert!(fs::read_to_string(folder.path("current.txt")).unwrap().contains(" -"));
}

#[test]
fn a_deck_s_own_pre_osdi_line_does_no_harm_with_or_without_the_file() {
    let folder = Folder::new();
    let deck = format!("{CIRCUIT}.control\npre_osdi ./acmos.osdi\n.endc\n{PRINT_CURRENT}");
    for _ in ["absent", "present"] {
        let outcome = folder.run(&deck);
        assert_eq!(outcome.stderr, "");
        assert!(outcome.success().contains("i(v1) = -"));
        fs::copy(common::plugin(), folder.path("acmos.osdi")).unwrap();
    }
    assert!(folder.run(&deck.replace("./acmos.osdi", "psp.osdi")).stderr.contains("psp.osdi"));
}

#[test]
fn ngspice_keeps_its_code_models_and_the_user_s_settings() {
    let folder = Folder::new();
    folder.write(".spiceinit", "set greeting=hello\n");
    let ending =
        "a1 d twice amp\n.model amp gain(gain=2)\n.control\nop\necho $greeting $num_threads $&twice\n.endc";
    assert!(folder.run(&format!("{CIRCUIT}{ending}")).success().contains("hello 1 2"));
}

#[test]
fn raw_saves_the_vectors_and_replaces_only_this_deck_s_results() {
    let folder = Folder::new();
    assert!(folder.run(&format!("{CIRCUIT}.dc v1 0 1 0.5")).stderr.contains("--raw"));
    for _ in 0..2 {
        Outcome::of(&mut folder.acmos(&["run", "deck.cir", "--raw", "out.raw"])).success();
        assert_eq!(Plot::read_all(&folder.path("out.raw"))[0].real("d"), [0.0, 0.5, 1.0]);
    }
    let error = Outcome::of(&mut folder.acmos(&["run", "deck.cir", "--raw", "deck.cir"])).failure();
    assert!(error.contains("--force"), "{error}");
    assert!(fs::read_to_string(folder.path("deck.cir")).unwrap().starts_with(CIRCUIT));
}

#[test]
fn a_deck_that_cannot_be_read_is_named() {
    let folder = Folder::new();
    fs::create_dir(folder.path("folder.cir")).unwrap();
    for name in ["absent.cir", "folder.cir"] {
        assert!(Outcome::of(&mut folder.acmos(&["run", name])).failure().contains(name));
    }
}

#[test]
fn a_form_of_text_that_ngspice_cannot_read_is_named() {
    let folder = Folder::new();
    let card = "* a card\n.model nch acmos\n";
    let deck = format!("\u{feff}title\r\n.include card.lib\r\nv1 d 0 1\r\nn1 d d 0 0 nch\r\n{PRINT_CURRENT}");
    for (bytes, form) in [
        (card.encode_utf16().flat_map(u16::to_le_bytes).collect(), "UTF-16"),
        (card.replace('\n', "\r").into_bytes(), "CR alone"),
        (format!("\u{feff}{card}").into_bytes(), "byte-order mark"),
    ] {
        fs::write(folder.path("card.lib"), bytes).unwrap();
        let error = folder.run(&deck).failure();
        assert!(error.contains("card.lib") && error.contains(form), "{error}");
    }
    folder.write("card.lib", &card.replace('\n', "\r\n"));
    assert!(folder.run(&deck).success().contains("i(v1) = -"));
}

#[test]
fn a_shipped_netlist_runs_from_another_folder_without_warnings() {
    let (folder, deck) = (Folder::new(), common::repo("netlists/rf_bsim4_macro.cir"));
    let outcome = Outcome::of(folder.acmos(&["run", "--strict"]).arg(deck));
    assert!(outcome.success().contains("fmax") && folder.path("rf_bsim4_macro.raw").exists());
}
