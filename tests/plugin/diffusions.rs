//! The junctions' gate edge and default sizes, against sizes counted by hand.

use crate::assert_close;
use crate::close::assert_all_close;
use crate::common::cards::Case;

/// At zero bias, of the drain and the source.
fn capacitances(case: &Case) -> [f64; 2] {
    let mut device = case.device();
    device.evaluate(&[0.0; 4]);
    ["cjd", "cjs"].map(|name| device.output(name))
}

fn sizes(case: &Case) -> [f64; 4] {
    let device = case.device();
    [("ad", 1e-12), ("as", 1e-12), ("pd", 1e-6), ("ps", 1e-6)].map(|(name, unit)| device.output(name) / unit)
}

#[test]
fn the_gate_edge_has_a_capacitance_of_its_own() {
    let case = Case::new("cjsw=0.1n", "w=4u nf=2 pd=10u ps=1u");
    for (more, femtofarads) in [
        ("", [1.0, 0.1]),
        // The edge is as long as the device is wide, also where the perimeter is shorter.
        ("cjswg=0.3n", [0.6 + 1.2, 1.2]),
        ("cjswg=0", [0.6, 0.0]),
        ("cjsw=0 cjswg=0.3n m=2", [2.4, 2.4]),
        ("cjswg=0.3n tcjsw=1m dtemp=100", [1.8, 1.2].map(|cold| cold * 0.1f64.exp())),
    ] {
        assert_all_close(&capacitances(&case.and(more)), &femtofarads.map(|c| c * 1e-15), 1e-12, more);
    }
}

#[test]
fn the_gate_edge_has_a_saturation_current_of_its_own() {
    let case = Case::new("vto=5 jsw=1n", "w=4u pd=10u");
    for (more, expected) in [("", 10e-15), ("jswg=5n", 26e-15), ("jswg=0", 6e-15), ("jsw=0 jswg=5n", 20e-15)]
    {
        let mut device = case.and(more).device();
        let point = device.evaluate(&[2.0, 0.0, 0.0, 0.0]);
        assert_close!(point.current("d") - device.output("ids"), expected, 1e-9; "{more}");
    }
}

#[test]
fn the_two_outer_diffusions_have_a_length_of_their_own() {
    // With fingers of 2 µm, an inner one has 1 µm² and 5 µm, and an outer one 1.6 µm² and 5.6 µm.
    for (nf, expected) in [
        (1.0, [1.6, 1.6, 5.6, 5.6]),
        (2.0, [1.0, 3.2, 5.0, 11.2]),
        (3.0, [2.6, 2.6, 10.6, 10.6]),
        (4.0, [2.0, 4.2, 10.0, 16.2]),
    ] {
        let case = Case::new("ldif=0.5u ldifo=0.8u cj=1m cjsw=0.1n", "").with("nf", nf).with("w", nf * 2e-6);
        assert_all_close(&sizes(&case), &expected, 1e-12, nf);
        let totals = [0, 1].map(|end| 1e-15 * expected[end] + 1e-16 * expected[end + 2]);
        assert_all_close(&capacitances(&case), &totals, 1e-12, nf);
    }
}

#[test]
fn difmod_gives_a_size_of_zero_its_default() {
    let case = Case::new("ldif=0.5u cj=1m cjsw=0.1n", "w=2u ad=0 pd=3u as=4p ps=0");
    assert_all_close(&capacitances(&case), &[0.3e-15, 4e-15], 1e-12, "difmod=0");
    assert_all_close(&capacitances(&case.and("difmod=1")), &[1.3e-15, 4.5e-15], 1e-12, "difmod=1");
}
