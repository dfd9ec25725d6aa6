//! The figures of `acmos rf` against closed forms and against ngspice's own analyses.

use crate::{Desk, Row, assert_close, common};
use num_complex::Complex64;
use std::f64::consts::TAU;

const GM: f64 = 0.04;
const GDS: f64 = 2e-3;
const CGS: f64 = 80e-15;
const CGD: f64 = 25e-15;
const RG: f64 = 6.0;

/// Studies the textbook small-signal circuit, whose two resistors are its only noise.
fn hybrid_pi(cgd: f64, options: &str) -> (Desk, String) {
    let desk = Desk::with_card(&format!(
        ".subckt pi d g s b w=1 l=1\nrg g i {RG}\ncgs i s {CGS:e}\ncgd i d {cgd:e}\ngm d s i s {GM}\n\
         rds d s {}\n.ends",
        1.0 / GDS
    ));
    let line = format!("rf --card card.lib --model pi --w 1u --l 1u --vgs 0.5 --vds 1 --out out {options}");
    let printed = desk.acmos(&line).success();
    (desk, printed)
}

fn hybrid_pi_fmax() -> f64 {
    let cgg = CGS + CGD;
    GM / (2.0 * TAU * (RG * cgg * (GDS * cgg + GM * CGD)).sqrt())
}

fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}

#[test]
fn a_hybrid_pi_has_the_textbook_figures() {
    let (desk, printed) = hybrid_pi(CGD, "--spot 2.4g");
    let row = &desk.rows("out/summary.csv")[0];
    let (cgg, omega) = (CGS + CGD, TAU * 2.4e9);
    assert_close(row.get("id"), 0.5 * GM + GDS, 1e-9);
    for (column, expected) in [("gm", GM), ("gds", GDS), ("cgg", cgg), ("cgd", CGD)] {
        assert_close(row.get(column), expected, 1e-7);
    }
    // The usual gm/(2π·Cgg) is 3 % lower than this true crossing.
    assert_close(row.get("ft"), GM / (TAU * (cgg * cgg - CGD * CGD).sqrt()), 2e-4);
    assert_close(row.get("fmax"), hybrid_pi_fmax(), 1e-9);
    assert_eq!([row.text("ft_method"), row.text("fmax_method")], ["crossing"; 2]);
    assert_close(row.get("gmax_db"), decibels(GM.hypot(omega * CGD) / (omega * CGD)), 1e-9);
    assert!(printed.contains("62.4") && !printed.contains("Note"), "{printed}");

    let gains = desk.rows("out/gains.csv");
    assert_eq!(gains.len(), 6 * 20 + 2);
    for row in gains {
        let (freq, omega) = (row.get("freq"), TAU * row.get("freq"));
        // U rests on Re(Y11), which is (ω·Rg·Cgg)² of the terms that ngspice subtracts to find it.
        let rounding = 100.0 * f64::EPSILON / (omega * RG * cgg).powi(2);
        assert!((row.get("u_db") - 2.0 * decibels(hybrid_pi_fmax() / freq)).abs() < 1e-6 + rounding);
        assert!((row.get("h21_db") - 2.0 * decibels(GM.hypot(omega * CGD) / (omega * cgg))).abs() < 1e-6);
        assert_eq!(row.text("mag_db").is_empty(), row.get("k") < 1.0);
    }
}

/// M. W. Pospieszalski, IEEE Trans. MTT 37 (1989), with both of his temperatures at the circuit's.
#[test]
fn the_noise_figure_is_pospieszalskis_with_a_source_at_290_kelvin() {
    let (desk, _) = hybrid_pi(0.0, "--temp -40,125 --spot 20g");
    for row in desk.rows("out/summary.csv") {
        let warmth = (row.get("temp") + 273.15) / 290.0;
        let (ratio, loss) = (TAU * 20e9 * CGS / GM, RG * GDS);
        let factor = 1.0 + 2.0 * warmth * ratio * (ratio * loss + (loss + (ratio * loss).powi(2)).sqrt());
        assert_close(row.get("nfmin_db"), decibels(factor), 1e-5);
        let drain = GDS / (GM * GM) * (1.0 + (TAU * 20e9 * CGS * RG).powi(2));
        assert_close(row.get("rn"), warmth * (RG + drain), 1e-5);
    }
}

