//! Design tables over four axes: their further columns against hand-written decks, and pygmid's reading of them.

use crate::common::{self, Outcome};
use crate::{Desk, OXIDE_PERMITTIVITY, THERMAL_VOLTAGE, assert_close};
use std::f64::consts::TAU;
use std::process::Command;

const SQUARE_LAW: &str = ".model n nmos level=1 kp=200u vto=0.5 gamma=0.4 phi=0.7 lambda=0.1 tox=10n kf=1e-25\n\
                          .model p pmos level=1 kp=100u vto=-0.5 gamma=0.4 phi=0.7 lambda=0.1 tox=10n";

fn look_up<const N: usize>(desk: &Desk, file: &str, queries: [&str; N]) -> [f64; N] {
    let mut python = Command::new(common::venv_program("python"));
    python
        .env("MPLCONFIGDIR", env!("CARGO_TARGET_TMPDIR"))
        .arg(common::repo("tests/studies/pygmid_lookup.py"));
    let printed = Outcome::of(python.arg(desk.path(file)).args(queries)).success();
    let values: Vec<f64> = printed.split_whitespace().map(|word| word.parse().expect(&printed)).collect();
    values.try_into().unwrap()
}

#[test]
fn every_column_is_what_one_transistor_in_a_hand_written_deck_gives() {
    let desk = Desk::new();
    for (file, model, letter) in [("acmos.lib", "nch", 'n'), ("bsim4.lib", "nch", 'm')] {
        let lists = "--l 0.2u --vgs 0:1.2:0.1 --vds 0,0.9 --vbs 0,-0.4";
        desk.acmos(&format!("design --card {file} --model {model} {lists} --out out")).success();
        let rows = desk.rows("out/design.csv");
        assert_eq!(rows.len(), 52);
        for row in [&rows[8], &rows[16], &rows[24], &rows[51]] {
            let voltages = [("d", row.get("vds")), ("g", row.get("vgs")), ("s", 0.0), ("b", row.get("vbs"))];
            let circuit = |driven: &str| {
                let source =
                    |(node, volts)| format!("v{node} {node} 0 dc {volts} ac {}\n", u8::from(node == driven));
                let device = format!("{letter}1 d g s b {model} w=10u l=0.2u\nh out 0 vd 1\n");
                format!(
                    "{}\n.option reltol=1e-7 gmin=1e-15\n{device}{}",
                    desk.read(file),
                    voltages.map(source).concat()
                )
            };
            for (driven, _) in voltages {
                let plot = common::simulate(&circuit(driven), "ac lin 1 100 100");
                for (sensed, _) in voltages {
                    let y = -plot.complex(&format!("i(v{sensed})"))[0];
                    let farads = y.im / (TAU * 100.0) * if sensed == driven { 1.0 } else { -1.0 };
                    let found = row.get(&format!("c{sensed}{driven}"));
                    assert!(
                        (found - farads).abs() < 1e-5 * row.get("cgg"),
                        "{file} c{sensed}{driven} {row:?}"
                    );
                    if (sensed, driven) == ("d", "b") && row.get("vds") > 0.0 {
                        assert_close(row.get("gmb"), y.re, 1e-5);
                    }
                }
            }
            let density = |hertz: f64| {
                let analysis = format!("noise v(out) vg lin 1 {hertz} {hertz}");
                common::simulate(&circuit("g"), &analysis).scalar("onoise_spectrum").powi(2)
            };
            assert_close(row.get("sth") + row.get("sfl"), density(1.0), 1e-5);
            assert_close(row.get("sth") + row.get("sfl") / 1e7, density(1e7), 1e-2);
        }
        assert_eq!(["gm_id", "ft", "ft_method"].map(|name| rows[8].text(name)), ["", "", "no_gain"]);
    }
}

#[test]
fn ft_is_that_of_the_rf_study() {
    let desk = Desk::new();
    let device = "--card acmos.lib --model nch,pch --w 10u --l 0.2u,2u --vgs 0.4:1.2:0.2 --vds 0.05,1";
    desk.acmos(&format!("design {device} --out design")).success();
    desk.acmos(&format!("rf {device} --fstart 1 --fstop 1t --out rf")).success();
    for (design, rf) in desk.rows("design/design.csv").iter().zip(desk.rows("rf/summary.csv")) {
        assert_close(design.get("ft"), rf.get("ft"), 1e-5);
    }
}

