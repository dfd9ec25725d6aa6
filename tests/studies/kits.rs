//! Cards as foundries write them: sections, other plugins, wrappers, bins and random variation.

use crate::common::{self, Outcome};
use crate::{Desk, assert_close};
use std::process::Command;

const SIZE: &str = "--w 8u --l 0.5u --nf 4 --vgs 1 --vds 1";
const BSIM: &str = "level=54 version=4.8 toxe=4n wint=0.1u";

/// The drain current of each model, from `rf` and from `design` alike.
#[track_caller]
fn currents(desk: &Desk, options: &str) -> Vec<f64> {
    let [rf, design] = [("rf", "summary"), ("design", "design")].map(|(command, file)| {
        desk.acmos(&format!("{command} {options} {SIZE} --out {command}")).success();
        desk.rows(&format!("{command}/{file}.csv")).iter().map(|row| row.get("id")).collect::<Vec<_>>()
    });
    assert_eq!(rf, design);
    rf
}

#[track_caller]
fn current(card: &str) -> f64 {
    currents(&Desk::with_card(card), "--card card.lib --model t")[0]
}

/// The same transistor in plain ngspice. Its `instance` is on the nodes `d d 0 0`.
fn expected(model: &str, instance: &str, volts: f64) -> f64 {
    -common::simulate(
        &format!(".model x {model}\n{instance}\nvd d 0 {volts}\n.option gmin=1e-15 reltol=1e-6"),
        "op",
    )
    .scalar("i(vd)")
}

fn ours(params: &str, volts: f64) -> f64 {
    expected(&format!("acmos {params}"), "n1 d d 0 0 x w=8u l=0.5u nf=4", volts)
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(common::repo(&format!("tests/decks/{name}"))).unwrap()
}

#[test]
fn a_pmos_is_known_however_its_type_is_stated() {
    let wrapper =
        |inside: &str| format!(".subckt t d g s b w=1u l=1u nf=1 pol=-1\n{inside} w=w l=l nf=nf\n.ends");
    let expected = ours("pmos vto=-0.45 rg=5", -1.0);
    for card in [
        sample("card_type_param.lib").replace("pch", "t"),
        ".param n=1\n.func flip(x) {-x}\n.model t acmos type=flip(n) vto=-0.45 rg=5".into(),
        ".param p=1\n.if (p==0)\n.model t acmos\n.else\n.model t acmos type='p ? -1 : 1' vto=-0.45 rg=5\n.endif".into(),
        ".model c acmos\n".to_owned() + &wrapper(".model c acmos type={pol} vto=-0.45 rg=5\nn1 d g s b c"),
        ".model c acmos pmos vto=-0.45 rg=5\n.subckt i d g s b w=1 l=1 nf=1\nn1 d g s b c w=w l=l nf=nf\n.ends\n".to_owned()
            + &wrapper("x1 d g s b i"),
    ] {
        assert_close(current(&card), expected, 1e-5);
    }
}

#[test]
fn cards_are_read_as_ngspice_reads_them() {
    let expected = ours("vto=0.45", 1.0);
    for (file, models) in [("grammar_fields.lib", "a,b,c"), ("grammar_params.lib", "a")] {
        let found = currents(&Desk::with_card(&sample(file)), &format!("--card card.lib --model {models}"));
        assert_eq!(found.len(), models.split(',').count());
        found.into_iter().for_each(|id| assert_close(id, expected, 1e-5));
    }
}

#[test]
fn a_misspelt_model_behind_a_wrapper_draws_the_usual_warning() {
    let desk = Desk::with_card(&(sample("card_wrapper_typo.lib") + ".model idle acmos gama=1\n"));
    for command in ["rf", "design"] {
        let outcome = desk.acmos(&format!(
            "{command} --card card.lib --model nch --w 1u --l 1u --vgs 1 --vds 1 --out {command}"
        ));
        let warning = "warning: card.lib:1: model c: acmos has no parameter vtoo, and ngspice ignores it. Did you mean vto?\n";
        assert_eq!((outcome.code, outcome.stderr.as_str()), (Some(0), warning));
    }
}