#[test]
fn a_crossing_outside_the_range_is_labelled_everywhere() {
    let (desk, printed) = hybrid_pi(CGD, "--fstop 5g");
    let row = &desk.rows("out/summary.csv")[0];
    assert_eq!([row.text("ft_method"), row.text("fmax_method")], ["extrapolated"; 2]);
    assert_close(row.get("ft"), GM / (TAU * (CGS + CGD)), 1e-3);
    assert_close(row.get("fmax"), hybrid_pi_fmax(), 1e-5);
    for text in [printed, desk.read("out/report.html"), desk.read("out/plots/gains_1.svg")] {
        assert!(text.contains("extrapolated"), "{text}");
    }

    let (desk, printed) = hybrid_pi(CGD, "--fstart 500g");
    let row = &desk.rows("out/summary.csv")[0];
    assert_eq!([row.text("ft"), row.text("ft_method"), row.text("fmax")], ["", "no_gain", ""]);
    assert!(printed.contains("no fT in range"), "{printed}");
}

#[test]
fn a_gain_that_levels_off_is_extrapolated_from_its_slope() {
    // A transcapacitance Cm makes U proportional to (gm² + ω²Cm²)/ω², which levels off just below one.
    let fmax = GM / (2.0 * TAU * CGS * (RG * GDS).sqrt());
    let cm = 0.9 * GM / (TAU * fmax);
    let desk = Desk::with_card(&format!(
        ".subckt pi d g s b w=1 l=1\nrg g i {RG}\nvi i j 0\ncgs j s {CGS:e}\ngm d s i s {GM}\n\
         fm s d vi {}\nrds d s {}\n.ends",
        cm / CGS,
        1.0 / GDS
    ));
    let line = "rf --card card.lib --model pi --w 1u --l 1u --vgs 0.5,0.6 --vds 1 --fstop 10t --out out";
    let printed = desk.acmos(line).success();
    assert!(
        printed.contains("levels off") && desk.read("out/plots/ft_fmax_vgs.svg").contains("extrapolated")
    );
    let row = &desk.rows("out/summary.csv")[0];
    assert_eq!(row.text("fmax_method"), "extrapolated");
    assert_close(row.get("fmax_20db"), fmax, 1e-4);
    assert_eq!(row.get("fmax"), row.get("fmax_20db"));
}

#[test]
fn a_lossless_gate_has_no_fmax_and_says_why() {
    let desk = Desk::with_card(".model ideal acmos vmax=1e5 sigma=0.02 lc=20n");
    let line =
        "rf --card card.lib --model ideal --w 80u --l 0.18u --nf 16 --vgs 0.4:1.4:0.5 --vds 1 --out out";
    assert!(desk.acmos(line).success().contains("gate resistance"));
    for row in desk.rows("out/summary.csv") {
        assert_eq!([row.text("fmax"), row.text("fmax_method")], ["", "undefined"]);
        assert!(row.get("ft") > 1e8);
    }
}

/// One transistor between two ports, as a designer would write it by hand.
fn sp_analysis(library: &str, instance: &str, row: &Row, sweep: &str) -> common::Plot {
    let [w, l, nf, temp, vgs, vds, vbs] =
        ["w", "l", "nf", "temp", "vgs", "vds", "vbs"].map(|name| row.get(name));
    let circuit = format!(
        "{library}\n.temp {temp}\n.option reltol=1e-7\nvg g0 0 {vgs}\nvd d0 0 {vds}\nvb b 0 {vbs}\nlg g0 g 1\nld d0 d 1\n\
         v1 p1 0 dc 0 ac 1 portnum 1 z0 50\nv2 p2 0 dc 0 ac 1 portnum 2 z0 50\nc1 p1 g 1m\nc2 p2 d 1m\n\
         {instance} w={w} l={l} nf={nf}"
    );
    common::simulate(&circuit, &format!("sp {sweep}"))
}

