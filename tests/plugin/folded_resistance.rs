//! `rfold=1` against the same resistances as parts with nodes of their own.

use crate::assert_close;
use crate::close::{highest, steps};
use crate::common::cards::Case;
use crate::devices::*;

const RESISTANCES: &str = "rsw=300u rs=6 rd=6 rsh=8 nrd=0.5 nrs=0.5";

fn current(case: &Case, vd: f64, vg: f64) -> f64 {
    case.device().solve(&[vd, vg, 0.0, 0.0].map(|volts| volts * case.card.polarity())).current("d")
}

#[test]
fn it_leaves_no_inner_node() {
    let case = short_channel().and(RESISTANCES);
    assert_eq!(["rfold=0", "rfold=1"].map(|mode| case.and(mode).device().unknowns()), [6, 4]);
}

#[test]
fn without_a_resistance_it_changes_nothing() {
    assert_eq!(current(&short_channel().and("rfold=1"), 1.0, 2.0), current(&short_channel(), 1.0, 2.0));
}

#[test]
fn at_vds_zero_it_is_exact_in_conductance_and_noise() {
    for more in
        ["temp=27", "theta=0.3 theta2=0.1 dw=-1u dl=-0.1u m=3 temp=27", "tcr=3m u0_t=-1.5 rd=30 temp=127"]
    {
        let case = short_channel().and(RESISTANCES).and(more);
        let [folded, real] = ["rfold=1", "rfold=0"].map(|mode| {
            let mut device = case.and(mode).device();
            let point = device.solve(&[0.0, 3.0, 0.0, 0.0]);
            [point.admittances(1.0)[0][0].re, device.terminal_noise(&point, 1.0)[0][0].re]
        });
        assert_close!(folded[0], real[0], 1e-10; "{more}");
        assert_close!(folded[1], real[1], 1e-10; "{more}");
    }
}

/// `docs/model.md` states these bounds.
#[test]
fn it_follows_real_resistors_that_cost_a_fifth_of_the_linear_current() {
    for (velocity, bounds) in
        [("vmax=0", [1e-5, 0.015]), ("vmax=1e5", [0.01, 0.065]), ("vmax=3e4", [0.02, 0.06])]
    {
        let bare = short_channel().and(velocity);
        for case in [bare.and(RESISTANCES), bare.and(RESISTANCES).mirrored()] {
            let worst = |drains: &[f64]| {
                let biases = steps(0.4, 3.0, 13).flat_map(|vg| drains.iter().map(move |&vd| (vd, vg)));
                highest(biases.map(|(vd, vg)| {
                    (current(&case.and("rfold=1"), vd, vg) / current(&case, vd, vg) - 1.0).abs()
                }))
            };
            let errors = [worst(&[0.05]), worst(&[0.3, 0.6, 1.0, 1.5, 2.0, 3.0])];
            assert!(errors[0] < bounds[0] && errors[1] < bounds[1], "{errors:?} for {case:?}");
        }
        let [folded, real] =
            ["rfold=1", "rfold=0"].map(|mode| current(&bare.and(RESISTANCES).and(mode), 3.0, 3.0));
        assert!(velocity == "vmax=0" || folded < real, "saturated carriers lose more by folding");
        assert_close!(current(&bare.and(RESISTANCES), 0.05, 3.0) / current(&bare, 0.05, 3.0), 0.8, 0.05);
    }
}
