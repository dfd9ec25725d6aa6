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

/// The warnings about one of `tests/decks`.
fn warnings_about(deck: &str) -> Vec<String> {
    let outcome = Outcome::of(&mut Folder::with_decks().acmos(&["run", "--strict", deck]));
    let warnings: Vec<_> = outcome.stderr.lines().filter(|line| line.starts_with("warning:")).collect();
    assert_eq!(outcome.code, Some(i32::from(!warnings.is_empty())), "{}", outcome.log());
    warnings.into_iter().map(str::to_owned).collect()
}

#[test]
fn a_wrapper_that_sees_to_the_scale_draws_no_warning() {
    assert_eq!(warnings_about("dropin_scale.cir"), [""; 0]);
    let circuit = |unit: &str| {
        format!(
            ".option scale=1u\n.param um={unit}\n.model nch acmos vmax=1e5\n.subckt fet d w=1 l=1\n\
             .param length='l*um'\n{DEVICE} w={{w*um}} l=length\n.ends\nx1 d fet w=2 l=0.1"
        )
    };
    assert_warns(&circuit("1"), &circuit("1u"), &["deck.cir:2:", "scale", "n.x1.n1"]);
}

#[test]
fn a_shrink_does_not_reach_our_devices() {
    let circuit = |l| format!(".option scale=0.5\n.model nch acmos vmax=1e5\n{DEVICE} w={l} l={l}");
    assert_warns(&circuit("0.1u"), &circuit("{0.1u*0.5}"), &["deck.cir:2:", "scale"]);
}

#[test]
fn m_passes_through_calls_but_replaces_their_own() {
    let warnings = warnings_about("dropin_m.cir");
    assert!(warnings.len() == 1 && warnings[0].contains("dropin_m.cir:29: x3: m= on this call replaces"));
    // By HSPICE's rules ngspice multiplies, and nothing is wrong.
    let folder = Folder::with_decks();
    folder.write(".spiceinit", "set ngbehavior=hsa\n");
    let printed = Outcome::of(&mut folder.acmos(&["run", "--strict", "dropin_m.cir"])).success();
    assert!(printed.contains("i(v3)/i(v0) = 1.2"), "{printed}");
}

#[test]
fn m_may_arrive_by_any_route() {
    let circuit = |inside| {
        format!(".model nch acmos\n.param n=4\n.subckt fet d m=1\n{inside}\n.ends\nx1 d fet m={{n}}")
    };
    let mistaken = circuit(format!(".if (m>9)\n{DEVICE} m={{m}}\n.else\n{DEVICE}\n.endif"));
    assert_warns(&mistaken, &circuit(format!("{DEVICE} w={{m*1u}}")), &["x1", "does not reach"]);
}

#[test]
fn sizes_in_micrometres() {
    let warnings = warnings_about("sizes_in_um.cir");
    assert!(
        warnings.len() == 1 && warnings[0].contains("sizes_in_um.cir:3: n1: w=1 is in metres"),
        "{warnings:?}"
    );
    for (circuit, expected) in [
        (format!(".model nch acmos\n{DEVICE} w=1u l=0.15"), "write l=0.15u"),
        (format!(".model nch acmos w=0.42\n{DEVICE}"), "write w=0.42u"),
        (format!(".model nch acmos\n{DEVICE} ad=0.29"), "write ad=0.29p"),
        (
            format!(
                ".model nch acmos\n.subckt a d w=1u\n{DEVICE} w={{w}}\n.ends\nx1 d a\nx2 d a w=2\nx3 d a w=3"
            ),
            "n.x2.n1: w=2",
        ),
    ] {
        let (warnings, _) = warnings_and_current(&circuit);
        assert!(warnings.len() == 1 && warnings[0].contains(expected), "{warnings:?}");
    }
    let power = format!(".model nch acmos\n{DEVICE} w=0.5 nf=5000\n.subckt idle d\n{DEVICE} w=1\n.ends");
    assert_eq!(warnings_and_current(&power).0, [""; 0]);
}

#[test]
fn a_sum_without_braces() {
    let card = |value| format!(".param v=0.1\n.model nch acmos level=1 vto={value}\n{DEVICE}");
    assert_warns(&card("0.4*2"), &card("max(v, 0.4)*2"), &["deck.cir:3:", "vto={0.4*2}"]);
}

