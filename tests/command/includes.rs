//! `acmos run` checks the very files that ngspice reads.

use crate::Folder;
use crate::common::Outcome;
use std::fs;

const CIRCUIT: &str = "v1 d 0 1\nn1 d d 0 0 nch\n.op\n";

/// A card whose misspelt parameter shows which file was read, both to us and to ngspice.
fn card(mark: &str) -> String {
    format!(".model nch acmos in_{mark}=1\n")
}

#[track_caller]
fn assert_both_read(outcome: Outcome, mark: &str) {
    let log = outcome.log();
    let messages = [format!("has no parameter in_{mark},"), format!("unrecognized parameter (in_{mark})")];
    assert!(outcome.code == Some(0) && messages.iter().all(|text| log.contains(text)), "{mark}:\n{log}");
}

#[test]
fn folders_are_tried_in_ngspice_s_order() {
    let folder = Folder::new();
    let places = ["work", "first", "input", "second", "deck", "kit"];
    places.iter().for_each(|place| _ = folder.write(&format!("{place}/card.lib"), &card(place)));
    folder.write("kit/corners.lib", ".lib tt\n.include card.lib\n.endl\n");
    folder.write("deck/a.cir", &format!("title\n.lib ../kit/corners.lib tt\n{CIRCUIT}"));
    folder.write(
        ".spiceinit",
        "setcs sourcepath = ( $TOP/first $sourcepath )\nsetcs sourcepath = ( $sourcepath ../second )\n",
    );
    for place in places {
        let mut command = folder.acmos(&["run", "../deck/a.cir"]);
        command.current_dir(folder.path("work")).env("TOP", folder.0.path());
        assert_both_read(Outcome::of(command.env("NGSPICE_INPUT_DIR", folder.path("input"))), place);
        fs::remove_file(folder.path(&format!("{place}/card.lib"))).unwrap();
    }
}

#[test]
fn the_spiceinit_that_counts_is_ngspice_s() {
    let folder = Folder::new();
    let places = ["deck", "named", "work", "home"];
    for place in places {
        folder.write(&format!("{place}/.spiceinit"), &format!("set sourcepath = ( ../{place}/models )\n"));
        folder.write(&format!("{place}/models/card.lib"), &card(place));
    }
    folder.write("deck/a.cir", &format!("title\n.include card.lib\n{CIRCUIT}"));
    for place in places {
        let mut command = folder.acmos(&["run", "../deck/a.cir"]);
        command.current_dir(folder.path("work")).env("HOME", folder.path("home"));
        assert_both_read(Outcome::of(command.env("SPICE_USERINIT_DIR", folder.path("named"))), place);
        fs::remove_file(folder.path(&format!("{place}/.spiceinit"))).unwrap();
    }
}

fn run_with_variables(folder: &Folder, line: &str, more: &[&str]) -> Outcome {
    folder.write("pdk/kit/card.lib", &card("kit"));
    folder.write("pdk/kit/corners.lib", ".lib tt\n.inc card.lib\n.endl\n");
    folder.write("deck.cir", &format!("title\n{line}\n{CIRCUIT}"));
    let variables = [("ROOT", "pdk"), ("KIT", "kit"), ("CARD", "card.lib"), ("WHOLE", "pdk/kit/card.lib")];
    Outcome::of(folder.acmos(&["run", "deck.cir"]).args(more).envs(variables))
}

#[test]
fn variables_and_the_home_folder_are_expanded() {
    for line in [
        ".include $ROOT/kit/card.lib",
        ".include \"$ROOT/$KIT/card.lib\"",
        ".lib $ROOT/$KIT/corners.lib TT",
        ".include $WHOLE",
        ".include ~/pdk/kit/card.lib",
    ] {
        assert_both_read(run_with_variables(&Folder::new(), line, &[]), "kit");
    }
    let folder = Folder::with_decks();
    let mut command = folder.acmos(&["run", "--strict", "two_variables.cir"]);
    let error = Outcome::of(command.env("PDK_ROOT", ".").env("PDK", "kit")).failure();
    assert!(error.contains("kit/common.lib:1: model nch: acmos has no parameter vtoo"), "{error}");
}

#[test]
fn what_ngspice_does_not_find_is_reported() {
    for (line, expected) in [
        (".include gone.lib", "cannot find gone.lib"),
        (".include $ACMOS_UNSET/card.lib", "ACMOS_UNSET is not set"),
        (".include ${ROOT}/kit/card.lib", "{ROOT} is not set"),
        (".include pdk/$KIT/card.lib", "cannot find pdk/$KIT/card.lib"),
        (".include $ROOT/$KIT/$CARD", "cannot find pdk/kit/$CARD"),
        (".lib pdk/kit/corners.lib ss", "no section ss, only tt"),
    ] {
        let strict = run_with_variables(&Folder::new(), line, &["--strict"]).failure();
        assert!(strict.contains("warning: deck.cir:2: ") && strict.contains(expected), "{strict}");
        let plain = run_with_variables(&Folder::new(), line, &[]).failure();
        assert!(!plain.contains("unrecognized parameter"), "ngspice finds it: {line}");
    }
}
