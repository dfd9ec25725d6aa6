//! What the charge paper's text claims, in the figures that `acmos papers` simulates.

use crate::{Curve, assert_close, common, papers};

const SHORT_CHANNEL: &str =
    ".model n acmos tox=15n vto=0.7 gamma=0.6 phi=0.8 u0=0.05 vmax=1e5 sigma=0.02 lc=50n";

fn against_drain(figure: u8, column: &str) -> Curve {
    Curve::of(&format!("charges_fig{figure}"), "vd", column)
}

fn against_gate(column: &str) -> Curve {
    Curve::of("charges_fig5", "vg", column)
}

/// The drain voltage at which a curve has made a `share` of its whole change.
fn reaches(curve: &Curve, share: f64) -> f64 {
    let (start, end) = (curve.at(0.0), curve.at(5.0));
    curve.0.iter().find(|point| (point.1 - start) / (end - start) > share).unwrap().0
}

fn knee(curve: &Curve) -> f64 {
    reaches(curve, 0.95)
}

#[test]
fn all_eight_figures_are_on_the_page() {
    let (folder, _) = papers();
    let page = std::fs::read_to_string(folder.join("report.html")).unwrap();
    let names =
        (1..=5).map(|n| format!("charges_fig{n}")).chain([2, 3, 7].map(|n| format!("overlap_fig{n}")));
    for name in names {
        assert!(page.contains(&std::fs::read_to_string(folder.join(format!("plots/{name}.svg"))).unwrap()));
    }
}

#[test]
fn fig1_the_long_channel_keeps_two_thirds_of_its_charge_and_splits_it_60_to_40() {
    let (source, drain) = (against_drain(1, "qs_long"), against_drain(1, "qd_long"));
    let total = |vd| source.at(vd) + drain.at(vd);
    assert_close(total(5.0) / total(0.0), 2.0 / 3.0, 0.01);
    assert_close(drain.at(5.0) / total(5.0), 0.4, 0.01);
}

#[test]
fn fig1_velocity_saturation_raises_the_magnitude_of_the_charges_in_saturation() {
    for charge in ["qs", "qd"] {
        let [short, long] = ["vsat", "long"].map(|model| against_drain(1, &format!("{charge}_{model}")));
        assert_close(short.at(0.0), long.at(0.0), 1e-9);
        assert!(long.at(5.0) < 0.0 && short.at(5.0) < 1.1 * long.at(5.0), "{charge}");
    }
}

#[test]
fn fig1_velocity_saturation_lowers_the_saturation_voltage() {
    for charge in ["qs", "qd"] {
        let [short, long] =
            ["vsat", "long"].map(|model| knee(&against_drain(1, &format!("{charge}_{model}"))));
        assert!(short < 0.9 * long, "{charge}: {short} and {long}");
    }
}

#[test]
fn fig2_dibl_raises_the_magnitude_of_the_charges_in_saturation() {
    for (with, without) in
        [("qs_dibl", "qs_vsat"), ("qd_dibl", "qd_vsat"), ("qs_both", "qs_clm"), ("qd_both", "qd_clm")]
    {
        let (with, without) = (against_drain(2, with).between(3.0, 5.0), against_drain(2, without));
        assert!(with.0.iter().all(|&(vd, charge)| charge < 1.005 * without.at(vd)));
    }
}

#[test]
fn fig2_dibl_with_velocity_saturation_gives_the_charges_a_maximum() {
    for charge in ["qs", "qd"] {
        let curve = against_drain(2, &format!("{charge}_dibl"));
        let highest = common::extremes::highest(curve.values());
        assert!(highest > curve.at(0.0) && highest > 0.995 * curve.at(5.0), "{charge}");
        assert!(against_drain(2, &format!("{charge}_vsat")).slopes().all(|slope| slope > -1e-9), "{charge}");
    }
}

#[test]
fn fig2_channel_length_modulation_acts_only_in_saturation() {
    let (with, without) = (against_drain(2, "qd_clm"), against_drain(2, "qd_vsat"));
    let change = |vd| (with.at(vd) / without.at(vd) - 1.0).abs();
    assert!(change(0.5) < 1e-4 && change(5.0) > 1e-3, "{} {}", change(0.5), change(5.0));
}

