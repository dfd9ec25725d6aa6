//! Every section of every library runs in plain ngspice, with our plugin alone.

use crate::common::{Outcome, Plot, plugin};
use crate::libraries::{CORNERS, LIBRARIES, Library};
use std::fs;
use std::process::Command;

/// What follows a transistor's size: twice nothing, to see the mismatch, and a multiplier.
const COPIES: [&str; 3] = ["", "", "m=3"];

/// For each device, the currents of its `COPIES` of eight fingers, with `settings` in `.spiceinit`.
fn currents(library: &Library, corner: &str, settings: &str) -> Vec<[f64; 3]> {
    let mut deck = format!("loading\n{}.option reltol=1e-6 seed=1\n", library.line(corner));
    for (i, (device, _)) in library.devices.iter().enumerate() {
        let volts =
            library.supply * if device.contains("pfet") || device.contains("pmos") { -0.8 } else { 0.8 };
        for (k, copies) in COPIES.iter().enumerate() {
            let (width, length) = (library.finger_widths[1].min(1.0), library.longest.min(0.5));
            let (node, call) = (format!("d{i}_{k}"), library.call(device, width, length, 8));
            deck += &format!("v{node} {node} 0 {volts}\nx{node} {node} {node} 0 0 {call} {copies}\n");
        }
    }
    deck += ".control\npre_osdi ./acmos.osdi\nset num_threads=1\nset filetype=binary\nop\nwrite out.raw\nquit\n.endc\n.end\n";
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(plugin(), folder.path().join("acmos.osdi")).unwrap();
    fs::write(folder.path().join(".spiceinit"), settings).unwrap();
    fs::write(folder.path().join("deck.cir"), deck).unwrap();
    let outcome = Outcome::of(Command::new("ngspice").args(["-b", "deck.cir"]).current_dir(&folder));
    // ngspice says this of any subcircuit that declares `m`, as one around a plugin must.
    let log = outcome.log().to_lowercase().replace("warning: m=xx on .subckt line", "");
    assert!(!log.contains("error") && !log.contains("warning"), "{} {corner}: {log}", library.file);
    assert_eq!(log.contains("compatibility modes selected"), !settings.is_empty(), "{log}");
    let plot = Plot::read_all(&folder.path().join("out.raw")).remove(0);
    (0..library.devices.len())
        .map(|i| [0, 1, 2].map(|k| plot.scalar(&format!("i(vd{i}_{k})")).abs()))
        .collect()
}

const HSPICE: &str = "set ngbehavior=hsa\n";

fn is_close(actual: f64, expected: f64) -> bool {
    (actual / expected - 1.0).abs() < 1e-5
}

#[test]
fn each_corner_gives_the_same_currents_with_and_without_hspice_compatibility() {
    for library in &LIBRARIES {
        for corner in CORNERS {
            let [plain, hspice] = ["", HSPICE].map(|settings| currents(library, corner, settings));
            let context = format!("{} {corner}: {plain:?} {hspice:?}", library.file);
            assert!(
                plain.concat().into_iter().zip(hspice.concat()).all(|(a, b)| is_close(a, b)),
                "{context}"
            );
            let is_sound = |&[one, twin, three]: &[f64; 3]| {
                one > 1e-5 && is_close(twin, one) && is_close(three, 3.0 * one)
            };
            assert!(plain.iter().all(is_sound), "{context}");
        }
    }
}

#[test]
fn each_mismatch_section_scatters_twins_around_its_corner() {
    for library in &LIBRARIES {
        for corner in CORNERS {
            let nominal = currents(library, corner, "");
            for settings in ["", HSPICE] {
                let drawn = currents(library, &format!("{corner}{}", library.mismatch), settings);
                for ([one, twin, _], [expected, ..]) in drawn.into_iter().zip(&nominal) {
                    let context = format!("{} {corner} {settings}: {one} {twin} {expected}", library.file);
                    assert!(one != twin && (one / expected - 1.0).abs() < 0.1, "{context}");
                }
            }
        }
    }
}
