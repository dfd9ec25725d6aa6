//! The design table and the sizing, against the square law and the long-channel closed forms.

use crate::{Desk, OXIDE_PERMITTIVITY, THERMAL_VOLTAGE, assert_close, common};
use std::f64::consts::TAU;

/// A slope factor of one: no body effect, and flat band too far away to matter.
const IDEAL: &str = ".model ideal acmos tox=4n u0=0.04 vto=0.5 gamma=0 phi=3";
const SQUARE_LAW: &str = ".model n nmos level=1 kp=200u vto=0.5 lambda=0.1 tox=10n\n\
                          .model p pmos level=1 kp=200u vto=-0.5 lambda=0.1 tox=10n";

/// The current of [`IDEAL`] at an inversion coefficient of one, for W = L.
fn specific_current() -> f64 {
    2.0 * 0.04 * OXIDE_PERMITTIVITY / 4e-9 * THERMAL_VOLTAGE.powi(2)
}

#[test]
fn the_table_of_a_long_channel_follows_its_inversion_coefficient() {
    let desk = Desk::with_card(IDEAL);
    desk.acmos("design --card card.lib --model ideal --l 1u,4u --vgs 0.3:1.2:0.05 --vds 2 --out out")
        .success();
    let rows = desk.rows("out/design.csv");
    assert_eq!(rows.len(), 38);
    for row in rows {
        let ic = row.get("ic");
        assert_close(row.get("id_w"), specific_current() * ic / row.get("l"), 1e-4);
        assert_close(row.get("gm_id") * THERMAL_VOLTAGE, 2.0 / (1.0 + (1.0 + 4.0 * ic).sqrt()), 1e-3);
    }
    for name in ["id_w_gm_id", "ft_gm_id", "gm_gds_gm_id", "gm_id_ic", "gm_id_vgs"] {
        assert!(desk.read(&format!("out/plots/{name}.svg")).contains(">L = 4 µm<"), "{name}");
    }
}

#[test]
fn the_table_of_a_built_in_model_follows_the_square_law() {
    let desk = Desk::with_card(SQUARE_LAW);
    desk.acmos("design --card card.lib --model n,p --l 1u,2u --nf 1,4 --vgs 0.7:1.5:0.2 --vds 2 --out out")
        .success();
    for row in desk.rows("out/design.csv") {
        let (overdrive, l) = (row.get("vgs").abs() - 0.5, row.get("l"));
        let gm = 200e-6 * 10e-6 / l * overdrive * 1.2;
        assert_close(row.get("gm"), gm, 1e-6);
        assert_close(row.get("gm_id"), 2.0 / overdrive, 1e-6);
        assert_close(row.get("gm_gds"), 2.0 * 1.2 / (0.1 * overdrive), 1e-6);
        assert_close(row.get("ft"), gm / (TAU * 2.0 / 3.0 * OXIDE_PERMITTIVITY / 10e-9 * 10e-6 * l), 1e-4);
        assert_eq!(row.text("ic"), "", "the sweep never reaches weak inversion");
    }
}

#[test]
fn a_foreign_model_gets_the_inversion_coefficient_that_ours_reports() {
    let desk = Desk::with_card(&format!(
        "{IDEAL}\n.subckt hidden d g s b w=1u l=1u\nn1 d g s b ideal w={{w}} l={{l}}\n.ends"
    ));
    desk.acmos("design --card card.lib --model ideal,hidden --l 1u --vgs 0.2:1:0.01 --vds 2 --out out")
        .success();
    let rows = desk.rows("out/design.csv");
    let (ours, foreign) = rows.split_at(rows.len() / 2);
    for (ours, foreign) in ours.iter().zip(foreign) {
        assert_close(foreign.get("ic"), ours.get("ic"), 0.01);
    }
}

