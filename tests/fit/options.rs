//! What the user of `acmos fit` can ask for, and what is refused.

use crate::common::{Outcome, acmos_command};
use crate::prober::{Device, KNOWN, bare_csv, csv};
use crate::{Lab, assert_within};
use approx::assert_relative_eq;

fn nmos() -> String {
    csv(&[Device::new(KNOWN, 1.8, 0.5e-6)])
}

fn pmos() -> String {
    csv(&[Device::new(&KNOWN.replace("vto=0.48", "type=-1 vto=-0.48"), -1.8, 0.5e-6)])
}

#[test]
fn threads_and_the_order_of_files_do_not_change_the_card() {
    let lab = Lab::with(&[("a.csv", &nmos()), ("b.csv", &csv(&[Device::new(KNOWN, 1.8, 2e-6)]))]);
    let cards = [("1", ["a.csv", "b.csv"]), ("3", ["b.csv", "a.csv"])].map(|(threads, files)| {
        let mut command = acmos_command();
        command
            .current_dir(&lab.0)
            .env("RAYON_NUM_THREADS", threads)
            .args(["fit", "--out", threads])
            .args(files);
        Outcome::of(&mut command).success();
        lab.text(&format!("{threads}/card.lib"))
    });
    assert!(cards[0].contains("vto_l="));
    assert_eq!(cards[0], cards[1]);
}

#[test]
fn both_polarities_give_two_models() {
    let lab = Lab::with(&[("n.csv", &nmos()), ("p.csv", &pmos())]);
    lab.fit("n.csv p.csv --name core", &[]);
    for model in ["core_n", "core_p"] {
        let errors = lab.compare(&format!("--card fit/card.lib --model {model} n.csv p.csv"), &[]);
        assert_eq!(errors.len(), 1);
        assert_within(&errors, &[("error", 0.5)]);
    }
}

#[test]
fn fixed_values_reach_the_card_with_their_signs() {
    let lab = Lab::with(&[("p.csv", &pmos())]);
    lab.fit("p.csv --fix vto=-0.5,rsw=100u --fix KF=1e-24", &[]);
    assert_eq!(["vto", "rsw", "kf"].map(|name| lab.value(name)), [-0.5, 1e-4, 1e-24]);
    assert_eq!(lab.parameter("vto")["status"], "fixed");
    // The other values make up for the wrong threshold and the resistance, which ngspice then applies too.
    assert_within(&lab.score("p.csv", &[]), &[("error", 3.0)]);
}

#[test]
fn a_start_card_keeps_what_the_data_do_not_show() {
    let start = ".model old acmos pmos tox=4n vto=-0.6 gamma=0.5 cj=1m ldif=0.4u u0_t=-1.2 tnom=27";
    let lab = Lab::with(&[("p.csv", &pmos()), ("old.lib", start)]);
    lab.fit("p.csv --start old.lib --model old --fix gamma", &[]);
    assert_eq!(
        ["type", "tox", "gamma", "cj", "u0_t"].map(|name| lab.value(name)),
        [-1.0, 4e-9, 0.5, 1e-3, -1.2]
    );
    assert_relative_eq!(lab.value("vto"), -0.48, epsilon = 0.01);
}

#[test]
fn mistakes_are_named_and_nothing_is_written() {
    let bare = bare_csv(&Device::new(KNOWN, 1.8, 0.5e-6).transfer());
    let cards = ".model b nmos level=54\n.model p acmos pmos";
    let dead = "vg,vd,id\n0,1,0\n1,1,0\n2,1,0\n";
    let lab = Lab::with(&[("n.csv", &nmos()), ("bare.csv", &bare), ("c.lib", cards), ("dead.csv", dead)]);
    for (arguments, expected) in [
        ("bare.csv", "bare.csv: the file does not state the width and length: give it with --w and --l"),
        ("gone.csv", "gone.csv"),
        ("dead.csv --w 1u --l 1u", "no current above the floor"),
        ("bare.csv --w 10u --l 5", "l = 5 is outside its range"),
        ("bare.csv --w 10u --l 1u --temp -300", "-300 is outside its range"),
        ("n.csv --fix vth=1", "no parameter 'vth'"),
        ("n.csv --fix gamma=-1", "gamma = -1 is outside its range"),
        ("n.csv --fix gamma", "needs a value"),
        ("n.csv --fix dl=-1u", "parameter l"),
        ("n.csv --name a;b", "cannot be a model name"),
        ("n.csv --start c.lib --model b", "not an acmos model"),
        ("n.csv --start c.lib --model p", "other polarity"),
    ] {
        let message = lab.run(&format!("fit --out fit {arguments}"), &[]).failure();
        assert!(message.contains(expected), "{arguments}: {message}");
        assert!(!lab.0.path().join("fit").exists());
    }
}

#[test]
fn an_edited_card_is_not_replaced() {
    let lab = Lab::with(&[("n.csv", &nmos())]);
    lab.fit("n.csv", &[]);
    std::fs::write(lab.0.path().join("fit/card.lib"), "* mine").unwrap();
    assert!(lab.run("fit --out fit n.csv", &[]).failure().contains("--force"));
    assert_eq!(lab.text("fit/card.lib"), "* mine");
}
