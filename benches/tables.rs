//! Times `acmos design` and `acmos sparams` on large inputs and two cores, for `docs/design.md` and `docs/sparams.md`.

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "common/usage.rs"]
mod usage;

use std::f64::consts::TAU;
use std::fs;

/// 10 lengths × 49 gate voltages × 41 drain voltages × 5 bulk voltages.
const AXES: &str = "--l 0.2u:2u:0.2u --vgs 0:1.2:25m --vds 0:1.2:30m --vbs 0:-0.8:0.2";

fn main() {
    println!("| Design table of 100,450 points | Time | Peak memory | Target | |\n|---|---|---|---|---|");
    for (card, model) in
        [("ngspice-plugin/cards/sg13g2.lib", "sg13_lv_n"), ("tests/netlists/bsim4.lib", "nch")]
    {
        let mut command = common::acmos_command();
        command
            .args(["design", "--model", model])
            .args(AXES.split(' '))
            .arg("--card")
            .arg(common::repo(card));
        usage::of(command).report(card, 60.0, 500.0);
    }

    println!("\n| Touchstone file | Time | Peak memory | Of its size | Target |\n|---|---|---|---|---|");
    let folder = tempfile::tempdir().unwrap();
    for (frequencies, digits) in [(100_000, 9), (400_000, 9), (400_000, 4)] {
        let (path, text) = (folder.path().join("dut.s2p"), touchstone(frequencies, digits));
        fs::write(&path, &text).unwrap();
        let mut command = common::acmos_command();
        command.arg("sparams").arg(path);
        let (usage::Usage { seconds, megabytes }, size) = (usage::of(command), text.len() as f64 / 1e6);
        println!(
            "| {size:.0} MB, {digits} decimals | {seconds:.1} s | {megabytes:.0} MB | {:.1} | 5 |",
            megabytes / size
        );
    }
}

/// A transistor with one pole, as magnitudes and angles.
fn touchstone(frequencies: u32, digits: usize) -> String {
    let row = |step: u32| {
        let hertz = 1e5 * f64::from(step);
        let lag = TAU * hertz * 1e-11;
        let (size, angle) = (lag.hypot(1.0).recip(), -lag.atan().to_degrees());
        let values =
            [0.95, 2.0 * angle, 4.0 * size, 180.0 + angle, 0.1 * lag * size, 90.0 + angle, 0.7, angle];
        format!("{hertz} {}\n", values.map(|value| format!("{value:.digits$}")).join(" "))
    };
    std::iter::once("# Hz S MA R 50\n".to_owned()).chain((1..=frequencies).map(row)).collect()
}