#[test]
fn a_wrapper_s_unit_and_fingers_are_found_from_what_it_does() {
    let card = |option: &str, params: &str, inside: &str| {
        format!(
            "{option}\n.model c acmos vmax=1e5 dw=0.1u\n.model bsim nmos {BSIM}\n.subckt t d g s b w=1 l=1 {params}\n{inside}\n.ends"
        )
    };
    let expected_ours = ours("vmax=1e5 dw=0.1u", 1.0);
    for (option, params, sizes) in [
        (".option scale=1u", "nf=1", "w={w*1e-6} l={l*1e-6} nf={nf}"),
        (".option scale=1u", "ng=2", "w={w} l={l} nf={ng}"),
        ("", "nf=1", "w='w*1u' l='l*1u' nf=nf"),
        ("", "nf=1 ng=1", "w={w*ng} l={l} nf={ng}"),
        ("", "nf=1", "w={w} l={l} m={nf}"),
    ] {
        assert_close(current(&card(option, params, &format!("n1 d g s b c {sizes}"))), expected_ours, 1e-5);
    }
    let with_dummy = "ndummy s s s b c w=1u l=1u\nn1 d g s b c w={w*nf} l={l} nf={nf}";
    assert_close(current(&card("", "nf=1", with_dummy)), expected_ours, 1e-5);
    let expected_bsim = expected(&format!("nmos {BSIM}"), "m1 d d 0 0 x w=8u l=0.5u nf=4", 1.0);
    for (option, inside) in [
        ("", ".option scale=1u\nm1 d g s b bsim w=w l=l nf=nf"),
        ("", "m1 d g s b bsim w={w*1u} l={l*1u} nf=nf"),
    ] {
        assert_close(current(&card(option, "nf=1", inside)), expected_bsim, 1e-5);
    }
}

#[test]
fn a_bin_is_chosen_by_the_width_of_a_finger() {
    let bins = format!(
        ".model t.1 nmos {BSIM} vth0=0.4 lmin=0 lmax=1 wmin=0 wmax=3u\n.model t.2 nmos {BSIM} vth0=0.6 lmin=0 lmax=1 wmin=3u wmax=1"
    );
    for (option, vth) in [("", 0.4), (".option wnflag=0\n", 0.6)] {
        let expected = expected(&format!("nmos {BSIM} vth0={vth}"), "m1 d d 0 0 x w=8u l=0.5u nf=4", 1.0);
        assert_close(current(&format!("{option}{bins}")), expected, 1e-5);
    }
}

#[test]
fn random_variation_is_held_at_its_nominal_value() {
    let card = ".param shift = {0.2+0.2} + AGAUSS(0.05,0.3,1)\n.func spread(x) {x*unif(1,0.5)}\n\
        .model c acmos vto={shift} u0='gauss(0.03,0.5,3)'\n.subckt t d g s b w=1u l=1u nf=1\n.param more={limit(0,0.1)}\n\
        n1 d g s b c w={spread(w)} l=l nf=nf delvto='more + aunif(0, agauss(0.1,0.1,1))'\n.ends";
    assert_close(current(card), ours("vto=0.45 u0=0.03", 1.0), 1e-5);
    let printed =
        Desk::with_card(card).acmos(&format!("rf --card card.lib --model t {SIZE} --out out")).success();
    assert!(printed.contains("t has terms for random variation"), "{printed}");
}

