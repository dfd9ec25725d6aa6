//! `acmos run` points out what ngspice accepts in silence, and nothing else.

use crate::Folder;
use crate::common::Outcome;

/// The warnings about a circuit on node `d`, and the current that it draws.
fn warnings_and_current(circuit: &str) -> (Vec<String>, f64) {
    let outcome =
        Folder::new().run(&format!("title\n{circuit}\nv1 d 0 1\n.control\nop\nprint i(v1)\n.endc\n"));
    let warnings = outcome.stderr.lines().filter(|line| line.starts_with("warning: deck.cir"));
    let warnings = warnings.map(str::to_owned).collect();
    let stdout = outcome.success();
    (warnings, stdout.lines().find_map(|line| line.strip_prefix("i(v1) = ")).unwrap().parse().unwrap())
}

/// The mistake draws one warning and really changes the result; its cure draws none.
#[track_caller]
fn assert_warns(mistaken: &str, cured: &str, expected: &[&str]) {
    let ((warnings, wrong), (none, right)) = (warnings_and_current(mistaken), warnings_and_current(cured));
    assert!(warnings.len() == 1 && expected.iter().all(|text| warnings[0].contains(text)), "{warnings:?}");
    assert_eq!(none, [""; 0]);
    assert!((wrong / right - 1.0).abs() > 0.1, "the mistake is harmless: {wrong} against {right}");
}

const DEVICE: &str = "n1 d d 0 0 nch";

#[test]
fn a_parenthesis_that_touches_the_module() {
    let card = |space| format!(".MODEL nch ACMOS{space}(vto=0.2 gamma=0.4)\n{DEVICE}");
    assert_warns(&card(""), &card(" "), &["deck.cir:2:", "vto", "space"]);
}

#[test]
fn a_misspelt_parameter() {
    let card = |name| format!(".model nch acmos nmos\n* a comment\n+ VT0=0.4 {name}=1e4\n{DEVICE}");
    assert_warns(&card("vmxa"), &card("vmax"), &["deck.cir:4:", "vmxa", "Did you mean vmax?"]);
}

#[test]
fn a_parameter_needs_a_value_but_no_equals_sign() {
    let card = |ending| format!(".model nch acmos {ending}\n{DEVICE}");
    assert_warns(&card("vto"), &card("vto 0.2"), &["deck.cir:2:", "vto has no value"]);
}

#[test]
fn a_noise_figure_under_klu() {
    let run = |solver: &str, noise: &str| {
        Folder::new().run(&format!(
            "title\n.model nch acmos\nv1 g 0 dc 1 portnum 1\nv2 d 0 dc 1 portnum 2\nn1 d g 0 0 nch\n\
             .option {solver}\n.control\nsp lin 3 1g 2g {noise}\n.endc\n"
        ))
    };
    assert!(run("klu", "1").stderr.contains("warning: deck.cir:8: ngspice gives a wrong noise figure"));
    for quiet in [run("klu", ""), run("klu", "0"), run("sparse", "1")] {
        assert!(quiet.code == Some(0) && !quiet.stderr.contains("warning:"), "{}", quiet.log());
    }
}

#[test]
fn m_on_a_model_line() {
    assert_warns(
        &format!(".model nch acmos m=4\n{DEVICE}"),
        &format!(".model nch acmos\n{DEVICE} m=4"),
        &["deck.cir:2:"],
    );
}

#[test]
fn m_on_a_subcircuit_call_even_two_levels_up() {
    let circuit = |declared, passed| {
        format!(
            ".model nch acmos\n.subckt inner d {declared}\n{DEVICE} {passed}\n.ends\n\
             .subckt outer d {declared}\nx1 d inner {passed}\n.ends\nx2 d outer M = 4"
        )
    };
    assert_warns(&circuit("k=1", ""), &circuit("m=1", "m={m}"), &["deck.cir:9:", "x2", "m={m}"]);
    assert_warns(
        &circuit("m=1 k=1", "k=2").replace("nch k=2", "nch"),
        &circuit("params: m=1", "m='m'"),
        &["deck.cir:9:"],
    );
}

#[test]
fn m_that_a_subcircuit_passes_to_only_some_of_its_devices() {
    let circuit = |passed| {
        format!(
            ".model nch acmos\n.subckt pair d m=1\n{DEVICE} m={{m}}\nn2 d d 0 0 nch {passed}\n.ends\nx1 d pair m=4"
        )
    };
    assert_warns(&circuit(""), &circuit("m={m}"), &["deck.cir:7:", "x1"]);
    assert_warns(&circuit("m=1"), &circuit("m={copies}\n.param copies={m}"), &["deck.cir:7:"]);
}

#[test]
fn option_scale() {
    let circuit = |option, size| format!(".model nch acmos vmax=1e5\n{option}\n{DEVICE} w={size} l={size}");
    assert_warns(
        &circuit(".options gmin=1e-12 scale=1u", "0.2"),
        &circuit(".option scale=1", "0.2u"),
        &["deck.cir:3:", "scale"],
    );
}

#[test]
fn other_devices_and_models_draw_no_warning() {
    let others = ".model sq nmos(kp=1m lambda=0.1)\n.subckt load d\nm1 d d 0 0 sq\n.ends\nx1 d load m=4";
    let ours = format!(".model nch acmos w=2u ; vtoo=1\n.model ov acmos_ov cpgd=1f\n{DEVICE}\nn2 d 0 ov");
    for circuit in [format!("{others}\n{ours}"), format!("{others}\n.option scale=1u")] {
        assert_eq!(warnings_and_current(&circuit).0, [""; 0]);
    }
}

#[test]
fn mistakes_that_stop_ngspice_get_their_cure() {
    for (circuit, cure) in [
        (".model nch acmos\nm1 d d 0 0 nch", "starts with N"),
        (".model nch acmos type=pmos\nn1 d d 0 0 nch", "type=-1"),
    ] {
        let error = Folder::new().run(&format!("title\n{circuit}\nv1 d 0 1\n.op")).failure();
        assert!(error.contains(cure), "{error}");
    }
}

#[test]
fn strict_stops_at_a_mistake_in_an_included_section() {
    let folder = Folder::new();
    folder.write(
        "cards.lib",
        ".lib ff\n.model nch acmos unused=1\n.endl\n.lib tt\n.model nch acmos_ov tox=1n\n.endl\n",
    );
    folder.write("deck.cir", "title\n.lib cards.lib tt\nv1 d 0 1\nn1 d 0 nch\n.op\n");
    let outcome = Outcome::of(&mut folder.acmos(&["run", "--strict", "deck.cir"]));
    assert_eq!(outcome.stdout, "");
    let error = outcome.failure();
    assert!(
        error.contains("cards.lib:5: model nch: acmos_ov has no parameter tox") && !error.contains("unused"),
        "{error}"
    );
}