#[test]
fn s_parameters_and_noise_equal_those_of_a_hand_written_sp_deck() {
    let desk = Desk::new();
    for (card, instance) in [("acmos.lib", "n1 d g 0 b nch"), ("bsim4.lib", "m1 d g 0 b nch")] {
        // ngspice's own NFmin is right only where the circuit is at 290 K.
        desk.acmos(&format!(
            "rf --card {card} --model nch --w 40u --l 0.13u --nf 16 --temp 16.85 --vgs 0.7 --vds 1.1 --vbs -0.3 \
             --fstart 1g --fstop 100g --per-decade 3 --out out"
        ))
        .success();
        let rows = desk.rows("out/gains.csv");
        let plot = sp_analysis(&desk.read(card), instance, &rows[0], "dec 3 1g 100g 1");
        assert_eq!(rows.len(), plot.real("frequency").len());
        for (index, row) in rows.iter().enumerate() {
            for (i, j) in [(1, 1), (1, 2), (2, 1), (2, 2)] {
                let ours = Complex64::new(row.get(&format!("s{i}{j}_re")), row.get(&format!("s{i}{j}_im")));
                let theirs = plot.complex(&format!("s_{i}_{j}"))[index];
                assert!((ours - theirs).norm() < 1e-5 * theirs.norm(), "{card} S{i}{j}: {ours} and {theirs}");
            }
            assert_close(row.get("nfmin_db"), plot.real("nfmin")[index], 1e-3);
            assert_close(row.get("rn"), plot.real("rn")[index], 1e-4);
        }
    }
}

#[test]
fn the_gains_are_one_at_the_reported_ft_and_fmax() {
    let desk = Desk::new();
    // Only a distributed channel holds up to the crossing of a long one.
    desk.write("acmos.lib", &desk.read("acmos.lib").replace("knqs=0.0833", "nqsmod=1"));
    desk.acmos(
        "rf --card acmos.lib --model nch --w 40u --l 0.13u,0.5u --nf 4,16 --temp 85 --vgs 0.6,1 --vds 1.2 --out out",
    )
    .success();
    let rows = desk.rows("out/summary.csv");
    assert_eq!(rows.len(), 8);
    for row in rows {
        let y = |column: &str| {
            assert_eq!(row.text(&format!("{column}_method")), "crossing");
            let sweep = format!("lin 1 {0} {0}", row.get(column));
            let plot = sp_analysis(&desk.read("acmos.lib"), "n1 d g 0 b nch", &row, &sweep);
            ["y_1_1", "y_1_2", "y_2_1", "y_2_2"].map(|name| plot.complex(name)[0])
        };
        let [y11, _, y21, _] = y("ft");
        assert_close((y21 / y11).norm(), 1.0, 1e-3);
        let [y11, y12, y21, y22] = y("fmax");
        assert_close((y21 - y12).norm_sqr() / (4.0 * (y11.re * y22.re - y12.re * y21.re)), 1.0, 3e-3);
    }
}

