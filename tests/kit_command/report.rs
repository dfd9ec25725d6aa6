//! What the command tells of its result: on the page, in the CSV file and in the terminal.

use crate::{FAST, currents, rms_error, shared};
use std::collections::{BTreeSet, HashMap};

type Row = HashMap<String, String>;

fn rows() -> Vec<Row> {
    let mut reader = csv::Reader::from_path(shared().0.path("out/errors.csv")).unwrap();
    let names = reader.headers().unwrap().clone();
    let row = |record: csv::StringRecord| {
        names.iter().zip(&record).map(|(name, cell)| (name.into(), cell.into())).collect()
    };
    reader.records().map(Result::unwrap).map(row).collect()
}

#[track_caller]
fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} in {row:?}"))
}

#[test]
fn the_csv_has_each_distinct_corner_and_the_first_at_three_temperatures() {
    let rows = rows();
    let conditions = BTreeSet::from_iter(
        rows.iter().map(|row| ["device", "section", "temp"].map(|name| &*row[name]).join(" ")),
    );
    let expected = [&*format!("nch_lv '{FAST} 27"), "nch_lv tt -40", "nch_lv tt 125", "nch_lv tt 27"];
    assert_eq!(Vec::from_iter(conditions), expected);
    for row in &rows {
        let finger = number(row, "w") / number(row, "nf");
        assert!(
            (0.999e-6..1.501e-6).contains(&finger) && (0.2e-6..=0.28e-6).contains(&number(row, "l")),
            "{row:?}"
        );
        let bounds = match &*row["rf_mode"] {
            "0" => [("id_percent", 10.0), ("gm_percent", 15.0), ("gds_percent", 40.0), ("cgg_percent", 15.0)],
            _ => [("ft_percent", 15.0), ("fmax_percent", 40.0), ("gmax_db", 2.0), ("nfmin_db", 1.0)],
        };
        for (column, most) in bounds {
            assert!((1e-4..most).contains(&number(row, column)), "{column} in {row:?}");
        }
        assert_eq!(row["ig_percent"], "", "the kit has no gate current");
    }
    let has = |wanted: &dyn Fn(&Row) -> bool| rows.iter().any(wanted);
    assert!(has(&|row| row["rf_mode"] == "1") && has(&|row| row["rf_mode"] == "0" && row["nf"] != "1"));
    assert!(has(&|row| !row["noise_percent"].is_empty()));
}

#[test]
fn its_error_of_id_is_about_what_plain_ngspice_finds() {
    let (desk, rows) = (&shared().0, rows());
    let biases = Vec::from_iter(
        (0..9).flat_map(|step| [0.07, 0.3, 1.0].map(|vd| (0.25 + 0.11 * f64::from(step), vd))),
    );
    let row = rows.iter().find(|row| row["section"].ends_with(FAST)).unwrap();
    let call = format!("nch_lv w={} l={} folds=1", 1e6 * number(row, "w"), 1e6 * number(row, "l"));
    let [ours, kit] =
        ["out/kit.lib", "foundry.lib"].map(|file| currents(&desk.path(file), FAST, &call, &biases));
    let (found, stated) = (100.0 * rms_error(&ours, &kit), number(row, "id_percent"));
    assert!((0.4..2.5).contains(&(stated / found)), "{stated} % against {found} %");
}

#[test]
fn the_page_gives_the_verdict_and_the_limits_before_the_plots() {
    let page = shared().0.read("out/report.html");
    let mut rest = &*page;
    for part in [
        "Agreement with the kit</h2>",
        ">NFmin</th>",
        "Where not to trust it</h2>",
        "not for sign-off",
        "fingers 1 µm to 1.5 µm wide and 200 nm to 280 nm long, up to 1.2 V",
        "Only its RF mode has gate and substrate resistance",
        "no breakdown",
        "folds counts fingers",
        "Section tt_mm: Its nominal device is that of tt. The spread of Id",
        "RMS error of Id in %",
        "W (µm)",
        "Vgs (V)",
        "The same in section tt at 125 °C",
        "Transfer curves",
        "Output curves",
        "gm/Id",
        "Output conductance",
        "Capacitances",
        "Drain noise",
        "Transfer curves",
        "Gains at",
        "Minimum noise figure",
    ] {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("{part} is missing or out of order")).1;
    }
    assert!(!page.contains("No values to show") && !page.contains("NaN"));
    assert!(page.contains("&lt;script&gt;alert(1)&lt;/script&gt; &amp; Co") && !page.contains("<script"));
}

#[test]
fn the_terminal_gets_each_step_and_the_verdict() {
    let (_, outcome) = shared();
    let counts =
        outcome.stderr.lines().filter_map(|line| line.strip_prefix('[')?.split_once(',')?.0.split_once('/'));
    let counts = Vec::from_iter(counts);
    assert!(counts.len() > 10, "{}", outcome.stderr);
    for (index, (step, steps)) in counts.iter().enumerate() {
        assert_eq!([*step, *steps], [index + 1, counts.len()].map(|count| count.to_string()));
    }
    let (early, _) = outcome.stderr.split_once("[1/").unwrap();
    assert!(early.contains("warning: left to the foundry's model: poly"), "{early}");
    assert!(!outcome.stderr.contains("Resumed"));
    assert_eq!(
        outcome.stdout.lines().filter(|line| line.starts_with("nch_lv ")).count(),
        4,
        "{}",
        outcome.stdout
    );
    assert!(
        outcome.stdout.contains("not for sign-off") && outcome.stdout.contains("acmos run --kit out/kit.lib")
    );
}
