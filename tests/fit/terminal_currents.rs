//! Gate, bulk and off-state currents: how they are read, and how `compare` scores them.

use crate::prober::{Device, KNOWN, bare_csv};
use crate::{Lab, Record, assert_within, common, files_with, number, rows_of};
use approx::assert_relative_eq;

/// BSIM4 with gate tunnelling, impact ionisation and GIDL.
pub const LEAKY: &str = "level=54 version=4.8 toxe=1.9n toxp=1.9n toxm=1.9n toxref=1.9n pscbe2=0 dlcig=15n \
                     igcmod=1 pigcd=1 igbmod=1 alpha1=2 beta0=8 agidl=2n bgidl=1.5g egidl=0.2";

/// Vg, Vd and Vb, then the currents into drain, gate and bulk.
type Row = [f64; 6];

struct Wafer {
    model: String,
    rows: Vec<Row>,
}

impl Wafer {
    fn new(polarity: f64) -> Self {
        let kind = if polarity > 0.0 { "nmos" } else { "pmos" };
        let model = format!("{kind} {LEAKY} vth0={}", 0.4 * polarity);
        let steps =
            |from: f64, to: f64, step: f64| [from, to, step].map(|v| (v * polarity).to_string()).join(" ");
        let sweeps = [
            format!("dc vg {} vd {}", steps(-0.6, 1.4, 0.05), steps(0.05, 1.35, 0.65)),
            format!("dc vd {} vg {}", steps(0.0, 1.4, 0.05), steps(0.6, 1.2, 0.3)),
        ];
        let circuit = Device::new(&model, 1.4 * polarity, 0.3e-6).circuit("0", "0");
        let plots = common::simulate_with(common::plugin(), &circuit, &[&sweeps[0], &sweeps[1]]);
        let rows = plots.iter().flat_map(|plot| {
            let [g, d, b, id, ig, ib] =
                ["g", "d", "b", "i(vd)", "i(vg)", "i(vb)"].map(|name| plot.real(name));
            (0..g.len()).map(move |row| [g[row], d[row], b[row], -id[row], -ig[row], -ib[row]])
        });
        Self { rows: rows.collect(), model }
    }

    /// Saves the rows under `header`, each as `change` has it.
    fn csv(&self, header: &str, change: impl Fn(usize, Row) -> Row) -> String {
        let line =
            |(index, &row): (usize, &Row)| change(index, row).map(|v| format!("{v:.7e}")).join(",") + "\n";
        let rows: String = self.rows.iter().enumerate().map(line).collect();
        format!("# {} W=10u L=0.3u T=27\n{header}\n{rows}", &self.model[..4])
    }

    /// The errors of its own model, and what the command said.
    fn compare(&self, files: &[(&str, &str)]) -> (Vec<Record>, String) {
        let lab = Lab::with(files);
        lab.write("c.lib", &format!(".model x {}", self.model));
        let names: Vec<_> = files.iter().map(|file| file.0).collect();
        let outcome = lab.run(&format!("compare --out out --card c.lib --model x {}", names.join(" ")), &[]);
        assert_eq!(outcome.code, Some(0), "{}", outcome.log());
        (lab.records("out/errors.csv"), outcome.log())
    }

    fn count_above(&self, column: usize, least: f64) -> f64 {
        self.rows.iter().filter(|row| row[column].abs() > least).count() as f64
    }
}

const HEADER: &str = "vg,vd,vb,id,ig,ib";

fn quantities(errors: &[Record]) -> Vec<&str> {
    errors.iter().map(|row| &*row["quantity"]).collect()
}

