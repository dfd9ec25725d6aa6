//! What the overlap paper's text claims, in the figures that `acmos papers` simulates.

use crate::{Curve, Desk, assert_close, common, papers};
use std::f64::consts::TAU;

const CPGD: f64 = 24.16e-15;
const CO: f64 = 25.3e-15;
const COLD: f64 = 25e-15;
const VFBO: f64 = -0.6;
const GATES: [f64; 7] = [0.0, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4];

/// Equation (7).
fn depletion(vdg: f64) -> f64 {
    CO * (1.0 - vdg / VFBO).powf(-1.03)
}

/// Equation (6).
fn physical(vdg: f64) -> f64 {
    if vdg <= VFBO { COLD + CPGD } else { COLD * depletion(vdg) / (COLD + depletion(vdg)) + CPGD }
}

fn law(name: &str) -> Curve {
    Curve::of("overlap_fig3", "vdg", name)
}

fn worst_error(curve: &Curve) -> f64 {
    crate::common::extremes::highest(curve.0.iter().map(|&(vdg, c)| (c / physical(vdg) - 1.0).abs()))
}

fn library() -> String {
    std::fs::read_to_string(papers().0.join("overlap.lib")).unwrap()
}

/// The imaginary parts of Y11 and Y12 over ω, of the transistor without resistances.
fn capacitances(vgs: f64, vds: f64, l: f64) -> (f64, f64) {
    let circuit = format!(
        "{}\nvg g 0 {vgs} ac 1\nvd d 0 {vds}\nn1 d g 0 0 intrinsic w=80u l={l} nf=16\n\
         vg2 g2 0 {vgs}\nvd2 d2 0 {vds} ac 1\nn2 d2 g2 0 0 intrinsic w=80u l={l} nf=16",
        library()
    );
    let plot = common::simulate(&circuit, "ac lin 1 1g 1g");
    ["i(vg)", "i(vg2)"].map(|source| -plot.complex(source)[0].im / (TAU * 1e9)).into()
}

#[test]
fn fig2_the_extracted_capacitance_rises_with_the_gate_voltage() {
    let curves = GATES.map(|vgs| Curve::of("overlap_fig2", "freq", &format!("cgd_vgs{vgs}")));
    for pair in curves.windows(2) {
        assert!(pair[0].values().zip(pair[1].values()).all(|(lower, higher)| higher > lower));
    }
}

#[test]
fn fig2_equation_1_gives_the_overlap_in_saturation() {
    for vgs in GATES {
        let circuit =
            format!("{}\nvg g 0 {vgs}\nvd d 0 1\nn1 d g 0 0 intrinsic w=80u l=0.18u nf=16", library());
        let channel = common::simulate(&circuit, "save all @n1[cgd]\nop").scalar("@n1[cgd]");
        let extracted = Curve::of("overlap_fig2", "freq", &format!("cgd_vgs{vgs}")).0[0].1;
        assert_close(extracted, physical(1.0 - vgs) + channel, 1e-6);
        assert!(channel.abs() < 0.1 * extracted, "{vgs}: {channel}");
    }
}

#[test]
fn in_the_linear_region_the_channel_adds_to_what_equation_1_gives() {
    assert!(-capacitances(1.4, 0.1, 0.18e-6).1 > 1.5 * physical(-1.3));
}

#[test]
fn fig3_the_physical_law_is_equation_6_at_every_bias() {
    assert!(worst_error(&law("physical")) < 1e-6);
}

#[test]
fn fig3_the_capacitance_is_constant_in_accumulation_and_falls_in_depletion() {
    law("physical").between(-1.0, VFBO).values().for_each(|c| assert_close(c, COLD + CPGD, 1e-9));
    assert!(law("physical").between(VFBO, 1.0).slopes().all(|slope| slope < 0.0));
}

#[test]
fn equation_8_holds_at_a_very_high_drain_voltage() {
    let error = |vdg: f64| {
        let circuit = format!("{}\nvd d 0 {vdg}\nn1 0 d physical_law w=80u", library());
        let c = common::simulate(&circuit, "save all @n1[cgdol]\nop").scalar("@n1[cgdol]");
        ((c - CPGD) / depletion(vdg) - 1.0).abs()
    };
    assert!(error(1.0) > error(10.0) && error(60.0) < 0.01);
}