#[test]
fn an_unknown_instance_parameter_is_explained_with_its_file_and_line() {
    for (more, expected) in [
        ("\n+ sca=1", "cells.lib:4: n1: acmos has no instance parameter sca"),
        (" delvt0=1m", "Did you mean delvto?"),
        (" vto=0.4", "Set it on the .model line"),
        (" off", "no instance parameter off"),
    ] {
        let folder = Folder::new();
        folder.write("cells.lib", &format!(".model nch acmos\n.subckt cell d\n{DEVICE}{more}\n.ends\n"));
        let error = folder.run("title\n.include cells.lib\nv1 d 0 1\nx1 d cell\nx2 d cell\n.op").failure();
        assert_eq!(error.matches(expected).count(), 1, "{error}");
    }
    let harmless = format!(".model nch acmos\n{DEVICE} dt=3\n.if (0)\nn2 d d 0 0 nch sca=1\n.endif");
    assert_eq!(warnings_and_current(&harmless).0, [""; 0]);
}

#[test]
fn a_schematic_s_instance_line_and_operating_point_names_work() {
    let run = |deck| Outcome::of(&mut Folder::with_decks().acmos(&["run", "--strict", deck]));
    assert!(run("layout_params.cir").success().contains("@n1[ids] = "));
    let saved = run("savecurrents.cir");
    assert!(saved.stderr.contains("note: savecurrents.cir:3: ngspice's savecurrents skips plugin devices"));
    let printed = saved.success();
    assert!(
        ["@n1[id] = ", "@n1[vgs] = 1.0", "@n1[vds] = 1.0"].iter().all(|text| printed.contains(text)),
        "{printed}"
    );
}

#[test]
fn savecurrents_skips_our_devices_and_the_note_says_what_to_save() {
    let run = |save: &str| {
        let folder = Folder::new();
        folder.write(
            "deck.cir",
            &format!(
                "title\n.option savecurrents\n.model nch acmos\n.subckt a d\n{DEVICE}\n.ends\nx1 d a\nv1 d 0 1\n{save}\n\
                 .control\ndc v1 0 1 0.25\nprint length(@n.x1.n1[id])\n.endc\n"
            ),
        );
        Outcome::of(&mut folder.acmos(&["run", "--strict", "deck.cir"]))
    };
    let (without, with) = (run(""), run(".save all @n.x1.n1[id]"));
    assert!(
        without.stderr.contains("note: deck.cir:2:") && without.stderr.contains(".save all @n.x1.n1[id]")
    );
    assert!(without.success().contains("[id]) = 1.0"));
    assert!(!with.stderr.contains("note:") && with.success().contains("[id]) = 5.0"));
}

#[test]
fn mult_counts_no_devices() {
    let circuit = |more| format!(".model nch acmos\n{DEVICE} mult=4 {more}");
    assert_warns(&circuit(""), &circuit("m=4 sa=1u"), &["deck.cir:3: n1: mult has no effect"]);
}

#[test]
fn a_scale_does_not_reach_an_overlap() {
    let warnings = |option, w| {
        warnings_and_current(&format!("{option}\n.model ov acmos_ov cpgd=1n\nn1 d 0 ov {w}\nr1 d 0 1k")).0
    };
    let scaled = warnings(".option scale=1u", "w=10");
    assert!(
        scaled.len() == 1 && scaled[0].contains("deck.cir:2: .option scale does not reach"),
        "{scaled:?}"
    );
    for (option, w) in [(".option scale=1u", "w=10u"), (".option scale=1u", ""), ("", "w=10")] {
        assert_eq!(warnings(option, w), [""; 0]);
    }
}

#[test]
fn a_size_that_a_subcircuit_takes_from_its_caller() {
    let circuit = |w| {
        format!(
            ".model nch acmos\n.subckt inner d\n{DEVICE} w={{w}}\n.ends\n\
             .subckt outer d w=1u\nx1 d inner\n.ends\nx1 d outer\nx2 d outer w={w}"
        )
    };
    assert_warns(&circuit("2"), &circuit("2u"), &["n.x2.x1.n1: w=2 is in metres"]);
}

#[test]
fn every_call_that_loses_its_m_is_named() {
    let cell = format!(".model nch acmos\n.subckt cell d\n{DEVICE}\n.ends");
    let (warnings, _) = warnings_and_current(&format!("{cell}\nx1 d cell\nx2 d cell m=2\nx3 d cell m=2"));
    assert!(warnings.len() == 2 && warnings[0].contains("x2") && warnings[1].contains("x3"), "{warnings:?}");
}
