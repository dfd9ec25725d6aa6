//! The tables, notes and files of measured S-parameters.

use super::labels::{self, Setting, file_name, touchstone_names};
use super::points::{BiasPoints, PointFigures};
use crate::measure::stream_touchstone;
use crate::report::{Cell, Column, Table, write_csv};
use crate::rf::{ParameterSet, TwoPortMatrix, decibels};
use crate::study::{Results, gains};
use std::io::Write;
use std::sync::Arc;

/// A table for people.
pub fn shown(study: &BiasPoints, rows: &[usize]) -> Table {
    let mut settings = study.varied();
    let labels = labels::labels(&study.two_ports, &settings);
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

pub fn add_files(study: &Arc<BiasPoints>, results: &mut Results, method: &str) {
    let mut summary =
        Table::new(columns(study, numbers("cgd ft ft_method fmax fmax_method spot gmax_db k touchstone")));
    let names = touchstone_names(&study.two_ports, &study.varied());
    for (index, (point, name)) in study.two_ports.iter().zip(names).enumerate() {
        let PointFigures { ft, fmax, cgd, spot } = &study.figures[index];
        let unities = [ft, fmax].into_iter().flat_map(|unity| [unity.hertz().into(), unity.method().into()]);
        let at_spot = [spot.freq, decibels(spot.gmax), spot.k].map(Cell::from);
        summary.row(
            identity(study, index)
                .chain([(*cgd).into()])
                .chain(unities)
                .chain(at_spot)
                .chain([name.as_str().into()]),
        );
        if point.network.points(ParameterSet::S50).all(|(_, s)| s.is_finite()) {
            let (comments, study) = (comments(study, index, method), study.clone());
            results
                .stream(name, move |out| stream_touchstone(out, &study.two_ports[index].network, &comments));
        }
    }
    results.file("summary.csv", summary.csv());
    let mut stream = |name: &str, write: fn(&BiasPoints, &mut dyn Write) -> std::io::Result<()>| {
        let study = study.clone();
        results.stream(name, move |out| write(&study, out));
    };
    stream("gains.csv", write_gains);
    if study.two_ports.iter().any(|point| !point.network.noise.is_empty()) {
        stream("noise.csv", write_noise);
    }
}

fn write_gains(study: &BiasPoints, out: &mut dyn Write) -> std::io::Result<()> {
    let rows = study.two_ports.iter().enumerate().flat_map(|(index, point)| {
        gains::rows(&point.network).map(move |row| Vec::from_iter(identity(study, index).chain(row)))
    });
    write_csv(out, &columns(study, gains::columns()), rows)
}

fn write_noise(study: &BiasPoints, out: &mut dyn Write) -> std::io::Result<()> {
    let rows = study.two_ports.iter().enumerate().flat_map(|(index, point)| {
        point.network.noise.iter().map(move |noise| {
            let gamma = noise.gamma_opt(50.0);
            let values = [noise.freq, noise.nfmin_db, noise.rn, gamma.re, gamma.im];
            Vec::from_iter(identity(study, index).chain(values.map(Cell::from)))
        })
    });
    write_csv(out, &columns(study, numbers("freq nfmin_db rn gamma_opt_re gamma_opt_im")), rows)
}

fn numbers(names: &str) -> Vec<Column> {
    names.split(' ').map(|name| Column::number(name, "", "")).collect()
}

/// The columns of [`identity`], and then a file's `own`.
fn columns(study: &BiasPoints, own: Vec<Column>) -> Vec<Column> {
    [Column::text("file", "")]
        .into_iter()
        .chain(study.settings.iter().map(Setting::column))
        .chain(own)
        .collect()
}

fn identity(study: &BiasPoints, index: usize) -> impl Iterator<Item = Cell> {
    let settings = study.settings.iter().map(move |setting| setting.cell(index));
    [file_name(&study.two_ports[index]).into()].into_iter().chain(settings)
}

fn comments(study: &BiasPoints, index: usize, method: &str) -> [String; 2] {
    let polarity = study.two_ports[index].facts.polarity.map(|sign| if sign > 0.0 { "nmos" } else { "pmos" });
    let statements = study.settings.iter().filter_map(|setting| setting.statement(index));
    let settings: Vec<String> = polarity.map(str::to_owned).into_iter().chain(statements).collect();
    [format!("acmos sparams, de-embedding {method}"), settings.join(" ")]
}
