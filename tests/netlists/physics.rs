//! What each circuit must do, from hand formulas. A golden only proves that nothing changed.

use crate::common::golden::Run;
use crate::{run, run_edited};
use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

const THERMAL_VOLTAGE: f64 = 0.025865;
const OXIDE_PERMITTIVITY: f64 = 3.9 * 8.8541878128e-12;

#[track_caller]
fn assert_within(run: &Run, figure: &str, range: RangeInclusive<f64>) {
    let value = run.figure(figure);
    assert!(range.contains(&value), "{}: {figure} = {value}, outside {range:?}", run.name);
}

fn around(value: f64, share: f64) -> RangeInclusive<f64> {
    value * (1.0 - share)..=value * (1.0 + share)
}

/// The job of each real circuit, which holds with any reasonable 1.2 V cards.
pub fn assert_works(run: &Run) {
    let within = |figure, range| assert_within(run, figure, range);
    match run.name.as_str() {
        "sram" => {
            ["at_start", "after_write_0", "after_read_0"]
                .into_iter()
                .for_each(|low| within(low, -0.01..=0.01));
            ["after_write_1", "after_read_1"].into_iter().for_each(|high| within(high, 1.19..=1.21));
            within("during_read_0", 0.05..=0.35);
        }
        "opamp" => {
            within("gain_db", 45.0..=90.0);
            within("phase_margin", 50.0..=90.0);
            within("settled", 0.795..=0.805);
            // gm / (2 pi Cc), for 10 uA at a gm/Id of 12 to 28 per volt.
            within("unity_gain_hz", 12.0 * 10e-6 / (TAU * 1e-12)..=28.0 * 10e-6 / (TAU * 1e-12));
        }
        "current_reference" => {
            let weak_inversion_limit = THERMAL_VOLTAGE * 4_f64.ln() / 20e3;
            let current = run.figure("current_at_1v2");
            within("current_at_1v2", weak_inversion_limit..=2.0 * weak_inversion_limit);
            // The supply falls by 17 %.
            within("current_at_1v0", around(current, 0.12));
            within("current_after_start", around(current, 0.01));
        }
        "lc_oscillator" => {
            within("last_peak", 10.0 * run.figure("first_peak")..=2.4);
            // The transistors can only add to the tank's capacitance.
            let bare_tank_ghz = 1e-9 / (TAU * (1e-9_f64 * 1e-12).sqrt());
            within("frequency_ghz", 0.93 * bare_tank_ghz..=bare_tank_ghz);
        }
        "passive_mixer" => {
            let ideal = 20.0 * (2.0 / PI).log10();
            within("conversion_db", ideal - 0.7..=ideal + 0.3);
        }
        "charge_pump" => {
            // Twice the supply, divided between the load and the pump's 1 / (2 f C).
            let ideal = 2.4 * 100e3 / (100e3 + 1.0 / (2.0 * 100e6 * 2e-12));
            within("output_v", 0.95 * ideal..=ideal);
        }
        "lna" => {
            within("gain_db", 12.0..=24.0);
            within("input_match_db", -60.0..=-6.0);
            // The gate inductor's 6 ohms alone add this much to a 50 ohm source.
            within("noise_figure_db", 10.0 * (1.0 + 6.0 / 50_f64).log10()..=3.0);
            within("minimum_noise_figure_db", 0.0..=run.figure("noise_figure_db"));
        }
        other => panic!("{other} has no stated job"),
    }
}

#[test]
fn currents_rise_with_bias_and_stay_below_the_velocity_limit() {
    let run = run("iv_curves");
    for (current, vmax, tox) in [("i(vidn)", 1.1e5, 2.8e-9), ("i(vidp)", 9e4, 2.9e-9)] {
        let output = run.plots["iv_curves.output"].real(current);
        assert!(output.chunks(25).all(|curve| curve[0].abs() < 1e-12 && curve.is_sorted()), "{current}");
        let transfer = run.plots["iv_curves.transfer"].real(current);
        let limit = 10e-6 * vmax * OXIDE_PERMITTIVITY / tox * (1.2 - 0.4);
        assert!(transfer.is_sorted() && (0.1 * limit..limit).contains(transfer.last().unwrap()), "{current}");
    }
    assert_within(&run, "swing_mv_per_decade", 1e3 * THERMAL_VOLTAGE * 10_f64.ln()..=90.0);
}

