//! The terms beyond the core, and what builds on them, against the equations of `docs/model.md`.

use crate::assert_close;
use crate::close::assert_all_close;
use crate::common::cards::{Case, Random};
use crate::core_equations::core;
use crate::devices::*;

/// Each effect's parameter, with those that only shape it.
const EFFECTS: [&str; 25] = [
    "k2 vbmax",
    "k3 vbmax",
    "sigmab",
    "sigmai vinv",
    "dits vdits ditsb",
    "n0",
    "nd",
    "nb",
    "nsat",
    "theta",
    "theta2",
    "thetab",
    "thetas",
    "thetac vcoul kcoul",
    "nweak n0",
    "kknee nknee sknee",
    "clmi qclm",
    "clmw",
    "kpoly",
    "kclm",
    "vacc",
    "dvtq",
    "kqsat",
    "factq",
    "nhot",
];

/// A plausible core with plausible values of `names`.
fn case_with(random: &mut Random, names: &str) -> Case {
    let (core, all) = (core_case(random), random.case());
    names.split(' ').fold(core, |case, name| case.with(name, all.card[name]))
}

#[track_caller]
fn assert_follows_the_equations(case: &Case, [vd, vg, vs, vb]: [f64; 4]) {
    let expected = core(case, [vd - vb, vg - vb, vs - vb]);
    let mut device = case.device();
    let point = device.evaluate(&[vd, vg, vs, vb]);
    assert_close!(device.output("vdsat"), expected.vdsat, 1e-9; "{case:?}");
    assert!((device.output("vpoly") - expected.vpoly).abs() < 1e-12, "{case:?}");
    assert_close!(point.current("d"), expected.id, 1e-9; "{case:?} at {:?}", point.voltages);
    assert_all_close(&point.charges, &expected.charges, 1e-9, (case, &point.voltages));
}

/// The plugin skips groups of effects that are off, so each has to wake its group.
#[test]
fn each_effect_alone_follows_its_equation() {
    let mut random = Random(1);
    for names in EFFECTS.iter().flat_map(|names| [names; 20]) {
        assert_follows_the_equations(&case_with(&mut random, names), random.bias(1.0));
    }
}

#[test]
fn all_effects_together_follow_the_equations() {
    let mut random = Random(2);
    for _ in 0..500 {
        assert_follows_the_equations(&case_with(&mut random, &EFFECTS.join(" ")), random.bias(1.0));
    }
}

#[test]
fn the_channels_noise_and_its_share_of_the_gate_resistance_follow_them_too() {
    let mut random = Random(3);
    for _ in 0..200 {
        // A degraded slope brings a further factor into the thermal noise.
        let case = case_with(&mut random, &EFFECTS.join(" ")).without("n0 nd nb");
        let case = case.and("kf=1e-24 rg=7 knqs=0.1 ovmod=0 cgdo=0.3n cgso=0.2n cfr=0.1n factov=1.2");
        let ([vd, vg, vs, vb], card, instance) = (random.bias(1.0), &case.card, &case.instance);
        let (mut device, at) = (case.device(), core(&case, [vd - vb, vg - vb, vs - vb]));
        device.evaluate(&device.spread(&[vd, vg, vs, vb]));
        let (noise, four_kt) = (device.noise(1.0), 4.0 * Q * at.phit);
        let width = instance["w"] + card["dw"];
        let oxide = EPSILON_OX / card["tox"] * width * (instance["l"] + card["dl"]);

        let hot = 1.0 + card["nhot"] * (1.0 - at.h / (at.qm + 1.0)).powi(2);
        assert_close!(noise["thermal"], four_kt * at.g * at.mean * hot, 1e-9; "{case:?}");
        assert_close!(noise["flicker"], 1e-24 * device.output("gm").powi(2) / oxide, 1e-9; "{case:?}");

        let part = at.qm / (at.qm + 1.0) * oxide / (oxide + width * (1.2 * 0.5e-9 + 0.2e-9));
        let rgate = 7.0 + 0.1 / (at.g * (at.qm + 1.0)) * part * part;
        assert_close!(device.output("rgate"), rgate, 1e-9; "{case:?}");
        // The electrode's noise voltage drives the whole resistance; the channel's share adds none.
        assert_close!(noise["rg"], four_kt * 7.0 / (rgate * rgate), 1e-9; "{case:?}");
    }
}
