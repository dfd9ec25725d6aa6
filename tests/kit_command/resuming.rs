//! Runs that are killed, on a kit whose settings are in a file of their own.

use crate::common::{self, Outcome};
use crate::{Desk, currents, rms_error};
use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

const ORDER: &str = "kit --lib metres.lib --include settings.spice --section devices --device pfet33 --supply 3.3 --w 2u --l 0.5u";

fn desk(name: &str) -> Desk {
    let desk = Desk::new(name);
    desk.write("settings.spice", ".param local_spread=1 shift=0 mobility=1\n");
    desk
}

static UNINTERRUPTED: LazyLock<(Desk, Outcome)> = LazyLock::new(|| {
    let desk = desk("uninterrupted");
    let outcome = desk.acmos(&format!("{ORDER} --out out"));
    assert_eq!(outcome.code, Some(0), "{}", outcome.log());
    (desk, outcome)
});

fn kill_at(step: &str, command: &mut Command) {
    let mut child = command.stdin(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let is_reached = lines.any(|line| line.contains(step));
    child.kill().unwrap();
    assert!(child.wait().unwrap().code().is_none() && is_reached, "it ended before {step}");
}

fn names(desk: &Desk, folder: &str) -> BTreeSet<String> {
    fs::read_dir(desk.path(folder))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect()
}

fn measurements(desk: &Desk) -> BTreeSet<String> {
    names(desk, "out/.acmos-measured").into_iter().filter(|name| name.ends_with(".f64")).collect()
}

#[test]
fn a_killed_run_leaves_no_library_and_the_next_resumes_to_the_same_one() {
    let (desk, order) = (desk("killed"), format!("{ORDER} --out out"));
    kill_at("fitting", &mut desk.command(&order));
    assert_eq!(Vec::from_iter(names(&desk, "out")), [".acmos-measured"]);
    let kept = measurements(&desk);
    desk.write(&format!("out/.acmos-measured/{}", kept.first().unwrap()), "cut short");
    desk.write("out/.acmos-measured/of-another-order.f64", "");

    let resumed = desk.acmos(&order);
    assert!(
        resumed.stderr.contains(&format!("Resumed {} of", kept.len() - 1)),
        "{kept:?}\n{}",
        resumed.log()
    );
    assert!(desk.read("out/kit.lib") == UNINTERRUPTED.0.read("out/kit.lib"));
    assert_eq!(measurements(&desk), measurements(&UNINTERRUPTED.0));
}

#[test]
fn another_ngspice_or_plugin_measures_anew_and_a_killed_run_deletes_nothing() {
    let desk = desk("setting");
    desk.write("script", "#!/bin/sh\n[ \"$1\" = --version ] && echo patched\nexec ngspice \"$@\"\n");
    // A file that this process had open for writing can be "busy" when another thread starts it.
    Outcome::of(Command::new("install").args(["script", "patched"]).current_dir(&desk.0)).success();
    let order = || desk.command(&format!("{ORDER} --out out"));
    let (mut commands, mut before) = ([order(), order(), order()], BTreeSet::new());
    commands[1].env("ACMOS_NGSPICE", desk.path("patched"));
    commands[2].arg("--osdi").arg(common::plugin());
    // Each later run is killed sooner, so that it can have no measurement to add under the same setting.
    for (command, step) in commands.iter_mut().zip(["[5/", "[2/", "[2/"]) {
        kill_at(step, command);
        let after = measurements(&desk);
        assert!(after.is_superset(&before) && after.len() > before.len(), "{command:?}");
        before = after;
    }
}

#[test]
fn mismatch_that_is_on_by_default_waits_behind_the_kits_switch() {
    let (desk, outcome) = &*UNINTERRUPTED;
    let (early, _) = outcome.stderr.split_once("[2/").unwrap();
    assert!(early.contains("pfet33 draws mismatch by default in section devices"), "{early}");
    assert!(early.contains(".param local_spread=1"), "{early}");
    let (library, call, biases) = (desk.path("out/kit.lib"), "pfet33 w=2u l=0.5u", [(-1.1, -1.5); 2]);
    let [off, on] =
        ["devices", "devices\n.param local_spread=1"].map(|lines| currents(&library, lines, call, &biases));
    assert!((off[0] / off[1] - 1.0).abs() < 1e-9 && on[0] != on[1], "{off:?} {on:?}");
    assert!(rms_error(&off, &currents(&desk.path("metres.lib"), "typical_matched", call, &biases)) < 0.05);
}

#[test]
fn under_run_the_deck_s_switches_count() {
    let (desk, _) = &*UNINTERRUPTED;
    let run = |models: &str, flags: &str| {
        let twin = |n| format!("v{n} d{n} 0 -1.5\nx{n} d{n} g 0 0 pfet33 w=2u l=0.5u\n");
        let circuit = format!("vg g 0 -1.1\n{}{}", twin(1), twin(2));
        let commands = "set num_threads=1\nop\nlet apart=abs(i(v1)/i(v2)-1)\nprint apart";
        desk.write("twins.cir", &format!("twins\n{models}\n{circuit}.control\n{commands}\n.endc\n.end\n"));
        desk.acmos(&format!("run --kit out/kit.lib twins.cir {flags}"))
    };
    let models = ".include settings.spice\n.lib metres.lib devices";
    for (switch, draws) in [("", true), (".param local_spread=0", false), (".param local_spread=3", true)] {
        let stdout = run(&format!("{models}\n{switch}"), "--strict").success();
        let apart: f64 =
            stdout.split("apart =").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap();
        assert_eq!(apart > 1e-9, draws, "{switch}: {apart}");
    }
    let stderr = run(&format!("{models}\n.param local_spread=0 shift=0.1"), "").stderr;
    let warnings = Vec::from_iter(stderr.lines().filter(|line| line.starts_with("warning: twins.cir")));
    assert!(matches!(warnings[..], [only] if only.contains("twins.cir:4: this value of shift")), "{stderr}");
}
