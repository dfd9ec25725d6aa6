//! `acmos run --kit`, on a toy kit in micrometres and a library that is plainly different from it.

mod compare;
mod corners;
mod decks;
mod paths;
mod warnings;

use crate::Folder;
use crate::common::Outcome;

/// `thick` has the inner name of `fet`, and is not in the library.
const DEVICES: &str = ".option scale=1u
.subckt fet d g s b w=1 l=1 nf=1 sa=0
m0 d g s b inner w={w} l={l}
.model inner nmos level=1 kp=100u vto={0.5 + shift + mismatch*agauss(0, 0.01, 1)}
.ends
.subckt thick d g s b w=1 l=1
m0 d g s b plain w={w} l={l}
.ends
.model plain nmos level=1 kp=10u vto=0.5
.subckt poly a b l=1
r1 a b {sheet*l}
.ends
";

/// The section, its shift of the threshold, its sheet resistance, and whether it draws mismatch.
const SECTIONS: [(&str, f64, f64, u8); 5] = [
    ("tt", 0.0, 1e3, 0),
    ("ss", 0.1, 1e3, 0),
    ("ff", -0.1, 1e3, 0),
    ("ss_low", 0.1, 500.0, 0),
    ("tt_mm", 0.0, 1e3, 1),
];
/// The threshold tells which of the library's sections a deck got.
const FITTED: [(&str, f64); 3] = [("tt", 0.41), ("ss", 0.52), ("tt_mm", 0.43)];

/// Those of `fet` in the sections of `FITTED`. Released libraries hold such values, so they must not change.
const FINGERPRINTS: [&str; 3] = ["b081f18185e69e73", "ddb2fd82909a5816", "1fee1c0bcaf411a0"];

const CIRCUIT: &str = "vd d 0 1 ac 1\nvg g 0 1\nx1 d g 0 0 fet w=2 l=1\n";
const THRESHOLD: &str = "op\nprint @m.x1.m0[vth]";

/// `pdk/kit.lib`, `ours.lib`, and `by_hand.lib`, which is the same without its provenance.
fn with_kit() -> Folder {
    let folder = Folder::new();
    folder.write("pdk/devices/all.spice", DEVICES);
    let corner = |(name, shift, sheet, mismatch)| {
        format!(
            ".lib {name}\n.param shift={shift} sheet={sheet}\n.param mismatch={mismatch}\n.include devices/all.spice\n.endl {name}\n"
        )
    };
    folder.write("pdk/kit.lib", &SECTIONS.map(corner).concat());
    let section = |(&(name, vto), fingerprint): (&(&str, f64), &str)| {
        format!(
            ".lib {name}\n.model acmos_fet acmos vto={vto} opsign=1 ovmod=0 cgdo=0.1n\n\
             + lknot1=0.5u lknot2=1u lknot3=4u lknot4=0 wknot1=1u wknot2=10u\n\
             * stands in for: fet fingerprint={fingerprint} scale=1e-6 ignores=sa\n\
             .subckt fet d g s b w=1 l=1 nf=1 sa=0 m=1\n\
             n0 d g s b acmos_fet w={{w*1e-6}} l={{l*1e-6}} nf={{nf}} m={{m}}\n.ends\n.endl {name}\n"
        )
    };
    let library: String = FITTED.iter().zip(FINGERPRINTS).map(section).collect();
    folder.write("ours.lib", &library);
    folder.write("by_hand.lib", &library.replace("stands in for", "note"));
    folder
}

fn deck(models: &str, circuit: &str, commands: &str) -> String {
    format!("title\n{models}\n{circuit}.control\nset num_threads=1\n{commands}\n.endc\n.end\n")
}

fn typical(circuit: &str, commands: &str) -> String {
    deck(".lib pdk/kit.lib tt", circuit, commands)
}

fn run(folder: &Folder, deck: &str, flags: &[&str]) -> Outcome {
    folder.write("deck.cir", deck);
    let library: &[&str] = if flags.contains(&"--kit") { &[] } else { &["--kit", "ours.lib"] };
    Outcome::of(folder.acmos(&["run", "deck.cir"]).args(library).args(flags))
}

/// Every value that was printed as `name = value`.
fn printed(output: &str, name: &str) -> Vec<f64> {
    let values = output.lines().filter_map(|line| line.strip_prefix(name)?.trim_start().strip_prefix('='));
    values.map(|value| value.split_whitespace().next().unwrap().parse().unwrap()).collect()
}

/// The library's section, by the threshold that `THRESHOLD` printed.
#[track_caller]
fn section_of(outcome: &Outcome) -> &'static str {
    let vth = printed(&outcome.stdout, "@m.x1.m0[vth]");
    let found = FITTED.iter().find(|(_, vto)| vth.len() == 1 && (vth[0] - vto).abs() < 0.004);
    found.unwrap_or_else(|| panic!("{}", outcome.log())).0
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in\n{text}"));
}