#[test]
fn fig3_both_older_laws_can_be_fitted_for_a_positive_voltage() {
    for name in ["bsim4", "diode"] {
        assert!(worst_error(&law(name).between(0.05, 1.0)) < 0.005, "{name}");
    }
}

#[test]
fn fig3_the_bsim4_law_saturates_below_minus_200_millivolts_and_then_disagrees() {
    let bsim4 = law("bsim4");
    let rise = |at: &dyn Fn(f64) -> f64| at(VFBO) - at(-0.2);
    assert!(rise(&|vdg| bsim4.at(vdg)) < 0.25 * rise(&physical));
    assert!(bsim4.at(-0.46) < 0.92 * physical(-0.46));
}

#[test]
fn fig3_the_diode_law_is_a_straight_line_that_misses_both_depletion_and_accumulation() {
    let diode = law("diode").between(-1.0, -0.01);
    let first = diode.slopes().next().unwrap();
    diode.slopes().for_each(|slope| assert_close(slope, first, 1e-6));
    assert!(worst_error(&diode.between(VFBO, 0.0)) > 0.05);
    assert!(diode.at(-1.0) > 1.05 * diode.at(VFBO));
}

#[test]
fn a_real_diode_turns_on_in_the_linear_region_and_the_new_capacitor_does_not() {
    let gate_current = |element: &str| {
        let circuit = format!("{}\n.model dgdo d cjo=37f\nvg g 0 1.4\nvd d 0 0.6\n{element}", library());
        common::simulate(&circuit, "op").scalar("i(vg)").abs()
    };
    assert!(gate_current("x1 d g 0 0 physical\nd1 g d dgdo") > 1e-3);
    assert!(gate_current("x1 d g 0 0 physical") < 1e-11);
}

#[test]
fn equation_10_sees_the_bulk_at_flat_band_and_inversion_masks_it() {
    let cgb = |vgs| {
        let (y11, y12) = capacitances(vgs, 0.0, 0.18e-6);
        (y11 + 2.0 * y12) / (crate::OXIDE_PERMITTIVITY / 4e-9 * 80e-6 * 0.18e-6)
    };
    assert!(cgb(-1.5) > 0.95 && cgb(1.0).abs() < 0.05, "{} {}", cgb(-1.5), cgb(1.0));
}

#[test]
fn equation_9_finds_the_oxide_capacitance_from_y12() {
    let [short, long] = [0.18e-6, 0.5e-6].map(|l| -2.0 * capacitances(1.4, 0.0, l).1);
    assert_close((long - short) / (80e-6 * 0.32e-6), crate::OXIDE_PERMITTIVITY / 4e-9, 0.06);
}

#[test]
fn fig7_both_older_laws_overestimate_gmax_and_the_diode_less_so() {
    let [physical, diode, bsim4] =
        ["physical", "diode", "bsim4"].map(|name| Curve::of("overlap_fig7", "freq", name));
    for ((physical, diode), bsim4) in physical.values().zip(diode.values()).zip(bsim4.values()) {
        assert!(physical < diode && diode < bsim4);
    }
}

#[test]
fn fig7_the_excess_gain_is_the_missing_capacitance() {
    // The maximum stable gain is gm/(ω·Cgd), where Cgd also holds a share of the channel.
    let total = -capacitances(1.4, 1.0, 0.18e-6).1;
    for name in ["bsim4", "diode"] {
        let gain = |name| Curve::of("overlap_fig7", "freq", name).0[0].1;
        let missing = physical(-0.4) - law(name).at(-0.4);
        assert_close(gain(name) - gain("physical"), 10.0 * (total / (total - missing)).log10(), 2e-3);
    }
}

#[test]
fn a_wrong_overlap_law_gives_a_wrong_ft_and_fmax() {
    let desk = Desk::with_card(&library());
    let device = "--w 80u --l 0.18u --nf 16 --vgs 1.4 --vds 1";
    desk.acmos(&format!("rf --card card.lib --model physical,bsim4 {device} --out out")).success();
    let rows = desk.rows("out/summary.csv");
    for column in ["ft", "fmax"] {
        assert!(rows[1].get(column) > 1.02 * rows[0].get(column), "{column}");
    }
}
