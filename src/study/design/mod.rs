//! The design table: efficiency, speed and gain against bias and length.

mod inversion;
mod point;
mod pygmid;
mod shown;
mod table;

pub(super) use inversion::falling_crossing;
pub(super) use point::DesignPoint;

use super::curves::{Family, varied};
use super::figures::{self, Metric::*};
use super::unity_notes::{RangeAdvice, unity_notes};
use super::{Results, Sweep};
use crate::spice::Ngspice;
use anyhow::Result;
use pygmid::LookupFile;
use shown::{LOWEST_IC, against_bias, against_efficiency, keep_falling_efficiency, landmarks};
use std::sync::Arc;
use table::DesignTable;

const MOST_TERMINAL_ROWS: usize = 30;

pub fn study(ngspice: &Ngspice, sweep: &Sweep) -> Result<Results> {
    let (table, decks) = DesignTable::simulate(ngspice, sweep)?;
    let mut results = report(&table);
    results.files.extend(decks);
    let table = Arc::new(table);
    for file in LookupFile::all(sweep) {
        let table = table.clone();
        results.stream(file.name.clone(), move |out| file.write(&table, out));
    }
    results.stream("design.csv", move |out| table.write_csv(out));
    Ok(results)
}

fn report(table: &DesignTable) -> Results {
    let (sweep, solved) = (&table.sweep, shown::sweeps(table));
    let points: Vec<_> = solved.iter().collect();
    let family = Family::new(&points, &[Vgs]);
    let mut useful = Family::new(&points, &[Vgs]);
    useful.curves.iter_mut().for_each(keep_falling_efficiency);

    let mut results = Results::new(&format!("Design table of {}", sweep.labels()));
    results.page.note(&sweep.sources());
    if points.len() < sweep.size() {
        results.page.note(&format!("This page shows {} of the {} points.", points.len(), sweep.size()));
    }
    let rows: Vec<_> = useful.curves.iter().flat_map(landmarks).collect();
    let settings = varied(&points).into_iter().filter(|&quantity| quantity != Vgs);
    let shown: Vec<_> = settings.chain([Vgs, GmId, Ic, Density, Ft, GmGds]).collect();
    let short = figures::table(rows.iter().copied().take(MOST_TERMINAL_ROWS), &shown).terminal();
    let count = rows.len().min(MOST_TERMINAL_ROWS);
    results.terminal +=
        &format!("{} ({count} of {} rows in design.csv)\n{short}", family.shared, sweep.size());

    sweep.notes().iter().for_each(|note| results.warn(note));
    let unities: Vec<_> = rows.iter().map(|point| [point.ft]).collect();
    unity_notes(&unities, &RangeAdvice { lower: "", higher: "" }).iter().for_each(|note| results.warn(note));
    for model in sweep.models.iter().filter(|model| !model.card.is_acmos()) {
        results.warn(&format!(
            "{} reports no inversion coefficient or threshold. IC is 1 where gm/Id has fallen to 0.618 of its peak, if --vgs spans that.",
            model.label
        ));
    }
    for model in &sweep.models {
        let of_model = table.devices().filter(|(device, _)| device.model.label == model.label);
        if of_model.flat_map(|(_, points)| points).any(|point| point.sth.is_nan()) {
            results.warn(&format!(
                "{} has coloured noise that it does not name as flicker noise, so sth and sfl are left out.",
                model.label
            ));
        }
    }
    pygmid::note(sweep).iter().for_each(|note| results.warn(note));
    results
        .page
        .heading("Against gm/Id")
        .note(&format!("From IC = {LOWEST_IC} upward; design.csv has every point."));
    results.plots(against_efficiency(&useful));
    results.page.heading("Against bias");
    results.plots(against_bias(&family, &useful));
    results.page.heading("Table").table(&figures::table(rows, &shown));
    results
}
