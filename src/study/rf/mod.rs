//! The fT and Gmax study.

pub mod assumed;
mod plots;
mod sensitivity;

use super::curves::{Family, varied};
use super::figures::{self, Metric, Metric::*, Solved};
use super::unity_notes::{RangeAdvice, unity_notes};
use super::{Results, Sweep, gains, sweep};
use crate::io::number::{engineering, spice};
use crate::measure::write_touchstone;
use crate::report::{Cell, Column, Table};
use crate::spice::Ngspice;
use crate::testbench::two_port::Analyses;
use anyhow::Result;
use rayon::prelude::*;
use std::collections::BTreeSet;

const SUMMARY: [Metric; 17] = [
    Id, Density, Gm, Gds, Cgg, Cgd, Ft, FtMethod, Fmax, FmaxMethod, FmaxSlope, Spot, Gmax, K, NfMin, Rn,
    HoldsTo,
];
const MOST_TERMINAL_ROWS: usize = 25;
const ADVICE: RangeAdvice =
    RangeAdvice { lower: "; a lower --fstart may find it", higher: "; a higher --fstop may find it" };

pub fn study(ngspice: &Ngspice, sweep: &Sweep, analyses: &Analyses) -> Result<Results> {
    let run = sweep::run(ngspice, sweep, analyses)?;
    let spot = analyses.grid.spot.unwrap_or(analyses.grid.start);
    let solved: Vec<_> = run.points.into_par_iter().map(|point| Solved::new(point, spot)).collect();
    let points: Vec<_> = solved.iter().collect();
    let along = main_variable(&points);
    let family = Family::new(&points, &[along]);

    let mut results = Results::new(&format!("RF study of {}", sweep.labels()));
    results.page.note(&format!(
        "{}. Common source, from {} to {}. Gmax and NFmin in tables are at {}; Cgd is at {1}.",
        sweep.sources(),
        engineering(analyses.grid.start, "Hz"),
        engineering(analyses.grid.stop, "Hz"),
        engineering(spot, "Hz"),
    ));
    summarise(&mut results, &points, &family, spot);
    let unities: Vec<_> = points.iter().map(|point| [point.ft, point.fmax]).collect();
    let notes =
        sweep.notes().into_iter().chain(unity_notes(&unities, &ADVICE)).chain(spot_note(&points, spot));
    notes.chain(sweep.models.iter().filter_map(assumed::missing_losses)).for_each(|note| results.warn(&note));
    let beyond: BTreeSet<String> = sweep.devices().into_iter().flat_map(assumed::beyond_the_fit).collect();
    beyond.iter().for_each(|note| results.warn(note));
    sensitivity::add(&mut results, ngspice, &points, &analyses.grid);
    plots::add(&mut results, &points, &family, along, spot);
    let all = figures::table(points.iter().copied(), &shown_columns(&points));
    results
        .page
        .heading("All operating points")
        .folded(&format!("{} rows", points.len()), |page| _ = page.table(&all));

    results.file("summary.csv", summary_csv(&points));
    results.file("gains.csv", gains_csv(&points));
    results.files.par_extend(points.par_iter().map(|point| (touchstone_name(point), touchstone_text(point))));
    results.files.extend(run.decks);
    Ok(results)
}

/// The quantity along which curves run: the gate voltage, unless only something else is swept.
fn main_variable(points: &[&Solved]) -> Metric {
    let varied = varied(points);
    [Vgs, Vds, L, W, Nf, Temp, Vbs].into_iter().find(|quantity| varied.contains(quantity)).unwrap_or(Vgs)
}

fn shown_columns(points: &[&Solved]) -> Vec<Metric> {
    let varied = varied(points);
    let settings: Vec<_> = Metric::SET.into_iter().filter(|q| varied.contains(q) || *q == Vgs).collect();
    [&settings[..], &[Id, Density, Ft, Fmax, Gmax, NfMin, Cgd]].concat()
}