#[test]
fn sections_are_chosen_and_compared() {
    let desk =
        Desk::with_card(".lib tt\n.param v=0.4\n.inc t.lib\n.endl\n.lib ss\n.param v=0.5\n.inc t.lib\n.endl");
    desk.write("t.lib", ".model t acmos vto={v}");
    let [tt, ss] = ["vto=0.4", "vto=0.5"].map(|params| ours(params, 1.0));
    assert_close(currents(&desk, "--card card.lib --section SS --model t")[0], ss, 1e-5);
    let both = currents(&desk, "--card card.lib --section tt --section ss --model t");
    assert_close(both[0], tt, 1e-5);
    assert_close(both[1], ss, 1e-5);
    assert_eq!(desk.rows("rf/summary.csv")[1].text("model"), "t-ss");
    for (options, expected) in [
        ("--model t", "--section: tt, ss"),
        ("--model t --section ff", "no section ff, only tt, ss"),
        ("--model u --section tt", "no model u in section tt, only t"),
        ("--model t,t,t --section tt,ss", "do not pair up"),
    ] {
        let error = desk.acmos(&format!("rf --card card.lib {options} {SIZE} --out out")).failure();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_parameter_that_a_subcircuit_lacks_is_not_dropped_in_silence() {
    let desk = Desk::with_card(&sample("compare_ng.lib"));
    let printed =
        desk.acmos(&format!("rf --card card.lib --model cell --param rfmode=1 {SIZE} --out out")).success();
    assert!(printed.contains("cell has no parameter rfmode"), "{printed}");
}

#[test]
fn another_plugin_needs_only_its_file() {
    let desk = Desk::with_card(
        ".lib tt\n.option scale=1u\n.model bare sqlaw k=1m\n.subckt t d g s b w=1u l=1u ng=1\n.model own sqlaw k=2m\n\
         n1 d g s b own w=w l=l nf=ng\n.ends\n.endl",
    );
    desk.write(
        "sqlaw.va",
        "`include \"disciplines.vams\"\nmodule sqlaw(d, g, s, b);\ninout d, g, s, b;\nelectrical d, g, s, b;\n\
         (* type=\"instance\" *) parameter real w = 1u;\n(* type=\"instance\" *) parameter real l = 1u;\n\
         (* type=\"instance\" *) parameter real nf = 1;\nparameter real k = 1m;\nanalog begin\n\
         I(d, s) <+ k * w / l * V(g, s) * V(g, s) + 1p * V(d, s);\nI(g, s) <+ ddt(1f * V(g, s));\nend\nendmodule\n",
    );
    Outcome::of(Command::new(common::openvaf()).arg("sqlaw.va").current_dir(desk.path(""))).success();
    std::fs::rename(desk.path("sqlaw.osdi"), desk.path("a$b;c.osdi")).unwrap();
    let (card, osdi) = ("--card card.lib --section tt", "--osdi a$b;c.osdi");
    let found = currents(&desk, &format!("{card} {osdi} --model bare,t"));
    assert_close(found[0], 16e-3, 1e-6);
    assert_close(found[1], 32e-3, 1e-6);

    let rows: String =
        (4..=12).map(|step| f64::from(step) / 10.0).map(|v| format!("{v},1,{}\n", 32e-3 * v * v)).collect();
    desk.write("iv.csv", &format!("vgs,vds,id\n{rows}"));
    let printed = desk.acmos(&format!("compare {card} {osdi} --model t iv.csv --w 8u --l 0.5u")).success();
    assert!(printed.contains("Id 0.0 %"), "{printed}");
    desk.acmos(&format!("run {osdi} rf/decks/t_w8u_l500n_nf4_t27.cir")).success();

    for (more, expected) in [
        ("", "plugin for sqlaw: give the compiled file with --osdi"),
        ("--osdi gone.osdi", "--osdi gone.osdi: cannot read"),
        ("--osdi sqlaw.va", "--osdi sqlaw.va: ngspice cannot load it"),
    ] {
        let error = desk.acmos(&format!("rf {card} --model t {more} {SIZE} --out out")).failure();
        assert!(error.contains(expected), "{error}");
    }
}
