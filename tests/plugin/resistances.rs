//! The series resistances, the nodes that they add, and fingers against the multiplier.

use crate::assert_close;
use crate::close::assert_all_close;
use crate::common::cards::{Case, INNER_NODES};
use crate::common::host::Point;
use crate::common::simulate;
use crate::devices::*;
use std::f64::consts::TAU;

/// The resistance from a terminal to its inner node.
fn resistance(case: &Case, terminal: &str) -> f64 {
    -1.0 / case.device().solve(&[0.0; 4]).g(terminal, &format!("{terminal}i"))
}

#[test]
fn each_resistance_has_its_closed_form() {
    let device = Case::new("", "w=80u l=0.2u nf=16");
    let finger = 6.0 * 5.0 / 0.2;
    let expected = [
        ("rg=3", "g", 3.0),
        ("rshg=6", "g", finger / 3.0 / 16.0),
        ("rshg=6 ngcon=2", "g", finger / 12.0 / 16.0),
        ("rshg=6 nf=1", "g", finger / 3.0 * 16.0),
        ("rgcon=32", "g", 2.0),
        ("rg=3 rshg=6 rgcon=32 ngcon=2", "g", 3.0 + finger / 12.0 / 16.0 + 1.0),
        ("rs=2 rsw=160u", "s", 4.0),
        ("rd=1 rsw=160u", "d", 3.0),
        ("rsw=160u rdw=80u", "d", 1.0),
        ("rb=50 rbw=8m", "b", 150.0),
    ];
    for (values, terminal, ohms) in expected {
        assert_close!(resistance(&device.and(values), terminal), ohms, 1e-12; "{values}");
        assert_close!(resistance(&device.and(values).and("m=4"), terminal), ohms / 4.0, 1e-12; "{values}");
    }
    assert_close!(resistance(&device.and("rs=2 tcr=1m temp=29"), "s"), 2.004, 1e-5);
    let hot = device.and("rd=2 rg=2 rs=2 rb=2 tcr=3m tnom=20 temp=120");
    for (terminal, exponent) in [("d", 0.3), ("g", 0.0), ("s", 0.3), ("b", 0.0)] {
        assert_close!(resistance(&hot, terminal), 2.0 * f64::exp(exponent), 1e-12; "{terminal}");
    }
}

#[test]
fn a_node_exists_only_for_a_resistance_that_is_there() {
    let branches = [
        ("rd=5", "di", "d"),
        ("rg=5", "gi", "g"),
        ("rs=5", "si", "s"),
        ("rb=5", "bi", "b"),
        ("ignmod=2", "ni", "si"),
    ];
    let mut device = long_channel().device();
    for present in (0..32u32).chain([0]) {
        // One device serves throughout, so each setup also has to undo the last one's collapsing.
        for (bit, (value, ..)) in branches.iter().enumerate() {
            let (name, on) = value.split_once('=').unwrap();
            device.alter(name, if present >> bit & 1 == 1 { on.parse().unwrap() } else { 0.0 });
        }
        device.set_up().unwrap();
        let point = device.solve(&[1.0, 2.0, 0.0, 0.0]);
        assert_eq!(device.unknowns() as u32, 4 + present.count_ones());
        for (bit, (_, inner, outer)) in branches.iter().enumerate() {
            assert_eq!(
                point.place(inner) != point.place(outer),
                present >> bit & 1 == 1,
                "{inner} in {present:b}"
            );
        }
        assert_close!(point.current("d"), -point.current("s"), 1e-9);
    }
    assert_eq!(long_channel().and("rg=1n rs=1e-300 rd=0.1u").device().unknowns(), 4);
}

#[test]
fn built_in_resistances_equal_resistors_in_the_netlist() {
    for (case, bias) in sample(1, 3) {
        let case = case.without(INNER_NODES).without("tcr temp");
        let inside = bench(&case.and("rd=20 rg=30 rs=10 rb=200"), bias);
        let resistors = "rd d d1 20\nrg g g1 30\nrs s s1 10\nrb b b1 200\nn1 d1 g1 s1 b1";
        let outside = bench(&case, bias).replace("n1 d g s b", resistors);
        let [inner, outer] =
            [&inside, &outside].map(|circuit| parts(&simulated_admittances(circuit, 5e9)).concat());
        assert_all_close(&inner, &outer, 1e-8, &case);
        let [inner, outer] =
            [&inside, &outside].map(|c| simulated_noise(c, "d", 5e9).scalar("onoise_spectrum"));
        // ngspice's resistors have an older value of k.
        assert_close!(inner, outer, 1e-6; "{case:?}");
    }
}

/// A uniform RC line that is driven from both ends has a twelfth of its resistance in series.
#[test]
fn the_channel_adds_its_share_to_the_gate_resistance() {
    let mut device = long_channel().and("knqs=0.08333333333333333 rg=2").device();
    let input = |point: Point| point.admittances(1e8)[1][1].inv().re;
    let on = device.solve(&[0.0, 10.0, 0.0, 0.0]);
    assert_close!(device.output("rgate"), input(on.clone()), 1e-6);
    assert_close!(input(on.clone()), 2.0 + 1.0 / (12.0 * on.g("d", "d")), 0.01);
    assert_close!(input(device.solve(&[0.0, -1.0, 0.0, 0.0])), 2.0, 1e-6);
}

#[test]
fn the_reported_cgg_ignores_the_gate_resistance() {
    let (case, bias) = (short_channel().and("cpgd=0.2n nf=4"), [1.0, 2.0, 0.0, 0.0]);
    let reported = |case: &Case| {
        let plot = simulate(&bench(case, bias), "save @n1[cgg] @n1[cgg_tot]\nop");
        [plot.scalar("@n1[cgg]"), plot.scalar("@n1[cgg_tot]")]
    };
    let resistive = case.and("rg=100 rshg=10 knqs=0.08");
    assert_all_close(&reported(&resistive), &reported(&case), 1e-12, "cgg");
    let seen = simulated_admittances(&bench(&resistive, bias), 1e3)[1][1].im / (TAU * 1e3);
    assert_close!(reported(&resistive)[1], seen, 1e-9);
}

/// Without junctions, which fingers share, and without the resistances that do not scale.
#[test]
fn fingers_are_narrow_devices_in_parallel() {
    for (case, bias) in population(2, 100) {
        let case = case.without("ad as pd ps ldif ldifo cjswg jswg rg rs rd rb");
        let one = case.and("nf=1 w=2u");
        let [fingers, copies] = [case.and("nf=6 w=12u"), one.and("m=6")].map(|case| {
            let mut device = case.device();
            let point = device.solve(&bias);
            [parts(&point.admittances(1e9)).concat(), parts(&device.terminal_noise(&point, 1e9)).concat()]
        });
        assert_all_close(&fingers[0], &copies[0], 1e-8, &case);
        assert_all_close(&fingers[1], &copies[1], 1e-8, &case);
    }
}

#[test]
fn nf_divides_the_width_and_m_multiplies_it() {
    let current = |line: &str| long_channel().and(line).device().evaluate(&[1.0, 2.0, 0.0, 0.0]).current("d");
    assert_close!(current("nf=4"), current(""), 1e-14);
    assert_close!(current("m=4"), 4.0 * current(""), 1e-14);
    assert_close!(current("nf=4 dw=-0.25u"), 0.9 * current(""), 1e-14);
}
