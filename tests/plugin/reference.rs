//! The core against `core.csv`, which holds its equations in 60-digit arithmetic.

use crate::assert_close;
use crate::common::cards::{Case, Random};
use crate::common::host::Module;
use crate::common::values::{Values, values};
use crate::common::{plugin_0_3, simulate};
use crate::core_equations::core;
use crate::devices::core_case;

/// Each row's device, and all its columns.
fn rows() -> Vec<(Case, Values)> {
    let mut lines = include_str!("core.csv").lines();
    let header: Vec<&str> = lines.next().unwrap().split(',').collect();
    let row = |line: &str| {
        let words: Vec<String> =
            header.iter().zip(line.split(',')).map(|(n, v)| format!("{n}={v}")).collect();
        (Case::new(&words[2..11].join(" "), &words[..2].join(" ")), values(&words.join(" ")))
    };
    let rows: Vec<_> = lines.map(row).collect();
    assert_eq!(rows.len(), 22);
    rows
}

/// Rounding leaves a derivative that nearly vanishes with an error on the scale of its neighbours.
fn floor(row: &Values, column: &str) -> f64 {
    match column {
        "gm" | "gds" => 1e-14 * (row["gm"].abs() + row["gds"].abs()),
        _ if column.starts_with("dq") => 1e-14 * (row["dqd_dvg"].abs() + row["dqd_dvs"].abs()),
        _ => 0.0,
    }
}

#[test]
fn both_flavours_stamp_the_reference_values() {
    for module in [Module::acmos(), Module::load(plugin_0_3(), "acmos")] {
        for (case, row) in rows() {
            let point =
                module.device(&case.card, &case.instance).solve(&[row["vd"], row["vg"], row["vs"], 0.0]);
            let mut stamped = vec![
                ("id".into(), point.current("d")),
                ("gm".into(), point.g("d", "g")),
                ("gds".into(), point.g("d", "d")),
            ];
            stamped.extend(["d", "g", "s", "b"].map(|node| (format!("q{node}"), point.charge(node))));
            for charge in ["g", "d"] {
                stamped.extend(["g", "d", "s"].map(|by| (format!("dq{charge}_dv{by}"), point.c(charge, by))));
            }
            for (column, value) in stamped {
                assert_close!(value, row[&column], 1e-9, floor = floor(&row, &column); "{column} of {row}");
            }
        }
    }
}

#[test]
fn ngspice_finds_the_reference_values() {
    let (rows, mut circuit, mut step) =
        (rows(), String::from(".option gmin=0 reltol=1e-9\n"), String::from("save all"));
    let columns = ["gm", "gds", "qd", "qg", "qs", "qb"];
    for (k, (Case { card, instance }, row)) in rows.iter().enumerate() {
        circuit += &format!(".model m{k} acmos {card}\nn{k} d{k} g{k} s{k} 0 m{k} {instance}\n");
        for node in ["d", "g", "s"] {
            circuit += &format!("v{node}{k} {node}{k} 0 {}\n", row[&format!("v{node}")]);
        }
        step.extend(columns.map(|column| format!("\nsave @n{k}[{column}]")));
    }
    let plot = simulate(&circuit, &format!("{step}\nop"));
    for (k, (_, row)) in rows.iter().enumerate() {
        assert_close!(-plot.scalar(&format!("i(vd{k})")), row["id"], 1e-9; "{row}");
        for column in columns {
            let reported = plot.scalar(&format!("@n{k}[{column}]"));
            assert_close!(reported, row[column], 1e-9, floor = floor(row, column); "{column} of {row}");
        }
    }
}

#[test]
fn a_card_with_the_core_parameters_alone_follows_the_core_equations() {
    let mut random = Random(1);
    for _ in 0..2000 {
        let (case, [vd, vg, vs, vb]) = (core_case(&mut random), random.bias(1.0));
        let (mut device, expected) = (case.device(), core(&case, [vd - vb, vg - vb, vs - vb]));
        let point = device.evaluate(&[vd, vg, vs, vb]);
        assert_close!(point.current("d"), expected.id, 1e-9; "{case:?} at {:?}", point.voltages);
        assert_eq!([point.current("g"), point.current("b")], [0.0; 2]);
        for (&charge, expected) in point.charges.iter().zip(expected.charges) {
            assert_close!(charge, expected, 1e-9; "{case:?} at {:?}", point.voltages);
        }
    }
}
