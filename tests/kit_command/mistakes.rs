//! Orders that cannot be carried out. Each gets a message that names the cause, and no library.

use crate::Desk;
use std::fs;

const SOUND: [(&str, &str); 7] = [
    ("--lib", "metres.lib"),
    ("--section", "typical_matched"),
    ("--device", "nfet33"),
    ("--supply", "3.3"),
    ("--w", "2u"),
    ("--l", "0.5u"),
    ("--out", "out"),
];

/// The messages of a sound order with these flags changed.
#[track_caller]
fn refusal(desk: &Desk, changed: &str) -> String {
    let kept = SOUND.iter().filter(|(flag, _)| !changed.split(' ').any(|word| word == *flag));
    let kept: String = kept.map(|(flag, value)| format!(" {flag} {value}")).collect();
    let messages = desk.acmos(&format!("kit {changed}{kept}")).failure();
    assert!(!desk.path("out/kit.lib").exists(), "{changed}");
    messages
}

#[test]
fn each_mistake_is_named_before_the_fit() {
    let desk = Desk::new("mistakes");
    desk.write("odd.lib", ".lib all\n.include oddities.lib\n.endl\n.lib broken\n.include moved.lib\n.endl\n");
    for (changed, expected) in [
        ("--lib gone.lib", &["gone.lib"][..]),
        ("--include gone.spice", &["gone.spice"]),
        ("--section typical,fast", &["metres.lib", "no section fast", "slow"]),
        ("--section a;b", &["--section", "a;b"]),
        ("--device nfet33,nfet3", &["metres.lib", "no model nfet3 ", "pfet33"]),
        ("--device $x", &["--device", "$x"]),
        ("--w 0.22:50", &["--w", "in metres"]),
        ("--l 2u:1u", &["--l", "least size comes first"]),
        ("--l 0.1u:0.2u", &["--l 100 nm to 200 nm is outside", "nfet33", "280 nm"]),
        ("--supply 3300", &["--supply 3300"]),
        ("--osdi gone.osdi", &["--osdi gone.osdi"]),
        ("--lib odd.lib --section broken", &["odd.lib:5", "moved.lib"]),
        (
            "--lib odd.lib --section all --device needs_plugin",
            &["needs_plugin does not simulate", "--osdi FILE"],
        ),
        ("--section devices", &["section devices", "nfet33 does not simulate", "--include FILE"]),
        ("--section typical_matched,devices", &["nfet33", "section devices", "--include FILE"]),
        (
            "--lib odd.lib --section all --device kelvin_resistor,isolated",
            &["no library was written", "kelvin_resistor does not behave", "isolated has 5 terminals"],
        ),
    ] {
        let messages = refusal(&desk, changed);
        let (progress, error) = messages.split_once("error: ").unwrap();
        assert!(expected.iter().all(|part| error.contains(part)), "{changed}: {messages}");
        assert!(!progress.contains("fitting"), "{changed}: {messages}");
    }
}

#[test]
fn a_file_of_the_users_stops_it_before_any_work() {
    let desk = Desk::new("taken");
    for name in ["kit.lib", "errors.csv", "report.html"] {
        let file = format!("for_{name}/{name}");
        fs::create_dir(desk.path(&format!("for_{name}"))).unwrap();
        desk.write(&file, "mine");
        let messages = refusal(&desk, &format!("--out for_{name}"));
        assert!(messages.starts_with(&format!("error: {file} exists")), "{messages}");
        assert_eq!(desk.read(&file), "mine");
    }
}

#[test]
fn a_transistor_that_the_fit_misses_by_far_is_left_out() {
    let desk = Desk::new("hopeless");
    let wavy = ".lib all\n.include oddities.lib\n.subckt wavy d g s b w=1u l=1u\nvsense d inner 0\n\
                m1 inner g s b ncore w={w} l={l}\nb1 d s i=0.8*i(vsense)*cos(40*v(g,s))\n.ends\n.endl\n";
    desk.write("wavy.lib", wavy);
    let messages = refusal(&desk, "--lib wavy.lib --section all --device wavy --supply 1.2");
    let (_, error) = messages.split_once("error: no device could be followed").expect(&messages);
    assert!(error.contains("wavy cannot be followed: the fit misses Id by"), "{messages}");
}

#[test]
fn the_help_has_an_example() {
    assert!(Desk::new("help").acmos("kit --help").success().contains("Example:\n  acmos kit --lib "));
}
