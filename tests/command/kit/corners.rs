//! The library's section follows the deck.

use super::*;

const LIBRARIES: [&str; 2] = ["ours.lib", "by_hand.lib"];

#[test]
fn the_section_is_the_one_whose_transistor_the_deck_has_loaded() {
    let folder = with_kit();
    folder.write("setup/corners.lib", ".lib slow\n.include slow.inc\n.endl\n");
    folder.write("setup/slow.inc", ".LIB ../pdk/kit.lib SS\n");
    for (models, section) in [
        (".lib pdk/kit.lib tt", "tt"),
        (".lib pdk/kit.lib tt\n.lib pdk/kit.lib tt", "tt"),
        (".lib setup/corners.lib slow", "ss"),
        (".lib pdk/kit.lib ss_low", "ss"),
        (".lib pdk/kit.lib tt\n.param on=1\n.param MISMATCH={on}", "tt_mm"),
        (".param mismatch=1\n.lib pdk/kit.lib tt\n.param sheet=7 w=3", "tt"),
    ] {
        for library in LIBRARIES {
            let outcome = run(&folder, &deck(models, CIRCUIT, THRESHOLD), &["--kit", library, "--strict"]);
            assert_eq!(section_of(&outcome), section, "{models}");
            assert_has(&outcome.stderr, &[&format!("1 × fet ({library}, section {section})")]);
        }
    }
}

#[test]
fn a_kit_without_sections_is_known_by_its_fingerprint_alone() {
    let (folder, models) = (with_kit(), ".param shift=0.1 mismatch=0\n.include pdk/devices/all.spice");
    assert_eq!(section_of(&run(&folder, &deck(models, CIRCUIT, THRESHOLD), &["--strict"])), "ss");
    let error = run(&folder, &deck(models, CIRCUIT, THRESHOLD), &["--kit", "by_hand.lib"]).failure();
    assert_has(&error, &["all.spice:2", "fet is in no .lib section", "tt, ss, tt_mm"]);
}

#[test]
fn a_missing_section_kit_or_library_is_named() {
    let folder = with_kit();
    folder.write("cut.lib", ".lib tt\n.model a acmos\n");
    folder.write("outer.lib", ".lib fast\n.lib pdk/kit.lib ff\n.endl\n");
    for (models, library, parts) in [
        (".lib pdk/kit.lib ff", "ours.lib", ["deck.cir:2", "no section ff for fet", "tt, ss, tt_mm"]),
        (".lib outer.lib fast", "ours.lib", ["deck.cir:2", "no section fast for fet", "tt, ss, tt_mm"]),
        (".lib pdk/kit.lib xx", "ours.lib", ["deck.cir:2", "kit.lib", "no section xx"]),
        (".lib gone.lib tt", "ours.lib", ["deck.cir:2", "cannot find", "gone.lib"]),
        (".lib pdk/kit.lib tt", "sky13", ["--kit sky13", "no such file", "sky130, sg13g2_lv, sg13g2_hv"]),
        (".lib pdk/kit.lib tt", "pdk/kit.lib", ["pdk/kit.lib:4", "--kit", "acmos kit"]),
        (".lib pdk/kit.lib tt", "cut.lib", ["cut.lib:1", "no .endl", "cut short"]),
    ] {
        assert_has(&run(&folder, &deck(models, CIRCUIT, "op"), &["--kit", library]).failure(), &parts);
    }
}

#[test]
fn a_change_that_no_section_has_is_named() {
    let folder = with_kit();
    for library in LIBRARIES {
        let changed = deck(".lib pdk/kit.lib ss\n.param shift=0.15", CIRCUIT, THRESHOLD);
        let outcome = run(&folder, &changed, &["--kit", library]);
        assert_eq!(section_of(&outcome), "ss");
        assert_has(&outcome.stderr, &["warning: deck.cir:3: this value of shift changes the foundry's fet"]);
    }
    let block = format!("{CIRCUIT}.subckt block d\n.param mismatch=1\nx1 d d 0 0 fet\n.ends\nx2 d block\n");
    let stderr =
        run(&folder, &typical(&block, "alterparam shift = 0.2\naltermod inner vto=1\nop"), &[]).stderr;
    assert_has(
        &stderr,
        &["deck.cir:6: this subcircuit has its own mismatch", "alterparam of shift", "altermod of inner"],
    );
}

#[test]
fn another_release_of_the_kit_runs_with_a_warning() {
    let folder = with_kit();
    folder.write("pdk/devices/all.spice", &DEVICES.replace("kp=100u", "kp=101u"));
    for corner in ["ss", "ss_low"] {
        let outcome = run(&folder, &deck(&format!(".lib pdk/kit.lib {corner}"), CIRCUIT, THRESHOLD), &[]);
        assert_eq!(section_of(&outcome), "ss");
        assert_has(&outcome.stderr, &["deck.cir:2: this kit's fet is not the one that section ss"]);
    }
}

#[test]
fn each_of_two_kits_keeps_its_own_corner() {
    let folder = with_kit();
    let renamed = |file: &str| std::fs::read_to_string(folder.path(file)).unwrap().replace("fet", "hv");
    folder.write("hv.lib", &renamed("by_hand.lib"));
    folder.write(
        "pdk/hv.lib",
        ".lib ss\n.subckt hv d g s b\nm0 d g s b core\n.model core nmos\n.ends\n.endl\n",
    );
    let (models, circuit) = (".lib pdk/kit.lib tt\n.lib pdk/hv.lib ss", format!("{CIRCUIT}x2 d g 0 0 hv\n"));
    let commands = format!("{THRESHOLD} @m.x2.m0[vth]");
    let outcome = run(&folder, &deck(models, &circuit, &commands), &["--kit", "ours.lib", "--kit", "hv.lib"]);
    assert_eq!(section_of(&outcome), "tt");
    assert!((printed(&outcome.stdout, "@m.x2.m0[vth]")[0] - 0.52).abs() < 0.004);
}
