//! The terms beyond the core that have a closed form in physics, against that form.

use crate::assert_close;
use crate::close::steps;
use crate::devices::*;

#[test]
fn a_depleted_gate_is_a_capacitor_in_series_with_the_oxide() {
    const SILICON: f64 = EPSILON_OX * 11.7 / 3.9;
    const DOPING: f64 = 1e25;
    // The closed form has no bulk, so the body factor is small.
    let plain = long_channel().and("tox=3n gamma=0.05");
    let (cox, whole) = (EPSILON_OX / 3e-9, oxide_capacitance(&plain));
    let mut depleted = plain.with("kpoly", cox * cox / (Q * SILICON * DOPING)).device();
    let mut metal = plain.device();
    for vg in [2.0, 3.0, 5.0] {
        depleted.evaluate(&[0.0, vg, 0.0, 0.0]);
        metal.evaluate(&[0.0, vg, 0.0, 0.0]);
        let charge = -(depleted.output("qd") + depleted.output("qs")) * cox / whole;
        let depth = charge / (Q * DOPING);
        let in_series = 1.0 / (1.0 + cox * depth / SILICON);
        assert!(in_series < 0.7, "{in_series}");
        assert_close!(depleted.output("cdg") / metal.output("cdg"), in_series, 1e-9; "at {vg} V");
        assert_close!(depleted.output("cgg") / metal.output("cgg"), in_series, 0.01; "at {vg} V");
        assert_close!(depleted.output("vpoly"), charge * depth / (2.0 * SILICON), 1e-9; "at {vg} V");
        assert_close!(depleted.output("qb"), metal.output("qb"), 1e-9; "at {vg} V");
        assert_close!(
            depleted.output("gds") / metal.output("gds"),
            depleted.output("qd") / metal.output("qd"),
            1e-9
        );
    }
}

#[test]
fn with_nweak_a_poor_slope_still_saturates_by_diffusion_and_has_full_shot_noise() {
    let mut device = long_channel().and("n0=0.6 nweak=1").device();
    let mut current = |vd: f64| device.evaluate(&[vd, -0.2, 0.0, 0.0]).current("d");
    let saturated = current(1.0);
    // Below 2 φt the smooth sign of Vds adds a few percent.
    for (vd, within) in [(0.001, 0.01), (0.02, 0.06), (0.05, 0.02), (0.1, 0.001)] {
        assert_close!(current(vd) / saturated, 1.0 - (-vd / PHIT).exp(), within; "at {vd} V");
    }
    let rising: Vec<f64> = steps(0.0, 0.3, 100).map(&mut current).collect();
    assert!(rising.windows(2).all(|pair| pair[1] > pair[0]), "{rising:?}");
    current(1.0);
    assert_close!(device.noise(1.0)["thermal"], 2.0 * Q * saturated, 0.01);
}

#[test]
fn the_knee_alone_never_makes_the_current_fall_and_leaves_a_tail() {
    for knee in ["kknee=1.1 sknee=0", "kknee=1.3 sknee=0.3", "kknee=2 sknee=1", "kknee=10 sknee=3"] {
        let (mut rounded, mut sharp) = (long_channel().and(knee).device(), long_channel().device());
        for vd in steps(0.0, 4.0, 80) {
            rounded.evaluate(&[vd, 2.5, 0.0, 0.0]);
            sharp.evaluate(&[vd, 2.5, 0.0, 0.0]);
            let (gds, without) = (rounded.output("gds"), sharp.output("gds"));
            assert!(
                gds > 0.0 && rounded.output("ids") <= sharp.output("ids") * (1.0 + 1e-12),
                "{knee} at {vd} V"
            );
            assert!(vd > 0.0 || (gds / without - 1.0).abs() < 1e-12, "{knee}: {gds} for {without}");
            assert!(vd < 3.0 || gds > 1e3 * without.abs(), "{knee} at {vd} V: {gds} for {without}");
        }
    }
}
