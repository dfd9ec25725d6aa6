//! `acmos kit` on made-up kits, as a user runs it. The ranges of size are narrow, so that the fits are quick.

#[path = "../common/mod.rs"]
mod common;
mod library;
mod mistakes;
mod report;
mod resuming;

use common::Outcome;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// Would end a deck, and run in a page, if it were more than text.
const CREDIT: &str = "<script>alert(1)</script> & Co\n.end";
/// A spreadsheet would take it for a formula.
const FAST: &str = "-ff";

/// A folder with the made-up kits in it.
struct Desk(PathBuf);

impl Desk {
    fn new(name: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("kit_command").join(name);
        _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(folder.join("tmp")).unwrap();
        for kit in fs::read_dir(common::repo("tests/decks/toy_kits")).unwrap().map(Result::unwrap) {
            fs::copy(kit.path(), folder.join(kit.file_name())).unwrap();
        }
        Self(folder)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    #[track_caller]
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `words` are split at blanks.
    fn command(&self, words: &str) -> Command {
        let mut command = common::acmos_command();
        command.args(words.split_whitespace()).current_dir(&self.0).env("TMPDIR", self.path("tmp"));
        command
    }

    fn acmos(&self, words: &str) -> Outcome {
        Outcome::of(&mut self.command(words))
    }
}

/// A transistor with an RF mode and a resistor, at two corners and with mismatch, written to `out`.
static SHARED: LazyLock<(Desk, Outcome)> = LazyLock::new(|| {
    let desk = Desk::new("shared");
    let section = |(name, own): (&str, &str)| {
        format!(".lib {name}\n.lib micrometres.lib {own}\n.include resistor.lib\n.endl\n")
    };
    desk.write("foundry.lib", &[("tt", "tt"), (FAST, "ff"), ("tt_mm", "tt_mm")].map(section).concat());
    desk.write("resistor.lib", ".subckt poly a b c d w=1 l=1\nr1 a c {100*l/w}\nr2 a b 1\nr3 c d 1\n.ends\n");
    let mut command = desk.command(&format!(
        "kit --lib foundry.lib --section tt,{FAST},tt_mm --device poly,NCH_LV --supply 1.2 --w 1u:1.5u --l 0.2u:0.28u --out out"
    ));
    let outcome = Outcome::of(command.args(["--credit", CREDIT]));
    (desk, outcome)
});

#[track_caller]
fn shared() -> &'static (Desk, Outcome) {
    assert_eq!(SHARED.1.code, Some(0), "{}", SHARED.1.log());
    &SHARED
}

/// The drain current of `call` at each of these gate and drain voltages, in plain ngspice.
fn currents(file: &Path, section: &str, call: &str, biases: &[(f64, f64)]) -> Vec<f64> {
    let mut circuit = format!(".lib {} {section}\n", file.display());
    for (id, (vg, vd)) in biases.iter().enumerate() {
        circuit += &format!("vg{id} g{id} 0 {vg}\nvd{id} d{id} 0 {vd}\nx{id} d{id} g{id} 0 0 {call}\n");
    }
    let plot = common::simulate(&circuit, "op");
    (0..biases.len()).map(|id| -plot.scalar(&format!("i(vd{id})"))).collect()
}

/// Of the logarithms of the ratios.
fn rms_error(ours: &[f64], theirs: &[f64]) -> f64 {
    (ours.iter().zip(theirs).map(|(a, b)| (a / b).ln().powi(2)).sum::<f64>() / ours.len() as f64).sqrt()
}
