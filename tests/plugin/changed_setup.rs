//! ngspice repeats setup in the middle of its work: for a pole-zero analysis, and when it resumes a paused one.

use crate::assert_close;
use crate::common::{ngspice, plugin, simulate_with};
use std::f64::consts::TAU;

#[test]
fn a_pole_is_where_the_ac_analysis_has_its_corner() {
    for card in ["rg=1 knqs=0.0833", "knqs=0.2", "rg=40", "rg=1 knqs=0.0833 ignmod=2"] {
        // With drain, source and bulk held, the gate is one resistance and one capacitance.
        let circuit = format!(
            ".model nch acmos tox=4n vto=0.45 u0=0.035 {card}\nvin in 0 dc 1 ac 1\nrs in g 50\n\
             n1 d g 0 0 nch w=10u l=2u\nvd d 0 1.5"
        );
        let plots = simulate_with(plugin(), &circuit, &["ac lin 1 1g 1g", "pz in 0 g 0 vol pol"]);
        let impedance = -plots[0].complex("i(vin)")[0].inv();
        assert_close!(plots[1].scalar("pole(1)"), TAU * 1e9 * impedance.im / impedance.re, 1e-5; "{card}");
    }
}

fn resumed(card: &str, change: &str) -> String {
    let circuit = format!(
        ".model nch acmos vto=0.45 {card}\nvg g 0 1\nvd d 0 0.4\nn1 d g 0 0 nch w=10u\n.option method=gear"
    );
    let commands = format!(
        "stop when time > 1n\ntran 0.1n 2n\n{change}\ndelete all\nresume\n\
         let last = i(vd)[length(time) - 1]\nlet reached = vecmax(time)\nprint last reached\nop\nprint i(vd)"
    );
    ngspice(&circuit, &commands).success()
}

fn printed(log: &str, name: &str) -> f64 {
    let value =
        log.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(" = ")?.trim().parse().ok());
    value.unwrap_or_else(|| panic!("no {name} in {log}"))
}

#[test]
fn a_paused_transient_follows_a_new_value() {
    for change in ["altermod nch rs=300", "alter n1 w=20u", "alter n1 temp=100"] {
        let log = resumed("rs=100", change);
        assert_close!(printed(&log, "last"), printed(&log, "i(vd)"), 1e-4; "{change}");
        assert_eq!(printed(&log, "reached"), 2e-9);
        assert!(!log.contains("acmos error"), "{log}");
    }
}

#[test]
fn a_paused_transient_refuses_to_gain_or_lose_a_node() {
    let changes = [
        ("rd=100", "altermod nch rd=0", "di"),
        ("rd=0", "altermod nch rs=100", "si"),
        ("rb=10", "altermod nch knqs=0.1", "gi"),
        ("ignmod=2", "altermod nch ignmod=0", "ni"),
        ("", "altermod nch nqsmod=1", "x1"),
        ("nqsmod=1", "altermod nch nqsmod=0", "x1"),
        ("rsh=10", "alter n1 nrd=3", "di"),
    ];
    for (card, change, node) in changes {
        let log = resumed(card, change);
        assert_eq!(log.matches(&format!("the inner node {node}, which a paused")).count(), 1, "{log}");
        assert!(printed(&log, "reached") < 1.2e-9, "no point is added: {log}");
        assert!(printed(&log, "i(vd)") < -1e-4, "a new analysis works: {log}");
    }
}
