//! What schematic and extraction tools put on an instance line, and what they read back.

use crate::assert_close;
use crate::common::cards::{Case, INNER_NODES};
use crate::common::{ngspice, simulate};
use crate::core_equations::core;
use crate::devices::*;

const BIAS: [f64; 4] = [1.0, 2.0, 0.0, 0.0];

fn with_words(case: &Case, words: &str) -> String {
    bench(case, BIAS).replace("b dut", &format!("b dut {words}"))
}

#[test]
fn squares_of_diffusion_are_resistors_in_series() {
    let inside = with_words(&short_channel().and("rsh=80 rs=5 m=2"), "nrd=3 nrs=0.5");
    let outside =
        bench(&short_channel().and("m=2"), BIAS).replace("n1 d g s", "r1 d x 120\nr2 s y 22.5\nn1 x g y");
    assert_close!(simulate(&inside, "op").scalar("i(vd)"), simulate(&outside, "op").scalar("i(vd)"), 1e-9);
    assert_eq!(short_channel().and("nrd=3 nrs=3").device().unknowns(), 4, "without rsh there is no node");
}

#[test]
fn ng_counts_fingers() {
    let case = short_channel().and("dw=0.3u");
    let [ng, nf, one] =
        ["ng=4", "nf=4", ""].map(|words| simulate(&with_words(&case, words), "op").scalar("i(vd)"));
    assert!(ng == nf && ng / one > 1.05, "{ng} {nf} {one}");
}

#[test]
fn what_has_no_effect_is_said_once() {
    let lines = [
        ("nrd=0.03 nrs=0.03 sa=0 sb=0 sd=0 mult=1", None),
        ("mult=4 m=4", None),
        ("mult=4", Some("mult has no effect")),
        ("sb=0.3u", Some("sa, sb and sd have no effect")),
    ];
    for (words, warning) in lines {
        let circuit = with_words(&short_channel(), words) + &format!("n2 d g s b dut {words}");
        let log = ngspice(&circuit, "op\nop").success();
        assert_eq!(log.matches("acmos warning").count(), usize::from(warning.is_some()), "{log}");
        assert!(log.contains(warning.unwrap_or_default()), "{log}");
    }
}

#[test]
fn defaults_that_follow_from_others_read_back_as_they_are_in_force() {
    let circuit = ".model p acmos pmos ldif=1u\nn1 0 0 0 0 p w=8u nf=2\nn2 0 0 0 0 p dtemp=5\n\
                   n3 0 0 0 0 p temp=-10\n.temp 85";
    let names = "@n1[temp] @n2[temp] @n3[temp] @n1[ad] @n1[as] @n1[pd] @n1[ps] @p[vto] @p[type]";
    let printed =
        ngspice(circuit, &format!("op\nprint {names}\noption temp=40\nop\nprint @n1[temp]")).success();
    let value = |line: &str| line.strip_prefix('@')?.split_once(" = ")?.1.trim().parse().ok();
    let values: Vec<f64> = printed.lines().filter_map(value).collect();
    assert_eq!(values, [85.0, 90.0, -10.0, 4e-12, 8e-12, 10e-6, 20e-6, -0.5, -1.0, 40.0]);
}

#[test]
fn terminal_currents_and_voltages_are_those_of_the_sources() {
    for (case, [vd, vg, vs, vb]) in sample(7, 4) {
        // A forward bias makes the junctions' currents count.
        let vb = vs + case.card.polarity() * (vb.abs() + 0.5);
        let circuit = bench(&case.without(INNER_NODES).and("m=2"), [vd, vg, vs, vb]);
        let names = ["id", "ig", "is", "ib", "vgs", "vds", "vbs"].map(|name| format!("@n1[{name}]"));
        let plot = simulate(&circuit, &format!("save all {}\nop", names.join(" ")));
        let currents = TERMINALS.map(|node| -plot.scalar(&format!("i(v{node})")));
        for (name, expected) in names.iter().zip(currents.into_iter().chain([vg - vs, vd - vs, vb - vs])) {
            assert_close!(plot.scalar(name), expected, 1e-8, floor = 1e-16; "{name} of {case:?}");
        }
    }
}

#[test]
fn the_design_values_have_their_textbook_meaning() {
    let (case, regions) =
        (long_channel(), [(0.1, 1.0, 0.0), (0.65, 1.0, 3.0), (2.0, 0.2, 1.0), (2.0, 3.0, 2.0)]);
    for (vg, vd, region) in regions {
        for (case, sign) in [(case.clone(), 1.0), (case.mirrored(), -1.0)] {
            let mut device = case.device();
            let point = device.evaluate(&[sign * vd, sign * vg, 0.0, 0.0]);
            let n = core(&long_channel(), [vd, vg, 0.0]).n;
            let beta = case.card["u0"] * oxide_capacitance(&case) / case.instance["l"].powi(2);
            assert_eq!(device.output("region"), region, "at {vg} {vd}");
            assert_close!(device.output("n"), n, 1e-9);
            assert_close!(device.output("ispec"), 2.0 * n * beta * PHIT * PHIT, 1e-9);
            assert_close!(device.output("cm"), point.c("g", "d") - point.c("d", "g"), 1e-9, floor = 1e-25);
        }
    }
    let mut degraded = case.and("n0=0.3").device();
    degraded.evaluate(&[1.0, 0.3, 0.0, 0.0]);
    assert_close!(degraded.output("gmid") * degraded.output("n") * PHIT, 1.0, 0.04);
}