#[test]
fn pygmid_finds_the_square_law_of_both_polarities() {
    let desk = Desk::with_card(SQUARE_LAW);
    let lists = "--l 2u,1u,4u --vgs 0.6:1.8:0.02 --vds 0:2:0.5 --vbs 0:-0.6:0.3";
    desk.acmos(&format!("design --card card.lib --model n,p {lists} --out out")).success();
    assert_eq!(desk.rows("out/design.csv").len(), 2 * 3 * 61 * 5 * 3);
    assert!(desk.read("out/report.html").contains("This page shows 366 of the 5490 points"));
    let at = |name: &str| format!("{name}:L=2,VGS=1.2,VDS=1.5,VSB=0.3");
    let queries = ["ID_W", "GM_ID", "GMB_GM", "CGS", "gamma", "SFL"].map(at);
    let [a, b, c, d, e, f] = queries.each_ref().map(String::as_str);
    let inverse =
        ["VGS:GM_ID=5,L=4,VDS=1,VSB=0", "ID_W:GM_ID=5,L=1,VDS=1,VSB=0", "GDS:L=1,VGS=1,VDS=0,VSB=0"];
    for (model, kp, kf) in [("n", 200e-6, 1e-25), ("p", 100e-6, 0.0)] {
        let all = [a, b, c, d, e, f, inverse[0], inverse[1], inverse[2]];
        let [density, efficiency, body, cgs, gamma, flicker, vgs, sized, channel] =
            look_up(&desk, &format!("out/pygmid/{model}.mat"), all);
        let (overdrive, oxide) = (1.2 - 0.5 - 0.4 * (1.0 - 0.7_f64.sqrt()), OXIDE_PERMITTIVITY / 10e-9);
        assert_close(density, kp / 2.0 / 2.0 * overdrive.powi(2) * 1.15, 1e-6);
        assert_close(efficiency, 2.0 / overdrive, 1e-6);
        assert_close(body, 0.4 / 2.0, 1e-6);
        assert_close(cgs, 2.0 / 3.0 * oxide * 10e-6 * 2e-6, 1e-4);
        assert_close(gamma, 2.0 / 3.0, 1e-3);
        assert_eq!(flicker > 0.0, kf > 0.0);
        assert_close(vgs, 0.9, 1e-5);
        assert_close(sized, kp / 2.0 * 0.16 * 1.1, 1e-5);
        assert_close(channel, kp * 10.0 * 0.5, 1e-6);
    }
}

#[test]
fn pygmid_opens_a_table_of_one_length_and_drain_voltage() {
    let desk = Desk::with_card(
        ".model ideal acmos type=-1 vto=-0.5 gamma=0 phi=3\n\
         .subckt hidden d g s b w=1u l=1u\nn1 d g s b ideal w={w} l={l}\n.ends",
    );
    let said =
        desk.acmos("design --card card.lib --model ideal,hidden --l 1u --temp 27,85 --out out").success();
    assert!(said.contains("not swept: --l, --vds, --vbs"), "{said}");
    for model in ["ideal", "hidden"] {
        let queries = ["VT:VGS=0.6,VDS=0.6", "GM_ID:VGS=0.2"];
        let [threshold, efficiency] =
            look_up(&desk, &format!("out/pygmid/{model}_w10u_nf1_t27.mat"), queries);
        assert_close(threshold, 0.5, 5e-3);
        assert_close(efficiency * THERMAL_VOLTAGE, 1.0, 1e-2);
    }
}

#[test]
fn a_table_past_the_limit_and_sizing_without_drain_voltage_are_refused() {
    let desk = Desk::new();
    for (options, expected) in [
        ("--vgs 0:1:1m --vds 0:2:1m", "2003001 points are too many"),
        ("--vds 0,1 --gmid 10 --id 1u", "must not be zero"),
    ] {
        let error =
            desk.acmos(&format!("design --card acmos.lib --model nch --l 1u {options} --out out")).failure();
        assert!(error.contains(expected) && !desk.path("out").exists(), "{error}");
    }
}