/// The peaks on the page; in the terminal every point, or the peaks if there are too many.
fn summarise(results: &mut Results, points: &[&Solved], family: &Family, spot: f64) {
    let columns = shown_columns(points);
    let peaks = |quantity| family.curves.iter().filter_map(move |curve| curve.peak(quantity));
    results.page.heading("Peaks").note(&family.shared);
    for (quantity, title) in [(Ft, "At the highest fT"), (Fmax, "At the highest fmax")] {
        if peaks(quantity).next().is_some() {
            results.page.subheading(title).table(&figures::table(peaks(quantity), &columns));
        }
    }
    let (rows, which): (Vec<_>, _) = if points.len() <= MOST_TERMINAL_ROWS {
        (points.to_vec(), String::new())
    } else {
        let best = family.curves.iter().map(|curve| curve.fastest());
        let rows: Vec<_> = best.take(MOST_TERMINAL_ROWS).collect();
        let which = format!(
            "At the highest fT of each sweep ({} of {} rows in summary.csv):\n",
            rows.len(),
            points.len()
        );
        (rows, which)
    };
    let table = figures::table(rows, &columns).terminal();
    results.terminal +=
        &format!("{}; Gmax and NFmin at {}\n{which}{table}", family.shared, engineering(spot, "Hz"));
}

fn spot_note(points: &[&Solved], spot: f64) -> Option<String> {
    let count = points.iter().filter(|point| point.is_spot_beyond_model()).count();
    (count > 0).then(|| {
        format!(
            "At {count} of {} points the model does not hold up to {}, so Gmax and NFmin are not shown; choose a \
             lower --spot. The CSV files have them as simulated, and the limit as holds_to.",
            points.len(),
            engineering(spot, "Hz")
        )
    })
}

fn identifying_cells(point: &Solved) -> impl Iterator<Item = Cell> {
    Metric::SET.map(|quantity| point.cell(quantity)).into_iter()
}

fn summary_csv(points: &[&Solved]) -> String {
    let columns = figures::csv_columns(&Metric::SET).chain(figures::csv_columns(&SUMMARY));
    let mut table = Table::new(columns.chain([Column::text("touchstone", "Touchstone file")]));
    for point in points {
        let figures = SUMMARY.map(|quantity| point.cell(quantity));
        table.row(identifying_cells(point).chain(figures).chain([touchstone_name(point).into()]));
    }
    table.csv()
}

/// Formatted point by point, in parallel: this file is most of a large study's work.
fn gains_csv(points: &[&Solved]) -> String {
    let empty = Table::new(figures::csv_columns(&Metric::SET).chain(gains::columns()));
    let header = empty.csv();
    let lines = |point: &&Solved| {
        let mut table = empty.clone();
        for row in gains::rows(&point.point.network) {
            table.row(identifying_cells(point).chain(row));
        }
        table.csv().split_off(header.len())
    };
    let body: String = points.par_iter().map(lines).collect();
    header + &body
}

fn touchstone_name(point: &Solved) -> String {
    let (device, bias) = (point.point.device, point.point.bias);
    let body = if bias.vbs == 0.0 { String::new() } else { format!("_vbs{}", spice(bias.vbs)) };
    format!("touchstone/{}_vgs{}_vds{}{body}.s2p", device.file_stem(), spice(bias.vgs), spice(bias.vds))
}

fn touchstone_text(point: &Solved) -> String {
    let setting = |quantity: Metric| format!("{}={}", quantity.spec().0, spice(point.value(quantity)));
    let model = point.point.device.model;
    let stated = |(name, value): (&str, f64)| format!("{name}={}", spice(value));
    let polarity = if model.is_pmos() { "pmos" } else { "nmos" };
    let comments = [
        format!("acmos rf: {polarity} in common source, port 1 gate, port 2 drain"),
        format!("model {}", model.label),
        [W, L, Nf, Temp, Vgs, Vds, Vbs, Id]
            .map(setting)
            .into_iter()
            .chain(model.stated_diffusions().map(stated))
            .collect::<Vec<_>>()
            .join(" "),
    ];
    write_touchstone(&point.point.network, &comments)
}
