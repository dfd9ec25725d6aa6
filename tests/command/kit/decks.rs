//! Everything but the transistors works as in plain `acmos run`.

use super::*;
use std::fs;

#[test]
fn the_other_devices_are_the_foundry_s_and_all_are_counted() {
    let circuit = "vd d 0 1\nvt t 0 1.5\nvr r 0 1\n.subckt pair d\nxa d d 0 0 fet\nxb d d 0 0 fet\n.ends\n\
                   x1 d pair\nx2 d pair\nx3 t t 0 0 thick w=4 l=2\nx4 r 0 poly l=4\n";
    let outcome = run(
        &with_kit(),
        &deck(".lib pdk/kit.lib ss_low", circuit, "op\nprint i(vt) i(vr) @m.x3.m0[w]"),
        &["--strict"],
    );
    assert_has(&outcome.stderr, &["Replaced 4 × fet", "foundry's models: 1 × thick"]);
    let stdout = outcome.success();
    assert_eq!(["i(vt)", "i(vr)", "@m.x3.m0[w]"].map(|name| printed(&stdout, name)[0]), [-1e-5, -5e-4, 4e-6]);
}

#[test]
fn what_the_deck_does_not_use_is_not_loaded_and_needs_no_plugin() {
    let folder = with_kit();
    let unused =
        ".param broken={nowhere}\n.subckt other a\nn1 a a 0 0 psp\n.model psp psp103va toxo=2n\n.ends\n";
    folder.write("pdk/devices/all.spice", &format!("{DEVICES}{unused}"));
    folder.write(".spiceinit", "osdi /absent/psp103.osdi\nset ngbehavior=hsa\n");
    let commands = format!("pre_osdi ./psp103_nqs.osdi\n{THRESHOLD}");
    let outcome = run(&folder, &typical(CIRCUIT, &commands), &["--strict"]);
    assert_eq!((section_of(&outcome), outcome.code), ("tt", Some(0)));
    assert!(!outcome.log().to_lowercase().contains("osdi"), "{}", outcome.log());
    let error = run(&folder, &typical(&format!("{CIRCUIT}x2 d other\n"), &commands), &[]).failure();
    assert_has(&error, &["1 × other", "/absent/psp103.osdi"]);
}

#[test]
fn the_deck_s_folder_serves_as_ever_and_stays_clean() {
    let folder = with_kit();
    folder.write("my design/.spiceinit", "set greeting=hello\n");
    folder.write("my design/parts.inc", &format!("{CIRCUIT}.end\n"));
    folder.write("my design/shown.txt", "echo $greeting\n");
    folder.write("my design/more.cir", &format!("*ng_script\n.control\n{THRESHOLD}\n.endc\n"));
    let commands =
        ".include shown.txt\nsource more.cir\nwrdata here.txt v(d)\nwrdata $inputdir/there.txt v(d)";
    folder.write("my design/top.cir", &deck(".lib ../pdk/kit.lib tt", ".include parts.inc\n", commands));
    let outcome =
        Outcome::of(&mut folder.acmos(&["run", "--kit", "ours.lib", "--strict", "my design/top.cir"]));
    assert_eq!(section_of(&outcome), "tt");
    assert_has(&outcome.success(), &["hello"]);
    assert!(folder.path("here.txt").exists() && folder.path("my design/there.txt").exists());
    assert_eq!(fs::read_dir(folder.path("my design")).unwrap().count(), 6);
}

#[test]
fn a_sourced_circuit_is_swapped_too() {
    let folder = with_kit();
    folder.write("slow.cir", &format!("slow\n.lib pdk/kit.lib ss\n{CIRCUIT}.end\n"));
    assert_eq!(
        section_of(&run(&folder, &deck("", "", &format!("source slow.cir\n{THRESHOLD}")), &["--strict"])),
        "ss"
    );
}

#[test]
fn loops_alter_and_reset_work_in_the_kit_s_units() {
    let circuit = ".param wide=2\nvd d 0 1\nvg g 0 1\nx1 d g 0 0 fet w={wide} l=1\n";
    let commands = "op\nprint i(vd)\nforeach w 4 8\nalter @m.x1.m0[W] = $w ; microns\nop\nprint i(vd)\nend\n\
                    alter m.x1.m0 w=6\nop\nprint i(vd)\nalterparam wide=10\nreset\nop\nprint i(vd)";
    let currents = printed(&run(&with_kit(), &typical(circuit, commands), &["--strict"]).success(), "i(vd)");
    let widths: Vec<_> = currents.iter().map(|current| (2e3 * current / currents[0]).round() / 1e3).collect();
    assert_eq!(widths, [2.0, 4.0, 8.0, 6.0, 10.0]);
}

#[test]
fn a_failure_has_its_exit_code_and_the_user_s_file_and_line() {
    let folder = with_kit();
    for mistake in ["d1 d 0 nomodel", "r1 d 0 {nowhere}"] {
        folder.write("parts.inc", &format!("* parts\n\n{CIRCUIT}{mistake}\n"));
        assert_has(
            &run(&folder, &typical(".include parts.inc\n", "op"), &[]).failure(),
            &["line 6 of parts.inc"],
        );
    }
    assert_has(
        &run(&folder, &typical(CIRCUIT, "dc vx 0 1 1"), &[]).failure(),
        &["deck.cir: the simulation failed"],
    );
}
