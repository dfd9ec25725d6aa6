//! Both papers against the transistors that were solved from physics, as `acmos papers` reports them.

use crate::common::extremes::highest;
use crate::{Curve, Desk, OXIDE_PERMITTIVITY, Row, assert_close, common, papers, rows};

const NINE: [&str; 9] = ["cgg", "cgd", "cgs", "cdg", "cdd", "cds", "csg", "csd", "css"];

fn errors_of(model: &str) -> Row {
    let table = rows(&papers().0.join("physics_capacitances.csv"));
    table.into_iter().find(|row| row.text("model") == model).unwrap()
}

fn worst(model: &str) -> f64 {
    highest(NINE.map(|name| errors_of(model).get(name)))
}

#[test]
fn all_nine_capacitances_are_within_3_percent_at_every_length() {
    for model in ["l1u", "l0p5u", "l0p25u", "l0p18u"] {
        assert!(worst(model) < 3.0 && errors_of(model).get("id") < 3.1, "{model}: {}", worst(model));
    }
}

#[test]
fn velocity_saturation_shows_in_the_charges_and_dibl_in_the_current() {
    let together = |model: &str| NINE.map(|name| errors_of(model).get(name)).iter().sum::<f64>();
    assert!(together("no_saturation") > 1.5 * together("l0p18u") && worst("no_kqsat") > 3.0);
    for model in ["no_saturation", "no_dibl"] {
        assert!(errors_of(model).get("id") > 2.0 * errors_of("l0p18u").get("id"), "{model}");
    }
}

/// From the table and a deck of its own, without the command's bench.
#[test]
fn a_new_fit_of_the_shortest_gate_reaches_that_too() {
    let (desk, tables) = (Desk::new(), common::repo("tests/physics"));
    let files = ["iv", "cv"].map(|kind| tables.join(kind).join("l0p18u.csv"));
    desk.acmos_with("fit --out fit", &files.each_ref().map(|path| path.to_str().unwrap())).success();
    let text = std::fs::read_to_string(&files[1]).unwrap();
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().ok()).collect::<Option<Vec<f64>>>();
    let table: Vec<Vec<f64>> = text.lines().filter_map(numbers).collect();
    for driven in ['g', 'd', 's'] {
        let device = |(k, row): (usize, &Vec<f64>)| {
            let source =
                |(node, volts)| format!("v{node}{k} {node}{k} 0 {volts} ac {}\n", u8::from(node == driven));
            let sources = [('g', row[0]), ('d', row[1]), ('s', 0.0), ('b', row[2])].map(source).concat();
            format!("n{k} d{k} g{k} s{k} b{k} dut w=40u l=0.18u nf=16 ad=10p as=10p pd=40u ps=40u\n{sources}")
        };
        let circuit = desk.read("fit/card.lib") + &table.iter().enumerate().map(device).collect::<String>();
        let plot = common::simulate(&circuit, "ac lin 1 1k 1k");
        for (column, name) in NINE.iter().enumerate().filter(|(_, name)| name.ends_with(driven)) {
            let (sensed, sign) = (&name[1..2], if name[1..2] == name[2..] { -1.0 } else { 1.0 });
            let own = |k: usize| {
                sign * plot.complex(&format!("i(v{sensed}{k})"))[0].im / (std::f64::consts::TAU * 1e3)
            };
            let squares: f64 =
                table.iter().enumerate().map(|(k, row)| (own(k) - row[3 + column]).powi(2)).sum();
            let error = (squares / table.len() as f64).sqrt() / (OXIDE_PERMITTIVITY / 5e-9 * 40e-6 * 0.18e-6);
            assert!(error < 0.03, "{name} is off by {error}");
        }
    }
}

#[test]
fn table_1_is_against_the_solver_for_every_law() {
    let (desk, (folder, printed)) = (Desk::new(), papers());
    let file = common::repo("tests/physics/sparams/l0p18u/vgs1p4_vds1.s2p");
    desk.acmos_with("sparams --out solved", &[file.to_str().unwrap()]).success();
    let solved: Vec<f64> = desk.rows("solved/gains.csv").iter().map(|row| row.get("gmax_db")).collect();
    let table = rows(&folder.join("gmax_error.csv"));
    assert_eq!(table.len(), 3);
    for (row, (name, paper)) in table.iter().zip([("physical", 0.18), ("bsim4", 5.99), ("diode", 2.63)]) {
        let excess = Curve::of("physics_gmax_error", "freq", name);
        let sum: f64 = excess.values().zip(&solved).map(|(excess, solved)| (excess / solved).abs()).sum();
        assert_eq!((row.text("law"), row.get("paper_percent")), (name, paper));
        assert_close(row.get("error_db_percent"), 100.0 * sum / excess.0.len() as f64, 1e-6);
        assert!(row.get("error_db_percent") > 0.0, "no law is the reference");
    }
    assert!(printed.contains("does not reproduce Table 1"), "{printed}");
}
