//! The substrate network, the gate's interface resistance and the drain-source capacitance, against the same
//! elements in a netlist.

use crate::assert_close;
use crate::close::assert_all_close;
use crate::common::cards::Case;
use crate::devices::*;

const JUNCTION: &str = "cj=1m js=1m fc=0.5 pb=0.8 mj=0.4";

/// The device with everything inside, and a bare one with resistors, a capacitor and two more devices as junctions.
fn inside_and_outside(nf: f64, m: f64, bias: [f64; 4]) -> [String; 2] {
    let bare = short_channel().and("w=24u").with("nf", nf).with("m", m);
    let whole = bare.and(JUNCTION).and("ad=9p as=14p rint=2e-10 rbf=300 rdbw=2m rsbw=3m cdsw=0.4n");
    let (finger, drains) = (24e-6 / nf, (nf / 2.0).ceil());
    let ohms = [
        2e-10 / (24e-6 * 0.8e-6),
        300.0 / nf,
        2e-3 / (drains * finger),
        3e-3 / ((nf + 1.0 - drains) * finger),
    ];
    let [rg, rb, rdb, rsb] = ohms.map(|ohms| ohms / m);
    let parts = format!(
        ".model junction acmos vto=15 factq=0.01 tox=10u {JUNCTION}\nrg g gi {rg}\nrb b bi {rb}\nrdb bd bi {rdb}\n\
         rsb bs bi {rsb}\ncds d s {:e}\nnd d d d bd junction w=1n l=1n ad=9p m={m}\nns s s s bs junction w=1n l=1n ad=14p m={m}\n\
         n1 d gi s bi",
        m * 0.4e-9 * 24e-6
    );
    [bench(&whole, bias), bench(&bare, bias).replace("n1 d g s b", &parts)]
}

#[test]
fn admittances_and_noise_are_those_of_the_elements() {
    // In the second case the source's junction conducts.
    for (nf, m, bias) in [
        (1.0, 1.0, [1.0, 1.5, 0.0, -0.5]),
        (4.0, 3.0, [1.0, 1.0, -0.7, 0.0]),
        (5.0, 1.0, [0.2, 2.0, 1.0, 0.0]),
    ] {
        let circuits = inside_and_outside(nf, m, bias);
        let [ours, theirs] =
            circuits.each_ref().map(|circuit| parts(&simulated_admittances(circuit, 2e10)).concat());
        assert_all_close(&ours, &theirs, 1e-7, nf);
        for terminal in ["d", "g", "b"] {
            let [ours, theirs] = circuits
                .each_ref()
                .map(|circuit| simulated_noise(circuit, terminal, 2e10).scalar("onoise_spectrum"));
            // ngspice's resistors have an older value of Boltzmann's constant.
            assert_close!(ours, theirs, 1e-5; "in {terminal} with {nf} fingers");
        }
    }
}

#[test]
fn a_card_gets_only_the_nodes_that_it_asks_for() {
    let nodes = |values: &str| Case::new(values, "").device().unknowns() - 4;
    assert_eq!(
        ["cdsw=1n", "rint=1p", "rbf=1", "rdbw=1m", "rdbw=1m rsbw=0", "nqsmod=1"].map(nodes),
        [0, 1, 1, 2, 1, 3]
    );
}
