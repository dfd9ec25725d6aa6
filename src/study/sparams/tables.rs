//! The tables, notes and files of measured S-parameters.

use super::labels::{self, Setting, file_name, touchstone_names};
use super::points::{BiasPoints, PointFigures};
use crate::measure::write_touchstone;
use crate::report::{Cell, Column, Table};
use crate::rf::{ParameterSet, TwoPortMatrix, decibels};
use crate::study::{Results, gains};

/// A table for people.
pub fn shown(study: &BiasPoints, rows: &[usize]) -> Table {
    let mut settings = study.varied();
    let labels = labels::labels(study.two_ports, &settings);
    let names_file =
        study.two_ports.iter().zip(&labels).any(|(point, label)| label.starts_with(&file_name(point)));
    settings.extend(study.output_current());
    let file = names_file.then(|| Column::text("file", "File"));
    let mut table = Table::new(file.into_iter().chain(settings.iter().map(|s| s.column())).chain([
        Column::number("ft", "fT", "Hz"),
        Column::number("fmax", "fmax", "Hz"),
        Column::number("cgd", "Cgd", "F"),
        Column::number("gmax_db", "Gmax", "dB").decimals(2),
        Column::number("spot", "at", "Hz"),
    ]));
    for &index in rows {
        let PointFigures { ft, fmax, cgd, spot } = &study.figures[index];
        let file = names_file.then(|| file_name(&study.two_ports[index]).into());
        let unities = [ft, fmax].map(|unity| Cell::from(unity.to_string()));
        let numbers = [*cgd, decibels(spot.gmax), spot.freq].map(Cell::from);
        table.row(
            file.into_iter().chain(settings.iter().map(|s| s.cell(index))).chain(unities).chain(numbers),
        );
    }
    table
}

pub fn add_files(study: &BiasPoints, results: &mut Results, method: &str) {
    let table = |columns: Vec<Column>| {
        let settings = study.settings.iter().map(Setting::column);
        Table::new([Column::text("file", "")].into_iter().chain(settings).chain(columns))
    };
    let numbers = |names: &[&str]| names.iter().map(|name| Column::number(name, "", "")).collect::<Vec<_>>();
    let mut summary = table(numbers(&[
        "cgd",
        "ft",
        "ft_method",
        "fmax",
        "fmax_method",
        "spot",
        "gmax_db",
        "k",
        "touchstone",
    ]));
    let mut noise = table(numbers(&["freq", "nfmin_db", "rn", "gamma_opt_re", "gamma_opt_im"]));
    let mut gains = table(gains::columns());
    let names = touchstone_names(study.two_ports, &study.varied());
    for (index, (point, name)) in study.two_ports.iter().zip(names).enumerate() {
        let identity =
            || [file_name(point).into()].into_iter().chain(study.settings.iter().map(|s| s.cell(index)));
        let PointFigures { ft, fmax, cgd, spot } = &study.figures[index];
        let unities = [ft, fmax].into_iter().flat_map(|unity| [unity.hertz().into(), unity.method().into()]);
        let at_spot = [spot.freq, decibels(spot.gmax), spot.k].map(Cell::from);
        summary.row(
            identity().chain([(*cgd).into()]).chain(unities).chain(at_spot).chain([name.as_str().into()]),
        );
        for row in gains::rows(&point.network) {
            gains.row(identity().chain(row));
        }
        for n in &point.network.noise {
            let gamma = n.gamma_opt(50.0);
            noise.row(identity().chain([n.freq, n.nfmin_db, n.rn, gamma.re, gamma.im].map(Cell::from)));
        }
        if point.network.points(ParameterSet::S50).all(|(_, s)| s.is_finite()) {
            results.file(name, write_touchstone(&point.network, &comments(study, index, method)));
        }
    }
    results.file("summary.csv", summary.csv());
    results.file("gains.csv", gains.csv());
    if study.two_ports.iter().any(|point| !point.network.noise.is_empty()) {
        results.file("noise.csv", noise.csv());
    }
}

fn comments(study: &BiasPoints, index: usize, method: &str) -> [String; 2] {
    let polarity = study.two_ports[index].facts.polarity.map(|sign| if sign > 0.0 { "nmos" } else { "pmos" });
    let statements = study.settings.iter().filter_map(|setting| setting.statement(index));
    let settings: Vec<String> = polarity.map(str::to_owned).into_iter().chain(statements).collect();
    [format!("acmos sparams, de-embedding {method}"), settings.join(" ")]
}