#[test]
fn a_leaky_bsim4_matches_its_own_currents_in_every_convention() {
    type Convention = (&'static str, fn(Row) -> Row);
    let conventions: [Convention; 5] = [
        (HEADER, |row| row),
        ("v(g),v(d),v(b),i(vd),i(vg),i(vb)", |[g, d, b, id, ig, ib]| [g, d, b, -id, -ig, -ib]),
        ("Vg,Vd,Vb,Id,I(Vg),Isub", |[g, d, b, id, ig, ib]| [g, d, b, id, -ig, -ib]),
        ("Vg,Vd,Vb,|Id|,|Ig|,|Isub|", |[g, d, b, id, ig, ib]| [g, d, b, id.abs(), ig.abs(), ib.abs()]),
        ("Vg,Vd,Vb,Id,Gate current (nA),Ibulk_uA", |[g, d, b, id, ig, ib]| [g, d, b, id, 1e9 * ig, 1e6 * ib]),
    ];
    for polarity in [1.0, -1.0] {
        let wafer = Wafer::new(polarity);
        let signs = wafer.rows.iter().filter(|row| row[4].abs() > 50e-12).map(|row| row[4].signum());
        assert!(signs.clone().any(|sign| sign > 0.0) && signs.clone().any(|sign| sign < 0.0));
        for (header, change) in conventions {
            let (errors, _) = wafer.compare(&[("iv.csv", &wafer.csv(header, |_, row| change(row)))]);
            assert_eq!(quantities(&errors), ["Id", "Ioff", "Ig", "Ib"], "{header}");
            assert_within(&errors, &[("error", 0.05)]);
            // Magnitudes lose the one point at which a curve changes its sign.
            let lost = wafer.count_above(4, 50e-12) - number(&errors[2], "points");
            assert!((0.0..=if header.contains('|') { 6.0 } else { 0.0 }).contains(&lost), "{header}: {lost}");
            assert_eq!(number(&errors[3], "points"), wafer.count_above(5, 200e-12), "{header}");
        }
    }
}

#[test]
fn each_current_has_the_error_of_its_own_logarithm() {
    let wafer = Wafer::new(1.0);
    let off = |vg: f64| if vg < -0.3 { 1.5 } else { 1.0 };
    let text = wafer.csv(HEADER, |_, [g, d, b, id, ig, ib]| [g, d, b, off(g) * id, 1.2 * ig, ib / 2.0]);
    let (errors, log) = wafer.compare(&[("iv.csv", &text)]);
    assert!(number(&errors[0], "error") < 0.05 && number(&errors[1], "error") > 10.0, "{errors:?}");
    assert_relative_eq!(number(&errors[2], "error"), 100.0 * 1.2_f64.ln(), max_relative = 1e-3);
    assert_relative_eq!(number(&errors[3], "error"), 100.0 * 2_f64.ln(), max_relative = 1e-3);
    assert!(log.contains("Ig 18.2 %, Ib 69.3 %"), "{log}");
}

#[test]
fn the_currents_may_come_in_files_of_their_own() {
    let wafer = Wafer::new(-1.0);
    let [id, ig, ib] = ["vg,vd,vb,id,x,y", "vg,vd,vb,x,ig,y", "vg,vd,vb,x,y,isub"]
        .map(|header| wafer.csv(header, |_, row| row));
    let (errors, _) = wafer.compare(&[("a.csv", &ib), ("b.csv", &ig), ("c.csv", &id)]);
    assert_eq!(quantities(&errors), ["Id", "Ioff", "Ig", "Ib"]);
    assert_within(&errors, &[("error", 0.05)]);

    let lab = Lab::with(&[("ig.csv", &ig)]);
    let error = lab.run("fit --out fit ig.csv", &[]).failure();
    assert!(error.contains("need drain currents of the same device (ig.csv)"), "{error}");
}

#[test]
fn noise_offsets_shorts_and_compliance_do_not_count() {
    let wafer = Wafer::new(1.0);
    // Evenly spread over ±1, without a pattern from one row to the next.
    let noise = |row: usize| 2.0 * (43758.5453 * (12.9898 * row as f64).sin()).rem_euclid(1.0) - 1.0;
    let with_gate = |gate: &dyn Fn(usize, Row) -> f64| {
        let text = wafer.csv(HEADER, |index, row @ [g, d, b, id, _, ib]| [g, d, b, id, gate(index, row), ib]);
        wafer.compare(&[("iv.csv", &text)])
    };
    type Fault<'a> = (&'a dyn Fn(usize, Row) -> f64, &'a str);
    let spoilt: [Fault; 4] = [
        (&|index, _| 3e-9 * noise(index), "noise"),
        (&|index, _| 2e-9 + 1e-11 * noise(index), "offset"),
        (&|_, row| row[0] / 1e5, "short"),
        (&|_, _| 1e-3, "compliance"),
    ];
    for (gate, cause) in spoilt {
        let (errors, log) = with_gate(gate);
        assert_eq!(quantities(&errors), ["Id", "Ioff", "Ib"], "{cause}");
        assert!(log.lines().any(|line| line.contains("Ig") && line.contains(cause)), "{cause}: {log}");
    }

    let largest = wafer.rows.iter().fold(0.0, |largest: f64, row| largest.max(row[4]));
    let (errors, _) = with_gate(&|index, row| row[4] + 0.01 * largest * noise(index));
    let gate = &rows_of(&errors, &["Ig"])[0];
    assert!(
        number(gate, "error") < 10.0 && number(gate, "points") >= wafer.count_above(4, 0.22 * largest),
        "{gate:?}"
    );
}

#[test]
fn hum_in_the_drain_current_is_not_taken_for_leakage() {
    let mut readings = Device::new(KNOWN, 1.8, 0.5e-6).readings();
    // It beats so slowly with the sampling that neighbouring readings hardly differ.
    readings.iter_mut().enumerate().for_each(|(row, reading)| reading[3] += 3e-9 * (0.3 * row as f64).sin());
    let lab = Lab::with(&[("iv.csv", &bare_csv(&readings)), ("c.lib", &format!(".model x {KNOWN}"))]);
    let errors = lab.compare("--card c.lib --model x iv.csv --w 10u --l 0.5u", &[]);
    assert_eq!(quantities(&errors), ["Id"]);
    assert!(number(&errors[0], "floor") >= 5e-8, "{errors:?}");
    assert!(!lab.text("compare/report.html").contains("Ioff"));
}

#[test]
fn a_stray_reading_below_threshold_is_not_taken_for_leakage() {
    let mut readings = Device::new(KNOWN, 1.8, 0.5e-6).transfer();
    for sweep in readings.chunks_mut(51) {
        let row = sweep.iter().position(|reading| reading[3] > 2e-8).unwrap();
        sweep[row - 1][3] = sweep[row][3];
    }
    let lab = Lab::with(&[("iv.csv", &bare_csv(&readings)), ("c.lib", &format!(".model x {KNOWN}"))]);
    assert_eq!(quantities(&lab.compare("--card c.lib --model x iv.csv --w 10u --l 0.5u", &[])), ["Id"]);
}

#[test]
fn a_card_without_leakage_gets_a_sentence() {
    let wafer = Wafer::new(1.0);
    let lab =
        Lab::with(&[("iv.csv", &wafer.csv(HEADER, |_, row| row)), ("c.lib", &format!(".model x {KNOWN}"))]);
    assert_eq!(quantities(&lab.compare("--card c.lib --model x iv.csv", &[])), ["Id"]);
    let report = lab.text("compare/report.html");
    assert!(report.contains("next to none of the measured leakage: Ioff, Ig, Ib."));
    assert!(report.contains("|Ig| against Vgs") && report.contains("|Ib| against Vds"));
}

/// The readings of one column of an MDM file.
fn mdm_column(text: &str, name: &str) -> Vec<f64> {
    let block = |block: &str| {
        let mut lines = block.lines().take_while(|line| !line.contains("END_DB")).map(str::split_whitespace);
        let column = lines.next().unwrap().position(|word| word == name).unwrap();
        lines.map(|mut words| words.nth(column).unwrap().parse().unwrap()).collect::<Vec<f64>>()
    };
    text.split('#').skip(1).flat_map(block).collect()
}

#[test]
fn every_ihp_reading_above_the_plain_limits_counts() {
    let Some(data) = common::data("ihp-sg13g2") else { return };
    for (folder, polarity) in [("nmos", 1.0), ("pmos", -1.0)] {
        // Leaky enough to be scored.
        let card = format!(".model x {} agidl=1u", Wafer::new(polarity).model);
        for words in [["W10u0_L0u13_", "300K"], ["W10u0_L0u13_", "233K"], ["W10u0_L0u5_", "300K"]] {
            let files = files_with(&data.join(folder), &words);
            let errors = Lab::with(&[("c.lib", &card)]).compare("--card c.lib --model x", &files);
            for (quantity, name, least) in [("Ig", "ig", 50e-12), ("Ib", "ib", 200e-12)] {
                let readings =
                    files.iter().flat_map(|file| mdm_column(&std::fs::read_to_string(file).unwrap(), name));
                let expected = readings.filter(|current| current.abs() > least).count();
                assert_eq!(
                    number(&rows_of(&errors, &[quantity])[0], "points"),
                    expected as f64,
                    "{folder} {words:?}"
                );
            }
        }
    }
}

#[test]
fn a_diode_that_protects_the_gate_does_not_count() {
    let wafer = Wafer::new(1.0);
    let diode = |vg: f64| 1e-17 * (-vg / 0.026).exp_m1();
    let text = wafer.csv(HEADER, |_, [g, d, b, id, ig, ib]| [g, d, b, id, ig - diode(g), ib + diode(g)]);
    let (errors, log) = wafer.compare(&[("iv.csv", &text)]);
    assert!(log.contains("a diode on the gate"), "{log}");
    assert_within(&rows_of(&errors, &["Ig", "Ib"]), &[("error", 3.0)]);
    let unspoilt = wafer.rows.iter().filter(|row| row[0] > -0.3 && row[4].abs() > 60e-12).count();
    assert!(number(&rows_of(&errors, &["Ig"])[0], "points") >= unspoilt as f64);
}
