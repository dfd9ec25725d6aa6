//! The shipped cards against the measurements that they were fitted to, through ngspice.

use crate::{Lab, Record, assert_within, common, files_with, number, pooled};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// `model` may be followed by options.
fn errors(file: &str, model: &str, files: &[PathBuf]) -> Vec<Record> {
    let card = std::fs::read_to_string(common::repo("ngspice-plugin/cards").join(file)).unwrap();
    Lab::with(&[(file, &card)]).compare(&format!("--card {file} --model {model}"), files)
}

fn assert_in_manual(text: &str) {
    let manual = std::fs::read_to_string(common::repo("docs/cards.md")).unwrap();
    assert!(manual.contains(text), "docs/cards.md lacks {text}");
}

#[test]
fn sg13g2_follows_its_capacitances_and_temperatures() {
    let Some(data) = common::data("ihp-sg13g2") else { return };
    for (folder, model) in [("nmos", "sg13_lv_n"), ("pmos", "sg13_lv_p")] {
        let all = errors("sg13g2.lib", model, &[data.join(folder)]);
        let of = |quantities: &[&str]| -> Vec<Record> {
            all.iter().filter(|row| quantities.contains(&&*row["quantity"])).cloned().collect()
        };
        assert_within(&of(&["Cgg", "Cgc", "Cj"]), &[("error", 3.0)]);
        assert_within(&of(&["Cgc"]), &[("off_state_error", 1.0)]);

        let currents = of(&["Id"]);
        let was_warmed = |row: &&Record| {
            currents
                .iter()
                .any(|other| other["temp"] != "27" && (&other["w"], &other["l"]) == (&row["w"], &row["l"]))
        };
        for (least_width, most_error) in [(0.0, 25.0), (10e-6, 8.0)] {
            let chosen = currents.iter().filter(was_warmed).filter(|row| number(row, "w") >= least_width);
            let at = [-40.0, 27.0, 70.0, 125.0]
                .map(|t| pooled(chosen.clone().filter(|row| (number(row, "temp") - t).abs() < 1.0)));
            assert!(at[1] <= most_error && at.iter().all(|error| *error <= 1.5 * at[1]), "{model}: {at:?}");
            assert_in_manual(&at.map(|error| format!("{error:.1} %")).join(" | "));
        }
    }
}

#[test]
fn the_manual_has_the_peak_ft_of_sg13g2() {
    let lab = Lab::with(&[]);
    for model in ["sg13_lv_n", "sg13_lv_p"] {
        let study = format!(
            "rf --model {model} --w 10u --l 0.13u --nf 2 --vgs 0.6:1.2:0.1 --vds 1.2 --out {model} --card"
        );
        lab.run(&study, &[common::repo("ngspice-plugin/cards/sg13g2.lib")]).success();
        let rows = lab.records(&format!("{model}/summary.csv"));
        let peak = rows.iter().max_by(|a, b| number(a, "ft").total_cmp(&number(b, "ft"))).unwrap();
        let quasi_static = number(peak, "gm") / (std::f64::consts::TAU * number(peak, "cgg"));
        assert_in_manual(&format!(
            "| `{model}` | {:.0} GHz | {:.0} GHz |",
            number(peak, "ft") / 1e9,
            quasi_static / 1e9
        ));
    }
}

#[test]
fn sky130_follows_its_currents_as_the_manual_says() {
    let Some(data) = common::data("sky130") else { return };
    // Short devices of one size differ in layout, the PMOS by 0.19 V of threshold. Long ones do not.
    let cards = [
        ("nfet_01v8", "sky130_01v8_n", 35, [12.0, 21.0, 2.5]),
        ("pfet_01v8", "sky130_01v8_p", 30, [23.0, 46.0, 5.0]),
    ];
    for (folder, model, fewest_devices, [most_median, most_pooled, most_long]) in cards {
        let mut all = errors(
            "sky130.lib",
            &format!("{model} --floor 100n"),
            &files_with(&data.join(folder), &[".mdm"]),
        );
        all.retain(|row| row["quantity"] == "Id" && !row["device"].contains("left out"));
        all.sort_by(|a, b| number(a, "error").total_cmp(&number(b, "error")));
        let median = number(&all[all.len() / 2], "error");
        assert!(all.len() >= fewest_devices, "{model}: only {} devices count", all.len());
        assert!(
            median <= most_median && pooled(&all) <= most_pooled,
            "{model}: {median} %, {} %",
            pooled(&all)
        );
        let long: Vec<Record> = all.iter().filter(|row| number(row, "l") > 1e-6).cloned().collect();
        assert_within(&long, &[("error", most_long)]);

        let at_centre =
            |row: &Record| number(row, if row["centre_error"].is_empty() { "error" } else { "centre_error" });
        let sizes: BTreeMap<_, _> = all.iter().map(|row| ((&row["w"], &row["l"]), at_centre(row))).collect();
        let mut sizes: Vec<f64> = sizes.into_values().collect();
        sizes.sort_by(f64::total_cmp);
        let of_sizes = (sizes[(sizes.len() - 1) / 2] + sizes[sizes.len() / 2]) / 2.0;
        assert!(of_sizes <= 12.0, "{model}: {sizes:?}");
        assert_in_manual(&format!(
            "| `{model}` | {} | {of_sizes:.0} % | {:.0} % | {} | {median:.0} % | {:.0} % |",
            sizes.len(),
            sizes[sizes.len() - 1],
            all.len(),
            pooled(&all)
        ));
    }
}
