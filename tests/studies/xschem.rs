//! The schematic symbols, netlisted by xschem and simulated.

use crate::common::{self, Outcome};
use crate::{Desk, assert_close};
use std::process::Command;

/// xschem's own label symbol is not in the same place in every version.
const LABEL: &str =
    "G {type=label\nformat=\"*.alias @lab\"\ntemplate=\"name=l1 lab=x\"}\nB 5 -1 -1 1 1 {name=p dir=in}\n";

/// Where xschem's own transistors have their pins, so that one symbol can replace the other.
const RIGHT_TOP: (i32, i32) = (20, -30);
const RIGHT_BOTTOM: (i32, i32) = (20, 30);
const GATE: (i32, i32) = (-20, 0);
const BULK: (i32, i32) = (20, 0);

type Pin = ((i32, i32), &'static str);

/// The element lines of a schematic with the given symbols, their attributes and the nets at their pins.
fn netlist(parts: &[(&str, &str, &[Pin])]) -> String {
    let desk = Desk::new();
    let mut schematic = String::from("G {}\nV {}\nS {}\n");
    for (index, (symbol, attributes, pins)) in parts.iter().enumerate() {
        let left = 200 * index as i32;
        schematic += &format!("C {{{symbol}.sym}} {left} 0 0 0 {{{attributes}}}\n");
        for ((x, y), net) in *pins {
            schematic += &format!("C {{label.sym}} {} {y} 0 0 {{name=l{index}{net} lab={net}}}\n", left + x);
        }
    }
    desk.write("top.sch", &schematic);
    desk.write("label.sym", LABEL);
    let (symbols, here) = (common::repo("ngspice-plugin/xschem"), desk.0.path());
    let (symbols, folder) = (symbols.display(), here.display());
    desk.write(
        "rc",
        &format!("set XSCHEM_LIBRARY_PATH {{{symbols}:{folder}}}\nset netlist_dir {{{folder}}}\n"),
    );
    let arguments = ["--rcfile", "rc", "-x", "-r", "-q", "-n", "-s", "top.sch"];
    Outcome::of(Command::new("xschem").args(arguments).current_dir(here).env("HOME", here)).success();
    desk.read("top.spice").lines().filter(|line| *line != ".end").map(|line| format!("{line}\n")).collect()
}

#[test]
fn a_schematic_simulates_like_the_netlist_that_it_stands_for() {
    let drawn = netlist(&[
        (
            "acmos_nmos",
            "name=N1 model=nch w=8u l=0.18u nf=4 m=3 params=\"delvto=30m ad=5p\"",
            &[(RIGHT_TOP, "out"), (GATE, "in"), (RIGHT_BOTTOM, "low"), (BULK, "well")],
        ),
        (
            "acmos_pmos",
            "name=N2 model=pch w=20u l=0.25u nf=2 m=2 params=ad=30p",
            &[(RIGHT_TOP, "vdd"), (GATE, "in"), (RIGHT_BOTTOM, "out"), (BULK, "high")],
        ),
        ("acmos_ov", "name=N3 model=cgd w=2 m=5", &[((0, -30), "in"), ((0, 30), "out")]),
    ]);
    let written = "n1 out in low well nch w=8u l=0.18u nf=4 m=3 delvto=30m ad=5p\n\
                   n2 out in vdd high pch w=20u l=0.25u nf=2 m=2 ad=30p\nn3 in out cgd w=2 m=5";
    let [drawn, written] = [drawn.as_str(), written].map(|elements| {
        let circuit = format!(
            "{}\n.model cgd acmos_ov cold=25f co=25f\n{elements}\nvdd vdd 0 1.2\nvin in 0 0.55 ac 1\nvl low 0 0\n\
             vw well 0 -0.2\nvh high 0 1.3",
            Desk::new().read("acmos.lib")
        );
        common::simulate(&circuit, "ac lin 1 2g 2g").complex("out")[0]
    });
    assert!(written.norm() > 0.1);
    assert_close(drawn.re, written.re, 1e-6);
    assert_close(drawn.im, written.im, 1e-6);
}