#[test]
fn a_pmos_takes_its_voltages_with_either_sign() {
    let desk = Desk::with_card(
        ".model n acmos vto=0.4 vmax=1e5 sigma=0.02 rg=200 cpgd=0.3n\n\
         .model p acmos pmos vto=-0.4 vmax=1e5 sigma=0.02 rg=200 cpgd=0.3n",
    );
    let run = |options: &str| {
        let printed =
            desk.acmos(&format!("rf --card card.lib --w 10u --l 0.2u --out out {options}")).success();
        (printed, desk.rows("out/summary.csv"))
    };
    let (_, nmos) = run("--model n --vgs 0.5,0.9 --vds 1 --vbs -0.2");
    let (quiet, true_signs) = run("--model p --vgs -0.5,-0.9 --vds -1 --vbs 0.2");
    let (noted, mirrored) = run("--model p --vgs 0.5,0.9 --vds 1 --vbs -0.2");
    assert!(noted.contains("were reversed") && !quiet.contains("were reversed"), "{noted}{quiet}");
    assert_eq!(true_signs, mirrored);
    for (n, p) in nmos.iter().zip(&mirrored) {
        for (column, sign) in [("vgs", -1.0), ("vbs", -1.0), ("id", -1.0), ("ft", 1.0), ("fmax", 1.0)] {
            assert_close(p.get(column), sign * n.get(column), 1e-6);
        }
    }
}

#[test]
fn two_cards_share_their_axes_and_keep_their_own_figures() {
    let desk = Desk::new();
    let run = |cards: &str| {
        let line =
            format!("rf {cards} --model nch --w 40u --l 0.13u --nf 16 --vgs 0.7:1.1:0.2 --vds 1.2 --out out");
        desk.acmos(&line).success();
        desk.rows("out/summary.csv")
    };
    let alone = [run("--card acmos.lib"), run("--card bsim4.lib")].concat();
    let together = run("--card acmos.lib --card bsim4.lib");
    assert_eq!(together.len(), 6);
    for (index, (one, both)) in alone.iter().zip(&together).enumerate() {
        assert_eq!(both.text("model"), ["nch-acmos", "nch-bsim4"][index / 3]);
        assert_eq!([one.get("ft"), one.get("fmax")], [both.get("ft"), both.get("fmax")]);
    }
    for name in ["ft_fmax_vgs", "ft_fmax_id_w", "cgd_vdg", "gmax_freq"] {
        let plot = desk.read(&format!("out/plots/{name}.svg"));
        assert!(plot.contains(">nch-acmos<") && plot.contains(">nch-bsim4<"), "{name}");
    }
}

#[test]
fn sizes_stay_in_metres_for_a_kit_that_scales_them_or_renames_the_fingers() {
    let model = "level=54 version=4.8 toxe=3n rgatemod=1 rshg=7";
    let desk = Desk::with_card(&format!(".model plain nmos {model}"));
    desk.write(
        "kit.lib",
        &format!(
            ".option scale=1.0u\n.subckt kit_nfet d g s b\n.param w=1 l=1 nf=1\nm1 d g s b inner w={{w}} l={{l}} nf={{nf}}\n\
             .model inner.0 nmos lmin=0.1u lmax=1u wmin=0.1u wmax=100u {model}\n.ends"
        ),
    );
    desk.write(
        "ng.lib",
        &format!(
            ".subckt lv d g s b w=1u l=1u ng=1\nm1 d g s b inner w={{w}} l={{l}} nf={{ng}}\n.ends\n.model inner nmos {model}"
        ),
    );
    let cards = "--card card.lib --card kit.lib --card ng.lib --model plain,kit_nfet,lv";
    desk.acmos(&format!("rf {cards} --w 20u --l 0.2u --nf 4 --vgs 1 --vds 1 --out out")).success();
    let rows = desk.rows("out/summary.csv");
    for (row, column) in rows[1..].iter().flat_map(|row| ["id", "ft", "fmax"].map(|column| (row, column))) {
        assert_close(row.get(column), rows[0].get(column), 1e-6);
    }
}

#[test]
fn an_instance_parameter_reaches_the_transistor() {
    let desk = Desk::with_card(".model n acmos gamma=0 phi=3");
    let current = |options: &str| {
        desk.acmos(&format!(
            "rf --card card.lib --model n --w 1u --l 1u --vgs 1 --vds 1 --out out {options}"
        ))
        .success();
        desk.rows("out/summary.csv")[0].get("id")
    };
    assert_close(current("--param factuo=500m"), 0.5 * current(""), 1e-9);
}
