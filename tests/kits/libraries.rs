//! What the shipped libraries offer, and the cards and instances that ngspice makes of them.

use crate::common::cards::{Case, models};
use crate::common::values::values;
use crate::common::{ngspice, repo};
use std::collections::BTreeMap;
use std::path::PathBuf;

pub const CORNERS: [&str; 5] = ["tt", "ss", "ff", "sf", "fs"];

/// Sizes are in micrometres.
pub struct Library {
    pub file: &'static str,
    pub supply: f64,
    /// Each with its shortest gate.
    pub devices: &'static [(&'static str, f64)],
    pub longest: f64,
    pub finger_widths: [f64; 2],
    /// What stands before a corner in a section's name, and after it for mismatch.
    pub prefix: &'static str,
    pub mismatch: &'static str,
    /// What follows a number of micrometres.
    unit: &'static str,
    fingers: &'static str,
    /// The settings that choose a card.
    pub modes: &'static [&'static str],
}

pub const SKY130: Library = Library {
    file: "sky130.lib",
    supply: 1.8,
    devices: &[
        ("sky130_fd_pr__nfet_01v8", 0.15),
        ("sky130_fd_pr__nfet_01v8_lvt", 0.15),
        ("sky130_fd_pr__pfet_01v8", 0.15),
        ("sky130_fd_pr__pfet_01v8_lvt", 0.35),
        ("sky130_fd_pr__pfet_01v8_hvt", 0.15),
    ],
    longest: 20.0,
    finger_widths: [0.42, 100.0],
    prefix: "",
    mismatch: "_mm",
    unit: "",
    fingers: "nf",
    modes: &[""],
};

/// The narrow devices of its standard cells.
const SKY130_SPECIAL: Library = Library {
    devices: &[("sky130_fd_pr__special_nfet_01v8", 0.15), ("sky130_fd_pr__special_pfet_01v8_hvt", 0.15)],
    longest: 0.18,
    finger_widths: [0.36, 0.42],
    ..SKY130
};

pub const SG13G2_LV: Library = Library {
    file: "sg13g2_lv.lib",
    supply: 1.2,
    devices: &[("sg13_lv_nmos", 0.13), ("sg13_lv_pmos", 0.13)],
    longest: 10.0,
    finger_widths: [0.15, 10.0],
    prefix: "mos_",
    mismatch: "_mismatch",
    unit: "u",
    fingers: "ng",
    modes: &["", "rfmode=1"],
};

pub const SG13G2_HV: Library = Library {
    file: "sg13g2_hv.lib",
    supply: 3.3,
    devices: &[("sg13_hv_nmos", 0.45), ("sg13_hv_pmos", 0.4)],
    finger_widths: [0.3, 10.0],
    ..SG13G2_LV
};

pub const LIBRARIES: [Library; 4] = [SKY130, SKY130_SPECIAL, SG13G2_LV, SG13G2_HV];

/// `ACMOS_LIBRARIES` tries new libraries before they replace the shipped ones.
pub fn folder() -> PathBuf {
    std::env::var_os("ACMOS_LIBRARIES").map_or_else(|| repo("ngspice-plugin/kits"), PathBuf::from)
}

impl Library {
    /// The line that reads a section: `"tt"`, or a corner with the mismatch ending.
    pub fn line(&self, corner: &str) -> String {
        let path = std::path::absolute(folder().join(self.file)).unwrap();
        assert!(path.is_file(), "there is no library {}", path.display());
        format!(".lib \"{}\" {}{corner}\n", path.display(), self.prefix)
    }

    /// What follows the nodes on an X line.
    pub fn call(&self, device: &str, finger_width: f64, length: f64, count: u32) -> String {
        let (width, Self { unit, fingers, .. }) = (finger_width * f64::from(count), self);
        format!("{device} w={width:.4}{unit} l={length:.4}{unit} {fingers}={count}")
    }

    /// The card and the instance that each call comes to, once ngspice has expanded it.
    pub fn cases(&self, corner: &str, calls: &[String]) -> Vec<Case> {
        let lines: String =
            calls.iter().enumerate().map(|(i, call)| format!("x{i} 0 0 0 0 {call}\n")).collect();
        let outcome = ngspice(&(self.line(corner) + &lines), "listing runnable\nquit 0");
        // Numbers that ngspice works out are padded in front.
        let listing = outcome.success().split('=').map(str::trim_start).collect::<Vec<_>>().join("=");
        let cards: BTreeMap<_, _> = models(&listing).into_iter().collect();
        let case = |(i, call): (usize, &String)| {
            let line = listing.lines().find(|line| line.starts_with(&format!("n.x{i}.")));
            let words: Vec<&str> =
                line.unwrap_or_else(|| panic!("{call} is no acmos")).split_whitespace().collect();
            Case { card: cards[words[5]].clone(), instance: values(&words[6..].join(" ")) }
        };
        calls.iter().enumerate().map(case).collect()
    }
}