#[test]
fn gate_capacitance_is_the_oxide_s_at_both_ends_and_dips_between() {
    let run = run("cv_curve");
    let oxide_pf = 1e12 * OXIDE_PERMITTIVITY / 2.8e-9 * 10e-6 * 10e-6;
    assert_within(&run, "accumulation_pf", around(oxide_pf, 0.02));
    assert_within(&run, "inversion_pf", around(oxide_pf, 0.02));
    // The oxide in series with the depletion layer at threshold: (n - 1) / n.
    let body = 0.35 / (2.0 * 0.9_f64.sqrt());
    assert_within(&run, "minimum_pf", around(oxide_pf * body / (1.0 + body), 0.2));
}

#[test]
fn the_amplifier_s_ac_gain_is_the_slope_of_its_dc_curve() {
    let slope = "dc vin 0.5199 0.5202 0.0002\nlet slope_db = db((v(out)[0] - v(out)[1]) / 0.0002)\nprint slope_db\n.endc";
    let run = run_edited("common_source", |_, text| text.replace(".endc", slope));
    assert_within(&run, "gain_db", around(run.figure("slope_db"), 1e-3));
    // The transistor adds both conductance and capacitance to the load's RC.
    assert_within(&run, "bandwidth_hz", around(1.0 / (TAU * 2e3 * 200e-15), 0.3));
}

#[test]
fn the_inverter_s_delay_is_about_the_time_to_move_half_the_charge() {
    let on_current = run("iv_curves").figure("nmos_on_ma") * 1e-3 / 10.0;
    let run = run("inverter");
    assert_within(&run, "switching_point", 0.5..=0.7);
    let load_alone = 10e-15 * 0.6 / on_current;
    assert_within(&run, "delay_falling", load_alone..=3.0 * load_alone);
}

#[test]
fn the_ring_starts_and_swings_from_rail_to_rail() {
    let run = run("ring_oscillator");
    assert_within(&run, "swing_v", 1.15..=1.4);
    assert_within(&run, "stage_delay_ps", 10.0..=50.0);
}

#[test]
fn switched_charge_is_shared_and_conserved() {
    let run = run("switched_capacitor");
    assert_within(&run, "after_cycle_2", around((0.9 + 0.3) / 2.0, 0.01));
    // The transistors move about 20 mV of charge each cycle.
    assert_within(&run, "drift_uv_per_cycle", -2.0..=2.0);
}

#[test]
fn both_rf_models_show_the_paper_s_overlap_and_agree_on_ft() {
    // Equation (12) at Vdg = -0.4 V. The channel adds to it this close to the linear region.
    let overlap_ff = 24.16 + 1.0 / (1.0 / 25.0 + (1.0 - 0.4 / 0.6_f64).powf(1.03) / 25.3);
    let [ours, macro_model] = ["rf_acmos", "rf_bsim4_macro"].map(run);
    for run in [&ours, &macro_model] {
        assert_within(run, "cgd_ff", around(overlap_ff, 0.1));
        // The textbook estimate from the gate resistance and Cgd, which leaves out the other losses.
        let estimate = (run.figure("ft") / (8.0 * PI * 5.0 * run.figure("cgd_ff") * 1e-15)).sqrt();
        assert_within(run, "fmax", 0.6 * estimate..=1.1 * estimate);
    }
    assert_within(&ours, "ft", around(macro_model.figure("ft"), 0.25));
}

#[test]
fn the_28_ghz_amplifier_is_matched_and_its_golden_depends_on_the_rf_parts() {
    let shipped = run("lna_28ghz");
    assert_within(&shipped, "gain_db", 10.0..=20.0);
    assert_within(&shipped, "input_match_db", -60.0..=-10.0);
    assert_within(&shipped, "output_match_db", -60.0..=-10.0);
    // The gate inductor's loss alone adds this much to a 50 ohm source.
    let least = 10.0 * (1.0 + TAU * 28e9 * 400e-12 / 15.0 / 50.0).log10();
    assert_within(&shipped, "noise_figure_db", least..=4.0);
    for part in ["nqsmod=1 ", "rbw=2m rbf=500 rdbw=1m "] {
        let without = run_edited("lna_28ghz", |_, text| text.replace(part, ""));
        assert!(without.compare().is_err_and(|why| why.contains("within")), "{part} has no effect");
    }
}

#[test]
fn mismatch_follows_pelgrom_s_law() {
    let plot = &run("mismatch").plots["mismatch"];
    let (sides, sigmas) = (plot.real("side"), plot.real("sigma_offset"));
    assert_eq!(sides.len(), 4);
    for (side, sigma) in sides.iter().zip(sigmas) {
        // 200 runs leave a standard error of 5 %, and abeta adds under 2 %.
        assert!(around(3.5e-9, 0.17).contains(&(sigma * side)), "{sigma} at {side}");
    }
}