#[test]
fn fig3_the_long_channel_capacitances_are_the_classical_ones() {
    let (cgs, cgd) = (against_drain(3, "cgs_long"), against_drain(3, "cgd_long"));
    assert_close(cgs.at(0.0), 0.5, 0.01);
    assert_close(cgs.at(5.0), 2.0 / 3.0, 0.01);
    assert!(cgd.at(5.0).abs() < 1e-6);
}

#[test]
fn fig3_the_capacitances_vary_more_abruptly_and_earlier_with_velocity_saturation() {
    let width = |curve: &Curve| reaches(curve, 0.9) - reaches(curve, 0.1);
    for name in ["cgs", "cgd"] {
        let [short, long] = ["vsat", "long"].map(|model| against_drain(3, &format!("{name}_{model}")));
        assert!(width(&short) < 0.8 * width(&long) && knee(&short) < 0.9 * knee(&long), "{name}");
    }
}

#[test]
fn fig4_dibl_makes_cgd_negative_and_most_so_in_the_shortest_transistor() {
    let cgd = [800, 1800, 3800, 7800].map(|length| against_drain(4, &format!("cgd_l{length}n")).at(5.0));
    assert!(cgd[0] < -0.005 && cgd[3].abs() < 0.001, "{cgd:?}");
    assert!(cgd[1..].iter().all(|longer| *longer > cgd[0] / 3.0), "{cgd:?}");
    assert!(against_drain(3, "cgd_vsat").values().all(|cgd| cgd > -1e-9), "without DIBL it stays positive");
}

#[test]
fn fig5_cgs_and_cgd_are_equal_without_a_drain_voltage() {
    let (cgs, cgd) = (against_gate("cgs"), against_gate("cgd"));
    assert!(cgs.values().zip(cgd.values()).all(|(cgs, cgd)| (cgs - cgd).abs() < 1e-10));
    assert!(cgs.at(5.0) > 0.45);
}

#[test]
fn fig5_cgg_tends_to_the_oxide_capacitance_in_accumulation_and_strong_inversion() {
    let cgg = against_gate("cgg");
    assert_close(cgg.at(-5.0), 1.0, 0.01);
    assert_close(cgg.at(5.0), 1.0, 0.01);
    assert!(cgg.at(0.4) < 0.4);
}

#[test]
fn source_and_drain_are_symmetric_and_nothing_jumps_at_zero_drain_voltage() {
    let circuit =
        format!("{SHORT_CHANNEL}\nvg g 0 3\nvx d 0 0\nes s 0 d 0 -1\nvb b 0 -1\nn1 d g s b n w=10u l=0.8u");
    let pairs = [("qs", "qd"), ("cgs", "cgd"), ("css", "cdd"), ("csd", "cds")];
    let saved: String = pairs.iter().map(|(source, drain)| format!(" @n1[{source}] @n1[{drain}]")).collect();
    let plot = common::simulate(&circuit, &format!("save{saved}\ndc vx -0.03125 0.03125 0.0009765625"));
    for (source, drain) in pairs {
        let [source, drain] = [source, drain].map(|name| plot.real(&format!("@n1[{name}]")));
        source.iter().zip(drain.iter().rev()).for_each(|(&source, &drain)| assert_close(source, drain, 1e-9));
        assert!(source.windows(2).all(|pair| (pair[1] / pair[0] - 1.0).abs() < 0.005));
    }
}

#[test]
fn nine_of_the_sixteen_capacitances_fix_the_rest_in_every_regime() {
    const TERMINALS: [char; 4] = ['d', 'g', 's', 'b'];
    let name = |k: char, j: char| format!("@n1[c{k}{j}]");
    let all: Vec<_> = TERMINALS.iter().flat_map(|&k| TERMINALS.map(|j| name(k, j))).collect();
    let circuit = format!("{SHORT_CHANNEL}\nvg g 0 0\nvd d 0 0\nn1 d g 0 0 n w=10u l=0.8u");
    let plot = common::simulate(&circuit, &format!("save {}\ndc vg -3 5 0.5 vd 0 5 1", all.join(" ")));
    for (point, cgg) in plot.real("@n1[cgg]").into_iter().enumerate() {
        for own in TERMINALS {
            let signed = |k, j| plot.real(&name(k, j))[point] * if k == j { 1.0 } else { -1.0 };
            let row: f64 = TERMINALS.iter().map(|&other| signed(own, other)).sum();
            let column: f64 = TERMINALS.iter().map(|&other| signed(other, own)).sum();
            assert!(row.abs() < 1e-9 * cgg && column.abs() < 1e-9 * cgg);
        }
    }
}