#[test]
fn sizes_are_those_of_the_square_law_for_both_polarities() {
    let desk = Desk::with_card(SQUARE_LAW);
    desk.acmos("design --card card.lib --model n,p --l 2u --vds 1 --gmid 4,10 --id 50u --out out").success();
    let rows = desk.rows("out/sizes.csv");
    assert_eq!(rows.len(), 4);
    for (row, (sign, gm_id)) in rows.iter().zip([(1.0, 4.0), (1.0, 10.0), (-1.0, 4.0), (-1.0, 10.0)]) {
        let overdrive = 2.0 / gm_id;
        assert_close(row.get("vgs"), sign * (0.5 + overdrive), 1e-4);
        assert_close(row.get("w"), 2.0 * 50e-6 * 2e-6 / (200e-6 * 1.1 * overdrive * overdrive), 3e-4);
    }
}

#[test]
fn a_size_holds_in_a_hand_written_deck_when_the_current_is_not_proportional_to_the_width() {
    let card = ".model n acmos vto=0.4 vmax=1e5 sigma=0.02 lc=20n dw=-150n rs=10";
    let desk = Desk::with_card(card);
    desk.acmos("design --card card.lib --model n --l 0.2u --nf 2 --gmid 8,18 --id 20u,1m --out out")
        .success();
    let targets = [(8.0, 20e-6), (8.0, 1e-3), (18.0, 20e-6), (18.0, 1e-3)];
    for (row, (gm_id, current)) in desk.rows("out/sizes.csv").iter().zip(targets) {
        let (w, vgs) = (row.get("w"), row.get("vgs"));
        let circuit =
            format!("{card}\n.option reltol=1e-9\nvg g 0 0\nvd d 0 0.6\nn1 d g 0 0 n w={w} l=0.2u nf=2");
        let id =
            common::simulate(&circuit, &format!("dc vg {} {} 1m", vgs - 1e-3, vgs + 1.5e-3)).real("i(vd)");
        assert_close(-id[1], current, 5e-4);
        assert_close((id[2] / id[0]).ln() / 2e-3, gm_id, 5e-4);
    }
}

#[test]
fn sizing_needs_no_folder_and_says_what_can_be_reached() {
    let desk = Desk::with_card(IDEAL);
    let size = |options: &str| desk.acmos(&format!("design --card card.lib --model ideal --l 1u {options}"));
    // At IC = 2, gm/Id is half of its limit, and this current makes W = 10·L.
    let printed =
        size(&format!("--gmid {} --id {}", 0.5 / THERMAL_VOLTAGE, 20.0 * specific_current())).success();
    assert!(printed.contains(" 10 µm") || printed.contains("10.01 µm"), "{printed}");
    assert!(size("--gmid 45 --id 1u").failure().contains("from 38.6"));
    assert!(size("--gmid 1 --id 1u").failure().contains("widen --vgs"));
    assert!(size("--gmid 10 --id 1f").failure().contains("even W = 10 nm carries"));
    assert!(size("--gmid 10").failure().contains("--id"));
    assert!(size("").failure().contains("--out"));
}

#[test]
fn a_target_out_of_reach_costs_only_its_own_row() {
    let desk = Desk::with_card(IDEAL);
    let outcome = desk.acmos("design --card card.lib --model ideal --l 1u --gmid 45,10 --id 200n --out out");
    assert!(outcome.stdout.contains("10.00 /V") && outcome.stdout.contains("narrower than"), "{outcome:?}");
    assert!(outcome.failure().contains("gm/Id = 45 /V"));
    assert_eq!(desk.rows("out/sizes.csv").len(), 1);
}

#[test]
fn a_slow_gate_does_not_change_the_size() {
    let desk = Desk::with_card(&format!("{IDEAL}\n{} rshg=7", IDEAL.replace("ideal", "slow")));
    desk.acmos("design --card card.lib --model ideal,slow --l 1u --gmid 35 --id 5m --out out").success();
    let rows = desk.rows("out/sizes.csv");
    assert!(rows[0].get("w") > 0.05);
    assert_close(rows[1].get("w"), rows[0].get("w"), 1e-3);
}
